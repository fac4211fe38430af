package server

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"time"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/persist"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

func (s *Server) status(*http.Request) (api.Status, error) {
	status := s.Process.Health()
	status.Studies, status.StudyLimit = s.Engine.Studies(), search.Duration(s.Process.Config().Study)
	status.Device, status.DeviceReason, status.Devices = s.Devices.Describe()
	return status, nil
}

func (s *Server) settings(*http.Request) (api.Settings, error) {
	c := s.Process.Config()
	return api.Settings{File: c.File, Values: c.Values}, nil
}

func (s *Server) reload(*http.Request) (api.Reloaded, error) { return s.Process.Reload() }

// stop answers with the status, and leaves the connection to be closed by the process's exit. A client
// that reads to the end therefore knows that the state folder is free.
func (s *Server) stop(w http.ResponseWriter, r *http.Request) error {
	conn, _, err := http.NewResponseController(w).Hijack()
	if err != nil {
		return err
	}
	s.farewells.Store(conn, true)
	_, _ = fmt.Fprintf(conn, "HTTP/1.1 200 OK\r\nContent-Type: application/json\r\n%s: %s\r\nConnection: close\r\n\r\n",
		api.VersionHeader, api.Version())
	_ = json.NewEncoder(conn).Encode(s.Process.Health()) // it stops whether or not the client listens
	s.Process.Quit(fmt.Errorf("asked by user %d", peerOf(r).uid))
	return nil
}

func (s *Server) measureDevices(r *http.Request, work api.Work) ([]api.Measurement, error) {
	p, err := s.Scheduler.CheckWork(work, 0)
	if err != nil {
		return nil, err
	}
	return s.Devices.Measure(r.Context(), p, kernel.CPU{Threads: s.Engine.Threads()})
}

func (s *Server) backup(w http.ResponseWriter, r *http.Request) error {
	file, err := s.Database.Backup()
	if err != nil {
		return fmt.Errorf("copying the database: %w", err)
	}
	defer func() { _ = file.Close() }() // it was only read
	w.Header().Set("Content-Type", "application/octet-stream")
	http.ServeContent(w, r, "", time.Time{}, file)
	return nil
}

func (s *Server) restore(r *http.Request) (api.Restored, error) {
	old, err := s.Database.Restore(io.LimitReader(r.Body, maxUpload), s.Jobs.WhileEmpty)
	if err != nil {
		return api.Restored{}, BlameBackup(err)
	}
	s.Log.Info("restored a backup", "replaced", old)
	return api.Restored{Replaced: old}, s.Scheduler.ResumeJobs()
}

// BlameBackup makes the error of a damaged backup one of input.
func BlameBackup(err error) error {
	if errors.Is(err, persist.ErrDamaged) {
		return puzzle.Invalid("%w", err)
	}
	return err
}
