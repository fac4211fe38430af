package route

import (
	"context"
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/query"
	"github.com/cayleyd/cayleyd/search/internal/rules"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// The bounds of two legs only add up if the second has no choice of start. A longer way into an open waypoint
// may end at a state from which the rest is shorter. So a route is cut into detours at the waypoints that leave
// no such choice, and the bound of the whole is the sum of theirs.

func (r *router) detoursOf(legs []leg) []stretch {
	rotationsAreAlike := r.rotationsAreAlike()
	return split(legs, func(waypoint int) bool { return rotationsAreAlike && !r.isOpen(waypoint) })
}

// rotationsAreAlike reports whether a leg costs the same from each rotation that the last one may end in.
func (r *router) rotationsAreAlike() bool { return !r.terms.AnyRotation || r.game.Symmetric() }

// boundOfWhole allows for the steps that go on through a waypoint. In half turns, R before one and R after it are
// one step, and R and R' are none. So each waypoint on the way may save two.
func (r *router) boundOfWhole(legs []leg, results []query.Result) int {
	bound := max(r.bound, r.boundOfLegs(legs, results))
	if r.terms.Metric == rules.HalfTurn {
		bound -= 2 * (len(legs) - 1)
	}
	return max(0, bound)
}

// boundOfLegs takes the first leg of each detour.
func (r *router) boundOfLegs(legs []leg, results []query.Result) (bound int) {
	if r.AnyOrder {
		return 0 // another order has other legs
	}
	for _, detour := range r.detoursOf(legs) {
		bound += results[0].LowerBound
		results = results[len(detour):]
	}
	return bound
}

// Each further search for a detour's bound has boundShare of a leg's time, and at most mostBoundTime.
const boundShare, mostBoundTime = 0.25, 2 * time.Second

// boundDetours raises the bound of each detour with several legs. It is no shorter than the direct way to its
// end. Nor is it shorter than the ways from both of its ends into its first waypoint.
func (r *router) boundDetours(ctx context.Context) error {
	legs := r.legsOf(r.order)
	results := r.results(r.stretchesOf(legs))
	if paths, _ := sumUp(results); paths < len(legs) {
		return nil
	}
	detours := r.detoursOf(legs)
	searchesLeft := 2 * len(slices.DeleteFunc(slices.Clone(detours), func(s stretch) bool { return len(s) == 1 }))
	var failure error
	boundOf := func(from, to int) int {
		t := r.terms
		t.Strategy, t.Method = task.Optimal, ""
		t.Effort, t.Overtime = 0, 0
		t.Progress, t.Spread = nil, nil
		share := time.Duration(boundShare * float64(r.terms.Limit()))
		t.Time = max(1, min(share, mostBoundTime, clock.Left(ctx)/time.Duration(searchesLeft)))
		searchesLeft--
		r.report(query.Progress{Phase: "bound"})
		result, err := r.host.Solve(ctx, r.problem(r.Waypoints[from], to), t)
		if err != nil {
			failure = err
		}
		return result.LowerBound
	}

	total := 0
	for _, detour := range detours {
		first, last := detour[0], detour[len(detour)-1]
		into := results[0].LowerBound
		_, cost := sumUp(results[:len(detour)])
		bound := into
		if len(detour) > 1 && bound < cost && failure == nil {
			bound = max(bound, boundOf(first.from, last.to))
		}
		if len(detour) > 1 && bound < cost && failure == nil && r.isExact(last.to) && !r.Puzzle.Directed() {
			bound = max(bound, into+boundOf(last.to, first.to))
		}
		total += bound
		results = results[len(detour):]
	}
	r.bound = total
	return failure
}
