package optimal

import (
	"context"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A LineProver is IDA* on the count of gaps, for a graph.Line whose labels all differ. That bound is
// so close that no ball is needed.
type LineProver struct {
	t        *task.Task
	gaps     int
	bound    int
	finished bool
	last     time.Duration // that the last pass took, or had run for when it was cut short
	cut      bool
}

// NewLineProver proves the bound of the start's gaps.
func NewLineProver(t *task.Task) *LineProver {
	s := t.Line.NewGaps()
	s.Set(t.Start)
	gaps, _ := s.Count()
	p := &LineProver{t: t, gaps: gaps, last: 20 * time.Microsecond}
	p.bound = (p.gaps + t.Line.Cuts - 1) / t.Line.Cuts
	t.Prove(task.Bound(p.bound))
	return p
}

// Close has nothing to give back.
func (p *LineProver) Close() {}

// Cost estimates the time to rule out every path shorter than length. Each pass allows one more
// wasted move, which could be about any move at any depth.
func (p *LineProver) Cost(length int) time.Duration {
	passes := float64(length - p.bound)
	if p.t.Line.Cuts == 1 {
		passes = max(0, passes-5) // a pancake stack seldom needs more than two wasted moves, whatever path is known
	}
	return time.Duration(min(1e18, float64(p.last)*math.Pow(float64(len(p.t.Active)), passes)))
}

// Run makes passes until the task is settled or ctx ends. A pass that finds a path often ends early,
// so it always starts the next, but unless it is to insist it leaves most of the time to others.
func (p *LineProver) Run(ctx context.Context, insist bool) {
	t := p.t
	if !insist {
		task.Share(ctx, 0.2, func(ctx context.Context) { p.Run(ctx, true) })
		return
	}
	for !p.finished && !t.Over(ctx) {
		if t.Proves {
			p.bound = max(p.bound, t.Outcome().Bound)
		}
		started := time.Now()
		path, found := p.pass(ctx)
		p.last, p.cut, p.finished = max(p.last, time.Since(started)), ctx.Err() != nil, found
		if found {
			t.OfferShortest(path, task.Optimal)
		} else if !p.cut {
			p.bound++
			t.Prove(task.Bound(p.bound))
		}
	}
}

// pass returns the first path of p.bound moves, in an order that does not depend on threads.
func (p *LineProver) pass(ctx context.Context) (path puzzle.Word, found bool) {
	t := p.t
	var (
		mu    sync.Mutex
		first atomic.Int64
	)
	walkers := make([]*lineWalker, t.Threads)
	for i := range walkers {
		walkers[i] = &lineWalker{Graph: t.Graph, ctx: ctx, first: &first, gaps: t.Line.NewGaps(), states: t.Make(p.bound + 1), taken: make([]step, p.bound), choices: make([][2][]step, p.bound)}
		copy(walkers[i].states, t.Start)
	}
	roots := slices.Clone(walkers[0].steps(0, p.gaps))
	first.Store(int64(len(roots)))
	kernel.Parallel(t.Threads, len(roots), func(worker, i int) {
		w := walkers[worker]
		if w.root = int64(i); w.root < first.Load() && w.take(0, roots[i]) {
			mu.Lock()
			defer mu.Unlock()
			if w.root < first.Load() {
				first.Store(w.root)
				path, found = w.path(), true
			}
		}
	})
	return path, found
}

// A step is a move and the gaps that it leaves. A move on the inverse state is undone at the path's other end.
type step struct {
	move    puzzle.Move
	inverse bool
	gaps    int
}

type lineWalker struct {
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
func (w *lineWalker) steps(depth, gaps int) []step {
	w.gaps.Set(w.Row(w.states, depth))
	allowed, inverse := (len(w.taken)-depth-1)*w.Line.Cuts, false
	steps := w.list(depth, false, w.gaps.Menders(), gaps, min(allowed, gaps-1))
	if len(steps) > 0 && !w.Puzzle.Directed() {
		w.gaps.Invert()
		other := w.list(depth, true, w.gaps.Menders(), gaps, min(allowed, gaps-1))
		if inverse = len(other) < len(steps); inverse {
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

func (w *lineWalker) list(depth int, inverse bool, moves []puzzle.Move, gaps, most int) []step {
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

func (w *lineWalker) take(depth int, s step) bool {
	if w.taken[depth] = s; depth+1 == len(w.taken) {
		return true
	}
	if w.nodes++; w.nodes%256 == 0 {
		w.stopped = w.ctx.Err() != nil || w.first.Load() < w.root
	}
	if w.stopped {
		return false
	}
	if state, next := w.Row(w.states, depth), w.Row(w.states, depth+1); s.inverse {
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

func (w *lineWalker) path() puzzle.Word {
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
