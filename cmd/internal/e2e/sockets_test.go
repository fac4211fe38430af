package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/cayleyd/cayleyd/daemon/api"
)

func (s *site) mkdir(path string, mode os.FileMode) {
	s.Helper()
	if err := os.MkdirAll(path, mode); err != nil {
		s.Fatal(err)
	}
}

// giveAway makes a file another user's.
func (s *site) giveAway(path string) {
	s.Helper()
	if os.Getuid() != 0 {
		s.Skip("only root can make a file for another user")
	}
	const nobody = 65534
	if err := os.Lchown(path, nobody, nobody); err != nil {
		s.Fatal(err)
	}
}

// socketAfterASolve starts a daemon if none runs.
func (s *site) socketAfterASolve() string {
	s.Helper()
	if got := s.ctl("solve", "-p", "lrx", "2 1 3 4"); got != "X\n" {
		s.Errorf("the path is %q", got)
	}
	return strings.TrimSpace(s.ctl("start"))
}

// newSiteWithNoRoomForASocket has a state folder in which the socket's name is taken.
func newSiteWithNoRoomForASocket(t *testing.T) *site {
	s := newSite(t, "CAYLEYD_SOCKET=")
	s.env = append(s.env, "TMPDIR="+s.path("tmp"))
	s.mkdir(s.path("tmp"), 0o700)
	s.mkdir(s.path("state/cayleyd.sock"), 0o700)
	t.Cleanup(func() { _ = s.command("cayleyctl", "stop").Run() })
	return s
}

func TestTheStateFolderStandsInForARuntimeFolder(t *testing.T) {
	t.Parallel()
	for name, spoil := range map[string]func(*site){
		"that cannot be made": func(s *site) { s.write("run", "") },
		"of another user": func(s *site) {
			s.mkdir(s.path("run"), 0o777)
			s.giveAway(s.path("run"))
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newUsersSite(t)
			spoil(s)
			want := s.path(".local/state/cayleyd/cayleyd.sock")
			if got := s.socketAfterASolve(); got != want {
				t.Errorf("a client's daemon listens at %s", got)
			}
			s.ctl("stop")
			s.Client = api.NewClient(want)
			if got := s.start().status().Socket; got != want {
				t.Errorf("cayleyd listens at %s", got)
			}
		})
	}
}

func TestAPrivateFolderStandsInForTheStateFolder(t *testing.T) {
	t.Parallel()
	s := newSiteWithNoRoomForASocket(t)
	socket := s.socketAfterASolve()
	private := filepath.Dir(socket)
	if filepath.Dir(private) != s.path("tmp") || must(os.Stat(private)).Mode().Perm() != 0o700 {
		t.Fatalf("%s is not in a private folder", socket)
	}
	s.env = append(s.env, "TMPDIR="+s.dir)
	if got := s.socketAfterASolve(); got != socket {
		t.Errorf("a client with other temporary files reaches %s", got)
	}
	s.ctl("stop")

	s.Client = api.NewClient(socket)
	pid := s.start().status().PID
	if err := os.RemoveAll(private); err != nil {
		t.Fatal(err)
	}
	eventually(t, "the daemon is found after its folder was cleared away", func() bool {
		return s.command("cayleyctl", "status").Run() == nil
	})
	s.Client = api.NewClient(s.socketAfterASolve())
	if s.status().PID != pid {
		t.Error("another daemon answers")
	}
	s.signal(syscall.SIGTERM)
}

func TestAListedFolderThatIsNotPrivateIsPassedOver(t *testing.T) {
	t.Parallel()
	for name, spoil := range map[string]func(s *site, dir string){
		"open":      func(_ *site, dir string) { _ = os.Chmod(dir, 0o777) },
		"another's": (*site).giveAway,
		"a link": func(_ *site, dir string) {
			_ = os.Rename(dir, dir+".real")
			_ = os.Symlink(dir+".real", dir)
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newSiteWithNoRoomForASocket(t)
			listed := s.path("tmp/listed")
			s.mkdir(listed, 0o700)
			s.write("state/socket-folders", listed+"\n")
			s.Client = api.NewClient(listed + "/cayleyd.sock")
			s.start("cayleyd", "--socket", listed+"/cayleyd.sock", "--state-dir", s.path("other"))
			spoil(s, listed)
			if got := s.socketAfterASolve(); filepath.Dir(got) == listed || len(must(s.Jobs(t.Context(), 0))) > 0 {
				t.Errorf("the client used the daemon at %s", got)
			}
		})
	}
}

func TestANamedSocketIsNeverReplaced(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.write("file", "")
	s.expect(1, "not a directory", s.command("cayleyd", "--socket", s.path("file/cayleyd.sock")))
}
