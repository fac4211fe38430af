//go:build !amd64 || purego

package simd

// HasAVX2 and HasAVX512 tell which routines this processor can run.
var HasAVX2, HasAVX512 bool

// AVX2 and AVX512 have no routines on this processor.
var AVX2, AVX512 map[int]Routines

// Prefetch is a hint that this processor does without.
func Prefetch(_, _ []uint64) {}
