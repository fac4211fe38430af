package route_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	. "github.com/cayleyd/cayleyd/search"
	. "github.com/cayleyd/cayleyd/search/internal/searchtest"
)

func TestRoute(t *testing.T) {
	e, p := OpenEngine(t, Config{}), Builtin("topspin:7,4")
	var waypoints []puzzle.State
	for _, seed := range []uint64{1, 2, 1, 3, 3, 4} {
		waypoints = append(waypoints, RandomProblem(t, p.Name(), seed).Start)
	}
	for _, strategy := range Strategies() {
		o := Options{Strategy: strategy, NoCache: true}
		r := Must(e.Route(t.Context(), Route{Puzzle: p, Waypoints: waypoints, Return: true}, o))
		at, done := waypoints[0], 0
		for i, leg := range r.Legs {
			at, done = Replay(p, at, r.Path[done:done+leg.Length]), done+leg.Length
			if !slices.Equal(at, waypoints[(i+1)%6]) {
				t.Fatalf("%s: leg %d ends at %s", strategy, i, at)
			}
		}
		if len(r.Legs) != 6 || done != r.Length || r.Legs[0].Reused.Answer || !r.Legs[1].Reused.Answer {
			t.Errorf("%s: %+v", strategy, r)
		}
	}
	legLength := func(a, b int) int {
		return Shortest(Problem{Puzzle: p, Start: waypoints[a], Goals: waypoints[b : b+1]})
	}
	best := 1000
	for _, o := range [][3]int{{1, 3, 5}, {1, 5, 3}, {3, 1, 5}, {3, 5, 1}, {5, 1, 3}, {5, 3, 1}} {
		best = min(best, legLength(0, o[0])+legLength(o[0], o[1])+legLength(o[1], o[2]))
	}
	r := Must(e.Route(t.Context(), Route{Puzzle: p, Waypoints: waypoints, AnyOrder: true}, Options{}))
	if r.Length != best || !r.Optimal || r.Order[0] != 0 {
		t.Errorf("in any order: %d moves by %v, want %d", r.Length, r.Order, best)
	}
	queries := e.Stats().Queries
	waypoints = []puzzle.State{p.Goal(nil), waypoints[0], State("2 1 3 4 5 6 7")}
	r = Must(e.Route(t.Context(), Route{Puzzle: p, Waypoints: waypoints}, Options{}))
	if r.Status != Unreachable || !strings.HasPrefix(r.Reason, "waypoint 3 ") || e.Stats().Queries != queries {
		t.Errorf("an unreachable waypoint: %+v", r)
	}
}

func TestRoutesInStagesAgainstExhaustiveSearch(t *testing.T) {
	e, p, rng := OpenEngine(t, Config{}), Builtin("lrx:6"), rand.New(rand.NewPCG(2, 1))
	longer, beyondFirstLeg := 0, 0
	for round := range 30 {
		labels := []string{"1 2 3 4 5 6", "a a b b c d"}[round%2]
		route := Route{Puzzle: p, Waypoints: []puzzle.State{Shuffled(labels, rng)}}
		for range 3 {
			route.Waypoints = append(route.Waypoints, Opened(Shuffled(labels, rng), 2*rng.IntN(3), rng))
		}
		if round%3 == 0 {
			route.TotalTime = Duration(time.Minute)
		}
		rules := Rules{AnyRotation: round%5 == 0}
		r := Must(e.Route(t.Context(), route, Options{Rules: rules, Time: Duration(time.Minute)}))
		shortest := ShortestRoute(p, route.Waypoints, rules)
		if r.Status != Solved || r.LowerBound > shortest || r.Length < shortest {
			t.Fatalf("%v: the shortest route has %d moves, but got %+v", route.Waypoints, shortest, r)
		}
		at := route.Waypoints[0]
		for i, leg := range r.Legs {
			at = Replay(p, at, leg.Path)
			if !Matches(at, route.Waypoints[i+1], rules) || !slices.Equal(at, r.States[i+1]) {
				t.Fatalf("%v: leg %d ends at %s, and is said to end at %s", route.Waypoints, i+1, at, r.States[i+1])
			}
		}
		if r.Length > shortest {
			longer++
		}
		if r.LowerBound > r.Legs[0].Length {
			beyondFirstLeg++
		}

		route.AnyOrder = true
		r = Must(e.Route(t.Context(), route, Options{Rules: rules}))
		_, fault, err := rules.VerifyRoute(t.Context(), route, Must(p.Word(r.Path)))
		if r.Status != Solved || r.LowerBound > shortest || fault != "" || err != nil {
			t.Fatalf("%v in any order: %+v, %q, %v", route.Waypoints, r, fault, err)
		}
	}
	// Where the shortest legs do not make the shortest route, the sum of their bounds would be wrong.
	if longer == 0 || beyondFirstLeg < 15 {
		t.Errorf("%d routes were longer than they had to be, and %d had a bound past one leg", longer, beyondFirstLeg)
	}
}

func TestARouteUnderRules(t *testing.T) {
	e, p := OpenEngine(t, Config{}), Builtin("topspin:8,4")
	var waypoints []puzzle.State
	for seed := range uint64(4) {
		waypoints = append(waypoints, RandomProblem(t, p.Name(), seed).Start)
	}
	for _, rules := range EveryRules() {
		r := Must(e.Route(t.Context(), Route{Puzzle: p, Waypoints: waypoints, AnyOrder: true}, Options{Rules: rules}))
		at := waypoints[0]
		for i, leg := range r.Legs {
			at = Replay(p, at, leg.Path)
			goal := waypoints[r.Order[i+1]]
			turned := rules.AnyRotation && Accepts(Problem{Goals: Rotations(goal)}, at)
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

func TestARouteCostsWhatItsPathDoes(t *testing.T) {
	e := OpenEngine(t, Config{})
	p, rules := Must(puzzle.Builtin("lrx:6", 0)), Rules{Metric: MetricHalfTurn}
	route := func(waypoints ...puzzle.State) RouteResult {
		o := Options{Rules: rules, Time: Duration(time.Minute)}
		r := Must(e.Route(t.Context(), Route{Puzzle: p, Waypoints: waypoints}, o))
		if cost := Must(rules.CostOf(p, Must(p.Word(r.Path)))); r.Cost != cost || r.LowerBound > cost {
			t.Errorf("%v costs %d, but the route says %d, and at least %d", r.Path, cost, r.Cost, r.LowerBound)
		}
		return r
	}
	after := func(word string) puzzle.State { return Must(p.Apply(p.Goal(nil), Must(p.ParseWord(word)))) }
	if r := route(p.Goal(nil), after("R"), after("R R")); r.Cost != 1 {
		t.Errorf("R and R cost %d", r.Cost)
	}
	if r := route(p.Goal(nil), after("R"), p.Goal(nil)); strings.Join(r.Path, " ") != "R L" {
		t.Errorf("the turn at the waypoint is lost: %v", r.Path)
	}
	rng := rand.New(rand.NewPCG(3, 4))
	for range 30 {
		route(Shuffled("1 2 3 4 5 6", rng), Shuffled("1 2 3 4 5 6", rng), Shuffled("1 2 3 4 5 6", rng))
	}
}

func TestVerifyRoute(t *testing.T) {
	p := Builtin("lrx:4")
	waypoints := []puzzle.State{State("1 2 3 4"), State("3 * * *"), State("2 3 4 1")}
	for _, c := range []struct {
		word            string
		anyOrder, round bool
		fault           string
	}{
		{word: "L L R"},
		{word: "L L R L R"},
		{word: "L", fault: "never reaches waypoint 2 (three)"},
		{word: "L L", fault: "does not end at waypoint 3, but at 3 4 1 2"},
		{word: "L L", anyOrder: true},
		{word: "R R", anyOrder: true, fault: "never reaches waypoint 3"},
		{word: "L L R R", round: true},
		{word: "L L L L", round: true, fault: "waypoint 3 after waypoint 2 (three), which it reaches at move 2"},
		{word: "L L L", anyOrder: true, round: true, fault: "does not end at waypoint 1"},
	} {
		route := Route{
			Puzzle:    p,
			Waypoints: waypoints,
			Names:     []string{"", "three", ""},
			AnyOrder:  c.anyOrder,
			Return:    c.round,
		}
		_, fault, err := Rules{}.VerifyRoute(t.Context(), route, Must(p.ParseWord(c.word)))
		if err != nil || !strings.Contains(fault, c.fault) || c.fault == "" && fault != "" {
			t.Errorf("%+v: got %q and %v", c, fault, err)
		}
	}
}
