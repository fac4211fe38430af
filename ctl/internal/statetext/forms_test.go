package statetext

import (
	"strings"
	"testing"

	"github.com/cayleyd/cayleyd/puzzle"
)

const (
	afterR   = "U F U F R R R R F D F D D B D B L L L L U B U B"
	netOfR   = "    U F\n    U F\nL L F D R R U B\nL L F D R R U B\n    D B\n    D B"
	framedR  = "   +--+\n   |UF|\n   |UF|\n+--+--+--+--+\n|LL|FD|RR|UB|\n|LL|FD|RR|UB|\n+--+--+--+--+\n   |DB|\n   |DB|\n"
	sympyTop = "(3)(1 2)"
)

func TestFormsOfOtherPrograms(t *testing.T) {
	for _, c := range []struct{ puzzle, notation, text, want, note string }{
		{"lrx:4", "", "[(1,2,3),(4,)]", "3 1 2 4", ""},
		{"lrx:4", "", "Cycles[{{1,2,3}}]", "3 1 2 4", ""},
		{"lrx:4", "", "(12)(34)", "2 1 4 3", ""},
		{"lrx:4", "", "(123)", "3 1 2 4", "--notation list"},
		{"lrx:4", "", "(1243)", "1 2 4 3", "--notation cycles"},
		{"lrx:4", Cycles, "(1243)", "3 1 4 2", ""},
		{"lrx:4", "", sympyTop, "1 3 2 4", "counted from 0"},
		{"lrx:3", "", sympyTop, "2 1 3", ""},
		{"lrx:4", "", "Permutation(1, 2, 3)", "1 3 4 2", ""},
		{"lrx", "", "Permutation(0, 2, 1)", "2 0 1", "as a cycle"},
		{"cube:2", "", netOfR, afterR, "net"},
		{"cube", "", framedR, afterR, "net"},
		{"cube:2", "", "R", afterR, "scramble"},
		{"cube:2", "", "U U' R2 R'", afterR, "scramble"},
		{"cube:2", "", "7. R", afterR, "scramble"},
		{"lrx:4", "", "X L", "1 3 4 2", "scramble"},
		{"topspin:8", "", "3 1 2", "3 1 2", ""},
		{"pancake", "", "12", "12", ""},
	} {
		state, note, err := readerOf(c.puzzle, c.notation).Read(c.text)
		if err != nil || state.String() != c.want || !strings.Contains(note, c.note) || c.note == "" && note != "" {
			t.Errorf("%+v: got %q, %q, %v", c, state, note, err)
		}
	}
	for _, c := range [][3]string{
		{"pancake", "312", "a single label"},
		{"pancake", "31254", "a single label"},
		{"pancake", "state", "a single label"},
		{"cube:2", "UUFF", "has 4 letters"},
		{"cube:2", "R U' Q", `nor is it a scramble: unknown move "Q"`},
	} {
		if _, _, err := readerOf(c[0], "").Read(c[1]); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%q: got %v", c, err)
		}
	}
}

func TestAllCyclesOfAFileCountFromZeroIfSomeDo(t *testing.T) {
	r := readerOf("lrx:4", "")
	r.Notation, _ = r.NotationOf([]string{"(1 3)", "(0 1)(2 3)"})
	if state, _, err := r.Read("(1 3)"); err != nil || state.String() != "1 4 3 2" {
		t.Errorf("got %q, %v", state, err)
	}
}

func TestUnusualLabels(t *testing.T) {
	for _, c := range [][3]string{
		{"lrx", "n= 3 1 2", `4 labels: "n=" "3" "1" "2"`},
		{"lrx", "10 30 20", `3 labels: "10" "30" "20"`},
		{"lrx", "-3 1 2", `3 labels: "-3" "1" "2"`},
		{"pancake", "7", `1 label: "7"`},
		{"burnt-pancake", "-3 +1 2", ""},
		{"burnt-pancake", "-b a", ""},
		{"lrx", "6 5 7", ""},
		{"lrx", "0 2 0 1", ""},
		{"lrx", "1 * * 4", ""},
		{"lrx", "b a é", ""},
	} {
		state, _ := puzzle.ParseState(c[1])
		if got := readerOf(c[0], "").Unusual(state); !strings.HasSuffix(got, c[2]) || c[2] == "" && got != "" {
			t.Errorf("%q: got %q", c, got)
		}
	}
}
