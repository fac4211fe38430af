package search

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/cayleyd/cayleyd/puzzle"
)

func init() { _ = flag.Set("rapid.seed", "1") }

// checker is what both *testing.T and *rapid.T offer.
type checker interface {
	Helper()
	Fatalf(format string, args ...any)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func state(text string) puzzle.State { return must(puzzle.ParseState(text)) }

func builtin(name string) *puzzle.Puzzle { return must(puzzle.Builtin(name, 0)) }

func newEngine(t *testing.T, c Config) *Engine {
	e := NewEngine(c)
	t.Cleanup(e.Close)
	return e
}

func randomProblem(t *testing.T, name string, seed uint64) Problem {
	p := builtin(name)
	return Problem{
		Puzzle: p,
		Start:  must(p.Permute(p.Goal(nil), must(p.RandomElement(t.Context(), rand.New(rand.NewPCG(seed, 0)))))),
	}
}

// The functions below share no code with the searches: they work on labels, by the definition of a move.

func moved(s puzzle.State, p puzzle.Perm) puzzle.State {
	next := make(puzzle.State, len(s))
	for i, from := range p {
		next[i] = s[from]
	}
	return next
}

func accepts(problem Problem, s puzzle.State) bool {
	goals := problem.Goals
	if goals == nil {
		goals = []puzzle.State{problem.Puzzle.Goal(problem.Start)}
	}
	return slices.ContainsFunc(goals, func(goal puzzle.State) bool {
		wrong := 0
		for i := range s {
			if s[i] != goal[i] {
				wrong++
			}
		}
		return wrong <= problem.Wildcards
	})
}

func replay(p *puzzle.Puzzle, s puzzle.State, path []string) puzzle.State {
	for _, name := range path {
		s = moved(s, p.Moves()[slices.IndexFunc(p.Moves(), func(g puzzle.Generator) bool { return g.Name == name })].Perm)
	}
	return s
}

// distance returns -1 if there is no path.
func distance(problem Problem) int {
	if problem.Goals == nil {
		problem.Goals = []puzzle.State{problem.Puzzle.Goal(problem.Start)}
	}
	seen := map[string]bool{}
	for depth, layer := 0, []puzzle.State{problem.Start}; len(layer) > 0; depth++ {
		var next []puzzle.State
		for _, s := range layer {
			if accepts(problem, s) {
				return depth
			}
			for _, move := range problem.Puzzle.Moves() {
				if child := moved(s, move.Perm); !seen[child.String()] {
					seen[child.String()] = true
					next = append(next, child)
				}
			}
		}
		layer = next
	}
	return -1
}

func checkAgainst(t checker, shortest int, problem Problem, o Options, r Result) {
	t.Helper()
	exact := o.Strategy == Optimal || o.Strategy == BFS || o.Strategy == Auto
	switch {
	case shortest < 0 && r.Status == Unreachable:
	case shortest < 0 || r.Status != Solved || !accepts(problem, replay(problem.Puzzle, problem.Start, r.Path)) || r.Length != len(r.Path),
		r.LowerBound > shortest || r.Optimal && r.Length != shortest || exact && !r.Optimal:
		t.Fatalf("%s by %s from %s to %v: the distance is %d, but got %+v", problem.Puzzle.Name(), o.Strategy,
			problem.Start, problem.Goals, shortest, r)
	}
}

func TestEveryStrategyOnEverySmallRing(t *testing.T) {
	e, rng := newEngine(t, Config{}), rand.New(rand.NewPCG(1, 1))
	for n := 2; n <= 8; n++ {
		for k := 2; k <= n; k++ {
			for round := range 3 {
				problem := randomProblem(t, fmt.Sprintf("topspin:%d,%d", n, k), uint64(round))
				if round == 0 { // perhaps unreachable
					rng.Shuffle(n, func(i, j int) { problem.Start[i], problem.Start[j] = problem.Start[j], problem.Start[i] })
				}
				shortest := distance(problem)
				for _, strategy := range Strategies() {
					o := Options{Strategy: strategy, Time: Duration(time.Minute), NoCache: round != 1, Seed: new(uint64(round))}
					checkAgainst(t, shortest, problem, o, must(e.Solve(t.Context(), problem, o)))
				}
			}
		}
	}
}

// The moves are arbitrary, so they include identities, repeats, and moves without an inverse.
func TestAnyPuzzleLabelsGoalsAndWildcards(t *testing.T) {
	e := newEngine(t, Config{})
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
			Puzzle: must(
				puzzle.New(def),
			),
			Start:     rapid.Permutation(labels).Draw(t, "start"),
			Wildcards: rapid.IntRange(0, min(n, 3)).Draw(t, "wildcards"),
			Goals:     rapid.SliceOfN(rapid.Permutation(labels), 1, 3).Draw(t, "goals"),
		}
		shortest := distance(problem)
		for _, strategy := range Strategies() {
			o := Options{Strategy: strategy, Time: Duration(time.Minute), NoCache: rapid.Bool().Draw(t, "cold")}
			checkAgainst(t, shortest, problem, o, must(e.Solve(t.Context(), problem, o)))
		}
	})
}

// These are too large for the first ball, so the provers really search.
func TestProversAgreeWithBFS(t *testing.T) {
	e := newEngine(t, Config{})
	for _, name := range []string{"topspin:11,4", "lrx:10", "lx:9", "pancake:10", "burnt-pancake:7", "reversals:8", "signed-reversals:6", "transposons:8", "cube:2", "rings:6,2,6,3"} {
		for seed := range uint64(3) {
			problem := randomProblem(t, name, seed)
			want := must(e.Solve(t.Context(), problem, Options{Strategy: BFS, NoCache: true}))
			got := must(e.Solve(t.Context(), problem, Options{Strategy: Optimal, NoCache: seed == 0}))
			if !want.Optimal || !got.Optimal || got.Length != want.Length ||
				must(problem.Verify(must(problem.Puzzle.Word(got.Path)))) != 0 {
				t.Errorf("%s from %s: %d moves, but BFS has %d", name, problem.Start, got.Length, want.Length)
			}
		}
	}
}

func TestCasesThatOtherToolsGotWrong(t *testing.T) {
	var rotations []puzzle.State
	for i := range 6 {
		rotations = append(rotations, slices.Concat(puzzle.Numbered(6, 0)[i:], puzzle.Numbered(i, 0)))
	}
	klein := must(puzzle.New(puzzle.Definition{Moves: []puzzle.Generator{
		{
			Name: "a",
			Perm: puzzle.Perm{1, 0, 2, 3},
		},
		{Name: "b", Perm: puzzle.Perm{0, 1, 3, 2}},
		{Name: "c", Perm: puzzle.Perm{2, 3, 0, 1}},
	}}))
	for _, threads := range []int{1, 4} {
		e := newEngine(t, Config{Threads: threads})
		for _, c := range []struct {
			Problem
			want int
		}{
			{Problem{Puzzle: builtin("lrx:8"), Start: state("1 0 7 6 5 4 3 2")}, 28},
			{Problem{Puzzle: builtin("lx:5"), Start: state("1 2 3 4 0")}, 4},
			{Problem{Puzzle: builtin("lrx:6"), Start: state("9 2 9 1 9 9"), Goals: []puzzle.State{state("1 2 9 9 9 9")}}, 4},
			{Problem{Puzzle: builtin("lrx:6"), Start: state("4 3 5 0 1 2")}, 4},
			{Problem{Puzzle: builtin("lrx:6"), Start: state("4 3 5 0 1 2"), Goals: rotations}, 1},
			{Problem{Puzzle: klein, Start: state("2 3 1 4")}, -1},
		} {
			for _, cold := range []bool{true, false, false} {
				o := Options{Strategy: Auto, NoCache: cold, Time: Duration(time.Minute)}
				checkAgainst(t, c.want, c.Problem, o, must(e.Solve(t.Context(), c.Problem, o)))
			}
		}
		growth := must(e.Growth(t.Context(), builtin("lrx:8"), state("0 0 0 0 1 1 1 1"), 0, Options{}))
		if fmt.Sprint(growth.Growth) != "[1 2 3 4 6 8 7 9 10 9 8 2 1]" || *growth.Diameter != 12 ||
			len(growth.Farthest) != 1 {
			t.Errorf("%d threads: %+v", threads, growth)
		}
	}
}

// The rows are those that the CayleyPy project has published.
func TestPublishedGrowth(t *testing.T) {
	e := newEngine(t, Config{})
	for name, want := range map[string]string{
		"topspin:6,4": "[1 3 6 11 20 37 63 103 165 152 106 46 7]", "lrx:5": "[1 3 6 10 16 24 29 21 6 3 1]", "lx:5": "[1 2 3 5 8 12 15 20 22 19 11 2]",
		"pancake:8": "[1 7 42 251 1191 4281 10561 15011 8520 455]", "burnt-pancake:4": "[1 4 12 36 90 124 96 18 3]", "reversals:6": "[1 15 129 389 184 2]",
		"signed-reversals:4": "[1 10 50 170 145 8]", "transposons:7": "[1 56 770 2700 1513]", "rings:2,1,8,4": "[1 3 6 12 19 17 6]",
		"rings:2,0,4,0": "[1 3 5 8 13 19 24 29 17 1]", "globe:3,1": "[1 6 23 72 179 202 85 8]", "globe:2,1": "[1 5 14 18 9 1]",
	} {
		if g := must(e.Growth(t.Context(), builtin(name), nil, 0, Options{})); fmt.Sprint(g.Growth) != want || !g.Complete {
			t.Errorf("%s: got %v, want %s", name, g.Growth, want)
		}
	}
	for name, want := range map[string]string{"cube:2": "[1 12 114 924 6539 39528]", "cube:3": "[1 12 114 1068 10011 93840]"} {
		if g := must(e.Growth(t.Context(), builtin(name), nil, 5, Options{})); fmt.Sprint(g.Growth) != want || g.Complete {
			t.Errorf("%s: got %v, want %s", name, g.Growth, want)
		}
	}
}

func TestOutOfBudget(t *testing.T) {
	e := newEngine(t, Config{Memory: 24 << 20})
	problem := randomProblem(t, "topspin:20,4", 1)
	if r := must(
		e.Solve(t.Context(), problem, Options{Strategy: BFS}),
	); r.Status != GaveUp || r.LowerBound < 20 ||
		r.Reason != "the memory budget is used up" {
		t.Errorf("bfs: %+v", r)
	}
	r := must(e.Solve(t.Context(), problem, Options{Strategy: Optimal, Time: Duration(300 * time.Millisecond)}))
	if r.Status != GaveUp || r.Optimal || r.LowerBound >= r.Length ||
		!accepts(problem, replay(problem.Puzzle, problem.Start, r.Path)) {
		t.Errorf("optimal: %+v", r)
	}
	if g := must(
		e.Growth(t.Context(), problem.Puzzle, nil, 0, Options{}),
	); g.Complete ||
		g.Reason != "the memory budget is used up" {
		t.Errorf("growth: %+v", g)
	}
	e.Close()
	if e.Stats().MemoryBytes != 0 {
		t.Errorf("%d bytes were never given back", e.Stats().MemoryBytes)
	}
}
