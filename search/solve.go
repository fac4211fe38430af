package search

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/cayleyd/cayleyd/combolib"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/auto"
	"github.com/cayleyd/cayleyd/search/internal/bfs"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/hub"
	"github.com/cayleyd/cayleyd/search/internal/ici"
	"github.com/cayleyd/cayleyd/search/internal/shorten"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// maxGoals is the most goals that one problem may accept.
const maxGoals = 10_000

// A Problem asks for a path.
type Problem struct {
	Puzzle *puzzle.Puzzle
	Start  puzzle.State
	// Goals are all acceptable. With none, the goal is Puzzle.Goal(Start).
	Goals []puzzle.State
	// Wildcards is the number of positions that may be left wrong.
	Wildcards int
	// Known is a path to start from, if not nil. The result is never longer. One that does not reach a goal is ignored.
	Known puzzle.Word
}

// Pairs checks the problem, and returns the start paired with each goal.
func (p Problem) Pairs() ([]puzzle.Pair, error) {
	if p.Wildcards < 0 || p.Wildcards > len(p.Start) {
		return nil, puzzle.Invalid("wildcards is %d, but must be from 0 to the %d positions of the state", p.Wildcards, len(p.Start))
	}
	if len(p.Goals) > maxGoals {
		return nil, puzzle.Invalid("there are %d goals; the limit is %d", len(p.Goals), maxGoals)
	}
	for i, m := range p.Known {
		if int(m) >= len(p.Puzzle.Moves()) {
			return nil, puzzle.Invalid("move %d of the known path is not one of the puzzle's", i+1)
		}
	}
	goals := p.Goals
	if len(goals) == 0 {
		goals = []puzzle.State{p.Puzzle.Goal(p.Start)}
	}
	pairs := make([]puzzle.Pair, len(goals))
	for i, goal := range goals {
		pair, err := p.Puzzle.Pair(p.Start, goal)
		if err != nil && len(goals) > 1 {
			return nil, puzzle.Invalid("goal %d: %w", i+1, err)
		} else if err != nil {
			return nil, err
		}
		pairs[i], pairs[i].Wildcards = pair, p.Wildcards*len(pair.Start)/len(p.Start)
	}
	return pairs, nil
}

// Verify replays a path, and returns the fewest positions in which it leaves the start different
// from a goal. The path is valid if that is at most Wildcards.
func (p Problem) Verify(path puzzle.Word) (wrong int, err error) {
	pairs, err := p.Pairs()
	if err != nil {
		return 0, err
	}
	element, wrong := p.Puzzle.Perm(path), p.Puzzle.Degree()
	for _, pair := range pairs {
		wrong = min(wrong, pair.Wrong(element))
	}
	width := p.Puzzle.Degree() / len(p.Start)
	return (wrong + width - 1) / width, nil
}

// Solve searches for a path. If ctx ends first, the error is its cause.
func (e *Engine) Solve(ctx context.Context, problem Problem, o Options) (Result, error) {
	q, err := e.begin(ctx, problem.Puzzle, o)
	if err != nil {
		return Result{}, err
	}
	defer q.end()
	pairs, err := problem.Pairs()
	if err != nil {
		return Result{}, err
	}
	timed, cancel := task.Within(ctx, o.TimeLimit()-time.Since(q.started))
	defer cancel()

	best, bound, reason := task.Outcome{Length: task.None}, task.None, error(nil)
	q.reused.Answer = true
	for i, pair := range pairs {
		t := q.newTask(pair, best.Length)
		var stopped error
		task.Share(timed, 1/float64(len(pairs)-i), func(ctx context.Context) { stopped = q.solve(ctx, t, problem.Known) })
		if err := task.Cause(ctx); err != nil {
			return Result{}, err
		}
		outcome := t.Outcome()
		if _, unreachable := errors.AsType[*puzzle.UnreachableError](stopped); unreachable {
			reason = cmp.Or(reason, stopped)
			continue
		}
		if stopped != nil && !gaveUp(stopped) {
			return Result{}, stopped
		}
		if bound, reason = min(bound, outcome.Bound), stopped; outcome.Length < best.Length || i == 0 {
			best = outcome
			q.trace.describe(q.Log, t, problem)
		}
		q.Log.Bridges, q.Log.Cycles, q.Log.Trees = nil, nil, nil
	}
	if e.cache.Hits.Queries.Add(1); q.reused.Answer && best.Length != task.None {
		e.cache.Hits.Answered.Add(1)
	}
	return q.result(problem.Puzzle, best, bound, reason), nil
}

func gaveUp(err error) bool {
	return errors.Is(err, context.DeadlineExceeded) || errors.Is(err, context.Canceled) || errors.Is(err, budget.ErrMemory) || errors.Is(err, ici.ErrRounds)
}

// result states an outcome. bound is task.None if every goal is unreachable.
func (q *query) result(p *puzzle.Puzzle, best task.Outcome, bound int, reason error) Result {
	r := Result{
		Status: GaveUp, Path: []string{}, Strategy: cmp.Or(q.options.Strategy, Auto), Device: cmp.Or(q.Log.Device, "cpu"),
		Seed: q.Seed, Rounds: q.Log.Rounds, Reused: q.reused, Trace: &q.trace,
	}
	r.Reused.Combos, r.Reused.Answer = q.Log.ReusedCombos, q.reused.Answer && best.Length != task.None && !q.options.NoCache
	if best.Length != task.None {
		r.Path, r.Length, r.RawLength, r.Optimal = p.Names(best.Path), best.Length, best.Raw, bound >= best.Length
		if r.Strategy == Auto || best.Strategy == task.Given || q.options.cyclic() && r.Rounds == 0 && r.Reused.Answer {
			r.Strategy = best.Strategy
		}
	}
	exact := q.options.Strategy == Optimal || q.options.Strategy == BFS
	switch {
	case r.Optimal || best.Length != task.None && !exact:
		r.Status, r.LowerBound = Solved, min(bound, best.Length)
	case bound == task.None:
		r.Status, r.Reason = Unreachable, reason.Error()
	case errors.Is(reason, budget.ErrMemory) || errors.Is(reason, ici.ErrRounds):
		r.LowerBound, r.Reason = bound, reason.Error()
	case best.Length != task.None:
		r.LowerBound, r.Reason = bound, fmt.Sprintf("no proof within %v that this path is the shortest", q.options.TimeLimit())
	default:
		r.LowerBound, r.Reason = bound, fmt.Sprintf("no path was found within %v", q.options.TimeLimit())
	}
	r.ElapsedMS = milliseconds(q.started)
	return r
}

// solve works on one goal. The error says why it stopped, if not because it was done.
func (q *query) solve(ctx context.Context, t *task.Task, known puzzle.Word) error {
	if t.Solves(nil) {
		t.OfferTrivial(cmp.Or(q.options.Strategy, Auto))
		return nil
	}
	t.ProveUnsolved()
	if known != nil && t.Solves(known) {
		t.Offer(known, task.Given)
	}
	if q.recall(t) {
		return nil
	}
	q.reused.Answer = false
	if err := reach(ctx, t); err != nil {
		return err
	}
	err := q.search(ctx, t)
	if t.Outcome().Unreachable {
		return &puzzle.UnreachableError{Reason: "a search of all the states that the moves reach did not find it"}
	}
	q.remember(t)
	return err
}

// reach decides whether the goal is reachable, and sets the task's Element. In a group too large
// to work out in part of the time, the question stays open and the search goes ahead.
func reach(ctx context.Context, t *task.Task) (err error) {
	if t.Ring != nil {
		t.Element, err = t.Puzzle.Reach(t.Untimed, t.Pair) // a ring's group takes a moment at any size
	} else {
		task.Share(ctx, 0.5, func(ctx context.Context) { t.Element, err = t.Puzzle.Reach(ctx, t.Pair) })
	}
	if _, unreachable := errors.AsType[*puzzle.UnreachableError](err); unreachable {
		return err
	}
	return nil
}

func (q *query) search(ctx context.Context, t *task.Task) error {
	o := q.options
	if t.Outcome().Strategy == task.Given {
		task.Share(ctx, 0.3, func(ctx context.Context) { q.polish(ctx, t) })
	}
	switch o.Strategy {
	case BFS:
		return bfs.Search(ctx, t)
	case ICI, Hub:
		return q.searchCycles(ctx, t)
	}
	auto.Search(ctx, t, cmp.Or(o.Strategy, Auto))
	return nil
}

func (q *query) searchCycles(ctx context.Context, t *task.Task) error {
	o := q.options.WithDefaults(t.Graph)
	if *o.GoalSide {
		task.Share(ctx, 0.1, t.Side.Wait)
	}
	if t.Element != nil && t.Pair.Wrong(t.Element) > 0 { // only a state near the goal is reachable
		t.Goal = t.Pack(puzzle.Perm(t.Pair.Start).Then(t.Element))
	}
	var (
		path puzzle.Word
		err  error
	)
	if q.options.Strategy == Hub {
		path, err = hub.Search(ctx, t, o)
	} else {
		path, err = ici.Search(ctx, t, o, t.Start, t.Goal)
	}
	if err != nil {
		return err
	}
	if t.Offer(path, q.options.Strategy); !q.options.NoShorten {
		hops := shorten.Nearby(t.Graph, cmp.Or(q.options.HopDepth, 5))
		short := shorten.Algebraic(t.Graph, hops.Shorten(ctx, t.Start, shorten.Algebraic(t.Graph, path), t.Threads))
		t.OfferShortened(short, q.options.Strategy, len(path))
	}
	return nil
}

// polish rewrites a path that the caller gave: against the ball, then across the library's cycles.
func (q *query) polish(ctx context.Context, t *task.Task) {
	if t.Element == nil {
		return
	}
	relative := t.Relative(false)
	task.Share(ctx, 0.3, relative.Side.Wait)
	auto.Polish(ctx, relative)
	if combos := q.Visit.Library().Top([]combolib.Criterion{combolib.MostUseful}, 40); len(combos) > 0 {
		o := t.Outcome()
		t.OfferShortened(shorten.AlongCycles(t.Graph, combos, 50).Shorten(ctx, t.Start, o.Path, t.Threads), o.Strategy, o.Raw)
	}
}

// Shorten searches for a shorter word with the same effect on every state. The result is never longer.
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
