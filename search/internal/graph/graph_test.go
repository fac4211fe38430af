package graph_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/methodtest"
)

func disguised(p *puzzle.Puzzle, seed uint64) *graph.Graph {
	return graph.New(methodtest.After(p, puzzle.Identity(p.Degree())).Disguised(seed).Puzzle, "")
}

func builtin(name string) *puzzle.Puzzle { return methodtest.Must(puzzle.Builtin(name, 0)) }

func TestRingsAreRecognisedInAnyDisguise(t *testing.T) {
	for n := 4; n <= 12; n++ {
		for k := 2; k < n-1; k++ {
			plain := builtin(fmt.Sprintf("topspin:%d,%d", n, k))
			g := disguised(plain, uint64(n*k))
			ring := g.Ring()
			if ring == nil || ring.K != k || ring.OneWay {
				t.Fatalf("%s: %+v", plain.Name(), ring)
			}
			for i, m := range []puzzle.Move{ring.Left, ring.Right, ring.Flip} {
				standard := ring.In(g.Row(g.Forward, int(m)))
				if !slices.Equal(g.Unpack(nil, standard), plain.Moves()[i].Perm) {
					t.Errorf("%s: move %d is %v", plain.Name(), i, standard)
				}
				if !slices.Equal(ring.Out(g.Make(1), standard), g.Row(g.Forward, int(m))) {
					t.Errorf("%s: Out does not undo In", plain.Name())
				}
			}
		}
	}
	if ring := disguised(builtin("lx:9"), 1).Ring(); ring == nil || !ring.OneWay {
		t.Errorf("lx: %+v", ring)
	}
}

// cycles returns the puzzle whose moves turn each run of so many neighbours.
func cycles(n, size int) *puzzle.Puzzle {
	def := puzzle.Definition{Name: fmt.Sprint(size, "-cycles")}
	for first := 0; first+size <= n; first++ {
		move := puzzle.Identity(n)
		copy(move[first:], slices.Concat(move[first+1:first+size], move[first:first+1]))
		def.Moves = append(def.Moves, puzzle.Generator{Name: fmt.Sprint("c", first), Perm: move})
		def.Moves = append(def.Moves, puzzle.Generator{Name: fmt.Sprint("u", first), Perm: move.Inverse()})
	}
	return methodtest.Must(puzzle.New(def))
}

func TestLinesAreRecognisedInAnyDisguise(t *testing.T) {
	lines := []*puzzle.Puzzle{cycles(20, 2), cycles(20, 3)}
	for _, name := range []string{"pancake:9", "pancake:100", "burnt-pancake:30", "reversals:30", "signed-reversals:15", "transposons:14"} {
		lines = append(lines, builtin(name))
	}
	for _, p := range lines {
		want := graph.New(p, "").Line()
		if want == nil || want.Renumbers() {
			t.Fatalf("%s is no line in its own numbering", p.Name())
		}
		for seed := range uint64(20) {
			got := disguised(p, seed).Line()
			if got == nil || got.Cuts != want.Cuts || (got.Flips() == nil) != (want.Flips() == nil) {
				t.Errorf("%s in disguise %d is not the same line", p.Name(), seed)
			}
		}
	}
}

func TestOtherPuzzlesHaveNoShape(t *testing.T) {
	for _, name := range []string{"cube:2", "cube:3", "globe:1,4", "rings:8,2,8,3"} {
		if g := graph.New(builtin(name), ""); g.Ring() != nil || g.Line() != nil {
			t.Errorf("%s is taken for a ring or a line", name)
		}
	}
}

func TestALineMayHaveAThousandPoints(t *testing.T) {
	if line := graph.New(builtin("pancake:1000"), "").Line(); line == nil || line.Cuts != 1 {
		t.Error("a stack of 1,000 pancakes is not taken for a line with one cut")
	}
}
