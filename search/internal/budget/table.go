package budget

import (
	"runtime/debug"
	"unsafe"
)

// hugeFrom is the size from which a table's random accesses miss the TLB.
const hugeFrom = 2 << 20

// sweepFrom returns the size from which garbage is returned to the system first. Such a table often takes
// the place of another, and the process must not hold both. It may pass its limit by a quarter.
func sweepFrom() int64 { return min(192<<20, debug.SetMemoryLimit(-1)/8) }

// Table allocates a table for random access, on huge pages where the system has them.
func Table[T uint8 | int16 | uint32 | uint64](length int) []T {
	if bytes := int64(length) * int64(unsafe.Sizeof(T(0))); bytes >= hugeFrom && bytes >= sweepFrom() {
		debug.FreeOSMemory()
	}
	table := make([]T, length)
	if bytes := Bytes(table); len(bytes) >= hugeFrom {
		adviseHuge(bytes)
	}
	return table
}

// Bytes returns the memory of a table, which is little-endian on every supported processor.
func Bytes[T uint8 | int16 | uint32 | uint64](table []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(table))), len(table)*int(unsafe.Sizeof(T(0))))
}
