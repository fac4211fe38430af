package task

import "github.com/cayleyd/cayleyd/puzzle"

// An Account is what a method tells the user about a path.
type Account struct {
	Phases []Phase
}

// A Phase took the state into the subgroup that some words generate, which had so many cosets.
type Phase struct {
	Moves      int
	Cosets     float64
	Generators []puzzle.Word
}

// OfferWith is Offer with an account of the path.
func (t *Task) OfferWith(path puzzle.Word, account Account) {
	origin := t.origin
	origin.Account = &account
	t.best.Offer(t.forward(path), len(path), origin)
}
