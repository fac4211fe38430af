package e2e

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/internal/natstest"
	"github.com/cayleyd/cayleyd/search"
)

// A background command has its standard error in a file.
type background struct {
	*site
	cmd    *exec.Cmd
	stdout bytes.Buffer
}

func (s *site) inBackground(args ...string) *background {
	b := &background{site: s, cmd: s.command("cayleyctl", args...)}
	stderr := must(os.Create(s.path("stderr")))
	defer func() { _ = stderr.Close() }()
	b.cmd.Stdout, b.cmd.Stderr = &b.stdout, stderr
	if err := b.cmd.Start(); err != nil {
		s.Fatal(err)
	}
	s.Cleanup(func() { _ = b.cmd.Process.Kill() })
	return b
}

func (s *site) read(name string) string {
	text, _ := os.ReadFile(s.path(name))
	return string(text)
}

// await returns the first group of a pattern, once standard error has it.
func (b *background) await(pattern string) string {
	b.Helper()
	var match []string
	eventually(b.T, "standard error has "+pattern, func() bool {
		match = regexp.MustCompile(pattern).FindStringSubmatch(b.read("stderr"))
		return match != nil
	})
	return match[len(match)-1]
}

func (b *background) interrupt() {
	b.Helper()
	_, _ = b.cmd.Process.Signal(os.Interrupt), b.cmd.Wait()
	if status := b.cmd.ProcessState.ExitCode(); status != 130 {
		b.Fatalf("exit status %d:\n%s", status, b.read("stderr"))
	}
}

func (s *site) newestJob() (job api.Job) {
	eventually(s.T, "there is a job", func() bool {
		jobs, _ := s.Jobs(s.Context(), 1)
		if len(jobs) > 0 {
			job = jobs[0]
		}
		return len(jobs) > 0
	})
	return job
}

func ringRows(sizes ...int) string {
	text := "id,state\n"
	for i, n := range sizes {
		text += fmt.Sprintf("%d,%s\n", i, ring(n, uint64(i), search.Options{}).Start)
	}
	return text
}

func TestCtrlCPrintsTheBestPath(t *testing.T) {
	t.Parallel()
	s := newSite(t, "CAYLEYD_THREADS=1").start()
	start := ring(40, 1, search.Options{}).Start
	b := s.inBackground("solve", "-p", "topspin", start.String(), "--time", "1h")
	b.await(`\[\d+s\] best [\d,]+ moves`)
	b.interrupt()
	if !sorts(start, strings.Fields(b.stdout.String())) || s.newestJob().State != api.Cancelled {
		t.Errorf("it printed %q, and left %+v", &b.stdout, s.newestJob())
	}
}

func TestProgressCountsInTheMetric(t *testing.T) {
	t.Parallel()
	s := newSite(t, "CAYLEYD_THREADS=1").start()
	b := s.inBackground("solve", "-p", "cube:3", "--random", "--seed", "1", "--metric", "half-turn", "--time", "1h")
	if unit := b.await(`\[\d+s\] best [\d,]+ (\w+)`); unit != "turns" {
		t.Errorf("the best path is counted in %s, want turns", unit)
	}
	b.interrupt()
}

func TestCtrlCEndsAWaitForStandardInput(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	cmd := s.command("cayleyctl", "solve", "-p", "lrx", "-")
	stdin := must(cmd.StdinPipe())
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	defer time.AfterFunc(30*time.Second, func() { _ = cmd.Process.Kill() }).Stop()
	must(stdin.Write(bytes.Repeat([]byte(" "), 256<<10))) // more than a pipe holds, so the command is reading
	_, _ = cmd.Process.Signal(os.Interrupt), cmd.Wait()
	if status := cmd.ProcessState.ExitCode(); status != 130 {
		t.Errorf("exit status %d, want 130", status)
	}
}

func TestAnInterruptedBatchIsResumed(t *testing.T) {
	t.Parallel()
	s := newSite(t, "CAYLEYD_THREADS=1").start()
	s.write("rows.csv", ringRows(8, 8, 8, 40))
	args := []string{"batch", "-p", "topspin", "rows.csv", "--no-cache", "-o", "out.csv"}
	b := s.inBackground(append(args, "--time", "1h")...)
	eventually(t, "the small rows are done", func() bool { return s.newestJob().Tally.Solved == 3 })
	b.interrupt()
	job := b.await(`Stopped at 3 of 4 rows.*\n.*--resume (\w+)`)

	before := s.status().Queries
	s.ctl(append(args, "--resume", job)...)
	s.ctl("verify", "-p", "topspin", "rows.csv", "out.csv")
	if searches := s.status().Queries - before; searches != 1 {
		t.Errorf("the last row took %d searches", searches)
	}
	s.expect(2, "another puzzle", s.command("cayleyctl", "batch", "-p", "lrx", "rows.csv", "--resume", job))
}

func TestATotalTimeSurvivesARestartAndCtrlC(t *testing.T) {
	t.Parallel()
	s := newSite(t, "CAYLEYD_THREADS=1").start()
	s.write("rows.csv", ringRows(8, 40, 10, 30))
	known := s.ctl("solve", "-p", "topspin", ring(8, 0, search.Options{}).Start.String(), "--no-cache")
	s.write("out.csv", "id,moves\nother,L.X\n0,"+strings.ReplaceAll(known, " ", "."))
	args := []string{"batch", "-p", "topspin", "rows.csv", "--improve", "out.csv", "-o", "out.csv"}
	b := s.inBackground(append(args, "--total-time", "5m")...)
	eventually(t, "the output has every row", func() bool { return strings.Count(s.read("out.csv"), "\n") == 6 })
	s.ctl("verify", "-p", "topspin", "rows.csv", "out.csv")

	before := s.newestJob()
	s.signal(syscall.SIGKILL)
	s.start()
	b.await("Lost the daemon")
	eventually(t, "the job goes on", func() bool { return s.newestJob().Budget.Pass > before.Budget.Pass })
	b.interrupt()
	job := s.job(b.await(`--resume (\w+)`))
	if job.Tally.Solved != 4 || job.Tally.Moves > before.Tally.Moves || job.Budget.Spent == 0 {
		t.Errorf("%+v became %+v", before, job.Job)
	}

	// Its budget is spent already, so this one only takes over the results.
	queries := s.status().Queries
	s.ctl(append(args, "--total-time", "1ms", "--resume", job.ID)...)
	verdict := s.ctl("verify", "-p", "topspin", "rows.csv", "out.csv", "--json")
	if !strings.Contains(verdict, fmt.Sprintf(`"length":%d,`, job.Tally.Moves)) || s.status().Queries != queries {
		t.Errorf("the job had %+v, and the file %s", job.Tally, verdict)
	}
	if !strings.Contains(s.read("out.csv"), "other,L.X") || s.read("out.csv.old") != "" {
		t.Errorf("the output is %q, and a copy %q", s.read("out.csv"), s.read("out.csv.old"))
	}
}

func TestARouteWithATotalTime(t *testing.T) {
	t.Parallel()
	s := newSite(t, "CAYLEYD_THREADS=1").start()
	s.write("stops.csv", ringRows(30, 30, 30))
	b := s.inBackground("route", "-p", "topspin", "--file", "stops.csv", "--total-time", "1h", "--time", "1m",
		"-o", "path")
	eventually(t, "there is a path", func() bool { return s.read("path") != "" })
	first := s.read("path")
	s.ctl("verify", "-p", "topspin", "--file", "stops.csv", first)
	s.signal(syscall.SIGTERM)
	s.start()
	eventually(t, "it has a route again", func() bool { return s.job(s.newestJob().ID).Result != nil })
	b.interrupt()
	s.ctl("verify", "-p", "topspin", "--file", "stops.csv", s.read("path"))
	if len(s.read("path")) > len(first) {
		t.Errorf("%q became %q", first, s.read("path"))
	}
}

func TestATotalTimeInACluster(t *testing.T) {
	t.Parallel()
	nats := natstest.Start(t, natstest.Embedded)
	submitter, worker := joinCluster(t, nats, false), joinCluster(t, nats, true)
	const rows = 6
	request := clusterBatch(rows, 200*time.Millisecond)
	request.TotalTime = search.Duration(time.Minute) // more than the rows can use, at 200 ms each
	job := must(submitter.Detach(t.Context(), request))
	eventually(t, "a row is done", func() bool { return submitter.job(job.ID).Tally.Solved > 0 })
	submitter.signal(syscall.SIGKILL)
	submitter.start()
	submitter.awaitRows(job.ID, rows)
	if submitter.status().Queries != 0 || worker.status().Queries <= rows {
		t.Errorf("the worker ran %d searches for %+v", worker.status().Queries, submitter.job(job.ID).Job)
	}
}
