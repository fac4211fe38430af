package shorten

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/cayleyd/cayleyd/combolib"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/methodtest"
)

func TestAlgebraicCancelsAndJoinsPowers(t *testing.T) {
	for _, c := range []struct{ puzzle, word, want string }{
		{"lrx:5", "L X X R", ""},
		{"lrx:5", "X L L L L X", "X R X"},
		{"lrx:5", "L X L", "L X L"},
		{"lx:5", "L L L L L L X L L L L", "L X L L L L"},
		{"cube:3", "U D U U", "U' D"},
		{"cube:3", "R U D U' D' R'", ""},
	} {
		work, _ := methodtest.Random(c.puzzle, 0).Task(t)
		short := Algebraic(work.Graph, methodtest.Must(work.Puzzle.ParseWord(c.word)))
		if got := strings.Join(work.Puzzle.Names(short), " "); got != c.want {
			t.Errorf("%s: %s becomes %q, want %q", c.puzzle, c.word, got, c.want)
		}
	}
}

func TestEveryRewritingKeepsTheEffect(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, name := range []string{"topspin:12,4", "lx:9", "cube:3", "lrx:300"} {
		work, _ := methodtest.Random(name, 0).Task(t)
		work = work.Spelling(work.Elements[0]) // windows need the ball around the identity
		g, hops := work.Graph, Nearby(work.Graph, 3)
		for _, length := range []int{0, 1, 700} {
			word := work.Puzzle.RandomWord(length/2, rng)
			word = slices.Concat(word, slices.Repeat(word[:length/700], 301), word) // a run that wraps round
			for how, short := range map[string]puzzle.Word{
				"algebra":          Algebraic(g, word),
				"windows":          Windows(t.Context(), g, work.Store.Ball(), word, 2),
				"hops":             hops.Shorten(t.Context(), work.Start, word, 2),
				"windows too late": Windows(clock.Ended(), g, work.Store.Ball(), word, 2),
				"hops too late":    hops.Shorten(clock.Ended(), work.Start, word, 2),
			} {
				mustGain := len(word) > 0 && !strings.HasSuffix(how, "late")
				same := slices.Equal(work.Puzzle.Perm(short), work.Puzzle.Perm(word))
				if !same || len(short) > len(word) || mustGain && len(short) == len(word) {
					t.Errorf("%s by %s: %d moves become %d, with the same effect: %t", name, how, len(word), len(short), same)
				}
			}
		}
	}
}

// Where the ball and the hops cover the group, they give a shortest word.
func TestASmallGroupGetsShortestWords(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, name := range []string{"lrx:5", "lx:5", "pancake:5"} {
		work, _ := methodtest.Random(name, 0).Task(t)
		g, hops := work.Graph, Nearby(work.Graph, 20)
		for range 20 {
			word := work.Puzzle.RandomWord(40, rng)
			want := methodtest.After(work.Puzzle, work.Puzzle.Perm(word).Inverse()).Distance()
			byWindows := Windows(t.Context(), g, work.Store.Ball(), word, 1)
			byHops := hops.Shorten(t.Context(), work.Start, word, 1)
			if len(byWindows) != want || len(byHops) != want {
				t.Errorf("%s: %v becomes %v and %v, at a distance of %d", name, word, byWindows, byHops, want)
			}
		}
	}
}

func TestHopsAlongACycleGoTheShortWayRound(t *testing.T) {
	work, _ := methodtest.Random("lrx:9", 0).Task(t)
	parse := func(text string) puzzle.Word { return methodtest.Must(work.Puzzle.ParseWord(text)) }
	// L X has the order 8, so seven laps one way are one lap the other.
	word, back := slices.Repeat(parse("L X"), 7), parse("X R")
	hops := AlongCycles(work.Graph, []combolib.Combo{{Word: back}}, 4)
	if short := hops.Shorten(t.Context(), work.Start, word, 1); !slices.Equal(short, back) {
		t.Errorf("got %v", work.Puzzle.Names(short))
	}
}

// The greatest saving, from 1 to 5, overlaps two that save more together.
func TestSpliceTakesTheBestShortcutsTogether(t *testing.T) {
	shortcuts := []shortcut{{0, 3, puzzle.Word{10}}, {1, 5, puzzle.Word{11}}, {3, 6, puzzle.Word{12}}}
	if got := splice(puzzle.Word{0, 1, 2, 3, 4, 5, 6}, shortcuts); !slices.Equal(got, puzzle.Word{10, 12, 6}) {
		t.Errorf("got %v", got)
	}
}
