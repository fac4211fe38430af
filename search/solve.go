package search

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/ici"
	"github.com/cayleyd/cayleyd/search/internal/pattern"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A verdict is what is known about a problem after some of its goals have been searched.
type verdict struct {
	// best is that of the nearest goal, but with the least bound of all. That is task.None while every
	// goal is unreachable.
	best task.Outcome
	pair puzzle.Pair
	// stop says why the search ended without a proof, or why a goal is unreachable.
	stop error
}

// Solve searches for a path. If ctx ends first, the error is its cause, and the result has the best path so far.
func (e *Engine) Solve(ctx context.Context, problem Problem, o Options) (Result, error) {
	if problem.Puzzle != nil && problem.Puzzle.Unlisted() != nil {
		return e.solveUnlisted(ctx, problem, o)
	}
	return e.solveInTime(ctx, problem, o)
}

func (e *Engine) solve(ctx context.Context, problem Problem, o Options) (Result, error) {
	q, err := e.begin(ctx, problem.Puzzle, o)
	if err != nil {
		return Result{}, err
	}
	defer q.end()
	timed, cancel := q.until(q.limit)
	defer cancel()
	choices, err := problem.choices(timed, q.game)
	if err != nil {
		return Result{}, err
	}
	pairs := choices.pairs
	q.severalGoals = len(pairs) > 1 || choices.bound != task.None

	known := e.knownPaths(timed, q, problem)
	v := verdict{best: task.Outcome{Length: task.None, Bound: choices.bound}}
	q.reused.Answer = true
	for i, pair := range pairs {
		var (
			outcome task.Outcome
			stop    error
		)
		q.goalIndex, q.goalsLeft = i, len(pairs)-i-1
		clock.Share(timed, 1/float64(len(pairs)-i), func(ctx context.Context) {
			outcome, stop = q.solveGoal(ctx, pair.Pair, known, v.best.Length)
		})
		if outcome.Fault != nil {
			return Result{}, outcome.Fault
		}
		if cause := clock.Cause(ctx); cause != nil {
			v.add(pair.Pair, outcome, stop)
			return q.interrupted(v), cause
		}
		if stop != nil && !unreachable(stop) && !gaveUp(stop) {
			return Result{}, stop
		}
		if i == 0 || outcome.Length < v.best.Length {
			q.describeCycles(Problem{Puzzle: problem.Puzzle, Start: pattern.Blurred(problem.Start, pair.goal, pair.Pair)})
		}
		v.add(pair.Pair, outcome, stop)
		q.paper.Log.NextGoal()
	}
	e.cache.Hits.Queries.Add(1)
	if q.reused.Answer && v.best.Length != task.None {
		e.cache.Hits.Answered.Add(1)
	}
	return q.result(v)
}

// interrupted returns what a search has found when it is cut off.
func (q *query) interrupted(v verdict) Result {
	if q.goalsLeft > 0 {
		v.best.Bound = 0
	}
	r, _ := q.result(v) // after an error it is empty, which says that there is nothing to show
	if r.Status == GaveUp {
		r.Reason = "the search was cut off"
	}
	return r
}

func (v *verdict) add(pair puzzle.Pair, outcome task.Outcome, stop error) {
	if unreachable(stop) {
		v.stop = cmp.Or(v.stop, stop)
		return
	}
	bound := min(v.best.Bound, outcome.Bound)
	if outcome.Length < v.best.Length {
		v.best, v.pair = outcome, pair
	}
	v.best.Bound, v.stop = bound, stop
}

func unreachable(err error) bool {
	_, is := errors.AsType[*puzzle.UnreachableError](err)
	return is
}

func gaveUp(err error) bool {
	return errors.Is(err, context.DeadlineExceeded) || errors.Is(err, context.Canceled) || ranOut(err)
}

// ranOut reports whether a search gave up for want of something other than time.
func ranOut(err error) bool { return errors.Is(err, budget.ErrMemory) || errors.Is(err, ici.ErrRounds) }

// result states a verdict in the puzzle's own moves, and replays those.
func (q *query) result(v verdict) (Result, error) {
	log := &q.paper.Log
	r := Result{
		Status:   GaveUp,
		Path:     []string{},
		Strategy: cmp.Or(q.options.Strategy, Auto),
		Device:   cmp.Or(log.Device, "cpu"),
		Seed:     q.resources.Seed,
		Rounds:   log.Rounds,
		Reused:   q.reused,
		Rules:    q.options.Rules,
		Trace:    &q.trace,
	}
	hasPath := v.best.Length != task.None
	r.Reused.Combos = log.ReusedCombos
	r.Reused.Macros = q.resources.Account.Macros()
	r.Reused.Tables = q.resources.Account.Tables(q.knowledge)
	r.Reused.Answer = q.reused.Answer && hasPath && !q.options.NoCache
	if hasPath {
		if err := q.spell(&r, v); err != nil {
			return Result{}, err
		}
	}
	needsProof := q.options.Strategy == Optimal || q.options.Strategy == BFS
	r.LowerBound = v.best.Bound
	switch {
	case r.Optimal || hasPath && !needsProof:
		r.Status = Solved
	case v.best.Bound == task.None:
		r.Status, r.Reason = Unreachable, v.stop.Error()
		r.LowerBound = 0
	case ranOut(v.stop):
		r.Reason = v.stop.Error()
	case hasPath:
		r.Reason = fmt.Sprintf("no proof within %v that this path is the shortest", q.options.TimeLimit())
	default:
		r.Reason = q.whyNoPath()
	}
	if hasPath && !r.Optimal {
		q.outlook.describe(&r, q.options)
	}
	r.ElapsedMS = milliseconds(q.started)
	return r, nil
}

// spell fills in a result's path.
func (q *query) spell(r *Result, v verdict) error {
	own := q.game.Own
	target, err := q.game.Accepted(v.pair)
	if err != nil {
		return err
	}
	word := q.game.Spell(v.best.Path, v.pair.Start, target)
	if r.Path, err = namesOfPath(own, word); err != nil {
		return err
	}
	r.Length, r.RawLength = len(word), v.best.Raw
	r.Cost = len(q.game.StepsOf(word))
	if own != q.game.Steps { // else the path has been replayed as it is
		r.RawLength = len(word)
		if !target.Accepts(puzzle.Perm(v.pair.Start).Then(own.Perm(word))) {
			return fmt.Errorf("a bug: a path of %d steps misses the goal in the puzzle's own moves", v.best.Length)
		}
	}
	if v.best.Bound > r.Cost {
		return fmt.Errorf("a bug: a lower bound of %d was claimed, but a path costs %d", v.best.Bound, r.Cost)
	}
	r.Optimal = v.best.Bound == r.Cost
	r.Method = v.best.Method
	q.explain(r, v.best.Account)
	recalledCycles := q.options.cyclic() && r.Rounds == 0 && r.Reused.Answer
	if r.Strategy == Auto || v.best.Strategy == task.Given || recalledCycles {
		r.Strategy = v.best.Strategy
	}
	return nil
}

// maxPathBytes bounds a path as JSON, of which the daemon and its client each hold several copies.
const maxPathBytes = 128 << 20

// namesOfPath returns the names of a path's moves, unless they are too much to send.
func namesOfPath(p *puzzle.Puzzle, path puzzle.Word) ([]string, error) {
	bytes := 0
	for _, m := range path {
		bytes += len(p.Moves()[m].Name) + len(`"",`)
	}
	if bytes > maxPathBytes {
		return nil, puzzle.Invalid("there is a path of %d moves, but their names take %d MiB and the limit is %d MiB; "+
			"give the moves shorter names", len(path), bytes>>20, maxPathBytes>>20)
	}
	return p.Names(path), nil
}

// Shorten searches for a shorter word with the same effect on every state, or under AnyRotation with the
// same effect but for a rotation. The result never costs more.
func (e *Engine) Shorten(ctx context.Context, p *puzzle.Puzzle, word puzzle.Word, o Options) (Result, error) {
	if p == nil {
		return Result{}, puzzle.Invalid("the problem has no puzzle")
	}
	// The word is the way from the state that it solves, with all labels different.
	goal := puzzle.Numbered(p.Size(), 1)
	problem := Problem{Puzzle: p, Start: goal, Goals: []puzzle.State{goal}, Known: append(puzzle.Word{}, word...)}
	if _, err := problem.Pairs(); err != nil {
		return Result{}, err
	}
	problem.Start, _ = p.Permute(goal, p.Perm(word).Inverse()) // the goal fits the puzzle
	result, err := e.Solve(ctx, problem, o)
	result.RawLength = len(word)
	return result, err
}
