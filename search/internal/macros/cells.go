package macros

import (
	"github.com/cayleyd/cayleyd/internal/group"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/graph"
)

// Cells are the sets of points that some 3-cycles and their conjugates mix. Those generate every even
// permutation of each cell, and nothing else. On TopSpin(30,7) the even and the odd places are two cells.
// Each point has the least point of its cell.
type Cells []uint16

// CellsOf returns the cells of some 3-cycles.
func CellsOf(g *graph.Graph, cycles [][3]uint16) Cells {
	var moves []group.Perm
	for _, m := range g.Active {
		moves = append(moves, g.Perm(m))
	}
	var together [][]uint16
	for _, cycle := range cycles {
		together = append(together, cycle[:])
	}
	return Cells(group.Blocks(g.Degree(), moves, together))
}

// CanMake reports whether the 3-cycles can make a permutation: it keeps each cell, and is even on each.
func (c Cells) CanMake(p puzzle.Perm) bool {
	for point, from := range p {
		if c[point] != c[from] {
			return false
		}
	}
	odd, oddCells := make([]bool, len(c)), 0
	for _, cycle := range p.Cycles() {
		if len(cycle)%2 == 1 {
			continue
		}
		cell := c[cycle[0]]
		odd[cell] = !odd[cell]
		if odd[cell] {
			oddCells++
		} else {
			oddCells--
		}
	}
	return oddCells == 0
}
