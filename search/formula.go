package search

import (
	"cmp"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// solveByFormula asks the methods that know a shortest path without search. It comes before the goal's
// store is opened, so their puzzles never pay for a ball or a group.
func (q *query) solveByFormula(pair puzzle.Pair, ceiling int) (task.Outcome, bool) {
	if !q.options.allowsFormula() {
		return task.Outcome{}, false
	}
	// Like any search that has no path yet, it may go into overtime.
	ctx, cancel := q.until(q.overtimeLimit())
	defer cancel()
	g := q.knowledge.Graph
	for _, m := range q.methods {
		if m.Theory == nil || g.Shape() == nil || !m.Theory.Exact(g.Shape(), pair) ||
			cmp.Or(q.options.Method, m.Name) != m.Name {
			continue
		}
		if steps, ok := m.Theory.Sort(ctx, g.Shape(), pair); ok {
			best := task.NewBest(g.Puzzle, pair.Start, graph.Target{Goal: pair.Goal, Wildcards: pair.Wildcards})
			best.OfferShortest(g.Shape().Word(steps), task.Origin{Method: m.Name, Strategy: task.Optimal})
			q.reused.Answer = false
			q.searched = pair
			q.reportOutcome(best.Outcome(), ceiling)
			return best.Outcome(), true
		}
	}
	return task.Outcome{}, false
}

// allowsFormula is false if the user wants to see a particular search, or accepts rotations of the goal.
func (o Options) allowsFormula() bool {
	return (o.anytime() || o.Strategy == Optimal) && !o.AnyRotation && o.Metric != MetricFlips
}
