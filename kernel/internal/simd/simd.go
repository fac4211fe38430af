// Package simd holds the generated vector routines behind package kernel. They check no bounds,
// and every count must be positive.
package simd

//go:generate go run ../asmgen -out routines_amd64.s -stubs routines_amd64.go -pkg simd

// Routines are the operations on rows of one size. Those that a size lacks are nil.
type Routines struct {
	// Gather writes dst[i] = table[index[i]] for count rows, moving table and index on by their steps.
	Gather func(dst, table, index *byte, count, tableStep, indexStep int)
	// Trace applies count moves to seed, writing each state and moving dst on by its step.
	Trace func(dst, seed, moves *byte, word *uint16, count, dstStep int)
	// Hash writes the hash of each row.
	Hash func(dst *uint64, rows *byte, keys *uint32, count, size int)
	// Manhattan writes the sum of absolute differences between each row and target.
	Manhattan func(dst *uint32, rows, target *byte, count int)
	// Gaps sums, over neighbouring bytes, their distance round a ring of size modulus (0 for 256),
	// less one and at most caps[i]. It reads one byte past the last row.
	Gaps func(dst *uint32, rows, caps *byte, count, modulus int)
}
