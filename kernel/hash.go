package kernel

import (
	"encoding/binary"
	"math/bits"

	"github.com/cayleyd/cayleyd/puzzle"
)

const golden = 0x9e3779b97f4a7c15

var hashKeys = func() []uint32 {
	keys := make([]uint32, puzzle.MaxPoints/2)
	for j := range keys {
		z := uint64(j+1) * golden
		z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
		z = (z ^ z>>27) * 0x94d049bb133111eb
		keys[j] = uint32((z ^ z>>31) >> 32)
	}
	return keys
}()

// HashKeys returns the hash's key for each 32-bit word of a row. The caller must not change them.
func (l *Layout) HashKeys() []uint32 { return hashKeys[:l.stride/4] }

// Hash writes the hash of each row.
func (l *Layout) Hash(dst []uint64, rows Rows) {
	dst = dst[:uint32(len(rows))/uint32(l.stride)]
	if l.vector.Hash != nil && len(dst) > 0 {
		l.vector.Hash(&dst[0], &rows[0], &hashKeys[0], len(dst), l.stride)
		return
	}
	for i := range dst {
		dst[i] = l.HashOne(l.Row(rows, i))
	}
}

// HashOne returns the hash of one row.
func (l *Layout) HashOne(row Rows) uint64 {
	var h uint64
	row = row[:l.stride]
	for keys := hashKeys; len(row) >= 8 && len(keys) >= 2; row, keys = row[8:], keys[2:] {
		words := binary.LittleEndian.Uint64(row)
		h += uint64(uint32(words)+keys[0]) * uint64(uint32(words>>32)+keys[1])
	}
	h = (h ^ h>>32) * golden
	return h ^ h>>32
}

// Slot maps a hash to one of so many slots by its upper bits, which keeps a table in hash order.
func Slot(hash uint64, slots int) int {
	slot, _ := bits.Mul64(hash, uint64(slots))
	return int(slot)
}
