package search_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/cayleyd/cayleyd/puzzle"
	. "github.com/cayleyd/cayleyd/search"
	. "github.com/cayleyd/cayleyd/search/internal/searchtest"
)

func init() { _ = flag.Set("rapid.seed", "1") }

// checker is what both *testing.T and *rapid.T offer.
type checker interface {
	Helper()
	Fatalf(format string, args ...any)
}

func checkAgainst(t checker, shortest int, problem Problem, o Options, r Result) {
	t.Helper()
	exact := o.Strategy == Optimal || o.Strategy == BFS || o.Strategy == Auto
	switch {
	case shortest < 0 && r.Status == Unreachable:
	case shortest < 0 || r.Status != Solved || !Accepts(problem, Replay(problem.Puzzle, problem.Start, r.Path)) || r.Length != len(r.Path),
		r.LowerBound > shortest || r.Optimal && r.Length != shortest || exact && !r.Optimal:
		t.Fatalf("%s by %s from %s to %v: the distance is %d, but got %+v", problem.Puzzle.Name(), o.Strategy,
			problem.Start, problem.Goals, shortest, r)
	}
}

func TestEveryStrategyOnEverySmallRing(t *testing.T) {
	e, rng := OpenEngine(t, Config{}), rand.New(rand.NewPCG(1, 1))
	for n := 2; n <= 8; n++ {
		for k := 2; k <= n; k++ {
			for round := range 3 {
				problem := RandomProblem(t, fmt.Sprintf("topspin:%d,%d", n, k), uint64(round))
				if round == 0 { // perhaps unreachable
					rng.Shuffle(n, func(i, j int) { problem.Start[i], problem.Start[j] = problem.Start[j], problem.Start[i] })
				}
				shortest := Shortest(problem)
				for _, strategy := range Strategies() {
					o := Options{Strategy: strategy, Time: Duration(time.Minute), NoCache: round != 1, Seed: new(uint64(round))}
					checkAgainst(t, shortest, problem, o, Must(e.Solve(t.Context(), problem, o)))
				}
			}
		}
	}
}

// The moves are arbitrary, so they include identities, repeats, and moves without an inverse.
func TestAnyPuzzleLabelsGoalsAndWildcards(t *testing.T) {
	e := OpenEngine(t, Config{})
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 7).Draw(t, "n")
		var def puzzle.Definition
		for i := range rapid.IntRange(1, 4).Draw(t, "moves") {
			def.Moves = append(def.Moves,
				puzzle.Generator{Name: fmt.Sprint("m", i), Perm: rapid.Permutation(puzzle.Identity(n)).Draw(t, "move")})
		}
		labels := puzzle.Numbered(n, 0)
		if rapid.Bool().Draw(t, "repeats") {
			labels = rapid.SliceOfN(rapid.SampledFrom(labels), n, n).Draw(t, "labels")
		}
		problem := Problem{
			Puzzle:    Must(puzzle.New(def)),
			Start:     rapid.Permutation(labels).Draw(t, "start"),
			Wildcards: rapid.IntRange(0, min(n, 3)).Draw(t, "wildcards"),
			Goals:     rapid.SliceOfN(rapid.Permutation(labels), 1, 3).Draw(t, "goals"),
		}
		shortest := Shortest(problem)
		for _, strategy := range Strategies() {
			o := Options{Strategy: strategy, Time: Duration(time.Minute), NoCache: rapid.Bool().Draw(t, "cold")}
			checkAgainst(t, shortest, problem, o, Must(e.Solve(t.Context(), problem, o)))
		}
	})
}

// These are too large for the first ball, so the provers really
func TestProversAgreeWithBFS(t *testing.T) {
	e := OpenEngine(t, Config{})
	for _, name := range []string{"topspin:11,4", "lrx:10", "lx:9", "pancake:10", "burnt-pancake:7", "reversals:8", "signed-reversals:6", "transposons:8", "cube:2", "rings:6,2,6,3"} {
		for seed := range uint64(3) {
			problem := RandomProblem(t, name, seed)
			want := Must(e.Solve(t.Context(), problem, Options{Strategy: BFS, NoCache: true}))
			got := Must(e.Solve(t.Context(), problem, Options{Strategy: Optimal, NoCache: seed == 0}))
			if !want.Optimal || !got.Optimal || got.Length != want.Length ||
				Must(problem.Verify(Must(problem.Puzzle.Word(got.Path)))) != 0 {
				t.Errorf("%s from %s: %d moves, but BFS has %d", name, problem.Start, got.Length, want.Length)
			}
		}
	}
}

func TestManyWildcardsAreProved(t *testing.T) {
	problem := RandomProblem(t, "topspin:11,4", 1)
	problem.Wildcards = 5
	for _, strategy := range []Strategy{Auto, Optimal, BFS} {
		o := Options{Strategy: strategy, Time: Duration(time.Minute), NoCache: true}
		checkAgainst(t, Shortest(problem), problem, o, Must(OpenEngine(t, Config{}).Solve(t.Context(), problem, o)))
	}
}

func TestCasesThatOtherToolsGotWrong(t *testing.T) {
	var rotations []puzzle.State
	for i := range 6 {
		rotations = append(rotations, slices.Concat(puzzle.Numbered(6, 0)[i:], puzzle.Numbered(i, 0)))
	}
	klein := Must(puzzle.New(puzzle.Definition{Moves: []puzzle.Generator{
		{Name: "a", Perm: puzzle.Perm{1, 0, 2, 3}},
		{Name: "b", Perm: puzzle.Perm{0, 1, 3, 2}},
		{Name: "c", Perm: puzzle.Perm{2, 3, 0, 1}},
	}}))
	for _, threads := range []int{1, 4} {
		e := OpenEngine(t, Config{Threads: threads})
		for _, c := range []struct {
			Problem
			want int
		}{
			{Problem{Puzzle: Builtin("lrx:8"), Start: State("1 0 7 6 5 4 3 2")}, 28},
			{Problem{Puzzle: Builtin("lx:5"), Start: State("1 2 3 4 0")}, 4},
			{Problem{Puzzle: Builtin("lrx:6"), Start: State("9 2 9 1 9 9"), Goals: []puzzle.State{State("1 2 9 9 9 9")}}, 4},
			{Problem{Puzzle: Builtin("lrx:6"), Start: State("4 3 5 0 1 2")}, 4},
			{Problem{Puzzle: Builtin("lrx:6"), Start: State("4 3 5 0 1 2"), Goals: rotations}, 1},
			{Problem{Puzzle: klein, Start: State("2 3 1 4")}, -1},
		} {
			for _, cold := range []bool{true, false, false} {
				o := Options{Strategy: Auto, NoCache: cold, Time: Duration(time.Minute)}
				checkAgainst(t, c.want, c.Problem, o, Must(e.Solve(t.Context(), c.Problem, o)))
			}
		}
		growth := Must(e.Growth(t.Context(), Builtin("lrx:8"), State("0 0 0 0 1 1 1 1"), 0, Options{}))
		if fmt.Sprint(growth.Growth) != "[1 2 3 4 6 8 7 9 10 9 8 2 1]" || *growth.Diameter != 12 ||
			len(growth.Farthest) != 1 {
			t.Errorf("%d threads: %+v", threads, growth)
		}
	}
}

func TestOutOfBudget(t *testing.T) {
	e := OpenEngine(t, Config{Memory: 24 << 20})
	problem := RandomProblem(t, "topspin:20,4", 1)
	r := Must(e.Solve(t.Context(), problem, Options{Strategy: BFS}))
	if r.Status != GaveUp || r.LowerBound < 20 || r.Reason != "the memory budget is used up" {
		t.Errorf("bfs: %+v", r)
	}
	r = Must(e.Solve(t.Context(), problem, Options{Strategy: Optimal, Effort: Duration(200 * time.Millisecond)}))
	if r.Status != GaveUp || r.Optimal || r.LowerBound >= r.Length ||
		!Accepts(problem, Replay(problem.Puzzle, problem.Start, r.Path)) {
		t.Errorf("optimal: %+v", r)
	}
	g := Must(e.Growth(t.Context(), problem.Puzzle, nil, 0, Options{}))
	if g.Complete || g.Reason != "the memory budget is used up" {
		t.Errorf("growth: %+v", g)
	}
	e.Close()
	if e.Stats().MemoryBytes != 0 {
		t.Errorf("%d bytes were never given back", e.Stats().MemoryBytes)
	}
}
