package puzzle

import (
	"context"
	"errors"
	"math/big"
	"math/rand/v2"
)

// maxChainBytes bounds the permutations that a chain may hold.
const maxChainBytes = 192 << 20

// ErrGroupTooLarge is returned when a group's stabiliser chain does not fit its memory limit.
var ErrGroupTooLarge = errors.New("the puzzle's group is too large to work out")

// A chain is a stabiliser chain, built by the deterministic Schreier–Sims method in Knuth's
// incremental form. Level i describes the subgroup that fixes the points of all earlier levels,
// and each element is one product rep[0]·rep[1]·… of a representative per level.
type chain struct {
	levels []level
	input  []Perm // generators that have not been added yet
	open   int    // no level past this one has work left
	bytes  int
}

type level struct {
	point      uint16
	generators []Perm
	reps       []rep
	byImage    map[uint16]int
	next       int // no representative before this one has work left
}

// A rep is the chosen element that sends the level's point to one image.
type rep struct {
	perm, inverse Perm
	done          int // generators that have been multiplied onto it
}

// newChain starts a chain over the given order of all points. It is usable once complete returns nil.
func newChain(base []uint16, generators []Perm) *chain {
	c := &chain{levels: make([]level, len(base)), input: generators}
	identity := Identity(len(base))
	for i, point := range base {
		c.levels[i] = level{point: point, reps: []rep{{perm: identity, inverse: identity}}, byImage: map[uint16]int{point: 0}}
	}
	return c
}

// complete works until the chain is finished. After an error it can be called again to go on.
func (c *chain) complete(ctx context.Context) error {
	scratch := make(Perm, len(c.levels))
	for {
		if err := ctx.Err(); err != nil {
			return err
		}
		if c.bytes > maxChainBytes {
			return ErrGroupTooLarge
		}
		switch {
		case c.open >= 0:
			c.step(scratch)
		case len(c.input) > 0:
			c.add(0, c.input[0], scratch)
			c.input = c.input[1:]
		default:
			return nil
		}
	}
}

// step multiplies one generator onto one representative of the deepest open level. The product
// is a new representative, or gives a Schreier generator for the next level.
func (c *chain) step(scratch Perm) {
	l := &c.levels[c.open]
	for l.next < len(l.reps) && l.reps[l.next].done == len(l.generators) {
		l.next++
	}
	if l.next == len(l.reps) {
		c.open--
		return
	}
	r := &l.reps[l.next]
	product := l.generators[r.done].Then(r.perm)
	r.done++
	if known, ok := l.byImage[product[l.point]]; ok {
		c.add(c.open+1, compose(product, l.reps[known].inverse, product), scratch)
		return
	}
	l.byImage[product[l.point]] = len(l.reps)
	l.reps = append(l.reps, rep{perm: product, inverse: product.Inverse()})
	c.bytes += 4 * len(product)
}

// add makes g a generator of a level, unless that level's subgroup has it.
func (c *chain) add(at int, g, scratch Perm) {
	copy(scratch, g)
	if !c.sift(at, scratch) {
		l := &c.levels[at]
		l.generators, l.next, c.open = append(l.generators, g), 0, at
		c.bytes += 2 * len(g)
	}
}

// sift reports whether g is in the subgroup of a level, and overwrites g.
func (c *chain) sift(from int, g Perm) bool {
	for i := from; i < len(c.levels); i++ {
		l := &c.levels[i]
		if g[l.point] == l.point {
			continue
		}
		known, ok := l.byImage[g[l.point]]
		if !ok {
			return false
		}
		compose(g, l.reps[known].inverse, g)
	}
	return true
}

func (c *chain) order() *big.Int {
	order := big.NewInt(1)
	for _, l := range c.levels {
		order.Mul(order, big.NewInt(int64(len(l.reps))))
	}
	return order
}

// random returns a uniformly random element.
func (c *chain) random(rng *rand.Rand) Perm {
	g := Identity(len(c.levels))
	for _, l := range c.levels {
		if len(l.reps) > 1 {
			g = g.Then(l.reps[rng.IntN(len(l.reps))].perm)
		}
	}
	return g
}
