package query_test

import (
	"slices"
	"testing"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	. "github.com/cayleyd/cayleyd/search"
	"github.com/cayleyd/cayleyd/search/internal/query"
	. "github.com/cayleyd/cayleyd/search/internal/searchtest"
	"github.com/cayleyd/cayleyd/search/internal/states"
)

func TestKnowledgeAccumulates(t *testing.T) {
	e, problem := OpenEngine(t, Config{}), RandomProblem(t, "topspin:24,4", 1)
	brief, longer := Brief(20*time.Millisecond), Brief(100*time.Millisecond)
	first := MustSolve(t, e, problem, brief)
	goal := problem.Puzzle.Goal(nil)
	for _, again := range []Problem{problem, {Puzzle: problem.Puzzle, Start: goal, Goals: []puzzle.State{problem.Start}}} {
		if r := MustSolve(t, e, again, brief); !r.Reused.Answer || r.Length != first.Length {
			t.Errorf("a repeat gave %d moves after %d, with %+v", r.Length, first.Length, r.Reused)
		}
	}
	later := Problem{Puzzle: problem.Puzzle, Start: Replay(problem.Puzzle, problem.Start, first.Path[:5])}
	if r := MustSolve(t, e, later, Options{Effort: 1}); r.Length > first.Length-5 {
		t.Errorf("a state on a known path has %d moves, but the path has %d left", r.Length, first.Length-5)
	}
	if r := MustSolve(t, e, problem, longer); r.Reused.Answer || r.Length > first.Length {
		t.Errorf("more time gave %d moves after %d, with %+v", r.Length, first.Length, r.Reused)
	}
	brief.NoCache = true
	if MustSolve(t, e, problem, brief).Reused != (Reused{}) {
		t.Error("no-cache reused something")
	}
}

func TestAnAnswerOfAnEarlierEditionIsSearchedOnceMore(t *testing.T) {
	problem := RandomProblem(t, "topspin:40,4", 1)
	terms := query.Terms{Strategy: Auto, Effort: 50 * time.Millisecond}
	first := MustSolveOn(t, OpenHost(t), problem, terms)
	detour := slices.Repeat([]string{"L"}, 10*40)
	old := Must(problem.Puzzle.Word(slices.Concat(detour, first.Path)))

	host := OpenHost(t)
	q := Must(host.Begin(t.Context(), problem.Puzzle, terms))
	s := Must(q.Open(t.Context(), Must(problem.Pairs())[0]))
	s.Task.Store.Remember(states.Answer{Start: s.Task.Start, Path: old, AnytimeEffort: time.Hour})
	q.End()

	again := MustSolveOn(t, host, problem, terms)
	if again.Reused.Answer || again.Cost >= len(old) {
		t.Errorf("%d stored moves gave %d, and replayed is %t", len(old), again.Cost, again.Reused.Answer)
	}
	if third := MustSolveOn(t, host, problem, terms); !third.Reused.Answer || third.Cost > again.Cost {
		t.Errorf("%d new moves gave %d, and replayed is %t", again.Cost, third.Cost, third.Reused.Answer)
	}
}
