package query

import (
	"context"
	"errors"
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
func (q *Query) overtimeLimit() time.Duration { return q.Terms.withOvertime(q.limit) }

// withOvertime adds the overtime to a limit. A user who set none wants a path more than a punctual answer.
func (t Terms) withOvertime(limit time.Duration) time.Duration {
	if t.hasNoLimit() {
		return MaxTime
	}
	return limit + grace + t.Overtime
}

// extend gives a goal's first query more time, if the user set no limit and the path is poor. The legs of a route
// share that time.
func (s Search) extend() {
	left := extendedTime - s.Resources.Account.Age()
	if !s.Terms.Anytime() || !s.Terms.hasNoLimit() || !s.goal.last || left < 2*s.limit || s.best.Unbeatable() {
		return
	}
	clock.For(s.untimed, left, func(ctx context.Context) {
		if s.reach(ctx) == nil {
			s.outlook.extended = portfolio.Extend(ctx, s.Request())
		}
	})
}

func (s Search) needsOvertime() bool {
	mayGoOn := s.Terms.Anytime() || s.Terms.Strategy == task.Optimal && s.Terms.Overtime > 0
	return mayGoOn && !s.hasAnswer()
}

// workOvertime goes on until there is any path.
func (s Search) workOvertime() error {
	s.overtime = s.Terms.hasNoLimit() || s.Terms.Overtime > 0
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

func (s Search) hasAnswer() bool { return s.best.Limit() != task.None || s.best.Settled() }

// overtimeRound asks each method for a path. If they all give up early, the rest of the round goes to
// their thorough searches, which end at the first path too.
func (s Search) overtimeRound(ctx context.Context) error {
	if err := s.reach(ctx); err != nil {
		return err
	}
	request := s.Request()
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

func (s Search) groupTooLarge(ctx context.Context) bool {
	ctx, cancel := clock.Within(ctx, grace)
	defer cancel()
	_, err := s.Task.Puzzle.Order(ctx)
	return errors.Is(err, puzzle.ErrGroupTooLarge)
}
