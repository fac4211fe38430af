package orbits

import (
	"slices"
	"testing"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/methodtest"
)

func tablesOf(t *testing.T, name string) *tables {
	work, _ := methodtest.Random(name, 1).Task(t)
	return methodtest.Must(obtainTables(t.Context(), work))
}

// A length is the shortest if it is a macro's, or 2 more than the least of its neighbours'.
func TestEveryCycleHasItsShortestSetUp(t *testing.T) {
	for _, name := range []string{"globe:3,12", "cube:4"} {
		c := tablesOf(t, name).cycles[0]
		for index, length := range c.lengths {
			cycle := triple{uint16(index / c.size / c.size), uint16(index / c.size % c.size), uint16(index % c.size)}
			if cycle[0] == cycle[1] || cycle[1] == cycle[2] || cycle[0] == cycle[2] {
				continue
			}
			want := unknown
			if macro := c.macros[cycle.standard()]; macro != nil {
				want = len(macro)
			}
			for _, perm := range c.perms {
				want = min(want, int(*c.at(cycle.moved(perm)))+2)
			}
			if int(length) != want {
				t.Fatalf("%s: %v has %d moves, want %d", name, cycle, length, want)
			}
		}
	}
}

func TestHandsMissNoProductOfHalves(t *testing.T) {
	b := tablesOf(t, "globe:3,5").board
	o := b.orbits[0]
	quick, plain := newMiner(b), newMiner(b)
	if err := quick.minePrivate(t.Context(), o); err != nil {
		t.Fatal(err)
	}
	halves := plain.halvesOf(o)
	for _, first := range halves {
		for _, second := range append(halves, half{perm: puzzle.Identity(o.size())}) {
			if len(first.word)+len(second.word) <= privateLength {
				plain.shelveProduct(o, first, second)
			}
		}
	}
	got, want := quick.shelves.sorted(len(b.moves)), plain.shelves.sorted(len(b.moves))
	if len(want) == 0 || !slices.EqualFunc(got, want, func(a, b *shelf) bool { return slices.Equal(a.words, b.words) }) {
		t.Errorf("the %d shelves differ from the %d of all products", len(got), len(want))
	}
}
