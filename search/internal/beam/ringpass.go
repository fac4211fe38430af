package beam

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/states"
)

// A step on the ring moves the cursor by up to reach places and reverses, at a cost of the shift
// plus 1. Or it only walks reach places, and goes on in that direction at its next step. A link
// packs the parent's index above the step's code: reach+shift, or one of the two walks.
const (
	maxReach = 14
	codeBits = 5
	codeMask = 1<<codeBits - 1

	walkBack, walkOn = codeMask - 1, codeMask
)

type ringNode struct {
	hash              uint64
	score, inversions int32
	cursor, home      uint16
	heading           int8 // of a walk, else 0
	span                   // while sweeping
}

// A span is the first and last position of a misplaced token.
type span struct{ first, last uint16 }

func (s span) tightened(travel []int16) span {
	for s.first < s.last && travel[s.first] == 0 {
		s.first++
	}
	for s.first < s.last && travel[s.last] == 0 {
		s.last--
	}
	return s
}

// sweep updates the span, and its price, after a reversal of some positions.
func (node *ringNode) sweep(window []int32, travel []int16) {
	old := node.span
	node.span = span{min(old.first, uint16(slices.Min(window))), max(old.last, uint16(slices.Max(window)))}.tightened(travel)
	node.score += spanWeight * (int32(node.last-node.first) - int32(old.last-old.first))
}

// A ringLayer holds the nodes of one cost, and the travel of each node's tokens.
type ringLayer struct {
	nodes  []ringNode
	travel []int16
}

// A ringPass is one thread's beam search over the lifts of one state. Its memory is reused.
type ringPass struct {
	*graph.Graph
	n, k, reach int
	weights     ringWeights
	scorer      *ringScorer
	ball        *states.Ball
	sweeping    bool
	keys        []uint64 // one for each position's travel, the cursor, and the home
	wrap        []int32  // i-reach-1, round the ring
	residues    []uint16 // i, round the ring

	layers  []ringLayer // by cost, round and round
	buckets []bucket
	seen    seen
	links   []uint32 // of every node so far
	starts  []int    // where each cost's links begin

	rows   kernel.Rows
	hashes []uint64
	picked []int
	hits   []int
	probe  states.Probe
}

// A ringEnd is where a pass got to.
type ringEnd struct {
	path   puzzle.Word
	solved bool
	// cost is that of the last layer, and full says whether the width ever mattered.
	cost int
	full bool
}

func newRingPass(g *graph.Graph, reach int, w ringWeights, rng *rand.Rand) *ringPass {
	n, k := g.Degree(), g.Ring.K
	r := &ringPass{Graph: g, n: n, k: k, reach: min(reach, maxReach, max(1, n/2)), weights: w, scorer: new(ringScorer)}
	for range n + 2 {
		r.keys = append(r.keys, rng.Uint64()|1)
	}
	for i := range n + 2*(r.reach+1) + k {
		r.wrap = append(r.wrap, int32((i-r.reach-1+2*n)%n))
	}
	r.layers, r.buckets = make([]ringLayer, r.reach+2), make([]bucket, r.reach+2)
	r.rows, r.hashes, r.residues = slices.Repeat(g.Identity(), 64), make([]uint64, 64), slices.Repeat(puzzle.Identity(n), 8)
	return r
}

// nodeBytes is the memory that one more unit of width takes in a pass of so many layers.
func (r *ringPass) nodeBytes(layers int) int64 {
	return int64(len(r.layers)*(2*r.n+24+4*8) + 8*8 + 5*layers)
}

// stepOf returns a code's shift and its cost.
func (r *ringPass) stepOf(code uint32) (shift, cost int) {
	switch code {
	case walkBack:
		return -r.reach, r.reach
	case walkOn:
		return r.reach, r.reach
	}
	shift = int(code) - r.reach
	return shift, max(shift, -shift) + 1
}

// run searches for a path shorter than limit gives. Without one, it returns the way to its best node.
//
// Near the end a beam can stall. Typically two exchanges are left far apart, and neither can be undone
// alone: one must be carried to the other, which the score does not reward. The search then goes back
// to its best node and sweeps: it is wider, and also pays for the span that holds all misplaced tokens.
func (r *ringPass) run(ctx context.Context, roots []lift, ball *states.Ball, p *pace, limit func() int) (end ringEnd) {
	for r.sweeping = false; ; r.sweeping = true {
		done := len(end.path)
		leg, stalled := r.descend(ctx, roots, ball, p, done, func() int { return limit() - done })
		end = ringEnd{append(end.path, leg.path...), leg.solved, done + leg.cost, end.full || leg.full}
		if stalled == nil || !leg.full || !p.widen() {
			return end
		}
		roots = []lift{*stalled}
	}
}

// descend is one try of run, after so many moves. If it stalls it also returns its best node.
func (r *ringPass) descend(ctx context.Context, roots []lift, ball *states.Ball, p *pace, done int, limit func() int) (end ringEnd, stalled *lift) {
	r.begin(roots, ball, p)
	shortest, width := limit(), p.width
	best, bestCost, bestIndex, bestTravel := ringNode{score: math.MaxInt32}, 0, 0, make([]int16, r.n)
	cutoffs := [2]int32{math.MaxInt32, math.MaxInt32}
	for cost, idle, work := 0, 0, 0; ; cost++ {
		layer, b := &r.layers[cost%len(r.layers)], &r.buckets[cost%len(r.layers)]
		if cost > 0 {
			cutoffs[cost%2] = math.MaxInt32
			if len(b.items) > width {
				b.keep(width)
				end.full, cutoffs[cost%2] = true, b.cutoff+2*inversionWeight
			}
			r.makeLayer(cost, b.items)
		}
		b.reset(max(cutoffs[0], cutoffs[1]))
		if idle++; len(layer.nodes) > 0 {
			idle = 0
		}
		for i := range layer.nodes {
			if layer.nodes[i].score < best.score {
				best, bestCost, bestIndex = layer.nodes[i], cost, i
			}
		}
		if bestCost == cost {
			copy(bestTravel, layer.travel[bestIndex*r.n:])
		}
		if i, rest := r.finish(layer, shortest-cost); i >= 0 {
			end.path, end.solved = append(r.path(cost, i), rest...), true
			shortest = len(end.path)
		}
		end.cost = cost
		if work += len(layer.nodes) + 8; work > 1024 {
			if work = 0; ctx.Err() != nil {
				break
			}
			shortest = min(shortest, limit())
		}
		if !end.solved && (idle == len(r.layers) || cost-bestCost > r.n/2+64) {
			stalled = new(lift{travel: bestTravel, cursor: int(best.cursor), home: int(best.home), inversions: int(best.inversions)}.cutOpen())
			break
		}
		// A path through a later layer needs more than the ball's radius from this one.
		if cost+ball.Radius()+1 >= shortest {
			break
		}
		r.expand(cost, width)
		width = p.step(done+cost, len(layer.nodes))
	}
	if !end.solved {
		end.path = r.path(bestCost, bestIndex)
	}
	return end, stalled
}

func (r *ringPass) begin(roots []lift, ball *states.Ball, p *pace) {
	w := r.weights
	if r.sweeping {
		w.haul = sweepHaul
	}
	r.scorer.set(r.n, r.k, w)
	r.ball, r.links, r.starts = ball, append(r.links[:0], make([]uint32, len(roots))...), append(r.starts[:0], 0)
	if size := p.width * p.layers * 5 / 4; len(roots) > 1 && size > cap(r.links) {
		r.links = budget.Table[uint32](size + len(roots))[:len(roots)]
	}
	if size := 4096 + 6*p.width; size > cap(r.seen) {
		r.seen = budget.Table[uint64](size)
	} else {
		r.seen = r.seen[:size]
		clear(r.seen)
	}
	for i := range r.buckets {
		r.buckets[i].reset(math.MaxInt32)
		r.layers[i].nodes = r.layers[i].nodes[:0]
	}
	first := &r.layers[0]
	first.travel = first.travel[:0]
	for _, l := range roots {
		node := ringNode{hash: uint64(l.home) * r.keys[r.n+1], score: r.scorer.score(l), inversions: int32(l.inversions), cursor: uint16(l.cursor), home: uint16(l.home)}
		node.span = span{0, uint16(r.n - 1)}.tightened(l.travel)
		for i, d := range l.travel {
			node.hash += uint64(d) * r.keys[i]
		}
		first.nodes, first.travel = append(first.nodes, node), append(first.travel, l.travel...)
	}
}

// expand scores the children of a layer into the buckets of later costs.
func (r *ringPass) expand(cost, width int) {
	layer, reach := &r.layers[cost%len(r.layers)], r.reach
	var (
		endsArray    [2*maxReach + 2 + maxTurnstile]int32
		changesArray [2*maxReach + 1]int32
		into         [codeMask + 1]*bucket
	)
	ends, changes := endsArray[:2*reach+2+r.k], changesArray[:2*reach+1]
	for code := range uint32(len(into)) {
		_, stepCost := r.stepOf(code)
		into[code] = &r.buckets[(cost+stepCost)%len(r.buckets)]
	}
	for i := range layer.nodes {
		if i%32 == 0 {
			for j := range r.buckets {
				if len(r.buckets[j].items) > 3*width+32 {
					r.buckets[j].keep(width)
				}
			}
		}
		node, travel := &layer.nodes[i], layer.travel[i*r.n:(i+1)*r.n]
		for j, position := range r.wrap[node.cursor:][:len(ends)] {
			ends[j] = int32(j) + int32(travel[position])
		}
		r.scorer.changes(changes, ends)
		first, last, link := 0, 2*reach, uint32(i)<<codeBits
		if node.heading > 0 || r.Ring.OneWay {
			first = reach
		} else if b := into[walkBack]; node.score < b.cutoff {
			b.items = append(b.items, candidate{node.score, link | walkBack})
		}
		if node.heading < 0 {
			last = reach
		} else if b := into[walkOn]; node.score < b.cutoff {
			b.items = append(b.items, candidate{node.score, link | walkOn})
		}
		if cost > 0 {
			changes[reach] = math.MaxInt32 - node.score // it would undo the last step, or repeat one of the parent's
		}
		for code := first; code <= last; code++ {
			if b, score := into[code&codeMask], node.score+changes[code]; score < b.cutoff {
				b.items = append(b.items, candidate{score, link | uint32(code)})
			}
		}
	}
}

// makeLayer turns candidates into nodes, leaving out those that were seen before.
func (r *ringPass) makeLayer(cost int, candidates []candidate) {
	n, k := r.n, r.k
	layer := &r.layers[cost%len(r.layers)]
	if cap(layer.travel) < len(candidates)*n {
		layer.travel, layer.nodes = budget.Table[int16](len(candidates)*n*5/4), make([]ringNode, 0, len(candidates)*5/4)
	}
	layer.nodes, layer.travel = layer.nodes[:0], layer.travel[:cap(layer.travel)]
	r.starts = append(r.starts, len(r.links))
	var (
		parents [codeMask + 1]*ringLayer
		shifts  [codeMask + 1]int
		nodes   [64]ringNode
		hashes  [64]uint64
	)
	for code := range uint32(len(parents)) {
		shift, stepCost := r.stepOf(code)
		parents[code], shifts[code] = &r.layers[max(0, cost-stepCost)%len(r.layers)], shift
	}
	for batch := range slices.Chunk(candidates, len(nodes)) {
		for i, c := range batch {
			code, index := c.link&codeMask, int(c.link>>codeBits)
			node := parents[code].nodes[index]
			node.score, node.heading = c.score, 0
			node.cursor = uint16(r.wrap[int(node.cursor)+r.reach+1+shifts[code]])
			if code >= walkBack {
				node.heading = int8(2*(code-walkBack)) - 1
			} else {
				r.reverse(&node, parents[code].travel[index*n:(index+1)*n])
			}
			nodes[i], hashes[i] = node, mix(node.hash+uint64(3*int(node.cursor)+int(node.heading))*r.keys[n])
		}
		kernel.Prefetch(r.seen, hashes[:len(batch)])
		for i, c := range batch {
			if !r.seen.add(hashes[i]) {
				continue
			}
			code, index := c.link&codeMask, int(c.link>>codeBits)
			from, to := parents[code].travel[index*n:(index+1)*n], layer.travel[len(layer.nodes)*n:][:n]
			copy(to, from)
			if code < walkBack {
				window := r.wrap[int(nodes[i].cursor)+r.reach+1:][:k]
				for j, position := range window {
					to[position] = from[window[k-1-j]] + int16(k-1-2*j)
				}
				if r.sweeping {
					nodes[i].sweep(window, to)
				}
			}
			layer.nodes, r.links = append(layer.nodes, nodes[i]), append(r.links, c.link)
		}
	}
}

func mix(hash uint64) uint64 { return (hash ^ hash>>32) * 0x9e3779b97f4a7c15 }

// reverse updates a node's hash and inversions for a reversal at its cursor.
func (r *ringPass) reverse(node *ringNode, travel []int16) {
	k := r.k
	window := r.wrap[int(node.cursor)+r.reach+1:][:k]
	if k == 4 {
		a, b, c, d := int64(travel[window[0]]), int64(travel[window[1]])+1, int64(travel[window[2]])+2, int64(travel[window[3]])+3
		node.hash += uint64(d-a)*(r.keys[window[0]]-r.keys[window[3]]) + uint64(c-b)*(r.keys[window[1]]-r.keys[window[2]])
		node.inversions += int32(6 + 2*((b-a)>>63+(c-a)>>63+(d-a)>>63+(c-b)>>63+(d-b)>>63+(d-c)>>63))
		return
	}
	var ends [maxTurnstile]int32
	for i, position := range window {
		ends[i] = int32(i) + int32(travel[position])
		for _, earlier := range ends[:i] {
			node.inversions += (ends[i]-earlier)>>31 | 1
		}
	}
	for i, position := range window {
		node.hash += uint64(ends[k-1-i]-ends[i]) * r.keys[position]
	}
}

// finish returns the node of a layer with the shortest known way to the goal, if that has fewer
// moves than limit, and the way. Otherwise the index is -1.
func (r *ringPass) finish(layer *ringLayer, limit int) (index int, rest puzzle.Word) {
	index = -1
	// At best every other move is a reversal that removes all its inversions; few paths come near that.
	near := int32((r.ball.Radius() + 1) * (r.k*(r.k-1) + 4) / 10)
	flush := func() {
		r.Hash(r.hashes, r.Span(r.rows, 0, len(r.picked)))
		r.hits = r.ball.Sift(r.hits[:0], r.hashes[:len(r.picked)])
		for _, hit := range r.hits {
			if path, ok := r.ball.Find(&r.probe, r.Row(r.rows, hit)); ok && len(path) < limit {
				index, rest, limit = r.picked[hit], path, len(path)
			}
		}
		r.picked = r.picked[:0]
	}
	for i := range layer.nodes {
		node := &layer.nodes[i]
		if node.inversions > min(near, int32(2*r.n)) { // the second keeps each travel within residues
			continue
		}
		if node.inversions == 0 {
			if path := turn(r.Ring, int(node.home)-int(node.cursor), r.n); len(path) < limit {
				index, rest, limit = i, path, len(path)
			}
		}
		r.rollUp(r.Row(r.rows, len(r.picked)), node, layer.travel[i*r.n:(i+1)*r.n])
		if r.picked = append(r.picked, i); len(r.picked) == len(r.hashes) {
			flush()
		}
	}
	flush()
	return index, rest
}

// rollUp writes the state that a node stands for, over a row whose padding is in place.
func (r *ringPass) rollUp(row kernel.Rows, node *ringNode, travel []int16) {
	at, token := int(node.cursor), r.n*4+int(node.cursor)-int(node.home)
	for i := range travel {
		r.Set(row, i, r.residues[token+i+int(travel[at])])
		if at++; at == len(travel) {
			at = 0
		}
	}
}

// path returns the moves from the start to a node.
func (r *ringPass) path(cost, index int) puzzle.Word {
	path := make(puzzle.Word, cost)
	for cost > 0 {
		link := r.links[r.starts[cost]+index]
		shift, stepCost := r.stepOf(link & codeMask)
		cost, index = cost-stepCost, int(link>>codeBits)
		path[cost+stepCost-1] = r.Ring.Flip
		for i := range max(shift, -shift) {
			if path[cost+i] = r.Ring.Left; shift < 0 {
				path[cost+i] = r.Ring.Right
			}
		}
	}
	return path
}

// turn returns the fewest shifts that move the cursor by so many places.
func turn(ring *graph.Ring, places, n int) puzzle.Word {
	places = (places%n + n) % n
	if !ring.OneWay && n-places < places {
		return slices.Repeat(puzzle.Word{ring.Right}, n-places)
	}
	return slices.Repeat(puzzle.Word{ring.Left}, places)
}

// release drops the memory of a wide pass.
func (r *ringPass) release() {
	clear(r.layers)
	clear(r.buckets)
	r.seen, r.links = nil, nil
}
