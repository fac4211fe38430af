package threecycles

import (
	"errors"
	"testing"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/methodtest"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

func TestEveryLargeRingIsSorted(t *testing.T) {
	for _, name := range []string{"topspin:31,5", "topspin:32,7", "topspin:40,20", "topspin:41,38", "topspin:101,50"} {
		c := methodtest.Random(name, 1)
		c.Find(t, Method)
		c.Disguised(1).Find(t, Method, puzzle.Word{0, 2, 1, 1})
	}
}

func TestAGroupWithoutThreeCyclesIsRefused(t *testing.T) {
	work, best := methodtest.Random("topspin:12,11", 1).Task(t)
	err := Method.NewFinder(work).Find(t.Context(), method.NoOpening())
	if !errors.Is(err, errNoThreeCycles) || best.Limit() != task.None {
		t.Errorf("got %v and %+v", err, best.Outcome())
	}
}

// The first 3-cycle that mining gives here is too long to be used once for each token.
func TestMiningGoesOnUntilThePathFits(t *testing.T) {
	work, _ := methodtest.Random("topspin:2000,30", 1).Task(t)
	ledger := &budget.Ledger{}
	ledger.SetLimit(1 << 30)
	table, err := newThreeCycles(t.Context(), work.Graph, ledger.Lease())
	if err != nil || table.pairs == nil {
		t.Fatal("no table:", err)
	}
	if _, err := table.solve(t.Context(), work.Elements[0]); err != nil {
		t.Error(err)
	}
}
