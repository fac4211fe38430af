// Package states holds large sets of states in flat tables, with no allocation or pointer per state.
//
//   - A Store is the paper's StateStore: the states of expanded cycles, each kept as the cycle and
//     step that reach it.
//   - A Set keeps whole rows, and Layers is a breadth-first search over Sets. A Tree is a small one.
//   - A Ball is every state near a goal, in 8 bytes each, with its shortest path.
//   - A Trail is the states on the paths that were found to a goal.
//
// All are open-addressing tables with linear probing, in the order of the hash's upper bits. A
// hash match is never taken for equality: the state is compared, and recomputed first if need be.
//
// A finished Ball and a Trail are safe for concurrent use. The others allow one writer or many readers.
//
// Each has the file of its name. index.go is the table that all but a Ball share, ball_build.go fills a ball, and
// ball_blocks.go is a ball's stored form.
package states

import (
	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/search/internal/budget"
)

// batch is how many look-ups are prefetched together.
const batch = 64

const idMask = 1<<32 - 1

// An index maps hashes to ids. A slot holds the hash's upper 32 bits above id+1, or is 0.
type index struct {
	slots []uint64
	count int
}

// reserve makes room for more ids, at a load of at most 0.7.
func (x *index) reserve(more int) {
	if 10*(x.count+more) <= 7*len(x.slots) {
		return
	}
	old := x.slots
	x.slots = budget.Table[uint64](max(16, 2*len(old), 2*(x.count+more)))
	for _, slot := range old {
		if slot != 0 {
			at := x.home(slot)
			for x.slots[at] != 0 {
				at = x.after(at)
			}
			x.slots[at] = slot
		}
	}
}

func (x *index) home(hash uint64) int { return kernel.Slot(hash&^idMask, len(x.slots)) }

func (x *index) after(at int) int {
	if at+1 == len(x.slots) {
		return 0
	}
	return at + 1
}

// seek probes on from a slot to the next id that may have the hash, or to a free slot, where the id is -1.
func (x *index) seek(hash uint64, at int) (slot, id int) {
	for x.slots[at] != 0 && (x.slots[at]^hash)&^idMask != 0 {
		at = x.after(at)
	}
	return at, int(x.slots[at]&idMask) - 1
}

// find returns the id that has the hash and satisfies same, or -1 and the free slot for it.
func (x *index) find(hash uint64, same func(id int) bool) (slot, id int) {
	if len(x.slots) == 0 {
		return 0, -1
	}
	slot, id = x.seek(hash, x.home(hash))
	for id >= 0 && !same(id) {
		slot, id = x.seek(hash, x.after(slot))
	}
	return slot, id
}

func (x *index) put(slot int, hash uint64, id int) {
	x.slots[slot] = hash&^idMask | uint64(id+1)
	x.count++
}

func (x *index) reset() {
	clear(x.slots)
	x.count = 0
}
