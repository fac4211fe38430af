package growth

import (
	"math/bits"
	"slices"

	"github.com/cayleyd/cayleyd/search/internal/budget"
)

// A keySet is a set of keys that forgets its oldest. Keys are numbered as they come, and lie in pages, so that
// the set never copies them. A table of slots, probed linearly, leads from a hash to a number.
type keySet struct {
	words     int
	pageShift int // a page has 1<<pageShift keys
	pages     [][]uint64
	// The pages start with key first and end before key end. Those before keep may be forgotten.
	first, keep, end int
	// A slot is 0, or has some bits of a key's hash above 1 + its number - first.
	slots []uint32
	lease *budget.Lease
	// touched is never read. It keeps the compiler from dropping the loads that warm the cache.
	touched uint64
}

const (
	pageWords  = 256
	numberBits = 26
	numberMask = 1<<numberBits - 1
	lineBytes  = 64 // of a cache line
)

func newKeySet(words int, lease *budget.Lease) keySet {
	return keySet{words: words, pageShift: bits.Len(uint(pageWords / words / 2)), lease: lease}
}

// hashOf mixes each word in by a full multiplication. Its low half picks a slot, the next bits mark that
// slot, and the top bits pick a shard.
func hashOf(key []uint64) (hash uint64) {
	const multiplier = 0x9e3779b97f4a7c15
	for _, word := range key {
		high, low := bits.Mul64(hash^word, multiplier)
		hash = (high ^ low) * multiplier
	}
	return hash ^ hash>>29
}

func markOf(hash uint64) uint32 { return uint32(hash>>32) << numberBits }

func (s *keySet) home(hash uint64) int { return int(uint64(uint32(hash)) * uint64(len(s.slots)) >> 32) }

// run returns the keys from one number to another, or to the end of the first one's page.
func (s *keySet) run(from, to int) []uint64 {
	page := s.pages[(from-s.first)>>s.pageShift]
	at := from & (1<<s.pageShift - 1)
	return page[at*s.words : min(len(page), (at+to-from)*s.words)]
}

// keyOf returns the key of a slot that is in use.
func (s *keySet) keyOf(slot uint32) []uint64 {
	offset := int(slot&numberMask) - 1
	at := offset & (1<<s.pageShift - 1) * s.words
	return s.pages[offset>>s.pageShift][at : at+s.words]
}

// add adds those keys that the set lacks. It returns false if there is no memory for them.
func (s *keySet) add(keys []uint64) bool {
	if !s.reserve(len(keys) / s.words) {
		return false
	}
	for ; len(keys) > 0; keys = keys[s.words:] {
		s.addOne(keys[:s.words])
	}
	return true
}

// warm reads the whole set into the cache, if so many keys are coming that they would miss more often.
// Memory that is read in order comes some ten times as fast.
func (s *keySet) warm(coming int) {
	const linesPerMiss = 10
	lines := (4*len(s.slots) + 8*s.words*(s.end-s.first)) / lineBytes
	if coming*linesPerMiss < lines {
		return
	}
	var touched uint64
	for _, page := range s.pages {
		for i := 0; i < len(page); i += lineBytes / 8 {
			touched += page[i]
		}
	}
	for i := 0; i < len(s.slots); i += lineBytes / 4 {
		touched += uint64(s.slots[i])
	}
	s.touched = touched
}

func (s *keySet) addOne(key []uint64) {
	hash := hashOf(key)
	mark, at := markOf(hash), s.home(hash)
	for slot := s.slots[at]; slot != 0; slot = s.slots[at] {
		if slot&^numberMask == mark && slices.Equal(s.keyOf(slot), key) {
			return
		}
		at = s.after(at)
	}
	s.end++
	s.slots[at] = mark | uint32(s.end-s.first)
	copy(s.keyOf(s.slots[at]), key)
}

func (s *keySet) after(at int) int {
	at++
	if at == len(s.slots) {
		return 0
	}
	return at
}

// reserve makes room for more keys, and reports whether it could.
func (s *keySet) reserve(more int) bool {
	const fullPercent = 70
	crowded := (s.end-s.first+more)*100 >= len(s.slots)*fullPercent
	if crowded && !s.rebuild(more) {
		return false
	}
	for len(s.pages)<<s.pageShift < s.end-s.first+more {
		if !s.lease.Take(s.pageBytes()) {
			return false
		}
		s.pages = append(s.pages, make([]uint64, s.words<<s.pageShift))
	}
	return s.end-s.first+more < numberMask
}

func (s *keySet) pageBytes() int64 { return 8 * int64(s.words) << s.pageShift }

// rebuild forgets the pages that it may, and makes a table of slots in which the rest can double.
func (s *keySet) rebuild(more int) bool {
	forgotten := (s.keep - s.first) >> s.pageShift
	s.pages = slices.Delete(s.pages, 0, forgotten)
	s.first += forgotten << s.pageShift
	s.lease.Charge(-int64(forgotten) * s.pageBytes())

	const slotsPerKey = 3
	if !resize(&s.slots, slotsPerKey*(s.end-s.first+more)+1, s.lease) {
		return false
	}
	clear(s.slots)
	for number := s.keep; number < s.end; {
		for key := range slices.Chunk(s.run(number, s.end), s.words) {
			hash := hashOf(key)
			at := s.home(hash)
			for s.slots[at] != 0 {
				at = s.after(at)
			}
			number++
			s.slots[at] = markOf(hash) | uint32(number-s.first)
		}
	}
	return true
}
