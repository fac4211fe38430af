package phases

import (
	"bytes"

	"github.com/cayleyd/cayleyd/internal/perm"
	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
)

// Each stage of a worker waits for batchSize items, so that their reads of memory overlap.
const batchSize = 128

// A worker is one thread's part in a phase. Its stages are queues, each feeding the next:
//
//	stems       an input in one view, after premoves and a prefix
//	probes      the hashes of the keys that a stem's endings lead to
//	candidates  those that pass their bucket's filter
//	found       the states that the bucket's words lead to, which go to the sink if they are in the subgroup
type worker struct {
	*phase
	thread int
	sink   sink
	effort *effort
	// work has not been reported to the effort yet. stopped is what it answered last.
	work, reported int
	stopped        bool

	stems      []stem
	stemStates kernel.Rows
	hashes     []uint64
	probes     []probe
	candidates []candidate
	found      paths

	stemKeys, foundKeys, endingKeys kernel.Rows
	scratch, viewed, folding        kernel.Rows
	stemHashes                      []uint64
	word                            puzzle.Word
}

type stem struct {
	// link has the cost with the ending, which is the same for all of them.
	link   link
	prefix prefix
}

// A probe is a range of a stem's endings. Their hashes follow those of the probe before.
type probe struct{ stem, from, to int }

type candidate struct {
	stem, ending uint16
	// Its bucket has the entries from, …, to-1, and the first of them is entry.
	tag, from, to, entry uint32
}

func newWorker(p *phase, thread int, to sink, e *effort) *worker {
	return &worker{
		phase:      p,
		thread:     thread,
		sink:       to,
		effort:     e,
		stemStates: p.Make(batchSize),
		hashes:     make([]uint64, 0, 2*batchSize+runLength),
		found:      paths{states: p.Make(batchSize)},
		stemKeys:   p.keyer.blank(batchSize),
		foundKeys:  p.keyer.blank(batchSize),
		endingKeys: p.keyer.Make(runLength),
		scratch:    p.Make(2 * batchSize),
		viewed:     p.Make(4),
		folding:    p.Make(2),
		stemHashes: make([]uint64, batchSize),
	}
}

// A share is one of some equal parts of the stems of an input.
type share struct{ part, parts int }

var whole = share{0, 1}

// expand looks up what an input leads to by words of one cost, in each view and from both sides.
// With premovesOnly the words all come before the input.
func (w *worker) expand(in paths, from int32, depth int, premovesOnly bool, mine share) {
	x := w.Row(in.states, int(from))
	l := link{from: from, cost: in.links[from].cost + int16(depth)}
	turn := 0
	// after queues the stems that begin with a state and have so much left to go.
	after := func(state kernel.Rows, left int) {
		w.list.prefixes(prefix{left: left}, func(p prefix) bool {
			turn++
			if mine.parts == 1 || turn%mine.parts == mine.part {
				w.addStem(l, p, state)
			}
			return !w.stopped
		})
	}
	sides := [2]kernel.Rows{w.Row(w.viewed, 0), w.Row(w.viewed, 1)}
	half, premoved := w.Row(w.viewed, 2), w.Row(w.viewed, 3)
	for v, view := range w.views {
		l.view = uint8(v)
		state := x
		if v > 0 {
			w.Compose(half, view.points, x)
			w.Compose(sides[0], half, view.inverse)
			state = sides[0]
		}
		if !w.twoSided {
			if depth == 0 || !premovesOnly {
				after(state, depth)
			}
			continue
		}
		inverse := sides[1]
		perm.Invert(inverse, state)
		for side, state := range [2]kernel.Rows{state, inverse} {
			l.inverted = side == 1
			for cost := min(depth, w.list.radius()); cost >= 0 && (cost == depth || !premovesOnly); cost-- {
				// Premoves that begin in the subgroup are left to the next phase.
				w.list.endings(&prefix{barred: w.subgroup, left: cost}, func(from, to int) {
					for i := from; i < to && !w.stopped; i++ {
						l.premoves = uint16(i)
						w.Compose(premoved, w.Row(w.list.elements, i), state)
						after(premoved, depth-cost)
					}
				})
			}
		}
	}
}

func (w *worker) addStem(l link, p prefix, state kernel.Rows) {
	if p.length > 0 {
		w.word = p.appendTo(w.word[:0])
		state = w.Fold(w.folding, state, w.rows, w.word)
	}
	copy(w.Row(w.stemStates, len(w.stems)), state)
	w.stems = append(w.stems, stem{l, p})
	if len(w.stems) == batchSize {
		w.flush()
	}
}

// flush takes all that is queued through to the sink.
func (w *worker) flush() {
	k := w.keyer
	count := len(w.stems)
	k.keys(w.stemKeys, w.Span(w.stemStates, 0, count), w.scratch)
	k.Hash(w.stemHashes, k.Span(w.stemKeys, 0, count))
	w.work += rootWork * count
	for i := 0; i < count && !w.stopped; i++ {
		if w.stems[i].prefix.left == 0 {
			w.hashes = append(w.hashes, w.stemHashes[i])
			w.addProbe(probe{i, 0, 1})
			continue
		}
		w.list.endings(&w.stems[i].prefix, func(from, to int) {
			queued := len(w.hashes)
			w.hashes = w.hashes[:queued+to-from]
			w.list.hashAfter(w.hashes[queued:], k.Row(w.stemKeys, i), from, to, w.endingKeys)
			w.addProbe(probe{i, from, to})
		})
		if w.work >= reportWork {
			w.report()
		}
	}
	w.filter()
	w.match()
	w.deliver()
	w.stems = w.stems[:0]
	w.report()
}

func (w *worker) report() {
	w.stopped = w.effort.spend(w.work, w.sink)
	w.reported += w.work
	w.work = 0
}

func (w *worker) addProbe(p probe) {
	kernel.Prefetch(w.table.slots(), w.hashes[len(w.hashes)-(p.to-p.from):])
	w.probes = append(w.probes, p)
	if len(w.hashes) >= 2*batchSize {
		w.filter()
	}
}

// filter turns the probes into candidates.
func (w *worker) filter() {
	t := w.table
	buckets, slots := t.buckets, len(t.buckets)-1
	hashes := w.hashes
	for _, p := range w.probes {
		for i, hash := range hashes[:p.to-p.from] {
			slot := kernel.Slot(hash, slots)
			if bits := filterBits(hash); buckets[slot]&bits == bits {
				w.candidates = append(w.candidates, candidate{
					stem: uint16(p.stem), ending: uint16(p.from + i),
					tag: t.tag(hash), from: uint32(buckets[slot]), to: uint32(buckets[slot+1]),
				})
			}
		}
		hashes = hashes[p.to-p.from:]
	}
	w.work += len(w.hashes)
	w.hashes, w.probes = w.hashes[:0], w.probes[:0]
	if len(w.candidates) >= batchSize {
		w.match()
	}
}

// match follows each word that has a candidate's tag and is cheap enough.
func (w *worker) match() {
	t := w.table
	for i := range w.candidates {
		c := &w.candidates[i]
		c.entry = t.entries[c.from] // in a loop of their own, these reads wait for memory together
	}
	limit := w.sink.limit()
	tagMask := uint32(1)<<t.tagBits - 1
	for _, c := range w.candidates {
		below := t.below(limit - int(w.stems[c.stem].link.cost))
		for at, entry := c.from, c.entry; !w.stopped; entry = t.entries[at] {
			if number := entry >> t.tagBits; entry&tagMask == c.tag && number < below {
				w.follow(c, number)
			}
			at++
			if at == c.to {
				break
			}
		}
	}
	w.candidates = w.candidates[:0]
}

func (w *worker) follow(c candidate, number uint32) {
	s := &w.stems[c.stem]
	l := s.link
	l.prefix, l.ending = s.prefix.trail, c.ending
	l.stored = number
	l.cost += int16(w.table.cost(number))

	w.word = w.list.trails[c.ending].appendTo(w.word[:0])
	w.word = w.table.appendInverse(w.word, number)
	state := w.Fold(w.folding, w.Row(w.stemStates, int(c.stem)), w.rows, w.word)
	copy(w.Row(w.found.states, len(w.found.links)), state)
	w.found.links = append(w.found.links, l)
	if len(w.found.links) == batchSize {
		w.deliver()
		w.report()
	}
}

// deliver hands the sink those of the found states that are in the subgroup.
func (w *worker) deliver() {
	k := w.keyer
	states, links := w.found.states, w.found.links
	k.keys(w.foundKeys, w.Span(states, 0, len(links)), w.scratch)
	w.work += hitWork * len(links)
	kept := 0
	for i, l := range links {
		if !bytes.Equal(k.Row(w.foundKeys, i), k.home) {
			continue // only the hashes were alike
		}
		if w.sieve != nil {
			w.work += siftWork
			if !w.sieve.solves(w.Row(states, i), w.scratch) {
				continue
			}
		}
		if kept < i {
			links[kept] = l
			copy(w.Row(states, kept), w.Row(states, i))
		}
		kept++
	}
	if kept > 0 {
		w.sink.take(w.thread, paths{w.Span(states, 0, kept), links[:kept]})
	}
	w.found.links = links[:0]
}
