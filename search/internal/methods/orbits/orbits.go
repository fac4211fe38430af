// Package orbits solves puzzles that have many orbits, such as large cubes, by annealing one word.
//
// Most orbits of such a puzzle are free: a short commutator cycles three of their pieces and disturbs
// nothing else. What is left without them is a small skeleton, which the other methods solve. The word
// for the skeleton is then edited again and again, with commutators that leave the skeleton alone.
//
// A 3-cycle has 8 moves, but it can go anywhere in the word, and mostly cancels somewhere. On a cube,
//
//	U r U'   becomes   s U r U' s'
//
// for 2 moves, where s is any slice parallel to r, and a long word has thousands of such chances. An
// edit is made if its cost in moves is below the price of the pieces that it puts right. That price starts
// low, so that only bargains are taken, and rises until the puzzle is solved. Edits that cost a little are
// made at random, so that early choices can be undone.
//
// It wins on cubes from side 4, on all but the smallest globes, and on the megaminx's larger relatives. It
// makes use of repeated labels and wildcards. Solving a skeleton first, and inserting 3-cycles where they
// cancel, come from the winners of Kaggle's Santa 2023 (wata-orz/santa2023_permutation_puzzle).
package orbits

import (
	"cmp"
	"context"
	"math/rand/v2"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// Method returns the annealing of a word over many orbits, with a solver for skeletons.
func Method(solver method.Solver) method.Method {
	return method.Method{
		Name:     "orbits",
		Strategy: task.Insert,
		Applies:  applies,
		Builds: []method.Build{
			{Name: "commutators", Run: method.Obtaining(obtainTables)},
			{Name: "tables for the skeleton", Run: studySkeleton(solver, false)},
			{Name: "the best tables for the skeleton", Run: studySkeleton(solver, true), Cost: 30 * time.Second},
		},
		NewFinder: func(t *task.Task) method.Finder {
			return &finder{t: t, solver: solver, rng: t.FreshRand(), bookmark: task.Bookmark[bookmark](t, 0)}
		},
	}
}

const (
	// Mining looks at every three moves, and an orbit's table has a byte for every three places.
	maxMoves, maxPlaces = 512, 512
	// With a single orbit, as on a globe of two rows, the beams find shorter paths.
	leastOrbits = 2
	// Find follows the schedule in quickSweeps, or in quickShare of its time if that is less.
	quickSweeps, quickShare = 100, 0.3
	// The schedule has annealShare of the time, which leaves room to finish.
	annealShare = 0.96
	// The skeleton gets the part of the time that its moves are of the whole, but at most skeletonShare.
	skeletonShare = 0.5
	// A step of the cursor takes about stepTime. The threads meet after roundSteps of them for each draft, or
	// sooner if that would leave fewer than leastRounds.
	stepTime                = 2 * time.Microsecond
	roundSteps, leastRounds = 500, 400
)

func applies(t *task.Task) bool {
	if !t.Reachable() || t.Puzzle.Directed() || len(t.Active) > maxMoves {
		return false
	}
	return len(t.Puzzle.Orbits()) >= leastOrbits && len(usableOrbits(context.Background(), t.Puzzle)) >= leastOrbits
}

type finder struct {
	t      *task.Task
	solver method.Solver
	rng    *rand.Rand

	problem  *problem
	skeleton *skeleton
	*bookmark
}

// A bookmark is what a search leaves for the next one from its start.
type bookmark struct {
	// parities says whether the skeleton needs them.
	parities bool
	// opening solves the skeleton, and leaves parities that the inner moves can fix. It is nil until there is one.
	opening puzzle.Word
	// length is that of its last path, or 0.
	length int
}

func (f *finder) Find(ctx context.Context, _ []puzzle.Word) error {
	if err := f.setUp(ctx); err != nil {
		return err
	}
	if f.length > 0 && f.t.Limit() != task.None {
		return nil // an earlier search has shown how long the word gets
	}
	sweeps, timer := 0, timerFor(ctx, clock.Part(ctx, quickShare))
	f.anneal(ctx, 1, 1, func() float64 {
		sweeps++
		return max(float64(sweeps)/quickSweeps, timer())
	})
	return ctx.Err()
}

func (f *finder) setUp(ctx context.Context) error {
	if f.skeleton != nil && f.opening != nil {
		return nil
	}
	tables, err := usableTables(ctx, f.t)
	if err != nil {
		return err
	}
	f.problem = newProblem(f.t, tables)
	if f.opening != nil {
		f.skeleton, err = newSkeleton(f.problem, f.parities)
		return err
	}
	// The skeleton is first tried as it is, since other methods may know it, and it mostly decides the parities.
	for _, f.parities = range []bool{false, true} {
		if f.skeleton, err = newSkeleton(f.problem, f.parities); err != nil {
			return err
		}
		if err := f.open(ctx, true); err != nil || f.opening != nil {
			return err
		}
	}
	return errNoThreeCycles // cannot happen, since the parities are then part of the skeleton
}

// open solves the skeleton, and keeps the word if it is the best opening so far.
func (f *finder) open(ctx context.Context, quick bool) error {
	word, err := f.skeleton.solve(ctx, f.t, f.solver, quick)
	if err != nil {
		return err
	}
	if _, fixable := f.problem.owedAfter(word); fixable && (f.opening == nil || len(word) < len(f.opening)) {
		f.opening = word
	}
	return nil
}

func (f *finder) anneal(ctx context.Context, drafts, steps int, progress func() float64) {
	p := newPopulation(f.problem, f.opening, drafts, f.t.Threads, f.rng)
	path := p.run(ctx, steps, func() float64 {
		f.t.Report("wrong points", int64(p.unsolved()))
		return progress()
	})
	if path != nil {
		f.length = len(path)
		f.t.Offer(path)
	}
}

func (f *finder) Improve(ctx context.Context) error {
	if err := f.setUp(ctx); err != nil {
		return err
	}
	share := min(skeletonShare, float64(len(f.opening))/float64(min(f.t.Limit(), cmp.Or(f.length, task.None))))
	clock.Share(ctx, share, func(ctx context.Context) { _ = f.open(ctx, false) }) // there is an opening already

	allowed := clock.Part(ctx, annealShare)
	timer := timerFor(ctx, allowed)
	steps := int(allowed / stepTime)
	// The word is about half its final length on average.
	length := cmp.Or(f.length, f.problem.places)
	each := min(max(1, 2*steps/(length*sweepsEach)), max(1, mostDrafts/f.t.Threads))
	f.anneal(ctx, each*f.t.Threads, min(roundSteps, 1+steps/leastRounds), func() float64 {
		if f.t.Done(ctx) {
			return 1
		}
		return timer()
	})
	return nil
}

// timerFor returns a function that says what part of some time has passed since now.
func timerFor(ctx context.Context, allowed time.Duration) func() float64 {
	watch := clock.Start(ctx)
	return func() float64 { return float64(watch.Elapsed()) / float64(max(1, allowed)) }
}
