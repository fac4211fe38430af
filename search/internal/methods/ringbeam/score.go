package ringbeam

import "math"

const (
	// tableSize covers every distance on a ring of maxRing tokens; negative ones wrap round.
	tableSize = 1 << 13
	tableMask = tableSize - 1
	// inversionWeight is the unit of all other weights.
	inversionWeight = 32
	// A sweep pays spanWeight for each place of its span, and sweepCarry as its carry.
	spanWeight, sweepCarry = 32, 100
)

// scorer has the weights as tables, indexed by a signed distance.
type scorer struct {
	k         int
	gap, away [tableSize]int32
	// flip is the change in gap and inversions when two neighbours trade places.
	flip [tableSize]int32
}

func (s *scorer) set(n, k int, w Weights) {
	s.k = k
	gapOf := func(d int) int32 {
		switch {
		case d == 1:
			return 0
		case d < -3:
			return int32(w.Gaps[5])
		case d > 3:
			return int32(w.Gaps[6])
		case d < 0:
			return int32(w.Gaps[d+3])
		}
		return int32(w.Gaps[d+1])
	}
	for size := 1; size < min(tableSize/2, 8*n); size++ {
		away := w.Away[min(size, len(w.Away))-1]
		pull := w.Pull * float64(size*size) / float64(n)
		carry := w.carry * float64(max(0, size-3))
		for _, d := range [2]int{size, -size} {
			s.gap[d&tableMask] = gapOf(d)
			s.flip[d&tableMask] = gapOf(-d) - gapOf(d) + sign(int32(d))*inversionWeight
			s.away[d&tableMask] = int32(math.Round(away + pull + carry))
		}
	}
}

func (s *scorer) score(l lift) int32 {
	score := int32(l.inversions * inversionWeight)
	for i, d := range l.travel {
		score += s.away[int(d)&tableMask] + s.gap[int(l.travel[(i+1)%len(l.travel)]+1-d)&tableMask]
	}
	return score
}

// changes writes what reversing each window in turn does to the score. ends holds each position's
// destination, and includes a neighbour on either side. The window slides, so that the terms within it
// are each looked up once when they enter and once when they leave.
func (s *scorer) changes(dst, ends []int32) {
	if s.k == 4 {
		s.changesOfFour(dst, ends)
		return
	}
	const m = tableMask
	gap := &s.gap
	away := &s.away
	flip := &s.flip
	k := s.k
	// inner has the pairs within the window, less what its tokens pay for being away now.
	inner := -away[(ends[1]-1)&m]
	for last := 2; last < k; last++ {
		inner += flip[(ends[last]-ends[last-1])&m] - away[(ends[last]-int32(last))&m]
		inner += inversionWeight * signs(ends[last], ends[1:last-1])
	}
	for at := range dst {
		window := ends[at+1:][:k]
		before, first := ends[at], window[0]
		last, after := window[k-1], ends[at+k+1]
		inner += flip[(last-window[k-2])&m] - away[(last-int32(at+k))&m] + inversionWeight*signs(last, window[:k-2])

		change := inner + gap[(last-before)&m] + gap[(after-first)&m] - gap[(first-before)&m] - gap[(after-last)&m]
		for i, end := range window {
			change += away[(end-int32(at+k-i))&m]
		}
		dst[at] = change

		inner -= flip[(window[1]-first)&m] - away[(first-int32(at+1))&m] - inversionWeight*signs(first, window[2:])
	}
}

// signs adds 1 for each of others that lies before end, and takes 1 for each that lies after.
func signs(end int32, others []int32) (sum int32) {
	for _, other := range others {
		sum += (end - other) >> 31
	}
	return int32(len(others)) + 2*sum
}

// changesOfFour is changes for the usual window, with its four tokens in registers.
func (s *scorer) changesOfFour(dst, ends []int32) {
	const m = tableMask
	gap := &s.gap
	away := &s.away
	flip := &s.flip
	before := ends[0]
	a := ends[1]
	b := ends[2]
	c := ends[3]
	d := ends[4]
	inner := flip[(b-a)&m] + flip[(c-b)&m] - away[(a-1)&m] - away[(b-2)&m] - away[(c-3)&m]
	for i, after := range ends[5:][:len(dst)] {
		at := int32(i)
		inner += flip[(d-c)&m] - away[(d-at-4)&m]
		dst[i] = inner + gap[(d-before)&m] + gap[(after-a)&m] - gap[(a-before)&m] - gap[(after-d)&m] +
			away[(a-at-4)&m] + away[(b-at-3)&m] + away[(c-at-2)&m] + away[(d-at-1)&m] +
			(3+2*((c-a)>>31+(d-a)>>31+(d-b)>>31))*inversionWeight
		inner -= flip[(b-a)&m] - away[(a-at-1)&m]
		before = a
		a = b
		b = c
		c = d
		d = after
	}
}
