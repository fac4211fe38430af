package group

import (
	"errors"
	"flag"
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/cayleyd/cayleyd/internal/catalogue"
	"github.com/cayleyd/cayleyd/internal/perm"
)

func init() { _ = flag.Set("rapid.seed", "1") }

// builtin returns the group of a puzzle of the catalogue, and the colours of its goal.
func builtin(t testing.TB, name string) (g *Group, goal []uint16) {
	t.Helper()
	family, _ := catalogue.Find(name)
	args, err := family.Arguments(name, 0)
	if err != nil {
		t.Fatal(err)
	}
	def, err := family.Build(args)
	if err != nil {
		t.Fatal(err)
	}
	var generators []Perm
	for _, move := range def.Moves {
		generators = append(generators, move.Perm)
	}
	goal = perm.Identity(len(generators[0]))
	for point, label := range def.Goal {
		goal[point] = uint16(slices.Index(def.Goal, label))
	}
	return New(len(goal), generators), goal
}

// closure lists all elements.
func closure(g *Group) []Perm {
	all := []Perm{perm.Identity(g.degree)}
	seen := map[string]bool{perm.Key(all[0]): true}
	for i := 0; i < len(all); i++ {
		for _, generator := range g.generators {
			if next := perm.Then(all[i], generator); !seen[perm.Key(next)] {
				seen[perm.Key(next)] = true
				all = append(all, next)
			}
		}
	}
	return all
}

func drawGroup(t *rapid.T) *Group {
	n := rapid.IntRange(1, 6).Draw(t, "n")
	return New(n, rapid.SliceOfN(rapid.Permutation(perm.Identity(n)), 1, 3).Draw(t, "generators"))
}

func TestBothFillingsOfAChainHaveJustTheGroup(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := drawGroup(t)
		all, identity := closure(g), perm.Identity(g.degree)
		base := rapid.Permutation(identity).Draw(t, "base")
		exact, err := SmallChain(t.Context(), base, g.generators, 120)
		if errors.Is(err, ErrTooLarge) != (len(all) > 120) {
			t.Fatalf("a group of %d elements gave %v", len(all), err)
		}
		sampled := NewChain(base, identity, perm.Compose)
		sampled.Sample([]Perm{base}, 1) // which must leave no trace
		sampled.Sample(g.generators, 1)
		chains := []*Chain[uint16]{sampled}
		if err == nil {
			chains = append(chains, exact)
		}
		other := rapid.Permutation(identity).Draw(t, "other")
		isMember := slices.ContainsFunc(all, func(element Perm) bool { return slices.Equal(element, other) })
		for _, c := range chains {
			if c.Order().Int64() != int64(len(all)) || c.Has(other) != isMember {
				t.Fatalf("order %v of %d, and has %v is %v", c.Order(), len(all), other, c.Has(other))
			}
		}
	})
}

func TestBlocksOfARing(t *testing.T) {
	turn := []Perm{{1, 2, 3, 4, 5, 0}}
	for other, want := range map[uint16]string{1: "[[5 4 3 2 1 0]]", 2: "[[5 3 1] [4 2 0]]", 3: "[[5 2] [4 1] [3 0]]"} {
		blocks := Blocks(6, turn, [][]uint16{{0, other}}).Classes([]uint16{5, 4, 3, 2, 1, 0})
		if got := fmt.Sprint(blocks); got != want {
			t.Errorf("with 0 and %d together: got %s, want %s", other, got, want)
		}
	}
}

func TestPiecesOfCubes(t *testing.T) {
	// By their number of stickers. The centres of an odd cube stay put.
	for name, want := range map[string][4]int{"cube:2": {3: 8}, "cube:3": {2: 12, 3: 8}, "cube:5": {0, 48, 36, 8}} {
		g, _ := builtin(t, name)
		var got [4]int
		for _, piece := range g.Pieces() {
			got[len(piece.Points)]++
			for _, generator := range g.generators {
				moved := coloursOn(generator, piece.Points)
				if !slices.Equal(moved, piece.Places[slices.Index(piece.Orbit, moved[0])]) {
					t.Errorf("%s: a move takes %v to %v, which is none of its places", name, piece.Points, moved)
				}
			}
		}
		if got != want {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
}

func TestSymmetriesAreAllThatRenameTheGenerators(t *testing.T) {
	renumberings := closure(New(5, []Perm{{1, 0, 2, 3, 4}, {1, 2, 3, 4, 0}}))
	rapid.Check(t, func(t *rapid.T) {
		// The generators are the conjugates of one, so that most draws have symmetries.
		element, by := rapid.SampledFrom(renumberings[1:]).Draw(t, "element"), rapid.SampledFrom(renumberings).Draw(t, "by")
		var generators []Perm
		index := func(p Perm) int { return slices.IndexFunc(generators, func(q Perm) bool { return slices.Equal(p, q) }) }
		conjugate := func(p, by Perm) Perm { return perm.Then(perm.Then(by, p), perm.Inverse(by)) }
		for ; index(element) < 0; element = conjugate(element, by) {
			generators = append(generators, element)
		}
		g := New(5, generators)
		colours := rapid.SliceOfN(rapid.Uint16Max(1), 5, 5).Draw(t, "colours")
		want := map[string]bool{}
		for _, points := range renumberings {
			fits := !slices.ContainsFunc(g.orbits, func(o []uint16) bool { return len(o) == 1 && points[o[0]] != o[0] })
			for a := range points {
				for b := range a {
					fits = fits && (colours[a] == colours[b]) == (colours[points[a]] == colours[points[b]])
				}
			}
			var names []int
			for _, generator := range generators {
				names = append(names, index(conjugate(generator, points)))
			}
			if fits && !slices.Contains(names, -1) {
				want[fmt.Sprint(names)] = true
			}
		}
		found := g.Symmetries(colours, 1<<20)
		for _, s := range found {
			if !want[fmt.Sprint(s.Names)] || index(conjugate(generators[0], s.Points)) != int(s.Names[0]) {
				t.Fatalf("%v is no symmetry", s)
			}
		}
		if len(found) != len(want) {
			t.Fatalf("found %d of %d", len(found), len(want))
		}
	})
}
