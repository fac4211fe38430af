package schedule

import (
	"slices"
	"strings"
	"testing"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/daemon/internal/jobs"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

func TestAWorkersPathIsReplayed(t *testing.T) {
	b := &batch{BatchRequest: api.BatchRequest{Work: api.Work{Puzzle: api.Puzzle{Name: "lrx"}}}}
	row := jobs.Row{Row: api.Row{Start: puzzle.State{"2", "1", "3"}}}
	for path, accepted := range map[string]bool{"X": true, "L": false, "Q": false, "": false} {
		result := api.Result{Result: search.Result{Status: search.Solved, Path: strings.Fields(path), Length: len(path)}}
		if err := b.checkResult(row, result); (err == nil) != accepted {
			t.Errorf("path %q: got %v", path, err)
		}
	}
}

func TestARowThatIsGivenUpKeepsAGoodEarlierPath(t *testing.T) {
	b := &batch{BatchRequest: api.BatchRequest{Work: api.Work{Puzzle: api.Puzzle{Name: "lrx"}}}}
	row := jobs.Row{Row: api.Row{Start: puzzle.State{"2", "1", "3"}, Known: []string{"L", "R", "X"}}}
	if result := b.resultWithoutSearch(row); result.Status != search.Solved || !slices.Equal(result.Path, row.Known) {
		t.Errorf("with a good path: %+v", result)
	}
	row.Known = []string{"L"}
	if result := b.resultWithoutSearch(row); result.Status != search.GaveUp || result.HasPath() {
		t.Errorf("with a wrong path: %+v", result)
	}
}
