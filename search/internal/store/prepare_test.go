package store_test

import (
	"testing"
	"time"

	. "github.com/cayleyd/cayleyd/search"
	. "github.com/cayleyd/cayleyd/search/internal/searchtest"
)

// Factorising always finishes, so the time only has to cover building its table.
func TestLargerPuzzlesAreSolved(t *testing.T) {
	e := OpenEngine(t, Config{Memory: 64 << 20})
	brief := Options{Time: Duration(100 * time.Millisecond), Overtime: Duration(time.Minute)}
	for _, name := range []string{"cube:3", "globe:3,4", "rings:12,3,12,4"} {
		problem := RandomProblem(t, name, 1)
		Must(e.Prepare(t.Context(), problem.Puzzle, nil, brief))
		MustSolve(t, e, problem, brief)
		problem.Wildcards = 4
		MustSolve(t, e, problem, brief)
	}
	for _, name := range []string{"pancake:80", "reversals:40", "burnt-pancake:30", "transposons:14"} {
		MustSolve(t, e, RandomProblem(t, name, 1), brief)
	}
}

func TestRefiningGoesOnFromWhereItStopped(t *testing.T) {
	p := Builtin("topspin:9,4")
	e := OpenEngine(t, Config{})
	var first Refinement
	for limit := time.Second; first.After.BreedingRounds == 0 && limit < time.Minute; limit *= 2 {
		first = Must(e.Refine(t.Context(), p, nil, limit, Options{}))
	}
	second := first
	bred := first.After.BreedingRounds
	for limit := time.Second; second.After.BreedingRounds == bred && limit < time.Minute; limit *= 2 {
		second = Must(e.Refine(t.Context(), p, nil, limit, Options{}))
	}
	if second.Before.BreedingRounds < first.After.BreedingRounds ||
		second.After.BreedingRounds <= second.Before.BreedingRounds {
		t.Errorf("first %+v, then %+v to %+v", first.After, second.Before, second.After)
	}
}
