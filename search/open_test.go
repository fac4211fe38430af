package search_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	. "github.com/cayleyd/cayleyd/search"
	. "github.com/cayleyd/cayleyd/search/internal/searchtest"
)

func TestOpenGoalsAgainstExhaustiveSearch(t *testing.T) {
	e, rng := OpenEngine(t, Config{}), rand.New(rand.NewPCG(1, 1))
	unreachable := 0
	for _, name := range []string{"topspin:6,4", "topspin:6,3", "topspin:6,5", "lx:6", "pancake:6"} {
		for round := range 24 {
			p, labels := Builtin(name), []string{"1 2 3 4 5 6", "a a b b c d", "a a a b b b"}[round%3]
			start, goal := Shuffled(labels, rng), Opened(Shuffled(labels, rng), 1+round%5, rng)
			rules := Rules{AnyRotation: round%4 == 0 && name != "pancake:6"}
			problem := Problem{Puzzle: p, Start: start, Goals: []puzzle.State{goal}}
			r := Must(e.Solve(t.Context(), problem, Options{Rules: rules, Time: Duration(time.Minute)}))
			want := ShortestRoute(p, []puzzle.State{start, goal}, rules)
			if want < 0 && r.Status == Unreachable {
				unreachable++
			} else if r.Length != want || !r.Optimal || !Matches(Replay(p, start, r.Path), goal, rules) {
				t.Errorf("%s from %s to %s under %+v: want %d moves, got %+v", name, start, goal, rules, want, r)
			}
		}
	}
	if unreachable == 0 {
		t.Error("no goal was unreachable")
	}
}

// There are C(12,9)·4 ways to choose the ones, which are too many to list.
func TestAnOpenGoalWithManyChoices(t *testing.T) {
	e, p, rng := OpenEngine(t, Config{}), Builtin("lrx:16"), rand.New(rand.NewPCG(1, 1))
	for range 6 {
		start := Shuffled(strings.Repeat("1 ", 12)+"0 0 0 0", rng)
		goal := State("1 1 1 1 1 1 1 1 1 0 * * * * * *")
		r := MustSolve(t, e, Problem{Puzzle: p, Start: start, Goals: []puzzle.State{goal}}, Options{})
		if want := ShortestRoute(p, []puzzle.State{start, goal}, Rules{}); r.Length != want || !r.Optimal {
			t.Errorf("from %s: want %d moves, got %+v", start, want, r)
		}
	}
}

func TestOpenGoalsOnPiecesAndSigns(t *testing.T) {
	e, cube := OpenEngine(t, Config{}), Builtin("cube:3")
	cross := State(strings.Join(strings.Split("*U*UUU*U**R**R*****F**F********D*****L**L*****B**B****", ""), " "))
	// The last two moves break the cross, and the first two leave it alone.
	start := Replay(cube, cube.Goal(nil), []string{"D", "D", "R", "F"})
	r := MustSolve(t, e, Problem{Puzzle: cube, Start: start, Goals: []puzzle.State{cross}}, Options{Strategy: Optimal})
	if r.Length != 2 || !r.Optimal {
		t.Errorf("the cross: %+v", r)
	}
	burnt := Problem{Puzzle: Builtin("burnt-pancake:4"), Start: State("3 -1 4 2"), Goals: []puzzle.State{State("1 * * *")}}
	if r := MustSolve(t, e, burnt, Options{}); !slices.Equal(r.Path, []string{"R2"}) {
		t.Errorf("burnt pancakes: %+v", r)
	}
	own := Problem{Puzzle: Builtin("lrx:4"), Start: State("1 2 a *"), Goals: []puzzle.State{State("1 2 * a")}}
	if r := MustSolve(t, e, own, Options{}); r.Length == 0 {
		t.Errorf("a state's own * was taken for an open place: %+v", r)
	}
}
