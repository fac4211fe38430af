package group

import (
	"math/big"
	"slices"

	"github.com/cayleyd/cayleyd/internal/perm"
)

const (
	smallestCell     = 8 // no prime fits Jordan's theorem below this
	maxCellsPerOrbit = 4
	maxCells         = 10
	// giantTries is how many random elements are searched for prime cycles.
	giantTries = 600
)

// A giantFinder looks for the proof that a group is a giant. It can be interrupted and resumed, and
// finds the same cells in the same order either way.
type giantFinder struct {
	giant      *giant
	generators []Perm
	orbitSize  []int
	uncovered  int // moved points that are in no cell yet
	tries      int // elements left to draw
	elements   *mixer[uint16]
	cycles     [][]uint16   // of the element in hand
	next       int          // the first of them that has not been looked at
	blocks     *blockFinder // for that cycle, if the work on it was interrupted
}

func newGiantFinder(generators []Perm, orbits [][]uint16, n int) *giantFinder {
	f := &giantFinder{generators: generators, orbitSize: make([]int, n), tries: giantTries}
	moving := slices.DeleteFunc(slices.Clone(orbits), isSingle)
	if len(moving) == 0 || len(moving) > maxCells || len(moving[0]) < smallestCell {
		return f
	}
	for _, orbit := range moving {
		f.uncovered += len(orbit)
		for _, point := range orbit {
			f.orbitSize[point] = len(orbit)
		}
	}
	f.giant = &giant{cell: slices.Repeat([]int{-1}, n), rank: make([]uint16, n)}
	f.elements = mixerOf(generators)
	return f
}

func isSingle(points []uint16) bool { return len(points) == 1 }

// find returns nil if it finds no proof, which says nothing about the group.
func (f *giantFinder) find(work *meter) (*giant, error) {
	for f.giant != nil && f.uncovered > 0 {
		if err := f.step(work); err != nil {
			return nil, err
		}
	}
	g := f.giant
	if g == nil || len(g.cells) > maxCells {
		return nil, nil
	}
	if g.quotient == nil {
		g.quotient = startChain(perm.Identity(2*len(g.cells)), nil)
	}
	for len(f.generators) > 0 {
		if err := work.spend(8 * len(g.cell)); err != nil {
			return nil, err
		}
		g.quotient.input = append(g.quotient.input, g.project(f.generators[0]))
		f.generators = f.generators[1:]
	}
	return g, g.quotient.complete(work)
}

// step looks at the next cycle of the element in hand, or draws another element, or gives up.
func (f *giantFinder) step(work *meter) error {
	if f.next < len(f.cycles) {
		if err := f.coverAround(work, f.cycles[f.next]); err != nil {
			return err
		}
		f.next++
		return nil
	}
	if f.tries == 0 {
		f.giant = nil
		return nil
	}
	element, err := f.elements.next(work)
	if err != nil {
		return err
	}
	f.tries--
	f.cycles, f.next = perm.Cycles(element), 0
	return nil
}

// coverAround adds cells if Jordan's theorem applies to a cycle and the least block that holds it.
func (f *giantFinder) coverAround(work *meter, cycle []uint16) error {
	g, p := f.giant, len(cycle)
	tooShort := 2*maxCellsPerOrbit*p <= f.orbitSize[cycle[0]]
	if g.cell[cycle[0]] >= 0 || tooShort || !isolatesPrimeCycle(f.cycles, p) {
		return nil
	}
	if f.blocks == nil {
		f.blocks = newBlockFinder(len(g.cell), f.orbitSize[cycle[0]], cycle)
	}
	for f.blocks.step(f.generators) {
		if err := work.spend(4 * len(f.generators)); err != nil {
			return err
		}
	}
	blocks := slices.DeleteFunc(f.blocks.sets.Classes(perm.Identity(len(g.cell))), isSingle)
	f.blocks = nil
	if !fitsJordan(p, len(blocks[0])) {
		return nil
	}
	for _, cell := range blocks {
		for rank, point := range cell {
			g.cell[point], g.rank[point] = len(g.cells), uint16(rank)
		}
		g.cells = append(g.cells, cell)
		f.uncovered -= len(cell)
	}
	return nil
}

// isolatesPrimeCycle reports whether p is prime and some power leaves only the one cycle of length p.
func isolatesPrimeCycle(cycles [][]uint16, p int) bool {
	multiples := 0
	for _, cycle := range cycles {
		if len(cycle)%p == 0 {
			multiples++
		}
	}
	return multiples == 1 && isPrime(p)
}

// fitsJordan reports whether a prime cycle of length p, among m points, has a length that Jordan's theorem takes.
func fitsJordan(p, m int) bool { return m < 2*p && p < m-2 }

func isPrime(p int) bool { return big.NewInt(int64(p)).ProbablyPrime(0) } // exact below 2^64
