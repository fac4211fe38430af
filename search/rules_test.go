package search

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
)

// costsUnder returns the least cost of every state that a ring's start leads to. It works on the puzzle's
// own moves: a step is a run of one move, and costs what the metric says.
func costsUnder(metric Metric, p *puzzle.Puzzle, starts ...puzzle.State) map[string]int {
	costs := map[string]int{}
	for cost, layer := 0, starts; len(layer) > 0; cost++ {
		var next []puzzle.State
		for i := 0; i < len(layer); i++ {
			if _, seen := costs[layer[i].String()]; seen {
				continue
			}
			costs[layer[i].String()] = cost
			for _, move := range p.Moves() {
				child := moved(layer[i], move.Perm)
				switch {
				case metric == MetricFlips && move.Name != "X":
					layer = append(layer, child)
				case metric == MetricHalfTurn:
					for ; !slices.Equal(child, layer[i]); child = moved(child, move.Perm) {
						next = append(next, child)
					}
				default:
					next = append(next, child)
				}
			}
		}
		layer = next
	}
	return costs
}

func rotations(s puzzle.State) (all []puzzle.State) {
	for i := range s {
		all = append(all, slices.Concat(s[i:], s[:i]))
	}
	return all
}

func everyRules() (all []Rules) {
	for _, metric := range Metrics() {
		all = append(all, Rules{Metric: metric}, Rules{Metric: metric, AnyRotation: true})
	}
	return all
}

// One engine serves all rules in turn, so knowledge that crossed between them would show.
func TestRulesAgainstExhaustiveSearch(t *testing.T) {
	e := newEngine(t, Config{})
	for seed, name := range []string{"topspin:7,4", "topspin:7,3", "topspin:6,4", "topspin:8,5", "lx:6", "lrx:6"} {
		for _, labels := range []string{"", "1 1 2 2 3 4 5 6"} {
			problem := randomProblem(t, name, uint64(seed))
			p := problem.Puzzle
			goal := p.Goal(nil)
			if labels != "" {
				goal = state(labels)[:p.Degree()]
				problem.Start = replay(p, goal, []string{"X", "L", "L", "X", "L", "X", "L", "L", "L", "X", "L"})
			}
			for _, rules := range everyRules() {
				costs, want := costsUnder(rules.Metric, p, problem.Start), 1000
				goals := []puzzle.State{goal}
				if rules.AnyRotation {
					goals = rotations(goal)
				}
				for _, each := range goals {
					if cost, ok := costs[each.String()]; ok {
						want = min(want, cost)
					}
				}
				for _, strategy := range Strategies() {
					r := must(e.Solve(t.Context(), problem, Options{Rules: rules, Strategy: strategy, NoCache: strategy != Auto}))
					word := must(p.Word(r.Path))
					valid := accepts(Problem{Goals: goals}, replay(p, problem.Start, r.Path)) && must(rules.Verify(problem, word)) == 0
					consistent := r.Length == len(word) && r.Cost == must(rules.CostOf(p, word))
					exact := strategy != ICI && strategy != Hub
					if !valid || !consistent || r.LowerBound > want || r.Cost < want || exact && !r.Optimal {
						t.Errorf("%s from %s under %+v by %s costs %d, but got %+v", name, problem.Start, rules, strategy, want, r)
					}
				}
			}
		}
	}
}

func TestGrowthUnderRules(t *testing.T) {
	e, p := newEngine(t, Config{}), builtin("topspin:6,4")
	for _, rules := range everyRules() {
		starts := []puzzle.State{p.Goal(nil)}
		if rules.AnyRotation {
			starts = rotations(p.Goal(nil))
		}
		want := make([]int64, 20)
		for _, cost := range costsUnder(rules.Metric, p, starts...) {
			want[cost]++
		}
		got := must(e.Growth(t.Context(), p, nil, 0, Options{Rules: rules})).Growth
		if !slices.Equal(got, want[:slices.Index(want, 0)]) {
			t.Errorf("%+v: got %v, want %v", rules, got, want)
		}
	}
}

// The row is that of the 2×2×2 in half turns, times its 24 orientations.
func TestACubeIsSolvedInAnyOrientation(t *testing.T) {
	e, p := newEngine(t, Config{}), builtin("cube:2")
	rules := Rules{Metric: MetricHalfTurn, AnyRotation: true}
	if got := must(
		e.Growth(t.Context(), p, nil, 3, Options{Rules: rules}),
	).Growth; fmt.Sprint(
		got,
	) != "[24 216 1296 7704]" {
		t.Errorf("got %v", got)
	}
	problem := Problem{Puzzle: p, Start: replay(p, p.Goal(nil), []string{"R", "L'", "U", "D'", "F", "F"})}
	problem.Goals = []puzzle.State{p.Goal(nil)}
	if r := must(e.Solve(t.Context(), problem, Options{Rules: rules})); r.Cost != 1 || r.Length != 2 || !r.Optimal {
		t.Errorf("got %+v", r)
	}
}

func TestLargePuzzlesUnderRules(t *testing.T) {
	e := newEngine(t, Config{})
	for _, name := range []string{"topspin:40,4", "topspin:31,13"} {
		for _, rules := range everyRules()[1:] {
			problem := randomProblem(t, name, 1)
			o := Options{Rules: rules, Time: Duration(300 * time.Millisecond), Overtime: Duration(time.Minute)}
			r := must(e.Solve(t.Context(), problem, o))
			if r.Status != Solved || must(rules.Verify(problem, must(problem.Puzzle.Word(r.Path)))) != 0 {
				t.Errorf("%s under %+v: %+v", name, rules, r)
			}
		}
	}
}

func TestARouteUnderRules(t *testing.T) {
	e, p := newEngine(t, Config{}), builtin("topspin:8,4")
	var waypoints []puzzle.State
	for seed := range uint64(4) {
		waypoints = append(waypoints, randomProblem(t, p.Name(), seed).Start)
	}
	for _, rules := range everyRules() {
		r := must(e.Route(t.Context(), Route{Puzzle: p, Waypoints: waypoints, AnyOrder: true}, Options{Rules: rules}))
		at := waypoints[0]
		for i, leg := range r.Legs {
			at = replay(p, at, leg.Path)
			goal := waypoints[r.Order[i+1]]
			turned := rules.AnyRotation && accepts(Problem{Goals: rotations(goal)}, at)
			if !slices.Equal(at, goal) && !turned {
				t.Errorf("%+v: leg %d ends at %s", rules, i+1, at)
			}
		}
		// Where shifts count, a leg's cost depends on the rotation that the last one ended in.
		// In half turns, longer legs may have more to share at their waypoints.
		provable := rules.Metric == MetricFlips || !rules.AnyRotation && rules.Metric != MetricHalfTurn
		if r.Optimal != provable {
			t.Errorf("%+v: %+v", rules, r.Result)
		}
	}
}
