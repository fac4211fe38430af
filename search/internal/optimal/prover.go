// Package optimal proves shortest paths, by iterative deepening from the start into the goal's ball.
//
// If no word of d moves leads into a ball of radius r, no path has d+r moves or fewer. So each pass
// raises the lower bound by one, and the first pass that gets in has a shortest path.
package optimal

import (
	"context"
	"math"
	"time"

	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/states"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// What it takes one thread to try a state, and to add one to a ball, for rows of up to 32 bytes.
const tryCost, buildCost = 30 * time.Nanosecond, 150 * time.Nanosecond

// A Prover can be run for a while, set aside and run on. Which passes it makes depends on counts of
// states and never on the clock, so that a repeatable task gets the same path every time.
type Prover struct {
	t         *task.Task
	bound     int // no path is shorter
	finished  bool
	forward   *states.Layers // the first moves, without repeated states
	lease     *budget.Lease
	exhausted bool // forward cannot grow
	branching float64
	tails     map[int]*tails
}

// New returns a prover, which must be closed.
func New(t *task.Task) *Prover {
	p := &Prover{t: t, lease: t.Memory.Lease(), branching: t.Branching(), tails: map[int]*tails{}}
	p.forward = states.NewLayers(t.Graph, t.Start, false, p.lease)
	return p
}

// Close gives back the prover's memory.
func (p *Prover) Close() { p.lease.Release() }

// Run makes passes until the task is settled, or the next is not expected to end in time.
// With insist, it starts that pass all the same.
func (p *Prover) Run(ctx context.Context, insist bool) {
	t := p.t
	for !p.finished && !t.Over(ctx) {
		if t.Proves {
			p.bound = max(p.bound, t.Outcome().Bound)
		}
		if !insist && p.Cost(p.bound+1) > task.Left(ctx) || !p.growBall(ctx) {
			return
		}
		ball := t.Side.Ball()
		depth := max(0, p.bound-ball.Radius())
		// The best path is usually a shortest one. One pass can show that, and costs as much as all those before it.
		last := t.Limit() - 1 - ball.Radius()
		leaps := !t.Repeatable && t.Proves && depth < last && last <= p.bound && p.Cost(t.Limit()) < task.Left(ctx)/2
		if leaps {
			depth = last
		}
		if !p.advance(ctx, depth) {
			return
		}
		path, found := p.pass(ctx, ball, depth)
		switch {
		case found && leaps:
			t.Offer(path, task.Optimal)
		case found:
			t.OfferShortest(path, task.Optimal)
			p.finished = true
		case ctx.Err() != nil:
			return
		case ball.Complete || p.frontier() == 0 && depth >= p.forward.Depth():
			t.ProveUnreachable()
			p.finished = true
		default:
			t.Side.Spent.Add(int64(p.states(depth)))
			p.bound = depth + ball.Radius() + 1
			t.Prove(task.Bound(p.bound))
		}
	}
}

func (p *Prover) frontier() float64 { return float64(p.forward.Sizes()[p.forward.Depth()]) }

// rate returns the growth of the last layer.
func (p *Prover) rate() float64 {
	sizes := p.forward.Sizes()
	if len(sizes) < 3 {
		return p.branching
	}
	return math.Sqrt(p.frontier() / float64(sizes[len(sizes)-3]))
}

// repetitive reports whether so many words lead to the same states that remembering them pays.
func (p *Prover) repetitive() bool { return !p.exhausted && p.rate() < 0.85*p.branching }

// states estimates how many states a pass tries.
func (p *Prover) states(depth int) float64 {
	if depth <= p.forward.Depth() {
		return float64(p.forward.Sizes()[depth])
	}
	rate := p.branching
	if p.repetitive() {
		rate = p.rate()
	}
	return min(1e18, p.frontier()*math.Pow(rate, float64(depth-p.forward.Depth())))
}

func (p *Prover) time(states float64, each time.Duration) time.Duration {
	return time.Duration(min(1e18, states*float64(each)*float64(max(32, p.t.Stride()))/32/float64(p.t.Threads)))
}

// Cost estimates the time to rule out every path shorter than length, with a larger ball if that helps.
func (p *Prover) Cost(length int) time.Duration {
	ball := p.t.Side.Ball()
	tries := p.states(max(0, length-1-ball.Radius()))
	if length > p.bound+1 && p.t.Repeatable {
		tries *= 1 + 1/max(0.3, p.branching-1) // the passes before the last
	}
	each := tryCost
	if p.repetitive() {
		each = buildCost
	}
	size := float64(ball.Len())
	larger := min(math.Sqrt(tries*size*float64(each)/float64(buildCost)), float64(p.t.Side.FullBytes()/16))
	if larger < 4*size || ball.Complete {
		return p.time(tries, each)
	}
	return p.time(tries*size/larger, each) + p.time(2*larger, buildCost)
}

// growBall builds a ball at least four times as large, once the passes on this side, past and next,
// have cost what that would. It reports false if time ran out.
func (p *Prover) growBall(ctx context.Context) bool {
	t := p.t
	ball := t.Side.Ball()
	tried := float64(t.Side.Spent.Load()) + p.states(max(0, p.bound-ball.Radius()))
	if !t.Repeatable && t.Limit() != task.None && p.Cost(t.Limit()) < task.Left(ctx) {
		tried += p.states(max(0, t.Limit()-1-ball.Radius()))
	}
	size := min(tried*float64(tryCost)/float64(buildCost), float64(t.Side.FullBytes()/12))
	if !t.Repeatable {
		size = min(size, float64(task.Left(ctx))/2/float64(p.time(1e6, buildCost))*1e6)
	}
	if size < 4*float64(ball.Len()) {
		return true
	}
	_, err := t.Side.Grow(ctx, int64(16*size), t.Threads, func(states int64) { t.Log.Advanced("ball", states) })
	return err == nil
}

// advance grows the forward layers towards a depth while they are too few to share among threads, or
// repetitive. It reports false if time ran out.
func (p *Prover) advance(ctx context.Context, depth int) bool {
	const few, most = 512, 1 << 30
	t := p.t
	for !p.exhausted && p.forward.Depth() < depth && p.frontier() > 0 && (p.frontier() < few || p.repetitive()) {
		if p.exhausted = p.frontier()*p.rate()*float64(t.Stride()) > most; p.exhausted {
			break
		}
		if err := p.forward.Grow(ctx, t.Threads); err != nil && ctx.Err() != nil {
			p.lease.Release()
			p.forward = states.NewLayers(t.Graph, t.Start, false, p.lease)
			return false
		} else if err != nil {
			p.exhausted = true
		}
	}
	return true
}
