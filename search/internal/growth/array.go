package growth

import (
	"context"
	"math/bits"
	"slices"
	"sync/atomic"
	"unsafe"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
)

// A space numbers the states that a count may reach. The numbers come in blocks of equal size.
type space interface {
	shape() shape
	// prepare builds the tables that the methods below need. It may take more memory than shape asks for,
	// if the lease can have that.
	prepare(ctx context.Context, threads int, lease *budget.Lease) error
	// locate returns the place of the state that an element of the group takes the start to.
	locate(element puzzle.Perm) (block, bit int)
	state(block, bit int) puzzle.Colouring
	// expander returns a function for one thread. When it has been called for every block of an array, in any
	// order and at least once, all of the next layer is marked. It returns how many marks it made.
	expander(a *array) func(block int) (marked int)
}

// A shape is the size of a space.
type shape struct {
	// states is at most blocks times bits, and at least the number that can be reached.
	states       int64
	blocks, bits int
	tableBytes   int64
	// preparation is the cost of prepare, in the time that the hashed search takes for one child.
	preparation int64
}

func (s shape) cellsPerBlock() int { return (s.bits + 63) / 64 }

// maxStates bounds a space. Its array would take 256 GiB.
const maxStates = 1 << 40

// chooseSpace returns the faster numbering that fits in memory, or else the smaller, or nil if there is none.
func chooseSpace(ctx context.Context, p *problem, memory int64) space {
	var spaces []space
	if s := newCosets(ctx, p, memory); s != nil {
		spaces = append(spaces, s)
	}
	if s := newArrangements(p); s != nil {
		spaces = append(spaces, s)
	}
	if spaces == nil {
		return nil
	}
	return slices.MinFunc(spaces, func(a, b space) int {
		return int(max(memory, arrayBytes(a)) - max(memory, arrayBytes(b)))
	})
}

func arrayBytes(s space) int64 {
	shape := s.shape()
	perBlock := shape.cellsPerBlock()*int(unsafe.Sizeof(cell{})) + int(unsafe.Sizeof(tally{})+unsafe.Sizeof(atomic.Bool{}))
	return int64(shape.blocks)*int64(perBlock) + shape.tableBytes
}

// worthAnArray returns the number of children in a layer from which an array is likely to repay its making.
func worthAnArray(s space) int64 {
	const cellsPerChild = 8 // so many can be cleared, or passed over, in the time that hashing a child takes
	shape := s.shape()
	return int64(shape.blocks*shape.cellsPerBlock()/cellsPerChild) + shape.preparation
}

// A cell has two bits for each of 64 states. With d the last distance that has been counted:
//
//	outer inner
//	  1     1    nearer than d
//	  1     0    at d: the frontier
//	  0     1    marked for the layer at d+1, which is being made
//	  0     0    not reached
//
// While a layer is made, outer does not change, and inner is read and written atomically. Marks leave the
// frontier as it is, so threads need no other agreement, and it does no harm to expand a block twice.
type cell struct{ outer, inner uint64 }

func (c *cell) frontier() uint64 { return c.outer &^ atomic.LoadUint64(&c.inner) }

// A tally counts a block's states as of the last whole layer.
type tally struct{ reached, frontier uint16 }

// An array is a search with two bits for each state of a space.
type array struct {
	space   space
	shape   shape
	threads int
	moves   int
	// report is given the number of states that have been reached.
	report func(states int64)

	words   []uint64 // the memory of cells
	cells   []cell
	tallies []tally
	marked  []atomic.Bool // for each block, whether it may have marks
	sizes   []int64
	// next is the first block that has yet to be expanded for the layer that is being made.
	next    int
	reached atomic.Int64
}

// newArray returns an array without any state. The space must be prepared.
func newArray(s space, moves, threads int, report func(states int64)) *array {
	a := &array{space: s, shape: s.shape(), moves: moves, threads: threads, report: report}
	cells := a.shape.blocks * a.shape.cellsPerBlock()
	a.words = budget.Table[uint64](2 * cells)
	a.cells = unsafe.Slice((*cell)(unsafe.Pointer(&a.words[0])), cells)
	a.tallies = make([]tally, a.shape.blocks)
	a.marked = make([]atomic.Bool, a.shape.blocks)
	return a
}

// plant makes the first layer.
func (a *array) plant(roots []puzzle.Perm) {
	for _, root := range roots {
		block, bit := a.space.locate(root)
		a.block(block)[bit/64].inner |= 1 << (bit % 64)
		a.marked[block].Store(true)
	}
	a.closeLayer()
}

func (a *array) block(block int) []cell {
	size := a.shape.cellsPerBlock()
	return a.cells[block*size:][:size]
}

// noteMarks must be called for a block that has been given marks.
func (a *array) noteMarks(block int) {
	if !a.marked[block].Load() { // far cheaper than a store
		a.marked[block].Store(true)
	}
}

func (a *array) layers() []int64 { return a.sizes }

// grow may be called again after an error, and goes on where it stopped.
func (a *array) grow(ctx context.Context) (bool, error) {
	if sum(a.sizes) == a.shape.states {
		return false, nil
	}
	// A thread looks at the context after about so many cells times moves, which take a few milliseconds at most.
	const stint = 8 << 10
	stintBlocks := max(1, stint/(a.shape.cellsPerBlock()*a.moves))
	expanders := make([]func(int) int, a.threads)
	var err error
	a.next, err = inStints(ctx, a.threads, a.next, a.shape.blocks, stintBlocks, func(worker, from, to int) {
		if expanders[worker] == nil {
			expanders[worker] = a.space.expander(a)
		}
		marked := 0
		for block := from; block < to; block++ {
			marked += expanders[worker](block)
		}
		reached := a.reached.Add(int64(marked))
		if worker == 0 && marked > 0 {
			a.report(reached)
		}
	})
	if err != nil {
		return false, err
	}
	return a.closeLayer(), nil
}

// inStints has threads work through the numbers from, …, to-1, so many at a time, until the context ends.
// All numbers before next have been done.
func inStints(
	ctx context.Context,
	threads, from, to, stint int,
	work func(worker, from, to int),
) (next int, err error) {
	var taken atomic.Int64
	taken.Store(int64(from))
	kernel.Parallel(threads, threads, func(worker, _ int) {
		for ctx.Err() == nil {
			first := int(taken.Add(int64(stint))) - stint
			if first >= to {
				return
			}
			work(worker, first, min(first+stint, to))
		}
	})
	next = int(taken.Load())
	if next < to {
		return next, ctx.Err()
	}
	return to, nil
}

// eachBlock calls visit for every block, on all threads, and returns the sum of what it returns. It is for
// quick passes that must not be left half done.
func (a *array) eachBlock(visit func(block int) int) int64 {
	const stint = 512
	var total atomic.Int64
	_, _ = inStints(context.Background(), a.threads, 0, a.shape.blocks, stint, func(_, from, to int) {
		subtotal := 0
		for block := from; block < to; block++ {
			subtotal += visit(block)
		}
		total.Add(int64(subtotal))
	})
	return total.Load()
}

// closeLayer makes the marked states the frontier, unless there are none.
func (a *array) closeLayer() bool {
	a.next = 0
	if !a.hasMarks() {
		return false
	}
	size := a.eachBlock(func(block int) int {
		t := &a.tallies[block]
		if t.frontier == 0 && !a.marked[block].Load() {
			return 0
		}
		a.marked[block].Store(false)
		marks := 0
		cells := a.block(block)
		for i, c := range cells {
			marks += bits.OnesCount64(c.inner &^ c.outer)
			cells[i] = cell{outer: c.outer | c.inner, inner: c.outer}
		}
		*t = tally{reached: t.reached + uint16(marks), frontier: uint16(marks)}
		return marks
	})
	a.sizes = append(a.sizes, size)
	a.reached.Store(sum(a.sizes))
	a.report(a.reached.Load())
	return true
}

func (a *array) hasMarks() bool {
	for block := range a.marked {
		if a.marked[block].Load() {
			return true
		}
	}
	return false
}

// adopt takes up a search whose cells have been read in. It reports whether they agree with the sizes.
func (a *array) adopt(sizes []int64, next int) bool {
	marks := a.eachBlock(func(block int) int {
		var reached, frontier, marks int
		for _, c := range a.block(block) {
			reached += bits.OnesCount64(c.outer)
			frontier += bits.OnesCount64(c.outer &^ c.inner)
			marks += bits.OnesCount64(c.inner &^ c.outer)
		}
		a.tallies[block] = tally{uint16(reached), uint16(frontier)}
		a.marked[block].Store(marks > 0)
		return marks
	})
	reached := a.eachBlock(func(block int) int { return int(a.tallies[block].reached) })
	frontier := a.eachBlock(func(block int) int { return int(a.tallies[block].frontier) })
	a.sizes, a.next = sizes, next
	a.reached.Store(reached + marks)
	return reached == sum(sizes) && frontier == sizes[len(sizes)-1]
}

// reset removes every state.
func (a *array) reset() {
	clear(a.words)
	clear(a.tallies)
	clear(a.marked)
	a.sizes, a.next = nil, 0
}

func (a *array) frontier(most int) (states []puzzle.Colouring) {
	for block, t := range a.tallies {
		if t.frontier == 0 {
			continue
		}
		for i, c := range a.block(block) {
			for word := c.frontier(); word != 0; word &= word - 1 {
				if len(states) == most {
					return states
				}
				states = append(states, a.space.state(block, 64*i+bits.TrailingZeros64(word)))
			}
		}
	}
	return states
}
