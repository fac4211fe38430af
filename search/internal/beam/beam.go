// Package beam is the loop that beam searches share. A beam is a breadth-first search that keeps only
// the most promising states of each depth. Most methods only supply a Guide, which scores them:
//
//	search := beam.New(t, beam.Config{Guides: guides, Roots: roots})
//	err := search.Improve(ctx)
//
// A pass ends when a state lies in the goal's ball. If its scores stop falling before that, its best
// states go to the methods that can finish any path. Scores are estimates, so a beam proves nothing.
//
// A method whose nodes are more than states, or whose steps are not moves, gives its own Nodes to a Loop.
//
//	loop.go     the Loop: from one layer to the next, and when a pass ends
//	bucket.go   the choice of the best children
//	seen.go     the hashes of recent nodes
//	beam.go     a Search: passes over plain states, as wide as the time allows
//	pass.go     the nodes of such a pass
//	guide.go    what a Search asks of its method
//	lanes.go    one Search on each thread
//	repeat.go   ever wider passes, for a method that cannot change its width within one
package beam

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/pace"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

const (
	// quickWidth is that of Find. It takes about a millisecond, and is enough on lines.
	quickWidth = 32
	// firstRate is a low guess of the nodes a second, for a beam that has not been timed.
	firstRate = 1e4
	// Improve first makes a pass in scoutShare of its time, to learn how deep they go. Later passes have
	// mainShare of what is left, and are cut off at cutoffShare, so that others can finish their work.
	scoutShare  = 0.08
	mainShare   = 0.9
	cutoffShare = 0.97
)

// Config describes a beam.
type Config struct {
	// Guides has one for each thread that works on the beam.
	Guides []Guide
	// Roots are the states to start from. A path for any of them must be one for the task.
	Roots []Node
	// Numbering is that in which the roots and guides work. Its zero value is the user's.
	Numbering graph.Numbering
	// Wildcards is the number of points that a path may leave wrong.
	Wildcards int
	// Unaided means that the beam's own paths are far shorter than any that others finish for it. They
	// are then only asked while there is no path at all.
	Unaided bool
	// QuickWidth is that of Find, for a guide whose nodes are too slow for the usual one.
	QuickWidth int
	// Patience is how many more layers than usual a pass may go without a better score.
	Patience int
	// ChildWork is the nanoseconds that the guide takes for each move of a node, if that is more than a few.
	ChildWork int
	// Lane tells apart beams that run side by side, each with its share of the threads.
	Lane int
}

// A Search is a beam over single moves. It implements method.Finder.
type Search struct {
	Config
	t   *task.Task
	g   *graph.Graph // in the guides' numbering
	rng *rand.Rand
	*bookmark
}

// A bookmark is what a beam has measured on its start.
type bookmark struct {
	// lastDepth is that of the last pass, unless it was cut short and an earlier one got farther.
	lastDepth int
	pacer     pace.Pacer
	// finishing is the time that others took to finish a pass, the last time that they had to.
	finishing time.Duration
}

// New returns a beam that goes on from what the method's earlier ones have measured.
func New(t *task.Task, c Config) *Search {
	if c.Numbering.Standard == nil {
		c.Numbering.Standard = t.Graph
	}
	mark := task.Bookmark[bookmark](t, c.Lane)
	mark.pacer.Rate = cmp.Or(mark.pacer.Rate, firstRate)
	return &Search{
		Config:   c,
		t:        t,
		g:        c.Numbering.Standard,
		rng:      t.Rand(uint64(100 + c.Lane)),
		bookmark: mark,
	}
}

// LearnFrom takes over what another beam on the same task has measured.
func (b *Search) LearnFrom(other *Search) {
	b.pacer.Rate = max(b.pacer.Rate, other.pacer.Rate)
	b.lastDepth = max(b.lastDepth, other.lastDepth)
}

// Find makes one narrow pass.
func (b *Search) Find(ctx context.Context, _ []puzzle.Word) error {
	width := cmp.Or(b.QuickWidth, quickWidth)
	b.pacer.Fix(ctx, width, width)
	b.passAndFinish(ctx, newPass(b), 0.5)
	return nil
}

// Improve makes passes as wide as the time allows.
func (b *Search) Improve(ctx context.Context) error {
	lease := b.t.Memory.Lease()
	defer lease.Release()
	p := newPass(b)
	for share := scoutShare; !b.t.Done(ctx); share = mainShare {
		layers := max(4, min(b.t.Limit()-b.t.Store.Ball().Radius(), b.lastDepth+2))
		plan := pace.Pass{
			Time:      time.Duration(share * float64(b.timeForPass(ctx))),
			Layers:    layers,
			NodeBytes: b.nodeBytes(layers),
			Beams:     b.t.Threads / len(b.Guides),
			Widest:    int(math.MaxUint32 / b.steps()),
		}
		if !b.pacer.Plan(ctx, lease, plan) {
			return budget.ErrMemory
		}
		if !b.passAndFinish(ctx, p, cutoffShare) {
			return nil // a wider pass would find nothing new
		}
	}
	return nil
}

// nodeBytes is the memory that one more unit of width takes in a pass of so many layers.
func (b *Search) nodeBytes(layers int) int64 {
	rows := 2 * 2 * b.g.Stride() // a state and its inverse, in two layers
	scoresAndHashes := 2 * (4 + 8)
	seen := 8 * seenPerNode * 4 / 3
	candidates := 8 * (2*sparePerNode + 1) * len(b.Guides)
	links := 5 * layers
	return int64(rows + scoresAndHashes + seen + candidates + links)
}

// passAndFinish makes a pass in a share of the time, and has it finished in the rest if it gets stuck.
// It reports whether a wider pass could do better.
func (b *Search) passAndFinish(ctx context.Context, p *pass, share float64) (narrow bool) {
	var openings []puzzle.Word
	clock.For(ctx, time.Duration(share*float64(b.timeForPass(ctx))), func(ctx context.Context) {
		openings, narrow = p.run(ctx)
		if ctx.Err() == nil || p.Depth() > b.lastDepth {
			b.lastDepth = p.Depth()
		}
	})
	if openings != nil && (!b.Unaided || b.t.Limit() == task.None) {
		watch := clock.Start(ctx)
		b.t.Finish(ctx, openings)
		b.finishing = watch.Elapsed()
	}
	return narrow
}

func (b *Search) timeForPass(ctx context.Context) time.Duration {
	return pace.BeforeFinishing(ctx, b.finishing)
}

func (b *Search) steps() uint32 { return 2 * uint32(b.g.Count(b.g.Forward)) }
