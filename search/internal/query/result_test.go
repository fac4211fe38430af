package query_test

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	. "github.com/cayleyd/cayleyd/search"
	"github.com/cayleyd/cayleyd/search/internal/ici"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/methods"
	"github.com/cayleyd/cayleyd/search/internal/pattern"
	"github.com/cayleyd/cayleyd/search/internal/query"
	. "github.com/cayleyd/cayleyd/search/internal/searchtest"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

type wrongFinder struct{ t *task.Task }

func (f wrongFinder) Find(context.Context, []puzzle.Word) error {
	f.t.Offer(puzzle.Word{0})
	return nil
}

func (wrongFinder) Improve(context.Context) error { return nil }

func TestAMethodsMistakeFailsTheQueryAndStoresNothing(t *testing.T) {
	terms := query.Terms{Strategy: Auto, Effort: 20 * time.Millisecond}
	always := func(*task.Task) bool { return true }
	for want, faulty := range map[string]method.Method{
		"a lower bound of 5000 was claimed": {Name: "faulty", Applies: always, Bound: func(*task.Task) int { return 5000 }},
		"faulty offered a path of 1 moves":  {Name: "faulty", Applies: always, NewFinder: func(t *task.Task) method.Finder { return wrongFinder{t} }},
	} {
		host, problem := OpenHost(t), RandomProblem(t, "topspin:24,4", 1)
		host.Table = func(paper *ici.Setup) []method.Method {
			return append([]method.Method{faulty}, methods.Table(paper)...)
		}
		r, err := host.Solve(t.Context(), pattern.Problem(problem), terms)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %+v and %v, want %q", r, err, want)
		}
		if stores := host.Cache.Stores(); len(stores[0].Record) > 0 {
			t.Errorf("the failed query was recorded: %+v", stores)
		}
		host.Table = methods.Table
		if r := MustSolveOn(t, host, problem, terms); r.Reused.Answer || r.Optimal {
			t.Errorf("the next query got %+v", r)
		}
	}
}

// The mean distances are 20.7 for the cube in quarter turns (DeepCubeA's test set), and 69.1 for TopSpin(20,4).
func TestAWeakBoundComesWithAnEstimate(t *testing.T) {
	for name, mean := range map[string]float64{"cube:3": 20.7, "topspin:20,4": 69.1} {
		o := Options{Method: "minkwitz", Effort: Duration(200 * time.Millisecond), Threads: 1}
		if name != "cube:3" {
			o.Method = "three-cycles"
		}
		r := MustSolve(t, OpenEngine(t, Config{}), RandomProblem(t, name, 1), o)
		if ratio := float64(r.TypicalDistance) / mean; ratio < 0.85 || ratio > 1.05 || !strings.Contains(r.Hint, "prepare") {
			t.Errorf("%s: %d moves, with the estimate %d and the hint %q", name, r.Length, r.TypicalDistance, r.Hint)
		}
	}
}

func TestAPathWithHugeNamesIsRefused(t *testing.T) {
	problem := RandomProblem(t, "rand-generators:40,2", 1)
	var def puzzle.Definition
	for _, move := range problem.Puzzle.Moves() {
		def.Moves = append(def.Moves, puzzle.Generator{Name: strings.Repeat(move.Name, 50_000), Perm: move.Perm})
	}
	problem.Puzzle = Must(puzzle.New(def))
	_, err := OpenEngine(t, Config{}).Solve(t.Context(), problem, Brief(10*time.Millisecond))
	if err == nil || !strings.Contains(err.Error(), "give the moves shorter names") {
		t.Errorf("got %v", err)
	}
}
