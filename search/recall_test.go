package search

import (
	"slices"
	"testing"
	"time"

	"github.com/cayleyd/cayleyd/search/internal/states"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

func TestAnAnswerOfAnEarlierEditionIsSearchedOnceMore(t *testing.T) {
	problem := randomProblem(t, "topspin:40,4", 1)
	o := Options{Effort: Duration(50 * time.Millisecond)}
	first := solved(t, newEngine(t, Config{}), problem, o)
	detour := slices.Repeat([]string{"L"}, 10*40)
	old := must(problem.Puzzle.Word(slices.Concat(detour, first.Path)))

	e := newEngine(t, Config{})
	q := must(e.begin(t.Context(), problem.Puzzle, Options{}))
	s := must(q.newGoalSearch(t.Context(), must(problem.Pairs())[0], task.None))
	s.task.Store.Remember(states.Answer{Start: s.task.Start, Path: old, AnytimeEffort: time.Hour})
	q.end()

	again := solved(t, e, problem, o)
	if again.Reused.Answer || again.Length >= len(old) {
		t.Errorf("%d stored moves gave %d, and replayed is %t", len(old), again.Length, again.Reused.Answer)
	}
	if third := solved(t, e, problem, o); !third.Reused.Answer || third.Length > again.Length {
		t.Errorf("%d new moves gave %d, and replayed is %t", again.Length, third.Length, third.Reused.Answer)
	}
}
