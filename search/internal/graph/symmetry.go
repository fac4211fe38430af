package graph

import (
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
)

// A Symmetry renumbers the points so that the moves only change their names, as a mirror does with a ring
// and 48 turns and reflections do with a cube. A word for an element, renamed, is a word for its image.
type Symmetry struct {
	// Points has the new number of each point.
	Points puzzle.Perm
	// Moves has the new name of each active move.
	Moves []puzzle.Move
}

// Image returns an element in the new numbering.
func (s Symmetry) Image(element puzzle.Perm) puzzle.Perm {
	return s.Points.Then(element).Then(s.Points.Inverse())
}

// Back turns a word for the image of an element into a word for the element.
func (s Symmetry) Back(word puzzle.Word) puzzle.Word {
	old := make([]puzzle.Move, len(s.Moves))
	for m, renamed := range slices.Backward(s.Moves) {
		if renamed != unnamed {
			old[renamed] = puzzle.Move(m)
		}
	}
	back := make(puzzle.Word, len(word))
	for i, m := range word {
		back[i] = old[m]
	}
	return back
}

// Symmetries returns symmetries that rename the moves in different ways, the identity first. The search for
// them takes a few milliseconds at most, so a puzzle with very many may have more.
func (g *Graph) Symmetries() []Symmetry { return g.symmetries() }

const (
	// symmetryEffort is how many points the search for symmetries may look at.
	symmetryEffort = 2_000_000
	// unnamed is the new name of a move that is not active.
	unnamed = 1<<16 - 1
)

func (g *Graph) findSymmetries() (symmetries []Symmetry) {
	for _, found := range g.activeGroup().Symmetries(nil, symmetryEffort) {
		moves := slices.Repeat([]puzzle.Move{unnamed}, g.Count(g.Forward))
		for i, name := range found.Names {
			moves[g.Active[i]] = g.Active[name]
		}
		symmetries = append(symmetries, Symmetry{found.Points, moves})
	}
	return symmetries
}
