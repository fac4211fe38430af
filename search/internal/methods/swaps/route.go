package swaps

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
)

// A router brings every token home. Each token wants the points next to it that are nearer to its home. A walk goes
// from a token to one that it wants to replace, and so on. If the walk comes round, all the tokens of that ring move
// on by one. If it meets a token that is home, that one has to make way. A path has at most twice as many swaps as
// the tokens have steps to go.
type router struct {
	*graph.Distances
	rng *rand.Rand
	// homes has that of the token on each point.
	homes []uint16
	path  []edge
	// walk has the points so far, and step the place of each in it, from 1.
	walk []uint16
	step []int
}

// route returns the swaps that take the token of each point to its home, or nil if ctx ends first.
func route(ctx context.Context, d *graph.Distances, homes []uint16, rng *rand.Rand) []edge {
	r := router{Distances: d, rng: rng, homes: homes, path: []edge{}, step: make([]int, len(homes))}
	for {
		start, found := r.anyAway()
		if !found {
			return r.path
		}
		r.walkFrom(start)
		if clock.Spend(ctx, 100+50*len(r.walk)) {
			return nil
		}
	}
}

// anyAway returns a point whose token is not home.
func (r *router) anyAway() (point uint16, found bool) {
	n := len(r.homes)
	first := r.rng.IntN(n)
	for i := range n {
		if point = uint16((first + i) % n); r.homes[point] != point {
			return point, true
		}
	}
	return 0, false
}

func (r *router) walkFrom(point uint16) {
	r.walk = r.walk[:0]
	for r.step[point] == 0 && r.homes[point] != point {
		r.walk = append(r.walk, point)
		r.step[point] = len(r.walk)
		point = r.wanted(point)
	}
	if r.step[point] == 0 {
		r.swap(r.walk[len(r.walk)-1], point)
	} else {
		ring := r.walk[r.step[point]-1:]
		for i, next := range slices.Backward(ring[1:]) {
			r.swap(ring[i], next)
		}
	}
	for _, visited := range r.walk {
		r.step[visited] = 0
	}
}

// wanted returns the next point of a walk. Best is one that closes a short ring, and worst one whose token is home.
func (r *router) wanted(point uint16) (best uint16) {
	const ties = 16
	toHome := r.From(r.homes[point])
	bestScore := -1
	for _, next := range r.Next[point] {
		if toHome[next] >= toHome[point] {
			continue
		}
		score := r.rng.IntN(ties)
		if r.homes[next] != next {
			score += ties * (1 + r.step[next])
		}
		if score > bestScore {
			best, bestScore = next, score
		}
	}
	return best
}

func (r *router) swap(a, b uint16) {
	r.homes[a], r.homes[b] = r.homes[b], r.homes[a]
	r.path = append(r.path, edgeOf(a, b))
}
