package graph

import (
	"math"
	"slices"
)

// Distances say how many moves one token needs from a point to another, if no other token matters.
type Distances struct {
	// Next has, for each point, the others to which one move takes its token.
	Next [][]uint16
	// MostMoved has, for each of the puzzle's orbits, the most of its points that one move changes.
	MostMoved []int
	table     []uint16
}

// Never is the distance between points of different orbits.
const Never = math.MaxUint16

// Distances are worked out for at most maxDistancePoints, in at most maxDistanceWork steps, which take some 30 ms.
const maxDistancePoints, maxDistanceWork = 2048, 25_000_000

// Distances returns nil if the puzzle is too large for them.
func (g *Graph) Distances() *Distances { return g.distances() }

// From returns the distance of each point from one. The caller must not change them.
func (d *Distances) From(point uint16) []uint16 {
	n := len(d.Next)
	return d.table[int(point)*n:][:n]
}

func (g *Graph) distanceBytes() int {
	if g.Degree() > maxDistancePoints {
		return 0
	}
	return 2 * g.Degree() * g.Degree()
}

func (g *Graph) findDistances() *Distances {
	n := g.Degree()
	if n > maxDistancePoints || n*len(g.Active) > maxDistanceWork {
		return nil
	}
	d := &Distances{Next: make([][]uint16, n)}
	joined, steps := make([]bool, n*n), 0
	for _, m := range g.Active {
		for to, from := range g.Perm(m) {
			if pair := int(from)*n + to; to != int(from) && !joined[pair] {
				joined[pair] = true
				d.Next[from] = append(d.Next[from], uint16(to))
				steps++
			}
		}
	}
	if n*steps > maxDistanceWork {
		return nil
	}
	d.MostMoved = g.mostMoved()
	d.table = slices.Repeat([]uint16{Never}, n*n)
	queue := make([]uint16, 0, n)
	for start := range uint16(n) {
		distance := d.From(start)
		distance[start] = 0
		queue = append(queue[:0], start)
		for i := 0; i < len(queue) && len(queue) < n; i++ {
			for _, next := range d.Next[queue[i]] {
				if distance[next] == Never {
					distance[next] = distance[queue[i]] + 1
					queue = append(queue, next)
				}
			}
		}
	}
	return d
}

func (g *Graph) mostMoved() (most []int) {
	for _, orbit := range g.Puzzle.Orbits() {
		inOrbit := 0
		for _, m := range g.Active {
			moved, perm := 0, g.Perm(m)
			for _, point := range orbit {
				if perm[point] != point {
					moved++
				}
			}
			inOrbit = max(inOrbit, moved)
		}
		most = append(most, inOrbit)
	}
	return most
}
