// Package insertion mends a word that leaves points wrong by putting macros into it.
//
// Say that a word solves a cube but for three corners. A commutator that cycles them could be added at its
// end. But anywhere in the word, some 3-cycle of corners has the same effect on the outcome, and at one
// of those places it is short or cancels against its neighbours. So a long word offers many chances to
// mend several points with few moves. The search starts from a word of the right parity, inserts the
// macros that mend most for their length, and keeps the shortest drafts for each number of wrong points.
//
// It wins where a beam gets stuck and pieces are many, as on large cubes and globes. It makes use of
// repeated labels and wildcards, and needs no knowledge of the group.
package insertion

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/beam"
	"github.com/cayleyd/cayleyd/search/internal/macros"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// Method is the insertion of macros.
var Method = method.Method{
	Name:      "insertion",
	Strategy:  task.Insert,
	Applies:   func(t *task.Task) bool { return macros.Possible(t.Graph) },
	Builds:    macros.Builds,
	Refine:    macros.Refine,
	NewFinder: func(t *task.Task) method.Finder { return finder{t} },
	Role:      method.Finisher,
}

// A unit of effort takes about draftBytes for each point.
const draftBytes = 1024

type finder struct{ t *task.Task }

// Find makes a pass with an effort to match the number of openings. One that is cut short yields nothing, so a
// pass with the least effort comes first.
func (f finder) Find(ctx context.Context, openings []puzzle.Word) error {
	set, err := macros.Obtain(ctx, f.t)
	if err != nil {
		return err
	}
	m := newMender(f.t, set, f.t.Rand(2))
	for _, effort := range slices.Compact([]int{1, len(openings)}) {
		f.pass(ctx, m, openings, effort)
	}
	return nil
}

func (f finder) Improve(ctx context.Context) error {
	set, err := macros.Obtain(ctx, f.t)
	if err == nil {
		beam.Repeat(ctx, f.t, 1, draftBytes*int64(f.t.Degree()), func(rng *rand.Rand) func([]puzzle.Word) {
			m := newMender(f.t, set, rng)
			return func(openings []puzzle.Word) { f.pass(ctx, m, openings, len(openings)) }
		})
	}
	return err
}

func (f finder) pass(ctx context.Context, m *mender, openings []puzzle.Word, effort int) {
	if path, found := m.mend(ctx, openings, effort); found {
		f.t.Offer(path)
	}
}
