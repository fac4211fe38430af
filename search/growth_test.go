package search_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/cayleyd/cayleyd/puzzle"
	. "github.com/cayleyd/cayleyd/search"
	. "github.com/cayleyd/cayleyd/search/internal/searchtest"
)

// The rows are those that the CayleyPy project has published.
func TestPublishedGrowth(t *testing.T) {
	e := OpenEngine(t, Config{})
	for name, want := range map[string]string{
		"topspin:6,4": "[1 3 6 11 20 37 63 103 165 152 106 46 7]", "lrx:5": "[1 3 6 10 16 24 29 21 6 3 1]", "lx:5": "[1 2 3 5 8 12 15 20 22 19 11 2]",
		"pancake:8": "[1 7 42 251 1191 4281 10561 15011 8520 455]", "burnt-pancake:4": "[1 4 12 36 90 124 96 18 3]", "reversals:6": "[1 15 129 389 184 2]",
		"signed-reversals:4": "[1 10 50 170 145 8]", "transposons:7": "[1 56 770 2700 1513]", "rings:2,1,8,4": "[1 3 6 12 19 17 6]",
		"rings:2,0,4,0": "[1 3 5 8 13 19 24 29 17 1]", "globe:3,1": "[1 6 23 72 179 202 85 8]", "globe:2,1": "[1 5 14 18 9 1]",
	} {
		if g := Must(e.Growth(t.Context(), Builtin(name), nil, 0, Options{})); fmt.Sprint(g.Growth) != want || !g.Complete {
			t.Errorf("%s: got %v, want %s", name, g.Growth, want)
		}
	}
	for name, want := range map[string]string{"cube:2": "[1 12 114 924 6539 39528]", "cube:3": "[1 12 114 1068 10011 93840]"} {
		if g := Must(e.Growth(t.Context(), Builtin(name), nil, 5, Options{})); fmt.Sprint(g.Growth) != want || g.Complete {
			t.Errorf("%s: got %v, want %s", name, g.Growth, want)
		}
	}
}

func TestGrowthUnderRules(t *testing.T) {
	e, p := OpenEngine(t, Config{}), Builtin("topspin:6,4")
	for _, rules := range EveryRules() {
		starts := []puzzle.State{p.Goal(nil)}
		if rules.AnyRotation {
			starts = Rotations(p.Goal(nil))
		}
		want := make([]int64, 20)
		for _, cost := range CostsUnder(rules.Metric, p, starts...) {
			want[cost]++
		}
		got := Must(e.Growth(t.Context(), p, nil, 0, Options{Rules: rules})).Growth
		if !slices.Equal(got, want[:slices.Index(want, 0)]) {
			t.Errorf("%+v: got %v, want %v", rules, got, want)
		}
	}
}

// These graphs are large enough for a bit array, which is what reports a total.
func TestBitArraysUnderRules(t *testing.T) {
	e := OpenEngine(t, Config{})
	for name, state := range map[string]string{"topspin:8,4": "1 2 3 4 5 6 7 8", "topspin:9,4": "a a b b c c d d e"} {
		p, from := Builtin(name), Must(puzzle.ParseState(state))
		for _, rules := range []Rules{{Metric: MetricFlips}, {AnyRotation: true}} {
			starts := []puzzle.State{from}
			if rules.AnyRotation {
				starts = Rotations(from)
			}
			costs := CostsUnder(rules.Metric, p, starts...)
			want := make([]int64, 100)
			for _, cost := range costs {
				want[cost]++
			}
			var total int64
			options := Options{Rules: rules, Progress: func(p Progress) { total = p.Total }}
			got := Must(e.Growth(t.Context(), p, from, 0, options))
			if !slices.Equal(got.Growth, want[:slices.Index(want, 0)]) || total != got.States {
				t.Fatalf("%s under %+v: got %v of %d, want %v", name, rules, got.Growth, total, want)
			}
			for _, farthest := range got.Farthest {
				if costs[farthest.String()] != *got.Diameter {
					t.Errorf("%s under %+v: %v is not farthest", name, rules, farthest)
				}
			}
		}
	}
}

func TestAGrowthIsOfTheWholeGraphOnlyIfEveryStateHasIt(t *testing.T) {
	e := OpenEngine(t, Config{})
	twoRings := Must(puzzle.New(puzzle.Definition{Moves: []puzzle.Generator{
		{Name: "a", Perm: puzzle.Perm{1, 2, 0, 3, 4}}, {Name: "b", Perm: puzzle.Perm{1, 0, 2, 4, 3}},
	}}))
	lrx := Must(puzzle.Builtin("lrx:5", 0))
	for _, c := range []struct {
		p     *puzzle.Puzzle
		from  string
		rules Rules
		whole bool
	}{
		{lrx, "1 2 3 4 5", Rules{}, true},
		{lrx, "1 2 3 4 5", Rules{Metric: MetricFlips}, true},
		{lrx, "1 2 3 4 5", Rules{AnyRotation: true}, true},
		{lrx, "1 2 0 0 0", Rules{}, false},
		{lrx, "1 2 0 0 0", Rules{AnyRotation: true}, false},
		{twoRings, "1 2 3 0 0", Rules{}, true},
		{Must(puzzle.Builtin("topspin:5,4", 0)), "1 1 2 3 4", Rules{}, true},
	} {
		from := Must(puzzle.ParseState(c.from))
		got := Must(e.Growth(t.Context(), c.p, from, 0, Options{Rules: c.rules}))
		if got.WholeGraph != c.whole {
			t.Errorf("%s from %s, %+v: whole is %v", c.p.Name(), c.from, c.rules, got.WholeGraph)
		}
		for text := range CostsUnder(MetricMoves, c.p, from) {
			other := Must(e.Growth(t.Context(), c.p, Must(puzzle.ParseState(text)), 0, Options{Rules: c.rules}))
			if got.WholeGraph && !slices.Equal(other.Growth, got.Growth) {
				t.Errorf("%s has %v from %s, but %v from %s", c.p.Name(), got.Growth, c.from, other.Growth, text)
			}
		}
	}
}
