package jobs

import (
	"cmp"
	"encoding/json"
	"sync"
	"time"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/persist"
	"github.com/cayleyd/cayleyd/search"
)

// The time that a job has spent is shown every tickEvery and saved every ticksPerSave ticks, so a crash gives
// it back no more than that.
const tickEvery, ticksPerSave = time.Second, 5

// Spend runs work with what is left of the job's budget, and counts the time that it takes. The time while
// the daemon is down does not count.
func (j *Job) Spend(work func(left time.Duration) error) error {
	started, before := time.Now(), j.Summary().Budget
	count := func(b *api.Budget) {
		b.Spent = before.Spent + search.Duration(time.Since(started).Round(time.Millisecond))
	}
	var ticking sync.WaitGroup
	done := make(chan struct{})
	ticking.Go(func() {
		ticks := time.Tick(tickEvery)
		for tick := 1; ; tick++ {
			select {
			case <-done:
				j.changeBudget(count)
				return
			case <-ticks:
			}
			if tick%ticksPerSave == 0 {
				j.changeBudget(count)
			} else {
				j.update(func(v *View) { count(&v.Budget) })
			}
		}
	})
	defer ticking.Wait()
	defer close(done)
	return work(max(0, time.Duration(before.Total-before.Spent)))
}

// BeginPass notes what the job does next.
func (j *Job) BeginPass(phase string) {
	j.changeBudget(func(b *api.Budget) {
		b.Pass++
		b.Phase = phase
	})
}

// changeBudget goes on if the change cannot be saved. A job that restarts then only gets more time.
func (j *Job) changeBudget(change func(*api.Budget)) {
	j.saving.Lock()
	defer j.saving.Unlock()
	j.update(func(v *View) { change(&v.Budget) })
	err := j.table.store.Put(entry(j, persist.Summary, 0, j.Summary()))
	if err = cmp.Or(err, j.markTimeline()); err != nil {
		j.table.log.Warn("the time that a job has spent could not be saved", "job", FormatID(j.ID), "error", err)
	}
}

// Offer shows the best result so far to those who ask for the job's detail. It is not saved.
func (j *Job) Offer(result json.RawMessage) { j.update(func(v *View) { v.Result = result }) }
