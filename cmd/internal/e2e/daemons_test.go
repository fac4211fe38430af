package e2e

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/cayleyd/cayleyd/daemon/api"
)

// These tests are about which daemon a command reaches. What needs an installed service is in systemd/vm.

// newUsersSite has the default folders of a user who is logged in, and stops the daemon that a client starts.
func newUsersSite(t *testing.T) *site {
	if !missing("/run/cayleyd.sock") || !missing("/var/lib/cayleyd") {
		t.Skip("a client with no settings would use this machine's own service")
	}
	s := newSite(t, "CAYLEYD_SOCKET=", "CAYLEYD_STATE_DIR=")
	s.env = append(s.env, "XDG_RUNTIME_DIR="+s.path("run"))
	s.socket = s.path("run/cayleyd.sock")
	s.Client = api.NewClient(s.socket)
	t.Cleanup(func() { _ = s.command("cayleyctl", "stop").Run() })
	return s
}

func missing(path string) bool {
	_, err := os.Lstat(path)
	return errors.Is(err, fs.ErrNotExist)
}

func (s *site) detachLongJob() string {
	return strings.TrimSpace(
		s.ctl("solve", "-p", "topspin:50,4", "--random", "--time", "1h", "--threads", "1", "--detach"),
	)
}

func TestCommandsAboutStoredDataStartNoEmptyDaemon(t *testing.T) {
	t.Parallel()
	s := newSite(t, "CAYLEYD_SOCKET=")
	defer s.ctl("stop")
	for command, status := range map[string]int{
		"job list": 0, "store list": 0, "library list": 0,
		"job prune --all": 0, "store drop --all": 0, "library drop --all": 0,
		"job show a": 2, "job watch a": 2, "job cancel a": 2, "job prune a": 2, "plot a -o a.svg": 2,
		"store show -p lrx:5": 1, "store export -p lrx:5": 1, "library show -p lrx:5": 1, "library export -p lrx:5": 1,
		"backup saved.db": 1,
	} {
		s.expect(status, "nothing is stored in "+s.path("state"), s.command("cayleyctl", strings.Fields(command)...))
		if left := must(os.ReadDir(s.dir)); len(left) > 0 {
			t.Fatalf("%s left %v", command, left)
		}
	}
	if got := s.ctl("job", "list", "--json"); got != "[]\n" {
		t.Errorf("the empty list is %q", got)
	}
	s.ctl("solve", "-p", "lrx", "2 1 3")
	s.ctl("stop")
	if got := s.ctl("job", "list"); !strings.Contains(got, "lrx:3") {
		t.Errorf("once there is data, its daemon must start: %s", got)
	}
}

func TestTheUsersDaemonOutlastsALogout(t *testing.T) {
	t.Parallel()
	s := newUsersSite(t)
	job := s.detachLongJob()
	pid := s.status().PID
	if err := os.RemoveAll(s.path("run")); err != nil {
		t.Fatal(err)
	}
	if got := s.ctl("job", "list"); !strings.Contains(got, job) || !missing(s.path("run")) {
		t.Errorf("while logged out: %s", got)
	}
	if got, want := s.ctl("start"), s.path(".local/state/cayleyd/cayleyd.sock")+"\n"; got != want {
		t.Errorf("while logged out, start prints %q, want %q", got, want)
	}
	if err := os.Mkdir(s.path("run"), 0o700); err != nil {
		t.Fatal(err)
	}
	eventually(t, "the socket is back", func() bool { _, err := s.Settings(t.Context()); return err == nil })
	if s.status().PID != pid || s.job(job).State != api.Running {
		t.Errorf("after the next login: %+v", s.job(job).Job)
	}
}

func TestARelativeSocketIsReportedAsTheClientReachedIt(t *testing.T) {
	t.Parallel()
	s := newSite(t).start("cayleyd", "--socket", "socket")
	for _, command := range []string{"start", "status"} {
		if got := s.ctl(command, "--json"); !strings.Contains(got, `"socket":"`+s.socket+`"`) {
			t.Errorf("%s does not name %s: %s", command, s.socket, got)
		}
	}
}

func TestAnActivatedDaemonTakesOverFromOneThatAClientStarted(t *testing.T) {
	t.Parallel()
	s := newUsersSite(t)
	need(t, "systemd", s.command("systemd-socket-activate", "--version").Run())
	job := s.detachLongJob()
	s.start("systemd-socket-activate", "-l", s.socket, "-E", "HOME", "-E", "XDG_RUNTIME_DIR",
		filepath.Join(bin, "cayleyd"))
	eventually(t, "the activated daemon answers", func() bool {
		status, err := s.Status(t.Context())
		return err == nil && status.PID == s.daemon.Process.Pid
	})
	eventually(t, "the job goes on", func() bool { return s.job(job).State == api.Running })
}

// bulkyBatch runs a batch whose rows take 12 kB each on disk and repeat the word "secret", and returns its job.
func (s *site) bulkyBatch(rows int) string {
	request := ring(8, 1, within(time.Second))
	row := api.Row{ID: strings.Repeat("secret", 1000), Start: request.Start}
	batch := api.BatchRequest{Work: request.Work, Rows: func(yield func(api.Row, error) bool) {
		for range rows {
			if !yield(row, nil) {
				return
			}
		}
	}}
	return must(s.Batch(s.Context(), batch, nil)).Job
}

func TestAKillDuringAPruneLeavesJobsWholeOrGone(t *testing.T) {
	t.Parallel()
	s := newSite(t).start()
	kept := must(s.Detach(t.Context(), ringBatch(8, 20, within(time.Second)))).ID
	s.awaitRows(kept, 20)
	for _, delay := range []int{1, 4, 12, 30} {
		const rows = 700
		pruned := s.bulkyBatch(rows)
		var pruning sync.WaitGroup
		pruning.Go(func() { _, _ = s.Prune(t.Context(), api.PruneRequest{Jobs: []string{pruned}}) })
		time.Sleep(time.Duration(delay) * time.Millisecond)
		s.signal(syscall.SIGKILL)
		pruning.Wait()
		s.start()
		s.awaitRows(kept, 20)
		if _, err := s.Job(t.Context(), pruned); err == nil {
			must(s.JobPart(t.Context(), pruned, 0)) // the first record to go after the job's own
			must(s.Prune(t.Context(), api.PruneRequest{Jobs: []string{pruned}}))
		}
		if strings.Contains(s.ctl("backup", "-"), "secret") {
			t.Errorf("a kill after %d ms left rows of the pruned job", delay)
		}
	}
	if left := must(filepath.Glob(s.path("state/*.tmp"))); len(left) > 0 {
		t.Errorf("the kills left %v", left)
	}
}

func TestPruningFreesTheDiskAndBackupsArePrivate(t *testing.T) {
	t.Parallel()
	s := newSite(t).start()
	kept := must(s.Solve(t.Context(), ring(8, 1, within(time.Second)), nil)).Job
	pruned := s.bulkyBatch(300)
	removed := must(s.Prune(t.Context(), api.PruneRequest{Jobs: []string{pruned}}))
	if size := must(os.Stat(s.path("state/jobs.db"))).Size(); removed.Jobs != 1 || removed.Bytes < 3<<20 || size > 1<<20 {
		t.Errorf("%+v, and %d bytes are left", removed, size)
	}
	s.expect(0, "", s.command("sh", "-c", "umask 022 && touch saved.db && cayleyctl backup saved.db"))
	if mode := must(os.Stat(s.path("saved.db"))).Mode(); mode != 0o600 {
		t.Errorf("the backup has mode %v", mode)
	}
	if bytes.Contains(must(os.ReadFile(s.path("saved.db"))), []byte("secret")) {
		t.Error("the backup holds deleted rows")
	}
	s.ctl("restore", "saved.db")
	if s.job(kept).Result == nil {
		t.Error("the other job is lost")
	}
}

func TestABadReloadFailsAndShowsInTheStatus(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.write("config.yaml", "max_jobs: 5")
	s.start("cayleyd", "--config", "config.yaml")
	s.write("config.yaml", "max_jobs: 6\nthreads 2\n")
	_ = s.daemon.Process.Signal(syscall.SIGHUP)
	eventually(t, "the status says so", func() bool { return len(s.status().Problems) == 1 })
	s.expect(2, "the old ones stay: config.yaml has a syntax error at line 2", s.command("cayleyctl", "reload"))
	s.write("config.yaml", "max_jobs: 7\nlog_format: json")
	s.expect(0, "only change at the next start: log_format", s.command("cayleyctl", "reload"))
	if got := s.ctl("config", "show", "--json"); len(s.status().Problems) > 0 || !strings.Contains(got, `"value":"7"`) {
		t.Errorf("after a good reload: %v, %s", s.status().Problems, got)
	}
}
