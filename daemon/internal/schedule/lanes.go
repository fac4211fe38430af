package schedule

import (
	"context"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/cayleyd/cayleyd/daemon/internal/jobs"
)

// lanes keeps kinds of work from waiting for each other. Within a lane the order is first come,
// first served, and a batch queues again for each row, so batches take turns.
type lanes struct {
	// quick is for searches with a short limit, and long for the other jobs that have a client waiting.
	quick, long, detached *semaphore.Weighted
	// rows is counted in threads.
	rows    *semaphore.Weighted
	threads int
}

// quickLimit is the longest time limit that counts as quick.
const quickLimit = 2 * time.Second

func newLanes(threads int) *lanes {
	slots := int64(max(2, threads/2))
	return &lanes{
		quick:    semaphore.NewWeighted(2 * slots),
		long:     semaphore.NewWeighted(2 * slots),
		detached: semaphore.NewWeighted(slots),
		rows:     semaphore.NewWeighted(int64(threads)),
		threads:  threads,
	}
}

// inLane returns work that first waits for its turn. limit is the most that it will then take, or 0 if unknown.
func (s *Scheduler) inLane(limit time.Duration, work jobs.Work) jobs.Work {
	return func(ctx context.Context, job *jobs.Job) (jobs.Outcome, error) {
		l := s.lanes.Load()
		lane := l.long
		if job.Summary().Detached {
			lane = l.detached
		} else if limit > 0 && limit <= quickLimit {
			lane = l.quick
		}
		if err := lane.Acquire(ctx, 1); err != nil {
			return jobs.Outcome{}, err
		}
		defer lane.Release(1)
		job.Begin()
		return work(ctx, job)
	}
}
