package schedule

import (
	"context"
	"time"
)

// idleCheck is how often an idle daemon looks for something to study.
const idleCheck = 100 * time.Millisecond

// StudyWhenIdle has the engine study while there is no job, until ctx ends. That is no activity, so it keeps no
// daemon from exiting.
func (s *Scheduler) StudyWhenIdle(ctx context.Context) {
	for tick := time.Tick(idleCheck); ; {
		select {
		case <-ctx.Done():
			return
		case <-tick:
		}
		studying, interrupt := context.WithCancel(ctx)
		s.interruptStudy.Store(&interrupt)
		if active, _ := s.jobs.Active(); len(active) == 0 && s.planning.Load() == 0 {
			s.engine.Study(studying, s.config.Load().Study)
		}
		interrupt()
	}
}

// giveWay interrupts study. The engine does so itself once a search begins, but reading a request may take a while.
func (s *Scheduler) giveWay() {
	if interrupt := s.interruptStudy.Load(); interrupt != nil {
		(*interrupt)()
	}
}

// Busy counts something that is no job here as activity until done is called: a request, or a row of the cluster's.
func (s *Scheduler) Busy() (done func()) {
	s.busy.Add(1)
	return func() {
		s.lastBusy.Store(new(time.Now()))
		s.busy.Add(-1)
	}
}

// IdleFor returns how long there has been no activity.
func (s *Scheduler) IdleFor() time.Duration {
	active, lastJob := s.jobs.Active()
	if len(active) > 0 || s.busy.Load() > 0 {
		return 0
	}
	return min(time.Since(lastJob), time.Since(*s.lastBusy.Load()))
}
