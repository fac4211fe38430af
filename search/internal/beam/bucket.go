package beam

import (
	"math"
	"math/bits"
	"slices"
)

// A candidate is a child that has been scored but not made.
type candidate struct {
	score int32
	link  uint32 // its parent and its step, packed as the search sees fit
}

// A bucket collects candidates and keeps the best. Most are turned away by one comparison with cutoff.
type bucket struct {
	items, spare []candidate
	cutoff       int32
}

func (b *bucket) reset(cutoff int32) { b.items, b.cutoff = b.items[:0], cutoff }

// keep drops all but the best width candidates, without changing their order, and lowers the cutoff
// to match. It works by a histogram, so scores that differ little count as ties.
func (b *bucket) keep(width int) {
	if len(b.items) <= width {
		return
	}
	least, most := b.scoreRange()
	var counts [256]int32
	shift := max(0, bits.Len32(uint32(most-least))-8) & 31
	for _, c := range b.items {
		counts[uint8((c.score-least)>>shift)]++
	}
	edge, ties := int32(0), int32(width)
	for ; counts[edge] < ties; edge++ {
		ties -= counts[edge]
	}
	// Ties are taken evenly along the list, since its order follows the kind of step.
	kept, credit, tied := 0, int32(0), counts[edge]
	for _, c := range b.items {
		bin := (c.score - least) >> shift
		b.items[kept] = c
		kept += int(uint32(bin-edge) >> 31)
		if bin == edge {
			if credit += ties; credit >= tied {
				credit -= tied
				kept++
			}
		}
	}
	b.items, b.cutoff = b.items[:kept], least+(edge+1)<<shift
}

// seen remembers hashes in a table that forgets. Mistaking a state for a seen one only loses a guess.
type seen []uint64

// add reports whether the hash is new.
func (s seen) add(hash uint64) bool {
	slot, _ := bits.Mul64(hash, uint64(len(s)))
	known := s[slot] == hash
	s[slot] = hash
	return !known
}

func (s seen) has(hash uint64) bool {
	slot, _ := bits.Mul64(hash, uint64(len(s)))
	return s[slot] == hash
}

// sorted returns the candidates by score, equal ones in their present order.
func (b *bucket) sorted() []candidate {
	if len(b.items) == 0 {
		return nil
	}
	least, most := b.scoreRange()
	starts := make([]int32, most-least+2)
	for _, c := range b.items {
		starts[c.score-least+1]++
	}
	for i := range starts[1:] {
		starts[i+1] += starts[i]
	}
	b.spare = slices.Grow(b.spare[:0], len(b.items))[:len(b.items)]
	for _, c := range b.items {
		b.spare[starts[c.score-least]] = c
		starts[c.score-least]++
	}
	return b.spare
}

func (b *bucket) scoreRange() (least, most int32) {
	least, most = math.MaxInt32, math.MinInt32
	for _, c := range b.items {
		least, most = min(least, c.score), max(most, c.score)
	}
	return least, most
}
