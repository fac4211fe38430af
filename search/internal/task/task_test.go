package task_test

import (
	"slices"
	"testing"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/methodtest"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// onLRX returns a case on six points, and a function that reads its words.
func onLRX(start, goal []uint16) (methodtest.Case, func(...string) puzzle.Word) {
	p := methodtest.Must(puzzle.Builtin("lrx:6", 0))
	word := func(names ...string) puzzle.Word { return methodtest.Must(p.Word(names)) }
	return methodtest.Between(p, start, goal), word
}

var sorted, swapped = []uint16{0, 1, 2, 3, 4, 5}, []uint16{1, 0, 2, 3, 4, 5}

func TestTheShortestPathIsKeptFreelyReduced(t *testing.T) {
	c, word := onLRX(swapped, sorted)
	work, best := c.Task(t)
	detour := word("L", "L", "L", "L", "L", "L", "X")
	for _, step := range []struct{ offered, kept puzzle.Word }{
		{detour, detour},
		{word("L", "R", "X", "R", "L"), word("X")},
		{detour, word("X")},
	} {
		work.Offer(step.offered)
		if o := best.Outcome(); !slices.Equal(o.Path, step.kept) || work.Limit() != len(step.kept) || o.Fault != nil {
			t.Errorf("after %v: %+v", step.offered, o)
		}
	}
	if work.Done(t.Context()) {
		t.Error("it is done without a proof")
	}
	if best.Prove(1); !work.Done(t.Context()) {
		t.Error("it goes on after a proof")
	}
}

func TestAMistakeIsAFault(t *testing.T) {
	c, word := onLRX(swapped, sorted)
	for name, mistake := range map[string]func(*task.Task, *task.Best){
		"a path that misses":      func(t *task.Task, _ *task.Best) { t.Offer(word("L")) },
		"a bound above a path":    func(t *task.Task, b *task.Best) { t.Offer(word("X")); b.Prove(2) },
		"a path below a bound":    func(t *task.Task, b *task.Best) { b.Prove(2); t.Offer(word("X")) },
		"a path to the unreached": func(t *task.Task, b *task.Best) { b.Prove(task.None); t.Offer(word("X")) },
	} {
		work, best := c.Task(t)
		if mistake(work, best); best.Outcome().Fault == nil || !work.Done(t.Context()) {
			t.Errorf("%s gave %+v", name, best.Outcome())
		}
	}
}

func TestAPathEndsWhereWildcardsFirstAllow(t *testing.T) {
	c, word := onLRX([]uint16{5, 1, 0, 2, 3, 4}, sorted)
	c.Target.Wildcards = 2
	work, best := c.Task(t)
	if work.Offer(word("L", "X")); !slices.Equal(best.Outcome().Path, word("L")) {
		t.Errorf("got %+v", best.Outcome())
	}
}

func TestAnEntrantIsAloneUntilItFollows(t *testing.T) {
	c, word := onLRX(swapped, sorted)
	work, best := c.Task(t)
	own := best.Entrant()
	entrant := work.For(task.Origin{Method: "entrant"}, own, nil)
	entrant.Offer(word("R", "R", "R", "R", "R", "R", "X"))
	if o := best.Outcome(); o.Length != 7 || o.Method != "entrant" {
		t.Errorf("its path was not passed on: %+v", o)
	}
	if work.Offer(word("X")); entrant.Limit() != 7 {
		t.Errorf("in a trial it has to beat %d", entrant.Limit())
	}
	if own.Follow(); entrant.Limit() != 1 {
		t.Errorf("after its trials it has to beat %d", entrant.Limit())
	}
}

func TestAPathForAViewIsOneForTheTask(t *testing.T) {
	distinct, _ := onLRX([]uint16{3, 0, 5, 1, 2, 4}, sorted)
	repeated, _ := onLRX([]uint16{1, 0, 2, 1, 0, 0}, []uint16{0, 0, 0, 1, 1, 2})
	for name, each := range map[string]struct {
		methodtest.Case
		view func(*task.Task) *task.Task
	}{
		"inverse":  {distinct, (*task.Task).Inverse},
		"relative": {repeated, (*task.Task).Relative},
		"strict":   {repeated, func(work *task.Task) *task.Task { return work.Strict(t.Context()) }},
	} {
		work, best := each.Task(t)
		view := each.view(work)
		path, _ := view.Store.Find(view.Start) // the first ball has all 720 states
		if view.Offer(path); best.Outcome().Fault != nil || !each.SolvedBy(best.Outcome().Path) {
			t.Errorf("%s: %+v", name, best.Outcome())
		}
	}
}

func TestTheNextSearchHasTheBookmarksAndOtherRandomNumbers(t *testing.T) {
	c, _ := onLRX([]uint16{2, 1, 0, 5, 3, 4}, sorted)
	c.Cache = methodtest.NewCache(nil)
	work, _ := c.Task(t)
	first, keep := work.Resumed()
	*task.Bookmark[int](first, 0) = 7
	keep()
	second, _ := work.Resumed()
	if own, otherLane := *task.Bookmark[int](second, 0), *task.Bookmark[int](second, 1); own != 7 || otherLane != 0 {
		t.Errorf("the lanes have %d and %d", own, otherLane)
	}
	if first.Rand(0).Uint64() == second.Rand(0).Uint64() {
		t.Error("it would repeat the first search")
	}
}
