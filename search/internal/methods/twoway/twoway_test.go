package twoway_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/methods"
	"github.com/cayleyd/cayleyd/search/internal/methods/twoway"
	"github.com/cayleyd/cayleyd/search/internal/methodtest"
)

func TestACubeThatOnlyTurnsClockwise(t *testing.T) {
	c := methodtest.Random("cube:8", 1)
	moves := slices.DeleteFunc(slices.Clone(c.Puzzle.Moves()), func(move puzzle.Generator) bool {
		return strings.HasSuffix(move.Name, "'")
	})
	c.Puzzle = methodtest.Must(puzzle.New(puzzle.Definition{Name: "clockwise", Moves: moves}))
	if path := c.Find(t, twoway.Method(methods.Parts{})); len(path) > 1200 {
		t.Errorf("it took %d moves", len(path))
	}
}
