package e2e

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/cayleyd/cayleyd/search"
)

// Each fixture is a state folder that the programs of a release wrote, and must never be made anew. Beside it,
// jobs.jsonl has what they showed of each finished job. The newest job is a batch of 4 rows, left unfinished.

// unpacked starts a daemon on a fixture, and waits for the end of its batch. The fixture limits each row by the
// clock, so a row may give up on a busy machine, and then it starts again from the beginning.
func unpacked(t *testing.T, fixture string) *site {
	const tries = 5
	for try := 1; ; try++ {
		s := newSite(t)
		s.expect(0, "", s.command("tar", "xzf", must(filepath.Abs("testdata/"+fixture))))
		s.start()
		eventually(t, "the batch ends", func() bool { return s.newestJob().State.Finished() })
		if s.newestJob().Tally.GaveUp == 0 || try == tries {
			return s
		}
	}
}

// upgraded starts a daemon on a fixture, and checks that its jobs are whole and its batch goes on.
func upgraded(t *testing.T, fixture string) *site {
	s := unpacked(t, fixture)
	lines := strings.Split(strings.TrimSpace(string(must(os.ReadFile(s.path("jobs.jsonl"))))), "\n")
	for _, line := range lines {
		var job struct{ Job string }
		if err := json.Unmarshal([]byte(line), &job); err != nil {
			t.Fatal(err)
		}
		s.checkKept(line, "job", "show", "--json", job.Job)
	}
	jobs := must(s.Jobs(t.Context(), 0))
	s.awaitRows(jobs[0].ID, 4)
	if len(jobs) != len(lines)+1 {
		t.Errorf("%d jobs, want %d", len(jobs), len(lines)+1)
	}
	return s
}

// checkKept checks that a command still prints all of some JSON.
func (s *site) checkKept(before string, command ...string) {
	s.Helper()
	var want, got any
	err := errors.Join(json.Unmarshal([]byte(before), &want), json.Unmarshal([]byte(s.ctl(command...)), &got))
	if err != nil {
		s.Fatal(err)
	}
	if place := changedPlace(want, got); place != "" {
		s.Errorf("%v has changed at %s", command, place)
	}
}

// changedPlace returns where a JSON value has lost or changed something, or "". It may have gained fields.
func changedPlace(before, now any) string {
	switch before := before.(type) {
	case map[string]any:
		fields, _ := now.(map[string]any)
		for name, value := range before {
			if place := changedPlace(value, fields[name]); place != "" {
				return "." + name + place
			}
		}
		return ""
	case []any:
		items, _ := now.([]any)
		if len(items) != len(before) {
			return fmt.Sprintf(": %d items, want %d", len(items), len(before))
		}
		for i, value := range before {
			if place := changedPlace(value, items[i]); place != "" {
				return fmt.Sprintf("[%d]%s", i, place)
			}
		}
		return ""
	}
	if !reflect.DeepEqual(before, now) {
		return fmt.Sprintf(": %v, want %v", now, before)
	}
	return ""
}

func (s *site) checkPrints(command, want string) {
	s.Helper()
	if got := s.ctl(strings.Fields(command)...); !strings.Contains(got, want) {
		s.Errorf("%s lacks %s: %s", command, want, got)
	}
}

func TestFormat1OpensWhole(t *testing.T) {
	t.Parallel()
	s := upgraded(t, "format1.tar.gz") // of 0853d5d
	// ici takes any stored answer as it is, where auto tries to beat one of an earlier release.
	s.checkPrints("solve -p topspin:30,4 --random --seed 1 --time 20ms --strategy ici --json", `"answer":true`)
	s.checkPrints("library list", "topspin:12,4")
	s.checkPrints("store list", "topspin:12,4")
}

// combinationsByWord reads an export, in which combinations of equal rank come in any order.
func combinationsByWord(export []byte) map[string]any {
	var library struct{ Combinations []map[string]any }
	if err := json.Unmarshal(export, &library); err != nil {
		panic(err)
	}
	byWord := map[string]any{}
	for _, combination := range library.Combinations {
		byWord[fmt.Sprint(combination["word"])] = combination
	}
	return byWord
}

// In this fixture, the goal of increasing-k-cycles:20,4 was queried with the seeds 1 to 4, prepared, and queried with
// the seed 5. So its methods have a record at two times. lrx:6 has a whole ball, and library.json is an export.
func TestTheLastReleaseOpensWhole(t *testing.T) {
	t.Parallel()
	s := upgraded(t, "cc27569.tar.gz")
	before := combinationsByWord(must(os.ReadFile(s.path("library.json"))))
	now := combinationsByWord([]byte(s.ctl("library", "export", "-p", "topspin:12,4")))
	if place := changedPlace(before, now); place != "" || len(now) != 200 {
		t.Errorf("the library has %d combinations, and has changed at %q", len(now), place)
	}

	var stores []search.StoreInfo
	if err := json.Unmarshal([]byte(s.ctl("store", "list", "--json")), &stores); err != nil {
		t.Fatal(err)
	}
	held := map[string]string{}
	for _, store := range stores {
		held[store.Puzzle] = fmt.Sprintf("%d states, %d paths", store.States, store.Paths)
	}
	const prepared = "increasing-k-cycles:20,4"
	if held[prepared] != "4846 states, 5 paths" || held["lrx:6"] != "720 states, 0 paths" {
		t.Errorf("the stores are %v", held)
	}
	s.checkPrints("store show -p "+prepared, "cycle-beam")
	s.checkPrints("solve -p "+prepared+" --random --seed 5 --time 20ms --strategy ici --json", `"answer":true`)
	s.checkPrints("solve -p "+prepared+" --random --seed 6 --effort 100ms --json", `"status":"solved"`)
	s.checkPrints("store list --json", `"prepared":true`)
	if text := s.log(); strings.Contains(text, "damaged") || strings.Contains(text, "level=ERROR") {
		t.Errorf("the daemon's log has:\n%s", text)
	}
}
