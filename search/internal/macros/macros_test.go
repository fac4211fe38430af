package macros

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/methodtest"
)

func graphOf(name string) *graph.Graph {
	return graph.New(methodtest.Must(puzzle.Builtin(name, 0)), "")
}

func TestBreedingEndsWithEveryThreeCycle(t *testing.T) {
	set, _ := newSet(graphOf("topspin:20,4"), nil, 0).breed(t.Context(), nil, 1)
	count := 0
	for _, m := range set.All {
		if len(m.Moved) == 3 {
			count++
		}
	}
	if want := 20 * 19 * 18 / 3; count != want {
		t.Errorf("%d 3-cycles, want %d", count, want)
	}
}

func TestEffectsAgreeWithReplay(t *testing.T) {
	for _, name := range []string{"rings:100,25,100,26", "topspin:300,4", "cube:3"} {
		g := graphOf(name)
		e := newEffects(g)
		for length := range 40 {
			var word puzzle.Word
			for i, m := range g.Puzzle.RandomWord(length, rand.New(rand.NewPCG(1, uint64(length)))) {
				word = append(word, slices.Repeat(puzzle.Word{m}, 1+i*i%400)...)
			}
			if got := g.Unpack(nil, e.of(word)); !slices.Equal(got, g.Puzzle.Perm(word)) {
				t.Fatalf("%s: %v gives %v", name, word, got)
			}
		}
	}
}

func TestHarvestFindsACommutatorInAPath(t *testing.T) {
	g := graphOf("lrx:12")
	threeCycle := methodtest.Must(g.Puzzle.ParseWord("XLXR"))
	path := methodtest.Must(g.Puzzle.ParseWord("LLL XLXR RRR"))
	found := Harvest(g, path)
	if !slices.ContainsFunc(found, func(w puzzle.Word) bool { return slices.Equal(w, threeCycle) }) {
		t.Errorf("%v is not among %v", threeCycle, found)
	}
	for _, word := range found {
		if points := len(slices.Concat(g.Puzzle.Perm(word).Cycles()...)); points == 0 || points > 6 {
			t.Errorf("%v moves %d points", word, points)
		}
	}
}

// endsAfter is a context that ends when it has been asked so many times.
type endsAfter struct {
	context.Context
	left int
}

func (c *endsAfter) Err() error {
	c.left--
	if c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestAnInterruptedSearchForCoresLosesNothing(t *testing.T) {
	g := graphOf("topspin:30,12")
	first := newCollector(g, new(Cores))
	first.searchQuickly(t.Context(), 100) // as if the group were that small
	quick := first.result()
	depth := quick.depth + 12

	direct := newCollector(g, quick)
	direct.tryAll(t.Context(), nil, g.Active, slices.Concat(direct.identity, g.Make(depth)))

	resumed, turns := quick, 0
	for ; resumed.depth < depth; turns++ {
		c := newCollector(g, resumed)
		c.searchDeeper(&endsAfter{t.Context(), 1})
		resumed = c.result()
	}
	if turns < 2 || len(resumed.All) != len(direct.cores) || len(resumed.All) == len(quick.All) {
		t.Errorf("%d cores in %d turns, %d at one go, and %d before",
			len(resumed.All), turns, len(direct.cores), len(quick.All))
	}
}
