package beam

import (
	"context"
	"math/rand/v2"
	"time"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/shorten"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// The ring beam serves rings up to this size, and turnstiles small enough that a reversal is local.
const maxRing, maxTurnstile = 2000, 16

// FitsRing reports whether the ring beam serves a puzzle.
func FitsRing(g *graph.Graph) bool {
	return g.Ring != nil && g.Degree() <= maxRing && g.Ring.K <= min(maxTurnstile, g.Degree()-3)
}

// Ring searches a ring whose labels all differ. Each thread has a lane of its own: even lanes solve
// the state and odd ones its inverse, whose path read backwards solves the state too.
type Ring struct {
	t        *task.Task
	lanes    []*ringLane
	complete Finisher
}

type ringLane struct {
	*ringPass
	state           puzzle.Perm
	roots           []lift
	inverted, plain bool
	fitted          ringWeights
	rng             *rand.Rand
	rate            float64 // nodes a second
	cost            int     // where the last pass ended
}

// A Finisher solves a state by a method that does not stall.
type Finisher func(ctx context.Context, state puzzle.Perm) (puzzle.Word, error)

// NewRing prepares a search. complete takes over from a pass that ends short of the goal.
func NewRing(t *task.Task, complete Finisher) *Ring {
	lanes := t.Threads
	if t.Ring.K == 2 {
		lanes = max(2, lanes) // one for each kind of weights
	}
	return &Ring{t: t, lanes: make([]*ringLane, lanes), complete: complete}
}

func (r *Ring) lane(i int) *ringLane {
	if r.lanes[i] != nil {
		return r.lanes[i]
	}
	t, rng := r.t, r.t.Rand(uint64(100+i))
	n, k := t.Degree(), t.Ring.K
	l := &ringLane{fitted: weightsFor(n, k), rng: rng, inverted: i%2 == 1 && !t.Ring.OneWay, plain: k == 2 && i%2 == 1}
	if l.plain {
		l.fitted = plainWeights
	}
	if l.ringPass = newRingPass(t.Graph, reachFor(n, k), l.fitted, rng); i >= 2 || i == 1 && t.Ring.OneWay {
		l.weights = l.fitted.varied(rng) // further lanes must differ to be of use
	}
	if l.state = puzzle.Perm(t.Pair.Start); l.inverted {
		l.state = l.state.Inverse()
	}
	l.roots = lifts(l.state, k, max(16, min(256, 20000/n)))
	r.lanes[i] = l
	return l
}

// Sketch makes one narrow pass, to have a path soon.
func (r *Ring) Sketch(ctx context.Context) {
	n := r.t.Degree()
	// A pass has about n²/5 layers, and a node takes about 200 ns plus its copy.
	width := task.Left(ctx).Seconds() / 4 / (float64(n*n) / 5 * (200e-9 + 0.1e-9*float64(n)))
	r.pass(ctx, r.lane(0), &pace{width: int(max(1, min(24, width))), most: 1 << 22 / (n + 64), checked: time.Now()})
}

// plainPasses is how many passes a lane with plain weights makes in its time. On a regular state width
// hardly matters, but which of many equal lifts survives does, and that changes with the weights.
const plainPasses = 6

// Improve searches as widely as the time allows, on all threads.
func (r *Ring) Improve(ctx context.Context) {
	first := *r.lane(0)
	kernel.Parallel(r.t.Threads, len(r.lanes), func(_, i int) {
		task.Share(ctx, 1/float64(max(1, len(r.lanes)-i-r.t.Threads+1)), func(ctx context.Context) {
			l := r.lane(i)
			l.rate, l.cost = max(l.rate, first.rate, 1e5), max(l.cost, first.cost)
			r.widePasses(ctx, l)
		})
	})
}

func (r *Ring) widePasses(ctx context.Context, l *ringLane) {
	t, lease := r.t, r.t.Memory.Lease()
	defer lease.Release()
	defer l.release()
	for pass := 0; !t.Enough(ctx) && len(l.roots) > 0; pass++ {
		layers, left := max(8, min(t.Limit()-t.Side.Ball().Radius(), l.cost*21/20+t.Degree())), task.Left(ctx)
		if l.plain {
			left /= time.Duration(max(1, plainPasses-pass))
		}
		p := &pace{end: time.Now().Add(left - left/50), layers: layers, checked: time.Now(), rate: l.rate}
		want, each := min(l.rate*left.Seconds()/float64(layers)*1.5, 1<<(32-codeBits)-1), l.nodeBytes(layers)
		lease.Release()
		p.most = int(lease.TakeUpTo(min(int64(max(want, 1024))*each, lease.Limit()/int64(2*t.Threads)), each) / each)
		if p.width = max(1, min(p.most, int(want/1.5))); p.most == 0 || !r.pass(ctx, l, p).full {
			return // a wider pass would find nothing new
		}
		l.weights = l.fitted.varied(l.rng)
	}
}

func (r *Ring) pass(ctx context.Context, l *ringLane, p *pace) ringEnd {
	t := r.t
	if len(l.roots) == 0 {
		return ringEnd{}
	}
	end := l.run(ctx, l.roots, t.Side.Ball(), p, t.Limit)
	l.rate, l.cost = p.rate, end.cost
	path, by := end.path, task.Beam
	if !end.solved {
		// Finishing by factorisation is dear, so it is only tried where it could win.
		if t.Limit() != task.None && (ctx.Err() != nil || end.cost+t.Side.Ball().Radius()+t.Degree() >= t.Limit()) {
			return end
		}
		rest, err := r.complete(ctx, l.state.Then(t.Puzzle.Perm(path)))
		if err != nil {
			return end
		}
		path, by = append(path, rest...), task.Factor
	}
	if l.inverted {
		path, _ = t.Puzzle.Invert(path) // every move has its inverse
	}
	t.Offer(shorten.Algebraic(t.Graph, path), by) // a narrow pass may step back
	return end
}
