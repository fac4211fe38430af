package beam

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// A Candidate is a child that has been scored but not made.
type Candidate struct {
	Score int32
	Link  uint32 // its parent and its step, packed as the search sees fit
}

// Scores are small whole numbers, so tieBits that look random settle their many ties.
const tieBits = 3

// Tie returns a number from 0 to 7 that looks random, to add to a score.
func Tie(saltedLink uint32) int32 { return int32(saltedLink * 0x9e3779b1 >> (32 - tieBits)) }

// A Bucket collects candidates and keeps the best. Most are turned away by one comparison with Cutoff.
type Bucket struct {
	Items  []Candidate
	Cutoff int32
	spare  []Candidate
}

// Reset empties the bucket, which then takes scores below a cutoff.
func (b *Bucket) Reset(cutoff int32) { b.Items, b.Cutoff = b.Items[:0], cutoff }

// Offer adds a candidate, unless its score is too high to be kept.
func (b *Bucket) Offer(score int32, link uint32) {
	if score < b.Cutoff {
		b.Items = append(b.Items, Candidate{score, link})
	}
}

// Keep drops all but the best width candidates, without changing their order, and lowers the cutoff
// to match. It works by a histogram, so scores that differ little count as ties.
func (b *Bucket) Keep(width int) {
	if len(b.Items) <= width {
		return
	}
	least, most := b.scoreRange()
	var counts [256]int32
	shift := max(0, bits.Len32(uint32(most-least))-8) & 31
	for _, c := range b.Items {
		counts[uint8((c.Score-least)>>shift)]++
	}
	edge, ties := int32(0), int32(width)
	for ; counts[edge] < ties; edge++ {
		ties -= counts[edge]
	}
	// Ties are taken evenly along the list, since its order follows the kind of step.
	kept := 0
	credit := int32(0)
	tied := counts[edge]
	for _, c := range b.Items {
		bin := (c.Score - least) >> shift
		b.Items[kept] = c
		kept += int(uint32(bin-edge) >> 31) // 1 for a bin before the edge, without a branch
		if bin == edge {
			credit += ties
			if credit >= tied {
				credit -= tied
				kept++
			}
		}
	}
	b.Items, b.Cutoff = b.Items[:kept], least+(edge+1)<<shift
}

// Sorted returns the candidates by score, equal ones in their present order.
func (b *Bucket) Sorted() []Candidate {
	const sparse = 32 // scores for each candidate, beyond which counting them is slower than comparing
	if len(b.Items) == 0 {
		return nil
	}
	least, most := b.scoreRange()
	if int(most-least) > sparse*len(b.Items) {
		slices.SortStableFunc(b.Items, func(a, b Candidate) int { return cmp.Compare(a.Score, b.Score) })
		return b.Items
	}
	starts := make([]int32, most-least+2)
	for _, c := range b.Items {
		starts[c.Score-least+1]++
	}
	for i := range starts[1:] {
		starts[i+1] += starts[i]
	}
	b.spare = slices.Grow(b.spare[:0], len(b.Items))[:len(b.Items)]
	for _, c := range b.Items {
		b.spare[starts[c.Score-least]] = c
		starts[c.Score-least]++
	}
	return b.spare
}

func (b *Bucket) scoreRange() (least, most int32) {
	least, most = math.MaxInt32, math.MinInt32
	for _, c := range b.Items {
		least, most = min(least, c.Score), max(most, c.Score)
	}
	return least, most
}
