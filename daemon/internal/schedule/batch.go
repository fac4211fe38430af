package schedule

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"

	"golang.org/x/sync/errgroup"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/daemon/internal/jobs"
	"github.com/cayleyd/cayleyd/puzzle"
)

// A batch solves the rows of one request.
type batch struct {
	*Scheduler
	api.BatchRequest
	puzzles puzzleCache
}

func (s *Scheduler) planBatch(r api.BatchRequest) (plan, error) {
	if err := cmp.Or(r.Check(), r.TotalTime.Check("total-time")); err != nil {
		return plan{}, err
	}
	b := &batch{Scheduler: s, BatchRequest: r}
	// Where rows give the size, only the family can be checked yet.
	if _, err := b.puzzles.get(r.Puzzle, 0); err != nil && len(r.Types) == 0 && !errors.Is(err, puzzle.ErrNoSize) {
		return plan{}, err
	}
	if r.Cluster && s.cluster == nil {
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
			return s.cluster.Check(ctx)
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
		Result: func(receipt api.Receipt) any {
			result.Receipt = receipt
			return result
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
