package triples

import (
	"context"
	"errors"
	"math/bits"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/macros"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A triple is the 3-cycle that takes the token at its first point to the second, the one there to the
// third, and that one to the first.
type triple = [3]uint16

// A table has the length of the shortest known word for each 3-cycle.
//
// Each such word is s·c·s⁻¹: some set-up moves around a core, which is a word that cannot be unwrapped
// further. Only a core can cancel against its neighbours. Set-up moves that cancel would only amount to
// inserting elsewhere.
type table struct {
	g *graph.Graph
	// after has, for each move, where the token at each point goes.
	after []puzzle.Perm
	// steps is after, with the rank of that point in the upper 16 bits. identity is the same for no move.
	steps    [][]uint32
	identity []uint32
	// A triple's index is made of the ranks of its points, rankBits each. On a large puzzle only the points
	// near the cores have one of their own, and the others share far.
	rank     []uint8
	near     []uint16 // by rank
	rankBits int
	lengths  []uint8
	// least is lengths, but 0 for a triple that has cores.
	least []uint8
	cores map[uint32][]puzzle.Word
	cells macros.Cells
	// source is what the table was built from.
	source *macros.Cores
}

const (
	// The table has at most 2 MiB, with 127 near points.
	maxRankBits = 7
	// unknown is the length of a triple that has no word, or too long a one.
	unknown = macros.MaxCoreLength + 1
)

var (
	tableKey         = knowledge.TableKey[*table]{Name: "triples", OfLibrary: true}
	errNoThreeCycles = errors.New("the moves give no short 3-cycle")
)

// Bytes returns the table's memory.
func (t *table) Bytes() int64 { return int64(2*len(t.lengths) + 6*len(t.after)*len(t.rank)) }

// tableFrom returns the build of a table that has all the cores that some search gives.
func tableFrom(
	search func(context.Context, *task.Task) (*macros.Cores, error),
) func(context.Context, *task.Task) error {
	return func(ctx context.Context, t *task.Task) error {
		cores, err := search(ctx, t)
		if err != nil || len(cores.All) == 0 {
			return err
		}
		_, err = tableKey.Obtain(ctx, t.Store.Puzzle(), knowledge.Recipe[*table]{
			Enough: func(held *table) bool { return len(held.source.All) >= len(cores.All) },
			Improve: func(ctx context.Context, _ *table, _ *budget.Lease) (*table, error) {
				built := newTable(ctx, t.Graph, cores)
				return built, ctx.Err()
			},
		})
		return err
	}
}

// usableTable returns the table that is in memory, or else builds the first.
func usableTable(ctx context.Context, t *task.Task) (*table, error) {
	if held, ok := tableKey.Held(t.Store.Puzzle()); ok {
		return held, nil
	}
	if err := tableFrom(macros.ObtainCores)(ctx, t); err != nil {
		return nil, err
	}
	if held, ok := tableKey.Held(t.Store.Puzzle()); ok {
		return held, nil
	}
	return nil, errNoThreeCycles
}

func newTable(ctx context.Context, g *graph.Graph, source *macros.Cores) *table {
	t := &table{g: g, source: source}
	cores := source.All
	for _, move := range g.Puzzle.Moves() {
		t.after = append(t.after, move.Perm.Inverse())
	}
	t.rankNear(cores[0].Points)
	t.identity = t.withRanks(puzzle.Identity(g.Degree()))
	for _, after := range t.after {
		t.steps = append(t.steps, t.withRanks(after))
	}
	t.lengths = slices.Repeat([]uint8{unknown}, 1<<(3*t.rankBits))
	t.cores = map[uint32][]puzzle.Word{}
	var (
		byLength [unknown][]triple
		all      []triple
	)
	for _, c := range cores {
		all = append(all, c.Points)
		if !t.isNear(c.Points) {
			continue
		}
		byLength[len(c.Word)] = append(byLength[len(c.Word)], c.Points)
		for _, index := range t.indexes(c.Points) {
			t.cores[index] = append(t.cores[index], c.Word)
		}
	}
	t.cells = macros.CellsOf(g, all)
	t.conjugate(ctx, &byLength)
	t.least = slices.Clone(t.lengths)
	for index := range t.cores {
		t.least[index] = 0
	}
	return t
}

// rankNear ranks the points in the order in which moves bring them to those of a core.
func (t *table) rankNear(first triple) {
	n := t.g.Degree()
	t.rankBits = min(maxRankBits, bits.Len(uint(n-1)))
	size := 1 << t.rankBits
	if n <= size {
		t.near = puzzle.Identity(n)
	} else {
		t.near = first[:]
		for i := 0; i < len(t.near); i++ {
			for _, m := range t.g.Active {
				if next := t.after[m][t.near[i]]; len(t.near) < size-1 && !slices.Contains(t.near, next) {
					t.near = append(t.near, next)
				}
			}
		}
	}
	t.rank = slices.Repeat([]uint8{uint8(size - 1)}, n)
	for rank, point := range t.near {
		t.rank[point] = uint8(rank)
	}
}

func (t *table) withRanks(points puzzle.Perm) (both []uint32) {
	for _, point := range points {
		both = append(both, uint32(t.rank[point])<<16|uint32(point))
	}
	return both
}

func (t *table) isNear(p triple) bool {
	return int(max(t.rank[p[0]], t.rank[p[1]], t.rank[p[2]])) < len(t.near)
}

func (t *table) index(p triple) uint32 {
	return (uint32(t.rank[p[0]])<<t.rankBits|uint32(t.rank[p[1]]))<<t.rankBits | uint32(t.rank[p[2]])
}

// indexes returns those of the three ways to write one 3-cycle.
func (t *table) indexes(p triple) [3]uint32 {
	return [3]uint32{t.index(p), t.index(triple{p[1], p[2], p[0]}), t.index(triple{p[2], p[0], p[1]})}
}

func (t *table) moved(p triple, m puzzle.Move) triple {
	after := t.after[m]
	return triple{after[p[0]], after[p[1]], after[p[2]]}
}

// conjugate fills in lengths, shortest first. A set-up move and its undoing add 2.
func (t *table) conjugate(ctx context.Context, byLength *[unknown][]triple) {
	set := func(p triple, length int) {
		for _, index := range t.indexes(p) {
			t.lengths[index] = min(t.lengths[index], uint8(length))
		}
	}
	for length, triples := range byLength {
		for _, p := range triples {
			set(p, length)
		}
	}
	for length := 0; length+2 < unknown; length++ {
		for i, p := range byLength[length] {
			const checkTriples = 256
			if i%checkTriples == 0 && clock.Spend(ctx, checkTriples*(30+15*len(t.g.Active))) {
				return
			}
			for _, m := range t.g.Active {
				if next := t.moved(p, m); t.isNear(next) && int(t.lengths[t.index(next)]) > length+2 {
					set(next, length+2)
					byLength[length+2] = append(byLength[length+2], next)
				}
			}
		}
		byLength[length] = nil
	}
}

// cheapest returns what a triple adds to a word, if it is put before some moves. If a core does that,
// it returns the core too.
func (t *table) cheapest(index uint32, before puzzle.Word) (added int, best puzzle.Word) {
	added = int(t.lengths[index])
	if t.least[index] > 0 {
		return added, nil
	}
	for _, word := range t.cores[index] {
		cancelled := 0
		for cancelled < min(len(word), len(before)) && t.g.Undoes(word[len(word)-1-cancelled], before[cancelled]) {
			cancelled++
		}
		if len(word)-2*cancelled <= added {
			added, best = len(word)-2*cancelled, word
		}
	}
	return added, best
}

// appendWord appends the word for a triple that is to go before some moves. It also returns that word's core.
func (t *table) appendWord(word puzzle.Word, p triple, before puzzle.Word) (longer, core puzzle.Word) {
	if _, core = t.cheapest(t.index(p), before); core != nil {
		return append(word, core...), core
	}
	for _, m := range t.g.Active {
		if next := t.moved(p, m); int(t.lengths[t.index(next)])+2 == int(t.lengths[t.index(p)]) {
			undo, _ := t.g.Puzzle.Inverse(m)
			longer, core = t.appendWord(append(word, m), next, nil)
			return append(longer, undo), core
		}
	}
	panic("a triple has a length but no word")
}
