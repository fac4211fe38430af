package server

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cayleyd/cayleyd/config"
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/daemon/internal/devices"
	"github.com/cayleyd/cayleyd/daemon/internal/jobs"
	"github.com/cayleyd/cayleyd/daemon/internal/schedule"
	"github.com/cayleyd/cayleyd/persist"
	"github.com/cayleyd/cayleyd/search"
)

// A Process is the daemon as a whole.
type Process interface {
	Config() *config.Config
	// MemoryBudget is the one in effect, with the reason if that is not the setting.
	MemoryBudget() (budget int64, note string)
	// Health is the status without the studies and the devices.
	Health() api.Status
	Reload() (api.Reloaded, error)
	// Quit begins to stop it.
	Quit(cause error)
}

// Parts are what the routes answer from.
type Parts struct {
	Process   Process
	Scheduler *schedule.Scheduler
	Jobs      *jobs.Table
	Database  *persist.Jobs
	Engine    *search.Engine
	Devices   *devices.Set
	Metrics   http.Handler
	Log       *slog.Logger
}

// A Server serves the routes on any number of Unix sockets.
type Server struct {
	Parts
	ctx         context.Context // ends when the daemon is to stop
	http        *http.Server
	connections atomic.Int64
	farewells   sync.Map // connections that must stay open until the process exits
}

// New returns a server whose long answers break off when ctx ends.
func New(ctx context.Context, parts Parts) *Server {
	s := &Server{Parts: parts, ctx: ctx}
	mux := http.NewServeMux()
	for pattern, h := range s.routes() {
		mux.Handle(pattern, s.serve(h))
	}
	s.http = &http.Server{
		Handler: mux, ConnContext: s.greet, ConnState: s.track,
		ReadHeaderTimeout: 10 * time.Second, IdleTimeout: 10 * time.Second, MaxHeaderBytes: 16 << 10,
		ErrorLog: slog.NewLogLogger(s.Log.Handler(), slog.LevelDebug),
	}
	return s
}

// Accept serves a socket until that is closed. Any other failure stops the daemon.
func (s *Server) Accept(listener net.Listener) {
	if err := s.http.Serve(listener); !errors.Is(err, net.ErrClosed) {
		s.Process.Quit(err)
	}
}

// Close takes no more requests and calls endJobs. Waiting clients are told how their jobs ended, but a slow one is
// not waited for.
func (s *Server) Close(endJobs func()) {
	var draining sync.WaitGroup
	draining.Go(func() {
		ctx, cancel := context.WithTimeout(context.Background(), time.Second)
		defer cancel()
		_ = s.http.Shutdown(ctx)
	})
	endJobs()
	draining.Wait()
	_ = s.http.Close()
}

// ServeMetrics serves that one route on a TCP address.
func (s *Server) ServeMetrics(address string) (stop func(), err error) {
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("metrics_listen: %w", err)
	}
	mux := http.NewServeMux()
	mux.Handle("GET /metrics", s.Metrics)
	server := &http.Server{Handler: mux, ReadTimeout: stallLimit, WriteTimeout: stallLimit}
	go func() { _ = server.Serve(listener) }() // it only returns when closed
	return func() { _ = server.Close() }, nil
}
