// Package sieve is a Bloom filter of 64-bit keys, small enough for the cache and probed 16 keys at a time.
//
//	f := sieve.New(set)
//	f.Reset(len(few), 0)
//	f.Add(few)
//	for i := range f.Sift(many) { ... } // every key that was added, and about 1% of the others
//
// A key sets three bits of one 32-bit word, so a probe is one gather. A hit proves nothing, but a miss
// proves that the key was not added.
package sieve

import (
	"encoding/binary"
	"iter"
	"math/bits"
	"slices"
	"unsafe"

	"github.com/cayleyd/cayleyd/kernel"
)

const (
	// Block is the number of keys in a vector step.
	Block = 16
	// A filter has two words a key up to roomyWords, which stay in any second-level cache. Beyond that it
	// has one for two keys, up to mostWords.
	fewestWords = 1 << 8
	roomyWords  = 1 << 17
	mostWords   = 1 << 20
	// MostBytes is the memory of the largest filter.
	MostBytes = 4 * mostWords
	// spread makes each bit of a hash count towards the upper ones, which choose a key's three bits.
	spread = 0x9e3779b1
)

// multipliers has two odd numbers for each round, one for each half of a key.
var multipliers = [...]uint64{0x85ebca6b_c2b2ae35, 0x27d4eb2f_165667b1, 0xcc9e2d51_1b873593, 0x7feb352d_846ca68b}

// A probe sets bit i of hits if key i may be in the words, and clears it if not, for whole blocks of keys.
type probe func(hits *byte, keys *uint64, blocks int, words *uint32, shift, multiplier uint64)

// A Filter belongs to one thread.
type Filter struct {
	words []uint32
	hashing
	vector probe // nil without vector instructions
	hits   []byte
}

// A hashing spreads keys over 2^(32-shift) words.
type hashing struct{ shift, multiplier uint64 }

// New returns a filter that must be Reset before use.
func New(set kernel.InstructionSet) *Filter { return &Filter{vector: probeFor(set)} }

// Reset empties the filter and sizes it for so many keys. Different rounds let different strangers through.
func (f *Filter) Reset(keys, round int) {
	wanted := max(fewestWords, min(2*keys, roomyWords), min(keys/2, mostWords))
	size := bits.Len(uint(wanted - 1))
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
		f.mark(keys)
		for at := 0; at < len(f.hits); at += 8 {
			for group := binary.LittleEndian.Uint64(f.hits[at:]); group != 0; group &= group - 1 {
				if !yield(8*at + bits.TrailingZeros64(group)) {
					return
				}
			}
		}
	}
}

// mark leaves a bit for each key in f.hits.
func (f *Filter) mark(keys []uint64) {
	size := (len(keys) + 63) / 64 * 8
	f.hits = slices.Grow(f.hits[:0], size)[:size]
	clear(f.hits)
	done := 0
	if f.vector != nil && len(keys) >= Block {
		f.vector(&f.hits[0], &keys[0], len(keys)/Block, &f.words[0], f.shift, f.multiplier)
		done = len(keys) / Block * Block
	}
	words, h := f.words, f.hashing
	for i := done; i < len(keys); i++ {
		if word, mask := h.locate(keys[i]); words[word]&mask == mask {
			f.hits[i/8] |= 1 << (i % 8)
		}
	}
}

// Bytes views keys as bytes, eight each.
func Bytes(keys []uint64) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(keys))), 8*len(keys))
}
