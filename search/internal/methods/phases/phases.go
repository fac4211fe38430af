// Package phases solves a puzzle in phases, through a chain of subgroups that it finds from the moves alone.
//
// A subgroup is what some of the moves, or their powers, generate. On a 3×3×3 one chain is
//
//	all moves  >  U, D, R2, L2, F2, B2  >  nothing
//
// which is Kociemba's. Each phase takes a state into the next subgroup with the moves of its own, so it never
// undoes what is done. It meets in the middle: words from the state are looked up in a table of words from the
// subgroup, by a key that shows only what the phase must put right.
//
// One path through the phases would be long. So a phase starts from up to millions of partial paths, deepens on
// their total length, and hands on the cheapest that it finds. It also tries each state's symmetric copies and
// inverse, and moves before the state as well as after it.
//
// The files follow the work:
//
//	model, symmetry           the puzzle as points, steps and symmetries
//	stabilisers, growth, key  what is measured of a subgroup
//	lattice, outline, plan    finding subgroups, estimating a phase, and the best chain
//	words, table, chain       the tables
//	worker, pool, pass        the search
//	obtain, contest, store    building, trying and storing chains
//	account                   what the user is told
//
// It wins on twisty puzzles that are too large for a beam: the megaminx, the 4×4×4 and their like.
// docs/finders.md has more.
package phases

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// Method is the search in phases.
var Method = method.Method{
	Name:      "phases",
	Strategy:  task.Beam,
	Applies:   applies,
	Builds:    builds,
	NewFinder: func(t *task.Task) method.Finder { return finder{t} },
}

const (
	// No puzzle of more than maxDegree points shrinks to a model that fits.
	maxDegree = 2 * maxPoints
	// Fewer than leastAxes leave no subgroups to go through.
	leastAxes = 3
	// The first pass takes firstWork more than the least.
	// If it finds none, it is tried up to firstTries times in all, with passGrowth times the work.
	firstWork, firstTries = 3e5, 6
	// A long search makes passes of firstPass and more, each passGrowth times the last, to have paths to show.
	firstPass, passGrowth = 15 * time.Second, 4
)

var errNoChain = errors.New("the moves have no chain of subgroups that is of use")

func applies(t *task.Task) bool {
	if !t.Reachable() || t.Puzzle.Directed() || t.Degree() > maxDegree || len(t.Active) > maxSteps {
		return false
	}
	steps, _ := findSteps(t.Graph)
	axes := len(slices.CompactFunc(steps, func(a, b step) bool { return a.axis == b.axis }))
	if axes < leastAxes || t.Ring() != nil || t.Line() != nil {
		return false
	}
	_, points := orbitLeaders(t.Graph)
	return points <= maxPoints
}

type finder struct{ task *task.Task }

func (f finder) Find(ctx context.Context, _ []puzzle.Word) error {
	t := f.task.Strict(ctx)
	chains, err := chainsInTime(ctx, t)
	if len(chains) == 0 {
		return err
	}
	c := slices.MinFunc(chains, func(a, b *chain) int { return cmp.Compare(a.leastWork(), b.leastWork()) })
	// A phase with few inputs may be unlucky in them all. More inputs then help sooner than more depth.
	work := c.leastWork() + firstWork
	for range firstTries {
		err = search(ctx, t, c, work, false)
		if err != nil || t.Limit() != task.None || t.Done(ctx) {
			break
		}
		work *= passGrowth
	}
	return err
}

func (f finder) Improve(ctx context.Context) error {
	t := f.task.Strict(ctx)
	chains, err := chainsInTime(ctx, t)
	if len(chains) == 0 {
		return err
	}
	for length := firstPass; !t.Done(ctx); length *= passGrowth {
		if clock.Left(ctx) < 3*length {
			length = clock.Left(ctx)
		}
		c, work := bestFor(chains, length.Seconds()*float64(t.Threads))
		exhausted := false
		clock.For(ctx, length, func(ctx context.Context) {
			err = search(ctx, t, c, work, true)
			exhausted = ctx.Err() == nil
		})
		if err != nil || exhausted {
			return err
		}
	}
	return nil
}

// chainsInTime returns the chains in memory that can be got through before ctx ends.
func chainsInTime(ctx context.Context, t *task.Task) (chains []*chain, err error) {
	if err := obtainAny(ctx, t); err != nil {
		return nil, err
	}
	for _, r := range []*tier{small, large} {
		if held, ok := r.key.Held(ownerOf(t)); ok && held.chain != nil {
			chains = append(chains, held.chain)
		}
	}
	if chains == nil {
		return nil, errNoChain
	}
	return slices.DeleteFunc(chains, func(c *chain) bool { return !c.fitsIn(ctx, t.Threads) }), nil
}

// fitsIn reports whether a pass has a fair chance to end in time. It needs one cluster of paths from each phase.
func (c *chain) fitsIn(ctx context.Context, threads int) bool {
	return c.leastWork()/leastClusters <= usualRate*float64(threads)*clock.Left(ctx).Seconds()
}

// bestFor returns the chain that should give the shortest path in so many seconds of one thread, and that work.
func bestFor(chains []*chain, seconds float64) (best *chain, work float64) {
	work = seconds * float64(chains[0].rate.Load())
	best = chains[0]
	for _, c := range chains[1:] {
		onlyHope := work < best.leastWork() && c.leastWork() < best.leastWork()
		if onlyHope || c.estimate(work) < best.estimate(work) {
			best = c
		}
	}
	return best, seconds * float64(best.rate.Load())
}

// search makes one pass, and offers its paths.
func search(ctx context.Context, t *task.Task, c *chain, work float64, timed bool) error {
	starts := c.startsOf(t)
	if starts == nil {
		return errNoChain
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	p := &pass{chain: c, threads: t.Threads, memory: t.Memory, work: work, timed: timed}
	p.toBeat.Store(int64(min(t.Limit(), unlimited)))
	p.offer = func(found solution) {
		t.OfferWith(found.moves, c.account(found))
		if t.Done(ctx) {
			cancel()
		}
	}
	watch := clock.Start(ctx)
	spent, err := p.run(ctx, starts)
	if elapsed := watch.Elapsed(); timed && elapsed > 10*time.Millisecond && !clock.IsCounted(ctx) {
		rate := float64(spent) / elapsed.Seconds() / float64(t.Threads)
		c.rate.Store(int64(math.Sqrt(max(1, rate) * float64(c.rate.Load()))))
	}
	return err
}

// startsOf returns the state to solve for each of a task's goals in which the same pieces are alike.
func (m *model) startsOf(t *task.Task) (starts kernel.Rows) {
	start := puzzle.Perm(t.Unpack(nil, t.Start))
	for _, element := range t.Elements {
		if slices.Equal(m.labelsFor(puzzle.Colouring(start.Then(element))), m.labels) {
			starts = append(starts, m.element(element.Inverse())...)
		}
	}
	return starts
}
