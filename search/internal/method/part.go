package method

import (
	"context"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A Part is a problem on another puzzle, to which a method has reduced some of its own. Its colours are
// numbered as a target's are, and its start is not a goal.
type Part struct {
	Puzzle *puzzle.Puzzle
	Pair   puzzle.Pair
}

// A Solver takes on parts, with the resources of the whole. The table of methods hands one to each method that needs it.
type Solver interface {
	// Solve finds a path. With quick it returns the first that it finds, and otherwise it uses all its time.
	Solve(ctx context.Context, whole *task.Task, part Part, quick bool) (puzzle.Word, error)
	// Study builds the first tables for parts like this one, or with thorough all that prepare would.
	Study(ctx context.Context, whole *task.Task, part Part, thorough bool) error
}
