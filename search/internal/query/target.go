package query

import (
	"context"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// An Orientation is a goal that the rules accept, with an element that leads there if one is known.
type Orientation struct {
	Goal    puzzle.Colouring
	Element puzzle.Perm
}

// Open returns the search for one pair, for a caller that runs it in a way of its own.
func (q *Query) Open(ctx context.Context, pair puzzle.Pair) (Search, error) {
	return q.openGoal(ctx, goal{Pair: pair, alone: true, last: true, ceiling: task.None})
}

// openGoal opens the store for a goal, with those of its rotations that are accepted and reachable.
func (q *Query) openGoal(ctx context.Context, g goal) (Search, error) {
	pair := g.Pair
	steps := q.Knowledge.Graph.Puzzle // it may have its group worked out, unlike an equal one
	goals, err := q.Game.Orientations(pair.Goal)
	if err != nil {
		return Search{}, err
	}
	orientations := []Orientation{{Goal: pair.Goal}}
	if len(goals) > 1 {
		clock.Share(ctx, ReachShare, func(ctx context.Context) { orientations, err = Reachable(ctx, steps, pair, goals) })
	}
	if err != nil {
		return Search{}, err
	}
	start, target, elements := standardTarget(pair, orientations)

	best := task.NewBest(steps, start, target)
	best.Ceiling, best.Repeatable = g.ceiling, q.Terms.Repeatable()
	t, built := task.New(q.Knowledge, best, q.Resources)
	t.Elements = elements
	s := Search{q, t, g, best}
	best.Changed = func() { q.reporter.outcome(s.outcome(), g) }
	if !q.Terms.NoCache {
		onTrail, _ := t.Store.Trail.Size()
		stored := t.Store.Ball().Len() - built + onTrail
		q.reused.States = max(q.reused.States, t.Account.Inherited(t.Store, knowledge.KindBall, stored))
	}
	return s, nil
}

// Reachable drops the goals that are proved unreachable. If time runs out, it keeps them all, without
// elements. The error is an *UnreachableError.
func Reachable(
	ctx context.Context,
	p *puzzle.Puzzle,
	pair puzzle.Pair,
	goals []puzzle.Colouring,
) ([]Orientation, error) {
	var (
		all, kept []Orientation
		proof     error
	)
	for _, goal := range goals {
		all = append(all, Orientation{Goal: goal})
	}
	for _, goal := range goals {
		element, err := p.Reach(ctx, Recoloured(pair, goal))
		switch {
		case ctx.Err() != nil || err != nil && !unreachable(err):
			return all, nil
		case err == nil:
			kept = append(kept, Orientation{goal, element})
		case proof == nil:
			proof = err
		}
	}
	if kept == nil {
		return nil, proof
	}
	return kept, nil
}

// firstPlaces returns the new number of each colour, if they are numbered in the order in which a goal
// first shows them.
func firstPlaces(goal puzzle.Colouring) puzzle.Perm {
	const unseen = 1<<16 - 1
	numbers := slices.Repeat(puzzle.Perm{unseen}, len(goal))
	next := uint16(0)
	for _, colour := range goal {
		if numbers[colour] == unseen {
			numbers[colour] = next
			next++
		}
	}
	return numbers
}

// Recoloured returns a pair with another goal, in the colours that puzzle.Pair would give them.
func Recoloured(pair puzzle.Pair, goal puzzle.Colouring) puzzle.Pair {
	numbers := firstPlaces(goal)
	pair.Start = puzzle.Colouring(numbers.Then(puzzle.Perm(pair.Start)))
	pair.Goal = puzzle.Colouring(numbers.Then(puzzle.Perm(goal)))
	return pair
}

// standardTarget numbers the colours by the first orientation and sorts the others, so that like problems
// share a store.
func standardTarget(pair puzzle.Pair, orientations []Orientation) (puzzle.Colouring, graph.Target, []puzzle.Perm) {
	first := Recoloured(pair, orientations[0].Goal)
	numbers := firstPlaces(orientations[0].Goal)
	others := orientations[1:]
	for i := range others {
		others[i].Goal = puzzle.Colouring(numbers.Then(puzzle.Perm(others[i].Goal)))
	}
	slices.SortFunc(others, func(a, b Orientation) int { return slices.Compare(a.Goal, b.Goal) })

	target := graph.Target{Goal: first.Goal, Wildcards: pair.Wildcards}
	for _, other := range others {
		target.Others = append(target.Others, other.Goal)
	}
	var elements []puzzle.Perm
	for _, o := range orientations {
		if o.Element != nil {
			elements = append(elements, o.Element)
		}
	}
	return first.Start, target, elements
}
