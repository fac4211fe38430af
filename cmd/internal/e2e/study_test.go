package e2e

import (
	"encoding/json"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/search"
)

func (s *site) study() search.Study {
	if studies := s.status().Studies; len(studies) > 0 {
		return studies[0]
	}
	return search.Study{}
}

func TestStudyGoesOnAfterARestartAndSaysWhatItGained(t *testing.T) {
	t.Parallel()
	s := newSite(t, withStudy, "CAYLEYD_MEMORY_BUDGET=128MiB").start()
	must(s.Solve(t.Context(), ring(30, 1, within(50*time.Millisecond)), nil))
	eventually(t, "study has begun", func() bool { return s.study().Step != "" })
	s.signal(syscall.SIGTERM)

	s.start()
	eventually(t, "study is done", func() bool { return s.study().Done })
	if text := s.ctl("status"); !strings.Contains(text, "topspin:30,4: done in") || !strings.Contains(text, "went from") {
		t.Errorf("the status is:\n%s", text)
	}
	if record := must(s.Stores(t.Context()))[0].Record; !record[0].Prepared {
		t.Errorf("the record is %+v", record)
	}
}

func TestStudyCanBeTurnedOff(t *testing.T) {
	t.Parallel()
	s := newSite(t, "CAYLEYD_STUDY=off").start()
	must(s.Solve(t.Context(), ring(30, 1, within(20*time.Millisecond)), nil))
	time.Sleep(time.Second)
	if study := s.study(); study.SpentMS > 0 || !strings.Contains(s.ctl("status"), " off\n") {
		t.Errorf("the study is %+v", study)
	}
}

func TestStudyKeepsNoDaemonFromExiting(t *testing.T) {
	t.Parallel()
	s := newSite(t, "CAYLEYD_STUDY=1h", "CAYLEYD_IDLE_EXIT=2s").start()
	_ = s.command("cayleyctl", "solve", "-p", "globe:6,8", "--random", "--effort", "100ms").Run() // it may give up
	eventually(t, "study has begun", func() bool { return s.study().Step != "" })
	eventually(t, "the daemon has exited", func() bool { return strings.Contains(s.log(), "idle for 2s") })
	if status := s.signal(syscall.Signal(0)); status != 0 {
		t.Errorf("its exit status is %d", status)
	}
}

func TestABatchReturnsToTheRowsThatItSolvedUnready(t *testing.T) {
	t.Parallel()
	s := newSite(t).start()
	s.write("states.txt", s.ctl("scramble", "-p", "topspin:30,14", "--count", "12", "--seed", "1"))
	rows := s.ctl(strings.Fields("batch -p topspin:30,14 states.txt --json --effort 300ms --threads 1 --seed 1")...)
	for line := range strings.Lines(rows) {
		var r api.Result
		// With no table of 3-cycles, a row takes well over 300 moves.
		if err := json.Unmarshal([]byte(line), &r); err != nil || r.Provisional || r.Length > 260 {
			t.Errorf("row %s has %d moves; provisional: %v, %v", r.ID, r.Length, r.Provisional, err)
		}
	}
}
