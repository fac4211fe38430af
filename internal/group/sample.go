package group

import (
	"math/rand/v2"
	"slices"

	"github.com/cayleyd/cayleyd/internal/perm"
)

const (
	// A chain counts as complete once so many random elements in a row sift through it. An incomplete
	// one passes each with a chance of at most a half.
	quietSifts = 20
	// Those elements come from a mixer of at least sampleSlots, after warmUp products and four for each slot.
	sampleSlots, warmUp = 12, 120
)

// A strongGenerator belongs to a level, and to all before it.
type strongGenerator[P perm.Point] struct {
	level            int
	forward, inverse []P
}

// Sample makes c the chain of some generators, by the random Schreier–Sims method. On packed rows that takes a
// fraction of a millisecond, and it writes over the representatives that c had.
//
// The chain may stop short of the group, with a chance of about one in a million. So what it has is in the group,
// but nothing else may be proved from it.
func (c *Chain[P]) Sample(generators [][]P, seed uint64) {
	c.reset()
	if len(generators) == 0 {
		return
	}
	slots := (sampleSlots + len(generators) - 1) / len(generators) * len(generators)
	elements := newMixer(generators, slots, c.identity, c.compose, rand.NewPCG(seed, 0))
	for range warmUp + 4*slots {
		elements.stir()
	}
	var strong []strongGenerator[P]
	rest := slices.Clone(c.identity)
	for quiet := 0; quiet < quietSifts; {
		quiet++
		copy(rest, elements.stir())
		if stuck, _ := c.sift(0, rest); stuck < len(c.Levels) {
			strong = append(strong, strongGenerator[P]{stuck, slices.Clone(rest), perm.Inverse(rest)})
			c.noteMoved(stuck, rest)
			c.growOrbits(strong)
			quiet = 0
		}
	}
}

// reset makes c the chain of the trivial group, and keeps its memory.
func (c *Chain[P]) reset() {
	for i := range c.Levels {
		l := &c.Levels[i]
		c.spare = append(c.spare, l.Reps[1:]...)
		c.spare = append(c.spare, l.Inverses[1:]...)
		l.Orbit, l.Reps, l.Inverses = l.Orbit[:1], l.Reps[:1], l.Inverses[:1]
		clear(l.rank)
	}
	for point := range c.lastMover {
		c.lastMover[point] = -1
	}
}

// growOrbits takes in the last of the strong generators.
func (c *Chain[P]) growOrbits(strong []strongGenerator[P]) {
	added := &strong[len(strong)-1]
	for i := range added.level + 1 {
		l := &c.Levels[i]
		known := len(l.Orbit)
		if known == 1 && i < added.level { // it fixes the points of earlier levels
			continue
		}
		for rank, image := range l.Orbit {
			if !l.reaches(added.forward[image]) {
				c.extend(l, rank, added)
			}
		}
		for rank := known; rank < len(l.Orbit); rank++ {
			for s := range strong {
				if by := &strong[s]; by.level >= i && !l.reaches(by.forward[l.Orbit[rank]]) {
					c.extend(l, rank, by)
				}
			}
		}
	}
}

// extend gives a level the product of a generator and one of its representatives.
func (c *Chain[P]) extend(l *Level[P], rank int, by *strongGenerator[P]) {
	rep, inverse := c.blank(), c.blank()
	c.compose(rep, by.forward, l.Reps[rank])
	c.compose(inverse, l.Inverses[rank], by.inverse)
	l.addRep(rep, inverse)
}

// blank returns room for an element.
func (c *Chain[P]) blank() []P {
	if len(c.spare) == 0 {
		return make([]P, len(c.identity))
	}
	last := c.spare[len(c.spare)-1]
	c.spare = c.spare[:len(c.spare)-1]
	return last
}
