// Package ringbeam is a beam for rings whose window is narrow, or leaves only a few tokens out.
//
// It holds the ring still and unrolls it onto a line, so that each token has a signed distance to its
// home and the pairs that must pass each other can be counted. In 2 1 4 3 those are two. A step moves a
// cursor and reverses the window there. Its score adds those inversions to prices for bad neighbours
// and displaced tokens, which the program in fit/ has fitted on random states.
//
// A node costs its copy and a few dozen look-ups. The beam wins wherever the window has up to about six
// tokens. With more, the count of inversions sorts the ring roughly but cannot finish, and others do.
//
//	ringbeam.go   the method, and its lanes
//	rough.go      the method that only sorts roughly
//	frame.go      the ring, seen with the narrower of two windows
//	lift.go       the ways to unroll a state
//	score.go      the score, with weights.go for its prices
//	pass.go       the loop over layers
//	step.go       the children of a node
//	finish.go     the last moves, from the ball
package ringbeam

import (
	"context"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/pace"
	"github.com/cayleyd/cayleyd/search/internal/shorten"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// Method is the ring beam.
var Method = method.Method{
	Name:      "ring-beam",
	Strategy:  task.Beam,
	Applies:   applies,
	NewFinder: newFinder,
}

// The score's tables cover rings of maxRing tokens. Its cost grows with the square of the window.
const maxRing, maxWindow = 2000, 16

func applies(t *task.Task) bool {
	if !t.Reachable() || t.Ring() == nil || t.Degree() > maxRing {
		return false
	}
	k := windowOf(t.Ring())
	return k >= 2 && k <= min(maxWindow, t.Degree()-3)
}

// A finder gives each thread a lane of its own. Even lanes solve the state, and odd ones its inverse,
// whose path read backwards solves the state too.
type finder struct {
	t     *task.Task
	lanes []*lane
}

type lane struct {
	*pass
	t     *task.Task
	roots []lift
	rng   *rand.Rand
	// fitted are the weights of a search's first pass. Further passes vary them, to be of use.
	fitted Weights
	// repeats is set if an earlier lane has the same state and weights, so that even the first must vary.
	repeats bool
	// plain is set in a lane that tries the lifts one by one.
	plain bool
	*bookmark
}

// A bookmark is how far a lane has got with its start.
type bookmark struct {
	pacer pace.Pacer
	cost  int // where the last pass ended
	tried int // lifts, in a plain lane
	// finishing is the time that others took to finish a pass, the last time that they had to.
	finishing time.Duration
}

func newFinder(t *task.Task) method.Finder {
	lanes := t.Threads
	if windowOf(t.Ring()) == 2 {
		lanes = max(2, lanes) // one for each kind of weights
	}
	return &finder{t: t.Relative(), lanes: make([]*lane, lanes)}
}

func (f *finder) lane(ctx context.Context, i int) *lane {
	if f.lanes[i] != nil {
		return f.lanes[i]
	}
	t := f.t
	frame := newFrame(t.Ring(), t.Target)
	l := &lane{t: t, rng: t.Rand(uint64(100 + i)), fitted: WeightsFor(frame.n, frame.k)}
	l.bookmark = task.Bookmark[bookmark](t, i)
	canInvert := t.Target.Single() && !t.Ring().OneWay
	if i%2 == 1 && canInvert {
		l.t = t.Inverse()
	}
	l.repeats = i >= 2 || i == 1 && !canInvert
	if i%2 == 1 && frame.k == 2 {
		l.fitted, l.plain = plainWeights, true
	}
	l.pass = newPass(frame, l.rng)
	l.roots = frame.roots(ctx, l.t.Start)
	if ctx.Err() == nil {
		f.lanes[i] = l // else it may lack roots
	}
	return l
}

const (
	// Find takes quickShare of its time, at a width of at most maxQuickWidth.
	quickShare, maxQuickWidth = 0.25, 24
	// quickBytes is the most memory that Find takes, if it gets stuck and widens.
	quickBytes = 4 << 20
	// A node takes about nodeTime, and copyTime more for each token.
	nodeTime, copyTime = 200e-9, 0.1e-9
	// A pass is planned for passShare of its time, since it yields little if cut short.
	passShare = 0.98
)

// Find makes one narrow pass.
func (f *finder) Find(ctx context.Context, _ []puzzle.Word) error {
	l := f.lane(ctx, 0)
	widest := quickBytes / (l.n + 64)
	if l.k >= narrowestRough {
		widest = 0 // a narrow sweep cannot finish, and the finishers are quicker
	}
	l.pacer.Fix(ctx, l.quickWidth(ctx), widest)
	l.weights = l.fitted
	l.search(ctx)
	return nil
}

func (l *lane) quickWidth(ctx context.Context) int {
	if len(l.roots) == 0 {
		return 1
	}
	// With a window of 4 a pass has about a layer for each inversion. A wider one has fewer, but slower.
	layers := float64(1 + l.roots[0].inversions)
	width := clock.Part(ctx, quickShare).Seconds() / layers / (nodeTime + copyTime*float64(l.n))
	return int(max(1, min(maxQuickWidth, width)))
}

// Improve searches as widely as the time allows, on all threads.
func (f *finder) Improve(ctx context.Context) error {
	first := f.lane(ctx, 0)
	rate, cost := max(first.pacer.Rate, 1/(50*nodeTime)), first.cost
	finishing := first.finishing
	kernel.Parallel(f.t.Threads, len(f.lanes), func(_, i int) {
		turns := max(1, len(f.lanes)-i-f.t.Threads+1) // of lanes that have yet to use this thread
		clock.Share(ctx, 1/float64(turns), func(ctx context.Context) {
			l := f.lane(ctx, i)
			l.pacer.Rate = max(l.pacer.Rate, rate)
			l.cost = max(l.cost, cost)
			l.finishing = max(l.finishing, finishing)
			if l.plain {
				l.tryEachLift(ctx)
			} else {
				l.improve(ctx)
			}
		})
	})
	return nil
}

func (l *lane) improve(ctx context.Context) {
	t := l.t
	lease := t.Memory.Lease()
	defer lease.Release()
	defer l.release()
	for done := 0; !t.Done(ctx); done++ {
		l.weights = l.fitted
		if done > 0 || l.repeats {
			l.weights = l.fitted.varied(l.rng)
		}
		limit := time.Duration(passShare * float64(l.timeForPass(ctx)))
		if !l.pacer.Plan(ctx, lease, l.plan(limit)) || !l.search(ctx) {
			return
		}
	}
}

// tryEachLift serves regular states of LRX, such as a ring in reverse. They have hundreds of lifts that
// look alike until the last moves, so a beam over all of them keeps the best only by luck. But for each
// alone a very narrow beam is nearly exact. It goes round them, the fewest inversions first, and doubles
// the width with each round.
func (l *lane) tryEachLift(ctx context.Context) {
	const firstWidth, mostRounds = 2, 12
	t := l.t
	defer l.release()
	lifts := l.allLifts(ctx, t.Start)
	for i := range lifts {
		if clock.Spend(ctx, 10*l.n) {
			return
		}
		lifts[i].inversions = inversions(lifts[i].travel)
	}
	slices.SortStableFunc(lifts, func(a, b lift) int { return a.inversions - b.inversions })
	for ; l.tried < mostRounds*len(lifts) && !t.Done(ctx); l.tried++ {
		root, round := lifts[l.tried%len(lifts)], l.tried/len(lifts)
		// Each exchange takes away one inversion, and the next needs a shift.
		if 2*root.inversions-1 >= t.Limit() {
			continue
		}
		l.weights = l.fitted.varied(l.rng)
		l.pacer.Fix(ctx, firstWidth<<round, 0)
		if end := l.run(ctx, []lift{root}, t.Store.Ball(), &l.pacer, t.Limit); end.solved {
			t.Offer(l.pathTo(end))
		}
	}
}

func (l *lane) timeForPass(ctx context.Context) time.Duration {
	return pace.BeforeFinishing(ctx, l.finishing)
}

func (l *lane) plan(limit time.Duration) pace.Pass {
	// A pass is hardly longer than the last, and stops where it could not beat the best path.
	layers := max(8, min(l.t.Limit()-l.t.Store.Ball().Radius(), l.cost*21/20+l.n))
	return pace.Pass{
		Time:      limit,
		Layers:    layers,
		NodeBytes: l.nodeBytes(layers),
		Beams:     l.t.Threads,
		Widest:    1<<(32-codeBits) - 1,
	}
}

// search makes one pass and offers its path. It reports whether a wider pass could do better.
func (l *lane) search(ctx context.Context) (narrow bool) {
	t := l.t
	if len(l.roots) == 0 {
		return false
	}
	var end outcome
	clock.For(ctx, l.timeForPass(ctx), func(ctx context.Context) {
		end = l.run(ctx, l.roots, t.Store.Ball(), &l.pacer, t.Limit)
		if ctx.Err() != nil && !end.solved { // a pass that was cut short says nothing of how long the next will be
			end.cost = max(end.cost, l.cost)
		}
	})
	l.cost = end.cost
	// Finishing is dear, so it is only tried where it could win.
	couldWin := len(end.steps)+t.Store.Ball().Radius()+l.n < t.Limit()
	if end.solved {
		t.Offer(l.pathTo(end))
	} else if couldWin {
		watch := clock.Start(ctx)
		t.Finish(ctx, []puzzle.Word{l.opening(end, len(end.steps))})
		l.finishing = watch.Elapsed()
	}
	return end.narrow
}

// pathTo returns the path of a pass that solved the ring. A narrow pass may step back, which is cancelled.
func (l *lane) pathTo(end outcome) puzzle.Word {
	return shorten.Algebraic(l.t.Graph, append(l.realMoves(end.steps), end.rest...))
}

// opening returns about the first so many moves of a pass, and then the turn that brings the tokens that
// are at home to their places. It stops where the ring is mirrored as it must be at the end.
func (l *lane) opening(end outcome, moves int) puzzle.Word {
	var (
		kept, keptCursor, cursor int
		mirrored                 uint8
	)
	for i, m := range end.steps[:moves] {
		switch m {
		case l.ring.Flip:
			mirrored ^= l.mirrors
		case l.ring.Left:
			cursor++
		default:
			cursor--
		}
		if m == l.ring.Flip && mirrored == end.ending {
			kept, keptCursor = i+1, cursor
		}
	}
	word := slices.Concat(end.steps[:kept], l.ring.Turn(end.home-keptCursor))
	return shorten.Algebraic(l.t.Graph, l.realMoves(word))
}
