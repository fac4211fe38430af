package query

import (
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/pattern"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A seed is a path that is short in the puzzle's own moves, for a search under a metric to start from.
type seed struct {
	// steps is nil if there is none.
	steps puzzle.Word
	// by is set if it is better than the caller's path. A search treats both as given, but the user gave no seed.
	by *task.Origin
}

const (
	// A metric hides a puzzle's shape from the methods if it has seedRatio steps for each move.
	// That matters from seedPoints points on, where the general methods no longer do as well.
	seedRatio, seedPoints = 4, 24
	// A search in the puzzle's own moves then has seedShare of the time, and before a proof at most seedTime.
	seedShare, seedTime = 0.3, time.Second
)

// seed searches in the puzzle's own moves, where that is a good start for a query.
func (h *Host) seed(q *Query, problem pattern.Problem) seed {
	own, steps := q.Game.Own, q.Game.Steps
	hidden := len(steps.Moves()) >= seedRatio*len(own.Moves()) && own.Degree() >= seedPoints
	if !hidden || q.Terms.Method != "" || !q.Terms.byPortfolio() {
		return seed{}
	}
	ctx, cancel := q.until(q.limit)
	defer cancel()
	plain, err := h.begin(ctx, own, q.seedTerms())
	if err != nil {
		return seed{}
	}
	defer plain.End()
	// A search that is cut off still has its best path. After any other error the query itself will say why.
	result, _ := plain.search(ctx, problem, seed{})
	q.reporter.phase("", 0)
	if !result.HasPath() {
		return seed{}
	}
	word, _ := own.Word(result.Path) // they are the puzzle's own names
	found := seed{steps: q.Game.StepsOf(word)}
	wrong, _ := problem.Wrong(q.Game, problem.Known) // the search has checked the problem
	if wrong > problem.Wildcards || len(found.steps) < len(q.Game.StepsOf(problem.Known)) {
		found.by = &task.Origin{Method: result.Method, Strategy: result.Strategy}
	}
	return found
}

func (q *Query) seedTerms() Terms {
	t := q.Terms
	limit := time.Duration(seedShare * float64(t.Limit()))
	if t.Strategy == task.Optimal {
		limit = min(limit, seedTime)
	}
	if t.Effort > 0 {
		t.Time, t.Effort = 0, max(1, time.Duration(seedShare*float64(t.Effort))) // a given time holds through ctx
	} else {
		t.Time = max(1, limit)
	}
	t.AnyRotation = t.turnsGoal()
	t.Metric, t.Strategy = "", task.Auto
	t.Progress = func(p Progress) { q.reporter.phase("path in its own moves", int64(p.Length)) }
	t.Spread = nil // the other engines search under the query's rules, and would refuse these shares
	return t
}
