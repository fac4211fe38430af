package group

import (
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/cayleyd/cayleyd/internal/perm"
)

// A Chain is a stabiliser chain. Level i describes the subgroup that fixes the points of all earlier levels,
// and each element of the group is one product of a representative from each level, the first level's on the left.
// All orders of four tokens have levels of 4, 3, 2 and 1 representatives.
//
// A chain is filled by the Schreier–Sims method, either exactly (schreier.go) or from random elements (sample.go).
// Once filled, it may be read concurrently.
type Chain[P perm.Point] struct {
	Levels []Level[P]

	identity []P
	compose  func(dst, p, q []P)
	// lastMover has, for each point, the deepest level that moves it, or -1.
	lastMover []int
	// spare has elements of an earlier filling, to be written over.
	spare [][]P
	progress[P]
}

// A Level has an element of its subgroup for each image that the subgroup can give its point.
type Level[P perm.Point] struct {
	Point P
	// Reps[i] takes the point to Orbit[i], and Inverses[i] undoes that. The first is the identity.
	Orbit          []P
	Reps, Inverses [][]P

	rank []P // by image, its place in Orbit; nil until the point has another image
}

// Rank returns the place of an image in the orbit. It is 0 for the level's own point, and for one outside the orbit.
func (l *Level[P]) Rank(image P) int {
	if int(image) >= len(l.rank) {
		return 0
	}
	return int(l.rank[image])
}

func (l *Level[P]) reaches(image P) bool { return l.Rank(image) > 0 || image == l.Point }

func (l *Level[P]) addRep(rep, inverse []P) {
	if l.rank == nil {
		l.rank = make([]P, len(rep))
	}
	l.rank[rep[l.Point]] = P(len(l.Orbit))
	l.Orbit = append(l.Orbit, rep[l.Point])
	l.Reps = append(l.Reps, rep)
	l.Inverses = append(l.Inverses, inverse)
}

// NewChain returns the chain of the trivial group. The base lists all points that may move, in the order of the
// levels. Elements have the form of identity, which may be padded, and compose multiplies them as perm.Compose does.
func NewChain[P perm.Point](base, identity []P, compose func(dst, p, q []P)) *Chain[P] {
	c := &Chain[P]{identity: identity, compose: compose, lastMover: slices.Repeat([]int{-1}, len(identity))}
	c.Levels = make([]Level[P], len(base))
	for i, point := range base {
		c.Levels[i] = Level[P]{Point: point, Orbit: []P{point}, Reps: [][]P{identity}, Inverses: [][]P{identity}}
	}
	return c
}

// noteMoved records the points that a new generator of a level moves.
func (c *Chain[P]) noteMoved(level int, generator []P) {
	for point, from := range generator {
		if c.lastMover[point] < level && int(from) != point {
			c.lastMover[point] = level
		}
	}
}

// Settled returns, for each level, the points whose images are final once its representative is chosen.
// Apart from them it returns those that the whole group fixes.
func (c *Chain[P]) Settled() (settled [][]P, fixed []P) {
	settled = make([][]P, len(c.Levels))
	for point, level := range c.lastMover[:len(c.Levels)] {
		if level < 0 {
			fixed = append(fixed, P(point))
		} else {
			settled[level] = append(settled[level], P(point))
		}
	}
	return settled, fixed
}

// sift divides g by a representative of each level in turn, starting at one. It returns the level that has none
// for what is left of g, or the number of levels if g was in the subgroup. It also counts the divisions.
func (c *Chain[P]) sift(from int, g []P) (stuck, divisions int) {
	for i := from; i < len(c.Levels); i++ {
		l := &c.Levels[i]
		if g[l.Point] == l.Point {
			continue
		}
		rank := l.Rank(g[l.Point])
		if rank == 0 {
			return i, divisions
		}
		c.compose(g, l.Inverses[rank], g)
		divisions++
	}
	return len(c.Levels), divisions
}

// Has reports whether a permutation is in the group.
func (c *Chain[P]) Has(g []P) bool {
	stuck, _ := c.sift(0, slices.Clone(g))
	return stuck == len(c.Levels)
}

// Order returns the number of elements.
func (c *Chain[P]) Order() *big.Int {
	order := big.NewInt(1)
	for _, l := range c.Levels {
		order.Mul(order, big.NewInt(int64(len(l.Reps))))
	}
	return order
}

// Random returns a uniformly random element.
func (c *Chain[P]) Random(rng *rand.Rand) []P {
	g, next := slices.Clone(c.identity), slices.Clone(c.identity)
	for _, l := range c.Levels {
		if len(l.Reps) > 1 {
			c.compose(next, g, l.Reps[rng.IntN(len(l.Reps))])
			g, next = next, g
		}
	}
	return g
}
