// Package route finds a path through waypoints, as one query for each leg. Find goes through these steps:
//
//	request.go   checks the waypoints
//	route.go     rules out those that are unreachable
//	order.go     chooses their order if that is free, with package tour
//	legs.go      searches the legs, and like ones only once
//	total.go     does so in passes, if they share one budget
//	bound.go     proves a bound for the whole
//	join.go      adds up the legs, and replays them
//
// verify.go checks a path that anyone has found.
package route

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/pattern"
	"github.com/cayleyd/cayleyd/search/internal/query"
	"github.com/cayleyd/cayleyd/search/internal/rules"
)

// A router is one call of Find.
type router struct {
	Request
	host    *query.Host
	terms   query.Terms
	game    *rules.Game
	started time.Time
	order   []int
	// bound is proved for the whole route, apart from what its legs show.
	bound int

	mu sync.Mutex
	// solved has the legs of each stretch that was searched, under its key, to serve all stretches like it.
	solved map[string][]query.Result
}

// Find searches a request that Check has accepted. The limits of the terms are for each leg. If ctx ends first, the
// error is its cause, and the result has the legs found so far.
func Find(ctx context.Context, host *query.Host, request Request, t query.Terms) (Result, error) {
	game, err := rules.New(request.Puzzle, t.Metric, t.AnyRotation)
	if err := cmp.Or(err, request.Puzzle.Unlisted()); err != nil {
		return Result{}, err
	}
	if t.Seed == nil && !t.NoCache {
		t.Seed = new(uint64(rand.Uint32()))
	}
	ctx = knowledge.AsOneQuery(ctx)
	r := &router{Request: request, host: host, terms: t, game: game, started: time.Now()}
	r.solved = map[string][]query.Result{}
	r.countAlike()
	for i := range r.Waypoints {
		r.order = append(r.order, i)
	}
	timed := ctx
	if r.TotalTime > 0 {
		var cancel context.CancelFunc
		timed, cancel = clock.Within(ctx, r.TotalTime)
		defer cancel()
	}
	if reason := r.firstUnreachable(timed); reason != "" {
		whole := r.emptyResult()
		whole.Status, whole.Reason = query.Unreachable, reason
		return whole, nil
	}
	if err := r.travel(timed); err != nil && timed.Err() == nil {
		return Result{}, err
	}
	whole, err := r.join()
	return whole, cmp.Or(err, context.Cause(ctx))
}

// countAlike writes every full waypoint in the labels of the first. One of them may count from 0 and another
// from 1, and an open waypoint must mean the same after either.
func (r *router) countAlike() {
	if !r.hasOpen() {
		return
	}
	r.Waypoints = slices.Clone(r.Waypoints)
	first := r.Waypoints[0]
	for i, waypoint := range r.Waypoints {
		if pair, err := r.Puzzle.Pair(first, waypoint); err == nil {
			r.Waypoints[i] = r.Puzzle.Relabel(pair.Goal, first, pair)
		}
	}
}

func (r *router) travel(ctx context.Context) (err error) {
	switch {
	case r.AnyOrder && r.hasOpen():
		err = r.orderByNearest(ctx)
	case r.AnyOrder:
		err = r.orderByTable(ctx)
	}
	if err != nil {
		return err
	}
	stretches := r.stretchesOf(r.legsOf(r.order))
	if r.TotalTime > 0 {
		err = r.solveWithinTotal(ctx, stretches)
	} else {
		err = r.solveLegs(ctx, stretches)
	}
	if err != nil || r.AnyOrder {
		return err
	}
	return r.boundDetours(ctx)
}

// firstUnreachable names the first waypoint that is proved unreachable, if there is one. It has the time
// of one leg, and leaves what it cannot tell to the legs.
func (r *router) firstUnreachable(ctx context.Context) string {
	handle := r.host.Cache.Open(r.Puzzle)
	defer handle.Close()
	ctx, cancel := clock.Within(ctx, min(r.terms.Limit(), clock.Part(ctx, query.ReachShare)))
	defer cancel()
	for i, waypoint := range r.Waypoints {
		goals, bound, err := r.problem(r.Waypoints[0], i).Choose(ctx, r.game)
		if err != nil || len(goals) > 1 || bound != pattern.Unlimited {
			continue
		}
		pair := goals[0].Pair
		target, err := r.game.Accepted(pair)
		if err == nil {
			_, err = query.Reachable(ctx, handle.Graph.Puzzle, pair, target.Goals())
		}
		if why, ok := errors.AsType[*puzzle.UnreachableError](err); ok {
			which := r.title(i)
			if r.name(i) == "" {
				which += fmt.Sprintf(" (%.200s)", waypoint)
			}
			return fmt.Sprintf("%s is unreachable from %s: %s", which, r.title(0), why.Reason)
		}
		if ctx.Err() != nil {
			break
		}
	}
	return ""
}
