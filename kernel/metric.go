package kernel

import "github.com/cayleyd/cayleyd/puzzle"

// A Metric is a guess at how far apart two states are. None is a bound on the number of moves.
type Metric uint8

// The metrics. The last two look at where each token of a state lies in the target.
const (
	// Manhattan sums the differences between the labels at each position.
	Manhattan Metric = iota + 1
	// Breakpoint counts neighbours, and the two ends, that are not neighbours in the target.
	Breakpoint
	// Adjacency sums, over neighbours on a ring, the tokens between them on the target's ring.
	Adjacency
)

// Gauge returns the row that a metric compares states with: for Manhattan the target, and for
// the others the last position of each label in it.
func (l *Layout) Gauge(metric Metric, target Rows) Rows {
	if metric == Manhattan {
		return target
	}
	where := puzzle.Identity(l.n)
	for i := range l.n {
		where[l.At(target, i)] = uint16(i)
	}
	return l.Pack(where)
}

// A ruler measures states against one target. It is not safe for concurrent use.
type ruler struct {
	l       *Layout
	metric  Metric
	gauge   Rows
	caps    Rows // the most that each pair of neighbours can add
	modulus int
	scratch Rows
}

const rulerBytes = 8 << 10

// newRuler returns a ruler for one metric and target.
func (l *Layout) newRuler(metric Metric, target Rows) *ruler {
	r := &ruler{l: l, metric: metric, gauge: l.Gauge(metric, target)}
	if metric == Manhattan {
		return r
	}
	r.scratch = make(Rows, max(rulerBytes, l.stride)+1)
	r.caps = l.Make(1)
	limit := byte(1)
	if metric == Adjacency {
		limit, r.modulus = 255, l.n
	}
	for i := range l.n - 1 {
		r.caps[i] = limit
	}
	return r
}

// measure writes the distance of each row from the target.
func (r *ruler) measure(dst []uint32, rows Rows) {
	l := r.l
	dst = dst[:l.Count(rows)]
	if r.metric == Manhattan {
		r.manhattan(dst, rows)
		return
	}
	most := l.Count(r.scratch)
	for from := 0; from < len(dst); from += most {
		to := min(len(dst), from+most)
		l.Compose(r.scratch, r.gauge, l.Span(rows, from, to))
		r.gaps(dst[from:to], r.scratch)
	}
}

func (r *ruler) manhattan(dst []uint32, rows Rows) {
	l := r.l
	if l.vector.Manhattan != nil && len(dst) > 0 {
		l.vector.Manhattan(&dst[0], &rows[0], &r.gauge[0], len(dst))
		return
	}
	for s := range dst {
		row, sum := l.Row(rows, s), 0
		if l.wide {
			for i := range l.n {
				sum += difference(l.At(row, i), l.At(r.gauge, i))
			}
		} else {
			for i, value := range r.gauge[:l.n] {
				sum += difference(uint16(row[i]), uint16(value))
			}
		}
		dst[s] = uint32(sum)
	}
}

// gaps measures rows that hold each token's position in the target.
func (r *ruler) gaps(dst []uint32, rows Rows) {
	l := r.l
	if l.vector.Gaps != nil {
		l.vector.Gaps(&dst[0], &rows[0], &r.caps[0], len(dst), r.modulus)
	}
	for s := range dst {
		row := l.Row(rows, s)
		if l.vector.Gaps == nil {
			dst[s] = 0
			for i := range l.n - 1 {
				dst[s] += r.gap(l.At(row, i), l.At(row, i+1))
			}
		}
		first, last := l.At(row, 0), l.At(row, l.n-1)
		if r.metric == Adjacency {
			dst[s] += r.gap(last, first)
		} else {
			dst[s] += uint32(min(1, int(first)) + min(1, l.n-1-int(last)))
		}
	}
}

func (r *ruler) gap(a, b uint16) uint32 {
	apart := difference(a, b)
	if r.metric == Adjacency {
		return uint32(max(0, min(apart, r.l.n-apart)-1))
	}
	return uint32(min(1, max(0, apart-1)))
}

func difference(a, b uint16) int { return max(int(a)-int(b), int(b)-int(a)) }
