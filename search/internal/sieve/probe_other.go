//go:build !amd64 || purego

package sieve

// Prefetch is left to the processor.
func Prefetch([]uint64) {}

func (*Filter) markBlocks(*marks, []uint64) (done int) { return 0 }
