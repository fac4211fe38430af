package query_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/cayleyd/cayleyd/puzzle"
	. "github.com/cayleyd/cayleyd/search"
	"github.com/cayleyd/cayleyd/search/internal/ici"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/methodtest"
	"github.com/cayleyd/cayleyd/search/internal/pattern"
	"github.com/cayleyd/cayleyd/search/internal/query"
	. "github.com/cayleyd/cayleyd/search/internal/searchtest"
)

func labelsOf(colours puzzle.Colouring) (state puzzle.State) {
	for _, colour := range colours {
		state = append(state, puzzle.Label(fmt.Sprint(colour)))
	}
	return state
}

func solveByTheory(t *testing.T, c methodtest.Case) Result {
	t.Helper()
	engine := OpenEngine(t, Config{})
	problem := Problem{Puzzle: c.Puzzle, Start: labelsOf(c.Start), Goals: []puzzle.State{labelsOf(c.Target.Goal)}}
	result := Must(engine.Solve(t.Context(), problem, Options{}))
	if !result.Optimal || result.Method != "formula" || !c.SolvedBy(Must(c.Puzzle.Word(result.Path))) {
		t.Fatalf("%.200s: %d moves by %s, with a bound of %d", c, result.Length, result.Method, result.LowerBound)
	}
	return result
}

func TestFormulasAnswerUnderAnyNumbering(t *testing.T) {
	for name, sizes := range map[string][2]int{
		"all-transpositions": {7, 60},
		"stars":              {8, 300},
		"coxeter":            {7, 300},
		"cyclic-coxeter":     {8, 300},
		"down-cycles":        {7, 60},
		"prefix-cycles":      {8, 300},
		"block-interchange":  {7, 20},
		"signed-reversals":   {5, 60},
	} {
		for seed := range uint64(4) {
			c := methodtest.Random(fmt.Sprint(name, ":", sizes[0]), seed).Disguised(seed)
			if got, want := solveByTheory(t, c).Length, c.Distance(); got != want {
				t.Errorf("%s: %d moves, want %d", c, got, want)
			}
		}
		solveByTheory(t, methodtest.Scrambled(fmt.Sprint(name, ":", sizes[1]), 5000, 1).Disguised(1))
	}
}

func TestTheLineIsExactWithRepeatedLabels(t *testing.T) {
	p := Must(puzzle.Builtin("coxeter:9", 0))
	goal := puzzle.Perm{0, 1, 0, 2, 1, 1, 0, 2, 2}
	for seed := range uint64(10) {
		start := goal.Then(p.Perm(p.RandomWord(100, rand.New(rand.NewPCG(seed, 0)))))
		c := methodtest.Between(p, start, goal).Disguised(seed)
		if got, want := solveByTheory(t, c).Length, c.Distance(); got != want {
			t.Errorf("%s: %d moves, want %d", c, got, want)
		}
	}
}

func TestPuzzlesWithTooManyMovesToList(t *testing.T) {
	engine := OpenEngine(t, Config{})
	// The reverse of an even row needs one more signed reversal than it has tokens, and n/2 exchanges.
	for name, want := range map[string]int{
		"signed-reversals:400": 401, "all-transpositions:1000": 500, "block-interchange:200": 100,
	} {
		p := Must(puzzle.BuiltinOfAnySize(name, 0))
		problem := Problem{Puzzle: p, Start: p.Goal(nil)}
		slices.Reverse(problem.Start)
		result := Must(engine.Solve(t.Context(), problem, Options{}))
		path := Must(p.ParseExpression(strings.Join(result.Path, " ")))
		end := Must(p.Permute(problem.Start, path.Perm()))
		if !result.Optimal || result.Length != want || !slices.Equal(end, p.Goal(nil)) {
			t.Errorf("%s: %d moves with a bound of %d, want %d", name, result.Length, result.LowerBound, want)
		}

		problem.Wildcards = 2
		if loose := Must(engine.Solve(t.Context(), problem, Options{})); loose.Optimal {
			t.Errorf("%s: %d moves are called optimal with wildcards", name, loose.Length)
		}
		if _, err := engine.Solve(t.Context(), problem, Options{Strategy: BFS}); err == nil {
			t.Errorf("%s was searched without its moves", name)
		}
	}
}

func TestOnlyAnExactTheoryProvesAnUnlistedPath(t *testing.T) {
	engine, p := OpenEngine(t, Config{}), Must(puzzle.BuiltinOfAnySize("all-transpositions:1000", 0))
	start, near, open := p.Goal(nil), p.Goal(nil), p.Goal(nil)
	slices.Reverse(start[:6])
	slices.Reverse(near[1:5]) // one exchange from the start
	open[0], open[5] = "*", "*"
	solve := func(strategy Strategy, goals ...puzzle.State) Result {
		return Must(engine.Solve(t.Context(), Problem{Puzzle: p, Start: start, Goals: goals}, Options{Strategy: strategy}))
	}
	if r := solve(Optimal, p.Goal(nil), near); r.Status != Solved || r.Length != 1 || !r.Optimal {
		t.Errorf("to the nearer of two goals: %+v", r)
	}
	if r := solve(Auto, open); r.Status != Solved || r.Length < 2 || r.Optimal || r.LowerBound > 2 {
		t.Errorf("to an open goal: %+v", r)
	}
	if r := solve(Optimal, open); r.Status != GaveUp || !r.HasPath() || !strings.Contains(r.Reason, "proves nothing") {
		t.Errorf("a proof for an open goal: %+v", r)
	}
}

func TestAnUnlistedPuzzleIsRefusedWhereNoTheoryServes(t *testing.T) {
	host, p := OpenHost(t), Must(puzzle.BuiltinOfAnySize("all-transpositions:1000", 0))
	problem := pattern.Problem{Puzzle: p, Start: p.Goal(nil)}
	_, forOtherWork := host.Begin(t.Context(), p, query.Terms{})
	_, byOtherMethod := host.Solve(t.Context(), problem, query.Terms{Strategy: Auto, Method: "minkwitz"})
	host.Table = func(*ici.Setup) []method.Method { return nil }
	_, withoutTheory := host.Solve(t.Context(), problem, query.Terms{Strategy: Auto})
	for i, err := range []error{forOtherWork, byOtherMethod, withoutTheory} {
		if err == nil || !strings.Contains(err.Error(), "too many to list") {
			t.Errorf("case %d gave %v", i+1, err)
		}
	}
}
