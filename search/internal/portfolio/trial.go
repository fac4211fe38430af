package portfolio

import (
	"context"
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// Trials go in rounds, each with roundGrowth times the effort of the one before. The first weeds out the hopeless at
// little cost. The last is a duel, in which two finders share nearly a whole query.
const (
	roundGrowth = 4
	duelShare   = 0.48
	// A duel may be cut to shortestDuel of that, to fit in the time that is left.
	shortestDuel = 0.7
)

// duel returns the greatest effort that a query can give to each of two finders.
func (p *portfolio) duel() time.Duration { return time.Duration(duelShare * float64(p.Time)) }

// roundsUpTo returns the efforts of the rounds, given that of the last.
func roundsUpTo(last time.Duration) []time.Duration {
	return []time.Duration{last / roundGrowth / roundGrowth, last / roundGrowth, last}
}

// holdTrials runs some rounds as far as the time goes, and reports whether there were any trials. With rematches,
// the last round also has those whose loss may have been chance.
func (p *portfolio) holdTrials(ctx context.Context, rounds []time.Duration, rematches bool) (held bool) {
	p.noteTables()
	for round, effort := range rounds {
		leader := p.leader()
		if leader == nil || !p.hasRoom(ctx) {
			break
		}
		isLast := round == len(rounds)-1
		if forTwo := (clock.Left(ctx) + leader.had) / 2 * 98 / 100; isLast &&
			float64(forTwo) >= shortestDuel*float64(effort) {
			effort = min(effort, forTwo)
		}
		// Its first path may have taken longer than this round would give it.
		effort = max(effort, leader.had)
		for _, e := range p.challengers(effort, rematches && isLast) {
			held = p.try(ctx, e, effort) || held
		}
	}
	return held
}

// challengers returns the finders that might beat the leader with some effort, the most hopeful first.
func (p *portfolio) challengers(effort time.Duration, rematches bool) []*entrant {
	leader := p.leader()
	if leader == nil || p.Only != "" || !p.fit(leader) || p.standings.outranked(leader.Name) {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(p.finders), func(e *entrant) bool {
		return e == leader || e.Role == method.LastResort || !p.standings.inDoubt(e.Name, effort, rematches) || !p.fit(e)
	})
}

// fit reports whether a finder has in memory all the tables that it has had before.
func (p *portfolio) fit(e *entrant) bool {
	return e.ready() && e.tables() >= p.standings.of(e.Name).Tables
}

// overshoot is how much more than its effort a finder may have had, since none stops on the instant.
const overshoot = 1.5

// try brings a challenger and the leader up to the same effort, and records their lengths. It reports false if
// there was not the time for that.
func (p *portfolio) try(ctx context.Context, challenger *entrant, effort time.Duration) bool {
	pair := []*entrant{p.leader(), challenger}
	needed := max(0, effort-pair[0].had) + max(0, effort-pair[1].had)
	if pair[0] == challenger || needed > clock.Left(ctx) || float64(challenger.had) > overshoot*float64(effort) {
		return false
	}
	p.learned.Store(true)
	p.Task.Report("comparing methods", 0)
	defer p.Task.Report("", 0)
	var runs [2]run
	for i, e := range pair {
		// A moment that is left over from its last turn would only be spent on setting out.
		if turn := effort - e.had; turn > effort/8 {
			clock.For(ctx, turn, e.improve)
			e.had = max(e.had, effort) // what it leaves unused is its own choice
		}
		runs[i] = run{e.Name, e.best.Outcome().Length, e.refusal != nil, e.helped.Load()}
	}
	if p.over(ctx) {
		return false // a run that was cut short says nothing
	}
	p.update(func(s *standings) { s.addTrial(runs[0], runs[1], effort) })
	return true
}

// A run is how a finder did in a trial.
type run struct {
	method string
	// length is task.None if it found no path, and refused means that more time would not help.
	length          int
	refused, helped bool
}

// over returns how many times longer its path is than another's.
func (r run) over(other run) float64 {
	switch {
	case r.length == task.None && r.refused:
		return cannotServe
	case r.length == task.None:
		return noPath
	case other.length > r.length:
		return 1 / other.over(r)
	case r.helped: // it was stuck, and what others made of that is no worse than no path
		return min(float64(r.length)/float64(other.length), noPath)
	}
	return float64(r.length) / float64(other.length)
}
