// Package tour chooses the order in which to visit waypoints, from a table of the costs between them. order.go
// finds a short order, and bound.go proves how short any can be.
package tour

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

// MaxExact is the most waypoints whose best order is found exactly.
const MaxExact = 12

// A larger order is shaken kickWork/n² times, which takes some tenths of a second. With 50 waypoints that is
// nearly always the best order.
const kickWork = 25_000_000

// Order returns a short order of visits that starts at waypoint 0. cost[i][j] is the length of the leg
// from i to j, which may differ from that of the way back. With closed, the tour returns to 0.
func Order(ctx context.Context, cost [][]int, closed bool, rng *rand.Rand) []int {
	t := tour{cost, closed}
	n := len(cost)
	if n <= MaxExact {
		return t.exact()
	}
	best := t.improve(t.nearestNeighbour())
	current := best
	for kicks := min(kickWork/(n*n), n*n*n); kicks > 0 && ctx.Err() == nil; kicks-- {
		other := t.improve(kick(current, rng))
		// Going on from an order that is one move worse than the best gets out of most local optima.
		if t.length(other) <= t.length(best)+1 {
			current = other
		}
		if t.length(other) < t.length(best) {
			best = other
		}
	}
	return best
}

type tour struct {
	cost   [][]int
	closed bool
}

// onward returns the cost from a waypoint to position i of an order, which may be past its end.
func (t tour) onward(from int, order []int, i int) int {
	switch {
	case i < len(order):
		return t.cost[from][order[i]]
	case t.closed:
		return t.cost[from][0]
	}
	return 0
}

func (t tour) length(order []int) (length int) {
	for i, from := range order {
		length += t.onward(from, order, i+1)
	}
	return length
}

// exact is the Held–Karp recurrence: rest[visited][at] is the least cost of finishing from there.
func (t tour) exact() []int {
	n := len(t.cost)
	rest, next := make([][MaxExact]int, 1<<n), make([][MaxExact]int, 1<<n)
	for at := range n {
		rest[1<<n-1][at] = t.onward(at, nil, 0)
	}
	for visited := 1<<n - 2; visited > 0; visited-- {
		for at := range n {
			rest[visited][at] = math.MaxInt
			for to := range n {
				if visited&(1<<to) == 0 && t.cost[at][to]+rest[visited|1<<to][to] < rest[visited][at] {
					rest[visited][at], next[visited][at] = t.cost[at][to]+rest[visited|1<<to][to], to
				}
			}
		}
	}
	order := []int{0}
	for visited := 1; len(order) < n; visited |= 1 << order[len(order)-1] {
		order = append(order, next[visited][order[len(order)-1]])
	}
	return order
}

func (t tour) nearestNeighbour() []int {
	order := make([]int, len(t.cost))
	for i := range order {
		order[i] = i
	}
	for i := 1; i < len(order); i++ {
		for j := i + 1; j < len(order); j++ {
			if from := t.cost[order[i-1]]; from[order[j]] < from[order[i]] {
				order[i], order[j] = order[j], order[i]
			}
		}
	}
	return order
}

// improve reverses stretches (2-opt) and moves short ones elsewhere (or-opt) while that helps.
func (t tour) improve(order []int) []int {
	for improved := true; improved; {
		improved = false
		for i := 1; i < len(order); i++ {
			improved = t.reverseFrom(order, i) || t.moveFrom(order, i) || improved
		}
	}
	return order
}

func (t tour) reverseFrom(order []int, i int) bool {
	before, turned := t.cost[order[i-1]], 0 // turned is what walking the stretch backwards adds
	for j := i + 1; j < len(order); j++ {
		turned += t.cost[order[j]][order[j-1]] - t.cost[order[j-1]][order[j]]
		if before[order[j]]+turned+t.onward(order[i], order, j+1) < before[order[i]]+t.onward(order[j], order, j+1) {
			slices.Reverse(order[i : j+1])
			return true
		}
	}
	return false
}

func (t tour) moveFrom(order []int, i int) bool {
	for end := i + 1; end <= min(len(order), i+3); end++ {
		first, last := order[i], order[end-1]
		saved := t.cost[order[i-1]][first] + t.onward(last, order, end) - t.onward(order[i-1], order, end)
		for j, at := range order {
			if j >= i-1 && j < end || t.cost[at][first]+t.onward(last, order, j+1)-t.onward(at, order, j+1) >= saved {
				continue
			}
			if j < i {
				copy(order[j+1:], slices.Concat(order[i:end], order[j+1:i]))
			} else {
				copy(order[i:], slices.Concat(order[end:j+1], order[i:end]))
			}
			return true
		}
	}
	return false
}

// kick exchanges two neighbouring stretches, which the local moves cannot undo in one step.
func kick(order []int, rng *rand.Rand) []int {
	cuts := rng.Perm(len(order))[:3]
	slices.Sort(cuts)
	a := cuts[0] + 1
	b := cuts[1] + 1
	c := cuts[2] + 1
	return slices.Concat(order[:a], order[b:c], order[a:b], order[c:])
}
