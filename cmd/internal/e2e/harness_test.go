package e2e

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	_ "github.com/cayleyd/cayleyd/ctl"    // so that go test's cache notices a change
	_ "github.com/cayleyd/cayleyd/daemon" // likewise
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

const repository = "../../.."

// bin holds the binaries, built with the race detector if this test is.
var bin string

func TestMain(m *testing.M) {
	bin = must(os.MkdirTemp("", "cayleyd-bin"))
	defer func() { _ = os.RemoveAll(bin) }()
	build := goBuild("-o", bin, repository+"/cmd/cayleyd", repository+"/cmd/cayleyctl")
	if info, _ := debug.ReadBuildInfo(); slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		build.Args = slices.Insert(build.Args, 2, "-race")
	}
	if output, err := build.CombinedOutput(); errors.Join(err, os.Chmod(bin, 0o755)) != nil {
		log.Fatalf("%v\n%s", err, output)
	}
	// Most tests wait for a clock, a disk or a daemon's start, so more of them fit than there are processors.
	_ = flag.Set("test.parallel", fmt.Sprint(2*runtime.GOMAXPROCS(0))) // the command line is parsed later, and wins
	m.Run()
}

// goBuild leaves out the debugger's tables, which take half of the linker's time.
func goBuild(args ...string) *exec.Cmd {
	return exec.Command("go", append([]string{"build", "-ldflags=-w"}, args...)...)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// need skips a test for want of something, except in CI, which must have it all.
func need(t *testing.T, what string, err error) {
	t.Helper()
	if err != nil && os.Getenv("CI") != "" {
		t.Fatalf("needs %s: %v", what, err)
	} else if err != nil {
		t.Skipf("needs %s: %v", what, err)
	}
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for until := time.Now().Add(3 * time.Minute); !holds(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(until) {
			t.Fatalf("still waiting for this: %s", what)
		}
	}
}

// A site is a folder with a state folder, a socket, and at times a daemon.
type site struct {
	*testing.T
	*api.Client
	dir, socket string
	env         []string
	daemon      *exec.Cmd
}

// withStudy is for a site whose daemon studies when idle, as a user's does. Elsewhere that would only take the
// processors from the other tests.
const withStudy = "CAYLEYD_STUDY="

// newSite takes variables for the site's commands, of which an empty one undoes the site's own.
func newSite(t *testing.T, env ...string) *site {
	dir := must(os.MkdirTemp("", "cayleyd")) //nolint:usetesting // a socket's path must be short
	s := &site{T: t, dir: dir, socket: filepath.Join(dir, "socket")}
	s.Client = api.NewClient(s.socket)
	s.env = []string{
		"PATH=" + bin + ":" + os.Getenv("PATH"),
		"HOME=" + dir,
		"CAYLEYD_STATE_DIR=" + s.path("state"),
		"CAYLEYD_SOCKET=" + s.socket,
		"CAYLEYD_STUDY=off",
	}
	s.env = append(s.env, env...)
	t.Cleanup(func() {
		if s.daemon != nil {
			s.signal(syscall.SIGKILL)
		}
		if text := s.log(); t.Failed() || strings.Contains(text, "DATA RACE") || strings.Contains(text, "panic") {
			t.Errorf("the daemon's log ends:\n%s", text[max(0, len(text)-3000):])
		}
		_ = os.RemoveAll(dir)
	})
	return s
}

func (s *site) path(name string) string { return filepath.Join(s.dir, name) }

func (s *site) log() string {
	text, _ := os.ReadFile(s.path("log"))
	return string(text)
}

func (s *site) write(name, text string) {
	if err := os.WriteFile(s.path(name), []byte(text), 0o600); err != nil {
		s.Fatal(err)
	}
}

func (s *site) command(name string, args ...string) *exec.Cmd {
	if strings.HasPrefix(name, "cayley") {
		name = filepath.Join(bin, name)
	}
	cmd := exec.Command(name, args...)
	cmd.Dir, cmd.Env = s.dir, s.env
	return cmd
}

// start runs cayleyd, or a command that becomes it, and waits until it answers.
func (s *site) start(command ...string) *site {
	s.Helper()
	if command == nil {
		command = []string{"cayleyd"}
	}
	logFile := must(os.OpenFile(s.path("log"), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600))
	defer func() { _ = logFile.Close() }()
	s.daemon = s.command(command[0], command[1:]...)
	s.daemon.Stderr = logFile
	if err := s.daemon.Start(); err != nil {
		s.Fatal(err)
	}
	eventually(s.T, "the daemon answers", func() bool { _, err := s.Settings(s.Context()); return err == nil })
	return s
}

// signal ends the daemon and returns its exit status.
func (s *site) signal(signal os.Signal) int {
	_, _ = s.daemon.Process.Signal(signal), s.daemon.Wait()
	status := s.daemon.ProcessState.ExitCode()
	s.daemon = nil
	return status
}

// expect runs a command, and returns its output if it has the wanted exit status and message.
func (s *site) expect(status int, message string, cmd *exec.Cmd) string {
	s.Helper()
	var stdout, stderr bytes.Buffer
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Run(); cmd.ProcessState.ExitCode() != status || !strings.Contains(stderr.String(), message) {
		s.Fatalf("%v: %v, want status %d with %q:\n%s", cmd.Args, err, status, message, &stderr)
	}
	return stdout.String()
}

func (s *site) ctl(args ...string) string {
	s.Helper()
	return s.expect(0, "", s.command("cayleyctl", args...))
}

func (s *site) status() api.Status { return must(s.Status(s.Context())) }

func (s *site) job(id string) api.JobDetail { return must(s.Job(s.Context(), id)) }

// ring returns a request for the state that a number stands for, on TopSpin(n,4).
func ring(n int, number uint64, o search.Options) api.SolveRequest {
	name := fmt.Sprintf("topspin:%d,4", n)
	p := must(puzzle.Builtin(name, 0))
	return api.SolveRequest{
		Work:  api.Work{Puzzle: api.Puzzle{Name: name}, Options: o},
		Start: must(p.Apply(p.Goal(nil), p.RandomWord(2000, randomFrom(number)))),
	}
}

// within has a search end after some time, but not before it has a path, however busy the machine is.
func within(d time.Duration) search.Options {
	return search.Options{Time: search.Duration(d), Overtime: search.Duration(time.Minute)}
}

// sorts replays a path on a ring with a turnstile of 4, without the product's code.
func sorts(start puzzle.State, path []string) bool {
	s := slices.Clone(start)
	for _, move := range path {
		switch move {
		case "L":
			s = append(s[1:], s[0])
		case "R":
			s = append(s[len(s)-1:], s[:len(s)-1]...)
		case "X":
			slices.Reverse(s[:4])
		}
	}
	return slices.Equal(s, puzzle.Numbered(len(s), 1))
}

// ringBatch returns a batch of so many different rows.
func ringBatch(n, rows int, o search.Options) api.BatchRequest {
	return api.BatchRequest{Work: ring(n, 0, o).Work, Rows: func(yield func(api.Row, error) bool) {
		for i := 0; i < rows && yield(api.Row{ID: fmt.Sprint(i), Start: ring(n, uint64(i), o).Start}, nil); {
			i++
		}
	}}
}

// awaitRows follows a batch to its end, and checks that each row has exactly one result, which solves it.
func (s *site) awaitRows(id string, rows int) {
	s.Helper()
	var results []api.Result
	must(s.Watch(s.Context(), api.Watch{Job: id}, func(e api.Event) error {
		if e.Row != nil {
			if e.Row.ID != fmt.Sprint(len(results)) || !sorts(e.Row.Start, e.Row.Path) {
				s.Errorf("job %s: result %d is %+v", id, len(results), e.Row)
			}
			results = append(results, *e.Row)
		}
		return nil
	}))
	if tally := s.job(id).Tally; len(results) != rows || tally.Solved != rows {
		s.Errorf("job %s has %d results, and counts %+v; want %d", id, len(results), tally, rows)
	}
}

func randomFrom(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 1)) }
