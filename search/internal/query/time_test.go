package query_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	. "github.com/cayleyd/cayleyd/search"
	. "github.com/cayleyd/cayleyd/search/internal/searchtest"
)

func TestCancellingEndsEveryStrategy(t *testing.T) {
	e, cause := OpenEngine(t, Config{}), errors.New("enough")
	for _, strategy := range Strategies() {
		ctx, cancel := context.WithTimeoutCause(t.Context(), 50*time.Millisecond, cause)
		o := Options{Strategy: strategy, Time: Duration(time.Hour), NoCache: true}
		if _, err := e.Solve(ctx, RandomProblem(t, "topspin:60,4", 1), o); !errors.Is(err, cause) {
			t.Errorf("%s: got %v", strategy, err)
		}
		cancel()
	}
}

func TestACancelledSearchReturnsItsBestPath(t *testing.T) {
	FirstPath(t, OpenEngine(t, Config{}), RandomProblem(t, "topspin:40,4", 1), Options{Time: Duration(time.Hour)})
}

// The limit here is far above the time that is allowed, so that only a phase that ignores its context fails.
func TestEveryPhaseEndsWithItsTime(t *testing.T) {
	const limit, hang = 20 * time.Millisecond, 5 * time.Second
	e, rng := OpenEngine(t, Config{}), rand.New(rand.NewPCG(1, 1))
	for _, name := range []string{"topspin:151,4", "topspin:999,7", "topspin:3000,1001", "cube:12", "globe:8,25", "signed-reversals:100"} {
		p := Builtin(name)
		start := Must(p.Apply(p.Goal(nil), p.RandomWord(20_000, rng)))
		for _, wildcards := range []int{0, 2} {
			started := time.Now()
			Must(e.Solve(t.Context(), Problem{Puzzle: p, Start: start, Wildcards: wildcards}, Options{Time: Duration(limit)}))
			if took := time.Since(started); took > hang {
				t.Errorf("%s with %d wildcards took %v", name, wildcards, took)
			}
		}
	}
}

func TestALargeCubeGetsAPathUnlessTheTimeIsLimited(t *testing.T) {
	p := Builtin("cube:20")
	goal := p.Goal(nil)
	start, _ := p.Apply(goal, p.RandomWord(2000, rand.New(rand.NewPCG(1, 1))))
	problem := Problem{Puzzle: p, Start: start, Goals: []puzzle.State{goal}}
	engine := OpenEngine(t, Config{})

	hurried, err := engine.Solve(t.Context(), problem, Options{Time: Duration(time.Microsecond)})
	if err != nil || hurried.Status != GaveUp || !strings.Contains(hurried.Reason, "with no time limit") {
		t.Fatalf("in a microsecond: %v, %v: %s", err, hurried.Status, hurried.Reason)
	}
	FirstPath(t, engine, problem, Options{})
}
