package method

import (
	"context"

	"github.com/cayleyd/cayleyd/internal/shape"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/graph"
)

// A Theory sorts a row of tokens without search. It needs no list of the moves, so it also serves the puzzles that
// have too many for one. Where there is a list, it is only used if it is Exact, and the search does the rest.
type Theory interface {
	// Exact reports whether Sort gives a shortest path.
	Exact(row *graph.Shape, pair puzzle.Pair) bool
	// Sort returns the steps from the start to the goal. It fails if it knows none, or if ctx ends.
	Sort(ctx context.Context, row *graph.Shape, pair puzzle.Pair) (steps []shape.Step, ok bool)
}
