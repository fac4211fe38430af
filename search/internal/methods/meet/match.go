package meet

import (
	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/sieve"
)

// products are those of some outer elements with stretches of a list of keys.
type products struct {
	// outers has the outer elements.
	outers kernel.Rows
	keys   []uint64
	runs   []run
	count  int
}

// A run is the products of one outer element with the keys from, …, to-1.
type run struct{ outer, from, to uint32 }

// A product names an outer element and an entry of the list.
type product struct{ outer, entry uint32 }

// restart empties the products, and says what the next runs refer to.
func (p *products) restart(outers kernel.Rows, keys []uint64) {
	*p = products{outers: outers, keys: keys, runs: p.runs[:0]}
}

func (p *products) add(r run) {
	p.runs = append(p.runs, r)
	p.count += int(r.to - r.from)
}

// A matcher finds the products of two sides that may have equal keys. It belongs to one thread.
//
// The keys of the smaller side go into a filter, and the larger side is streamed past it. What gets through
// goes into a second filter, for the smaller side to be streamed past. Few products are left on each side.
type matcher struct {
	sides   [2]products
	layout  *kernel.Layout
	vectors bool
	// stopped is asked now and then.
	stopped func() bool

	filters  [3]sieve.Filter
	suspects [2]suspects
	// keys holds a batch of products, and segments says which they are.
	keys     []uint64
	segments []segment
	batches  int
}

// A segment says that the batch goes on from some place with the products of a run.
type segment struct {
	at int
	product
}

// suspects are products that a filter has let through.
type suspects struct {
	keys     []uint64
	products []product
}

func (s *suspects) add(key uint64, p product) {
	s.keys = append(s.keys, key)
	s.products = append(s.products, p)
}

func (s *suspects) empty() { s.keys, s.products = s.keys[:0], s.products[:0] }

const (
	// A batch of keys stays in the first-level cache. The clock is read after batchesPerCheck of them.
	batchKeys, batchesPerCheck = 1024, 512
	// The first prefetchKeys of a run are asked for when it is runsAhead away. The processor follows the rest.
	prefetchKeys, runsAhead = 64, 6
	// Suspects are dealt with when there are mostSuspects, which bounds their memory.
	mostSuspects = 1 << 17
	// A filter is sized as if for one key in sparseRatio of those that it will meet, so that few get through.
	sparseRatio = 64
	// A filter is sized for at most mostFiltered keys, which bounds its memory.
	mostFiltered = 1 << 21
	// matcherBytes is the most that a matcher holds besides its runs.
	matcherBytes = 3*sieve.KeyBytes*mostFiltered + 2*16*mostSuspects
)

func newMatcher(l *kernel.Layout, set kernel.InstructionSet, stopped func() bool) *matcher {
	m := &matcher{layout: l, vectors: set != kernel.PureGo, stopped: stopped, keys: make([]uint64, batchKeys+slack)}
	for i := range m.filters {
		m.filters[i].Set = set
	}
	return m
}

// sizeFor returns the size of a filter that has so many keys, and will meet so many.
func sizeFor(has, meets int) int { return min(mostFiltered, max(has, meets/sparseRatio)) }

// match hands products of both sides to settle, until that returns false. Any two with equal keys are
// together in one of its calls, unless the matcher is stopped.
func (m *matcher) match(settle func(alike [2][]product) bool) {
	small, large := 0, 1
	if m.sides[0].count > m.sides[1].count {
		small, large = 1, 0
	}
	m.filters[0].Reset(sizeFor(m.sides[small].count, m.sides[large].count), 0)
	m.stream(small, func(keys []uint64) bool {
		m.filters[0].Add(keys)
		return true
	})
	goOn := true
	m.sift(large, &m.filters[0], func() bool {
		m.filters[1].Reset(sizeFor(len(m.suspects[large].keys), m.sides[small].count), 1)
		m.filters[1].Add(m.suspects[large].keys)
		m.sift(small, &m.filters[1], func() bool {
			if alike := m.narrowed(small, large); len(alike[small]) > 0 {
				goOn = settle(alike)
			}
			return goOn
		})
		return goOn
	})
}

// stream hands the keys of a side's products to take, a batch at a time, until that returns false.
func (m *matcher) stream(which int, take func(keys []uint64) bool) bool {
	s := &m.sides[which]
	filled := 0
	m.segments = m.segments[:0]
	for i, r := range s.runs {
		if i+runsAhead < len(s.runs) {
			ahead := s.runs[i+runsAhead]
			sieve.Prefetch(s.keys[ahead.from:min(ahead.to, ahead.from+prefetchKeys)])
		}
		element := m.layout.Row(s.outers, int(r.outer))
		for from, to := int(r.from), int(r.to); from < to; {
			count := min(to-from, batchKeys-filled)
			m.multiply(m.keys[filled:], element, s.keys[from:], count)
			m.segments = append(m.segments, segment{filled, product{r.outer, uint32(from)}})
			from += count
			filled += count
			if filled < batchKeys {
				break
			}
			m.batches++
			if !take(m.keys[:filled]) || m.batches%batchesPerCheck == 0 && m.stopped() {
				return false
			}
			filled, m.segments = 0, m.segments[:0]
		}
	}
	return take(m.keys[:filled])
}

// multiply writes the keys of an element's products with so many entries. A key is eight points, so that is
// a shuffle of bytes. Vectors take whole rows, and so run on into the slack.
func (m *matcher) multiply(products []uint64, element kernel.Rows, entries []uint64, count int) {
	if m.vectors {
		perRow := m.layout.Stride() / 8
		m.layout.Compose(budget.Bytes(products), element, budget.Bytes(entries[:(count+perRow-1)&^(perRow-1)]))
		return
	}
	points := budget.Bytes(products[:count])
	for i, point := range budget.Bytes(entries[:count]) {
		points[i] = element[point]
	}
}

// sift collects a side's products that get through a filter in m.suspects, and has them dealt with until
// deal returns false. deal may stream the other side.
func (m *matcher) sift(which int, filter *sieve.Filter, deal func() bool) {
	found := &m.suspects[which]
	found.empty()
	ended := m.stream(which, func(keys []uint64) bool {
		segments := m.segments
		for i := range filter.Sift(keys) {
			for len(segments) > 1 && segments[1].at <= i {
				segments = segments[1:]
			}
			found.add(keys[i], product{segments[0].outer, segments[0].entry + uint32(i-segments[0].at)})
		}
		if len(found.keys) < mostSuspects {
			return true
		}
		goOn := deal()
		found.empty()
		return goOn
	})
	if ended && len(found.keys) > 0 {
		deal()
	}
}

// narrowed sifts each side's suspects once more by the other's.
func (m *matcher) narrowed(small, large int) (alike [2][]product) {
	ofLarge := narrow(&m.filters[2], m.suspects[large], m.suspects[small].keys, 2)
	if len(ofLarge.keys) > 0 {
		alike[large] = ofLarge.products
		alike[small] = narrow(&m.filters[2], m.suspects[small], ofLarge.keys, 3).products
	}
	return alike
}

// narrow returns the suspects whose keys may be among some others.
func narrow(filter *sieve.Filter, all suspects, among []uint64, round int) (kept suspects) {
	filter.Reset(max(len(among), len(all.keys)/4), round)
	filter.Add(among)
	for i := range filter.Sift(all.keys) {
		kept.add(all.keys[i], all.products[i])
	}
	return kept
}
