package states

import (
	"bytes"
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/graph"
)

func graphOf(t *testing.T, name string) *graph.Graph {
	p, err := puzzle.Builtin(name, 0)
	if err != nil {
		t.Fatal(err)
	}
	return graph.New(p, "")
}

// Every state here is given the same hash.
func TestStoreNeverTakesAHashForEquality(t *testing.T) {
	g := graphOf(t, "lrx:6")
	fill := func(move, laps int) *Store {
		s := NewStore(g)
		c := &Cycle{
			Cycle: kernel.Cycle{Seed: g.Identity(), Whole: g.Row(g.Forward, move), Offsets: g.Identity(), Laps: laps},
			Word:  puzzle.Word{puzzle.Move(move)},
			Steps: []int{0},
			Round: 3,
		}
		s.BeginRound(laps)
		s.Add(c, 0, slices.Repeat([]uint64{42}, laps))
		return s
	}
	indexes := func(a, b *Store) (pairs [][2]int) {
		for _, shared := range Intersect(a, b, 2) {
			pairs = append(pairs, [2]int{shared[0].Index, shared[1].Index})
		}
		return pairs
	}
	const left, right, flip = 0, 1, 2
	if got := indexes(fill(left, 9), fill(flip, 2)); !slices.Equal(got, [][2]int{{0, 0}}) {
		t.Errorf("turns and flips share %v", got)
	}
	if got := indexes(fill(left, 9), fill(right, 3)); !slices.Equal(got, [][2]int{{0, 0}, {4, 2}, {5, 1}}) {
		t.Errorf("left and right turns share %v", got)
	}
	earlier := fill(left, 9)
	earlier.EndRound(nil)
	earlier.BeginRound(0)
	if got := indexes(earlier, fill(right, 3)); earlier.Len() != 6 || len(got) != 3 {
		t.Errorf("the %d turns of an earlier round share %v", earlier.Len(), got)
	}
	earlier.Clear()
	earlier.BeginRound(0)
	if got := indexes(earlier, fill(right, 3)); len(got) > 0 {
		t.Errorf("dropped states share %v", got)
	}
}

// growths has the number of states at each distance.
var growths = map[string][]int64{
	"topspin:8,4": {
		1, 3, 6, 12, 23, 44, 85, 148, 244, 389, 621, 996, 1584, 2484,
		3764, 5452, 6968, 7138, 6292, 3036, 848, 166, 16,
	},
	"lx:6": {1, 2, 3, 5, 8, 13, 20, 30, 42, 56, 73, 87, 98, 101, 85, 59, 29, 7, 1},
}

func TestLayersAndTreesAreExact(t *testing.T) {
	for name, growth := range growths {
		g := graphOf(t, name)
		ledger := new(budget.Ledger)
		ledger.SetLimit(1 << 30)
		layers, tree := NewLayers(g, g.Identity(), false, ledger.Lease()), NewTree(g, g.Identity(), false)
		for depth := 1; depth <= len(growth); depth++ {
			if err := layers.Grow(t.Context(), 2); err != nil {
				t.Fatal(err)
			}
			var last puzzle.Word
			for parent, m := range tree.Grow(tree.Frontier(), func(int) []puzzle.Move { return g.Active }) {
				word, state := append(tree.Path(parent), m), tree.Row(tree.Len()-1)
				other := layers.Path(state)
				leads := bytes.Equal(g.After(g.Identity(), word), state) && bytes.Equal(g.After(g.Identity(), other), state)
				if !leads || len(word) != depth || len(other) != depth || slices.Compare(last, word) >= 0 {
					t.Fatalf("%s: at depth %d, %v follows %v, and the layers have %v", name, depth, word, last, other)
				}
				last = word
			}
		}
		if !slices.Equal(layers.Sizes(), append(growth, 0)) || int64(tree.Len()) != sum(growth) {
			t.Errorf("%s: growth %v, and a tree of %d", name, layers.Sizes(), tree.Len())
		}
	}
}

func TestBallIsExactOnAnyThreadsAndFromDisk(t *testing.T) {
	for name, growth := range growths {
		g := graphOf(t, name)
		one, _ := BuildBall(t.Context(), g, g.Identity(), 1<<16, math.Inf(1), 1, func(int64) {})
		many, _ := BuildBall(t.Context(), g, g.Identity(), 1<<16, math.Inf(1), 4, func(int64) {})
		if !slices.Equal(many.Growth, growth) || !many.Complete {
			t.Fatalf("%s: growth %v", name, many.Growth)
		}
		blocks := maps.Collect(many.Blocks())
		disk, err := OpenBall(g, g.Identity(), many.Header(), func(number int) ([]byte, bool) { return blocks[number], true })
		if err != nil {
			t.Fatal(err)
		}
		var probe Probe
		for state, path := range one.All() {
			other, _ := disk.Find(&probe, state)
			if !slices.Equal(other, path) || !bytes.Equal(g.After(state, path), g.Identity()) {
				t.Fatalf("%s: %v has the paths %v and %v", name, state, path, other)
			}
		}
		if _, err := disk.Load(func(take func(int, []byte) bool) error { take(0, blocks[0]); return nil }); err == nil {
			t.Errorf("%s: a ball with blocks missing was loaded", name)
		}
	}
}
