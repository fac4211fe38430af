// Package triples solves a state by inserting 3-cycles into a word, each where it is cheapest.
//
// Take any word, and follow the tokens that it leaves wrong. Say that a ends where b belongs, and b where
// c belongs. One 3-cycle of those tokens, anywhere in the word, puts two of them right and disturbs no
// other. A table has the length of every 3-cycle, so one walk along the word finds the place where the
// three lie best. On a ring with a wide window that costs about 12 moves, where the same 3-cycle at the
// end would cost 40. A beam keeps the shortest words for each number of 3-cycles still needed.
//
// A node costs its length times its wrong tokens, a nanosecond or two each. The method wins on rings with
// a wide window from about 24 tokens, and serves any puzzle whose moves give a 3-cycle. Unlike insertion
// it has every 3-cycle at hand, but it cannot use repeated labels or wildcards.
package triples

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/macros"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// Method is the insertion of 3-cycles.
var Method = method.Method{
	Name:     "triples",
	Strategy: task.Insert,
	Applies: func(t *task.Task) bool {
		// With repeated labels it would sort tokens that need no sorting. On a ring nothing else may finish.
		return t.Reachable() && !t.Puzzle.Directed() && len(t.Active) <= maxMoves && (t.Target.Distinct() || t.Ring() != nil)
	},
	NewFinder: func(t *task.Task) method.Finder { return &finder{t: t, rng: t.FreshRand()} },
	Builds: []method.Build{
		{Name: "a table of 3-cycles", Run: tableFrom(macros.ObtainCores)},
		{Name: "shorter 3-cycles", Run: tableFrom(macros.DeepenCores), Cost: 4 * time.Second},
	},
	Refine: macros.RefineCores,
	Role:   method.Finisher,
}

const (
	// Filling the table takes a step for each move of each 3-cycle.
	maxMoves = 256
	// At most maxKinds of the openings that another method hands over are tried.
	maxKinds = 4
	// Improve tries each kind of opening in scoutShare of its time, and keeps the better half for the next
	// round. The last kind gets passes of finalShare of what is left.
	scoutShare, finalShare = 0.03, 0.92
)

// openingShares are the lengths of random openings that are tried, as parts of the least length that most
// states need. An opening mixes the tokens, so that any three meet somewhere, but its own moves are wasted.
var openingShares = []float64{0.25, 0.1, 0.5}

type finder struct {
	t   *task.Task
	rng *rand.Rand
	*search
	// kinds of opening, the most promising first. They are not mixed in one beam, where the short would
	// crowd out the long before those could pay.
	kinds []*kind
}

// A bookmark has the best kind of opening for a start, once scouts of trustedScout or more have found it.
type bookmark struct{ best *kind }

const trustedScout = 20 * time.Millisecond

// A kind of opening is a given word, or a random one of some length.
type kind struct {
	given  puzzle.Word
	random int
	// shortest is the best length that it has led to.
	shortest int
}

// Find makes one greedy descent.
func (f *finder) Find(ctx context.Context, openings []puzzle.Word) error {
	f.kinds = nil
	for _, opening := range openings[:min(len(openings), maxKinds)] {
		if len(opening) > 0 {
			f.kinds = append(f.kinds, &kind{given: opening})
		}
	}
	if f.kinds == nil {
		for _, share := range openingShares {
			f.kinds = append(f.kinds, &kind{random: int(share * countingBound(f.t))})
		}
	}
	if err := f.setUp(ctx); err != nil {
		return err
	}
	f.descendGreedily(ctx, f.kinds[0])
	return nil
}

func (f *finder) setUp(ctx context.Context) error {
	if f.search != nil {
		return nil
	}
	table, err := usableTable(ctx, f.t)
	if err == nil {
		f.search = newSearch(f.t, table, f.rng)
	}
	return err
}

// countingBound estimates the length that most states need, from the number of words and of states.
func countingBound(t *task.Task) float64 {
	logStates := 0.0
	for _, orbit := range t.Puzzle.Orbits() {
		logOrders, _ := math.Lgamma(float64(len(orbit) + 1))
		logStates += logOrders
	}
	return logStates / math.Log(max(1.5, t.Branching()))
}

func (f *finder) Improve(ctx context.Context) error {
	if err := f.setUp(ctx); err != nil {
		return err
	}
	kinds := slices.Clone(f.kinds)
	mark := task.Bookmark[bookmark](f.t, 0)
	if mark.best != nil {
		kinds = []*kind{mark.best}
	}
	each := clock.Part(ctx, scoutShare)
	for len(kinds) > 1 && !f.t.Done(ctx) {
		for _, k := range kinds {
			k.shortest = f.descendInBeam(ctx, k, each)
		}
		slices.SortStableFunc(kinds, func(a, b *kind) int { return a.shortest - b.shortest })
		kinds = kinds[:len(kinds)/2]
	}
	if each >= trustedScout {
		mark.best = kinds[0]
	}
	for !f.t.Done(ctx) {
		if f.descendInBeam(ctx, kinds[0], clock.Part(ctx, finalShare)) == task.None {
			f.descendGreedily(ctx, kinds[0]) // too little time for a beam, or a dead end
		}
	}
	return nil
}
