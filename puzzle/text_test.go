package puzzle

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
)

func TestApply(t *testing.T) {
	for _, c := range [][4]string{
		{"topspin:8,4", "1 2 3 4 5 6 7 8", "L L X R", "2 6 5 4 3 7 8 1"},
		{"topspin:8,4", "c(0, 1, 2, 3, 4, 5, 6, 7)", `c("1","1","3","2")`, "1 5 4 3 2 6 7 0"},
		{"topspin:5,3", "[a;b;c;d;e]", "LXR", "a d c b e"},
		{"reversals:4", "0,1,2,3", "R[1,3].R[0,1],R[2,3]", "3 0 1 2"},
		{"pancake:12", Numbered(12, 1).String(), "R2R12", "12 11 10 9 8 7 6 5 4 3 1 2"},
		{"burnt-pancake:3", "-3 1 2", "R2", "-1 3 2"},
		{"transposons:4", "1 2 3 4", "T[0,1,2]", "2 3 1 4"},
		// R turns the front's right column up, as on a real cube.
		{"cube:2", "U U U U R R R R F F F F D D D D L L L L B B B B", "R", "U F U F R R R R F D F D D B D B L L L L U B U B"},
	} {
		p := builtin(t, c[0])
		start, stateErr := ParseState(c[1])
		word, wordErr := p.ParseWord(c[2])
		if got, err := p.Apply(start, word); errors.Join(stateErr, wordErr, err) != nil || got.String() != c[3] {
			t.Errorf("%v: got %q, %v", c, got, errors.Join(stateErr, wordErr, err))
		}
	}
}

func TestDefaultGoal(t *testing.T) {
	for _, c := range [][3]string{
		{"lrx:4", "10 9 -1 2.5", "-1 2.5 9 10"}, {"lrx:4", "N10 N2 B A", "A B N2 N10"}, {"lrx:3", "2 0 1", "0 1 2"}, {"burnt-pancake:3", "-3 1 -2", "1 2 3"},
	} {
		start, _ := ParseState(c[1])
		if got := builtin(t, c[0]).Goal(start).String(); got != c[2] {
			t.Errorf("%v: got %q", c, got)
		}
	}
}

func TestErrorsNameTheCauseAndPlace(t *testing.T) {
	p := builtin(t, "lrx:4")
	ambiguous, _ := New(Definition{Moves: []Generator{{"a", Identity(2)}, {"aa", Identity(2)}}})
	second := func(_ any, err error) error { return err }
	for want, err := range map[string]error{
		`unknown move "Q" at position 3`:         second(p.ParseWord("LXQ")),
		`unknown move "R9" at position 2`:        second(builtin(t, "pancake:4").ParseWord("R2 R9")),
		"more than one way":                      second(ambiguous.ParseWord("aaa")),
		"the state has 3 labels":                 second(p.Pair(Numbered(3, 1), Numbered(4, 1))),
		`"9" at position 2 of the state`:         second(p.Pair(State{"1", "9", "3", "4"}, Numbered(4, 1))),
		`its label "2" is missing`:               second(p.Pair(State{"1", "1", "3", "4"}, Numbered(4, 1))),
		`stray "3]" at position 3`:               second(ParseState("1 2 3]")),
		"2 ≤ K ≤ N":                              second(Builtin("topspin:3,4", 0)),
		"needs its size":                         second(Builtin("lrx", 0)),
		"the limit is 65535":                     second(Builtin("reversals:1000", 0)),
		"move a is not a permutation: entry 2 r": second(New(Definition{Moves: []Generator{{"a", Perm{1, 1}}}})),
	} {
		if _, ok := errors.AsType[*InputError](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an InputError with %q", err, want)
		}
	}
}

func TestCelestial(t *testing.T) {
	p := builtin(t, "lrx:5")
	word, _ := p.ParseWord("LLLRXX")
	c := p.Counts(word)
	if c != (Counts{3, 1, 2}) || c.z() != complex(2.0/7, 2.0/7) {
		t.Fatalf("counts %v, z %v", c, c.z())
	}
	// On the unit sphere that z is (28, 28, 41)/57.
	place := c.Celestial()
	for i, off := range []float64{math.Cos(place.Theta) - 41.0/57, place.Phi - math.Pi/4, place.Omega - 98.0/57, c.Angle(Counts{}) - place.Theta,
		math.Cos(c.Angle(Counts{1, 3, 2})) - 41.0*41/57/57} {
		if math.Abs(off) > 1e-12 {
			t.Errorf("check %d is off by %g", i, off)
		}
	}
}

func TestACubeHeldAnotherWayIsSolvedToItsCentres(t *testing.T) {
	p := builtin(t, "cube:3")
	for _, colours := range []string{"URFDLB", "UBRDFL", "WRGYOB"} {
		var solved State
		for _, colour := range colours {
			for range 9 {
				solved = append(solved, Label(colour))
			}
		}
		start, _ := p.Apply(solved, Word{0, 2, 4})
		if got := p.Goal(start); got.String() != solved.String() {
			t.Errorf("%s: got %s", colours, got)
		}
		start[4] = start[13] // two centres of one colour
		if got := p.Goal(start); got.String() != p.Goal(nil).String() {
			t.Errorf("%s with a wrong centre: got %s", colours, got)
		}
	}
}

func TestAWrongStickerIsBlamedWhereItIs(t *testing.T) {
	p := builtin(t, "cube:3")
	goal := p.Goal(nil)
	scrambled, _ := p.Apply(goal, Word{0, 2, 4, 7, 8, 11, 2})
	for at := range scrambled {
		for _, colour := range (State{"U", "F", "L"}) {
			start := slices.Clone(scrambled)
			start[at] = colour
			if colour == scrambled[at] {
				continue
			}
			suspects := p.suspects(start, goal, colour, scrambled[at])
			if !slices.Contains(suspects, at) || len(suspects) > 2 {
				t.Errorf("%s at %d: the suspects are %v", colour, at, suspects)
			}
		}
	}
	_, err := builtin(t, "lrx:4").Pair(State{"1", "2", "4", "2"}, Numbered(4, 1))
	if err == nil || !strings.Contains(err.Error(), `"2" at position 2 or 4`) {
		t.Errorf("got %v", err)
	}
}
