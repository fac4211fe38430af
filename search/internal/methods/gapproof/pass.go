package gapproof

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
)

// pass returns the first path of p.next moves, in an order that does not depend on threads, or nil.
func (p *prover) pass(ctx context.Context) (path puzzle.Word) {
	if p.isPerfect() {
		return p.perfect.run(ctx)
	}
	var (
		mu    sync.Mutex
		first atomic.Int64
	)
	g := p.line.Standard
	walkers := make([]*walker, p.threads)
	for i := range walkers {
		walkers[i] = &walker{
			Graph:   g,
			ctx:     ctx,
			first:   &first,
			gaps:    p.line.NewGaps(),
			states:  g.Make(p.next + 1),
			taken:   make([]step, p.next),
			choices: make([][2][]step, p.next),
		}
		copy(walkers[i].states, p.start)
	}
	roots := slices.Clone(walkers[0].steps(0, p.gaps))
	first.Store(int64(len(roots)))
	kernel.Parallel(p.threads, len(roots), func(worker, i int) {
		w := walkers[worker]
		w.root = int64(i)
		if w.root < first.Load() && w.take(0, roots[i]) {
			mu.Lock()
			defer mu.Unlock()
			if w.root < first.Load() {
				first.Store(w.root)
				path = w.path()
			}
		}
	})
	return path
}

// A step is a move and the gaps that it leaves. A move on the inverse state is undone at the path's other end.
type step struct {
	move    puzzle.Move
	inverse bool
	gaps    int
}

type walker struct {
	*graph.Graph
	ctx     context.Context
	root    int64
	first   *atomic.Int64 // the first root below which a path was found
	gaps    *graph.Gaps
	states  kernel.Rows // by depth
	taken   []step
	choices [][2][]step
	nodes   int
	stopped bool
}

// steps returns the moves from a depth's state after which the gaps can still be mended in time.
//
// A path can be built from either end, so it takes the end with fewer ways to mend a gap. Where
// either end has none and no move can be wasted, that ends the branch at once.
func (w *walker) steps(depth, gaps int) []step {
	w.gaps.Set(w.Row(w.states, depth))
	allowed, inverse := (len(w.taken)-depth-1)*w.gaps.Cuts, false
	steps := w.list(depth, false, w.gaps.Menders(), gaps, min(allowed, gaps-1))
	if len(steps) > 0 && !w.Puzzle.Directed() {
		w.gaps.Invert()
		other := w.list(depth, true, w.gaps.Menders(), gaps, min(allowed, gaps-1))
		inverse = len(other) < len(steps)
		if inverse {
			steps = other
		} else if allowed >= gaps {
			w.gaps.Invert()
		}
	}
	if allowed >= gaps {
		steps = w.list(depth, inverse, w.Active, gaps, allowed)
		slices.SortStableFunc(steps, func(a, b step) int { return a.gaps - b.gaps })
	}
	return steps
}

// list returns the steps among some moves that leave at most so many gaps.
func (w *walker) list(depth int, inverse bool, moves []puzzle.Move, gaps, most int) []step {
	steps := &w.choices[depth][0]
	if inverse {
		steps = &w.choices[depth][1]
	}
	*steps = (*steps)[:0]
	for _, m := range moves {
		s := step{m, inverse, gaps + w.gaps.Change(m)}
		undoes := depth > 0 && w.taken[depth-1].inverse == inverse && w.Undoes(w.taken[depth-1].move, m)
		if s.gaps <= most && !undoes && (most >= gaps || !slices.Contains(*steps, s)) {
			*steps = append(*steps, s)
		}
	}
	return *steps
}

// take makes a step, and reports whether a path goes on from there.
func (w *walker) take(depth int, s step) bool {
	w.taken[depth] = s
	if depth+1 == len(w.taken) {
		return true
	}
	w.nodes++
	if w.nodes%256 == 0 {
		w.stopped = clock.Spend(w.ctx, 256*(60+2*w.Stride())) || w.first.Load() < w.root
	}
	if w.stopped {
		return false
	}
	state, next := w.Row(w.states, depth), w.Row(w.states, depth+1)
	if s.inverse {
		w.Compose(next, w.Row(w.Backward, int(s.move)), state)
	} else {
		w.Compose(next, state, w.Row(w.Forward, int(s.move)))
	}
	for _, next := range w.steps(depth+1, s.gaps) {
		if w.take(depth+1, next) {
			return true
		}
	}
	return false
}

func (w *walker) path() puzzle.Word {
	var ends [2]puzzle.Word
	for _, s := range w.taken {
		if s.inverse {
			ends[1] = append(ends[1], s.move)
		} else {
			ends[0] = append(ends[0], s.move)
		}
	}
	rest, _ := w.Puzzle.Invert(ends[1]) // they all have inverses
	return append(ends[0], rest...)
}
