package daemon

import (
	"fmt"
	"os"
	"runtime"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/migrations"
)

// Health is the status without the devices, which take a moment to list the first time.
func (d *daemon) Health() api.Status {
	c := d.Config()
	s := api.Status{
		Version: api.Version(), Format: migrations.Current(), PID: os.Getpid(), Started: d.started,
		Socket: d.socket, StateDir: c.StateDir, Problems: []string{},
		Threads: d.engine.Threads(), InstructionSet: string(instructionSet(c)), Goroutines: runtime.NumGoroutine(),
		Stats: d.engine.Stats(), KnowledgeBytes: d.folder.Archive.Size(), DiskBudget: c.DiskBudget,
	}
	s.MemoryBudget, s.MemoryNote = d.MemoryBudget()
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
	if cluster := d.scheduler.ClusterNode(); cluster != nil {
		s.Cluster = cluster.String()
		if err := cluster.Problem(); err != nil {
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
