package states

import (
	"encoding/binary"
	"errors"
	"iter"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/graph"
)

// blockSlots is the number of slots in a stored block. The table is in hash order, so block i holds
// the states of one range of hashes.
const blockSlots = 4096

// ErrDamaged is returned for stored data that cannot be what was written.
var ErrDamaged = errors.New("the stored data is damaged")

// A BallHeader describes a stored ball.
type BallHeader struct {
	Slots    int     `json:"slots"`
	Growth   []int64 `json:"growth"`
	Complete bool    `json:"complete"`
}

// Len returns the number of states.
func (h BallHeader) Len() int64 { return sum(h.Growth) }

// Header describes the ball.
func (b *Ball) Header() BallHeader { return BallHeader{b.slotCount, b.Growth, b.Complete} }

// Blocks yields the ball's table as numbered blocks of little-endian slots.
func (b *Ball) Blocks() iter.Seq2[int, []byte] {
	return func(yield func(int, []byte) bool) {
		for number := 0; number*blockSlots < len(b.slots); number++ {
			if !yield(number, b.blockMemory(number)) {
				return
			}
		}
	}
}

func (b *Ball) blockMemory(number int) []byte {
	return budget.Bytes(b.slots[number*blockSlots : min(len(b.slots), (number+1)*blockSlots)])
}

// OpenBall returns a ball that stays on disk, and reads a block for each look-up. It serves Find
// and All. A block that cannot be read hides its states, so a miss in it proves nothing.
func OpenBall(g *graph.Graph, goals kernel.Rows, h BallHeader, block func(number int) ([]byte, bool)) (*Ball, error) {
	b := &Ball{coder: newCoder(g, goals), Growth: h.Growth, Complete: h.Complete, slotCount: h.Slots, block: block}
	if len(h.Growth) == 0 || !b.fits(b.Radius()) || b.Len() >= int64(h.Slots) || h.Growth[0] != int64(g.Count(goals)) {
		return nil, ErrDamaged
	}
	return b, nil
}

// Load returns a copy in memory of a ball on disk. scan must give it every block, in order.
func (b *Ball) Load(scan func(take func(number int, block []byte) bool) error) (*Ball, error) {
	loaded := *b
	loaded.slots, loaded.block = budget.Table[uint64](b.slotCount), nil
	next := 0
	err := scan(func(number int, block []byte) bool {
		if number != next || number*blockSlots >= b.slotCount || len(block) != len(loaded.blockMemory(number)) {
			return false
		}
		copy(loaded.blockMemory(number), block)
		next++
		return true
	})
	if err == nil && next*blockSlots < b.slotCount {
		err = ErrDamaged
	}
	loaded.tag()
	return &loaded, err
}

// reader returns a function that reads slots, from memory or block by block.
func (b *Ball) reader() func(at int) uint64 {
	var block []byte
	held := -1
	return func(at int) uint64 {
		if b.slots != nil {
			return b.slots[at]
		}
		if at/blockSlots != held {
			held = at / blockSlots
			block, _ = b.block(held)
		}
		if offset := 8 * (at % blockSlots); offset+8 <= len(block) {
			return binary.LittleEndian.Uint64(block[offset:])
		}
		return 0
	}
}
