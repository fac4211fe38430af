// Package store works on a goal's store, which is its ball, tables and paths, outside any search. Package knowledge
// keeps the stores.
//
//	prepare.go   building all that a goal can use, when the user asks for it
//	study.go     the same in idle time, for the goals that queries have asked about
//	export.go    listing the states of a store with their paths
package store

import (
	"context"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/pattern"
	"github.com/cayleyd/cayleyd/search/internal/query"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// open begins a query whose start is its goal. It must be ended.
func open(
	ctx context.Context,
	host *query.Host,
	p *puzzle.Puzzle,
	goal puzzle.State,
	wildcards int,
	t query.Terms,
) (query.Search, error) {
	t.Strategy, t.Method = task.Auto, ""
	q, err := host.Begin(ctx, p, t)
	if err != nil {
		return query.Search{}, err
	}
	goal = goalOrOwn(p, goal)
	var s query.Search
	pairs, err := pattern.Problem{Puzzle: p, Start: goal, Goals: []puzzle.State{goal}, Wildcards: wildcards}.Pairs()
	if err == nil {
		s, err = q.Open(ctx, pairs[0])
	}
	if err != nil {
		q.End()
	} else if len(s.Task.Target.Others) == 0 {
		s.Task.Elements = []puzzle.Perm{puzzle.Identity(p.Degree())}
	}
	return s, err
}

func goalOrOwn(p *puzzle.Puzzle, goal puzzle.State) puzzle.State {
	if goal == nil {
		return p.Goal(nil)
	}
	return goal
}
