package schedule

import (
	"context"
	"fmt"
	"iter"
	"sync"

	"github.com/cayleyd/cayleyd/config"
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/daemon/internal/cluster"
	"github.com/cayleyd/cayleyd/daemon/internal/jobs"
	"github.com/cayleyd/cayleyd/persist"
	"github.com/cayleyd/cayleyd/puzzle"
)

var errNoCluster = puzzle.Invalid("this daemon is not part of a cluster: set cluster.nats_url and start it again")

// JoinCluster connects, and works for the cluster until ctx ends or leave is called.
func (s *Scheduler) JoinCluster(
	ctx context.Context, settings config.Cluster, notes *persist.Jobs,
) (leave func(), err error) {
	if s.cluster, err = cluster.Connect(settings, notes, s.log); err != nil {
		return nil, err
	}
	ctx, stop := context.WithCancel(ctx)
	var working sync.WaitGroup
	if settings.Worker {
		working.Go(func() { s.cluster.Work(ctx, s.engine.Threads(), s.clusterSolver) })
	}
	return func() {
		stop()
		working.Wait()
		s.cluster.Close()
	}, nil
}

// ClusterNode returns the connection to the cluster, or nil.
func (s *Scheduler) ClusterNode() *cluster.Node { return s.cluster }

// clusterSolver solves the rows of any daemon's batch just as this daemon solves its own.
func (s *Scheduler) clusterSolver(request api.BatchRequest) cluster.Solver {
	b := &batch{Scheduler: s, BatchRequest: request}
	threads := b.rowThreads(s.lanes.Load())
	return cluster.Solver{
		Threads: threads,
		Solve: func(ctx context.Context, row api.Row) (api.Result, error) {
			defer s.Busy()()
			return b.solveRowOn(ctx, row, threads, func() {})
		},
	}
}

// clusterID names a job in the cluster. Two daemons can give the same id, but not in the same nanosecond.
func clusterID(job *jobs.Job) string {
	summary := job.Summary()
	return fmt.Sprintf("%s-%x", summary.ID, summary.Created.Nanosecond())
}

func (b *batch) submitToCluster(
	ctx context.Context, id string, job *jobs.Job, rows iter.Seq[jobs.Row], emit jobs.Saver,
) error {
	return b.cluster.Submit(ctx, cluster.Batch{
		ID:       id,
		Request:  b.BatchRequest,
		Rows:     rows,
		Verify:   b.checkResult,
		Fallback: b.resultWithoutSearch,
		Emit:     emit,
		Notify:   job.Notify,
	})
}
