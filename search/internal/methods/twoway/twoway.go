// Package twoway solves a large directed puzzle as if every move could be undone.
//
// The methods for large puzzles build on commutators, and so need inverses. This one gives them the puzzle with
// all inverses added, and then spells each of those as its move repeated: on a cube that only turns clockwise,
// U' becomes U U U. The path is then about twice as long. It wins where a stabiliser chain is out of reach.
package twoway

import (
	"context"
	"fmt"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/shorten"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// Method returns the search with added inverses, with a solver for the puzzle that has them.
func Method(solver method.Solver) method.Method {
	return method.Method{
		Name:      "two-way",
		Strategy:  task.Factor,
		Applies:   applies,
		NewFinder: func(t *task.Task) method.Finder { return finder{t, solver} },
	}
}

// Spelling an inverse takes up to maxOrder moves, which is enough for the rows of a large globe.
const maxOrder = 256

func applies(t *task.Task) bool {
	if !t.Reachable() || !t.Puzzle.Directed() || len(t.Puzzle.Orbits()) < 2 {
		return false
	}
	for _, m := range t.Active {
		if order := t.Perm(m).Order(); !order.IsInt64() || order.Int64() > maxOrder {
			return false
		}
	}
	free, _ := t.Puzzle.FreeOrbits(context.Background()) // it only fails when its context ends
	return len(free) >= 2
}

type finder struct {
	t      *task.Task
	solver method.Solver
}

func (f finder) Find(ctx context.Context, _ []puzzle.Word) error { return f.search(ctx, true) }

func (f finder) Improve(ctx context.Context) error { return f.search(ctx, false) }

func (f finder) search(ctx context.Context, quick bool) error {
	t := f.t
	def := puzzle.Definition{Name: t.Puzzle.Name() + " with inverses"}
	var spellings []puzzle.Word
	add := func(perm puzzle.Perm, spelling puzzle.Word) {
		def.Moves = append(def.Moves, puzzle.Generator{Name: fmt.Sprint("m", len(def.Moves)), Perm: perm})
		spellings = append(spellings, spelling)
	}
	for _, m := range t.Active {
		add(t.Perm(m), puzzle.Word{m})
		if _, has := t.Puzzle.Inverse(m); !has {
			undo, _ := t.Puzzle.Invert(puzzle.Word{m}) // its order is small
			add(t.Perm(m).Inverse(), undo)
		}
	}
	both, err := puzzle.New(def)
	if err != nil {
		return err
	}
	steps, err := f.solver.Solve(ctx, t, method.Part{Puzzle: both, Pair: t.Pair()}, quick)
	if err != nil {
		return err
	}
	path := make([]puzzle.Word, len(steps))
	for i, step := range steps {
		path[i] = spellings[step]
	}
	t.Offer(shorten.Algebraic(t.Graph, slices.Concat(path...)))
	return nil
}
