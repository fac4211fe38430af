package puzzle

import (
	"context"
	"math/big"
	"math/rand/v2"
	"slices"
)

// A giant is a group whose moved points fall into cells, and which holds every even permutation
// of each cell. All that is left to know is its quotient: which cell goes to which, with what
// parity. That is a group on two points per cell, so even 16,384 points take no time.
//
// The proof is Jordan's theorem: a transitive group on m points with a p-cycle, for a prime
// m/2 < p < m-2, holds the alternating group. Random elements only serve to find the p-cycles.
type giant struct {
	cells    [][]uint16
	cell     []int // per point, or -1 if no move touches it
	rank     []uint16
	quotient *chain
}

const (
	smallestCell     = 8 // no prime fits Jordan's theorem below this
	maxCellsPerOrbit = 4
	maxCells         = 10
)

// findGiant returns nil if it finds no proof, which says nothing about the group.
func findGiant(generators []Perm, orbits [][]uint16, n int) *giant {
	g := &giant{cell: slices.Repeat([]int{-1}, n), rank: make([]uint16, n)}
	orbitSize := make([]int, n)
	uncovered, moved := 0, 0
	for _, orbit := range orbits {
		if len(orbit) == 1 {
			continue
		}
		if moved++; len(orbit) < smallestCell || moved > maxCells {
			return nil
		}
		uncovered += len(orbit)
		for _, point := range orbit {
			orbitSize[point] = len(orbit)
		}
	}
	if uncovered == 0 {
		return nil
	}
	next := randomElements(generators, n)
	for try := 0; try < 600 && uncovered > 0; try++ {
		cycles := next().Cycles()
		for _, cycle := range cycles {
			p := len(cycle)
			if g.cell[cycle[0]] >= 0 || 2*maxCellsPerOrbit*p <= orbitSize[cycle[0]] || !isolatesPrimeCycle(cycles, p) {
				continue
			}
			blocks := blocksJoining(generators, cycle, n)
			if m := len(blocks[0]); m < 2*p && p < m-2 {
				uncovered -= g.addCells(blocks)
			}
		}
	}
	if uncovered > 0 || len(g.cells) > maxCells {
		return nil
	}
	images := make([]Perm, len(generators))
	for i, generator := range generators {
		images[i] = g.project(generator)
	}
	g.quotient = newChain(Identity(2*len(g.cells)), images)
	if g.quotient.complete(context.Background()) != nil {
		return nil
	}
	return g
}

func (g *giant) addCells(cells [][]uint16) (points int) {
	for _, cell := range cells {
		for rank, point := range cell {
			g.cell[point], g.rank[point] = len(g.cells), uint16(rank)
		}
		g.cells = append(g.cells, cell)
		points += len(cell)
	}
	return points
}

// isolatesPrimeCycle reports whether p is prime and some power leaves only the one cycle of length p.
func isolatesPrimeCycle(cycles [][]uint16, p int) bool {
	multiples := 0
	for _, cycle := range cycles {
		if len(cycle)%p == 0 {
			multiples++
		}
	}
	return multiples == 1 && big.NewInt(int64(p)).ProbablyPrime(0) // exact below 2^64
}

// randomElements returns a source of well-mixed elements, by product replacement.
func randomElements(generators []Perm, n int) func() Perm {
	rng := rand.New(rand.NewPCG(2, 2))
	slots := make([]Perm, 10)
	for i := range slots {
		slots[i] = slices.Clone(generators[i%len(generators)])
	}
	for _, generator := range generators[min(len(slots), len(generators)):] {
		slot := slots[rng.IntN(len(slots))]
		compose(slot, generator, slot)
	}
	product := Identity(n)
	return func() Perm {
		i := rng.IntN(len(slots))
		compose(slots[i], slots[(i+1+rng.IntN(len(slots)-1))%len(slots)], slots[i])
		return compose(product, slots[i], product)
	}
}

// blocksJoining returns the finest block system, on the orbit of points, that has them in one block.
func blocksJoining(generators []Perm, points []uint16, n int) [][]uint16 {
	sets := newPartition(n)
	var joined [][2]uint16
	join := func(a, b uint16) {
		if sets.join(a, b) {
			joined = append(joined, [2]uint16{a, b})
		}
	}
	for _, point := range points[1:] {
		join(points[0], point)
	}
	for i := 0; i < len(joined); i++ {
		for _, g := range generators {
			join(g[joined[i][0]], g[joined[i][1]])
		}
	}
	return slices.DeleteFunc(sets.classes(), func(class []uint16) bool { return len(class) == 1 })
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
		if inside.IsOdd() {
			image[2*c], image[2*c+1] = image[2*c+1], image[2*c]
		}
	}
	return image
}

func (g *giant) order() *big.Int {
	order := g.quotient.order()
	for _, cell := range g.cells {
		order.Mul(order, new(big.Int).MulRange(3, int64(len(cell))))
	}
	return order
}

// random returns a uniformly random element.
func (g *giant) random(rng *rand.Rand) Perm {
	want := g.quotient.random(rng)
	p := Identity(len(g.cell))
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

// match returns an element that takes the start exactly to the goal, or nil and why none does.
func (g *giant) match(pair Pair) (element Perm, reason string) {
	reason = "the moves keep certain sets of positions together, and this state mixes their labels differently from the goal"
	var try func(depth int, want Perm) Perm
	try = func(depth int, want Perm) Perm {
		if depth == len(g.quotient.levels) {
			p, sameLabels := g.lift(pair, want)
			if sameLabels {
				reason = "it has the wrong parity: the moves cannot make a single exchange of two labels, and the state needs one"
			}
			return p
		}
		for _, r := range g.quotient.levels[depth].reps {
			if p := try(depth+1, want.Then(r.perm)); p != nil {
				return p
			}
		}
		return nil
	}
	return try(0, Identity(2*len(g.cells))), reason
}

// lift returns an element with the given image in the quotient that takes the start to the goal.
func (g *giant) lift(pair Pair, want Perm) (element Perm, sameLabels bool) {
	p := Identity(len(g.cell))
	twins := make([][]uint16, len(g.cells)) // two points of the cell with one label
	for c, cell := range g.cells {
		to, from := byColour(cell, pair.Goal), byColour(g.cells[want[2*c]/2], pair.Start)
		for i, point := range to {
			p[point] = from[i]
			if i > 0 && pair.Goal[point] == pair.Goal[to[i-1]] {
				twins[c] = to[i-1 : i+1]
			}
		}
	}
	if pair.Wrong(p) > 0 {
		return nil, false
	}
	have := g.project(p)
	for c, twin := range twins {
		if have[2*c] == want[2*c] {
			continue
		}
		if twin == nil {
			return nil, true
		}
		p[twin[0]], p[twin[1]] = p[twin[1]], p[twin[0]]
	}
	return p, true
}

func byColour(points []uint16, colours Colouring) []uint16 {
	sorted := slices.Clone(points)
	slices.SortStableFunc(sorted, func(a, b uint16) int { return int(colours[a]) - int(colours[b]) })
	return sorted
}
