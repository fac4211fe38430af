package knowledge

import (
	"fmt"
	"slices"
)

// A Place says whose shelves of some kind are. They are kept from eviction for as long as that owner is in use.
type Place int

// A kind may have several places.
const (
	OfPuzzle Place = 1 << iota
	OfGoal
	// OfLibrary is for a puzzle's shelves that the user knows as its library.
	OfLibrary
)

// kinds has the kinds of each single place. It only changes as packages are initialised.
var (
	kinds   = map[Place][]Kind{}
	letters = map[Kind]bool{'r': true} // old stores have such shelves, which nothing reads
)

// NewKind declares a kind of shelf. The package that reads and writes it does so in a package variable:
//
//	var kindPatterns = knowledge.NewKind('p', knowledge.OfGoal)
//
// The letter is part of the stored format, so it never changes and is never used again. One that is taken panics
// as the program starts. A new kind needs no migration.
func NewKind(letter Kind, places Place) Kind {
	if letters[letter] {
		panic(fmt.Sprintf("two kinds of shelf have the letter %c", letter))
	}
	letters[letter] = true
	for _, place := range []Place{OfPuzzle, OfGoal, OfLibrary} {
		if places&place != 0 {
			kinds[place] = append(kinds[place], letter)
		}
	}
	return letter
}

// The kinds that this package reads and writes.
var (
	KindCombos      = NewKind('c', OfLibrary)          // scored combinations, by permutation hash and word
	KindCriteria    = NewKind('k', OfLibrary)          // the record of each ranking criterion
	KindNotes       = NewKind('u', OfLibrary|OfPuzzle) // macros found while solving, and how many solves used each word
	KindCore        = NewKind('n', OfGoal)             // the small ball that every query has at once
	KindBall        = NewKind('b', OfGoal)             // the large ball
	KindAnswers     = NewKind('a', OfGoal)             // found paths, by the hash of their start
	KindRecord      = NewKind('s', OfGoal|OfPuzzle)    // how each method has done
	KindCheckpoints = NewKind('q', OfGoal)             // how far long proofs have got
	KindSubject     = NewKind('i', OfGoal)             // what study needs to go on after a restart
)

// InLibrary reports whether a shelf is part of its puzzle's library.
func InLibrary(s Shelf) bool { return slices.Contains(kinds[OfLibrary], s.Kind) }
