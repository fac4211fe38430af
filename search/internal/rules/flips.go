package rules

import (
	"fmt"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/graph"
)

// flips counts the reversals of a ring. Step c reverses the window that c left shifts would bring up,
// and leaves the ring where it is. So a word's steps lead to its end state turned back by its shifts.
type flips struct {
	p    *puzzle.Puzzle
	ring *graph.Ring
}

func countFlips(p *puzzle.Puzzle, ring *graph.Ring) (counting, error) {
	return flips{p, ring}, puzzle.CheckSize(p.Degree(), p.Degree())
}

func (f flips) definition() puzzle.Definition {
	p, ring := f.p, f.ring
	def := puzzle.Definition{Name: p.Name() + " in flips"}
	left, flip := p.Moves()[ring.Left].Perm, p.Moves()[ring.Flip].Perm
	right := left.Inverse()
	for cursor := range p.Degree() {
		def.Moves = append(def.Moves, puzzle.Generator{Name: fmt.Sprint("flip", cursor), Perm: flip})
		flip = left.Then(flip).Then(right)
	}
	return def
}

func (f flips) steps(word puzzle.Word) (steps puzzle.Word) {
	n := f.p.Degree()
	// A definition may repeat a move under another name, so each is told by what it does.
	shifts, reverses := make([]int, len(f.p.Moves())), make([]bool, len(f.p.Moves()))
	left := f.p.Moves()[f.ring.Left].Perm
	for m, move := range f.p.Moves() {
		switch key(move.Perm) {
		case key(f.p.Moves()[f.ring.Flip].Perm):
			reverses[m] = true
		case key(left):
			shifts[m] = 1
		case key(left.Inverse()):
			shifts[m] = n - 1
		}
	}
	cursor := 0
	for _, m := range word {
		cursor = (cursor + shifts[m]) % n
		if reverses[m] {
			steps = append(steps, puzzle.Move(cursor))
		}
	}
	return steps
}

func (f flips) spell(steps puzzle.Word) puzzle.Word {
	word, cursor := puzzle.Word{}, 0
	for _, step := range steps {
		word = append(word, f.ring.Turn(int(step)-cursor)...)
		word = append(word, f.ring.Flip)
		cursor = int(step)
	}
	return word
}
