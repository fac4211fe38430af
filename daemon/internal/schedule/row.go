package schedule

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/daemon/internal/jobs"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

func (b *batch) rowThreads(l *lanes) int { return min(cmp.Or(b.Threads, l.threads), l.threads) }

// solveRowOn waits for some threads and calls begin. A bad row is a result; an error ends the batch.
func (b *batch) solveRowOn(ctx context.Context, row api.Row, threads int, begin func()) (result api.Result, err error) {
	l := b.lanes.Load()
	threads = min(threads, l.threads)
	if err := l.rows.Acquire(ctx, int64(threads)); err != nil {
		return result, err
	}
	defer l.rows.Release(int64(threads))
	begin()
	o := b.options(b.Options)
	o.Threads = threads
	o.Time, o.Overtime = cmp.Or(row.Time, o.Time), cmp.Or(row.Overtime, o.Overtime)
	if o.NoCache && o.Time == 0 && o.Effort == 0 && o.Overtime == 0 && cmp.Or(o.Strategy, search.Auto) == search.Auto {
		// Each row is a first query then, and must not take the extra time of one.
		o.Time, o.Overtime = search.Duration(o.TimeLimit()), search.Duration(24*time.Hour)
	}
	err = jobs.Guard(b.log, func() error {
		problem, err := b.problem(row)
		if err != nil {
			return err
		}
		if row.Share != "" {
			result.Result, err = b.engine.SolveShare(ctx, problem, row.Share, o)
		} else {
			result.Result, err = b.engine.Solve(ctx, problem, o)
		}
		return err
	})
	if _, bad := errors.AsType[*puzzle.InputError](err); bad {
		return b.invalidRow(row, err), nil
	}
	return result, err
}

func (b *batch) invalidRow(row api.Row, err error) api.Result {
	if row.Line > 0 {
		err = fmt.Errorf("line %d: %w", row.Line, err)
	}
	return api.Result{Result: search.Result{Status: search.Invalid, Path: []string{}, Rules: b.Rules}, Error: err.Error()}
}

// checkedProblem finds all that a search would object to in a row.
func (b *batch) checkedProblem(row api.Row) (search.Problem, error) {
	problem, err := b.problem(row)
	if err == nil {
		_, err = b.Verify(problem, nil)
	}
	return problem, err
}

func (b *batch) problem(row api.Row) (search.Problem, error) {
	ref, typed := b.Types[row.Type]
	switch {
	case row.Error != "":
		return search.Problem{}, puzzle.Invalid("%s", row.Error)
	case len(row.Start) == 0:
		return search.Problem{}, puzzle.Invalid("the row has no state")
	case !typed && len(b.Types) > 0:
		return search.Problem{}, puzzle.Invalid("the definitions have no puzzle of type %q", row.Type)
	case !typed:
		ref = b.Puzzle
	}
	p, err := b.puzzles.get(ref, len(row.Start))
	if err != nil {
		return search.Problem{}, err
	}
	problem := search.Problem{Puzzle: p, Start: row.Start, Goals: row.Goals, Wildcards: row.Wildcards}
	if row.Known != nil {
		problem.Known, _ = p.Word(row.Known) // an old path that cannot be read is no help, and no harm
	}
	return problem, nil
}

// Unsearched is the result of a row that has had no search.
func Unsearched(rules search.Rules, reason string) api.Result {
	return api.Result{Result: search.Result{Status: search.GaveUp, Path: []string{}, Rules: rules, Reason: reason}}
}

// methodGiven is what a result names as the origin of a path that came with the row.
const methodGiven = "given"

// resultWithoutSearch keeps the path that a row came with, if that solves it, and otherwise gives up.
func (b *batch) resultWithoutSearch(row jobs.Row) search.Result {
	if problem, err := b.problem(row.Row); err == nil && len(problem.Known) > 0 {
		path := problem.Puzzle.Names(problem.Known)
		known := search.Result{Status: search.Solved, Path: path, Length: len(path), Rules: b.Rules}
		known.Strategy, known.Method = methodGiven, methodGiven
		known.RawLength, known.Device = len(path), "cpu"
		known.Cost, _ = b.CostOf(problem.Puzzle, problem.Known) // checkResult refuses rules that do not fit
		if b.checkResult(row, api.Result{Result: known}) == nil {
			return known
		}
	}
	return search.Result{Status: search.GaveUp, Path: []string{}}
}

// checkResult replays a worker's path. Its proofs cannot be checked, and are taken on trust.
func (b *batch) checkResult(row jobs.Row, result api.Result) error {
	problem, badRow := b.checkedProblem(row.Row)
	searched := slices.Contains([]search.Status{search.Solved, search.GaveUp, search.Unreachable}, result.Status)
	searched = searched || row.Share != "" && result.Status == search.RuledOut
	switch {
	case badRow != nil && result.Status == search.Invalid && len(result.Path) == 0:
		return nil
	case badRow != nil || !searched:
		return errors.Join(fmt.Errorf("its status is %q", result.Status), badRow)
	case result.Length != len(result.Path):
		return errors.New("its length does not fit its path")
	case !result.HasPath():
		return nil
	}
	word, err := problem.Puzzle.Word(result.Path)
	if err != nil {
		return err
	}
	wrong, err := b.Verify(problem, word)
	if err != nil || wrong > problem.Wildcards || len(word) != result.Length {
		return errors.New("its path does not reach the goal")
	}
	cost, _ := b.CostOf(problem.Puzzle, word) // Verify has checked the rules
	switch {
	case result.Rules != b.Rules:
		return errors.New("it was found under other rules")
	case result.LowerBound > cost:
		return errors.New("its path is shorter than its lower bound")
	}
	return nil
}
