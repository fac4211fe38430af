package daemon

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/daemon/internal/jobs"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

// A batch solves the rows of one request.
type batch struct {
	*daemon
	api.BatchRequest
	puzzles puzzleCache
}

func (d *daemon) planBatch(r api.BatchRequest) (plan, error) {
	if err := cmp.Or(r.Check(), r.TotalTime.Check("total-time")); err != nil {
		return plan{}, err
	}
	b := &batch{daemon: d, BatchRequest: r}
	// Where rows give the size, only the family can be checked yet.
	if _, err := b.puzzles.get(r.Puzzle, 0); err != nil && len(r.Types) == 0 && !errors.Is(err, puzzle.ErrNoSize) {
		return plan{}, err
	}
	if r.Cluster && d.cluster == nil {
		return plan{}, errNoCluster
	}
	p := plan{puzzle: cmp.Or(r.Puzzle.String(), "by row"), work: b.run, budget: api.Budget{Total: r.TotalTime}}
	var cannotResume error
	if r.Resume != "" {
		var earlier *jobs.Job
		if earlier, cannotResume = b.earlierJob(); cannotResume == nil && r.TotalTime > 0 {
			p.budget.Spent = earlier.Summary().Budget.Spent
		}
	}
	p.ready = func(ctx context.Context) error {
		if cannotResume == nil && r.Cluster {
			return d.cluster.Check(ctx)
		}
		return cannotResume
	}
	return p, nil
}

// run solves the rows that the job has yet to finish, and sums up all of them.
func (b *batch) run(ctx context.Context, job *jobs.Job) (jobs.Outcome, error) {
	err := b.solve(ctx, job)
	summary := job.Summary()
	result := api.BatchResult{Tally: summary.Tally, ElapsedMS: millisecondsSince(summary.Created)}
	return jobs.Outcome{
		Summary: fmt.Sprintf("%d of %d solved", result.Solved, summary.Rows),
		Encode: func(receipt api.Receipt) ([]byte, error) {
			result.Receipt = receipt
			return json.Marshal(result)
		},
	}, err
}

func (b *batch) solve(ctx context.Context, job *jobs.Job) error {
	if b.Resume != "" {
		if err := b.takeOver(ctx, job); err != nil {
			return err
		}
	}
	if b.TotalTime > 0 {
		return b.solveWithinTotal(ctx, job)
	}
	return job.SolveRows(ctx, func(ctx context.Context, rows iter.Seq[jobs.Row], emit jobs.Saver) error {
		if b.Cluster {
			job.Begin()
			return b.submitToCluster(ctx, clusterID(job), job, rows, emit)
		}
		return b.solveHere(ctx, job, rows, emit)
	})
}

// solveHere gives each row all threads, which makes its path shortest. Rows that ask for fewer run side by side.
func (b *batch) solveHere(ctx context.Context, job *jobs.Job, rows iter.Seq[jobs.Row], emit jobs.Saver) error {
	group, ctx := errgroup.WithContext(ctx)
	l := b.lanes.Load()
	queue := make(chan jobs.Row, 64)
	threads := b.rowThreads(l)
	var waiting waitingRoom
	work := func() error {
		for row := range queue {
			result, err := b.solveRowOn(ctx, row.Row, threads, job.Begin)
			if err != nil {
				return err
			}
			if waiting.admit(row, result) {
				continue
			}
			emit(row, result)
			if showsReady := result.HasPath() && !result.Optimal && !result.Reused.Answer; showsReady {
				if err := b.revisit(ctx, waiting.release(sharesTables(row.Row)), threads, emit); err != nil {
					return err
				}
			}
		}
		return nil
	}
	for range l.threads / threads {
		group.Go(func() error {
			err := work()
			everyRow := func(api.Row) bool { return true }
			return cmp.Or(err, b.revisit(ctx, waiting.release(everyRow), threads, emit))
		})
	}
	for row := range rows {
		select {
		case queue <- row:
			continue
		case <-ctx.Done():
		}
		break
	}
	close(queue)
	return group.Wait()
}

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
