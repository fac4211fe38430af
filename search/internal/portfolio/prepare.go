package portfolio

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

const (
	// The largest ball is built if it reaches at least ballReach of a typical path.
	ballReach = 0.1
	// Where a prover that needs none settles a typical state within provable, it must reach provingReach.
	provable, provingReach = 15 * time.Second, 0.55
	// The race is on at most raceStates random states. After n of them, a finder that is more than
	// raceMargin/n behind is out.
	raceStates, raceMargin = 6, 0.16
)

// Prepare builds what the methods use for the task's goal, and races them on random states with the
// request's time. What is stored already is only read. The task's start must be its goal.
func Prepare(ctx context.Context, r Request) error {
	p := open(ctx, r)
	p.proof.Close()
	store := p.Task.Store
	isProver := func(m method.Method) bool { return m.NewFinder == nil }
	if err := p.growBall(ctx, store.ModestBytes()); err != nil {
		return err
	}
	if err := p.prepareMethods(ctx, isProver); err != nil {
		return err
	}
	if p.standings.Prepared {
		return p.reload(ctx)
	}

	rng := p.Task.Rand(0)
	typical := p.sample(ctx, rng)
	if !typical.proved {
		if err := p.prepareMethods(ctx, func(m method.Method) bool { return !isProver(m) }); err != nil {
			return err
		}
		typical = p.sample(ctx, rng)
	}
	if typical.wantsFullBall(store) {
		if err := p.growBall(ctx, store.FullBytes()); err != nil {
			return err
		}
	}
	p.standings.forgetRaces()
	if !typical.proved {
		p.raceOnRandomStates(ctx, rng)
	}
	if ctx.Err() == nil {
		p.update(func(s *standings) { s.Methods, s.Prepared = p.standings.Methods, true })
	}
	return ctx.Err()
}

// reload brings a prepared goal's tables into memory, and lets its ball grow with the memory budget.
func (p *portfolio) reload(ctx context.Context) error {
	if store := p.Task.Store; store.Ball().Bytes() > store.ModestBytes() {
		if err := p.growBall(ctx, store.FullBytes()); err != nil {
			return err
		}
	}
	return p.prepareMethods(ctx, func(m method.Method) bool {
		return m.NewFinder != nil && ratio(*p.standings.of(m.Name)) <= promising
	})
}

func (p *portfolio) growBall(ctx context.Context, bytes int64) error {
	t := p.Task
	return t.Store.Grow(ctx, bytes, t.Threads, func(states int64) { t.Report("ball", states) })
}

// prepareMethods passes over a method that lacks the memory for its tables, since the others may do.
func (p *portfolio) prepareMethods(ctx context.Context, wanted func(method.Method) bool) error {
	for _, m := range p.Methods {
		if m.Prepare == nil || !wanted(m) {
			continue
		}
		if err := m.Prepare(ctx, p.Task); err != nil && !errors.Is(err, budget.ErrMemory) {
			return err
		}
	}
	return nil
}

// onRandomState returns a portfolio for a random state. Its proof must be closed.
func (p *portfolio) onRandomState(ctx context.Context, rng *rand.Rand) *portfolio {
	r := p.Request
	r.Task, r.Best = p.Task.Scrambled(ctx, rng)
	r.Strategy = task.Auto
	if r.Best.Solves(nil) {
		return nil
	}
	return open(ctx, r)
}

// A sample is how a search of a random state went.
type sample struct {
	length int
	proved bool
	// provableWithoutBall means that a prover which needs no ball would soon settle it.
	provableWithoutBall bool
}

func (p *portfolio) sample(ctx context.Context, rng *rand.Rand) sample {
	p.Task.Report("race", 0)
	trial := p.onRandomState(ctx, rng)
	if trial == nil {
		return sample{proved: true}
	}
	defer trial.proof.Close()
	clock.For(ctx, p.Time, func(ctx context.Context) { _ = trial.search(ctx) }) // its outcome says enough
	length := trial.Best.Limit()
	prover, cost := trial.proof.Cheapest(length - 1)
	return sample{length, trial.Best.Unbeatable(), prover.NeedsNoBall && cost < provable}
}

func (s sample) wantsFullBall(store *knowledge.Goal) bool {
	ball := store.Ball()
	larger := float64(store.FullBytes()) / float64(ball.Bytes())
	// The radius grows with the logarithm of the size.
	radius := float64(ball.Radius()) * (1 + math.Log(larger)/math.Log(float64(ball.Len())))
	reach := ballReach
	if s.provableWithoutBall {
		reach = provingReach
	}
	return radius >= reach*float64(s.length)
}

// raceOnRandomStates gives each finder the whole time on the same states, and drops the losers early.
func (p *portfolio) raceOnRandomStates(ctx context.Context, rng *rand.Rand) {
	s := &p.standings
	running := s.finders()
	for round := 1; round <= raceStates && len(running) > 1 && ctx.Err() == nil; round++ {
		p.Task.Report("race", int64(round))
		trial := p.onRandomState(ctx, rng)
		if trial == nil {
			continue
		}
		trial.proof.Close()
		for _, e := range trial.entrants {
			if slices.ContainsFunc(running, func(m knowledge.Standing) bool { return m.Method == e.method.Name }) {
				e.best = task.NewBest(trial.Best.Puzzle, trial.Best.Start, trial.Best.Target)
				e.task = trial.Task.For(e.method.Origin(), e.best, trial.finisher(0))
				clock.For(ctx, p.Time, e.improve)
				e.heat, e.final = e.best.Limit(), e.best.Limit()
			}
		}
		s.addRace(trial.entrants)
		cutoff := ratio(s.finders()[0]) * (1 + raceMargin/float64(round))
		running = slices.DeleteFunc(s.finders(), func(m knowledge.Standing) bool {
			return m.Finals == 0 || m.FinalRatio > cutoff
		})
	}
}
