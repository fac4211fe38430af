package rules

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/cayleyd/cayleyd/puzzle"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// withCycles returns a puzzle whose move a has cycles of some lengths, and whose move b undoes it.
func withCycles(lengths ...int) *puzzle.Puzzle {
	var a puzzle.Perm
	for _, length := range lengths {
		first := len(a)
		for i := range length {
			a = append(a, uint16(first+(i+1)%length))
		}
	}
	moves := []puzzle.Generator{{Name: "a", Perm: a}, {Name: "b", Perm: a.Inverse()}}
	return must(puzzle.New(puzzle.Definition{Moves: moves}))
}

func TestAMoveOfGreatOrderIsCountedInLittleMemory(t *testing.T) {
	p := withCycles(5, 7, 9, 11, 16) // 55,440
	var game *Game
	allocations := testing.AllocsPerRun(1, func() { game = must(ForChecking(p, HalfTurn, false)) })
	if allocations > 1000 {
		t.Errorf("%v allocations", allocations)
	}
	steps := game.StepsOf(slices.Repeat(puzzle.Word{0}, 50_000))
	if want := slices.Repeat(puzzle.Word{1}, 5440); len(steps) != 1 || !slices.Equal(game.MovesOf(steps), want) {
		t.Errorf("a^50000 is %d steps, spelled in %d moves", len(steps), len(game.MovesOf(steps)))
	}
	_, err := ForChecking(withCycles(5, 7, 9, 11, 13, 16), HalfTurn, false)
	if err == nil || !strings.Contains(err.Error(), "its order is 720720") {
		t.Errorf("past the limit: got %v", err)
	}
}

func TestStepsAreSpelledWithTheirEffectAndFreelyReduced(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for name, metric := range map[string]Metric{
		"cube:2": HalfTurn, "globe:1,4": HalfTurn, "lrx:9": HalfTurn, "topspin:7,4": Flips,
	} {
		p := must(puzzle.Builtin(name, 0))
		game := must(New(p, metric, false))
		for range 100 {
			steps := game.Steps.RandomWord(12, rng)
			goal := puzzle.Colouring(puzzle.Identity(p.Degree()))
			start := game.Steps.Perm(steps).Inverse()
			word := game.Spell(steps, puzzle.Colouring(start), must(game.Accepted(puzzle.Pair{Goal: goal})))
			if !start.Then(p.Perm(word)).IsIdentity() || len(game.StepsOf(word)) > len(steps) {
				t.Fatalf("%s: %v is spelled %v", name, game.Steps.Names(steps), p.Names(word))
			}
			for i := 1; i < len(word); i++ {
				if p.Perm(word[i-1 : i+1]).IsIdentity() {
					t.Fatalf("%s: move %d of %v undoes the one before", name, i+1, p.Names(word))
				}
			}
		}
	}
}

func TestTheStepsAreBuiltOnceWhileTheyAreHeld(t *testing.T) {
	first := must(New(must(puzzle.Builtin("lrx:6", 0)), HalfTurn, false))
	if again := must(New(must(puzzle.Builtin("lrx:6", 0)), HalfTurn, true)); again.Steps != first.Steps {
		t.Error("they were built again")
	}
	want := []string{"L", "L^2", "L^3", "L^4", "R", "X"}
	if got := first.Steps.Names(puzzle.Word{0, 1, 2, 3, 4, 5}); !slices.Equal(got, want) {
		t.Errorf("they are named %v", got)
	}
}
