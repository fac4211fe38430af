package search

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/internal/shape"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/methods/formula"
	"github.com/cayleyd/cayleyd/search/internal/theory"
)

// solveUnlisted is Solve for a puzzle that has a rule in place of a list of moves. No graph can be made of it,
// so it goes straight to the formula of its kind.
func (e *Engine) solveUnlisted(ctx context.Context, problem Problem, o Options) (Result, error) {
	started := time.Now()
	p := problem.Puzzle
	if _, err := o.game(p); err != nil {
		return Result{}, err
	}
	if err := o.Check(); err != nil {
		return Result{}, err
	}
	if !o.allowsFormula() || cmp.Or(o.Method, formula.Method.Name) != formula.Method.Name {
		return Result{}, p.Unlisted()
	}
	pairs, err := problem.Pairs()
	if err != nil {
		return Result{}, err
	}
	timed, cancel := clock.Within(ctx, o.withOvertime(o.TimeLimit()))
	defer cancel()
	e.cache.Hits.Queries.Add(1)

	r := Result{Status: GaveUp, Path: []string{}, Strategy: cmp.Or(o.Strategy, Auto), Device: "cpu", Rules: o.Rules}
	r.Seed, r.Trace = *cmp.Or(o.Seed, new(uint64)), new(Trace)
	r.Reason = fmt.Sprintf("no path was found within %v", o.TimeLimit())
	// Otherwise many elements solve the problem, and the formula only knows the way to each.
	exact := !slices.ContainsFunc(problem.Goals, func(goal puzzle.State) bool { return slices.Contains(goal, "*") })
	for _, pair := range pairs {
		path, err := sortUnlisted(timed, p, pair)
		if timed.Err() != nil && err != nil {
			exact = false
			break
		}
		if err != nil {
			return Result{}, err
		}
		exact = exact && pair.Distinct() && pair.Wildcards == 0
		if r.Status != Solved || len(path) < len(r.Path) {
			r.Status, r.Path = Solved, path
		}
	}
	if r.Status == Solved {
		r.describeSorted(exact)
	}
	r.ElapsedMS = milliseconds(started)
	return r, clock.Cause(ctx)
}

// describeSorted fills in a result from its path, which exact says is a shortest one.
func (r *Result) describeSorted(exact bool) {
	r.Length = len(r.Path)
	r.RawLength, r.Cost = r.Length, r.Length
	r.Method, r.Reason = formula.Method.Name, ""
	r.Optimal = exact || r.Length == 0
	switch {
	case r.Optimal:
		r.LowerBound = r.Length
		r.Strategy = Optimal
	case r.Strategy == Optimal:
		r.Status = GaveUp
		r.Reason = "the formula proves nothing with wildcards, open places or repeated labels"
	default:
		r.Strategy = formula.Method.Strategy
	}
}

// sortUnlisted returns the names of a path. It replays them from the names, as a user would.
func sortUnlisted(ctx context.Context, p *puzzle.Puzzle, pair puzzle.Pair) ([]string, error) {
	names := []string{}
	target := graph.Target{Goal: pair.Goal, Wildcards: pair.Wildcards}
	if target.Accepts(pair.Start) {
		return names, nil
	}
	rule := shape.RuleOf(p.Name())
	row := graph.WholeRow(rule.Kind, p.Degree())
	steps, err := theory.Sort(ctx, rule.Kind, row.Tokens(row.Element(pair.Start, pair.Goal)))
	if err != nil {
		return nil, err
	}
	state := slices.Clone(pair.Start)
	for _, step := range steps {
		name := rule.Name(step)
		move, isMove := rule.Parse(name, p.Size())
		if !isMove {
			return nil, fmt.Errorf("a bug: the formula made the step %s, which is no move", name)
		}
		shape.Apply(state, move, rule.Kind.Width())
		names = append(names, name)
		if target.Accepts(state) {
			return names, nil
		}
	}
	return nil, fmt.Errorf("a bug: the formula's path of %d moves misses the goal", len(names))
}
