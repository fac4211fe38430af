package beam

import (
	"context"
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
	state    puzzle.Perm
	roots    []lift
	inverted bool
	rate     float64 // nodes a second
	cost     int     // where the last pass ended
}

// A Finisher solves a state by a method that does not stall.
type Finisher func(ctx context.Context, state puzzle.Perm) (puzzle.Word, error)

// NewRing prepares a search. complete takes over from a pass that ends short of the goal.
func NewRing(t *task.Task, complete Finisher) *Ring {
	return &Ring{t: t, lanes: make([]*ringLane, t.Threads), complete: complete}
}

func (r *Ring) lane(i int) *ringLane {
	if r.lanes[i] != nil {
		return r.lanes[i]
	}
	t, rng := r.t, r.t.Rand(uint64(100+i))
	n, k := t.Degree(), t.Ring.K
	weights, reach := weightsFor(n, k), reachFor(n, k)
	if k == 2 && i%2 == 1 {
		weights = plainWeights
	}
	if i >= 2 || i == 1 && t.Ring.OneWay { // further lanes must differ to be of use
		for j := range weights.gaps {
			weights.gaps[j] *= 0.8 + 0.4*rng.Float64()
		}
	}
	l := &ringLane{ringPass: newRingPass(t.Graph, reach, weights, rng), inverted: i%2 == 1 && !t.Ring.OneWay}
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

// Improve searches as widely as the time allows, on all threads.
func (r *Ring) Improve(ctx context.Context) {
	t := r.t
	first := *r.lane(0)
	kernel.Parallel(t.Threads, len(r.lanes), func(_, i int) {
		l, lease := r.lane(i), t.Memory.Lease()
		defer lease.Release()
		for l.rate = max(l.rate, first.rate, 1e5); !t.Over(ctx) && len(l.roots) > 0; {
			layers := max(8, min(t.Limit()-t.Side.Ball().Radius(), max(l.cost, first.cost)*21/20+t.Degree()))
			left := task.Left(ctx)
			p := &pace{end: time.Now().Add(left - left/50), layers: layers, checked: time.Now(), rate: l.rate}
			want := min(l.rate*left.Seconds()/float64(layers)*1.5, 1<<(32-codeBits)-1)
			lease.Release()
			each := l.nodeBytes(layers)
			p.most = int(lease.TakeUpTo(min(int64(want)*each, lease.Limit()/int64(2*t.Threads)), each) / each)
			if p.width = max(1, min(p.most, int(want/1.5))); p.most == 0 || !r.pass(ctx, l, p).full {
				break // a wider pass would find nothing new
			}
		}
		l.release()
	})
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
		path, by = shorten.Algebraic(t.Graph, append(path, rest...)), task.Factor
	}
	if l.inverted {
		path, _ = t.Puzzle.Invert(path) // every move has its inverse
	}
	t.Offer(path, by)
	return end
}
