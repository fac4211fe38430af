package daemon

import (
	"cmp"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"

	"github.com/dustin/go-humanize"

	"github.com/cayleyd/cayleyd/config"
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/daemon/internal/cgroup"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/systemd"
)

const (
	// reserve is the memory that the process needs besides searches and knowledge.
	reserve = 48 << 20
	// leastBudget leaves searches a little, however low the cgroup's limit is.
	leastBudget = reserve + 8<<20
	// With spareThreads, a request is scheduled by the kernel at once, and not by Go behind each busy search in turn.
	spareThreads = 10
)

// processors is what the process may use, as Go worked it out at the start.
var processors = runtime.GOMAXPROCS(0)

// apply puts into effect the settings that can change while the daemon runs. Once it serves, the
// caller holds d.applying.
func (d *daemon) apply(c *config.Config) {
	d.config.Store(c)
	d.level.Set(c.LogLevel)
	d.memoryLimit.Store(cgroup.MemoryLimit(os.DirFS("/")))
	budget, note := d.MemoryBudget()
	if note != "" {
		d.log.Warn(note)
	}
	d.scheduler.Apply(c, budget-reserve, cmp.Or(c.Threads, processors))
	runtime.GOMAXPROCS(max(processors, d.engine.Threads()) + spareThreads)
	debug.SetMemoryLimit(budget)
	d.folder.Archive.SetBudget(c.DiskBudget)
}

// MemoryBudget returns the budget in effect, with the reason if that is not the setting. The process
// may pass its budget by a quarter, and the kernel kills it at its cgroup's limit.
func (d *daemon) MemoryBudget() (budget int64, note string) {
	wanted, limit := d.Config().MemoryBudget, d.memoryLimit.Load()
	budget = max(leastBudget, limit/5*4)
	if limit == 0 || wanted <= budget {
		return wanted, ""
	}
	return budget, fmt.Sprintf("memory_budget is %s, but the cgroup's limit of %s (MemoryMax) leaves only %s",
		humanize.IBytes(uint64(wanted)), humanize.IBytes(uint64(limit)), humanize.IBytes(uint64(budget)))
}

// followMemoryLimit notices a change such as `systemctl set-property` makes.
func (d *daemon) followMemoryLimit() {
	d.applying.Lock()
	defer d.applying.Unlock()
	if cgroup.MemoryLimit(os.DirFS("/")) != d.memoryLimit.Load() {
		d.apply(d.Config())
	}
}

// Reload reads the settings again. After an error the old ones stay, and status has it as a problem.
func (d *daemon) Reload() (api.Reloaded, error) {
	d.applying.Lock()
	defer d.applying.Unlock()
	next, err := d.readSettings()
	if err != nil {
		d.log.Error("keeping the old settings", "error", err)
		err = puzzle.Invalid("the settings were not reloaded, and the old ones stay: %w", err)
		d.reloadFailure.Store(&err)
		return api.Reloaded{}, err
	}
	d.reloadFailure.Store(nil)
	next, fixed := d.Config().Reloaded(next)
	if len(fixed) > 0 {
		d.log.Warn("some settings only change at the next start", "settings", fixed)
	}
	d.apply(next)
	d.log.Info("reloaded the settings", "file", next.File)
	return api.Reloaded{File: next.File, AtNextStart: fixed}, nil
}

func (d *daemon) reloadAtSignal() {
	systemd.Reloading()
	defer systemd.Ready()
	_, _ = d.Reload() // a signal has nobody to answer, but the log and the status tell
}
