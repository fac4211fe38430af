//go:build amd64 && !purego

package simd

import "golang.org/x/sys/cpu"

// HasAVX2 and HasAVX512 tell which routines this processor can run.
var (
	HasAVX2   = cpu.X86.HasAVX2
	HasAVX512 = HasAVX2 && cpu.X86.HasAVX512F && cpu.X86.HasAVX512BW && cpu.X86.HasAVX512VL && cpu.X86.HasAVX512VBMI
)

// AVX2 and AVX512 map a row size in bytes to its routines. Size 0 serves any multiple of 64.
var (
	AVX2 = map[int]Routines{
		0:   {Hash: hashAVX2x0},
		16:  {gatherAVX2x16, traceAVX2x16, hashAVX2x16, manhattanAVX2x16, gapsAVX2x16},
		32:  {gatherAVX2x32, traceAVX2x32, hashAVX2x32, manhattanAVX2x32, gapsAVX2x32},
		64:  {gatherAVX2x64, traceAVX2x64, hashAVX2x64, manhattanAVX2x64, gapsAVX2x64},
		128: {gatherAVX2x128, traceAVX2x128, hashAVX2x128, manhattanAVX2x128, gapsAVX2x128},
		256: {gatherAVX2x256, traceAVX2x256, hashAVX2x256, manhattanAVX2x256, gapsAVX2x256},
	}
	AVX512 = map[int]Routines{
		0:   {Hash: hashAVX512x0},
		16:  {gatherAVX512x16, traceAVX512x16, hashAVX512x16, manhattanAVX512x16, gapsAVX512x16},
		32:  {gatherAVX512x32, traceAVX512x32, hashAVX512x32, manhattanAVX512x32, gapsAVX512x32},
		64:  {gatherAVX512x64, traceAVX512x64, hashAVX512x64, manhattanAVX512x64, gapsAVX512x64},
		128: {gatherAVX512x128, traceAVX512x128, hashAVX512x128, manhattanAVX512x128, gapsAVX512x128},
		256: {gatherAVX512x256, traceAVX512x256, hashAVX512x256, manhattanAVX512x256, gapsAVX512x256},
	}
)

// Prefetch starts loading table[hash·len(table) >> 64] for each hash. Neither may be empty.
func Prefetch(table, hashes []uint64) { prefetch(&table[0], len(table), &hashes[0], len(hashes)) }
