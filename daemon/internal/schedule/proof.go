package schedule

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/daemon/internal/cluster"
	"github.com/cayleyd/cayleyd/daemon/internal/jobs"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

// planSpread plans a solve whose long proofs the cluster's workers share.
func (s *Scheduler) planSpread(
	p *puzzle.Puzzle, r api.SolveRequest, solve func(context.Context, search.Options) (jobs.Outcome, error),
) (plan, error) {
	if s.cluster == nil {
		return plan{}, errNoCluster
	}
	if r.Strategy != "" && r.Strategy != search.Auto && r.Strategy != search.Optimal {
		return plan{}, puzzle.Invalid("a cluster shares only proofs, which the strategy %s does not make", r.Strategy)
	}
	work := func(ctx context.Context, job *jobs.Job) (jobs.Outcome, error) {
		o := s.options(r.Options)
		o.Progress = job.Report
		o.Spread = s.spreader(job, r)
		return solve(ctx, o)
	}
	return plan{puzzle: p.Name(), work: s.inLane(r.TimeLimit(), work), ready: s.cluster.Check}, nil
}

// errProofOver withdraws the shares of a pass that has found its path.
var errProofOver = errors.New("the proof needs no more of these shares")

// spreader sends the shares of one request's proof to the cluster, as the rows of a batch.
func (s *Scheduler) spreader(job *jobs.Job, r api.SolveRequest) search.Spreader {
	b := &batch{Scheduler: s, BatchRequest: api.BatchRequest{Work: r.Work}}
	b.NoCache = false // else a worker would build its inner lists for each share
	return func(ctx context.Context, shares []search.Share, take func(int, search.Result) bool) error {
		// A batch is left on the server if its daemon is stopping, but this one is never taken up again.
		searching := ctx
		ctx, stop := context.WithCancelCause(context.WithoutCancel(searching))
		defer stop(nil)
		defer context.AfterFunc(searching, func() { stop(nil) })()
		var taking sync.Mutex
		err := s.cluster.Submit(ctx, cluster.Batch{
			// The proof's own checkpoint says what is left after a restart, so each attempt is a new batch.
			ID:      fmt.Sprintf("%s-%x", job.Summary().ID, rand.Uint64()),
			Request: b.BatchRequest,
			Rows: func(yield func(jobs.Row) bool) {
				for i, share := range shares {
					row := api.Row{Start: r.Start, Goals: r.Goals, Wildcards: r.Wildcards, Share: share}
					if !yield(jobs.Row{Index: i, Row: row}) {
						return
					}
				}
			},
			Verify:   b.checkResult,
			Fallback: b.resultWithoutSearch,
			Emit: func(row jobs.Row, result api.Result) {
				taking.Lock()
				defer taking.Unlock()
				if ctx.Err() == nil && !take(row.Index, result.Result) {
					stop(errProofOver)
				}
			},
			Notify: job.Notify,
		})
		if errors.Is(context.Cause(ctx), errProofOver) {
			return nil
		}
		return err
	}
}
