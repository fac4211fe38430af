package search

import (
	"context"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// An orientation is a goal that the rules accept, with an element that leads there if one is known.
type orientation struct {
	goal    puzzle.Colouring
	element puzzle.Perm
}

// newGoalSearch opens the store for a goal, with those of its rotations that are accepted and reachable.
func (q *query) newGoalSearch(ctx context.Context, pair puzzle.Pair, ceiling int) (goalSearch, error) {
	steps := q.knowledge.Graph.Puzzle // it may have its group worked out, unlike an equal one
	goals, err := q.game.Orientations(pair.Goal)
	if err != nil {
		return goalSearch{}, err
	}
	orientations := []orientation{{goal: pair.Goal}}
	if len(goals) > 1 {
		clock.Share(ctx, reachShare, func(ctx context.Context) { orientations, err = reachable(ctx, steps, pair, goals) })
	}
	if err != nil {
		return goalSearch{}, err
	}
	start, target, elements := standardTarget(pair, orientations)

	best := task.NewBest(steps, start, target)
	best.Ceiling = ceiling
	best.Repeatable = q.options.Seed != nil && q.options.NoCache
	best.Changed = func() { q.reportOutcome(q.credited(best.Outcome()), ceiling) }
	t, built := task.New(q.knowledge, best, q.resources)
	t.Elements = elements
	q.searched = puzzle.Pair{Start: start, Goal: target.Goal}
	if !q.options.NoCache {
		onTrail, _ := t.Store.Trail.Size()
		stored := t.Store.Ball().Len() - built + onTrail
		q.reused.States = max(q.reused.States, t.Account.Inherited(t.Store, knowledge.KindBall, stored))
	}
	return goalSearch{q, t, best}, nil
}

// reachable drops the goals that are proved unreachable. If time runs out, it keeps them all, without
// elements. The error is an *UnreachableError.
func reachable(
	ctx context.Context,
	p *puzzle.Puzzle,
	pair puzzle.Pair,
	goals []puzzle.Colouring,
) ([]orientation, error) {
	var (
		all, kept []orientation
		proof     error
	)
	for _, goal := range goals {
		all = append(all, orientation{goal: goal})
	}
	for _, goal := range goals {
		element, err := p.Reach(ctx, recoloured(pair, goal))
		switch {
		case ctx.Err() != nil || err != nil && !unreachable(err):
			return all, nil
		case err == nil:
			kept = append(kept, orientation{goal, element})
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

// recoloured returns a pair with another goal, in the colours that puzzle.Pair would give them.
func recoloured(pair puzzle.Pair, goal puzzle.Colouring) puzzle.Pair {
	numbers := firstPlaces(goal)
	pair.Start = puzzle.Colouring(numbers.Then(puzzle.Perm(pair.Start)))
	pair.Goal = puzzle.Colouring(numbers.Then(puzzle.Perm(goal)))
	return pair
}

// standardTarget numbers the colours by the first orientation and sorts the others, so that like problems
// share a store.
func standardTarget(pair puzzle.Pair, orientations []orientation) (puzzle.Colouring, graph.Target, []puzzle.Perm) {
	first := recoloured(pair, orientations[0].goal)
	numbers := firstPlaces(orientations[0].goal)
	others := orientations[1:]
	for i := range others {
		others[i].goal = puzzle.Colouring(numbers.Then(puzzle.Perm(others[i].goal)))
	}
	slices.SortFunc(others, func(a, b orientation) int { return slices.Compare(a.goal, b.goal) })

	target := graph.Target{Goal: first.Goal, Wildcards: pair.Wildcards}
	for _, other := range others {
		target.Others = append(target.Others, other.goal)
	}
	var elements []puzzle.Perm
	for _, o := range orientations {
		if o.element != nil {
			elements = append(elements, o.element)
		}
	}
	return first.Start, target, elements
}
