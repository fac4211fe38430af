package search

import (
	"context"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

type (
	// StoreInfo describes a goal-side store: the ball around one goal, the paths found to it, and how
	// the methods have done.
	StoreInfo = knowledge.StoreInfo
	// Standings compare the methods over the queries of one scale of time.
	Standings = knowledge.Standings
	// A Standing is one method's results.
	Standing = knowledge.Standing
)

// Stores lists the goal-side stores.
func (e *Engine) Stores() []StoreInfo { return e.cache.Stores() }

// atGoal begins a query whose start is its goal, which is the puzzle's own if nil. The query must be ended.
func (e *Engine) atGoal(ctx context.Context, p *puzzle.Puzzle, goal puzzle.State, o Options) (goalSearch, error) {
	q, err := e.begin(ctx, p, o)
	if err != nil {
		return goalSearch{}, err
	}
	s, _, err := q.atGoal(ctx, goal, 0)
	if err != nil {
		q.end()
	}
	return s, err
}

// atGoal opens the store of a goal, and returns that goal, which is the puzzle's own in place of nil.
func (q *query) atGoal(ctx context.Context, goal puzzle.State, wildcards int) (goalSearch, puzzle.State, error) {
	p := q.game.Own
	if goal == nil {
		goal = p.Goal(nil)
	}
	pairs, err := Problem{Puzzle: p, Start: goal, Goals: []puzzle.State{goal}, Wildcards: wildcards}.Pairs()
	if err != nil {
		return goalSearch{}, nil, err
	}
	s, err := q.newGoalSearch(ctx, pairs[0], task.None)
	if err == nil && len(s.task.Target.Others) == 0 {
		s.task.Elements = []puzzle.Perm{puzzle.Identity(p.Degree())}
	}
	return s, goal, err
}

func (e *Engine) storesOf(p *puzzle.Puzzle) []StoreInfo {
	fingerprint := p.Fingerprint().String()
	return slices.DeleteFunc(e.Stores(), func(s StoreInfo) bool { return s.Fingerprint != fingerprint })
}

// DropStores removes the stores and tables of the puzzles whose fingerprints match, but not their
// libraries, and returns the bytes that they took on disk.
func (e *Engine) DropStores(match func(puzzle.Fingerprint) bool) (int64, error) {
	return e.cache.Drop(func(s Shelf) bool { return match(s.Puzzle) && !knowledge.InLibrary(s) })
}
