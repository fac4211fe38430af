package hub

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/ici"
	"github.com/cayleyd/cayleyd/search/internal/states"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// maxTried bounds the moves tried from a node, since ranking a level costs their square.
const maxTried = 32

// maxReserved bounds the bytes of states for which a tree makes room beforehand.
const maxReserved = 256 << 10

// A tree is a breadth-first search that keeps only a few states of each level.
type tree struct {
	ici.Tree
	g      *graph.Graph
	nodes  *states.Set
	seen   *states.Set // the nodes, and the states that were passed over
	levels []int
}

// A child is a state that a level could keep.
type child struct {
	id, parent int // in seen and in nodes
	move       puzzle.Move
	degree     int
}

func newTree(g *graph.Graph, end task.End, root kernel.Rows) *tree {
	tr := &tree{
		Tree:   ici.Tree{End: end},
		g:      g,
		nodes:  states.NewSet(g.Layout),
		seen:   states.NewSet(g.Layout),
		levels: []int{0},
	}
	tr.nodes.Add(root, g.HashOne(root))
	tr.seen.Add(root, g.HashOne(root))
	return tr
}

// grow keeps, of each level, the states with the most unseen neighbours and a few at random.
func (tr *tree) grow(ctx context.Context, o ici.Options, rng *rand.Rand, lease *budget.Lease) error {
	g, moves := tr.g, tr.g.Forward
	if tr.End == task.FromGoal {
		moves = g.Backward
	}
	tried := slices.Clone(g.Active)
	count := min(maxTried, len(tried))
	perms := g.Make(count)
	rows := g.Make(count)
	hashes := make([]uint64, count)
	neighbours := func(state kernel.Rows) {
		g.Compose(rows, state, perms)
		g.Hash(hashes, rows)
	}
	// Most trees reach their full size, and growing their sets step by step would take half of their time.
	expected := min(maxReserved/g.Stride(), o.BFSLevels*(o.BFSNHubs+*o.BFSNRandom))
	tr.nodes.Reserve(expected)
	tr.seen.Reserve(2 * expected)
	var children []child
	for level, first := 1, 0; level <= o.BFSLevels && first < tr.nodes.Len(); level++ {
		if clock.Spend(ctx, (tr.nodes.Len()-first)*count*(100+g.Stride())) {
			return ctx.Err()
		}
		if !lease.Take(int64((tr.nodes.Len() - first) * count * (2*g.Stride() + 32))) {
			return budget.ErrMemory
		}
		for i := range count {
			j := i + rng.IntN(len(tried)-i)
			tried[i], tried[j] = tried[j], tried[i]
			copy(g.Row(perms, i), g.Row(moves, int(tried[i])))
		}
		for children = children[:0]; first < tr.nodes.Len(); first++ {
			neighbours(tr.nodes.Row(first))
			for i, hash := range hashes {
				if tr.seen.Add(g.Row(rows, i), hash) {
					children = append(children, child{id: tr.seen.Len() - 1, parent: first, move: tried[i]})
				}
			}
		}
		for c := range children {
			neighbours(tr.seen.Row(children[c].id))
			for i, hash := range hashes {
				if tr.seen.Find(g.Row(rows, i), hash) < 0 {
					children[c].degree++
				}
			}
		}
		for _, c := range thin(children, o.BFSNHubs, *o.BFSNRandom, rng) {
			state := tr.seen.Row(c.id)
			tr.nodes.Add(state, g.HashOne(state))
			tr.Parents = append(tr.Parents, int32(c.parent))
			tr.Moves = append(tr.Moves, c.move)
			tr.levels = append(tr.levels, level)
		}
	}
	return nil
}

// thin returns the hubs children of the highest degree, and random of the others.
func thin(children []child, hubs, random int, rng *rand.Rand) []child {
	shuffle := func(c []child) { rng.Shuffle(len(c), func(i, j int) { c[i], c[j] = c[j], c[i] }) }
	shuffle(children)
	slices.SortStableFunc(children, func(a, b child) int { return b.degree - a.degree })
	shuffle(children[min(hubs, len(children)):])
	return children[:min(hubs+random, len(children))]
}

// path returns the moves from the root to a node.
func (tr *tree) path(node int) puzzle.Word {
	path := make(puzzle.Word, tr.levels[node])
	for i := len(path) - 1; i >= 0; i-- {
		path[i], node = tr.Moves[node-1], int(tr.Parents[node-1])
	}
	return path
}
