//go:build amd64 && !purego

package sieve

import "github.com/cayleyd/cayleyd/kernel"

//go:noescape
func probeAVX2(hits *byte, keys *uint64, blocks int, words *uint32, shift, multiplier uint64)

//go:noescape
func probeAVX512(hits *byte, keys *uint64, blocks int, words *uint32, shift, multiplier uint64)

// Prefetch starts loading some keys into the cache. There must be at least one.
//
//go:noescape
func Prefetch(keys []uint64)

// markBlocks marks the keys that fill whole blocks, if there are vector instructions, and returns their number.
func (f *Filter) markBlocks(hits *marks, keys []uint64) (done int) {
	blocks := len(keys) / Block
	switch {
	case blocks > 0 && f.Set == kernel.AVX2:
		probeAVX2(&hits[0], &keys[0], blocks, &f.words[0], f.shift, f.multiplier)
	case blocks > 0 && f.Set == kernel.AVX512:
		probeAVX512(&hits[0], &keys[0], blocks, &f.words[0], f.shift, f.multiplier)
	default:
		return 0
	}
	return blocks * Block
}
