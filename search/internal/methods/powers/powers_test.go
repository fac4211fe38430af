package powers

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/methodtest"
)

func TestRandomGenerators(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for i, n := range []int{32, 33, 34, 60, 61, 99, 200} {
		def := puzzle.Definition{Name: fmt.Sprint(n, " points")}
		for m := range 2 + i%3 {
			move := puzzle.Identity(n)
			rng.Shuffle(n, func(a, b int) { move[a], move[b] = move[b], move[a] })
			def.Moves = append(def.Moves,
				puzzle.Generator{Name: fmt.Sprint("m", m), Perm: move},
				puzzle.Generator{Name: fmt.Sprint("u", m), Perm: move.Inverse()})
		}
		p := methodtest.Must(puzzle.New(def))
		path := methodtest.After(p, methodtest.Must(p.RandomElement(t.Context(), rng))).Find(t, Method)
		if len(path) > 5*n*n {
			t.Errorf("%d points took %d moves", n, len(path))
		}
	}
}

func TestRandomGeneratorsWithoutInverses(t *testing.T) {
	for i, n := range []int{32, 33, 34, 60, 61, 99, 200} {
		path := methodtest.Random(fmt.Sprintf("rand-generators:%d,%d,%d", n, 2+i%3, i), 1).Find(t, Method)
		if len(path) > 16*n*n {
			t.Errorf("%d moves for %d points", len(path), n)
		}
	}
}

func TestUndoingKeepsToItsRoom(t *testing.T) {
	work, _ := methodtest.Random("rand-generators:60,2", 1).Task(t)
	word := work.Puzzle.RandomWord(1000, rand.New(rand.NewPCG(1, 1)))
	const room = 40 * 1000 // too little for a cycle of all 60 points
	back, err := undo(t.Context(), work.Graph, word, room)
	if err != nil || len(back) > room || !work.Puzzle.Perm(slices.Concat(word, back)).IsIdentity() {
		t.Errorf("%d moves do not undo the word: %v", len(back), err)
	}
	if _, err := undo(t.Context(), work.Graph, word, len(word)); !errors.Is(err, errTooLong) {
		t.Errorf("with no room the error is %v", err)
	}
}

func TestPuzzlesWithLocalMovesAreLeftToOthers(t *testing.T) {
	for _, name := range []string{"topspin:40,4", "pancake:40", "rings:20,5,20,6", "globe:1,10"} {
		if work, _ := methodtest.Random(name, 1).Task(t); Method.Applies(work) {
			t.Errorf("it applies to %s", name)
		}
	}
}
