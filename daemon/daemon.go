// Package daemon is the process cayleyd. It opens the state folder and the sockets, wires its parts together, and
// keeps them running until it is told to stop.
//
//	main.go      the command line and the signals
//	daemon.go    starting and stopping the parts, in order
//	listen.go    the sockets
//	settings.go  applying and reloading the settings
//	upkeep.go    periodic work, and exiting when idle
//	status.go    the health, as status and systemd show it
//	metrics.go   the same for Prometheus
//	log.go       the log
//
// A request goes through the packages under internal in this order:
//
//	server    HTTP; a new route is a line in its routes.go
//	schedule  checks the request and decides when it runs; a new kind of job is a line in its plan.go
//	jobs      runs the job and keeps it in jobs.db
//
// Beside them, cluster shares rows among daemons, and devices picks the hardware. Package api has the types that go
// over the socket, and the client.
package daemon

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cayleyd/cayleyd/config"
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/daemon/internal/devices"
	"github.com/cayleyd/cayleyd/daemon/internal/jobs"
	"github.com/cayleyd/cayleyd/daemon/internal/schedule"
	"github.com/cayleyd/cayleyd/daemon/internal/server"
	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/persist"
	"github.com/cayleyd/cayleyd/search"
	"github.com/cayleyd/cayleyd/systemd"
)

type daemon struct {
	ctx     context.Context // ends when the daemon is to stop
	quit    context.CancelCauseFunc
	config  atomic.Pointer[config.Config]
	level   slog.LevelVar
	log     *slog.Logger
	started time.Time

	socket    string         // the main one
	listeners []net.Listener // the main one first
	server    *server.Server
	// listArguments make this program list the devices.
	listArguments []string

	readSettings  func() (*config.Config, error)
	applying      sync.Mutex
	reloadFailure atomic.Pointer[error] // of the latest reload
	memoryLimit   atomic.Int64          // the cgroup's, or 0

	folder    *persist.Folder
	engine    *search.Engine
	jobs      *jobs.Table
	scheduler *schedule.Scheduler
}

func newDaemon(ctx context.Context, c *config.Config) *daemon {
	d := &daemon{started: time.Now().UTC()}
	d.ctx, d.quit = context.WithCancelCause(ctx)
	d.config.Store(c)
	d.level.Set(c.LogLevel)
	d.log = newLogger(c.LogFormat, &d.level)
	return d
}

func (d *daemon) Config() *config.Config { return d.config.Load() }

func (d *daemon) Quit(cause error) { d.quit(cause) }

// instructionSet returns the best that both the setting and the processor allow.
func instructionSet(c *config.Config) kernel.InstructionSet {
	sets := kernel.InstructionSets()
	if wanted := kernel.InstructionSet(c.InstructionSet); slices.Contains(sets, wanted) {
		return wanted
	}
	return sets[len(sets)-1]
}

// run serves until the daemon is told to stop. It reads the settings again at each signal on hangup.
func (d *daemon) run(hangup <-chan os.Signal) (err error) {
	c := d.Config()
	passed, err := systemd.Listener()
	if err != nil {
		return err
	}
	if passed != nil {
		d.folder, err = d.takeOverFolder(c)
	} else {
		d.folder, err = persist.Open(c.StateDir, c.DiskBudget, d.log)
	}
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, d.folder.Close()) }()
	if d.listeners, err = d.openSockets(c, passed); err != nil {
		return err
	}
	defer func() {
		for _, listener := range d.listeners {
			_ = listener.Close() // the server has closed it, if it got that far
		}
	}()
	d.socket = d.listeners[0].Addr().String()

	gpus := devices.NewSet(d.log, d.listArguments)
	defer gpus.Close()
	d.engine = search.NewEngine(search.Config{
		Archive: d.folder.Archive, Devices: gpus.Choose, InstructionSet: instructionSet(c), Log: d.log,
	})
	defer d.engine.Close()
	metrics := newMetrics(d.Health)
	d.jobs = jobs.NewTable(d.folder.Jobs, d.log, func(job api.Job) {
		metrics.count(job)
		logEnd(d.log, job)
	})
	d.scheduler = schedule.New(d.engine, d.jobs, d.log)
	d.server = server.New(d.ctx, server.Parts{
		Process: d, Scheduler: d.scheduler, Jobs: d.jobs, Database: d.folder.Jobs, Engine: d.engine, Devices: gpus,
		Metrics: metrics.handler, Log: d.log,
	})
	d.apply(c)
	if c.Cluster.URL != "" {
		leave, err := d.scheduler.JoinCluster(d.ctx, c.Cluster, d.folder.Jobs)
		if err != nil {
			return err
		}
		defer leave()
	}
	defer d.jobs.Close()
	if err := d.scheduler.ResumeJobs(); err != nil {
		return fmt.Errorf("resuming jobs: %w", err)
	}
	if c.MetricsListen != "" {
		stop, err := d.server.ServeMetrics(c.MetricsListen)
		if err != nil {
			return err
		}
		defer stop()
	}
	d.serveUntilStopped(hangup)
	return nil
}

func (d *daemon) serveUntilStopped(hangup <-chan os.Signal) {
	for _, listener := range d.listeners {
		go d.server.Accept(listener)
	}
	d.log.Info("ready", "version", api.Version(), "socket", d.socket, "state_dir", d.Config().StateDir,
		"threads", d.engine.Threads())
	systemd.Status(statusLine(d.Health()))
	systemd.Ready()
	go systemd.Watch(d.ctx, d.selfCheck)
	var studying sync.WaitGroup
	studying.Go(func() { d.scheduler.StudyWhenIdle(d.ctx) })
	defer studying.Wait()
	d.upkeep(hangup)

	d.log.Info("stopping", "reason", context.Cause(d.ctx))
	systemd.Stopping()
	d.server.Close(d.jobs.Close)
}

// selfCheck passes if the job table, the engine's ledger and the database all answer.
func (d *daemon) selfCheck() error {
	d.Health()
	_, err := d.folder.Jobs.Size()
	return err
}
