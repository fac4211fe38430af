// Package swaps sorts tokens on a graph, where each move swaps the two ends of an edge. Routing qubits is such a task.
//
// A first path comes from the rule of Miltzow and others (2016). It is then shortened by sliding. Take any swap of two
// tokens: it could as well be made at any other moment at which those two are neighbours, and no other token would
// notice. And if two tokens are swapped twice, both swaps can go. So swaps slide to random moments, until such pairs
// turn up. On a grid that takes off a quarter of the path.
//
//	swaps.go   the method, and the edges that the moves are
//	route.go   the first path
//	braid.go   a path as each token sees it, and the slides
package swaps

import (
	"context"
	"math/rand/v2"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// Method is the sliding of swaps.
var Method = method.Method{
	Name:     "swap-sliding",
	Strategy: task.Beam,
	Applies: func(t *task.Task) bool {
		return t.Reachable() && movesByEdge(t.Graph) != nil && t.Distances() != nil
	},
	NewFinder: func(t *task.Task) method.Finder { return &finder{t: t, moves: movesByEdge(t.Graph)} },
}

// An edge is two points, the lower first.
type edge [2]uint16

func edgeOf(a, b uint16) edge { return edge{min(a, b), max(a, b)} }

// movesByEdge returns nil unless every move is one swap.
func movesByEdge(g *graph.Graph) map[edge]puzzle.Move {
	moves := map[edge]puzzle.Move{}
	for _, m := range g.Active {
		var swapped edge
		for to, from := range g.Perm(m) {
			if uint16(to) == from {
				continue
			}
			if swapped != (edge{}) && swapped != edgeOf(uint16(to), from) {
				return nil
			}
			swapped = edgeOf(uint16(to), from)
		}
		moves[swapped] = m
	}
	return moves
}

const (
	// A round has roundSlides for each swap. Its path is then offered, and its moments are spread evenly again.
	roundSlides = 32
	// A path is given up for a new one after patience rounds without a gain.
	patience = 16
	// A braid takes about swapBytes for each swap.
	swapBytes = 200
)

type finder struct {
	t     *task.Task
	moves map[edge]puzzle.Move
	lanes []lane
}

// A lane is one thread's path, which it goes on with in its next turn.
type lane struct {
	rng  *rand.Rand
	path []edge
	// idle counts the rounds since the path got shorter.
	idle int
}

func (f *finder) Find(ctx context.Context, _ []puzzle.Word) error {
	for len(f.lanes) < f.t.Threads {
		f.lanes = append(f.lanes, lane{rng: f.t.FreshRand()})
	}
	f.restart(ctx, &f.lanes[0])
	return ctx.Err()
}

func (f *finder) Improve(ctx context.Context) error {
	lease := f.t.Memory.Lease()
	defer lease.Release()
	if !lease.Take(int64(swapBytes * len(f.lanes) * len(f.lanes[0].path))) {
		return budget.ErrMemory
	}
	kernel.Parallel(len(f.lanes), len(f.lanes), func(_, i int) {
		for l := &f.lanes[i]; !f.t.Done(ctx); {
			if l.path == nil || l.idle == patience {
				f.restart(ctx, l)
			} else {
				f.round(ctx, l)
			}
		}
	})
	return nil
}

func (f *finder) restart(ctx context.Context, l *lane) {
	t := f.t
	homes := t.Elements[l.rng.IntN(len(t.Elements))].Inverse()
	l.path, l.idle = route(ctx, t.Distances(), homes, l.rng), 0
	if l.path != nil {
		f.offer(ctx, l.path)
	}
}

func (f *finder) round(ctx context.Context, l *lane) {
	b := newBraid(f.t.Distances(), f.t.Pair().Start, l.path)
	b.shake(ctx, roundSlides*len(l.path), l.rng)
	l.idle++
	if len(b.live) < len(l.path) {
		l.idle = 0
	}
	l.path = b.path()
	f.offer(ctx, l.path)
}

func (f *finder) offer(ctx context.Context, path []edge) {
	if len(path) >= f.t.Limit() {
		return
	}
	word := make(puzzle.Word, len(path))
	for i, e := range path {
		word[i] = f.moves[e]
	}
	f.t.Offer(word)
	clock.Spend(ctx, 50*len(word))
}
