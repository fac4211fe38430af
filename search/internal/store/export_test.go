package store_test

import (
	"testing"

	"github.com/cayleyd/cayleyd/puzzle"
	. "github.com/cayleyd/cayleyd/search"
	. "github.com/cayleyd/cayleyd/search/internal/searchtest"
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
	p := Must(puzzle.Builtin("topspin:6,4", 0))
	for _, rules := range EveryRules() {
		e := NewEngine(Config{})
		goals := []puzzle.State{p.Goal(nil)}
		if rules.AnyRotation {
			goals = Rotations(goals[0])
		}
		costs := CostsUnder(rules.Metric, p, goals...)
		extent, states := exported(t, e, p, StoreChoice{Rules: rules})
		if !extent.Complete || len(states) != len(costs) {
			t.Errorf("%+v: %d of %d states, and %+v", rules, len(states), len(costs), extent)
		}
		for text, s := range states {
			path := Must(p.Word(s.Path))
			if s.Distance != costs[text] || Must(rules.Verify(Problem{Puzzle: p, Start: s.State}, path)) != 0 {
				t.Fatalf("%+v: got %+v, want cost %d", rules, s, costs[text])
			}
		}
		e.Close()
	}
}
