package query

import (
	"cmp"
	"context"
	"encoding/json"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/pattern"
	"github.com/cayleyd/cayleyd/search/internal/portfolio"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A Spreader has other hosts call SolveShare on each share, and hands the status and path of their results to take.
type Spreader func(ctx context.Context, shares []string, take func(index int, s Status, path []string) bool) error

// A share is one method's own text, for one of the problem's goals. It travels as JSON.
type share struct {
	Goal int        `json:"goal"`
	Work task.Share `json:"work"`
}

// spread is the task's view of the query's Spreader. Paths are replayed, and the word that a share has none is
// taken on trust.
func (s Search) spread(ctx context.Context, work []task.Share, take func(int, puzzle.Word) bool) error {
	shares := make([]string, len(work))
	for i := range work {
		text, err := json.Marshal(share{s.goal.index, work[i]})
		if err != nil {
			return err
		}
		shares[i] = string(text)
	}
	return s.Terms.Spread(ctx, shares, func(i int, status Status, path []string) bool {
		if status == RuledOut {
			return take(i, nil)
		}
		word, err := s.Game.Own.Word(path)
		if steps := s.Game.StepsOf(word); err == nil && len(steps) > 0 && s.best.Solves(steps) {
			return take(i, steps)
		}
		return true
	})
}

// SolveShare searches a share that a Spreader was given. The result has a path, or the status RuledOut.
func (h *Host) SolveShare(ctx context.Context, problem pattern.Problem, text string, t Terms) (Result, error) {
	q, err := h.Begin(ctx, problem.Puzzle, t)
	if err != nil {
		return Result{}, err
	}
	defer q.End()
	pairs, err := problem.Pairs()
	if err != nil {
		return Result{}, err
	}
	var asked share
	if json.Unmarshal([]byte(text), &asked) != nil || asked.Goal < 0 || asked.Goal >= len(pairs) {
		return Result{}, puzzle.Invalid("this is no share of a proof of this problem")
	}
	s, err := q.Open(ctx, pairs[asked.Goal])
	if err == nil {
		err = s.reach(ctx)
	}
	if err == nil {
		err = portfolio.SearchShare(ctx, s.Request(), asked.Work)
	}
	if err := cmp.Or(clock.Cause(ctx), ctx.Err()); err != nil {
		return Result{}, err
	}
	if err != nil {
		return NoPath(t, err.Error()), nil
	}
	outcome := s.outcome()
	if outcome.Fault != nil {
		return Result{}, outcome.Fault
	}
	result, err := q.result(finding{Outcome: outcome, pair: pairs[asked.Goal]}, new(Trace))
	result.Status, result.Reason = Solved, ""
	if outcome.Length == task.None {
		result.Status = RuledOut
	}
	return result, err
}
