package schedule

import (
	"context"
	"encoding/json"
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/cayleyd/cayleyd/config"
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/daemon/internal/cluster"
	"github.com/cayleyd/cayleyd/daemon/internal/jobs"
	"github.com/cayleyd/cayleyd/search"
)

// A Scheduler decides when each job runs, and on how many threads.
type Scheduler struct {
	engine  *search.Engine
	jobs    *jobs.Table
	log     *slog.Logger
	cluster *cluster.Node // nil without the setting
	config  atomic.Pointer[config.Config]
	lanes   atomic.Pointer[lanes]
	puzzles puzzleCache

	// planning counts the requests that are being checked, and are no jobs yet.
	planning       atomic.Int64
	interruptStudy atomic.Pointer[context.CancelFunc]

	// busy counts what goes on that is no job here, and lastBusy is when the last of that ended.
	busy     atomic.Int64
	lastBusy atomic.Pointer[time.Time]
}

// New returns a scheduler that takes no jobs until Apply is called.
func New(engine *search.Engine, table *jobs.Table, log *slog.Logger) *Scheduler {
	s := &Scheduler{engine: engine, jobs: table, log: log}
	s.lastBusy.Store(new(time.Now()))
	return s
}

// Apply puts settings into effect, with the memory and the threads that searches may have. Calls must not overlap.
func (s *Scheduler) Apply(c *config.Config, memory int64, threads int) {
	s.config.Store(c)
	s.giveWay() // study goes on under the new limits
	s.engine.SetLimits(memory, threads)
	s.jobs.SetLimit(c.MaxJobs)
	if old := s.lanes.Load(); old == nil || old.threads != s.engine.Threads() {
		s.lanes.Store(newLanes(s.engine.Threads()))
	}
}

// Submit checks the request of a job to be, fills in the rest of it, and starts it. The job outlives ctx.
func (s *Scheduler) Submit(ctx context.Context, spec jobs.Spec) (*jobs.Job, error) {
	p, err := s.plan(spec.Summary.Kind, spec.Request)
	if err == nil && p.ready != nil {
		err = p.ready(ctx)
	}
	if err != nil {
		return nil, err
	}
	spec.Summary.Puzzle, spec.Summary.Budget = p.puzzle, p.budget
	spec.Work = p.work
	return s.jobs.Start(spec)
}

// ResumeJobs starts the jobs that the database has as unfinished.
func (s *Scheduler) ResumeJobs() error {
	return s.jobs.Resume(func(job api.Job, request json.RawMessage) (jobs.Work, error) {
		p, err := s.plan(job.Kind, request)
		return p.work, err
	})
}
