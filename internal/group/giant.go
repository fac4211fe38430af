package group

import (
	"math/big"
	"math/rand/v2"

	"github.com/cayleyd/cayleyd/internal/perm"
)

// A giant is a group whose moved points fall into cells, and which holds every even permutation
// of each cell. All that is left to know is its quotient: which cell goes to which, with what
// parity. That is a group on two points per cell, so even 16,384 points take no time.
//
// The proof is Jordan's theorem: a transitive group on m points with a p-cycle, for a prime
// m/2 < p < m-2, holds the alternating group. Random elements only serve to find the p-cycles.
type giant struct {
	cells    [][]uint16
	cell     []int    // per point, or -1 if no move touches it
	rank     []uint16 // per point, its place in its cell
	quotient *Chain[uint16]
}

// project returns the image of p in the quotient, or nil if p tears a cell apart.
// Points 2c and 2c+1 stand for cell c, and trade places if its points arrive in odd order.
func (g *giant) project(p Perm) Perm {
	image := make(Perm, 2*len(g.cells))
	for c, cell := range g.cells {
		source := g.cell[p[cell[0]]]
		if source < 0 || len(g.cells[source]) != len(cell) {
			return nil
		}
		inside := make(Perm, len(cell))
		for rank, point := range cell {
			if g.cell[p[point]] != source {
				return nil
			}
			inside[rank] = g.rank[p[point]]
		}
		image[2*c], image[2*c+1] = uint16(2*source), uint16(2*source+1)
		if perm.IsOdd(inside) {
			image[2*c], image[2*c+1] = image[2*c+1], image[2*c]
		}
	}
	return image
}

func (g *giant) Order() *big.Int {
	order := g.quotient.Order()
	for _, cell := range g.cells {
		order.Mul(order, new(big.Int).MulRange(3, int64(len(cell))))
	}
	return order
}

// Random returns a uniformly random element.
func (g *giant) Random(rng *rand.Rand) Perm {
	want := g.quotient.Random(rng)
	p := perm.Identity(len(g.cell))
	for c, cell := range g.cells {
		for rank, from := range rng.Perm(len(cell)) {
			p[cell[rank]] = g.cells[want[2*c]/2][from]
		}
	}
	have := g.project(p)
	for c, cell := range g.cells {
		if have[2*c] != want[2*c] {
			p[cell[0]], p[cell[1]] = p[cell[1]], p[cell[0]]
		}
	}
	return p
}
