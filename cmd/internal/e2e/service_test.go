package e2e

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/cayleyd/cayleyd/daemon/api"
)

func TestSocketActivationAndNotifications(t *testing.T) {
	t.Parallel()
	_, err := exec.LookPath("systemd-socket-activate")
	need(t, "systemd", err)
	s := newSite(t)
	manager := must(net.ListenPacket("unixgram", s.path("notify")))
	defer func() { _ = manager.Close() }()
	await := func(message string) {
		t.Helper()
		_ = manager.SetReadDeadline(time.Now().Add(time.Minute))
		for buffer := make([]byte, 1024); ; {
			size, _, err := manager.ReadFrom(buffer)
			if err != nil {
				t.Fatalf("no %s: %v", message, err)
			} else if strings.HasPrefix(string(buffer[:size]), message) {
				return
			}
		}
	}
	s.write("config.yaml", "max_jobs: 5")
	s.start("systemd-socket-activate", "-l", s.socket, "-E", "NOTIFY_SOCKET="+s.path("notify"), "-E",
		"WATCHDOG_USEC=600000", "-E", "JOURNAL_STREAM=1:1", filepath.Join(bin, "cayleyd"), "--state-dir",
		s.path("state"), "--config", s.path("config.yaml"))
	for _, message := range []string{"STATUS=", "READY=1", "WATCHDOG=1", "WATCHDOG=1"} {
		await(message)
	}
	s.write("config.yaml", "max_jobs: 1")
	_ = s.daemon.Process.Signal(syscall.SIGHUP)
	await("RELOADING=1")
	await("READY=1")
	job := must(s.Detach(t.Context(), ring(50, 1, within(time.Hour))))
	s.expect(1, "the queue is full", s.command("cayleyctl", "solve", "-p", "lrx", "2 1 3"))
	await("STATUS=1 jobs running")

	_ = s.daemon.Process.Signal(syscall.SIGTERM)
	await("STOPPING=1")
	if status := s.signal(
		syscall.SIGTERM,
	); status != 0 || strings.Contains(s.log(), "without waiting") ||
		!strings.Contains(s.log(), "<6>msg=ready") {
		t.Errorf("exit status %d", status)
	}
	s.start()
	eventually(t, "the detached job runs again", func() bool { return s.job(job.ID).State == api.Running })
	if got := must(s.Cancel(t.Context(), job.ID)); got.State != api.Cancelled {
		t.Errorf("after cancelling: %+v", got)
	}
}

func TestOneDaemonAFolderAndSocket(t *testing.T) {
	t.Parallel()
	s := newSite(t).start()
	s.expect(1, "using this state folder", s.command("cayleyd", "--socket", s.path("other")))
	s.expect(1, "using this socket", s.command("cayleyd", "--state-dir", s.path("other")))
	if mode := must(os.Stat(s.socket)).Mode().Perm(); mode != 0o600 {
		t.Errorf("the socket has mode %o", mode)
	}
	s.signal(syscall.SIGKILL)
	s.expect(1, "start one with `cayleyd --socket", s.command("cayleyctl", "solve", "-p", "lrx", "2 1 3"))
	s.start() // over the stale socket
}

func TestTenClientsShareOneDaemonThatExitsWhenIdle(t *testing.T) {
	t.Parallel()
	s := newSite(t, "CAYLEYD_SOCKET=", "CAYLEYD_IDLE_EXIT=2s")
	var clients sync.WaitGroup
	for range 10 {
		clients.Go(func() {
			if output, err := s.command("cayleyctl", "solve", "-p", "lrx", "2 1 3").Output(); string(output) != "X\n" {
				t.Errorf("got %q, %v", output, err)
			}
		})
	}
	clients.Wait()
	log := func() string { return string(must(os.ReadFile(s.path("state/daemon.log")))) }
	eventually(t, "it exits", func() bool { return strings.Contains(log(), "idle for 2s") })
	if strings.Count(log(), "msg=ready") != 1 || strings.Count(log(), "job done") != 10 {
		t.Error(log())
	}
}

func TestOtherUsersMayOnlyEndTheirOwnJobs(t *testing.T) {
	t.Parallel()
	if os.Getuid() != 0 {
		t.Skip("only root can act as another user")
	}
	s := newSite(t).start()
	_, _ = os.Chmod(s.dir, 0o755), os.Chmod(s.socket, 0o666) // as membership of the service's group would
	other := func(args ...string) *exec.Cmd {
		cmd := s.command("cayleyctl", args...)
		cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: 65534, Gid: 65534}}
		return cmd
	}
	mine := must(s.Detach(t.Context(), ring(50, 1, within(time.Hour)))).ID
	theirs := strings.TrimSpace(s.expect(0, "", other("solve", "-p", "lrx:60", "--random", "--time", "1h", "--detach")))
	for _, args := range []string{"stop", "store drop --all", "library drop --all", "backup /dev/null", "job cancel " + mine} {
		s.expect(1, "only root and the daemon's own user", other(strings.Fields(args)...))
	}
	s.expect(0, "", other("job", "cancel", theirs))
	if s.job(mine).State.Finished() || s.job(theirs).State != api.Cancelled {
		t.Error("the wrong job ended")
	}
}

func TestAnInterruptedOrVanishedClientCancelsItsJob(t *testing.T) {
	t.Parallel()
	s := newSite(t).start()
	s.write("rows", ring(50, 1, within(0)).Start.String())
	for signal, args := range map[os.Signal]string{os.Interrupt: "solve -p topspin:50,4 --random", os.Kill: "batch -p topspin rows"} {
		client := s.command("cayleyctl", strings.Fields(args+" --time 1h")...)
		_ = client.Start()
		eventually(t, "the job runs", func() bool { return s.status().Running == 1 })
		_, _ = client.Process.Signal(signal), client.Wait()
		eventually(t, "the job is cancelled",
			func() bool { return must(s.Jobs(t.Context(), 1))[0].State == api.Cancelled && s.status().Running == 0 })
	}
}

func TestAQuickQueryPassesLongWork(t *testing.T) {
	t.Parallel()
	s := newSite(t).start()
	for i := range uint64(3) {
		must(s.Detach(t.Context(), ringBatch(50, 5, within(time.Hour))))
		must(s.Detach(t.Context(), ring(50, i, within(time.Hour))))
	}
	if s.ctl("solve", "-p", "lrx", "2 1 3") != "X\n" || s.status().Queued == 0 {
		t.Errorf("%+v", s.status())
	}
}

// raw sends bytes to the socket, and returns the status and body of the answer.
func (s *site) raw(request string) (int, string) {
	conn := must(net.Dial("unix", s.socket))
	defer func() { _ = conn.Close() }()
	must(io.WriteString(conn, request))
	response, err := http.ReadResponse(bufio.NewReader(conn), nil)
	if err != nil {
		s.Fatal(err)
	}
	defer func() { _ = response.Body.Close() }()
	return response.StatusCode, string(must(io.ReadAll(response.Body)))
}

func TestPlainHTTPAndLimits(t *testing.T) {
	t.Parallel()
	s := newSite(t, "CAYLEYD_MAX_CONNECTIONS=4").start()
	post := func(route, body string) string {
		return fmt.Sprintf("POST /v1/%s HTTP/1.0\r\nContent-Length: %d\r\n\r\n%s", route, len(body), body)
	}
	for _, c := range []struct {
		request string
		status  int
		want    string
	}{
		{post("solve", `{"puzzle":"lrx","start":[2,1,3],"time":0.5}`), 200, `"path":["X"]`},
		{post("solve", `{"puzzle":"lrx","start":"2 1 3","limit":"1s"}`), 400, `unknown field \"limit\"`},
		{post("solve", `{"puzzle":"lrx:99999","start":"1"}`), 400, "16384"},
		{post("solve", `{"puzzle":{"moves":[{"name":"a","perm":[1,1]}]},"start":"1 2"}`), 400, "not a permutation"},
		{post("solve", strings.Repeat("[", 20_000)), 400, "nested more than 100 deep"},
		{"POST /v1/solve HTTP/1.0\r\nContent-Length: 999999999\r\n\r\n", 400, "limit of 64 MiB"},
		{"GET /v1/nothing HTTP/1.0\r\n\r\n", 404, "no route"},
		{"GET /metrics HTTP/1.0\r\n\r\n", 200, "cayleyd_queries_total 1"},
		{"GET /debug/pprof/goroutine?debug=1 HTTP/1.0\r\n\r\n", 200, "goroutine profile"},
	} {
		if status, body := s.raw(c.request); status != c.status || !strings.Contains(body, c.want) {
			t.Errorf("%.90q: got %d %.300s", c.request, status, body)
		}
	}
	for range 4 {
		conn := must(net.Dial("unix", s.socket))
		defer func() { _ = conn.Close() }()
	}
	s.expect(1, "max_connections", s.command("cayleyctl", "status"))
}

func TestAClientNoticesAnotherVersion(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	listener := must(net.Listen("unix", s.socket))
	defer func() { _ = listener.Close() }()
	go func() {
		_ = http.Serve(listener, http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set(api.VersionHeader, "9.9.9")
			_, _ = io.WriteString(w, "[]")
		}))
	}()
	s.expect(0, "the daemon is version 9.9.9", s.command("cayleyctl", "job", "list"))
}
