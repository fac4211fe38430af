package kagglenames

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/cayleyd/cayleyd/puzzle"
)

// renamed returns a built-in puzzle's moves under no puzzle's name. With a format, they are numbered from 1.
func renamed(t testing.TB, builtin, format string) *puzzle.Puzzle {
	p, err := puzzle.Builtin(builtin, 0)
	if err != nil {
		t.Fatal(err)
	}
	moves := slices.Clone(p.Moves())
	for i := range moves {
		if format != "" {
			moves[i].Name = fmt.Sprintf(format, i+1)
		}
	}
	if p, err = puzzle.New(puzzle.Definition{Moves: moves}); err != nil {
		t.Fatal(err)
	}
	return p
}

func TestMovesAreNamedByTheirPermutations(t *testing.T) {
	for _, c := range []struct{ builtin, format, competition, own, want string }{
		{"pancake:5", "R%d", "pancake", "R1 R4 R2", "R2 R5 R3"},
		{"pancake:2", "R%d", "pancake", "R1", "R2"},
		{"pancake:5", "", "jewel", "R2 R5", "R2 R5"},
		{"reversals:4", "g%d", "jewel", "g1 g3 g6", "R[0,1] R[0,3] R[2,3]"},
		{"reversals:2", "", "jewel", "R[0,1]", "R[0,1]"},
		{"transposons:5", "", "jewel", "T[0,2,3] T[3,4,4]", "T[0,1,3] T[3,3,4]"},
		{"transposons:2", "", "jewel", "T[0,1,1]", "T[0,0,1]"},
		{"transposons:5<T[0,2,3]>", "", "jewel", "T[0,2,3]", "T[0,1,3]"},
		{"lrx:6", "g%d", "lrx_random", "g1 g2 g3", "L R X"},
		{"lrx:2", "", "lrx_longest", "X R", "X R"},
		{"rapaport-m2:7", "", "pancake", "(0,1) EvenDisjTrans OddDisjTrans", "S I K"},
		{"rapaport-m2:6", "g%d", "rapaport", "g1 g2 g3", "S I K"},
		{"rapaport-m2:3", "", "pancake", "(0,1) OddDisjTrans", "S K"},
		{"rapaport-m2:2", "", "pancake", "(0,1)", "S"},
		{"coxeter:5", "", "reversals", "(1,2)", "R[1,2]"},
		// These are the moves of no competition.
		{"coxeter:5", "", "jewel", "(1,2)", "(1,2)"},
		{"koltsov3:8", "", "rapaport", "I K S", "I K S"},
		{"topspin:8,4", "g%d", "lrx_random", "g1 g3", "g1 g3"},
	} {
		naming := Of(renamed(t, c.builtin, c.format), c.competition)
		if got := strings.Join(naming.ToKaggle(strings.Fields(c.own)), " "); got != c.want {
			t.Errorf("%s for %s: %s is written as %s, want %s", c.builtin, c.competition, c.own, got, c.want)
		}
		if got := naming.ToOwn(c.want); got != c.own {
			t.Errorf("%s for %s: %s is read as %s, want %s", c.builtin, c.competition, c.want, got, c.own)
		}
	}
}

func TestOtherSpellingsOfAPath(t *testing.T) {
	for _, c := range []struct{ builtin, format, text, want string }{
		{"lrx:6", "g%d", "LXXR", "g1 g3 g3 g2"},
		{"lrx:6", "Left%d", "Left1.X.LQ", "Left1.Left3.LQ"},
		{"pancake:12", "R%d", "R12R2", "R11 R1"},
		{"transposons:5", "", "T[0, 1, 3].T[0..1,3]", "T[0,2,3].T[0,2,3]"},
	} {
		if got := Of(renamed(t, c.builtin, c.format)).ToOwn(c.text); got != c.want {
			t.Errorf("%s is read as %s, want %s", c.text, got, c.want)
		}
	}
}

func TestAStrangerIsAnOwnNameThatKaggleLacks(t *testing.T) {
	naming := Of(renamed(t, "rapaport-m2:5", ""))
	if got := naming.Stranger("K.(0,1).I") + naming.Stranger("K.S.I"); got != "(0,1)" {
		t.Errorf("got %q", got)
	}
}

func FuzzToOwn(f *testing.F) {
	naming := Of(renamed(f, "pancake:12", "flip%d"))
	f.Add("R2.R12R3 R[1..2]")
	f.Fuzz(func(t *testing.T, text string) {
		if own := naming.ToOwn(text); naming.ToOwn(own) != own {
			t.Errorf("%q is read as %q, which still has the competition's names", text, own)
		}
	})
}
