package meet

import (
	"slices"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/states"
)

// A joiner looks for an element that both sides have, one class at a time. It belongs to one thread.
//
// It matches the products by their sketches if the frame has any, then those that are left by their keys.
// The very few that are left then are worked out in full and compared.
type joiner struct {
	frame           *frame
	sides           [2]*side
	bySketch, byKey *matcher
	// stopped is asked now and then.
	stopped func() bool

	meeting [2]product
	met     bool

	buckets []int32
	scratch kernel.Rows
	word    puzzle.Word
	_       [64]byte // keeps threads off each other's cache lines
}

func newJoiner(f *frame, sides [2]*side, set kernel.InstructionSet) *joiner {
	layout := sides[0].layout
	j := &joiner{frame: f, sides: sides, scratch: layout.Make(2), word: make(puzzle.Word, sides[0].length)}
	stopped := func() bool { return j.stopped() }
	j.bySketch = newMatcher(layout, set, stopped)
	j.byKey = newMatcher(layout, set, stopped)
	return j
}

// join returns a product from each side, if two of a class are equal. It proves nothing once it is stopped.
func (j *joiner) join(class int) (meeting [2]product, met bool) {
	first, settle := j.byKey, j.compare
	if j.frame.sketched() {
		first, settle = j.bySketch, j.matchKeys
	}
	for i, s := range j.sides {
		j.choose(&first.sides[i], s, class)
		if first.sides[i].count == 0 {
			return meeting, false
		}
	}
	j.met = false
	first.match(settle)
	return j.meeting, j.met
}

// choose lists a side's products of one class. The product of x and an inner word w has x[w[p]] at a point p.
// That is the class's value v if w[p] is the place of v in x, so each outer element has just one bucket.
func (j *joiner) choose(chosen *products, s *side, class int) {
	j.buckets = slices.Grow(j.buckets[:0], len(s.outers))[:len(s.outers)]
	buckets := j.buckets
	clear(buckets)
	ranks := j.frame.ranks(class)
	for digit, piece := range j.frame.pieces {
		terms := &j.frame.terms[digit]
		for i, place := range s.places[piece.Orbit[ranks[digit]]][:len(buckets)] {
			buckets[i] += terms[place]
		}
	}
	chosen.restart(s.rows, s.entries())
	alphabet := s.alphabet()
	for i, bucket := range buckets {
		starts := s.starts[int(bucket)*alphabet:]
		for _, span := range s.spans[s.outers[i].last] {
			if from, to := starts[span.from], starts[span.to]; from < to {
				chosen.add(run{uint32(i), from, to})
			}
		}
	}
}

// matchKeys goes on with all the words behind some sketches. It returns false once the sides have met.
func (j *joiner) matchKeys(alike [2][]product) bool {
	for i, s := range j.sides {
		words := &j.byKey.sides[i]
		words.restart(s.rows, s.keys)
		for _, p := range alike[i] {
			words.add(run{p.outer, s.firsts[p.entry], s.firsts[p.entry+1]})
		}
	}
	j.byKey.match(j.compare)
	return !j.met
}

// compare looks for two products that are the same element. It returns false once the sides have met.
func (j *joiner) compare(alike [2][]product) bool {
	layout := j.sides[0].layout
	elements := states.NewSet(layout)
	var owners []product
	for _, p := range alike[0] {
		element := j.sides[0].element(p, j.scratch, j.word)
		if elements.Add(element, layout.HashOne(element)) {
			owners = append(owners, p)
		}
	}
	for _, p := range alike[1] {
		element := j.sides[1].element(p, j.scratch, j.word)
		if id := elements.Find(element, layout.HashOne(element)); id >= 0 {
			j.meeting = [2]product{owners[id], p}
			j.met = true
			break
		}
	}
	return !j.met
}
