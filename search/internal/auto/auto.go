// Package auto is the portfolio: it gets a path first, improves it while there is time, and turns to
// a proof whenever one is expected to fit in the time left.
package auto

import (
	"context"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/beam"
	"github.com/cayleyd/cayleyd/search/internal/bfs"
	"github.com/cayleyd/cayleyd/search/internal/factor"
	"github.com/cayleyd/cayleyd/search/internal/optimal"
	"github.com/cayleyd/cayleyd/search/internal/shorten"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A guesser finds paths without proof.
type guesser interface {
	// Sketch tries to find any path quickly.
	Sketch(ctx context.Context)
	// Improve uses all the time that it is given.
	Improve(ctx context.Context)
}

// A prover raises the lower bound until it finds a shortest path.
type prover interface {
	Run(ctx context.Context, insist bool)
	Cost(length int) time.Duration
	Close()
}

type portfolio struct {
	// t is the task to prove things about, and relative the same with all labels different, or nil.
	t, relative *task.Task
	prover
	guesser
}

// Search runs the portfolio in one of three moods. Auto weighs proof against improvement, Optimal
// spends nearly all its time on the proof, and Beam only tries a proof that takes a moment.
func Search(ctx context.Context, t *task.Task, mood task.Strategy) {
	p := newPortfolio(ctx, t)
	defer p.Close()
	phase := func(share float64, run func(context.Context)) {
		if !t.Over(ctx) {
			task.Share(ctx, share, run)
		}
	}
	prove := func(ctx context.Context) { p.Run(ctx, false) }
	fits := func(share float64) bool {
		return mood == task.Auto && t.Limit() != task.None && p.Cost(t.Limit()).Seconds() < share*task.Left(ctx).Seconds()
	}

	phase(min(0.02, 0.05/task.Left(ctx).Seconds()), prove)
	if t.Limit() == task.None && !t.Settled() {
		task.Share(ctx, 0.5, p.Sketch)
	}
	if t.Limit() == task.None && !t.Settled() {
		p.fallBack(ctx)
	}
	if mood == task.Optimal {
		if p.Cost(t.Limit()) > time.Second {
			phase(min(0.02, 1/task.Left(ctx).Seconds()), p.Improve)
		}
		phase(1, func(ctx context.Context) { p.Run(ctx, true) })
		return
	}
	for _, share := range []float64{0.02, 0.1} {
		if !fits(0.25) && fits(200) { // a path a few moves shorter would bring the proof in reach
			phase(share, p.Improve)
		}
	}
	if fits(1) || t.Limit() == task.None {
		phase(0.8, prove)
	}
	phase(1, p.Improve)
	// The beam returns early once it has seen all that it can.
	phase(1, func(ctx context.Context) { p.Run(ctx, t.Repeatable || mood == task.Auto) })
}

func newPortfolio(ctx context.Context, t *task.Task) *portfolio {
	p := &portfolio{t: t, guesser: noGuesser{}}
	if t.Element != nil {
		rigid := isRigid(ctx, t)
		if p.relative = t.Relative(rigid); rigid {
			p.t = p.relative
		}
	}
	task.Share(ctx, 0.25, p.t.Side.Wait)
	if p.t.Ring != nil && p.t == p.relative {
		p.t.Prove(optimal.RingBound(p.t))
	}
	p.prover = optimal.New(p.t)
	if p.relative != nil && beam.FitsRing(t.Graph) {
		p.guesser = beam.NewRing(p.relative, p.finisher(ctx))
	}
	return p
}

// isRigid reports whether a task has only one solving element, so that it can do without its colours.
func isRigid(ctx context.Context, t *task.Task) (rigid bool) {
	if t.Pair.Wildcards == 0 {
		task.Share(ctx, 0.1, func(ctx context.Context) { rigid = t.Side.Rigid(ctx) })
	}
	return rigid
}

type noGuesser struct{}

func (noGuesser) Sketch(context.Context)  {}
func (noGuesser) Improve(context.Context) {}

// smallGroup is an order that a search from both ends gets through in a moment.
const smallGroup = 1e8

// finisher returns the method that always finishes. On a ring it does so even past the time limit.
func (p *portfolio) finisher(ctx context.Context) beam.Finisher {
	t := p.relative
	return func(state puzzle.Perm) (puzzle.Word, error) {
		if t.Ring != nil && t.Length() == task.None {
			return factor.ByThreeCycles(t.Untimed, t, state)
		}
		return factor.ByThreeCycles(ctx, t, state)
	}
}

// fallBack gets a first path where the guesser has not.
func (p *portfolio) fallBack(ctx context.Context) {
	t := p.relative
	switch {
	case t == nil:
	case t.Ring != nil && t.Visit.StateLimit(t.Untimed) <= smallGroup:
		_ = bfs.Search(t.Untimed, t) // it only fails by cancellation or for memory, and then there is no path to report
	default:
		if path, err := p.finisher(ctx)(puzzle.Perm(t.Pair.Start)); err == nil {
			t.Offer(shorten.Algebraic(t.Graph, path), task.Factor)
		}
	}
}

// Polish shortens the best path by rewriting it. The task's labels must all differ.
func Polish(ctx context.Context, t *task.Task) {
	o := t.Outcome()
	t.OfferShortened(shorten.Windows(ctx, t.Graph, t.Side.Ball(), shorten.Algebraic(t.Graph, o.Path), t.Threads), o.Strategy, o.Raw)
}
