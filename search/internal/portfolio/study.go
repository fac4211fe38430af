package portfolio

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

const (
	// A path is poor if it has more than poor times the moves that a random state needs.
	poor = 1.25
	// Builds and trials take turns, since a trial may show that a build is not needed. Builds have lendTurn at a time.
	lendTurn = time.Second
	// The credit for builds is extendedCredit in a first query's extra time, and studyCredit in study.
	extendedCredit, studyCredit = 1200 * time.Millisecond, 5 * time.Second
)

// Extend goes on with a goal's first query if its path is poor: it gets the goal ready, and then searches once more.
// It reports whether it did, and returns before ctx ends.
func Extend(ctx context.Context, r Request) (extended bool) {
	p := open(ctx, r)
	p.close()
	if p.standings.Extended || p.standings.Ready || !p.isPoor(ctx) {
		return false
	}
	if r.Only == "" {
		p.update(func(s *standings) { s.Extended = true })
	}
	clock.For(ctx, clock.Left(ctx)-r.Time, func(ctx context.Context) {
		for busy := true; busy && p.isPoor(ctx); extended = extended || busy {
			p = open(ctx, r)
			p.quickOnly = true
			busy = p.takeTurn(ctx, extendedCredit, p.Time, false)
			p.noteIfReady(extendedCredit)
			p.close()
		}
	})
	if extended {
		clock.For(ctx, r.Time, func(ctx context.Context) {
			p = open(ctx, r)
			defer p.close()
			_ = p.search(ctx, learnNothing) // the outcome says enough
		})
	}
	return extended
}

func learnNothing(context.Context) {}

func (p *portfolio) isPoor(ctx context.Context) bool { return p.hasRoom(ctx) && p.poorness() > poor }

// takeTurn lends to the quick builds for a while, then holds trials. It reports whether there was anything to do.
func (p *portfolio) takeTurn(ctx context.Context, credit, top time.Duration, rematches bool) (busy bool) {
	clock.For(ctx, lendTurn, func(ctx context.Context) { busy = p.lend(ctx, credit) })
	rounds := roundsUpTo(top)
	if len(p.affordable(credit)) > 0 { // long trials wait until all are ready that will be
		rounds, rematches = rounds[:1], false
	}
	return p.holdTrials(ctx, rounds, rematches) || busy
}

// A Student prepares one goal. It keeps nothing of its own, so one that is interrupted loses only its last trial.
type Student struct {
	// The start of the request's task must be its goal.
	Request
	// BeforeStep may be nil. It is told what comes next, in words for the user.
	BeforeStep func(ctx context.Context, step string)
}

// Prepare builds all that the methods can use, and compares them on random states with the request's time. The most
// useful steps come first. What is stored already is only read.
func (s Student) Prepare(ctx context.Context) error {
	p := open(ctx, s.Request)
	p.close()
	if p.standings.Prepared && p.standings.Ready {
		return p.reload(ctx)
	}
	if err := s.PreparePart(ctx); err != nil {
		return err
	}
	if typical := s.Sample(ctx); ctx.Err() == nil && typical.wantsFullBall(p.store) {
		s.announce(ctx, "building the largest ball")
		if err := p.growBall(ctx, p.store.FullBytes()); err != nil {
			return err
		}
	}
	if ctx.Err() == nil {
		p.update(func(s *standings) {
			s.markReady()
			s.Prepared = true
		})
	}
	return ctx.Err()
}

// GetReady only makes the first tables of the finder that knows most about the puzzle.
func (s Student) GetReady(ctx context.Context) error {
	p := open(ctx, s.Request)
	defer p.close()
	if len(p.finders) > 0 {
		p.getReady(ctx, slices.MinFunc(p.finders, func(a, b *entrant) int { return a.line - b.line }))
	}
	return ctx.Err()
}

// PreparePart is Prepare without the largest ball. That suits a puzzle that another's method has made.
func (s Student) PreparePart(ctx context.Context) error {
	p := open(ctx, s.Request)
	p.close()
	if err := p.growBall(ctx, p.store.ModestBytes()); err != nil {
		return err
	}
	wasTried := slices.ContainsFunc(p.standings.Methods, func(m knowledge.Standing) bool { return m.Effort > 0 })
	if wasTried || !s.Sample(ctx).easy {
		s.learn(ctx, s.Task.Rand(sampleStream+1+uint64(p.standings.trials()))) // not the states of an earlier spell
	}
	return ctx.Err()
}

func (s Student) announce(ctx context.Context, step string) {
	if s.BeforeStep != nil {
		s.BeforeStep(ctx, step)
	}
}

// reload brings a prepared goal's tables into memory, and lets its ball grow with the memory budget.
func (p *portfolio) reload(ctx context.Context) error {
	for builds := p.wanted(); len(builds) > 0 && builds[0].stored && ctx.Err() == nil; builds = p.wanted() {
		p.lendTo(ctx, builds[0])
	}
	if p.store.Ball().Bytes() > p.store.ModestBytes() {
		return p.growBall(ctx, p.store.FullBytes())
	}
	return p.growBall(ctx, p.store.ModestBytes())
}

// learn takes turns on one random state after another. When the quick builds and the trials are done, it finishes
// the most useful of the long builds, which may call for trials again.
func (s Student) learn(ctx context.Context, rng *rand.Rand) {
	failed := map[string]bool{}
	for busy := true; busy && ctx.Err() == nil; {
		s.announce(ctx, "building quick tables and comparing methods")
		p := s.onRandomState(ctx, rng)
		if p == nil {
			return
		}
		for _, e := range p.finders {
			e.stuck.Store(failed[e.Name])
		}
		clock.For(ctx, p.Time/roundGrowth, p.findFirst)
		p.quickOnly = true
		busy = p.takeTurn(ctx, studyCredit, p.Time, true)
		if b, allowed := p.longBuild(); !busy && allowed > 0 {
			p.update((*standings).markReady)
			s.announce(ctx, "building "+b.Name)
			clock.For(ctx, allowed, func(ctx context.Context) { p.lendTo(ctx, b) })
			busy = true
		}
		for _, e := range p.finders {
			failed[e.Name] = e.stuck.Load()
		}
		p.noteTables()
		p.close()
	}
}

const (
	// A rival's long build is worth its time if it is at most closeRival times as long as the leader, or had no path.
	closeRival = 1.6
	// The leader's long build may take leaderOverrun times its Cost, a close rival's rivalOverrun times, and that of
	// one without a path just that. A promising finder's first may take mostFirstBuild.
	leaderOverrun, rivalOverrun, mostFirstBuild = 4, 2, 75 * time.Second
)

// longBuild returns the next build of the first finder that is worth a long one, and the time that it may have.
// That is 0 if there is none.
func (p *portfolio) longBuild() (b build, allowed time.Duration) {
	for _, e := range p.finders {
		if e.stuck.Load() || e.tables() == len(e.Builds) || p.leader() == nil {
			continue
		}
		b = p.nextBuild(e)
		standing := p.standings.of(e.Name)
		switch {
		case p.promising(e):
			allowed = mostFirstBuild
		case !e.ready():
			continue
		case e == p.leader() || e == p.helper():
			allowed = leaderOverrun * max(b.Cost, studyCredit)
		case standing.HeatRatio <= closeRival:
			allowed = rivalOverrun * max(b.Cost, studyCredit)
		case standing.Misses > 0:
			allowed = max(b.Cost, studyCredit)
		default:
			continue
		}
		if allowed -= p.store.Lent(b.key); allowed > 0 {
			return b, allowed
		}
	}
	return build{}, 0
}

// onRandomState returns a portfolio that must be closed, or nil if the goal is the only state.
func (s Student) onRandomState(ctx context.Context, rng *rand.Rand) *portfolio {
	const tries = 20
	r := s.Request
	r.Strategy, r.Time = task.Auto, max(r.Time, leastScale)
	for range tries {
		if r.Task, r.Best = s.Task.Scrambled(ctx, rng); !r.Best.Solves(nil) {
			return open(ctx, r)
		}
	}
	return nil
}

// A Sample is how a search of a random state went.
type Sample struct {
	// Length is task.None if it got no path.
	Length int
	// easy means that the path was proved shortest, or nearly.
	easy bool
	// provableWithoutBall means that a prover which needs no ball would soon settle it.
	provableWithoutBall bool
}

// sampleStream is that of the random numbers for a sample's state.
const sampleStream = 1

// Sample searches as a query would, but learns nothing. With one seed it always takes the same state.
func (s Student) Sample(ctx context.Context) Sample {
	s.Task.Report("sample", 0)
	p := s.onRandomState(ctx, s.Task.Rand(sampleStream))
	if p == nil {
		return Sample{easy: true}
	}
	defer p.close()
	clock.For(ctx, p.Time, func(ctx context.Context) { _ = p.search(ctx, learnNothing) }) // its outcome says enough
	return Sample{p.Best.Limit(), ctx.Err() == nil && !p.hasRoom(ctx), p.proof.CostWithoutBall() < provable}
}

const (
	// The largest ball is built if it reaches at least ballReach of a typical path.
	ballReach = 0.1
	// Where a prover that needs none settles a typical state within provable, it must reach provingReach.
	provable, provingReach = 15 * time.Second, 0.55
)

func (s Sample) wantsFullBall(store *knowledge.Goal) bool {
	ball := store.Ball()
	larger := float64(store.FullBytes()) / float64(ball.Bytes())
	// The radius grows with the logarithm of the size.
	radius := float64(ball.Radius()) * (1 + math.Log(larger)/math.Log(float64(ball.Len())))
	reach := ballReach
	if s.provableWithoutBall {
		reach = provingReach
	}
	return radius >= reach*float64(s.Length)
}
