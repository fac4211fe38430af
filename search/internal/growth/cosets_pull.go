package growth

import (
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/cayleyd/cayleyd/puzzle"
)

// A table is what an edge does to patterns.
type table struct {
	// source has the bit in the neighbour for each bit of the block itself, and target is its inverse.
	source, target []uint16
}

// table returns the table of an element of the lower subgroup. Two threads may both make it, with equal results.
func (s *cosets) table(element uint16) *table {
	if t := s.tables[element].Load(); t != nil {
		return t
	}
	reps := make([]int, len(s.lower))
	rest := int(element)
	for i, l := range slices.Backward(s.lower) {
		reps[i] = rest % len(l.Reps)
		rest /= len(l.Reps)
	}
	source := puzzle.Identity(len(s.patterns))
	for i, rep := range reps {
		if rep > 0 {
			permute(source, s.repTables[i][rep], source)
		}
	}
	t := &table{source: source, target: source.Inverse()}
	s.tables[element].Store(t)
	return t
}

// A puller makes one block's part of the next layer from the frontiers of its neighbours. It writes to no
// other block.
type puller struct {
	*framer
	array *array
	found []edge // room for one block's edges
	// missing has the states of the block that neither an earlier layer nor an edge so far has reached.
	// Its length is a power of two, so that a mask can stand in for a check of bounds.
	missing [128]uint64
	cells   int
	padding uint64 // the bits of the last cell that are no states
}

func (s *cosets) expander(a *array) func(block int) int {
	p := &puller{framer: s.newFramer(), array: a, found: make([]edge, len(s.problem.moves))}
	p.cells = a.shape.cellsPerBlock()
	p.padding = ^uint64(0) << (a.shape.bits - 64*(p.cells-1))
	return p.pull
}

func (p *puller) edgesOf(block int) []edge {
	if moves := len(p.found); p.edges != nil {
		return p.edges[block*moves:][:moves]
	}
	p.findEdges(p.found, block)
	return p.found
}

func (p *puller) pull(block int) (marked int) {
	a := p.array
	left := a.shape.bits - int(a.tallies[block].reached) // at most so many are missing
	if left == 0 {
		return 0
	}
	started := false
	for _, e := range p.edgesOf(block) {
		offered := int(a.tallies[e.block()].frontier)
		if offered == 0 {
			continue
		}
		if !started {
			p.start(a.block(block))
			started = true
		}
		// Go through the states on offer or those that are missing, whichever are fewer.
		neighbour := a.block(e.block())
		switch {
		case e.element == 0:
			p.takeAsTheyAre(neighbour)
		case offered <= left:
			p.scatter(neighbour, p.table(e.element).target)
		default:
			p.gather(neighbour, p.table(e.element).source)
		}
		// Counting again pays only if it may change that choice.
		const worthCounting = 8
		if offered*worthCounting > left {
			left = p.countMissing()
			if left == 0 {
				break
			}
		}
	}
	if !started {
		return 0
	}
	return p.finish(block)
}

func (p *puller) start(own []cell) {
	missing := p.missing[:len(own)]
	for i := range own {
		missing[i] = ^own[i].outer
	}
	missing[len(own)-1] &^= p.padding
}

// takeAsTheyAre follows an edge that changes no pattern. Like gather, it does not tell the frontier from
// earlier layers, whose children are not missing anyway.
func (p *puller) takeAsTheyAre(neighbour []cell) {
	missing := p.missing[:len(neighbour)]
	for i := range neighbour {
		missing[i] &^= neighbour[i].outer
	}
}

func (p *puller) scatter(neighbour []cell, target []uint16) {
	for i := range neighbour {
		for word := neighbour[i].frontier(); word != 0; word &= word - 1 {
			bit := target[64*i+bits.TrailingZeros64(word)]
			p.missing[int(bit/64)%len(p.missing)] &^= 1 << (bit % 64)
		}
	}
}

func (p *puller) gather(neighbour []cell, source []uint16) {
	for i, missing := range p.missing[:p.cells] {
		var found uint64
		for word := missing; word != 0; word &= word - 1 {
			bit := source[64*i+bits.TrailingZeros64(word)]
			found |= word & -word & -(neighbour[bit/64].outer >> (bit % 64) & 1)
		}
		p.missing[i] = missing &^ found
	}
}

func (p *puller) countMissing() (count int) {
	for _, word := range p.missing[:p.cells] {
		count += bits.OnesCount64(word)
	}
	return count
}

// finish marks the states that are no longer missing.
func (p *puller) finish(block int) (marked int) {
	own := p.array.block(block)
	missing := p.missing[:len(own)]
	missing[len(own)-1] |= p.padding
	for i := range own {
		c := &own[i]
		if marks := ^(missing[i] | c.outer | c.inner); marks != 0 {
			atomic.StoreUint64(&c.inner, c.inner|marks)
			marked += bits.OnesCount64(marks)
		}
	}
	if marked > 0 {
		p.array.noteMarks(block)
	}
	return marked
}
