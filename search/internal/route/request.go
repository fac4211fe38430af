package route

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/pattern"
)

// Limits on a route's waypoints.
const (
	MaxWaypoints         = 10_000
	MaxWaypointsAnyOrder = 200
)

// A Request asks for a path through waypoints. search.Route says what each field means.
type Request struct {
	Puzzle           *puzzle.Puzzle
	Waypoints        []puzzle.State
	Names            []string
	AnyOrder, Return bool
	TotalTime        time.Duration
	Improved         func(Result)
}

// Check returns a *puzzle.InputError that names the first waypoint at fault.
func (r Request) Check() error {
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

func (r Request) isOpen(waypoint int) bool {
	return pattern.IsOpen(r.Waypoints[0], r.Waypoints[waypoint])
}

func (r Request) hasOpen() bool {
	return slices.ContainsFunc(r.Waypoints, func(s puzzle.State) bool { return pattern.IsOpen(r.Waypoints[0], s) })
}

func (r Request) name(waypoint int) string {
	if r.Names == nil {
		return ""
	}
	return r.Names[waypoint]
}

// title names a waypoint in a message.
func (r Request) title(waypoint int) string {
	if name := r.name(waypoint); name != "" {
		return fmt.Sprintf("waypoint %d (%.60s)", waypoint+1, name)
	}
	return fmt.Sprintf("waypoint %d", waypoint+1)
}

// A leg is a pair of waypoints by index.
type leg struct{ from, to int }

func (r Request) legsOf(order []int) (legs []leg) {
	for i := 1; i < len(order); i++ {
		legs = append(legs, leg{order[i-1], order[i]})
	}
	if r.Return {
		legs = append(legs, leg{order[len(order)-1], 0})
	}
	return legs
}

// problem returns that of getting from a state to a waypoint.
func (r Request) problem(from puzzle.State, to int) pattern.Problem {
	return pattern.Problem{Puzzle: r.Puzzle, Start: from, Goals: r.Waypoints[to : to+1]}
}
