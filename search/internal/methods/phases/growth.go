package phases

import (
	"math"
	"slices"

	"github.com/cayleyd/cayleyd/kernel"
)

const (
	// Words are counted up to growthDepth moves.
	growthDepth = 24
	// A search for relations makes up to so many elements of a group at a glance, so many of one that a chain
	// may use, and so many keys of a phase.
	glancedElements = 1500
	studiedElements = 150_000
	studiedKeys     = 30_000
	// Longer words have more relations, so what those of a flood lose to repeats counts deeperLoss times.
	deeperLoss = 1.5
	// It stops at one in unsaturated of them all, where they begin to repeat by chance.
	unsaturated = 30
)

// A census has the number of words, or of the different things that they lead to, for each cost.
type census []float64

// logGrowth returns the logarithm of the factor by which the count grows at a cost. It is taken on pairs of
// costs, since half turns make counts alternate.
func (c census) logGrowth(cost int) float64 {
	return math.Log(max(1, (c[cost]+c[cost-1])/max(1, c[cost-1]+c[cost-2])))
}

func (c census) finalGrowth() float64 { return (c.logGrowth(len(c)-1) + c.logGrowth(len(c)-2)) / 2 }

// countWords counts those in which no axis comes twice in a row, and neighbours that commute come in order.
func (m *model) countWords(steps stepSet) census {
	var endingIn [growthDepth + 1][maxSteps]float64
	words := make(census, growthDepth+1)
	words[0] = 1
	for cost := 1; cost <= growthDepth; cost++ {
		for s := range steps.each() {
			before := cost - m.cost(s)
			if before < 0 {
				continue
			}
			count := words[before]
			for last := range (steps & (m.steps[s].axis | m.steps[s].commuting&^(only(s)-1))).each() {
				count -= endingIn[before][last]
			}
			endingIn[cost][s] = count
			words[cost] += count
		}
	}
	return words
}

// groupGrowth returns the logarithm of the factor by which each move multiplies the elements that a group reaches.
func (m *model) groupGrowth(steps stepSet, logOrder, most float64) float64 {
	move := func(dst, states kernel.Rows, s int) { m.Apply(dst, states, m.row(s)) }
	most = min(most, math.Exp(logOrder)/unsaturated)
	return m.growth(steps, m.flood(m.Layout, m.Identity(), steps, move, int(most)))
}

// keyGrowth is groupGrowth for the keys of a phase.
func (m *model) keyGrowth(k *keyer, steps stepSet, logKeys float64) float64 {
	var slots, values [maxSteps]kernel.Rows
	for s := range steps.each() {
		slots[s], values[s] = k.action(m.row(s))
	}
	move := func(dst, keys kernel.Rows, s int) {
		k.Apply(dst, keys, slots[s])
		k.Compose(dst, values[s], dst)
	}
	most := min(studiedKeys, math.Exp(logKeys)/unsaturated)
	return m.growth(steps, m.flood(k.Layout, k.home, steps, move, int(most)))
}

// growth returns that of long words, less what a flood has shown to be lost to repeats.
func (m *model) growth(steps stepSet, flooded census) float64 {
	words := m.countWords(steps)
	growth := words.finalGrowth()
	if depth := len(flooded) - 1; depth >= 3 {
		growth -= deeperLoss * max(0, words.logGrowth(depth)-flooded.logGrowth(depth))
	}
	return max(0, growth)
}

// flood counts the rows at each distance from a start, for as long as they are expected to stay below most.
func (m *model) flood(
	l *kernel.Layout, start kernel.Rows, steps stepSet, move func(dst, rows kernel.Rows, s int), most int,
) census {
	// A hash takes the place of any other in its slot. The table is sparse, so that few are counted twice.
	seen := make([]uint32, 8*most+1024)
	isNew := func(hash uint64) bool {
		slot := &seen[kernel.Slot(hash, len(seen))]
		before := *slot
		*slot = uint32(hash)
		return before != *slot
	}
	isNew(l.HashOne(start))
	layers := []kernel.Rows{start}
	counts := census{1}
	moved, hashes := l.Make(runLength), make([]uint64, runLength)
	for cost, last := 1, false; cost <= growthDepth && !last; cost++ {
		// The last layer is by far the largest, and is only counted.
		growth, expected := 1.0, 1.0
		if cost > 2 {
			growth = math.Exp(counts.logGrowth(cost - 1))
			expected = counts[cost-1] * growth
		}
		if expected >= float64(most) {
			break
		}
		last = expected*growth >= float64(most)
		var layer kernel.Rows
		counts = append(counts, 0)
		for s := range steps.each() {
			if m.cost(s) > cost {
				continue
			}
			for from := range slices.Chunk(layers[cost-m.cost(s)], len(moved)) {
				move(moved[:len(from)], from, s)
				l.Hash(hashes, moved[:len(from)])
				for i, hash := range hashes[:l.Count(from)] {
					if !isNew(hash) {
						continue
					}
					counts[cost]++
					if !last {
						layer = append(layer, l.Row(moved, i)...)
					}
				}
			}
		}
		layers = append(layers, layer)
	}
	return counts
}
