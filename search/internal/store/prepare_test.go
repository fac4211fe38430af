package store_test

import (
	"slices"
	"testing"
	"time"

	. "github.com/cayleyd/cayleyd/search"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	. "github.com/cayleyd/cayleyd/search/internal/searchtest"
)

func TestLargerPuzzlesAreSolvedInLittleMemory(t *testing.T) {
	e, brief := OpenEngine(t, Config{Memory: 64 << 20}), Brief(20*time.Millisecond)
	ctx := clock.Counted(t.Context(), 1)
	// The longest builds of the globe take half a minute, so it is prepared within a limit.
	for name, limit := range map[string]time.Duration{
		"cube:3": 0, "rings:12,3,12,4": 0, "globe:3,4": time.Second,
	} {
		t.Run(name, func(t *testing.T) {
			problem := RandomProblem(t, name, 1)
			if limit > 0 {
				Must(e.Refine(ctx, problem.Puzzle, nil, limit, brief))
			} else if stores := Must(e.Prepare(ctx, problem.Puzzle, nil, brief)); !slices.ContainsFunc(stores, isPrepared) {
				t.Errorf("no store is prepared: %+v", stores)
			}
			MustSolve(t, e, problem, brief)
			problem.Wildcards = 4
			MustSolve(t, e, problem, brief)
		})
	}
	for _, name := range []string{"pancake:80", "reversals:40", "burnt-pancake:30", "transposons:14"} {
		MustSolve(t, e, RandomProblem(t, name, 1), brief)
	}
}

func isPrepared(store StoreInfo) bool {
	return slices.ContainsFunc(store.Record, func(s Standings) bool { return s.Prepared })
}

func TestRefiningGoesOnFromWhereItStopped(t *testing.T) {
	p := Builtin("topspin:9,4")
	e := OpenEngine(t, Config{})
	refine := func() Refinement {
		return Must(e.Refine(clock.Counted(t.Context(), 1), p, nil, time.Second, Brief(20*time.Millisecond)))
	}
	first, second := refine(), refine()
	if first.After.BreedingRounds == 0 || second.Before != first.After ||
		second.After.BreedingRounds <= second.Before.BreedingRounds {
		t.Errorf("first %+v, then %+v to %+v", first.After, second.Before, second.After)
	}
}
