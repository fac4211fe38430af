// Package ballproof proves shortest paths on any puzzle, by trying every word from the start against the
// goal's ball.
//
// If no word of d moves leads into a ball of radius r, no path has d+r moves or fewer. On TopSpin(14,4)
// a ball of radius 27 and the million words of 20 moves settle a path of 47. The cost is the number of
// those words, and the ball is made larger when that would have paid. It wins wherever the ball reaches
// about half way, and no closer bound is known.
//
//	ballproof.go   the method, and what a pass costs
//	pass.go        trying every word of one length against the ball
package ballproof

import (
	"context"
	"math"
	"time"

	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/states"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// Method is the proof by the ball.
var Method = method.Method{
	Name:      "ball-proof",
	Strategy:  task.Optimal,
	Applies:   func(t *task.Task) bool { return t.Store.Exact },
	NewProver: newProver,
}

const (
	// One thread takes tryCost to try a state and buildCost to store one, for rows of up to costedRow bytes.
	tryCost, buildCost = 30 * time.Nanosecond, 150 * time.Nanosecond
	costedRow          = 32
	// A ball's table has stateBytes for a state when it is roomy, and fullStateBytes when it is full.
	stateBytes, fullStateBytes = 16, 12
	// A new ball must have minGrowth times the states of the old, or it would add too little radius.
	minGrowth = 4
	// Layers that grow by less than repetitiveShare of the branching are worth remembering.
	repetitiveShare = 0.85
	// Threads need at least fewestShared states to share, and a layer may take mostLayerBytes.
	fewestShared, mostLayerBytes = 512, 1 << 30
)

// What a prover does for a repeatable task depends on counts of states, and never on the clock.
type prover struct {
	t         *task.Task
	forward   *states.Layers // the first moves, without repeated states
	lease     *budget.Lease
	exhausted bool // forward cannot grow
	branching float64
	tails     map[int]*tails
}

func newProver(t *task.Task) method.Prover {
	p := &prover{t: t, lease: t.Memory.Lease(), branching: t.Branching(), tails: map[int]*tails{}}
	p.forward = states.NewLayers(t.Graph, t.Start, false, p.lease)
	return p
}

func (p *prover) Close() { p.lease.Release() }

func (p *prover) Search(ctx context.Context, q method.Question) (method.Answer, error) {
	answer := method.Answer{Bound: q.Bound}
	if err := p.growBall(ctx, q); err != nil {
		return answer, err
	}
	ball := p.t.Store.Ball()
	for answer.Bound <= q.Length {
		// A pass sees only the paths that have at least its depth, so it may not go past the bound.
		depth := min(answer.Bound, max(0, q.Length-ball.Radius()))
		if err := p.advance(ctx, depth); err != nil {
			return answer, err
		}
		path, found := p.pass(ctx, ball, depth)
		switch {
		case found && depth == 0: // the ball has a shortest path
			return method.Answer{Path: path, Bound: len(path)}, nil
		case found:
			answer.Path = path
			return answer, nil
		case ctx.Err() != nil:
			return answer, ctx.Err()
		case ball.Complete || p.frontier() == 0 && depth >= p.forward.Depth():
			return method.Answer{Bound: task.None}, nil
		}
		p.t.Store.StatesTried.Add(int64(p.states(depth)))
		answer.Bound = depth + ball.Radius() + 1
	}
	return answer, nil
}

func (p *prover) frontier() float64 { return float64(p.forward.Sizes()[p.forward.Depth()]) }

// rate returns the growth of the last layers.
func (p *prover) rate() float64 {
	sizes := p.forward.Sizes()
	if len(sizes) < 3 {
		return p.branching
	}
	return math.Sqrt(p.frontier() / float64(sizes[len(sizes)-3]))
}

// repetitive reports whether so many words lead to the same states that remembering them pays.
func (p *prover) repetitive() bool { return !p.exhausted && p.rate() < repetitiveShare*p.branching }

// states estimates how many states a pass tries.
func (p *prover) states(depth int) float64 {
	if depth <= p.forward.Depth() {
		return float64(p.forward.Sizes()[max(0, depth)])
	}
	rate := p.branching
	if p.repetitive() {
		rate = p.rate()
	}
	return min(1e18, p.frontier()*math.Pow(rate, float64(depth-p.forward.Depth())))
}

// nanoseconds returns the time that all threads take for so many states.
func (p *prover) nanoseconds(states float64, each time.Duration) float64 {
	rowFactor := float64(max(costedRow, p.t.Stride())) / costedRow
	return states * float64(each) * rowFactor / float64(p.t.Threads)
}

// UsesBall makes it a method.BallProver.
func (*prover) UsesBall() {}

// Cost counts on a larger ball if that helps. The best size is that at which building the ball and
// trying words against it take equally long.
func (p *prover) Cost(length int) time.Duration {
	ball := p.t.Store.Ball()
	tries, each := p.states(length-ball.Radius()), tryCost
	if p.repetitive() {
		each = buildCost
	}
	size := float64(ball.Len())
	larger := math.Sqrt(tries * size * float64(each) / float64(buildCost))
	larger = min(larger, float64(p.t.Store.FullBytes()/stateBytes))
	if larger < minGrowth*size || ball.Complete {
		return clock.Estimate(p.nanoseconds(tries, each))
	}
	return clock.Estimate(p.nanoseconds(tries*size/larger, each) + p.nanoseconds(2*larger, buildCost))
}

// growBall builds a larger ball once the passes against this one, past and to come, have cost what that would.
func (p *prover) growBall(ctx context.Context, q method.Question) error {
	t := p.t
	ball := t.Store.Ball()
	tried := float64(t.Store.StatesTried.Load()) + p.states(max(q.Length, q.Final)-ball.Radius())
	size := min(tried*float64(tryCost)/float64(buildCost), float64(t.Store.FullBytes()/fullStateBytes))
	if !q.Repeatable {
		size = min(size, float64(clock.Part(ctx, 0.5))/p.nanoseconds(1, buildCost))
	}
	if size < minGrowth*float64(ball.Len()) {
		return nil
	}
	return t.Store.Grow(ctx, int64(stateBytes*size), t.Threads, func(states int64) { t.Report("ball", states) })
}

// advance grows the forward layers towards a depth while they are too few to share among threads, or
// repetitive. The error is that of ctx.
func (p *prover) advance(ctx context.Context, depth int) error {
	t := p.t
	for !p.exhausted && p.forward.Depth() < depth && p.frontier() > 0 {
		if p.frontier() >= fewestShared && !p.repetitive() {
			break
		}
		if p.frontier()*p.rate()*float64(t.Stride()) > mostLayerBytes {
			p.exhausted = true
			break
		}
		err := p.forward.Grow(ctx, t.Threads)
		if err != nil && ctx.Err() != nil { // half a layer is of no use
			p.lease.Release()
			p.forward = states.NewLayers(t.Graph, t.Start, false, p.lease)
			return err
		}
		p.exhausted = err != nil
	}
	return nil
}
