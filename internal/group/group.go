// Package group is the theory of permutation groups that the rest of the program needs. It works on plain slices,
// and knows nothing of names, labels or searches:
//
//	g := group.New(4, []group.Perm{{1, 2, 3, 0}, {1, 0, 2, 3}})
//	all, _ := g.Elements(ctx)
//	all.Order() // 24
//
// The files are:
//
//	group, meter             a group that is worked out on demand, and can be interrupted
//	orbits, pieces           orbits and blocks, and points that travel together
//	symmetry                 renumberings of the points that only rename the generators
//	chain                    the stabiliser chain
//	schreier, sample, mixer  filling a chain exactly, or from random elements
//	giant*, free, split      groups that are too large for a chain, but known by Jordan's theorem
//	full                     the groups of all arrangements
//	reach, match             an element that takes a start to a goal
//	corners, twisty, stray   what is wrong with a state, in a cuber's words
package group

import (
	"context"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/cayleyd/cayleyd/internal/perm"
)

// A Perm is a permutation, as package perm has them.
type Perm = []uint16

// A Group is what is known of the group that some moves generate. It is safe for concurrent use.
//
// All but the orbits is worked out on demand: a giant if the group is one, which is quick at any size, a split if
// it is large and has free orbits, and otherwise a chain. Work that a context cuts short is kept for the next call.
type Group struct {
	degree     int
	generators []Perm
	orbits     [][]uint16

	giant  lazy[*giant]  // nil if no proof was found
	twisty lazy[*twisty] // nil if the puzzle has no corners
	free   lazy[[]FreeOrbit]
	split  lazy[*split] // nil if the puzzle is small or has no free orbit
	chain  lazy[*Chain[uint16]]
}

// New returns the group of some permutations of n points. It keeps the slices.
func New(n int, generators []Perm) *Group {
	g := &Group{degree: n, generators: generators}
	g.orbits = Orbits(n, generators).Classes(perm.Identity(n))
	slices.SortStableFunc(g.orbits, func(a, b []uint16) int { return len(a) - len(b) })

	var finder *giantFinder
	g.giant.init(func(work *meter) (*giant, error) {
		if finder == nil {
			finder = newGiantFinder(g.generators, g.orbits, n)
		}
		return finder.find(work)
	})
	var pieces *twisty
	g.twisty.init(func(work *meter) (_ *twisty, err error) {
		if pieces == nil {
			pieces, err = g.newTwisty(work)
		}
		if pieces == nil {
			return nil, err
		}
		return pieces, pieces.core.complete(work)
	})
	g.initSplit(n)
	var whole *Chain[uint16]
	g.chain.init(func(work *meter) (*Chain[uint16], error) {
		if whole == nil {
			whole = startChain(slices.Concat(g.orbits...), g.generators)
		}
		return whole, whole.complete(work)
	})
	return g
}

func (g *Group) initSplit(n int) {
	var finder *freeFinder
	g.free.init(func(work *meter) ([]FreeOrbit, error) {
		if finder == nil {
			finder = newFreeFinder(g.generators, g.orbits, n)
		}
		return finder.find(work)
	})
	var parts *split
	g.split.init(func(work *meter) (*split, error) {
		if n <= maxPlainChain {
			return nil, nil
		}
		free, err := g.free.get(work)
		if len(free) == 0 {
			return nil, err
		}
		if parts == nil {
			parts = newSplit(free, g.generators, n)
		}
		return parts, parts.quotient.complete(work)
	})
}

// Orbits returns the sets of points that the generators mix among themselves, smallest first, each in rising order.
func (g *Group) Orbits() [][]uint16 { return g.orbits }

// Elements is a group that can be counted and drawn from.
type Elements interface {
	Order() *big.Int
	Random(*rand.Rand) Perm
}

// Elements works the group out.
func (g *Group) Elements(ctx context.Context) (Elements, error) {
	work := &meter{ctx: ctx}
	giant, err := g.giant.get(work)
	if giant != nil || err != nil {
		return giant, err
	}
	parts, err := g.split.get(work)
	if parts != nil || err != nil {
		return parts, err
	}
	return g.chain.get(work)
}
