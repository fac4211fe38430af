package oddcycles

import (
	"context"
	"math/rand/v2"

	"github.com/cayleyd/cayleyd/internal/shape"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

const (
	// The shortest try may look at nodesPerMove nodes for each move of its length.
	nodesPerMove = 8
	// Dead ends take about deadEndBytes each. Their memory is leased for deadEndsAtOnce at a time, up to
	// maxDeadEnds.
	deadEndBytes   = 128
	deadEndsAtOnce = 1 << 12
	maxDeadEnds    = 1 << 20
)

// A walker searches depth first. An early mistake may hide below it for long, so it makes many short tries
// in different orders, and now and then a longer one. All of them share what is known of dead ends.
type walker struct {
	shape  *graph.Shape
	rng    *rand.Rand
	tokens []int
	bound  int
	tries  int

	// deadEnds has, by a node's key, a number of moves that is proved too few for it.
	deadEnds map[string]int
	room     int
	lease    *budget.Lease

	nodes []*node // by depth
	steps []shape.Step
	// budget is the number of nodes that the try has left. Below 0, it has been given up.
	budget int
}

func newWalker(t *task.Task, rng *rand.Rand) *walker {
	tokens := t.Shape().Tokens(t.Elements[0])
	return &walker{
		shape:    t.Shape(),
		rng:      rng,
		tokens:   tokens,
		bound:    bound(tokens),
		deadEnds: map[string]int{},
		lease:    t.Memory.Lease(),
	}
}

func (w *walker) close() { w.lease.Release() }

// nextBudget follows the ruler sequence 1 2 1 4 1 2 1 8 …, which gives each size of try the same time.
func (w *walker) nextBudget(length int) int {
	w.tries++
	return (w.tries & -w.tries) * length * nodesPerMove
}

// try looks at up to so many nodes for a path of at most length moves. none means that there is no such path.
func (w *walker) try(ctx context.Context, length, nodes int) (path puzzle.Word, none bool) {
	for len(w.nodes) <= length {
		w.nodes = append(w.nodes, newNode(w.tokens))
	}
	w.steps, w.budget = w.steps[:0], nodes
	if w.walk(ctx, length) {
		return w.shape.Word(w.steps), false
	}
	return nil, w.budget >= 0
}

// walk reports whether the node after the steps so far can be sorted in so many moves, and adds those.
func (w *walker) walk(ctx context.Context, moves int) bool {
	depth := len(w.steps)
	n := w.nodes[depth]
	n.findCycles()
	if n.bound == 0 {
		return true
	}
	if n.bound > moves || w.deadEnds[string(n.key)] >= moves {
		return false
	}
	w.budget--
	if clock.Spend(ctx, 1000+20*len(w.tokens)*len(w.tokens)) {
		w.budget = -1
	}
	n.listChoices(moves-n.byCycles, w.rng)
	for _, c := range n.choices {
		if w.budget < 0 {
			return false
		}
		child := w.nodes[depth+1].row
		copy(child, n.row)
		shape.Apply(child[1:], c.step(), 1)
		w.steps = append(w.steps[:depth], c.step())
		if w.walk(ctx, moves-1) {
			return true
		}
	}
	if w.budget >= 0 {
		w.noteDeadEnd(n.key, moves)
	}
	return false
}

func (w *walker) noteDeadEnd(key []byte, moves int) {
	if len(w.deadEnds) >= w.room {
		const bytes = deadEndsAtOnce * deadEndBytes
		if w.room >= maxDeadEnds || w.lease.TakeUpTo(bytes, bytes) == 0 {
			return
		}
		w.room += deadEndsAtOnce
	}
	w.deadEnds[string(key)] = moves
}
