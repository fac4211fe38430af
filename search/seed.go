package search

import (
	"context"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A search under a metric may start from a seed: a path that is short in the puzzle's own moves.

const (
	// A metric hides a puzzle's shape from the methods if it has seedRatio steps for each move.
	// That matters from seedPoints points on, where the general methods no longer do as well.
	seedRatio, seedPoints = 4, 24
	// A search in the puzzle's own moves then has seedShare of the time, and before a proof at most seedTime.
	seedShare, seedTime = 0.3, time.Second
)

// knownPaths returns the steps of the caller's path, which may be nil, and of a seed if there is one.
func (e *Engine) knownPaths(ctx context.Context, q *query, problem Problem) []puzzle.Word {
	callers := q.game.StepsOf(problem.Known)
	result := e.seed(ctx, q, problem)
	if !result.HasPath() {
		return []puzzle.Word{callers}
	}
	word, _ := q.game.Own.Word(result.Path) // they are the puzzle's own names
	seed := q.game.StepsOf(word)
	wrong, _ := q.options.Verify(problem, problem.Known) // the seed's search has checked the problem
	if wrong > problem.Wildcards || len(seed) < len(callers) {
		q.seededBy = &task.Origin{Method: result.Method, Strategy: result.Strategy}
	}
	return []puzzle.Word{callers, seed}
}

// seed searches in the puzzle's own moves, where that is a good start. Otherwise its result has no path.
func (e *Engine) seed(ctx context.Context, q *query, problem Problem) Result {
	own := q.game.Own
	steps := q.game.Steps
	o := q.options
	hidden := len(steps.Moves()) >= seedRatio*len(own.Moves()) && own.Degree() >= seedPoints
	if !hidden || o.Method != "" || !o.anytime() && o.Strategy != Optimal {
		return Result{}
	}
	limit := time.Duration(seedShare * float64(o.TimeLimit()))
	if o.Strategy == Optimal {
		limit = min(limit, seedTime)
	}
	o.AnyRotation = o.AnyRotation || o.Metric == MetricFlips
	o.Metric, o.Strategy = "", Auto
	if o.Effort > 0 {
		o.Time, o.Effort = 0, max(1, Duration(seedShare*float64(o.Effort))) // a given time holds through ctx
	} else {
		o.Time = Duration(max(1, limit))
	}
	o.Progress = func(p Progress) { q.reportPhase("path in its own moves", int64(p.Length)) }
	o.Spread = nil // the other engines search under the query's rules, and would refuse these shares
	// A search that is cut off still has its best path. After any other error the search itself will say why.
	result, _ := e.Solve(ctx, problem, o)
	q.reportPhase("", 0)
	return result
}

// credited names the method that found a seed. The search treats a seed as given, but the user gave no such path.
func (q *query) credited(o task.Outcome) task.Outcome {
	if q.seededBy != nil && o.Method == given.Method {
		o.Origin = *q.seededBy
	}
	return o
}
