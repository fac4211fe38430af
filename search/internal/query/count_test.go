package query

import (
	"slices"
	"testing"

	"github.com/cayleyd/cayleyd/puzzle"
)

func TestMatchingTakesOneColouringToAnother(t *testing.T) {
	from, to := puzzle.Colouring{2, 0, 1, 0, 2}, puzzle.Colouring{0, 2, 2, 1, 0}
	if got := puzzle.Perm(from).Then(matching(from, to)); !slices.Equal(got, puzzle.Perm(to)) {
		t.Errorf("got %v", got)
	}
}
