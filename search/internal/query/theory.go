package query

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/cayleyd/cayleyd/internal/shape"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// errInexact is why a puzzle without a list of moves has no proof, if it has none.
var errInexact = errors.New("the formula proves nothing with wildcards, open places or repeated labels")

// askTheories gives a goal to the methods that need no search, and reports whether that is the end of it. It comes
// before the goal's store is opened, so their puzzles never pay for a ball or a group.
//
// Without a list of the moves nothing can come after it, so a path that is not proved shortest must do.
func (q *Query) askTheories(g goal) (_ finding, done bool) {
	unlisted := q.Game.Own.Unlisted()
	none := finding{Outcome: task.Outcome{Length: task.None}, stop: unlisted}
	if !q.Terms.byPortfolio() || q.Terms.turnsGoal() {
		return none, unlisted != nil
	}
	// Like any search that has no path yet, it may go into overtime.
	ctx, cancel := q.until(q.overtimeLimit())
	defer cancel()
	for _, m := range q.Methods {
		if m.Theory == nil || cmp.Or(q.Terms.Method, m.Name) != m.Name {
			continue
		}
		row, replay := q.row()
		exact := row != nil && m.Theory.Exact(row, g.Pair)
		if !exact && unlisted == nil {
			continue
		}
		steps, ok := m.Theory.Sort(ctx, row, g.Pair)
		if !ok {
			none.stop = cmp.Or(ctx.Err(), none.stop)
			continue
		}
		found := replay(steps, g.Pair, m.Origin())
		if exact {
			found.Bound, found.Strategy = len(steps), task.Optimal
		}
		q.reused.Answer = false
		q.reporter.outcome(found.Outcome, g)
		return found, true
	}
	return none, unlisted != nil
}

// A replayer turns a theory's steps into a path. One that misses the goal is a Fault.
type replayer func(steps []shape.Step, pair puzzle.Pair, by task.Origin) finding

// row returns the puzzle as a row of tokens, or nil if it is none.
func (q *Query) row() (*graph.Shape, replayer) {
	if q.Knowledge != nil {
		return q.Knowledge.Graph.Shape(), q.replayMoves
	}
	p := q.Game.Own
	return graph.WholeRow(shape.RuleOf(p.Name()).Kind, p.Degree()), q.replayNames
}

func (q *Query) replayMoves(steps []shape.Step, pair puzzle.Pair, by task.Origin) finding {
	g := q.Knowledge.Graph
	best := task.NewBest(g.Puzzle, pair.Start, graph.Target{Goal: pair.Goal, Wildcards: pair.Wildcards})
	best.Offer(g.Shape().Word(steps), len(steps), by)
	return finding{Outcome: best.Outcome(), pair: pair}
}

// replayNames reads each move back from its name, as a user would. It stops as soon as wildcards allow.
func (q *Query) replayNames(steps []shape.Step, pair puzzle.Pair, by task.Origin) finding {
	p := q.Game.Own
	rule := shape.RuleOf(p.Name())
	target := graph.Target{Goal: pair.Goal, Wildcards: pair.Wildcards}
	state := slices.Clone(pair.Start)
	found := finding{Outcome: task.Outcome{Origin: by}, pair: pair, names: []string{}, stop: errInexact}
	for _, step := range steps {
		name := rule.Name(step)
		move, isMove := rule.Parse(name, p.Size())
		if !isMove || target.Accepts(state) {
			break
		}
		shape.Apply(state, move, rule.Kind.Width())
		found.names = append(found.names, name)
	}
	found.Length, found.Raw = len(found.names), len(found.names)
	if !target.Accepts(state) {
		found.Fault = fmt.Errorf("a bug: %s offered a path of %d moves that misses the goal", by.Method, len(steps))
	}
	return found
}
