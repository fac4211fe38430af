package tour

import "math"

// Bound returns a length that no order is below, given such a length for each leg.
//
// Past MaxExact it is the bound of Held and Karp. A closed tour is a tree on the other waypoints with two edges
// to waypoint 0, and an open one is such a tree with one. So the cheapest such "1-tree" is a bound. It stays one
// if each waypoint charges a toll for its edges, and repays two tolls. The tolls are raised where the tree has
// too many edges and lowered where it has too few, which brings it close to a tour.
func Bound(legs [][]int, closed bool) int {
	t := tour{legs, closed}
	if len(legs) <= MaxExact {
		return t.length(t.exact())
	}
	return t.treeBound()
}

func (t tour) treeBound() int {
	above := float64(t.length(t.improve(t.nearestNeighbour())))
	tolls := make([]float64, len(t.cost))
	best, pace := 0.0, 1.0
	for range boundSteps {
		length, excess := t.oneTree(tolls)
		best = max(best, length)
		squares := 0.0
		for _, e := range excess {
			squares += e * e
		}
		if squares == 0 { // the tree is a tour
			break
		}
		for i, e := range excess {
			tolls[i] += pace * (above - length) * e / squares
		}
		pace *= slowdown
	}
	const roundingError = 1e-9
	return int(math.Ceil(best * (1 - roundingError)))
}

// The tolls change boundSteps times, and at the end by a thousandth as much as at first.
const boundSteps, slowdown = 700, 0.99

// oneTree returns the length of the cheapest 1-tree, and how many edges each waypoint has beyond two.
func (t tour) oneTree(tolls []float64) (length float64, excess []float64) {
	n := len(t.cost)
	excess = make([]float64, n)
	// attach adds an edge from a waypoint to something that charges no toll, at the least price.
	attach := func(price func(i int) int) {
		cheapest := 1
		for i := 1; i < n; i++ {
			if float64(price(i))+tolls[i] < float64(price(cheapest))+tolls[cheapest] {
				cheapest = i
			}
		}
		length += float64(price(cheapest))
		excess[cheapest]++
	}
	attach(func(i int) int { return t.cost[0][i] })
	attach(func(i int) int { return t.onward(i, nil, 0) }) // the way home, which is free on an open tour

	// Prim's algorithm, on waypoints 1 to n-1.
	edge := func(a, b int) float64 { return float64(min(t.cost[a][b], t.cost[b][a])) }
	price := func(a, b int) float64 { return edge(a, b) + tolls[a] + tolls[b] }
	nearest := make([]int, n) // the waypoint in the tree that is nearest to each outside it
	var outside []int
	for i := 2; i < n; i++ {
		outside = append(outside, i)
		nearest[i] = 1
	}
	for len(outside) > 0 {
		pick := 0
		for i, v := range outside {
			if price(v, nearest[v]) < price(outside[pick], nearest[outside[pick]]) {
				pick = i
			}
		}
		added := outside[pick]
		outside[pick] = outside[len(outside)-1]
		outside = outside[:len(outside)-1]
		length += edge(added, nearest[added])
		excess[added]++
		excess[nearest[added]]++
		for _, v := range outside {
			if price(v, added) < price(v, nearest[v]) {
				nearest[v] = added
			}
		}
	}
	for i := 1; i < n; i++ {
		excess[i] -= 2
		length += excess[i] * tolls[i]
	}
	return length, excess
}
