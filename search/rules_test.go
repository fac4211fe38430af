package search_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	. "github.com/cayleyd/cayleyd/search"
	. "github.com/cayleyd/cayleyd/search/internal/searchtest"
)

// One engine serves all rules in turn, so knowledge that crossed between them would show.
func TestRulesAgainstExhaustiveSearch(t *testing.T) {
	e := OpenEngine(t, Config{})
	for seed, name := range []string{"topspin:7,4", "topspin:7,3", "topspin:6,4", "topspin:8,5", "lx:6", "lrx:6"} {
		for _, labels := range []string{"", "1 1 2 2 3 4 5 6"} {
			problem := RandomProblem(t, name, uint64(seed))
			p := problem.Puzzle
			goal := p.Goal(nil)
			if labels != "" {
				goal = State(labels)[:p.Degree()]
				problem.Start = Replay(p, goal, []string{"X", "L", "L", "X", "L", "X", "L", "L", "L", "X", "L"})
			}
			for _, rules := range EveryRules() {
				costs, want := CostsUnder(rules.Metric, p, problem.Start), 1000
				goals := []puzzle.State{goal}
				if rules.AnyRotation {
					goals = Rotations(goal)
				}
				for _, each := range goals {
					if cost, ok := costs[each.String()]; ok {
						want = min(want, cost)
					}
				}
				for _, strategy := range Strategies() {
					r := Must(e.Solve(t.Context(), problem, Options{Rules: rules, Strategy: strategy, NoCache: strategy != Auto}))
					word := Must(p.Word(r.Path))
					valid := Accepts(Problem{Goals: goals}, Replay(p, problem.Start, r.Path)) && Must(rules.Verify(problem, word)) == 0
					consistent := r.Length == len(word) && r.Cost == Must(rules.CostOf(p, word))
					exact := strategy != ICI && strategy != Hub
					if !valid || !consistent || r.LowerBound > want || r.Cost < want || exact && !r.Optimal {
						t.Errorf("%s from %s under %+v by %s costs %d, but got %+v", name, problem.Start, rules, strategy, want, r)
					}
				}
			}
		}
	}
}

// The row is that of the 2×2×2 in half turns, times its 24 orientations.
func TestACubeIsSolvedInAnyOrientation(t *testing.T) {
	e, p := OpenEngine(t, Config{}), Builtin("cube:2")
	rules := Rules{Metric: MetricHalfTurn, AnyRotation: true}
	got := Must(e.Growth(t.Context(), p, nil, 3, Options{Rules: rules})).Growth
	if fmt.Sprint(got) != "[24 216 1296 7704]" {
		t.Errorf("got %v", got)
	}
	problem := Problem{Puzzle: p, Start: Replay(p, p.Goal(nil), []string{"R", "L'", "U", "D'", "F", "F"})}
	problem.Goals = []puzzle.State{p.Goal(nil)}
	if r := Must(e.Solve(t.Context(), problem, Options{Rules: rules})); r.Cost != 1 || r.Length != 2 || !r.Optimal {
		t.Errorf("got %+v", r)
	}
}

func TestLargePuzzlesUnderRules(t *testing.T) {
	e := OpenEngine(t, Config{})
	for _, name := range []string{"topspin:40,4", "topspin:31,13"} {
		for _, rules := range EveryRules()[1:] {
			problem := RandomProblem(t, name, 1)
			o := Brief(40 * time.Millisecond)
			o.Rules = rules
			r := Must(e.Solve(t.Context(), problem, o))
			if r.Status != Solved || Must(rules.Verify(problem, Must(problem.Puzzle.Word(r.Path)))) != 0 {
				t.Errorf("%s under %+v: %+v", name, rules, r)
			}
		}
	}
}
