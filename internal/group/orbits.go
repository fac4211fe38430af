package group

import "github.com/cayleyd/cayleyd/internal/perm"

// Orbits returns the orbits of some generators, as a partition.
func Orbits[P perm.Point](n int, generators [][]P) Partition[P] {
	sets := newPartition[P](n)
	for _, generator := range generators {
		for point, from := range generator[:n] {
			if sets[point] != sets[from] {
				sets.join(P(point), from)
			}
		}
	}
	return sets.flattened()
}

// Blocks returns the finest partition that the generators keep, and that has each of some sets within one class.
func Blocks(n int, generators []Perm, together [][]uint16) Partition[uint16] {
	f := newBlockFinder(n, n, together...)
	for f.step(generators) {
	}
	return f.sets.flattened()
}

// A Partition maps each point to the least of its class. While classes are still being joined, it maps a point
// only to a lesser one of its class, as a union-find structure does.
type Partition[P perm.Point] []P

func newPartition[P perm.Point](n int) Partition[P] {
	sets := make(Partition[P], n)
	for point := range sets {
		sets[point] = P(point)
	}
	return sets
}

func (s Partition[P]) root(point P) P {
	for s[point] != point {
		s[point] = s[s[point]]
		point = s[point]
	}
	return point
}

// join merges two classes, and reports whether they were apart.
func (s Partition[P]) join(a, b P) bool {
	a, b = s.root(a), s.root(b)
	s[max(a, b)] = min(a, b)
	return a != b
}

func (s Partition[P]) flattened() Partition[P] {
	for point := range s {
		s[point] = s[s[point]] // lesser points have their root already
	}
	return s
}

// Classes lists the classes, and the points of each, as they come in some order of all points.
func (s Partition[P]) Classes(order []P) (classes [][]P) {
	number := make([]int, len(s)) // of each root's class, from 1
	for _, point := range order {
		root := s.root(point)
		if number[root] == 0 {
			classes = append(classes, nil)
			number[root] = len(classes)
		}
		classes[number[root]-1] = append(classes[number[root]-1], point)
	}
	return classes
}

// A blockFinder finds the finest system of blocks that keeps some points together. If two points are in one
// block, so are their images under every generator.
type blockFinder struct {
	sets    Partition[uint16]
	pending [][2]uint16 // joined pairs whose images have yet to be joined
	blocks  int         // so far, among the points that can be reached
}

func newBlockFinder(n, reachable int, together ...[]uint16) *blockFinder {
	f := &blockFinder{sets: newPartition[uint16](n), blocks: reachable}
	for _, points := range together {
		for _, point := range points[1:] {
			f.join(points[0], point)
		}
	}
	return f
}

func (f *blockFinder) join(a, b uint16) {
	if f.sets.join(a, b) {
		f.pending = append(f.pending, [2]uint16{a, b})
		f.blocks--
	}
}

// step joins the images of one pair, or returns false if the blocks are found.
func (f *blockFinder) step(generators []Perm) bool {
	if len(f.pending) == 0 || f.blocks == 1 {
		return false
	}
	a, b := f.pending[0][0], f.pending[0][1]
	f.pending = f.pending[1:]
	for _, g := range generators {
		f.join(g[a], g[b])
	}
	return true
}
