// Package daemon is cayleyd: it wires the search engine to the state folder, runs requests as jobs,
// and serves the routes of docs/api.md on a Unix socket.
package daemon

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cayleyd/cayleyd/config"
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/daemon/internal/cluster"
	"github.com/cayleyd/cayleyd/daemon/internal/jobs"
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
	server    *http.Server

	readSettings  func() (*config.Config, error)
	applying      sync.Mutex
	reloadFailure atomic.Pointer[error] // of the latest reload
	memoryLimit   atomic.Int64          // the cgroup's, or 0

	folder  *persist.Folder
	engine  *search.Engine
	devices *devices
	jobs    *jobs.Table
	lanes   atomic.Pointer[lanes]
	puzzles puzzleCache
	metrics *metrics
	cluster *cluster.Node // nil without the setting

	// planning counts the requests that are being checked, and are no jobs yet.
	planning       atomic.Int64
	interruptStudy atomic.Pointer[context.CancelFunc]

	connections, requests atomic.Int64
	farewells             sync.Map // connections that must stay open until the process exits
	lastRequest           atomic.Pointer[time.Time]
}

func newDaemon(ctx context.Context, c *config.Config) *daemon {
	d := &daemon{started: time.Now().UTC()}
	d.ctx, d.quit = context.WithCancelCause(ctx)
	d.config.Store(c)
	d.lastRequest.Store(&d.started)
	d.level.Set(c.LogLevel)
	d.log = newLogger(c.LogFormat, &d.level)
	return d
}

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
	c := d.config.Load()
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

	d.devices = d.newDevices()
	defer d.devices.close()
	d.engine = search.NewEngine(search.Config{
		Archive: d.folder.Archive, Devices: d.devices.choose, InstructionSet: instructionSet(c), Log: d.log,
	})
	defer d.engine.Close()
	d.metrics = newMetrics(d.health)
	d.jobs = jobs.NewTable(d.folder.Jobs, d.log, d.jobEnded)
	d.apply(c)
	if c.Cluster.URL != "" {
		leave, err := d.joinCluster(c.Cluster)
		if err != nil {
			return err
		}
		defer leave()
	}
	defer d.jobs.Close()
	if err := d.resumeJobs(); err != nil {
		return fmt.Errorf("resuming jobs: %w", err)
	}
	if c.MetricsListen != "" {
		stop, err := d.serveMetrics(c.MetricsListen)
		if err != nil {
			return err
		}
		defer stop()
	}
	d.serveUntilStopped(hangup)
	return nil
}

func (d *daemon) serveUntilStopped(hangup <-chan os.Signal) {
	d.server = &http.Server{
		Handler: d.routes(), ConnContext: d.greet, ConnState: d.track,
		ReadHeaderTimeout: 10 * time.Second, IdleTimeout: 10 * time.Second, MaxHeaderBytes: 16 << 10,
		ErrorLog: slog.NewLogLogger(d.log.Handler(), slog.LevelDebug),
	}
	for _, listener := range d.listeners {
		go d.accept(listener)
	}
	d.log.Info("ready", "version", api.Version(), "socket", d.socket, "state_dir", d.config.Load().StateDir,
		"threads", d.engine.Threads())
	systemd.Status(statusLine(d.health()))
	systemd.Ready()
	go systemd.Watch(d.ctx, d.selfCheck)
	var studying sync.WaitGroup
	studying.Go(d.studyWhenIdle)
	defer studying.Wait()
	d.upkeep(hangup)

	d.log.Info("stopping", "reason", context.Cause(d.ctx))
	systemd.Stopping()
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		// Waiting clients are told how their jobs ended, but a slow one is not waited for.
		ctx, cancel := context.WithTimeout(context.Background(), time.Second)
		defer cancel()
		_ = d.server.Shutdown(ctx)
	}()
	d.jobs.Close()
	<-stopped
	_ = d.server.Close()
}

func (d *daemon) serveMetrics(address string) (stop func(), err error) {
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("metrics_listen: %w", err)
	}
	mux := http.NewServeMux()
	mux.Handle("GET /metrics", d.metrics.handler)
	server := &http.Server{Handler: mux, ReadTimeout: stallLimit, WriteTimeout: stallLimit}
	go func() { _ = server.Serve(listener) }() // it only returns when closed
	return func() { _ = server.Close() }, nil
}

func (d *daemon) resumeJobs() error {
	return d.jobs.Resume(func(job api.Job, request json.RawMessage) (jobs.Work, error) {
		planner, known := planners[job.Kind]
		if !known {
			return nil, fmt.Errorf("this version has no jobs of kind %q", job.Kind)
		}
		plan, err := planner(d, request)
		return plan.work, err
	})
}

// selfCheck passes if the job table, the engine's ledger and the database all answer.
func (d *daemon) selfCheck() error {
	d.health()
	_, err := d.folder.Jobs.Size()
	return err
}
