package daemon

import (
	"encoding/json"
	"errors"
	"os"
	"runtime/debug"
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/search"
	"github.com/cayleyd/cayleyd/systemd"
)

// upkeep does the daemon's periodic work until it is to stop, and reloads at each signal on hangup.
func (d *daemon) upkeep(hangup <-chan os.Signal) {
	var (
		shown  string // to the service manager
		tidied tidying
	)
	often, seldom := time.Tick(250*time.Millisecond), time.Tick(2*time.Second)
	for {
		select {
		case <-d.ctx.Done():
			return
		case <-hangup:
			d.reloadAtSignal()
		case <-seldom:
			d.followMemoryLimit()
		case <-often:
		}
		d.renewSockets()
		if line := statusLine(d.Health()); line != shown {
			shown = line
			systemd.Status(line)
		}
		if d.folder.Jobs.Failure() != nil {
			_ = d.folder.Jobs.SetNote("write-test", json.RawMessage("true")) // it sets or clears the failure
		}
		if after := d.Config().UnloadAfter; after > 0 {
			d.engine.Unload(after)
		}
		if active, lastJob := d.jobs.Active(); len(active) == 0 {
			if !slices.ContainsFunc(d.engine.Studies(), func(s search.Study) bool { return s.Step != "" }) {
				tidied.returnMemory(d.engine.Stats().MemoryBytes, lastJob)
			}
		}
		if limit := d.Config().IdleExit; limit > 0 && d.scheduler.IdleFor() > limit {
			d.quit(errors.New("idle for " + limit.String()))
		}
	}
}

// A tidying is the last time that free memory was given back to the system.
type tidying struct {
	at   time.Time
	held int64 // by the engine
}

// returnMemory tidies once after each spell of work, and whenever the engine has let something go.
func (t *tidying) returnMemory(held int64, lastJob time.Time) {
	changed := held != t.held || t.at.Before(lastJob)
	if changed && time.Since(lastJob) > time.Second {
		debug.FreeOSMemory()
		*t = tidying{time.Now(), held}
	}
}
