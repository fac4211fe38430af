// Package beam is the loop that beam searches share. A beam is a breadth-first search that keeps only
// the most promising states of each depth. A method supplies a Guide, which scores them:
//
//	search := beam.New(t, beam.Config{Guides: guides, Roots: roots})
//	err := search.Improve(ctx)
//
// A pass ends when a state lies in the goal's ball. If its scores stop falling before that, its best
// states go to the methods that can finish any path. Scores are estimates, so a beam proves nothing.
//
// The ring beam has steps of several costs and nodes of its own, so it has its own loop, and shares only
// Bucket and Seen.
package beam

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/pace"
	"github.com/cayleyd/cayleyd/search/internal/states"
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
	// A pass is stuck after stallLayers, plus a quarter of its depth, without a better score.
	stallLayers = 12
	// maxOpenings of its best states are then handed on.
	maxOpenings = 64
	// maxWatched states of a layer, the best, are checked for being within the wildcards.
	maxWatched = 4096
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
	// tracks says whether nodes carry the position of each token.
	tracks bool
	*bookmark
	depth int // of the current layer

	seen          Seen
	buckets       []paddedBucket
	current, next layer
	links         [][]uint32 // by depth: each node's parent, times the number of steps, plus its step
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
		tracks:   c.Roots[0].Where != nil,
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
	b.passAndFinish(ctx, 0.5)
	return nil
}

// Improve makes passes as wide as the time allows.
func (b *Search) Improve(ctx context.Context) error {
	lease := b.t.Memory.Lease()
	defer lease.Release()
	defer b.release()
	for share := scoutShare; !b.t.Done(ctx); share = mainShare {
		layers := max(4, min(b.t.Limit()-b.t.Store.Ball().Radius(), b.lastDepth+2))
		pass := pace.Pass{
			Time:      time.Duration(share * float64(b.timeForPass(ctx))),
			Layers:    layers,
			NodeBytes: b.nodeBytes(layers),
			Beams:     b.t.Threads / len(b.Guides),
			Widest:    int(math.MaxUint32 / b.steps()),
		}
		if !b.pacer.Plan(ctx, lease, pass) {
			return budget.ErrMemory
		}
		if !b.passAndFinish(ctx, cutoffShare) {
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
	candidates := 8 * (keptPerNode + 1) * len(b.Guides)
	links := 5 * layers
	return int64(rows + scoresAndHashes + seen + candidates + links)
}

func (b *Search) release() {
	b.seen, b.buckets = nil, nil
	b.current, b.next = layer{}, layer{}
	b.links = nil
}

// passAndFinish makes a pass in a share of the time, and has it finished in the rest if it gets stuck.
// It reports whether a wider pass could do better.
func (b *Search) passAndFinish(ctx context.Context, share float64) (narrow bool) {
	var openings []puzzle.Word
	clock.For(ctx, time.Duration(share*float64(b.timeForPass(ctx))), func(ctx context.Context) {
		openings, narrow = b.pass(ctx)
		if ctx.Err() == nil || b.depth > b.lastDepth {
			b.lastDepth = b.depth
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

// pass returns the ways to its best states if it gets stuck, and whether it had to leave states out.
func (b *Search) pass(ctx context.Context) (openings []puzzle.Word, narrow bool) {
	ball := b.t.Store.Ball()
	b.begin()
	bestScore, bestDepth := int32(math.MaxInt32), 0
	for b.depth = 0; ; b.depth++ {
		// A path through a later layer needs more than the ball's radius from this one.
		if b.offerPaths(ball) || b.depth+ball.Radius()+1 >= b.t.Limit() {
			return nil, narrow
		}
		scores := b.current.scores
		if len(scores) > 0 && scores[0] < bestScore {
			bestScore, bestDepth = scores[0], b.depth
		}
		stuck := len(scores) == 0 || b.depth-bestDepth > stallLayers+b.Patience+bestDepth/4
		if stuck || ctx.Err() != nil {
			return b.bestOpenings(bestDepth), narrow || !stuck
		}
		if b.advance(ctx, b.pacer.Width) {
			narrow = true
		}
		b.pacer.Step(b.depth, len(scores))
	}
}

// offerPaths offers the paths through the states of the current layer that are in the ball, or near
// enough to the goal, and reports whether there were any.
func (b *Search) offerPaths(ball *states.Ball) (found bool) {
	t, l := b.t, &b.current
	rows, hashes := l.inUserNumbering(b.Numbering)
	var probe states.Probe
	for _, i := range ball.Sift(nil, hashes) {
		rest, ok := ball.Find(&probe, t.Row(rows, i))
		if !ok {
			continue
		}
		found = true
		if b.depth+len(rest) < t.Limit()+b.Wildcards {
			b.offerIfValid(b.path(b.depth, i, rest))
		}
	}
	if b.Wildcards == 0 {
		return found
	}
	goal := t.Goal()
	for i := range min(len(l.scores), maxWatched) {
		if graph.Differences(t.Row(rows, i), goal) <= b.Wildcards && b.offerIfValid(b.path(b.depth, i, nil)) {
			return true
		}
	}
	return found
}

// offerIfValid serves where a path is only likely to be valid. From another root than the start, one
// goal of the ball may stand for a state that the task does not accept.
func (b *Search) offerIfValid(path puzzle.Word) bool {
	certain := b.Wildcards == 0 && len(b.Roots) == 1
	if !certain && !b.t.Solves(path) {
		return false
	}
	b.t.Offer(path)
	return true
}

// bestOpenings returns the ways to the first nodes of a layer, which are its best.
func (b *Search) bestOpenings(depth int) (openings []puzzle.Word) {
	for i := range min(maxOpenings, len(b.links[depth])) {
		openings = append(openings, b.path(depth, i, nil))
	}
	return openings
}

func (b *Search) steps() uint32 { return 2 * uint32(b.g.Count(b.g.Forward)) }

// path returns the way to a node, then rest, then the undoing of the moves that were made on the inverse.
func (b *Search) path(depth, index int, rest puzzle.Word) puzzle.Word {
	var head, tail puzzle.Word
	for ; depth > 0; depth-- {
		link := b.links[depth][index]
		step := Step(link % b.steps())
		if step.onInverse() {
			undo, _ := b.g.Puzzle.Inverse(step.move())
			tail = append(tail, undo)
		} else {
			head = append(head, step.move())
		}
		index = int(link / b.steps())
	}
	return slices.Concat(graph.Reversed(head), rest, tail)
}
