package group

import (
	"context"
	"errors"
	"slices"

	"github.com/cayleyd/cayleyd/internal/perm"
)

// This file fills a chain exactly, by Knuth's incremental form of the Schreier–Sims method.

// maxChainBytes bounds the permutations that a chain may hold.
const maxChainBytes = 192 << 20

// ErrTooLarge is returned when a group's stabiliser chain would pass its limit.
var ErrTooLarge = errors.New("the puzzle's group is too large to work out")

// progress is how far a chain has been filled.
type progress[P perm.Point] struct {
	input  [][]P // generators that have not been added yet
	agenda []levelAgenda[P]
	open   int // no level past this one has work left
	bytes  int
	// order counts the products of the representatives so far. The work ends if it passes a maxOrder other than 0.
	order, maxOrder float64
}

// A levelAgenda is the work of one level, which is to multiply each generator onto each representative.
type levelAgenda[P perm.Point] struct {
	generators [][]P
	done       []int // by representative, the generators that have been multiplied onto it
	next       int   // no representative before this one has work left
}

// startChain starts a chain over the given order of all points. It is usable once complete returns nil.
func startChain(base []uint16, generators []Perm) *Chain[uint16] {
	c := NewChain(base, perm.Identity(len(base)), perm.Compose)
	c.progress = progress[uint16]{input: generators, agenda: make([]levelAgenda[uint16], len(base)), open: -1, order: 1}
	for i := range c.agenda {
		c.agenda[i].done = []int{0}
	}
	return c
}

// SmallChain returns the chain of a group over the given order of all points. It gives up with ErrTooLarge once
// it has found more than maxOrder elements, and so is quick on any group.
func SmallChain(ctx context.Context, base []uint16, generators []Perm, maxOrder float64) (*Chain[uint16], error) {
	c := startChain(base, generators)
	c.maxOrder = maxOrder
	return c, c.complete(&meter{ctx: ctx})
}

// complete works until the chain is finished. After an error it can be called again to go on.
func (c *Chain[P]) complete(work *meter) error {
	scratch := slices.Clone(c.identity)
	for c.open >= 0 || len(c.input) > 0 {
		if c.bytes > maxChainBytes || c.maxOrder > 0 && c.order > c.maxOrder {
			return ErrTooLarge
		}
		if err := work.spend(c.step(scratch) * len(scratch)); err != nil {
			return err
		}
	}
	return nil
}

// step multiplies one generator onto one representative of the deepest open level. The product
// is a new representative, or gives a Schreier generator for the next level. With no level open
// it adds a generator of the input. It returns its cost, in passes over a permutation.
func (c *Chain[P]) step(scratch []P) (cost int) {
	if c.open < 0 {
		generator := c.input[0]
		c.input = c.input[1:]
		return c.addGenerator(0, generator, scratch)
	}
	l, a := &c.Levels[c.open], &c.agenda[c.open]
	for a.next < len(a.done) && a.done[a.next] == len(a.generators) {
		a.next++
	}
	if a.next == len(a.done) {
		c.open--
		return 0
	}
	product := make([]P, len(scratch))
	c.compose(product, a.generators[a.done[a.next]], l.Reps[a.next])
	a.done[a.next]++
	if image := product[l.Point]; l.reaches(image) {
		c.compose(product, l.Inverses[l.Rank(image)], product)
		return 2 + c.addGenerator(c.open+1, product, scratch)
	}
	c.order *= float64(len(l.Reps)+1) / float64(len(l.Reps))
	c.bytes += 4 * len(product)
	l.addRep(product, perm.Inverse(product))
	a.done = append(a.done, 0)
	return 3
}

// addGenerator makes g a generator of a level, unless that level's subgroup has it. It returns its cost.
func (c *Chain[P]) addGenerator(at int, g, scratch []P) (cost int) {
	copy(scratch, g)
	stuck, divisions := c.sift(at, scratch)
	if stuck < len(c.Levels) {
		a := &c.agenda[at]
		a.generators = append(a.generators, g)
		a.next = 0
		c.noteMoved(at, g)
		c.open = at
		c.bytes += 2 * len(g)
	}
	return 1 + divisions
}
