package patternbeam

import (
	"testing"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/methodtest"
)

func TestEachTableHasTheExactDistanceOfItsPieces(t *testing.T) {
	c := methodtest.Random("topspin:9,4", 1)
	work, _ := c.Task(t)
	all := plan(work.Graph, c.Target.Goal, int(smallest))
	if err := all.fill(t.Context(), 2); err != nil {
		t.Fatal(err)
	}
	where := puzzle.Perm(c.Start).Inverse()
	for _, p := range all.patterns {
		goal, index := make([]uint16, 9), uint32(0)
		for i, token := range p.tokens[:len(p.table.pieces)] {
			goal[token] = uint16(i + 1) // the other tokens look alike
			index += uint32(where[token]) * p.strides[i]
		}
		want := methodtest.Between(c.Puzzle, puzzle.Perm(goal).Then(puzzle.Perm(c.Start)), goal).Distance()
		if int(p.distances[index]) != want {
			t.Errorf("tokens %v need %d moves, not %d", p.tokens, want, p.distances[index])
		}
	}
}

func TestANarrowBeamSolvesSmallPuzzles(t *testing.T) {
	for name, most := range map[string]int{"topspin:12,6": 70, "cube:2": 24, "rings:7,2,7,3": 40} {
		if path := methodtest.Random(name, 1).Find(t, Method); len(path) > most {
			t.Errorf("%s: %d moves", name, len(path))
		}
	}
}
