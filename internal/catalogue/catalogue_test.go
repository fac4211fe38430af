package catalogue_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/cayleyd/cayleyd/internal/catalogue"
	"github.com/cayleyd/cayleyd/internal/perm"
	"github.com/cayleyd/cayleyd/puzzle"
)

func mustBuild(t *testing.T, name string) *puzzle.Puzzle {
	t.Helper()
	p, err := puzzle.Builtin(name, 0)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// plainGrowth counts the permutations at each distance, up to a depth.
func plainGrowth(p *puzzle.Puzzle, depth int) (sizes []int) {
	layer := []puzzle.Perm{puzzle.Identity(p.Degree())}
	seen := map[string]bool{perm.Key(layer[0]): true}
	for len(layer) > 0 {
		sizes = append(sizes, len(layer))
		if len(sizes) > depth {
			break
		}
		var next []puzzle.Perm
		for _, element := range layer {
			for _, move := range p.Moves() {
				product := element.Then(move.Perm)
				if !seen[perm.Key(product)] {
					seen[perm.Key(product)] = true
					next = append(next, product)
				}
			}
		}
		layer = next
	}
	return sizes
}

// The rows are those that the CayleyPy project has published.
func TestFamiliesGrowAsPublished(t *testing.T) {
	for name, want := range map[string]string{
		"all-cycles:6":              "[1 409 310]",
		"all_transpositions:6":      "[1 15 85 225 274 120]",
		"block-interchange:6":       "[1 70 469 180]",
		"conjugacy-class:6,2":       "[1 15 85 225 274 120]",
		"consecutive-k-cycles:6,4":  "[1 3 9 27 71 154 235 175 44 1]",
		"coxeter:6":                 "[1 5 14 29 49 71 90 101 101 90 71 49 29 14 5 1]",
		"cyclic-coxeter:6":          "[1 6 21 56 126 197 195 100 17 1]",
		"derangements:6":            "[1 265 454]",
		"down-cycles:6":             "[1 15 85 225 274 120]",
		"generalized-stars:6":       "[1 5 20 70 170 250 169 35]",
		"increasing-k-cycles:7,3":   "[1 35 462 1361 603 57 1]",
		"involutive-derangements:6": "[1 15 85 225 274 120]",
		"larx:6":                    "[1 2 3 5 8 12 18 28 43 63 88 113 125 108 70 24 8 1]",
		"lrx:6,1":                   "[1 3 6 11 20 35 55 81 109 128 126 95 40 6 3 1]",
		"lsl-cycles:6":              "[1 4 10 21 42 83 142 191 167 44 10 4 1]",
		"prefix-cycles:6":           "[1 5 24 90 240 360]",
		"rapaport-m1:6":             "[1 5 16 41 95 176 240 143 3]",
		"rapaport-m2:6":             "[1 3 5 8 13 21 32 47 64 90 124 122 104 52 22 10 2]",
		"stars:6":                   "[1 5 20 70 170 250 169 35]",
		"wrapped-k-cycles:7,3":      "[1 7 42 204 672 1072 472 49 1]",
	} {
		if got := fmt.Sprint(plainGrowth(mustBuild(t, name), 100)); got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}

func TestFamiliesNameTheirMoves(t *testing.T) {
	for name, want := range map[string]string{
		"block-interchange:2":  "I[0,0,1,1]=[1 0]",
		"conjugacy-class:3,3":  "(3)_1=[1 2 0] (3)_2=[2 0 1]",
		"cubic-pancake:5,7":    "R5=[4 3 2 1 0] R3=[2 1 0 3 4] R2=[1 0 2 3 4]",
		"derangements:3":       "D3=[1 2 0] D4=[2 0 1]",
		"koltsov3:5":           "I=[1 0 3 2 4] K=[0 2 1 4 3] S=[0 4 3 2 1]",
		"koltsov3:4,1,0,2":     "I=[1 0 3 2] K=[0 2 1 3] S=[2 1 0 3]",
		"lrx:4,2":              "L=[1 2 3 0] R=[3 0 1 2] X=[2 1 0 3]",
		"lsl-cycles:3,0":       "L=[1 2 0] S=[0 2 1]",
		"sheveleva2:8,2":       "A=[1 0 2 5 4 3 7 6] S=[0 2 3 4 1 6 5 7]",
		"three-cycles-01i:4,0": "(0,1,2)=[1 2 0 3] (0,1,3)=[1 3 2 0]",
		"three-cycles-0ij:3":   "(0,1,2)=[1 2 0] (0,2,1)=[2 0 1]",
		"three-cycles:3":       "(0,1,2)=[1 2 0] (0,2,1)=[2 0 1]",
	} {
		var moves []string
		for _, move := range mustBuild(t, name).Moves() {
			moves = append(moves, fmt.Sprintf("%s=%v", move.Name, move.Perm))
		}
		if got := strings.Join(moves, " "); got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}

func TestALargeLarxHasShortNames(t *testing.T) {
	if got := mustBuild(t, "larx:257").Names(puzzle.Word{0, 1}); !slices.Equal(got, []string{"X", "L"}) {
		t.Errorf("got %.40s", got)
	}
}

// Whatever its numbers, a family gives an error or a puzzle, and a word of all its moves can be read back.
func TestFamiliesTakeAnyNumbers(t *testing.T) {
	for _, family := range catalogue.GraphFamilies() {
		built := 0
		for _, n := range []int{0, 1, 2, 3, 4, 6, puzzle.MaxPoints} {
			for _, rest := range []string{"", ",0", ",1", ",2", ",3", ",7", ",1,0,9", ",2,2"} {
				if n == puzzle.MaxPoints && rest != "" && rest != ",3" {
					continue
				}
				p, err := puzzle.Builtin(fmt.Sprintf("%s:%d%s", family.Name, n, rest), 0)
				if err != nil || n == puzzle.MaxPoints {
					continue
				}
				built++
				var all puzzle.Word
				for m := range p.Moves() {
					all = append(all, puzzle.Move(m))
				}
				if read, err := p.ParseWord(strings.Join(p.Names(all), ".")); !slices.Equal(read, all) {
					t.Errorf("%s: read %v, %v", p.Name(), read, err)
				}
			}
		}
		if built == 0 {
			t.Errorf("%s was never built", family.Name)
		}
	}
}

func TestMegaminx(t *testing.T) {
	p := mustBuild(t, "megaminx")
	// Of the 24² words of two moves, 24 cancel, and the 36 pairs of faces that do not touch commute in 4 ways.
	if got := plainGrowth(p, 2); !slices.Equal(got, []int{1, 24, 24*24 - 24 - 36*4}) {
		t.Errorf("growth %v", got)
	}
	word, err := p.ParseWord("M_U_inv U2")
	if got := p.Perm(word).Cycles()[0]; err != nil || !slices.Equal(got, []uint16{0, 3, 18, 21, 6}) {
		t.Errorf("U has the cycle %v, %v", got, err)
	}
}

// Each wide turn and slice is checked against the geometry of the layers that it should turn.
func TestCubeAliasesTurnTheirLayers(t *testing.T) {
	for _, c := range []struct {
		puzzle, name string
		face         string
		first, last  int
	}{
		{"cube:2", "Rw", "R", 1, 2}, {"cube:3", "r", "R", 1, 2}, {"cube:3", "Lw", "L", 1, 2},
		{"cube:3", "M", "L", 2, 2}, {"cube:3", "E", "D", 2, 2}, {"cube:3", "S", "F", 2, 2},
		{"cube:3", "x", "R", 1, 3}, {"cube:3", "y'", "D", 1, 3}, {"cube:3", "z", "F", 1, 3},
		{"cube:4", "3Dw", "D", 1, 3}, {"cube:4", "m", "L", 2, 3}, {"cube:5", "M", "L", 3, 3},
		{"cube:5", "3F", "F", 3, 3}, {"cube:5", "4R", "R", 4, 4}, {"cube:7", "3-5Lw", "L", 3, 5},
	} {
		p := mustBuild(t, c.puzzle)
		want := catalogue.LayerTurn(p.Degree(), c.face, c.first, c.last)
		if got, err := p.ParseExpression(c.name); err != nil || !slices.Equal(got.Perm(), want) {
			t.Errorf("%s: %s turns other layers", c.puzzle, c.name)
		}
	}
}
