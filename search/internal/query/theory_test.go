package query_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/cayleyd/cayleyd/puzzle"
	. "github.com/cayleyd/cayleyd/search"
	"github.com/cayleyd/cayleyd/search/internal/methodtest"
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
	engine := NewEngine(Config{})
	defer engine.Close()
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
	engine := NewEngine(Config{})
	defer engine.Close()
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
