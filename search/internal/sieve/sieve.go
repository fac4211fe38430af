// Package sieve is a Bloom filter of 64-bit keys, small enough for the cache and probed 16 keys at a time.
//
//	f := sieve.Filter{Set: set}
//	f.Reset(len(few), 0)
//	f.Add(few)
//	for i := range f.Sift(many) { ... } // every key that was added, and about 1% of the others
//
// A key sets three bits of one 32-bit word, so a probe is one gather. A hit proves nothing, but a miss
// proves that the key was not added.
//
//	sieve.go   the filter, and its probe in plain Go
//	probe_*    the same probe in vector instructions
package sieve

import (
	"encoding/binary"
	"iter"
	"math/bits"
	"slices"

	"github.com/cayleyd/cayleyd/kernel"
)

const (
	// Block is the number of keys in a vector step.
	Block = 16
	// A filter has two words a key up to roomyWords, which stay in any second-level cache. Beyond that it
	// has one for two keys.
	fewestWords = 1 << 8
	roomyWords  = 1 << 17
	// KeyBytes is what a key takes in a large filter.
	KeyBytes = 2
	// Sift probes batchKeys at a time.
	batchKeys = 1024
	// spread makes each bit of a hash count towards the upper ones, which choose a key's three bits.
	spread = 0x9e3779b1
)

// multipliers has two odd numbers for each round, one for each half of a key.
var multipliers = [...]uint64{0x85ebca6b_c2b2ae35, 0x27d4eb2f_165667b1, 0xcc9e2d51_1b873593, 0x7feb352d_846ca68b}

// marks has a bit for each key of a batch, which is set if the key may be in the filter.
type marks [batchKeys / 8]byte

// A Filter must be Reset before use. Any number of threads may Sift while none changes it.
type Filter struct {
	// Set has the instructions to probe with. All sets pass the same keys.
	Set   kernel.InstructionSet
	words []uint32
	hashing
}

// A hashing spreads keys over 2^(32-shift) words.
type hashing struct{ shift, multiplier uint64 }

func wordsFor(keys int) int { return max(fewestWords, min(2*keys, roomyWords), keys*KeyBytes/4) }

// Holds reports whether the filter is large enough for so many keys.
func (f *Filter) Holds(keys int) bool { return wordsFor(keys) <= len(f.words) }

// Reset empties the filter and sizes it for so many keys. Different rounds let different strangers through.
func (f *Filter) Reset(keys, round int) {
	size := bits.Len(uint(wordsFor(keys) - 1))
	f.words = slices.Grow(f.words[:0], 1<<size)[:1<<size]
	clear(f.words)
	f.shift = uint64(32 - size)
	f.multiplier = multipliers[round%len(multipliers)]
}

// locate returns a key's word and its bits there.
func (h hashing) locate(key uint64) (word, mask uint32) {
	hash := uint32(key)*uint32(h.multiplier) + uint32(key>>32)*uint32(h.multiplier>>32)
	choice := hash * spread
	return hash >> (h.shift & 31), 1<<(choice>>27) | 1<<(choice>>22&31) | 1<<(choice>>17&31)
}

// Add puts keys in.
func (f *Filter) Add(keys []uint64) {
	words, h := f.words, f.hashing
	for _, key := range keys {
		word, mask := h.locate(key)
		words[word] |= mask
	}
}

// Sift yields, in order, the index of each key that may be in the filter.
func (f *Filter) Sift(keys []uint64) iter.Seq[int] {
	return func(yield func(int) bool) {
		for first := 0; first < len(keys); first += batchKeys {
			batch := keys[first:min(len(keys), first+batchKeys)]
			var hits marks
			f.mark(&hits, batch)
			for at := 0; at < len(batch); at += 64 {
				for group := binary.LittleEndian.Uint64(hits[at/8:]); group != 0; group &= group - 1 {
					if !yield(first + at + bits.TrailingZeros64(group)) {
						return
					}
				}
			}
		}
	}
}

func (f *Filter) mark(hits *marks, keys []uint64) {
	words, h := f.words, f.hashing
	for i := f.markBlocks(hits, keys); i < len(keys); i++ {
		if word, mask := h.locate(keys[i]); words[word]&mask == mask {
			hits[i/8] |= 1 << (i % 8)
		}
	}
}
