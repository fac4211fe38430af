package statetext

import (
	"errors"
	"strings"
	"testing"

	"github.com/cayleyd/cayleyd/internal/cycletext"
	"github.com/cayleyd/cayleyd/puzzle"
)

func readerOf(name, notation string) Reader {
	return Reader{
		Notation: notation,
		Puzzle:   func(labels int) (*puzzle.Puzzle, error) { return puzzle.Builtin(name, labels) },
	}
}

func TestRead(t *testing.T) {
	const cube = "U U U U R R R R F F F F D D D D L L L L B B B B"
	for _, c := range []struct{ puzzle, notation, text, want, note string }{
		{"lrx:4", "", "(1,2)(3,4)", "2 1 4 3", ""},
		{"lrx:4", "", "( 1, 2, 3)\n(4);", "3 1 2 4", ""},
		{"lrx:4", "", "(0 1)(2 3)", "2 1 4 3", ""},
		{"lrx:4", "", "()", "1 2 3 4", ""},
		{"lrx:4", "", "(1,2,3)", "3 1 2 4", "--notation list"},
		{"lrx:4", List, "(1,2,3)", "1 2 3", ""},
		{"lrx:4", "", "(1,2,4,3)", "1 2 4 3", "--notation cycles"},
		{"lrx:4", Cycles, "(1,2,4,3)", "3 1 4 2", ""},
		{"lrx:4", "", "(1,1,2,2)", "1 1 2 2", ""},
		{"lrx", "", "(3,1,2)", "3 1 2", ""},
		{"lrx:4", "", "0101", "0 1 0 1", ""},
		{"lrx:5", "", "Total", "Total", ""},
		{"lrx", "", "10 11 12", "10 11 12", ""},
		{"cube", "", "UUUURRRRFFFFDDDDLLLLBBBB", cube, ""},
		{"cube:2", "", "UUUU RRRR FFFF DDDD LLLL BBBB", cube, ""},
	} {
		state, note, err := readerOf(c.puzzle, c.notation).Read(c.text)
		if err != nil || state.String() != c.want || !strings.Contains(note, c.note) || c.note == "" && note != "" {
			t.Errorf("%+v: got %q, %q, %v", c, state, note, err)
		}
	}
	for _, c := range [][3]string{
		{"lrx", "(1,2)(3,4)", "needs its size"},
		{"lrx:4", "(1,2)(2,3)", "the point 2 twice"},
		{"lrx:4", "(1,2)(3,5)", "the point 5, but the puzzle's are 1 to 4"},
		{"cube:2", "UUUURRRRFFFFDDDDLLLLBBB", "has 23 letters"},
	} {
		if _, _, err := readerOf(c[0], "").Read(c[1]); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%q: got %v", c, err)
		}
	}
}

func TestTheRowsOfAFileShareANotation(t *testing.T) {
	for want, texts := range map[string][]string{
		Cycles: {"(1,2,4,3)", "(1,2)(3,4)"},
		List:   {"(1,2,4,3)", "(2,1,4)", "(4,3,2,1)"},
		"":     {"1 2 4 3"},
	} {
		if got, _ := readerOf("lrx:4", "").NotationOf(texts); got != want {
			t.Errorf("%q: got %q, want %q", texts, got, want)
		}
	}
}

func TestMistyped(t *testing.T) {
	for text, want := range map[string]string{
		"3 l 2 4":  `lacks 1, and has "l" at position 2`,
		"3 1 2 3":  `lacks 4, and has "3" at position 4`,
		"0 1 4 2":  `lacks 3, and has "4" at position 3`,
		"-3 1 5 2": `lacks 4, and has "5" at position 3`,
		"2 0 3 1":  "",
		"0 0 1 1":  "",
		"1 2 9 9":  "",
		"a b c d":  "",
	} {
		state, _ := puzzle.ParseState(text)
		if got := readerOf("lrx", "").Mistyped(state); !strings.HasSuffix(got, want) || want == "" && got != "" {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add("(1,2)(3,24)")
	f.Add("UUUURRRRFFFFDDDDLLLLBBBB")
	for _, text := range []string{
		"3 l -2", netOfR, framedR, sympyTop, "(123)(45)", "[(1,2),(3,4)]", "Permutation(1, 2, size=24)", "R U2 F' (3f)",
	} {
		f.Add(text)
	}
	p, _ := puzzle.Builtin("cube:2", 0)
	r := Reader{Puzzle: func(int) (*puzzle.Puzzle, error) { return p, nil }}
	f.Fuzz(func(t *testing.T, text string) {
		state, _, err := r.Read(text)
		if _, isInput := errors.AsType[*puzzle.InputError](err); err != nil && !isInput {
			t.Fatalf("%v does not blame the input", err)
		}
		if written, _ := cycletext.Parse(text); err == nil && len(written.Cycles) > 1 && !fits(p, state, p.Goal(nil)) {
			t.Fatalf("the cycles give %q, which has other labels than the goal", state)
		}
		r.Remark(state)
		r.Recoloured(state)
	})
}
