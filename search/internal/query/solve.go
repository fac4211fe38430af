package query

import (
	"cmp"
	"context"
	"errors"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/ici"
	"github.com/cayleyd/cayleyd/search/internal/pattern"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// Solve searches for a path. If ctx ends first, the error is its cause, and the result has the best path so far.
func (h *Host) Solve(ctx context.Context, problem pattern.Problem, t Terms) (Result, error) {
	return h.punctually(problem, t, func(t Terms) (Result, error) {
		q, err := h.begin(ctx, problem.Puzzle, t)
		if err != nil {
			return Result{}, err
		}
		defer q.End()
		result, err := q.search(ctx, problem, h.seed(q, problem))
		if err == nil {
			h.Cache.Hits.Queries.Add(1)
			if result.Reused.Answer {
				h.Cache.Hits.Answered.Add(1)
			}
		}
		return result, err
	})
}

// A goal is one of the searches that a problem comes to.
type goal struct {
	puzzle.Pair
	// index is its place among them. If it is not alone, its bound is none for the problem.
	index       int
	alone, last bool
	// ceiling is the length of the best path to an earlier goal, or task.None.
	ceiling int
	// callers is the caller's path in steps. It may be nil, or lead elsewhere.
	callers puzzle.Word
	seed    seed
}

// A finding is what is known about one goal, or about several.
type finding struct {
	// Outcome is that of the nearest goal, but with the least bound of all. That is task.None while every
	// goal is unreachable.
	task.Outcome
	pair puzzle.Pair
	// names stand in for the outcome's path if the puzzle's moves are too many to list.
	names []string
	// stop says why the search ended without a proof, or why a goal is unreachable.
	stop error
}

// search takes the problem's goals in turn, each with an equal share of the time that is left. ctx is the caller's.
func (q *Query) search(ctx context.Context, problem pattern.Problem, seed seed) (Result, error) {
	timed, cancel := q.until(q.limit)
	defer cancel()
	choices, bound, err := problem.Choose(timed, q.Game)
	if err != nil {
		return Result{}, err
	}
	all := finding{Outcome: task.Outcome{Length: task.None, Bound: bound}}
	g := goal{alone: len(choices) == 1 && bound == task.None, callers: q.Game.StepsOf(problem.Known), seed: seed}
	trace := new(Trace)
	q.reused.Answer = true // until a goal takes a search
	for i, choice := range choices {
		g.Pair, g.index = choice.Pair, i
		g.last, g.ceiling = i == len(choices)-1, all.Length
		var one finding
		var searched puzzle.Pair
		clock.Share(timed, 1/float64(len(choices)-i), func(ctx context.Context) { one, searched = q.solveGoal(ctx, g) })
		cause := clock.Cause(ctx)
		switch {
		case one.Fault != nil:
			return Result{}, one.Fault
		case cause != nil:
			all.add(one)
			return q.cutOff(all, trace, g), cause
		case one.stop != nil && !unreachable(one.stop) && !Stopped(one.stop):
			return Result{}, one.stop
		case i == 0 || one.Length < all.Length:
			trace = q.traceCycles(pattern.Blurred(problem.Start, choice.Asked, choice.Pair), searched)
		}
		all.add(one)
		q.Paper.Log.NextGoal()
	}
	return q.result(all, trace)
}

// solveGoal looks for a path below the goal's ceiling. It also returns the pair in the colours of its search.
func (q *Query) solveGoal(ctx context.Context, g goal) (_ finding, searched puzzle.Pair) {
	if found, ok := q.askTheories(g); ok {
		return found, g.Pair
	}
	s, err := q.openGoal(ctx, g)
	if err != nil {
		return finding{Outcome: task.Outcome{Length: task.None}, stop: err}, g.Pair
	}
	err = s.solve(ctx)
	if !s.best.Unbeatable() {
		q.outlook.typical = s.Task.Store.TypicalDistance()
	}
	return finding{Outcome: s.outcome(), pair: g.Pair, stop: err}, s.Task.Pair()
}

func (all *finding) add(one finding) {
	if unreachable(one.stop) {
		all.stop = cmp.Or(all.stop, one.stop)
		return
	}
	bound := min(all.Bound, one.Bound)
	if one.Length < all.Length {
		*all = one
	}
	all.Bound, all.stop = bound, one.stop
}

// cutOff returns what a search has found when it is cancelled at some goal.
func (q *Query) cutOff(all finding, trace *Trace, at goal) Result {
	if !at.last {
		all.Bound = 0
	}
	r, _ := q.result(all, trace) // after an error it is empty, which says that there is nothing to show
	if r.Status == GaveUp {
		r.Reason = "the search was cut off"
	}
	return r
}

func unreachable(err error) bool {
	_, is := errors.AsType[*puzzle.UnreachableError](err)
	return is
}

// Stopped reports whether an error only says that a search had to stop.
func Stopped(err error) bool {
	return errors.Is(err, context.DeadlineExceeded) || errors.Is(err, context.Canceled) || ranOut(err)
}

// ranOut reports whether a search gave up for want of something other than time.
func ranOut(err error) bool {
	return errors.Is(err, budget.ErrMemory) || errors.Is(err, ici.ErrRounds) || errors.Is(err, errInexact)
}
