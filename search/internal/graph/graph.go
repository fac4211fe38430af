// Package graph is a puzzle made ready for search: its moves as packed rows, and the structure that
// can be read from them. A Ring, a Line and the Pieces are recognised from the permutations alone,
// whatever the moves are called and however the points are numbered:
//
//	g := graph.New(p, "")
//	if ring := g.Ring(); ring != nil {
//		start := ring.In(state) // now point i lies next to point i+1
//	}
package graph

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
	"sync"

	"github.com/cayleyd/cayleyd/internal/group"
	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
)

// A Graph is the Cayley graph of a puzzle. It never changes, and is safe for concurrent use.
type Graph struct {
	*kernel.Layout
	Puzzle *puzzle.Puzzle
	// Forward and Backward have a row per move: its permutation, and the inverse of that.
	// A search from the goal walks Backward, whether or not the puzzle has inverse moves.
	Forward, Backward kernel.Rows
	// Active lists the moves worth trying: no identity, no repeat.
	Active []puzzle.Move

	set        kernel.InstructionSet
	ring       func() *Ring
	line       func() *Line
	shape      func() *Shape
	belt       func() *Belt
	recognised func() <-chan struct{}
	pieces     func() []Piece
	successors func() [][]puzzle.Move
	distances  func() *Distances
	branching  func() float64
	symmetries func() []Symmetry
}

// New prepares a puzzle.
func New(p *puzzle.Puzzle, set kernel.InstructionSet) *Graph {
	if available := kernel.InstructionSets(); !slices.Contains(available, set) {
		set = available[len(available)-1]
	}
	return newGraph(p, set)
}

func newGraph(p *puzzle.Puzzle, set kernel.InstructionSet) *Graph {
	g := &Graph{Layout: kernel.NewLayout(p.Degree(), set), set: set, Puzzle: p, Active: p.DistinctMoves()}
	g.Forward, g.Backward = g.Make(len(p.Moves())), g.Make(len(p.Moves()))
	for m, move := range p.Moves() {
		copy(g.Row(g.Forward, m), g.Pack(move.Perm))
	}
	for m, move := range p.Moves() {
		if inverse, ok := p.Inverse(puzzle.Move(m)); ok {
			copy(g.Row(g.Backward, m), g.Row(g.Forward, int(inverse)))
		} else {
			copy(g.Row(g.Backward, m), g.Pack(move.Perm.Inverse()))
		}
	}
	g.ring = sync.OnceValue(g.findRing)
	g.line = sync.OnceValue(g.findLine)
	g.shape = sync.OnceValue(g.findShape)
	g.belt = sync.OnceValue(g.findBelt)
	g.recognised = sync.OnceValue(g.startRecognition)
	g.pieces = sync.OnceValue(func() []Piece { return g.activeGroup().Pieces() })
	g.successors = sync.OnceValue(g.findSuccessors)
	g.distances = sync.OnceValue(g.findDistances)
	g.branching = sync.OnceValue(g.findBranching)
	g.symmetries = sync.OnceValue(g.findSymmetries)
	return g
}

// InstructionSet returns the one in use, for a method that has a layout or vector code of its own.
func (g *Graph) InstructionSet() kernel.InstructionSet { return g.set }

// Ring returns the puzzle as a ring, or nil if it is none.
func (g *Graph) Ring() *Ring { return g.ring() }

// Line returns the puzzle as a line, or nil if it is none.
func (g *Graph) Line() *Line { return g.line() }

// A Piece is a set of points that travel together, as the stickers of a cube's corner do.
type Piece = group.Piece

// Pieces returns the points that can move, grouped into pieces, orbit by orbit.
func (g *Graph) Pieces() []Piece { return g.pieces() }

// activeGroup returns the group with a generator for each active move.
func (g *Graph) activeGroup() *group.Group {
	generators := make([]group.Perm, len(g.Active))
	for i, m := range g.Active {
		generators[i] = g.Perm(m)
	}
	return group.New(g.Degree(), generators)
}

// Bytes estimates the memory of the graph and its puzzle.
func (g *Graph) Bytes() int64 { return int64(6*len(g.Forward)+g.distanceBytes()) + 16<<10 }

// Perm returns the permutation of a move.
func (g *Graph) Perm(m puzzle.Move) puzzle.Perm { return g.Puzzle.Moves()[m].Perm }

// ActiveRows returns the rows of the active moves out of Forward or Backward.
func (g *Graph) ActiveRows(moves kernel.Rows) kernel.Rows {
	if len(g.Active) == g.Count(moves) {
		return moves
	}
	var rows kernel.Rows
	for _, m := range g.Active {
		rows = append(rows, g.Row(moves, int(m))...)
	}
	return rows
}

// After returns the state that a word leads to, in a new row.
func (g *Graph) After(state kernel.Rows, word puzzle.Word) kernel.Rows {
	if g.Wide() {
		after := g.Pack(g.Puzzle.Perm(word))
		g.Compose(after, state, after)
		return after
	}
	return g.Fold(g.Make(2), state, g.Forward, word)
}

// Undoes reports whether b is the inverse of a.
func (g *Graph) Undoes(a, b puzzle.Move) bool {
	inverse, ok := g.Puzzle.Inverse(a)
	return ok && inverse == b
}

// maxPairBytes bounds the table of all products of two moves.
const maxPairBytes = 4 << 20

// Successors returns the moves that can follow m in the first, in move order, of the shortest words
// for any permutation. A search that keeps to them still finds a shortest path. The caller must
// not change them.
func (g *Graph) Successors(m puzzle.Move) []puzzle.Move {
	if table := g.successors(); table != nil {
		return table[m]
	}
	return g.Active
}

// findSuccessors drops each pair of moves that an earlier word of at most two moves equals.
func (g *Graph) findSuccessors() [][]puzzle.Move {
	if len(g.Active)*len(g.Active)*g.Stride() > maxPairBytes {
		return nil
	}
	active := g.ActiveRows(g.Forward)
	seen := map[string]bool{string(g.Identity()): true}
	for i := range g.Active {
		seen[string(g.Row(active, i))] = true
	}
	table, pairs := make([][]puzzle.Move, g.Count(g.Forward)), g.Make(len(g.Active))
	for i, first := range g.Active {
		g.Compose(pairs, g.Row(active, i), active)
		for j, second := range g.Active {
			if pair := string(g.Row(pairs, j)); !seen[pair] {
				seen[pair] = true
				table[first] = append(table[first], second)
			}
		}
	}
	return table
}

// Branching returns the factor by which each move multiplies the words that keep to Successors.
func (g *Graph) Branching() float64 { return g.branching() }

// findBranching counts those words by their last move. The factor is taken over two moves, since it may alternate.
func (g *Graph) findBranching() float64 {
	const length = 8
	if g.successors() == nil {
		return float64(len(g.Active))
	}
	var totals [length]float64
	words := slices.Repeat([]float64{1}, g.Count(g.Forward))
	for i := range totals {
		longer := make([]float64, len(words))
		for _, m := range g.Active {
			for _, next := range g.Successors(m) {
				longer[next] += words[m]
				totals[i] += words[m]
			}
		}
		words = longer
	}
	return math.Sqrt(totals[length-1] / max(1, totals[length-3]))
}

// Reversed returns a word backwards. A walk over Backward from the goal, reversed, is a path to the goal.
func Reversed(word puzzle.Word) puzzle.Word {
	reversed := slices.Clone(word)
	slices.Reverse(reversed)
	return reversed
}

// Differences counts the bytes in which two rows differ, eight at a time. Up to 255 points, that is the
// number of points.
func Differences(a, b kernel.Rows) (count int) {
	const low = 0x7f7f7f7f7f7f7f7f
	for i := 0; i < len(a); i += 8 {
		x := binary.LittleEndian.Uint64(a[i:]) ^ binary.LittleEndian.Uint64(b[i:])
		count += bits.OnesCount64((x&low + low | x) &^ low)
	}
	return count
}
