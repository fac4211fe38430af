package search

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/portfolio"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

const (
	// A query with a time limit waits up to grace for a first path, so that a busy machine does not fail one
	// of a few milliseconds.
	grace = 50 * time.Millisecond
	// An extended query ends within 10 s.
	extendedTime = 9700 * time.Millisecond
	// Overtime goes in rounds, each twice as long as the one before, so no method can hold up the others for good.
	firstRound = 8 * time.Second
	// Where the group is too large to tell whether there is a path at all, the search ends after blindOvertime.
	blindOvertime = time.Minute
)

// overtimeLimit returns how long the whole query may take while it has no path.
func (q *query) overtimeLimit() time.Duration { return q.options.withOvertime(q.limit) }

// withOvertime adds the overtime to a limit. A user who set none wants a path more than a punctual answer.
func (o Options) withOvertime(limit time.Duration) time.Duration {
	if o.hasNoLimit() {
		return maxTime
	}
	return limit + grace + time.Duration(o.Overtime)
}

func (o Options) hasNoLimit() bool { return o.Time == 0 && o.Effort == 0 && o.Overtime == 0 }

// extend gives a goal's first query more time, if the user set no limit and the path is poor. The legs of a route
// share that time.
func (s goalSearch) extend() {
	left := extendedTime - s.resources.Account.Age()
	if !s.options.anytime() || !s.options.hasNoLimit() || s.goalsLeft > 0 || left < 2*s.limit || s.best.Unbeatable() {
		return
	}
	clock.For(s.untimed, left, func(ctx context.Context) {
		if s.reach(ctx) == nil {
			s.outlook.extended = portfolio.Extend(ctx, s.request())
		}
	})
}

// workOvertime goes on until there is any path.
func (s goalSearch) workOvertime() error {
	s.overtime = s.options.hasNoLimit() || s.options.Overtime > 0
	ctx, cancel := s.until(s.overtimeLimit())
	defer cancel()
	for round := firstRound; ctx.Err() == nil && !s.hasAnswer(); round *= 2 {
		var err error
		clock.For(ctx, round, func(ctx context.Context) { err = s.overtimeRound(ctx) })
		if !errors.Is(err, context.DeadlineExceeded) && !errors.Is(err, context.Canceled) {
			return err // more time would not help
		}
		if s.watch.Elapsed() > blindOvertime && s.groupTooLarge(ctx) {
			return err
		}
	}
	return ctx.Err()
}

func (s goalSearch) hasAnswer() bool { return s.best.Limit() != task.None || s.best.Settled() }

// overtimeRound asks each method for a path. If they all give up early, the rest of the round goes to
// their thorough searches, which end at the first path too.
func (s goalSearch) overtimeRound(ctx context.Context) error {
	if err := s.reach(ctx); err != nil {
		return err
	}
	request := s.request()
	portfolio.FirstPath(ctx, request)
	if s.hasAnswer() || !s.overtime {
		return ctx.Err()
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	changed := s.best.Changed
	defer func() { s.best.Changed = changed }()
	s.best.Changed = func() {
		changed()
		if s.hasAnswer() {
			stop()
		}
	}
	request.Time = clock.Left(ctx)
	_, err := portfolio.Search(ctx, request)
	return err
}

func (s goalSearch) groupTooLarge(ctx context.Context) bool {
	ctx, cancel := clock.Within(ctx, grace)
	defer cancel()
	_, err := s.task.Puzzle.Order(ctx)
	return errors.Is(err, puzzle.ErrGroupTooLarge)
}

// whyNoPath says how far a search got, and what would help.
func (q *query) whyNoPath() string {
	spent := q.options.TimeLimit()
	if q.overtime {
		spent = time.Since(q.started).Round(time.Second)
	}
	reason := fmt.Sprintf("no path was found within %v", spent)
	if q.options.Effort > 0 {
		reason = fmt.Sprintf("no path was found with an effort of %v", q.options.Effort)
	}
	if q.options.Method != "" {
		return reason + " by the method " + q.options.Method
	}
	if !q.options.anytime() {
		return reason
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	if phase := q.latest.Phase; phase != "" {
		reason += fmt.Sprintf(" (it was working on: %s)", phase)
	}
	if !q.options.NoCache {
		reason += "; the tables built so far are kept, so try again with more time, or prepare the puzzle"
	}
	if !q.overtime {
		reason += "; with no time limit the search goes on until it has a path"
	}
	return reason
}
