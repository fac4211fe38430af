package ringbeam

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/beam"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/pace"
	"github.com/cayleyd/cayleyd/search/internal/states"
)

// A pass is one thread's beam search over the lifts of one state. Steps cost different numbers of moves,
// so it has a layer for each cost, and a bucket of candidates for each cost that a step can reach.
// Its memory is reused.
//
// A beam.Loop has one layer for each step, so there a shift would be a step of its own, and fill the beam with nodes
// that have gained nothing. On random states of TopSpin(100,4), this loop finds 1,630 moves in 70 ms of one core.
// With the same score a beam.Loop finds 1,790 in that time, and takes 240 ms for 1,630.
type pass struct {
	*frame
	// reach is how far the cursor may go in one step.
	reach    int
	weights  Weights
	scorer   *scorer
	ball     *states.Ball
	sweeping bool
	keys     []uint64 // of the hash: one for each position's travel, then the cursor, and the home
	wrap     []int32  // i-reach-1, round the ring

	layers  []layer // by cost, round and round
	buckets []beam.Bucket
	seen    beam.Seen
	links   []uint32 // of every node so far
	starts  []int    // where each cost's links begin

	lookUps
}

// An outcome is where a pass got to.
type outcome struct {
	// steps are in the frame's moves, and rest in the ring's own.
	steps, rest puzzle.Word
	solved      bool
	misplaced   int
	// home and ending are those of its best node. home is counted from where the cursor first was.
	home   int
	ending uint8
	// cost is that of the last layer, and narrow says whether the width ever mattered.
	cost   int
	narrow bool
}

const (
	// Seen has seenPerNode slots for each place in a layer.
	seenPerNode = 6
	// A bucket is cut back once it has keptPerNode candidates for each place.
	keptPerNode = 3
	// A new bucket turns away scores that are cutoffSlack worse than those kept in the last layers.
	cutoffSlack = 2 * inversionWeight
	// A pass is stuck after stallLayers, plus half the ring, without a better score.
	stallLayers = 64
	// The clock and the best path are looked at after checkNodes nodes. A layer counts as layerNodes more.
	checkNodes, layerNodes = 1024, 8
)

func newPass(f *frame, rng *rand.Rand) *pass {
	// Longer steps cost time, and pay on large rings.
	reach := min(f.k+min(4, f.n/20), maxReach, max(1, f.n/2))
	p := &pass{frame: f, reach: reach, scorer: new(scorer), lookUps: newLookUps(f)}
	for range f.n + 2 {
		p.keys = append(p.keys, rng.Uint64()|1)
	}
	for i := range f.n + 2*(reach+1) + f.k {
		p.wrap = append(p.wrap, int32((i-reach-1+2*f.n)%f.n))
	}
	p.layers = make([]layer, reach+2)
	p.buckets = make([]beam.Bucket, reach+2)
	return p
}

// nodeBytes is the memory that one more unit of width takes in a pass of so many layers.
func (p *pass) nodeBytes(layers int) int64 {
	const nodeSize, candidateSize = 32, 8
	perLayer := 2*p.n + nodeSize + (keptPerNode+1)*candidateSize
	seen := 8 * seenPerNode
	links := 5 * layers
	return int64(len(p.layers)*perLayer + seen + links)
}

// release drops the memory of a wide pass.
func (p *pass) release() {
	clear(p.layers)
	clear(p.buckets)
	p.seen, p.links = nil, nil
}

// run searches for a path shorter than limit gives. Without one, it returns the way to its best node.
//
// Near the end a beam can stall. Typically two exchanges are left far apart, and neither can be undone
// alone: one must be carried to the other, which the score does not reward. The search then goes back
// to its best node and sweeps: it is wider, and also pays for the span that holds all misplaced tokens.
func (p *pass) run(ctx context.Context, roots []lift, ball *states.Ball, pacer *pace.Pacer, limit func() int) outcome {
	var whole outcome
	p.ball = ball
	for p.sweeping = false; ; p.sweeping = true {
		done := len(whole.steps)
		leg, stalled := p.descend(ctx, roots, pacer, done, func() int { return limit() - done })
		stuckAnyway := !leg.narrow
		leg.steps = append(whole.steps, leg.steps...)
		leg.cost += done
		if p.sweeping { // its positions are counted from another cut
			leg.home = whole.home
		}
		leg.narrow = leg.narrow || whole.narrow
		whole = leg
		if stalled == nil || stuckAnyway || !pacer.Widen() {
			return whole
		}
		roots = []lift{*stalled}
	}
}

// A mark is a node that is remembered after its layer is gone.
type mark struct {
	node
	cost, index int
	travel      []int16
}

// descend is one try of run, after so many moves. If it stalls it also returns its best node.
func (p *pass) descend(
	ctx context.Context,
	roots []lift,
	pacer *pace.Pacer,
	done int,
	limit func() int,
) (outcome, *lift) {
	var (
		end         outcome
		stalled     *lift
		emptyLayers int
		unchecked   int // nodes since the last look at the clock
	)
	p.begin(roots, pacer)
	shortest := limit()
	best := mark{node: node{score: math.MaxInt32}, travel: make([]int16, p.n)}
	cutoffs := [2]int32{math.MaxInt32, math.MaxInt32} // of the last even and odd layer
	for cost := 0; ; cost++ {
		l, bucket := &p.layers[cost%len(p.layers)], &p.buckets[cost%len(p.layers)]
		if cost > 0 {
			cutoffs[cost%2] = math.MaxInt32
			if len(bucket.Items) > pacer.Width {
				bucket.Keep(pacer.Width)
				end.narrow = true
				cutoffs[cost%2] = bucket.Cutoff + cutoffSlack
			}
			p.makeLayer(cost, bucket.Items)
		}
		bucket.Reset(max(cutoffs[0], cutoffs[1]))
		end.cost = cost
		emptyLayers++
		if len(l.nodes) > 0 {
			emptyLayers = 0
		}
		best.improve(l, cost)

		if found := p.shortestFinish(l, shortest-cost); found.index >= 0 {
			end.steps = append(p.path(cost, found.index), found.turn...)
			end.rest, end.solved = found.rest, true
			shortest = len(end.steps) + len(end.rest)
		}
		unchecked += len(l.nodes) + layerNodes
		if unchecked > checkNodes {
			if clock.Spend(ctx, unchecked*p.nodeWork()) {
				break
			}
			unchecked = 0
			shortest = min(shortest, limit())
		}
		if !end.solved && (emptyLayers == len(p.layers) || cost-best.cost > p.n/2+stallLayers) {
			stalled = new(best.lift().cutOpen())
			break
		}
		// A path through a later layer needs more than the ball's radius from this one.
		if cost+p.ball.Radius()+1 >= shortest {
			break
		}
		// A window of 2 takes away one inversion for two moves at best. Within one lift that is a bound.
		if p.k == 2 && len(roots) == 1 && best.cost == cost && cost+2*int(best.inversions)-1 >= shortest {
			break
		}
		p.expand(cost, pacer.Width)
		pacer.Step(done+cost, len(l.nodes))
	}
	clock.Spend(ctx, unchecked*p.nodeWork())
	end.home = int(best.home) - roots[0].cursor
	end.ending = best.ending
	if !end.solved {
		end.steps = p.path(best.cost, best.index)
		end.misplaced = len(slices.DeleteFunc(slices.Clone(best.travel), func(d int16) bool { return d == 0 }))
	}
	return end, stalled
}

// improve moves the mark to the best node of a layer, if that is better.
func (m *mark) improve(l *layer, cost int) {
	better := -1
	for i := range l.nodes {
		if l.nodes[i].score < m.score {
			m.node, better = l.nodes[i], i
		}
	}
	if better >= 0 {
		m.cost, m.index = cost, better
		copy(m.travel, l.travel[better*len(m.travel):])
	}
}

func (m *mark) lift() lift {
	return lift{
		travel: m.travel, cursor: int(m.cursor), home: int(m.home), inversions: int(m.inversions),
		mirrored: m.mirrored, ending: m.ending,
	}
}

// begin makes the roots the layer of cost 0.
func (p *pass) begin(roots []lift, pacer *pace.Pacer) {
	w := p.weights
	if p.sweeping {
		w.carry = sweepCarry
	}
	p.scorer.set(p.n, p.k, w)
	if expected := pacer.Width * pacer.Layers * 5 / 4; !p.sweeping && expected > cap(p.links) {
		p.links = budget.Table[uint32](expected + len(roots))
	}
	p.links = append(p.links[:0], make([]uint32, len(roots))...)
	p.starts = append(p.starts[:0], 0)
	p.seen = p.seen.Reset(4096 + seenPerNode*pacer.Width)
	for i := range p.buckets {
		p.buckets[i].Reset(math.MaxInt32)
		p.layers[i].nodes = p.layers[i].nodes[:0]
	}
	first := &p.layers[0]
	first.travel = first.travel[:0]
	for _, l := range roots {
		first.nodes = append(first.nodes, p.nodeOf(l))
		first.travel = append(first.travel, l.travel...)
	}
}

// path returns the frame's moves from the start to a node.
func (p *pass) path(cost, index int) puzzle.Word {
	path := make(puzzle.Word, cost)
	for cost > 0 {
		link := p.links[p.starts[cost]+index]
		shift, stepCost := p.stepOf(link & codeMask)
		path[cost-1] = p.ring.Flip // a walk overwrites it
		cost -= stepCost
		index = int(link >> codeBits)
		move := p.ring.Left
		if shift < 0 {
			move, shift = p.ring.Right, -shift
		}
		for i := range shift {
			path[cost+i] = move
		}
	}
	return path
}

// nodeWork is the nanoseconds that it takes to make a node and score its children.
func (p *pass) nodeWork() int { return 180 + 13*p.k*p.k + p.n/4 }
