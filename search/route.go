package search

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync/atomic"
	"time"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/route"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// Limits on a route's waypoints.
const (
	MaxWaypoints         = 10_000
	MaxWaypointsAnyOrder = 200
)

// A Route asks for a path through waypoints.
type Route struct {
	Puzzle    *puzzle.Puzzle
	Waypoints []puzzle.State
	// AnyOrder keeps the first waypoint first and chooses the order of the others.
	AnyOrder bool
	// Return ends the path at the first waypoint.
	Return bool
}

// A RouteResult is the whole path, and its legs in the order of travel.
type RouteResult struct {
	Result
	// Order lists the waypoints as visited, counted from 0. A return to the first is not listed.
	Order []int    `json:"order"`
	Legs  []Result `json:"legs"`
}

// Check returns a *puzzle.InputError that names the first waypoint at fault.
func (r Route) Check() error {
	switch {
	case len(r.Waypoints) < 2:
		return puzzle.Invalid("a route needs at least 2 waypoints, but has %d", len(r.Waypoints))
	case len(r.Waypoints) > MaxWaypoints:
		return puzzle.Invalid("the route has %d waypoints; the limit is %d", len(r.Waypoints), MaxWaypoints)
	case r.AnyOrder && len(r.Waypoints) > MaxWaypointsAnyOrder:
		return puzzle.Invalid("the route has %d waypoints; the limit in any order is %d", len(r.Waypoints), MaxWaypointsAnyOrder)
	}
	for i, waypoint := range r.Waypoints {
		if _, err := r.Puzzle.Pair(waypoint, r.Waypoints[0]); err != nil {
			return puzzle.Invalid("waypoint %d, with the first as its goal: %w", i+1, err)
		}
	}
	return nil
}

// A leg is a pair of waypoints by index.
type leg struct{ from, to int }

type router struct {
	*Engine
	Route
	started time.Time
	// solved has each search's result under its relative permutation, to serve all legs like it.
	solved map[string]Result
}

// Route finds a path through waypoints. Options.Time is per leg. Legs are shortened one by one, so the
// path passes through every waypoint.
func (e *Engine) Route(ctx context.Context, request Route, o Options) (RouteResult, error) {
	if request.Puzzle == nil {
		return RouteResult{}, puzzle.Invalid("the route has no puzzle")
	}
	if err := cmp.Or(o.Check(), request.Check()); err != nil {
		return RouteResult{}, err
	}
	if o.Seed == nil && !o.NoCache {
		o.Seed = new(uint64(rand.Uint32()))
	}
	r := &router{Engine: e, Route: request, started: time.Now(), solved: map[string]Result{}}
	whole := RouteResult{Result: Result{Status: Solved, Path: []string{}, Strategy: cmp.Or(o.Strategy, Auto), Device: "cpu"}, Legs: []Result{}}
	for i := range r.Waypoints {
		whole.Order = append(whole.Order, i)
	}
	if whole.Reason = r.firstUnreachable(ctx, o); whole.Reason != "" {
		whole.Status, whole.ElapsedMS = Unreachable, milliseconds(r.started)
		return whole, nil
	}
	var err error
	if r.AnyOrder {
		if whole.Order, whole.LowerBound, err = r.chooseOrder(ctx, o); err != nil {
			return RouteResult{}, err
		}
	}
	if whole.Legs, err = r.solveLegs(ctx, r.legsOf(whole.Order), o); err != nil {
		return RouteResult{}, err
	}
	r.join(&whole)
	return whole, nil
}

func (r *router) legsOf(order []int) (legs []leg) {
	for i := 1; i < len(order); i++ {
		legs = append(legs, leg{order[i-1], order[i]})
	}
	if r.Return {
		legs = append(legs, leg{order[len(order)-1], 0})
	}
	return legs
}

// firstUnreachable names the first waypoint that is proved unreachable, if there is one.
func (r *router) firstUnreachable(ctx context.Context, o Options) string {
	visit := r.cache.Visit(r.Puzzle)
	defer visit.Close()
	ctx, cancel := task.Within(ctx, max(o.TimeLimit(), 10*time.Second))
	defer cancel()
	for i, waypoint := range r.Waypoints {
		pair, _ := r.Puzzle.Pair(r.Waypoints[0], waypoint) // Check has seen them
		_, err := visit.Graph.Puzzle.Reach(ctx, pair)
		if unreachable, ok := errors.AsType[*puzzle.UnreachableError](err); ok {
			return fmt.Sprintf("waypoint %d (%s) is unreachable from waypoint 1: %s", i+1, waypoint, unreachable.Reason)
		} else if err != nil {
			break
		}
	}
	return ""
}

// chooseOrder measures every pair of waypoints. Past what can be ordered exactly, the pairs share the
// time of one tour, as quick searches. The bound holds for any order.
func (r *router) chooseOrder(ctx context.Context, o Options) (order []int, bound int, err error) {
	n := len(r.Waypoints)
	var pairs []leg
	for from := range n {
		for to := range n {
			pairs = append(pairs, leg{from, to})
		}
	}
	if n > route.MaxExact {
		defer clear(r.solved)
		o.Strategy, o.Time = Auto, Duration(max(time.Millisecond, 2*min(o.TimeLimit(), time.Second)/time.Duration(n)))
	}
	results, err := r.solveLegs(ctx, pairs, o)
	if err != nil {
		return nil, 0, err
	}
	lengths, bounds := make([][]int, n), make([][]int, n)
	for i, result := range results {
		if !result.HasPath() {
			result.Length = task.None
		}
		lengths[i/n], bounds[i/n] = append(lengths[i/n], result.Length), append(bounds[i/n], result.LowerBound)
	}
	rng := rand.New(rand.NewPCG(results[0].Seed, 0))
	if n <= route.MaxExact {
		for _, l := range r.legsOf(route.Order(bounds, r.Return, rng)) {
			bound += bounds[l.from][l.to]
		}
	}
	return route.Order(lengths, r.Return, rng), bound, nil
}

// key is equal for legs that have the same paths.
func (r *router) key(l leg) string {
	pair, _ := r.Puzzle.Pair(r.Waypoints[l.from], r.Waypoints[l.to]) // Check has seen them
	if pair.Distinct() {
		pair.Goal = nil
	}
	return fmt.Sprint(pair.Start, pair.Goal)
}

// solveLegs searches once for each leg that is not like another, or like another's way back.
func (r *router) solveLegs(ctx context.Context, legs []leg, o Options) ([]Result, error) {
	keys, backKeys := make([]string, len(legs)), make([]string, len(legs))
	searched := map[string]int{}
	var unsolved []int
	for i, l := range legs {
		if keys[i] = r.key(l); !r.Puzzle.Directed() {
			backKeys[i] = r.key(leg{l.to, l.from})
		}
		known := func(key string) bool { _, a := r.solved[key]; _, b := searched[key]; return a || b }
		if !known(keys[i]) && !known(backKeys[i]) {
			searched[keys[i]], unsolved = i, append(unsolved, i)
		}
	}
	results := make([]Result, len(legs))
	if err := r.runLegs(ctx, legs, unsolved, results, o); err != nil {
		return nil, err
	}
	for _, i := range unsolved {
		r.solved[keys[i]] = results[i]
	}
	for i := range legs {
		if first, ok := searched[keys[i]]; ok && first == i {
			continue
		}
		result, ok := r.solved[keys[i]]
		if !ok {
			result = r.solved[backKeys[i]]
			word, _ := r.Puzzle.Word(result.Path) // they are the puzzle's own names
			word, _ = r.Puzzle.Invert(word)
			result.Path, result.Trace = r.Puzzle.Names(word), nil
			wrong, err := Problem{Puzzle: r.Puzzle, Start: r.Waypoints[legs[i].from], Goals: r.Waypoints[legs[i].to:][:1]}.Verify(word)
			if err != nil || wrong > 0 && result.HasPath() {
				panic("a leg's way back does not reach its waypoint")
			}
		}
		result.ElapsedMS, result.Rounds, result.Reused = 0, 0, Reused{Answer: result.HasPath()}
		results[i] = result
	}
	return results, nil
}

// runLegs searches side by side, with the threads shared out.
func (r *router) runLegs(ctx context.Context, legs []leg, unsolved []int, results []Result, o Options) error {
	threads, report := r.threadsFor(o), o.Progress
	o.Threads, o.Progress = max(1, threads/max(1, len(unsolved))), nil
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	var done atomic.Int64
	kernel.Parallel(threads, len(unsolved), func(_, item int) {
		if ctx.Err() != nil {
			return
		}
		i := unsolved[item]
		var err error
		if results[i], err = r.Solve(ctx, Problem{Puzzle: r.Puzzle, Start: r.Waypoints[legs[i].from], Goals: r.Waypoints[legs[i].to:][:1]}, o); err != nil {
			fail(err)
		}
		if item >= maxTracedLegs {
			results[i].Trace = nil
		}
		if report != nil {
			report(Progress{ElapsedMS: milliseconds(r.started), Phase: "legs", Count: done.Add(1), Total: int64(len(unsolved))})
		}
	})
	return context.Cause(ctx)
}

const maxTracedLegs = 200

// join adds the legs up. A route with a leg that has no path has none either.
func (r *router) join(whole *RouteResult) {
	bound, broken := 0, false
	for i, l := range whole.Legs {
		whole.Path = append(whole.Path, l.Path...)
		whole.RawLength, whole.Rounds, whole.Seed = whole.RawLength+l.RawLength, whole.Rounds+l.Rounds, l.Seed
		whole.Reused = Reused{whole.Reused.Combos + l.Reused.Combos, max(whole.Reused.States, l.Reused.States), l.Reused.Answer && (i == 0 || whole.Reused.Answer)}
		if l.Device != "cpu" {
			whole.Device = l.Device
		}
		if l.Status != Solved && whole.Status == Solved {
			whole.Status, whole.Reason = l.Status, fmt.Sprintf("leg %d: %s", i+1, l.Reason)
		}
		bound, broken = bound+l.LowerBound, broken || !l.HasPath()
	}
	if broken {
		whole.Path, whole.RawLength = []string{}, 0
	}
	if !r.AnyOrder {
		whole.LowerBound = bound
	}
	whole.Length, whole.ElapsedMS = len(whole.Path), milliseconds(r.started)
	whole.Optimal = !broken && whole.LowerBound >= whole.Length
}
