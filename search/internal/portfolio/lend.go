package portfolio

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A build is a method's next one, or that of the goal's ball.
type build struct {
	method.Build
	// owner is nil for the ball.
	owner *entrant
	// key is its name in the goal's account of lent time. Reading it again has another.
	key string
	// stored means that it was finished before, and only has to be read.
	stored bool
}

func (p *portfolio) nextBuild(e *entrant) build {
	built := min(e.tables(), len(e.Builds)-1) // another search may have just finished the last
	stored := built < p.standings.of(e.Name).Tables
	return build{e.Builds[built], e, fmt.Sprint(e.Name, built, stored), stored}
}

// Nobody knows what a table will gain until it is built. But it cannot gain more than the path is too long. So a
// build may have a credit, times the path's length over the typical distance: with a credit of 1 s, a path that is
// five times too long pays for 5 s of each build. The credit grows with the time that queries have spent on the goal.
const (
	firstCredit, creditShare = time.Second, 0.05
	// mostPoorness stands in for that of a search without a path.
	mostPoorness = 18
	// Each build in turn has turnShare of the time that is left for lending.
	turnShare = 0.6
)

func creditAfter(searched time.Duration) time.Duration {
	return firstCredit + time.Duration(creditShare*float64(searched))
}

// poorness returns how many times longer the path is than a random state's need be.
func (p *portfolio) poorness() float64 { return p.poornessOf(p.Best.Limit()) }

func (p *portfolio) poornessOf(length int) float64 {
	possible := max(p.store.TypicalDistance(), float64(p.Best.Outcome().Bound))
	return min(max(1, float64(length)/possible), mostPoorness)
}

// A further build with a Cost seldom halves a path, and gets at most costlyFactor times the credit. A promising
// finder gets promiseFactor times as much as others, but by the length at which queries end, since it has to beat that.
const costlyFactor, promiseFactor = 2, 1.5

// allowance returns how much more time a credit pays for.
func (p *portfolio) allowance(b build, credit time.Duration) time.Duration {
	factor := p.poorness()
	switch {
	case b.owner != nil && p.promising(b.owner):
		factor = promiseFactor * min(factor, p.poornessOf(cmp.Or(int(p.store.UsualLength.Load()), task.None)))
	case b.Cost > 0:
		factor = min(factor, costlyFactor)
	}
	return time.Duration(factor*float64(credit)) - p.store.Lent(b.key)
}

// promising reports whether a finder that is not ready knows more about the puzzle than the leader, as those do
// that stand before it in the table.
func (p *portfolio) promising(e *entrant) bool {
	leader := p.leader()
	return !e.ready() && (leader == nil || e.line < leader.line)
}

// affordable returns the builds that a credit pays for, the most useful first. The leader's quick ones come
// before a promising finder's, and those before any rival's. One with a Cost that only makes a finder better waits for
// the trials that show whose tables are of use.
func (p *portfolio) affordable(credit time.Duration) []build {
	builds := slices.DeleteFunc(p.wanted(), func(b build) bool {
		allowance := p.allowance(b, credit)
		if b.Cost == 0 || b.stored || !b.owner.ready() {
			return allowance <= 0
		}
		isDecided := p.standings.Ready || p.Only != ""
		isOfUse := isDecided && (b.owner == p.leader() || b.owner == p.helper())
		canEnd := allowance > 0 && allowance >= b.Cost-p.store.Lent(b.key)
		return p.quickOnly || !isOfUse || !canEnd
	})
	isPromising := func(b build) bool { return b.owner != nil && p.promising(b.owner) }
	isLeaders := func(b build) bool { return b.owner != nil && b.owner == p.leader() }
	isFurther := func(b build) bool { return !b.stored && (b.owner == nil || b.owner.ready()) }
	if !slices.ContainsFunc(builds, isPromising) {
		return builds
	}
	if i := slices.IndexFunc(builds, isLeaders); i >= 0 {
		return builds[i : i+1]
	}
	return slices.DeleteFunc(builds, isFurther)
}

// A query lends to the ball if that reaches ballShare of its path already.
const ballShare = 0.07

// wanted returns the next build of each method that may yet lead or help the leader, and that of the ball.
// Those that only have to be read come first, then those that make a method ready.
func (p *portfolio) wanted() []build {
	var stored, first, further []build
	for _, e := range p.finders {
		if e.tables() == len(e.Builds) || e.stuck.Load() || !p.mayMatter(e) {
			continue
		}
		b := p.nextBuild(e)
		switch {
		case b.stored:
			stored = append(stored, b)
		case !e.ready():
			first = append(first, b)
		default:
			further = append(further, b)
		}
	}
	slices.SortFunc(first, func(a, b build) int { return a.owner.line - b.owner.line })
	ballHelps := float64(p.store.Ball().Radius()) >= ballShare*float64(p.Best.Limit()) && !p.store.Private()
	if ball := p.ball(); ballHelps && !p.ballStuck.Load() && ball.Run(clock.Ended(), p.Task) != nil {
		further = append(further, ball)
	}
	return slices.Concat(stored, first, further)
}

func (p *portfolio) ball() build {
	grow := func(ctx context.Context, _ *task.Task) error { return p.growBall(ctx, p.store.ModestBytes()) }
	return build{Build: method.Build{Name: "ball", Run: grow}, key: "ball"}
}

func (p *portfolio) growBall(ctx context.Context, bytes int64) error {
	t := p.Task
	return p.store.Grow(ctx, bytes, t.Threads, func(states int64) { t.Report("ball", states) })
}

// mayMatter reports whether a finder's tables are worth having. Once it is ready, a trial must come before
// each further build.
func (p *portfolio) mayMatter(e *entrant) bool {
	standing := p.standings.of(e.Name)
	switch {
	case e == p.leader() || e.Name == p.Only || e == p.helper():
		return true
	case e.Role == method.LastResort:
		return false
	case p.Only != "":
		return e.Finishes() && !e.ready() && p.helper() != nil
	case e.ready() && standing.Effort == 0:
		return false
	}
	return standing.HeatRatio <= hopeless
}

// helper returns the finisher that is asked first, if a finder that may lead hands paths on.
func (p *portfolio) helper() *entrant {
	needsHelp := func(e *entrant) bool {
		standing := p.standings.of(e.Name)
		return (standing.Helped || e.helped.Load()) && standing.HeatRatio <= hopeless
	}
	finishers := p.finishers()
	if len(finishers) == 0 || !slices.ContainsFunc(p.runners(), needsHelp) {
		return nil
	}
	return finishers[0]
}

// lendShare returns the part of a query that builds get. The poorer its path, the less the leader's time is worth.
func (p *portfolio) lendShare() float64 {
	const least, most = 0.25, 0.9
	// A path of worthless times the typical distance is that of a last resort.
	const worthless = 10
	isSettled := p.Frugal || p.standings.Ready && !slices.ContainsFunc(p.finders, p.promising)
	if isSettled && p.poorness() < worthless {
		return least
	}
	return min(max(1-0.8/p.poorness(), least), most)
}

// lend shares out time among the affordable builds, until it is up or none is left. It reports whether there were any.
func (p *portfolio) lend(ctx context.Context, credit time.Duration) (lent bool) {
	lendFor := func(ctx context.Context, b build, share float64) {
		turn := min(p.allowance(b, credit), clock.Part(ctx, share))
		clock.For(ctx, turn, func(ctx context.Context) { p.lendTo(ctx, b) })
	}
	for builds := p.affordable(credit); len(builds) > 0 && !p.over(ctx); builds = p.affordable(credit) {
		lent = true
		others := func(ctx context.Context) {
			for _, b := range builds[1:] {
				lendFor(ctx, b, turnShare)
			}
		}
		if p.Task.Threads > 1 || len(builds) == 1 {
			alongside(ctx, func(ctx context.Context) { lendFor(ctx, builds[0], 1) }, others)
		} else {
			lendFor(ctx, builds[0], turnShare)
			others(ctx)
		}
	}
	p.noteTables()
	return lent
}

// alongside runs second for as long as first runs. Many builds use one thread for most of their time, so two
// at once are done sooner.
func alongside(ctx context.Context, first, second func(context.Context)) {
	whileFirst, stop := context.WithCancel(ctx)
	defer stop()
	kernel.Parallel(2, 2, func(_, i int) {
		if i == 1 {
			second(whileFirst)
			return
		}
		defer stop()
		first(ctx)
	})
}

// getReady lends to a finder's first build, unless that is done.
func (p *portfolio) getReady(ctx context.Context, e *entrant) {
	if !e.ready() && !e.stuck.Load() {
		p.lendTo(ctx, p.nextBuild(e))
	}
}

// lendTo lets one build run until it is done or ctx ends.
func (p *portfolio) lendTo(ctx context.Context, b build) {
	if ctx.Err() != nil {
		return
	}
	p.learned.Store(true)
	p.Task.Report("building "+b.Name, 0)
	watch := clock.Start(ctx)
	err := b.Run(ctx, p.Task)
	p.store.AddLent(b.key, watch.Elapsed())
	if err == nil {
		p.Task.Report("", 0)
	}
	// One that says it is done but does not look so would be asked for ever.
	failed := refuses(err) || err == nil && b.Run(clock.Ended(), p.Task) != nil
	if b.owner == nil {
		p.ballStuck.Store(failed)
	} else {
		b.owner.stuck.Store(failed)
	}
}

// noteTables records the builds that have been finished, and lets a new favourite lead.
func (p *portfolio) noteTables() {
	hasNew := func(e *entrant) bool { return e.tables() > p.standings.of(e.Name).Tables }
	favourite := p.favourite()
	// Until the group has been worked out, most finders do not apply.
	isNew := favourite != nil && p.Task.Reachable() && p.standings.of(favourite.Name).HeatRatio == 0
	if p.Only != "" || !isNew && !slices.ContainsFunc(p.finders, hasNew) {
		return
	}
	p.update(func(s *standings) {
		for _, e := range p.finders {
			s.addTables(e.Method, int(e.built.Load()))
		}
		if isNew {
			s.presume(favourite.Name, p.duel())
		}
	})
}

// favourite returns the first finder in the table that is ready, or nil.
func (p *portfolio) favourite() (first *entrant) {
	for _, e := range p.finders {
		if e.Role != method.LastResort && (first == nil || e.line < first.line) && e.ready() {
			first = e
		}
	}
	return first
}

// noteIfReady marks the goal as ready once a credit pays for no more builds, and each finder has had its trials.
func (p *portfolio) noteIfReady(credit time.Duration) {
	if p.standings.Ready || p.Only != "" || len(p.affordable(credit)) > 0 || len(p.challengers(p.duel(), false)) > 0 {
		return
	}
	p.update((*standings).markReady)
}
