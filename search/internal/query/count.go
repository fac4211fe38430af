package query

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
)

// orderTime is for the order of a group that has been counted. Such a group is small, or its proof is given up.
const orderTime = 2 * time.Second

// IsCayleyGraph reports whether a whole count is proved to be that of a group, which looks the same from each of
// its elements. With equal labels it may be that of cosets, which need not.
func (q *Query) IsCayleyGraph(ctx context.Context, from puzzle.Colouring, rotations []puzzle.Perm, states int64) bool {
	if states == 1 || (puzzle.Pair{Start: from, Goal: from}).Distinct() {
		return true
	}
	if q.Terms.AnyRotation || rotations != nil { // a state with equal labels may have fewer rotations than another
		return false
	}
	p := q.Knowledge.Graph.Puzzle
	if hidesOnlyWholeOrbits(p, from) {
		return true
	}
	ctx, cancel := clock.Within(ctx, orderTime)
	defer cancel()
	order, err := p.Order(ctx)
	return err == nil && order.IsInt64() && order.Int64() == states
}

// hidesOnlyWholeOrbits reports whether the labels of each orbit are all different or all equal. The states are then
// the elements of the group on the orbits of the first kind.
func hidesOnlyWholeOrbits(p *puzzle.Puzzle, from puzzle.Colouring) bool {
	for _, orbit := range p.Orbits() {
		colours := map[uint16]bool{}
		for _, point := range orbit {
			colours[from[point]] = true
		}
		if len(colours) != 1 && len(colours) != len(orbit) {
			return false
		}
	}
	return true
}

// FreeRotations returns an element for each free rotation of a pair's goal that the puzzle's own moves reach.
func (q *Query) FreeRotations(ctx context.Context, pair puzzle.Pair) ([]puzzle.Perm, error) {
	goals, err := q.Game.Orientations(pair.Goal)
	if err != nil || len(goals) == 1 {
		return nil, err
	}
	orientations, _ := Reachable(ctx, q.Game.Own, pair, goals) // the goal itself always is
	var rotations []puzzle.Perm
	for _, o := range orientations {
		if o.Element == nil {
			o.Element = matching(pair.Goal, o.Goal)
		}
		rotations = append(rotations, o.Element)
	}
	return rotations, context.Cause(ctx)
}

// matching returns a permutation that takes one colouring to another with the same colours.
func matching(from, to puzzle.Colouring) puzzle.Perm {
	byColour := func(c puzzle.Colouring) puzzle.Perm {
		points := puzzle.Identity(len(c))
		slices.SortStableFunc(points, func(a, b uint16) int { return cmp.Compare(c[a], c[b]) })
		return points
	}
	return byColour(from).Then(byColour(to).Inverse())
}
