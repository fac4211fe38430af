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

// A tree is a breadth-first search that goes on from only a few states of each level: its nodes.
type tree struct {
	ici.Tree
	g    *graph.Graph
	seen states.Tree // the nodes, and the states that were passed over
	// Each node has its number in seen, and its level.
	ids, levels []int
	// nodes has the node of each state in seen, or -1.
	nodes []int32
}

// A child is a state that a level could keep.
type child struct {
	id, parent int // in seen
	move       puzzle.Move
	degree     int
}

func newTree(g *graph.Graph, end task.End, root kernel.Rows) *tree {
	seen := states.NewTree(g, root, end == task.FromGoal)
	return &tree{Tree: ici.Tree{End: end}, g: g, seen: seen, ids: []int{0}, levels: []int{0}, nodes: []int32{0}}
}

func (tr *tree) state(node int) kernel.Rows { return tr.seen.Row(tr.ids[node]) }

// find returns the node that has a state, or -1.
func (tr *tree) find(state kernel.Rows) int {
	if id := tr.seen.Find(state, tr.g.HashOne(state)); id >= 0 {
		return int(tr.nodes[id])
	}
	return -1
}

// path returns the moves from the root to a node.
func (tr *tree) path(node int) puzzle.Word { return tr.seen.Path(tr.ids[node]) }

// grow keeps, of each level, the states with the most unseen neighbours and a few at random.
func (tr *tree) grow(ctx context.Context, o ici.Options, rng *rand.Rand, lease *budget.Lease) error {
	g, moves := tr.g, tr.g.Forward
	if tr.End == task.FromGoal {
		moves = g.Backward
	}
	tried := slices.Clone(g.Active)
	count := min(maxTried, len(tried))
	perms, rows, hashes := g.Make(count), g.Make(count), make([]uint64, count)
	// Most trees reach their full size, and growing their sets step by step would take half of their time.
	tr.seen.Reserve(2 * min(maxReserved/g.Stride(), o.BFSLevels*(o.BFSNHubs+*o.BFSNRandom)))
	var children []child
	for first := 0; tr.seen.Depth() < o.BFSLevels && first < len(tr.ids); {
		last := tr.ids[first:] // the nodes of the last level
		first = len(tr.ids)
		if clock.Spend(ctx, len(last)*count*(100+g.Stride())) {
			return ctx.Err()
		}
		if !lease.Take(int64(len(last) * count * (2*g.Stride() + 32))) {
			return budget.ErrMemory
		}
		for i := range count {
			j := i + rng.IntN(len(tried)-i)
			tried[i], tried[j] = tried[j], tried[i]
			copy(g.Row(perms, i), g.Row(moves, int(tried[i])))
		}
		children = children[:0]
		for parent, m := range tr.seen.Grow(last, func(int) []puzzle.Move { return tried[:count] }) {
			children = append(children, child{id: tr.seen.Len() - 1, parent: parent, move: m})
			tr.nodes = append(tr.nodes, -1)
		}
		for c := range children {
			g.Compose(rows, tr.seen.Row(children[c].id), perms)
			g.Hash(hashes, rows)
			for i, hash := range hashes {
				if tr.seen.Find(g.Row(rows, i), hash) < 0 {
					children[c].degree++
				}
			}
		}
		tr.keep(thin(children, o.BFSNHubs, *o.BFSNRandom, rng))
	}
	return nil
}

// keep makes nodes of some states of the last level.
func (tr *tree) keep(children []child) {
	for _, c := range children {
		tr.nodes[c.id] = int32(len(tr.ids))
		tr.Parents = append(tr.Parents, tr.nodes[c.parent])
		tr.Moves = append(tr.Moves, c.move)
		tr.ids = append(tr.ids, c.id)
		tr.levels = append(tr.levels, tr.seen.Depth())
	}
}

// thin returns the hubs children of the highest degree, and random of the others.
func thin(children []child, hubs, random int, rng *rand.Rand) []child {
	shuffle := func(c []child) { rng.Shuffle(len(c), func(i, j int) { c[i], c[j] = c[j], c[i] }) }
	shuffle(children)
	slices.SortStableFunc(children, func(a, b child) int { return b.degree - a.degree })
	shuffle(children[min(hubs, len(children)):])
	return children[:min(hubs+random, len(children))]
}
