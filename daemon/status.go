package daemon

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"runtime"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/migrations"
	"github.com/cayleyd/cayleyd/search"
)

func (d *daemon) status(*http.Request) (api.Status, error) {
	s := d.health()
	s.Studies, s.StudyLimit = d.engine.Studies(), search.Duration(d.config.Load().Study)
	s.Device, s.DeviceReason, s.Devices = d.devices.describe()
	return s, nil
}

// health is the status without the devices, which take a moment to list the first time.
func (d *daemon) health() api.Status {
	c := d.config.Load()
	s := api.Status{
		Version: api.Version(), Format: migrations.Current(), PID: os.Getpid(), Started: d.started,
		Socket: d.socket, StateDir: c.StateDir, Problems: []string{},
		Threads: d.engine.Threads(), InstructionSet: string(instructionSet(c)), Goroutines: runtime.NumGoroutine(),
		Stats: d.engine.Stats(), KnowledgeBytes: d.folder.Archive.Size(), DiskBudget: c.DiskBudget,
	}
	s.MemoryBudget, s.MemoryNote = d.memoryBudget()
	active, _ := d.jobs.Active()
	for _, job := range active {
		if job.Summary().State == api.Queued {
			s.Queued++
		} else {
			s.Running++
		}
	}
	var err error
	if s.JobsBytes, err = d.folder.Jobs.Size(); err != nil {
		s.Problems = append(s.Problems, "jobs cannot be read: "+err.Error())
	}
	if err := d.folder.Jobs.Failure(); err != nil {
		s.Problems = append(s.Problems, "jobs are not being saved: "+err.Error())
	}
	if err := d.folder.Archive.Problem(); err != nil {
		s.Problems = append(s.Problems, "knowledge is not being saved: "+err.Error())
	}
	if err := d.reloadFailure.Load(); err != nil {
		s.Problems = append(s.Problems, (*err).Error())
	}
	if d.cluster != nil {
		s.Cluster = d.cluster.String()
		if err := d.cluster.Problem(); err != nil {
			s.Problems = append(s.Problems, err.Error())
		}
	}
	return s
}

// statusLine is the health in a line, for the service manager.
func statusLine(s api.Status) string {
	if len(s.Problems) > 0 {
		return s.Problems[0]
	}
	line := fmt.Sprintf("%d jobs running, %d queued, %d MiB in use", s.Running, s.Queued, s.MemoryBytes>>20)
	if s.MemoryNote != "" {
		line += "; " + s.MemoryNote
	}
	return line
}

// stop answers with the status, and leaves the connection to be closed by the process's exit. A client
// that reads to the end therefore knows that the state folder is free.
func (d *daemon) stop(w http.ResponseWriter, r *http.Request) error {
	conn, _, err := http.NewResponseController(w).Hijack()
	if err != nil {
		return err
	}
	d.farewells.Store(conn, true)
	_, _ = fmt.Fprintf(conn, "HTTP/1.1 200 OK\r\nContent-Type: application/json\r\n%s: %s\r\nConnection: close\r\n\r\n",
		api.VersionHeader, api.Version())
	_ = json.NewEncoder(conn).Encode(d.health()) // it stops whether or not the client listens
	d.quit(fmt.Errorf("asked by user %d", peerOf(r).uid))
	return nil
}
