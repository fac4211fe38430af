package e2e

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// Every command in the manual's states.md works, and every table in it has the states 3 1 2 and 2 3 1.
func TestStatesPage(t *testing.T) {
	t.Parallel()
	s := newSite(t, "CAYLEYD_SOCKET=")
	defer s.ctl("stop")
	page := manualPage(t, "states.md")
	commands, tables := 0, 0
	for _, block := range regexp.MustCompile("(?s)```(sh|text)\n(.*?)```").FindAllStringSubmatch(page, -1) {
		kind, text := block[1], block[2]
		switch {
		case kind == "sh":
			s.expect(0, "", s.command("sh", "-ec", text))
			commands++
		case !strings.HasPrefix(text, "cayleyctl"):
			batch := s.command("cayleyctl", "batch", "-p", "pancake", "-", "--format", "kaggle:lrx_random")
			batch.Stdin = strings.NewReader(text)
			const want = "permutation,solution\n\"3,1,2\",R3.R2\n\"2,3,1\",R2.R3\n"
			if got := s.expect(0, "", batch); got != want {
				t.Errorf("%s gave\n%s", text, got)
			}
			tables++
		}
	}
	if commands < 2 || tables < 4 {
		t.Errorf("found only %d blocks of commands and %d tables", commands, tables)
	}
}

func TestAnInterruptedImprovementLeavesTheFileWhole(t *testing.T) {
	t.Parallel()
	s := newSite(t, "CAYLEYD_SOCKET=")
	defer s.ctl("stop")
	submission := filepath.Join(t.TempDir(), "submission.csv")
	const old = "id,moves\n0,\n1,\nkept,L.X\n"
	if err := os.WriteFile(submission, []byte(old), 0o600); err != nil {
		t.Fatal(err)
	}
	// The first row is solved at once, and the second not in an hour.
	batch := s.command("cayleyctl", "batch", "-p", "topspin", "-", "--strategy", "optimal", "--time", "1h",
		"--no-cache", "--improve", submission, "-o", submission)
	batch.Stdin = strings.NewReader("4 3 2 1 5 6\n" + s.ctl("scramble", "-p", "topspin:60,4", "--seed", "1"))
	if err := batch.Start(); err != nil {
		t.Fatal(err)
	}
	eventually(t, "the first row is solved", func() bool {
		_, err := os.Stat(submission + ".partial")
		return err == nil && strings.Contains(s.ctl("job", "list", "--json"), `"solved":1`)
	})
	_ = batch.Process.Signal(os.Interrupt) // if it has ended, its status will tell
	if err := batch.Wait(); batch.ProcessState.ExitCode() != 130 {
		t.Errorf("got %v, want exit status 130", err)
	}
	if got := string(must(os.ReadFile(submission))); got != old {
		t.Errorf("the submission is now %q", got)
	}
}
