package search

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
)

func exported(t *testing.T, e *Engine, p *puzzle.Puzzle, choice StoreChoice) (StoreExtent, map[string]StoredState) {
	t.Helper()
	var extent StoreExtent
	states := map[string]StoredState{}
	err := e.ExportChosenStore(t.Context(), p, choice, func(x StoreExtent) { extent = x }, func(s StoredState) error {
		if _, seen := states[s.State.String()]; seen {
			t.Errorf("%s comes twice", s.State)
		}
		states[s.State.String()] = s
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return extent, states
}

func TestAnExportUnderRulesHasEachStateWithItsCost(t *testing.T) {
	p := must(puzzle.Builtin("topspin:6,4", 0))
	for _, rules := range everyRules() {
		e := NewEngine(Config{})
		goals := []puzzle.State{p.Goal(nil)}
		if rules.AnyRotation {
			goals = rotations(goals[0])
		}
		costs := costsUnder(rules.Metric, p, goals...)
		extent, states := exported(t, e, p, StoreChoice{Rules: rules})
		if !extent.Complete || len(states) != len(costs) {
			t.Errorf("%+v: %d of %d states, and %+v", rules, len(states), len(costs), extent)
		}
		for text, s := range states {
			path := must(p.Word(s.Path))
			if s.Distance != costs[text] || must(rules.Verify(Problem{Puzzle: p, Start: s.State}, path)) != 0 {
				t.Fatalf("%+v: got %+v, want cost %d", rules, s, costs[text])
			}
		}
		e.Close()
	}
}

func TestAGrowthIsOfTheWholeGraphOnlyIfEveryStateHasIt(t *testing.T) {
	e := NewEngine(Config{})
	defer e.Close()
	twoRings := must(puzzle.New(puzzle.Definition{Moves: []puzzle.Generator{
		{Name: "a", Perm: puzzle.Perm{1, 2, 0, 3, 4}}, {Name: "b", Perm: puzzle.Perm{1, 0, 2, 4, 3}},
	}}))
	lrx := must(puzzle.Builtin("lrx:5", 0))
	for _, c := range []struct {
		p     *puzzle.Puzzle
		from  string
		rules Rules
		whole bool
	}{
		{lrx, "1 2 3 4 5", Rules{}, true},
		{lrx, "1 2 3 4 5", Rules{Metric: MetricFlips}, true},
		{lrx, "1 2 3 4 5", Rules{AnyRotation: true}, true},
		{lrx, "1 2 0 0 0", Rules{}, false},
		{lrx, "1 2 0 0 0", Rules{AnyRotation: true}, false},
		{twoRings, "1 2 3 0 0", Rules{}, true},
		{must(puzzle.Builtin("topspin:5,4", 0)), "1 1 2 3 4", Rules{}, true},
	} {
		from := must(puzzle.ParseState(c.from))
		got := must(e.Growth(t.Context(), c.p, from, 0, Options{Rules: c.rules}))
		if got.WholeGraph != c.whole {
			t.Errorf("%s from %s, %+v: whole is %v", c.p.Name(), c.from, c.rules, got.WholeGraph)
		}
		for text := range costsUnder(MetricMoves, c.p, from) {
			other := must(e.Growth(t.Context(), c.p, must(puzzle.ParseState(text)), 0, Options{Rules: c.rules}))
			if got.WholeGraph && !slices.Equal(other.Growth, got.Growth) {
				t.Errorf("%s has %v from %s, but %v from %s", c.p.Name(), got.Growth, c.from, other.Growth, text)
			}
		}
	}
}

func TestARouteCostsWhatItsPathDoes(t *testing.T) {
	e := NewEngine(Config{})
	defer e.Close()
	p, rules := must(puzzle.Builtin("lrx:6", 0)), Rules{Metric: MetricHalfTurn}
	route := func(waypoints ...puzzle.State) RouteResult {
		o := Options{Rules: rules, Time: Duration(time.Minute)}
		r := must(e.Route(t.Context(), Route{Puzzle: p, Waypoints: waypoints}, o))
		if cost := must(rules.CostOf(p, must(p.Word(r.Path)))); r.Cost != cost || r.LowerBound > cost {
			t.Errorf("%v costs %d, but the route says %d, and at least %d", r.Path, cost, r.Cost, r.LowerBound)
		}
		return r
	}
	after := func(word string) puzzle.State { return must(p.Apply(p.Goal(nil), must(p.ParseWord(word)))) }
	if r := route(p.Goal(nil), after("R"), after("R R")); r.Cost != 1 {
		t.Errorf("R and R cost %d", r.Cost)
	}
	if r := route(p.Goal(nil), after("R"), p.Goal(nil)); strings.Join(r.Path, " ") != "R L" {
		t.Errorf("the turn at the waypoint is lost: %v", r.Path)
	}
	rng := rand.New(rand.NewPCG(3, 4))
	for range 30 {
		route(shuffled("1 2 3 4 5 6", rng), shuffled("1 2 3 4 5 6", rng), shuffled("1 2 3 4 5 6", rng))
	}
}
