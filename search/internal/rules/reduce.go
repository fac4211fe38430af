package rules

import "github.com/cayleyd/cayleyd/puzzle"

// Reduced returns a word without any move that stands next to its inverse. That costs no more in any metric.
func Reduced(p *puzzle.Puzzle, word puzzle.Word) puzzle.Word {
	reduced := make(puzzle.Word, 0, len(word))
	for _, m := range word {
		if last := len(reduced) - 1; last >= 0 && undoes(p, reduced[last], m) {
			reduced = reduced[:last]
		} else {
			reduced = append(reduced, m)
		}
	}
	return reduced
}

// undoes allows for a move that has several names, of which Inverse gives only the first.
func undoes(p *puzzle.Puzzle, a, b puzzle.Move) bool {
	inverseOfA, ok := p.Inverse(a)
	if !ok {
		return false
	}
	firstNameOfA, _ := p.Inverse(inverseOfA)
	inverseOfB, ok := p.Inverse(b)
	return ok && inverseOfB == firstNameOfA
}
