package route

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/query"
	"github.com/cayleyd/cayleyd/search/internal/route/tour"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

const (
	// Under a total time, the searches that choose the order are planned for orderShare of it, and cut off at
	// mostOrderShare.
	orderShare, mostOrderShare = 0.25, 0.5
	// A good order hardly ever joins a waypoint to any but its likelyNeighbours nearest.
	likelyNeighbours = 6
)

// measuring returns the terms for each of so many searches that serve to choose the order. Together they
// take as long as one tour, at no more than a second a leg.
func (r *router) measuring(searches, sideBySide int) query.Terms {
	together := time.Duration(len(r.Waypoints)) * min(r.terms.Limit(), time.Second)
	if r.TotalTime > 0 {
		together = time.Duration(orderShare / 2 * float64(r.TotalTime) * float64(sideBySide)) // there are two rounds
	}
	t := r.terms
	t.Strategy = task.Auto
	t.Time = max(time.Millisecond, together/time.Duration(max(1, searches)))
	return t
}

// orderByTable measures every pair of waypoints, and finds a short tour. Its bound holds for any order.
func (r *router) orderByTable(ctx context.Context) error {
	n := len(r.Waypoints)
	var pairs []stretch
	for from := range n {
		for to := range n {
			pairs = append(pairs, stretch{{from, to}})
		}
	}
	var err error
	inFull := n <= tour.MaxExact && r.TotalTime == 0
	if inFull {
		err = r.solveStretches(ctx, pairs, r.terms, "pairs")
	} else {
		clock.Share(ctx, mostOrderShare, func(ctx context.Context) {
			if err = r.measure(ctx, pairs); ctx.Err() != nil {
				err = nil
			}
		})
	}
	if err != nil {
		return err
	}
	costs, bounds := r.table(pairs)
	rng := rand.New(rand.NewPCG(*cmp.Or(r.terms.Seed, new(uint64)), 0))
	r.report(query.Progress{Phase: "order"})
	clock.Share(ctx, orderShare, func(ctx context.Context) { r.order = tour.Order(ctx, costs, r.Return, rng) })
	if r.rotationsAreAlike() {
		r.bound = tour.Bound(bounds, r.Return)
	} else {
		r.bound = slices.Max(bounds[0])
	}
	if !inFull && !r.terms.Anytime() {
		clear(r.solved) // the user wants another strategy's paths
	} else if !inFull && r.TotalTime == 0 {
		return r.solveSideBySide(ctx, r.unproved(r.stretchesOf(r.legsOf(r.order))), r.terms, "legs")
	}
	return nil
}

// measure searches all pairs quickly, and then those that a good order might use for longer.
func (r *router) measure(ctx context.Context, pairs []stretch) error {
	threads := r.host.ThreadsFor(r.terms)
	different := r.different(pairs)
	if err := r.solveSideBySide(ctx, different, r.measuring(len(different), threads), "pairs"); err != nil {
		return err
	}
	costs, _ := r.table(pairs)
	var likely []stretch
	for from, row := range costs {
		far := slices.Sorted(slices.Values(row))[min(likelyNeighbours, len(row)-1)]
		for to, cost := range row {
			if cost <= far {
				likely = append(likely, stretch{{from, to}})
			}
		}
	}
	likely = r.unproved(likely)
	return r.solveSideBySide(ctx, likely, r.measuring(len(likely), threads), "near pairs")
}

// unproved returns the different stretches that another search might shorten.
func (r *router) unproved(stretches []stretch) []stretch {
	return slices.DeleteFunc(r.different(stretches), func(s stretch) bool {
		found := r.found(s)
		return len(found) == 1 && found[0].Optimal
	})
}

// table returns what is known of each pair, by its first waypoint and its second.
func (r *router) table(pairs []stretch) (costs, bounds [][]int) {
	n := len(r.Waypoints)
	costs, bounds = make([][]int, n), make([][]int, n)
	for i, result := range r.results(pairs) {
		if !result.HasPath() {
			result.Cost = task.None
		}
		costs[i/n] = append(costs[i/n], result.Cost)
		bounds[i/n] = append(bounds[i/n], result.LowerBound)
	}
	return costs, bounds
}

// orderByNearest always goes on to the nearest waypoint. There is no table of distances between open
// waypoints, since each depends on the state reached.
func (r *router) orderByNearest(ctx context.Context) error {
	timed, cancel := clock.Within(ctx, clock.Part(ctx, mostOrderShare))
	defer cancel()
	n := len(r.Waypoints)
	t := r.measuring(n*(n-1)/2, 1)
	t.Progress = nil
	state := r.Waypoints[0]
	for visited := 1; visited < n; visited++ {
		r.report(query.Progress{Phase: "order", Count: int64(visited), Total: int64(n)})
		var nearest query.Result
		for i := visited; i < n; i++ {
			result, err := r.host.Solve(timed, r.problem(state, r.order[i]), t)
			if timed.Err() != nil {
				return context.Cause(ctx) // the rest keep their order
			} else if err != nil {
				return err
			}
			if visited == 1 {
				r.bound = max(r.bound, result.LowerBound)
			}
			if result.HasPath() && (!nearest.HasPath() || result.Cost < nearest.Cost) {
				nearest = result
				r.order[visited], r.order[i] = r.order[i], r.order[visited]
			}
		}
		state = r.after(state, nearest)
	}
	return nil
}
