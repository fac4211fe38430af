package search

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/pattern"
	"github.com/cayleyd/cayleyd/search/internal/rules"
)

// Limits on a route's waypoints.
const (
	MaxWaypoints         = 10_000
	MaxWaypointsAnyOrder = 200
)

// A Route asks for a path through waypoints.
type Route struct {
	Puzzle *puzzle.Puzzle
	// Waypoints after the first may leave places open, as a Problem's goals may.
	Waypoints []puzzle.State
	// Names is nil, or has a name for each waypoint, which may be empty.
	Names []string
	// AnyOrder keeps the first waypoint first and chooses the order of the others.
	AnyOrder bool
	// Return ends the path at the first waypoint.
	Return bool
	// TotalTime, if not 0, is one budget for all legs. Options.Time then only limits a single search.
	TotalTime Duration
	// Improved, if set, is given the best route so far each time that TotalTime has been used to go over the legs.
	Improved func(RouteResult)
}

// A RouteResult is the whole path, and its legs in the order of travel. Its LowerBound holds for every path
// through the waypoints. That of a leg holds from the state at which the leg started. Its Cost is that of
// the whole path, which in half turns may be less than the sum of the legs'.
type RouteResult struct {
	Result
	// Order lists the waypoints as visited, counted from 0. A return to the first is not listed.
	Order []int    `json:"order"`
	Legs  []Result `json:"legs"`
	// Names are those of the route, by waypoint.
	Names []string `json:"names,omitzero"`
	// States has the first waypoint, then the state at which each leg ends.
	States []puzzle.State `json:"states,omitzero"`
}

// Check returns a *puzzle.InputError that names the first waypoint at fault.
func (r Route) Check() error {
	count := len(r.Waypoints)
	switch {
	case r.Puzzle == nil:
		return puzzle.Invalid("the route has no puzzle")
	case count < 2:
		return puzzle.Invalid("a route needs at least 2 waypoints, but has %d", count)
	case count > MaxWaypoints:
		return puzzle.Invalid("the route has %d waypoints; the limit is %d", count, MaxWaypoints)
	case r.AnyOrder && count > MaxWaypointsAnyOrder:
		return puzzle.Invalid("the route has %d waypoints; the limit in any order is %d", count, MaxWaypointsAnyOrder)
	case r.Names != nil && len(r.Names) != count:
		return puzzle.Invalid("the route has %d waypoints, but %d names", count, len(r.Names))
	}
	if err := r.TotalTime.Check("total-time"); err != nil {
		return err
	}
	// Labels without signs may count from 0 or from 1, so two waypoints that fit such a one need not fit
	// each other. All that fit one with signs do.
	model := max(0, slices.IndexFunc(r.Waypoints, func(s puzzle.State) bool {
		return strings.ContainsAny(s.String(), "+-") && !pattern.IsOpen(r.Waypoints[0], s)
	}))
	if _, err := r.Puzzle.Pair(r.Waypoints[model], r.Waypoints[model]); err != nil {
		return puzzle.Invalid("%s: %w", r.title(model), err)
	}
	for i, waypoint := range r.Waypoints {
		if r.isOpen(i) {
			if _, err := pattern.New(r.Puzzle, r.Waypoints[0], waypoint); err != nil {
				return puzzle.Invalid("%s, with %s as the state: %w", r.title(i), r.title(0), err)
			}
		} else if _, err := r.Puzzle.Pair(waypoint, r.Waypoints[model]); err != nil {
			if slices.Contains(r.Waypoints[0], pattern.Open) {
				err = fmt.Errorf("%w (the first waypoint cannot leave places open, so its * is a label)", err)
			}
			return puzzle.Invalid("%s, with %s as its goal: %w", r.title(i), r.title(model), err)
		}
	}
	return nil
}

func (r Route) isOpen(waypoint int) bool {
	return pattern.IsOpen(r.Waypoints[0], r.Waypoints[waypoint])
}

func (r Route) hasOpen() bool {
	return slices.ContainsFunc(r.Waypoints, func(s puzzle.State) bool { return pattern.IsOpen(r.Waypoints[0], s) })
}

func (r Route) name(waypoint int) string {
	if r.Names == nil {
		return ""
	}
	return r.Names[waypoint]
}

// title names a waypoint in a message.
func (r Route) title(waypoint int) string {
	if name := r.name(waypoint); name != "" {
		return fmt.Sprintf("waypoint %d (%.60s)", waypoint+1, name)
	}
	return fmt.Sprintf("waypoint %d", waypoint+1)
}

// A leg is a pair of waypoints by index.
type leg struct{ from, to int }

func (r Route) legsOf(order []int) (legs []leg) {
	for i := 1; i < len(order); i++ {
		legs = append(legs, leg{order[i-1], order[i]})
	}
	if r.Return {
		legs = append(legs, leg{order[len(order)-1], 0})
	}
	return legs
}

// problem returns that of getting from a state to a waypoint.
func (r Route) problem(from puzzle.State, to int) Problem {
	return Problem{Puzzle: r.Puzzle, Start: from, Goals: r.Waypoints[to : to+1]}
}

// A router is one call of Engine.Route.
type router struct {
	*Engine
	Route
	options Options
	game    *rules.Game
	started time.Time
	order   []int
	// bound is proved for the whole route, apart from what its legs show.
	bound int

	mu sync.Mutex
	// solved has the legs of each stretch that was searched, under its key, to serve all stretches like it.
	solved map[string][]Result
}

// Route finds a path through waypoints. Options.Time is per leg. Legs are shortened one by one, so the path
// passes through every waypoint, and each starts at the state where the last one ended.
//
// If ctx ends first, the error is its cause, and the result has the legs found so far.
func (e *Engine) Route(ctx context.Context, request Route, o Options) (RouteResult, error) {
	if err := cmp.Or(request.Check(), o.Check()); err != nil {
		return RouteResult{}, err
	}
	game, err := o.game(request.Puzzle)
	if err == nil {
		err = request.Puzzle.Unlisted()
	}
	if err != nil {
		return RouteResult{}, err
	}
	if o.Seed == nil && !o.NoCache {
		o.Seed = new(uint64(rand.Uint32()))
	}
	ctx = knowledge.AsOneQuery(ctx)
	r := &router{Engine: e, Route: request, options: o, game: game, started: time.Now(), solved: map[string][]Result{}}
	r.countAlike()
	for i := range r.Waypoints {
		r.order = append(r.order, i)
	}
	timed := ctx
	if r.TotalTime > 0 {
		var cancel context.CancelFunc
		timed, cancel = clock.Within(ctx, time.Duration(r.TotalTime))
		defer cancel()
	}
	if reason := r.firstUnreachable(timed); reason != "" {
		whole := r.emptyResult()
		whole.Status, whole.Reason = Unreachable, reason
		return whole, nil
	}
	if err := r.travel(timed); err != nil && timed.Err() == nil {
		return RouteResult{}, err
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
	handle := r.cache.Open(r.Puzzle)
	defer handle.Close()
	ctx, cancel := clock.Within(ctx, min(r.options.TimeLimit(), clock.Part(ctx, reachShare)))
	defer cancel()
	for i, waypoint := range r.Waypoints {
		choices, err := r.problem(r.Waypoints[0], i).choices(ctx, r.game)
		if err != nil || len(choices.pairs) > 1 || choices.bound != pattern.Unlimited {
			continue
		}
		pair := choices.pairs[0].Pair
		target, err := r.game.Accepted(pair)
		if err == nil {
			_, err = reachable(ctx, handle.Graph.Puzzle, pair, target.Goals())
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

func (r *router) emptyResult() RouteResult {
	o := r.options
	return RouteResult{
		Result: Result{
			Status: Solved, Path: []string{}, Strategy: cmp.Or(o.Strategy, Auto), Device: "cpu", Rules: o.Rules,
			ElapsedMS: milliseconds(r.started),
		},
		Order: r.order,
		Legs:  []Result{},
		Names: r.Names,
	}
}

// join adds up the legs found so far, and replays them. A route with a leg that has no path has none either.
func (r *router) join() (RouteResult, error) {
	whole := r.emptyResult()
	legs := r.legsOf(r.order)
	whole.Legs = r.results(r.stretchesOf(legs))
	whole.LowerBound = r.boundOfWhole(legs, whole.Legs)
	whole.Reused.Answer = true
	broken := false
	for i, l := range whole.Legs {
		whole.add(l)
		if l.Status != Solved && whole.Status == Solved {
			whole.Status, whole.Reason = l.Status, fmt.Sprintf("leg %d: %s", i+1, l.Reason)
		}
		broken = broken || !l.HasPath()
	}
	if broken {
		whole.Path = []string{}
		whole.RawLength = 0
		return whole, nil
	}
	path, err := r.Puzzle.Word(whole.Path)
	if err != nil {
		return RouteResult{}, err
	}
	whole.Length, whole.Cost = len(path), len(r.game.StepsOf(path))
	whole.Optimal = whole.LowerBound == whole.Cost
	if whole.LowerBound > whole.Cost {
		return RouteResult{}, fmt.Errorf("a bug: a lower bound of %d was claimed, but the route costs %d",
			whole.LowerBound, whole.Cost)
	}
	if err := r.replay(&whole, legs, r.options.Rules); err != nil {
		return RouteResult{}, err
	}
	return whole, nil
}

func (whole *RouteResult) add(l Result) {
	whole.Path = append(whole.Path, l.Path...)
	whole.RawLength += l.RawLength
	whole.Rounds += l.Rounds
	whole.Seed = l.Seed
	whole.Reused.Combos = max(whole.Reused.Combos, l.Reused.Combos)
	whole.Reused.Macros = max(whole.Reused.Macros, l.Reused.Macros)
	whole.Reused.Tables = max(whole.Reused.Tables, l.Reused.Tables)
	whole.Reused.States = max(whole.Reused.States, l.Reused.States)
	whole.Reused.Answer = whole.Reused.Answer && l.Reused.Answer
	if l.Device != "cpu" {
		whole.Device = l.Device
	}
}

// replay follows the joined path from the first waypoint, checks that each leg ends at its own, and fills
// in the states.
func (r Route) replay(whole *RouteResult, legs []leg, rules Rules) error {
	rest, err := r.Puzzle.Word(whole.Path)
	if err != nil {
		return err
	}
	state := r.Waypoints[0]
	whole.States = []puzzle.State{state}
	for i, l := range legs {
		word := rest[:whole.Legs[i].Length]
		rest = rest[len(word):]
		wrong, err := rules.Verify(r.problem(state, l.to), word)
		if err != nil || wrong > 0 {
			return fmt.Errorf("a bug: leg %d of the joined route misses waypoint %d", i+1, l.to+1)
		}
		state, _ = r.Puzzle.Apply(state, word) // Verify has seen that it fits
		whole.States = append(whole.States, state)
	}
	return nil
}
