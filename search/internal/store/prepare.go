package store

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/library"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/portfolio"
	"github.com/cayleyd/cayleyd/search/internal/query"
)

var errNoCache = puzzle.Invalid("no-cache would throw away all that prepare builds")

// Prepare builds the stores and tables for a goal, which is the puzzle's own if nil, and compares the methods on
// random states. It returns when all is in the archive.
func Prepare(ctx context.Context, host *query.Host, p *puzzle.Puzzle, goal puzzle.State, t query.Terms) error {
	if t.NoCache {
		return errNoCache
	}
	s, err := open(ctx, host, p, goal, 0, t)
	if err != nil {
		return err
	}
	defer s.End()
	return prepare(ctx, s)
}

func prepare(ctx context.Context, s query.Search) error {
	err := portfolio.Student{Request: s.Request()}.Prepare(ctx)
	if err == nil {
		s.Task.Report("saving", s.Task.Store.Ball().Len())
		err = s.Knowledge.Flush(ctx)
	}
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}

// A Refinement says what Refine did.
type Refinement struct {
	Prepared      bool
	Before, After library.Stage
}

const (
	// What Prepare does may take prepareShare of the time, so that the library always gets some.
	prepareShare = 0.75
	// A method's turn is from shortestTurn to longestTurn.
	shortestTurn, longestTurn = 100 * time.Millisecond, 20 * time.Second
)

// Refine is Prepare with a time limit. It spends the rest of that time on the library and on the tables that
// can always be bettered, and the next call goes on from there.
func Refine(
	ctx context.Context,
	host *query.Host,
	p *puzzle.Puzzle,
	goal puzzle.State,
	limit time.Duration,
	t query.Terms,
) (Refinement, error) {
	if limit <= 0 {
		return Refinement{}, puzzle.Invalid("the time is %v, but must be above 0", limit)
	}
	if t.NoCache {
		return Refinement{}, errNoCache
	}
	timed, cancel := clock.Within(ctx, limit)
	defer cancel()
	s, err := open(ctx, host, p, goal, 0, t)
	if err != nil {
		return Refinement{}, err
	}
	defer s.End()

	before := library.StageOf(s.Knowledge.Puzzle)
	clock.Share(timed, prepareShare, func(ctx context.Context) { err = prepare(ctx, s) })
	if err != nil && !query.Stopped(err) {
		return Refinement{}, err
	}
	takeTurns(timed, s)
	if err := s.Knowledge.Flush(ctx); err != nil || ctx.Err() != nil {
		return Refinement{}, cmp.Or(context.Cause(ctx), err)
	}
	return Refinement{Prepared: err == nil, Before: before, After: library.StageOf(s.Knowledge.Puzzle)}, nil
}

// takeTurns lets the methods refine their tables, until the time is up or none has work left.
func takeTurns(ctx context.Context, s query.Search) {
	busy := slices.DeleteFunc(slices.Clone(s.Methods), func(m method.Method) bool {
		return m.Refine == nil || !m.Applies(s.Task)
	})
	for len(busy) > 0 && ctx.Err() == nil {
		turn := min(longestTurn, clock.Part(ctx, 1/float64(len(busy))))
		if turn < shortestTurn {
			return
		}
		busy = slices.DeleteFunc(busy, func(m method.Method) bool {
			took := clock.For(ctx, turn, func(ctx context.Context) { _ = m.Refine(ctx, s.Task) }) // the others may do
			return took < turn/2
		})
	}
}
