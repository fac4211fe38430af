// Package threecycles sorts with one 3-cycle and its conjugates, as a person does who knows a single trick.
//
// If the word m cycles three points, then s·m·s⁻¹ cycles the three that the set-up moves s bring there.
// Each such conjugate puts at least one token home. That solves every group that holds all even
// permutations of its points, or of each of a few sets, which covers every large ring. The table takes
// 6n² bytes, and a path has about n²/2 moves or more. So it never wins, but it has a path in milliseconds
// where nothing else has one.
package threecycles

import (
	"context"
	"errors"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/shorten"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// Method is sorting by 3-cycles.
var Method = method.Method{
	Name:      "three-cycles",
	Strategy:  task.Factor,
	Applies:   (*task.Task).Reachable,
	Builds:    []method.Build{{Name: "a 3-cycle and its conjugates", Run: method.Obtaining(obtain)}},
	NewFinder: func(t *task.Task) method.Finder { return finder{t} },
	Role:      method.LastResort,
}

var errNoThreeCycles = errors.New("the moves give no 3-cycle that can sort this state")

func obtain(ctx context.Context, t *task.Task) (*threeCycles, error) {
	return threeCyclesKey.Obtain(ctx, t.Store.Puzzle(), knowledge.Recipe[*threeCycles]{
		Improve: func(ctx context.Context, _ *threeCycles, lease *budget.Lease) (*threeCycles, error) {
			return newThreeCycles(ctx, t.Graph, lease)
		},
	})
}

type finder struct{ t *task.Task }

func (f finder) Find(ctx context.Context, openings []puzzle.Word) error {
	t := f.t.Spelling(f.t.Elements[0])
	c, err := obtain(ctx, t)
	if err != nil {
		return err
	}
	if c.pairs == nil {
		return errNoThreeCycles
	}
	opening := openings[0]
	rest, err := c.solve(ctx, puzzle.Perm(t.Pair().Start).Then(t.Puzzle.Perm(opening)))
	if err != nil {
		return err
	}
	shorten.Offer(ctx, t, shorten.Algebraic(t.Graph, slices.Concat(opening, rest)))
	return nil
}

// Improve has nothing to add, since the sort makes no choices.
func (finder) Improve(context.Context) error { return nil }
