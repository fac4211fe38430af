package daemon

import (
	"context"
	"time"
)

// idleCheck is how often an idle daemon looks for something to study.
const idleCheck = 100 * time.Millisecond

// studyWhenIdle has the engine study while there is no job, until the daemon is to stop. That is no activity, so it
// keeps no daemon from exiting.
func (d *daemon) studyWhenIdle() {
	for tick := time.Tick(idleCheck); ; {
		select {
		case <-d.ctx.Done():
			return
		case <-tick:
		}
		ctx, interrupt := context.WithCancel(d.ctx)
		d.interruptStudy.Store(&interrupt)
		if active, _ := d.jobs.Active(); len(active) == 0 && d.planning.Load() == 0 {
			d.engine.Study(ctx, d.config.Load().Study)
		}
		interrupt()
	}
}

// giveWay interrupts study. The engine does so itself once a search begins, but reading a request may take a while.
func (d *daemon) giveWay() {
	if interrupt := d.interruptStudy.Load(); interrupt != nil {
		(*interrupt)()
	}
}
