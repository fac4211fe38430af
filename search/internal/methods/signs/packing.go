package signs

import (
	"context"
	"slices"

	"github.com/cayleyd/cayleyd/search/internal/clock"
)

// This file bounds the cycles that any choice of the open signs can have.
//
// The cycles of one choice share no edge. So give each edge a price of at least 0, and call what a cycle
// costs less than 1 its profit. Then no choice has more cycles than all prices and all profits add up to.
// That holds for any prices. Good ones are found by descent on a pool of cycles, and the bound is then worked
// out by listing every profitable cycle afresh, so it does not depend on the pool.

// A sign is that of a token, or open.
type sign uint8

const (
	plus sign = iota
	minus
	open
)

const (
	// A black edge costs at least leastPrice, so that no profitable cycle is very long.
	leastPrice = 1.0 / 32
	// firstPrice is that of every edge at first. It fills the pool with the cycles of up to five joints.
	firstPrice = 1.0 / 11
	// margin is far above any error of rounding.
	margin = 1e-6
	// A listing gives up on a joint after maxWalk steps from it, and the bound is given up after maxListings.
	maxWalk, maxListings = 20_000, 12
	// maxPool cycles are kept, which is a few megabytes.
	maxPool = 1 << 15
)

// A packing is a row with some of its signs chosen.
type packing struct {
	// row has a fixed 0 before the tokens and n+1 after them, and where is its inverse.
	row, where []int
	signs      []sign // by place
	// prices has the black edge after each place, and then the grey edge above each token.
	prices []float64

	pool   []cycle
	pooled map[uint64]bool
	// alive has the cycles of the pool that agree with the signs.
	alive []*cycle

	// These describe the listing in progress.
	trail   cycle
	walked  int
	profits float64
}

// A cycle is a list of edges, which alternate in colour.
type cycle struct {
	edges []uint16
	// needs has twice the place, plus the sign, of each token that it passes.
	needs []uint16
	// use is how often it has been profitable lately, from 0 to 1. That tends to its share in the best packing.
	use float64
}

func newPacking(tokens []int) *packing {
	n := len(tokens)
	p := &packing{
		row:    slices.Concat([]int{0}, tokens, []int{n + 1}),
		where:  make([]int, n+2),
		signs:  slices.Repeat([]sign{open}, n+2),
		prices: slices.Repeat([]float64{firstPrice}, 2*(n+1)),
		pooled: map[uint64]bool{},
	}
	for place, token := range p.row {
		p.where[token] = place
	}
	p.signs[0], p.signs[n+1] = plus, plus
	// Some shortest path cuts no run of three or more (Hannenhalli and Pevzner, 1996), which gives their signs.
	for place := 1; place <= n; place++ {
		rise := p.row[place+1] - p.row[place]
		if rise == p.row[place]-p.row[place-1] && rise*rise == 1 {
			s := sign((1 - rise) / 2)
			p.signs[place-1], p.signs[place], p.signs[place+1] = s, s, s
		}
	}
	return p
}

func (p *packing) joints() int { return len(p.row) - 1 }

// rulesOut reports whether it can prove that no choice of the open signs has need cycles.
func (p *packing) rulesOut(ctx context.Context, need, steps int) bool {
	goal := float64(need) - margin
	for range maxListings {
		p.findAlive()
		if len(p.pool) > 0 && !p.descend(ctx, goal, steps) {
			return false
		}
		bound, complete := p.list(ctx)
		if complete && bound < goal {
			return true
		}
		if ctx.Err() != nil {
			break
		}
	}
	return false
}

func (p *packing) findAlive() {
	p.alive = p.alive[:0]
	for i := range p.pool {
		contradicts := func(need uint16) bool { return p.signs[need/2] == sign(need%2)^1 }
		if !slices.ContainsFunc(p.pool[i].needs, contradicts) {
			p.alive = append(p.alive, &p.pool[i])
		}
	}
}

// descend changes the prices until their bound on the pool is clearly below a goal, and reports whether it
// got there. It is the subgradient method with momentum, and with Polyak's rule for the size of a step.
func (p *packing) descend(ctx context.Context, goal float64, steps int) bool {
	const (
		clearly, aim = 0.02, 0.3 // below the goal
		memory       = 0.85      // of the direction, from one step to the next
		stride       = 0.25
	)
	direction := make([]float64, len(p.prices))
	excess := make([]float64, len(p.prices))
	for step := range steps {
		bound := p.poolBound(excess, memory)
		if bound < goal-clearly {
			return true
		}
		if step%16 == 15 && clock.Spend(ctx, 16*100*len(p.prices)) {
			break
		}
		norm := margin
		for edge := range direction {
			direction[edge] = memory*direction[edge] + (1-memory)*excess[edge]
			if direction[edge] > 0 || p.prices[edge] > p.floor(edge) {
				norm += direction[edge] * direction[edge]
			}
		}
		size := stride * min(1, bound-goal+aim) / max(1, norm)
		for edge := range direction {
			p.prices[edge] = max(p.floor(edge), p.prices[edge]+size*direction[edge])
		}
	}
	return false
}

func (p *packing) floor(edge int) float64 {
	if edge < p.joints() {
		return leastPrice
	}
	return 0
}

// poolBound adds up the prices and the profits in the pool. It sets the excess of each edge: how many
// profitable cycles pass it, less the one that it has room for.
func (p *packing) poolBound(excess []float64, memory float64) (bound float64) {
	for edge, price := range p.prices {
		bound += price
		excess[edge] = -1
	}
	for _, c := range p.alive {
		profit := 1.0
		for _, edge := range c.edges {
			profit -= p.prices[edge]
		}
		c.use *= memory
		if profit <= 0 {
			continue
		}
		bound += profit
		c.use += 1 - memory
		for _, edge := range c.edges {
			excess[edge]++
		}
	}
	return bound
}

// list finds every profitable cycle, each from its leftmost joint, and adds it to the pool. The bound only
// holds if the listing is complete.
func (p *packing) list(ctx context.Context) (bound float64, complete bool) {
	p.profits, complete = 0, true
	for first := range p.joints() {
		if clock.Spend(ctx, 200+20*p.walked) {
			return 0, false
		}
		p.walked = 0
		p.trail.edges = append(p.trail.edges[:0], uint16(first))
		p.pass(first+1, 0, true, 1-p.prices[first])
		complete = complete && p.walked <= maxWalk
	}
	bound = p.profits
	for _, price := range p.prices {
		bound += price
	}
	return bound, complete
}

// pass takes the trail through the token at a place, under each sign that it can have. The trail comes in
// on one side, 0 or 1: by a black edge on the left or right, or by a grey one from below or above. It leaves
// by the other colour, on the same side unless the token is turned over.
func (p *packing) pass(place, side int, byBlack bool, profit float64) {
	p.walked++
	if profit <= 0 || p.walked > maxWalk {
		return
	}
	chosen, first := p.signs[place], int(p.trail.edges[0])
	for s := plus; s <= minus; s++ {
		if chosen == s^1 {
			continue
		}
		p.signs[place] = s
		p.trail.needs = append(p.trail.needs, uint16(2*place)+uint16(s))
		out := side ^ int(s)
		edge, next := place-1+out, place-1+2*out
		if byBlack {
			edge, next = p.joints()+p.row[place]-1+out, p.where[p.row[place]-1+2*out]
		}
		if edge == first {
			p.closeTrail(profit)
		} else if edge > first {
			p.trail.edges = append(p.trail.edges, uint16(edge))
			p.pass(next, out^1, !byBlack, profit-p.prices[edge])
			p.trail.edges = p.trail.edges[:len(p.trail.edges)-1]
		}
		p.trail.needs = p.trail.needs[:len(p.trail.needs)-1]
	}
	p.signs[place] = chosen
}

func (p *packing) closeTrail(profit float64) {
	p.profits += profit
	hash := uint64(0) // a collision only keeps a cycle out of the pool
	for _, edge := range p.trail.edges {
		hash = (hash + uint64(edge) + 1) * 0x9e3779b97f4a7c15
	}
	if !p.pooled[hash] && len(p.pool) < maxPool {
		p.pooled[hash] = true
		p.pool = append(p.pool, cycle{edges: slices.Clone(p.trail.edges), needs: slices.Clone(p.trail.needs)})
	}
}

// mostDoubtful returns the open place whose signs the useful cycles disagree most about, and the sign that
// more of them need. Short cycles count for more.
func (p *packing) mostDoubtful() (place int, likelier sign) {
	p.findAlive()
	votes := make([]float64, 2*len(p.signs))
	for _, c := range p.alive {
		for _, need := range c.needs {
			votes[need] += c.use / float64(len(c.needs))
		}
	}
	most := -1.0
	for at, s := range p.signs {
		forPlus, forMinus := votes[2*at], votes[2*at+1]
		if doubt := (forPlus + margin) * (forMinus + margin); s == open && doubt > most {
			place, most = at, doubt
		}
	}
	if votes[2*place+1] > votes[2*place] {
		return place, minus
	}
	return place, plus
}
