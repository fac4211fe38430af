// Package auto is the portfolio: it gets a path first, improves it while there is time, and turns to
// a proof whenever one is expected to fit in the time left.
package auto

import (
	"context"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/optimal"
	"github.com/cayleyd/cayleyd/search/internal/shorten"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A prover raises the lower bound until it finds a shortest path.
type prover interface {
	Run(ctx context.Context, insist bool)
	Cost(length int) time.Duration
	Close()
}

type portfolio struct {
	// t is the task to prove things about.
	t *task.Task
	// strict has no wildcards, and no colours either if they hide nothing. It is nil if the group is too
	// large to work out.
	strict *task.Task
	prover
	guesser
}

// probeTime is how long a proof is tried before anything else.
const probeTime = 5 * time.Millisecond

// Search runs the portfolio in one of three moods. Auto weighs proof against improvement, Optimal
// spends nearly all its time on the proof, and Beam only tries a proof that takes a moment.
func Search(ctx context.Context, t *task.Task, mood task.Strategy) {
	p := newPortfolio(ctx, t)
	defer func() { p.Close() }()
	if t.Line == nil && p.strict != nil {
		defer func(started time.Time) { p.strict.Side.Wish(time.Since(started)) }(time.Now())
	}
	phase := func(share float64, run func(context.Context)) {
		if !t.Over(ctx) {
			task.Share(ctx, share, run)
		}
	}
	prove := func(ctx context.Context) { p.Run(ctx, false) }
	fits := func(share float64) bool {
		return mood == task.Auto && t.Limit() != task.None && p.Cost(t.Limit()).Seconds() < share*task.Left(ctx).Seconds()
	}

	phase(min(0.05, probeTime.Seconds()/task.Left(ctx).Seconds()), prove)
	if t.Limit() == task.None && !t.Settled() {
		task.Share(ctx, 0.7, p.Sketch)
	}
	if t.Limit() == task.None && !t.Settled() {
		p.rescue(ctx, []puzzle.Word{nil})
	}
	if t.Limit() != task.None && p.Cost(t.Limit()) < 4*probeTime { // on a busy machine the probe may have been cut short
		phase(0.5, prove)
	}
	if mood == task.Optimal {
		// Each move that the beam saves halves the proof, so it gets a part of what that would cost.
		for range 2 {
			phase(min(0.02, p.Cost(t.Limit()).Seconds()/20/task.Left(ctx).Seconds()), p.Improve)
		}
		phase(0.5, p.buildTables)
		phase(1, func(ctx context.Context) { p.Run(ctx, true) })
		return
	}
	// A shorter path may bring the proof in reach. On a ring the first is close enough to tell; elsewhere
	// it may be a long factorisation.
	for _, share := range []float64{0.002, 0.02, 0.1} {
		if !fits(10*share) && (fits(2000) || t.Ring == nil && mood == task.Auto && share < 0.1) {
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
	p := &portfolio{t: t}
	if t.Element != nil {
		if p.strict = simplest(ctx, t); t.Pair.Wildcards == 0 {
			p.t = p.strict
		}
		task.Share(ctx, 0.25, p.strict.Side.Wait)
	}
	distinct := p.t.Pair.Distinct() && p.t.Pair.Wildcards == 0
	if t.Ring != nil && distinct {
		p.t.Prove(optimal.RingBound(p.t))
	}
	if t.Line != nil && distinct && t.Element != nil {
		p.prover = optimal.NewLineProver(p.t)
	} else if tables, ok := p.heldTables(ctx); ok {
		p.prover = optimal.NewRingProver(p.t, tables)
	} else {
		p.prover = optimal.New(p.t)
	}
	if p.guesser = (inserter{p}); p.strict != nil {
		p.guesser = &lazyGuesser{make: p.newGuesser}
	}
	return p
}

func (p *portfolio) heldTables(ctx context.Context) (*optimal.RingTables, bool) {
	if _, ok := optimal.RingTablesCost(ctx, p.t); !ok || !p.t.Proves {
		return nil, false
	}
	return optimal.HeldRingTables(p.t)
}

// buildTables changes to a ring's pattern databases, if building them is quicker than going on without.
func (p *portfolio) buildTables(ctx context.Context) {
	cost, ok := optimal.RingTablesCost(ctx, p.t)
	if !ok || !p.t.Proves || p.t.Repeatable {
		return
	}
	tables, held := optimal.HeldRingTables(p.t)
	if !held && cost < min(task.Left(ctx), 2*p.Cost(p.t.Limit())) {
		tables, _, _ = optimal.BuildRingTables(ctx, p.t) // the ball is still there
	}
	if tables != nil {
		p.Close()
		p.prover = optimal.NewRingProver(p.t, tables)
	}
}

// simplest returns a task without wildcards, and without colours if only one element solves it.
func simplest(ctx context.Context, t *task.Task) *task.Task {
	strict, rigid := t.Strict(), false
	if task.Share(ctx, 0.1, func(ctx context.Context) { rigid = strict.Side.Rigid(ctx) }); rigid {
		return strict.Relative(strict.Proves)
	}
	return strict
}

// Polish shortens the best path by rewriting it. The task's labels must all differ.
func Polish(ctx context.Context, t *task.Task) {
	o := t.Outcome()
	t.OfferShortened(shorten.Windows(ctx, t.Graph, t.Side.Ball(), shorten.Algebraic(t.Graph, o.Path), t.Threads), o.Strategy, o.Raw)
}
