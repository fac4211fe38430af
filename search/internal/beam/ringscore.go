package beam

import (
	"math"
	"math/rand/v2"
)

// tableSize covers every distance on a ring of maxRing tokens; negative ones wrap round.
const (
	tableSize = 1 << 13
	tableMask = tableSize - 1
	// inversionWeight is the unit of all other weights.
	inversionWeight = 32
	// A sweep pays spanWeight for each place of its span, and sweepHaul as its haul.
	spanWeight, sweepHaul = 32, 100
)

// ringWeights shape the estimate of a lift's remaining cost, which is not a bound. It adds up
// inversions, a price for each pair of neighbours, and a price for each token away from home.
type ringWeights struct {
	// gaps prices neighbours whose destinations lie -3, -2, -1, 2 or 3 apart, farther back, and farther ahead.
	gaps [7]float64
	// away prices a token 1, 2, 3, or more places from home.
	away [4]float64
	// pull adds to that by the square of the distance, so that no token is left to travel alone.
	pull float64
	// haul adds to it by each place past the third. A sweep needs it to move a lone token through sorted ones.
	haul float64
}

// weightsFor returns weights that were fitted to random states, by the mean length of narrow searches.
func weightsFor(n, k int) ringWeights {
	switch {
	case k == 2:
		return ringWeights{gaps: [7]float64{1, 13, 13, 14, 7, -19, 7}, away: [4]float64{7, 17, 13, 15}, pull: 6}
	case k == 3:
		return ringWeights{gaps: [7]float64{55, -20, 0, 155, 65, 40, 52}, away: [4]float64{0, 0, 40, 16}, pull: 64}
	case k > 4:
		return ringWeights{gaps: [7]float64{90, 115, -40, 140, 175, 90, 185}, away: [4]float64{45, 35, 20, -6}, pull: 10}
	case n < 28:
		return ringWeights{gaps: [7]float64{155, 224, 4, 245, 172, 194, 192}, away: [4]float64{58, 52, -12, 59}, pull: 14}
	case n < 45:
		return ringWeights{gaps: [7]float64{129, 109, -28, 163, 127, 133, 133}, away: [4]float64{72, 42, 0, 50}, pull: 22}
	case n < 80:
		return ringWeights{gaps: [7]float64{80, 125, -30, 150, 145, 92, 142}, away: [4]float64{78, 60, -10, 2}, pull: 36}
	case n < 250:
		return ringWeights{gaps: [7]float64{64, 112, -33, 144, 158, 66, 140}, away: [4]float64{79, 55, -16, -31}, pull: 82}
	}
	return ringWeights{gaps: [7]float64{66, 110, -29, 156, 97, 127, 182}, away: [4]float64{64, 62, -47, -21}, pull: 46}
}

// plainWeights count little but inversions. On LRX the fitted weights are better on random states and
// these on regular ones, so lanes take them in turn.
var plainWeights = ringWeights{gaps: [7]float64{10, 10, 0, 10, 10, 10, 10}}

// varied returns the weights with each price of a gap changed by up to a quarter.
func (w ringWeights) varied(rng *rand.Rand) ringWeights {
	for i := range w.gaps {
		w.gaps[i] *= 0.75 + rng.Float64()/2
	}
	return w
}

// reachFor returns how far the cursor may go in one step. Longer steps cost time and pay on large rings.
func reachFor(n, k int) int { return k + min(4, n/20) }

// ringScorer has the weights as tables, indexed by a signed distance.
type ringScorer struct {
	k         int
	gap, away [tableSize]int32
	// flip is the change in gap and inversions when two neighbours trade places.
	flip [tableSize]int32
}

func (s *ringScorer) set(n, k int, w ringWeights) {
	s.k = k
	gapOf := func(d int) int32 {
		switch {
		case d == 1:
			return 0
		case d < -3:
			return int32(w.gaps[5])
		case d > 3:
			return int32(w.gaps[6])
		case d < 0:
			return int32(w.gaps[d+3])
		}
		return int32(w.gaps[d+1])
	}
	for size := 1; size < min(tableSize/2, 8*n); size++ {
		for _, d := range [2]int{size, -size} {
			s.gap[d&tableMask] = gapOf(d)
			s.flip[d&tableMask] = gapOf(-d) - gapOf(d) + int32(d/size)*inversionWeight
			s.away[d&tableMask] = int32(math.Round(w.away[min(size, len(w.away))-1] + w.pull*float64(size*size)/float64(n) + w.haul*float64(max(0, size-3))))
		}
	}
}

func (s *ringScorer) score(l lift) int32 {
	score := int32(l.inversions * inversionWeight)
	for i, d := range l.travel {
		score += s.away[int(d)&tableMask] + s.gap[int(l.travel[(i+1)%len(l.travel)]+1-d)&tableMask]
	}
	return score
}

// change returns what reversing the tokens at at+1, …, at+k does to the score. ends holds each
// position's destination, and includes a neighbour on either side.
func (s *ringScorer) change(ends []int32, at int32) int32 {
	k := int32(s.k)
	before, window, after := ends[at], ends[at+1:at+k+1], ends[at+k+1]
	first, last := window[0], window[k-1]
	change := s.gap[(last-before)&tableMask] + s.gap[(after-first)&tableMask] - s.gap[(first-before)&tableMask] - s.gap[(after-last)&tableMask]
	for i, end := range window {
		change += s.away[(end-at-k+int32(i))&tableMask] - s.away[(end-at-1-int32(i))&tableMask]
		if i > 0 {
			change += s.flip[(end-window[i-1])&tableMask]
			for _, earlier := range window[:i-1] {
				change += ((end-earlier)>>31 | 1) * inversionWeight
			}
		}
	}
	return change
}

// changes writes change for each window in turn.
func (s *ringScorer) changes(dst, ends []int32) {
	if s.k != 4 {
		for at := range dst {
			dst[at] = s.change(ends, int32(at))
		}
		return
	}
	// The same sum for the usual turnstile, sliding, so that a term is looked up once for all windows.
	const m = tableMask
	gap, away, flip := &s.gap, &s.away, &s.flip
	before, a, b, c, d := ends[0], ends[1], ends[2], ends[3], ends[4]
	inner := flip[(b-a)&m] + flip[(c-b)&m] - away[(a-1)&m] - away[(b-2)&m] - away[(c-3)&m]
	for i, after := range ends[5:][:len(dst)] {
		at := int32(i)
		inner += flip[(d-c)&m] - away[(d-at-4)&m]
		dst[i] = inner + gap[(d-before)&m] + gap[(after-a)&m] - gap[(a-before)&m] - gap[(after-d)&m] +
			away[(a-at-4)&m] + away[(b-at-3)&m] + away[(c-at-2)&m] + away[(d-at-1)&m] +
			(3+2*((c-a)>>31+(d-a)>>31+(d-b)>>31))*inversionWeight
		inner -= flip[(b-a)&m] - away[(a-at-1)&m]
		before, a, b, c, d = a, b, c, d, after
	}
}
