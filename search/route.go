package search

import (
	"cmp"
	"context"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/query"
	"github.com/cayleyd/cayleyd/search/internal/route"
)

// A route may have 10,000 waypoints, or 200 in any order.
const (
	MaxWaypoints         = route.MaxWaypoints
	MaxWaypointsAnyOrder = route.MaxWaypointsAnyOrder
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

// A Visit says that a path is at a waypoint, counted from 0, after so many of its moves.
type Visit struct {
	Waypoint int `json:"waypoint"`
	Step     int `json:"step"`
}

// Check returns a *puzzle.InputError that names the first waypoint at fault.
func (r Route) Check() error { return cmp.Or(r.request().Check(), r.TotalTime.Check("total-time")) }

func (r Route) request() route.Request {
	return route.Request{
		Puzzle: r.Puzzle, Waypoints: r.Waypoints, Names: r.Names,
		AnyOrder: r.AnyOrder, Return: r.Return, TotalTime: time.Duration(r.TotalTime),
	}
}

// Route finds a path through waypoints. Options.Time is per leg. Legs are shortened one by one, so the path
// passes through every waypoint, and each starts at the state where the last one ended.
//
// If ctx ends first, the error is its cause, and the result has the legs found so far.
func (e *Engine) Route(ctx context.Context, r Route, o Options) (RouteResult, error) {
	if err := cmp.Or(r.Check(), o.Check()); err != nil {
		return RouteResult{}, err
	}
	request := r.request()
	if r.Improved != nil {
		request.Improved = func(whole route.Result) { r.Improved(r.resultOf(whole, o.Rules)) }
	}
	whole, err := route.Find(ctx, e.host, request, e.terms(o))
	return r.resultOf(whole, o.Rules), err
}

func (r Route) resultOf(whole route.Result, rules Rules) RouteResult {
	if whole.Status == "" {
		return RouteResult{}
	}
	legs := convert(whole.Legs, func(leg query.Result) Result { return resultOf(leg, rules) })
	return RouteResult{resultOf(whole.Result, rules), whole.Order, legs, r.Names, whole.States}
}

// VerifyRoute replays a path from the first waypoint, and returns its visits to the others, each as early as
// it counts. The path must come to each in turn, or under AnyOrder at any time, and must end at the one where
// the route does. If it does not, fault says what is wrong.
func (r Rules) VerifyRoute(ctx context.Context, way Route, path puzzle.Word) (visits []Visit, fault string, err error) {
	game, err := r.forChecking(way.Puzzle)
	if err := cmp.Or(way.Check(), err); err != nil {
		return nil, "", err
	}
	found, fault, err := way.request().Verify(ctx, game, path)
	for _, visit := range found {
		visits = append(visits, Visit(visit))
	}
	return visits, fault, err
}
