package e2e

import (
	"os"
	"os/exec"
	"testing"
)

func TestTheLeanClientRunsTheDaemonFromThePath(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	client := s.path("cayleyctl")
	build := goBuild("-tags", "lean", "-o", client, repository+"/cmd/cayleyctl")
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	run := func(path string, status int, want string, args ...string) {
		t.Helper()
		cmd := exec.Command(client, args...)
		cmd.Dir = s.dir
		cmd.Env = []string{"PATH=" + path, "HOME=" + s.dir, "CAYLEYD_STATE_DIR=" + s.path("state")}
		s.expect(status, want, cmd)
	}
	run(os.DevNull, 1, "needs the program cayleyd", "solve", "-p", "lrx", "2 1 3 4")
	run(bin, 0, "proved optimal", "solve", "-p", "lrx", "2 1 3 4")
	run(bin, 0, "", "backup", "saved")
	run(bin, 0, "", "stop")
	run(bin, 0, "goes straight into", "restore", "saved")
	s.write("junk", "no backup")
	run(bin, 2, "backup", "restore", "junk")
}
