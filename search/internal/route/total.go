package route

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/internal/allot"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/query"
	"github.com/cayleyd/cayleyd/search/internal/store"
)

// detourShare of a total time is kept for boundDetours, if there is anything for it to do.
const detourShare = 0.05

// solveWithinTotal shares the time that is left among the stretches.
func (r *router) solveWithinTotal(ctx context.Context, all []stretch) error {
	t := r.terms
	budget := allot.Budget{
		Time: clock.Left(ctx), Limit: t.Time, Workers: 1, Prepare: t.Anytime() && !t.NoCache,
	}
	legs := r.legsOf(r.order)
	hasLongDetour := len(r.detoursOf(legs)) < len(legs)
	if hasLongDetour && !r.AnyOrder {
		budget.Time = clock.Part(ctx, 1-detourShare)
	}
	stretches := r.different(all)
	var sofar query.Progress
	for pass := range allot.New(r.items(stretches), budget).Passes() {
		sofar.Phase, sofar.Total = string(pass.Aim), int64(pass.Size)
		sofar.Count = 0
		for try := range pass.Tries() {
			r.report(sofar)
			sofar.Count++
			outcome, err := r.try(ctx, pass.Aim, stretches[try.Item], try)
			if err != nil {
				return err
			}
			pass.Record(try, outcome)
		}
		whole, err := r.join()
		if err != nil {
			return err
		}
		if whole.HasPath() && r.Improved != nil {
			r.Improved(whole)
		}
		sofar.Length, sofar.LowerBound = whole.Cost, whole.LowerBound
	}
	return nil
}

// items gives one kind to the stretches whose first goals share a store.
func (r *router) items(stretches []stretch) (items []allot.Item) {
	kinds := map[string]int{}
	for _, s := range stretches {
		goal := r.Waypoints[s[0].to]
		pair, _ := r.Puzzle.Pair(goal, goal) // Check has seen it
		key := fmt.Sprint(pair.Goal)
		if _, known := kinds[key]; !known {
			kinds[key] = len(kinds)
		}
		items = append(items, allot.Item{Kind: kinds[key], Outcome: outcomeOf(r.found(s))})
	}
	return items
}

func (r *router) try(ctx context.Context, aim allot.Aim, s stretch, try allot.Try) (allot.Outcome, error) {
	started := time.Now()
	t := r.terms
	if aim == allot.Preparing {
		t.Time, t.Progress = try.RaceTime(), nil
		clock.For(ctx, try.Time, func(ctx context.Context) {
			_ = store.Prepare(ctx, r.host, r.Puzzle, r.Waypoints[s[0].to], t) // the searches make do with what there is
		})
		return allot.Outcome{}, nil
	}
	t.Time, t.Overtime = max(1, try.Time/time.Duration(len(s))), try.Overtime
	legs, err := r.solveInTurn(ctx, s, t, func() {})
	outcome := outcomeOf(legs)
	outcome.Elapsed = time.Since(started)
	return outcome, err
}

// outcomeOf sums up a stretch. Its bound is not one for the route: it says what more time could gain.
func outcomeOf(legs []query.Result) (outcome allot.Outcome) {
	paths, cost := sumUp(legs)
	outcome.HasPath, outcome.Cost = legs != nil && paths == len(legs), cost
	outcome.Final = slices.ContainsFunc(legs, func(l query.Result) bool { return l.Status == query.Unreachable })
	for _, l := range legs {
		outcome.Bound += l.LowerBound
	}
	return outcome
}
