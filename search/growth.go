package search

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/growth"
)

// Growth counts the states at each distance from one state.
type Growth struct {
	Growth []int64 `json:"growth"`
	// Complete means that no state is farther. If not, Reason says what ended the count, and each
	// number given is still exact.
	Complete bool   `json:"complete"`
	Reason   string `json:"reason,omitzero"`
	States   int64  `json:"states"`
	// Diameter is the greatest distance from the state, and Farthest some of the states there. Both need Complete.
	Diameter *int           `json:"diameter,omitzero"`
	Farthest []puzzle.State `json:"farthest,omitzero"`
	// WholeGraph is a proof that every state has this growth, so that Diameter is that of the graph. Without it,
	// two other states may be farther apart.
	WholeGraph bool `json:"whole_graph"`
	// Resumed is the number of layers that an earlier, unfinished count had saved.
	Resumed int `json:"resumed,omitzero"`
	// Resumable means that this count is unfinished and saved, so that the same request goes on from here.
	Resumable bool    `json:"resumable,omitzero"`
	ElapsedMS float64 `json:"elapsed_ms"`
}

// Growth searches breadth first from a state, or with nil from the puzzle's goal, to at most maxDepth
// if that is positive. Of the options it uses Time, which has no default here, Threads, Progress, NoCache
// and the Rules. Where those make rotations free, each reachable rotation of the state is at distance 0.
//
// A long count that is left unfinished is saved in the Archive, and the same count goes on from there.
func (e *Engine) Growth(
	ctx context.Context,
	p *puzzle.Puzzle,
	from puzzle.State,
	maxDepth int,
	o Options,
) (Growth, error) {
	q, err := e.begin(ctx, p, o)
	if err != nil {
		return Growth{}, err
	}
	defer q.end()
	if from == nil {
		from = p.Goal(nil)
	}
	pair, err := p.Pair(from, from)
	if err != nil {
		return Growth{}, err
	}
	rotations, err := q.freeRotations(ctx, pair)
	if err != nil {
		return Growth{}, err
	}
	limit := maxTime
	if o.Time > 0 {
		limit = time.Duration(o.Time)
	}
	timed, cancel := clock.Within(ctx, limit)
	defer cancel()

	counted, err := e.counter.Count(timed, growth.Request{
		Puzzle:    q.knowledge.Puzzle,
		Start:     pair.Goal,
		Rotations: rotations,
		MaxDepth:  maxDepth,
		Threads:   q.resources.Threads,
		Memory:    q.resources.Memory,
		Report:    q.reportPart,
	})
	result := Growth{
		Growth:    counted.Sizes,
		Complete:  counted.Complete,
		Resumed:   counted.Resumed,
		Resumable: counted.Resumable,
	}
	switch {
	case ctx.Err() != nil:
		return Growth{}, context.Cause(ctx)
	case errors.Is(err, budget.ErrMemory):
		result.Reason = err.Error()
	case err != nil:
		result.Reason = fmt.Sprintf("the time limit of %v is used up", limit)
	case !counted.Complete:
		result.Reason = fmt.Sprintf("stopped at depth %d, as asked", maxDepth)
	default:
		result.Diameter = new(len(counted.Sizes) - 1)
	}
	for _, size := range counted.Sizes {
		result.States += size
	}
	if result.Complete {
		result.WholeGraph = q.isCayleyGraph(ctx, pair.Goal, rotations, result.States)
	}
	for _, state := range counted.Farthest {
		result.Farthest = append(result.Farthest, p.Relabel(state, from, pair))
	}
	result.ElapsedMS = milliseconds(q.started)
	return result, nil
}

// orderTime is for the order of a group that has been counted. Such a group is small, or its proof is given up.
const orderTime = 2 * time.Second

// isCayleyGraph reports whether a whole count is proved to be that of a group, which looks the same from each of
// its elements. With equal labels it may be that of cosets, which need not.
func (q *query) isCayleyGraph(ctx context.Context, from puzzle.Colouring, rotations []puzzle.Perm, states int64) bool {
	if states == 1 || (puzzle.Pair{Start: from, Goal: from}).Distinct() {
		return true
	}
	if q.options.AnyRotation || rotations != nil { // a state with equal labels may have fewer rotations than another
		return false
	}
	p := q.knowledge.Graph.Puzzle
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

// freeRotations returns an element for each free rotation of a pair's goal that the puzzle's own moves reach.
func (q *query) freeRotations(ctx context.Context, pair puzzle.Pair) ([]puzzle.Perm, error) {
	goals, err := q.game.Orientations(pair.Goal)
	if err != nil || len(goals) == 1 {
		return nil, err
	}
	orientations, _ := reachable(ctx, q.game.Own, pair, goals) // the goal itself always is
	var rotations []puzzle.Perm
	for _, o := range orientations {
		if o.element == nil {
			o.element = matching(pair.Goal, o.goal)
		}
		rotations = append(rotations, o.element)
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
