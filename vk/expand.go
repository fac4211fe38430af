package vk

import (
	"context"
	"encoding/binary"
	"math/bits"

	"github.com/cayleyd/cayleyd/kernel"
)

// An expander cuts an expansion into batches. A batch has two dispatches: the first computes the
// start of each lap, and the second each state, with its hash and distance. Both find their work in a
// table with an entry per workgroup.
type expander struct {
	*Device
	kernel.Expansion
	l       *kernel.Layout
	gauge   kernel.Rows
	scratch kernel.Rows
	// Where the next batch begins.
	cycle, lap, offset int
}

// A piece is a run of states of one cycle in one batch.
type piece struct{ cycle, first, count int }

// Expand implements kernel.Device. 12 bytes a state come back from the device, and no state does.
func (d *Device) Expand(ctx context.Context, l *kernel.Layout, e kernel.Expansion, sink func(kernel.Chunk)) error {
	x := &expander{Device: d, Expansion: e, l: l, gauge: l.Gauge(e.Metric, e.Target), scratch: l.Make(4)}
	padding := paddingSum(l)
	return d.stream(ctx, l, func(t *batch) bool {
		c := constants{second: t.put(x.gauge), keys: t.put(bytesOf(l.HashKeys())), padding: [2]uint32{uint32(padding), uint32(padding >> 32)}}
		pieces, lapGroups, stateGroups, states := x.fill(t)
		if states == 0 {
			return false
		}
		t.run("laps", 0, constants{first: t.put(bytesOf(lapGroups))}, len(lapGroups)/4*groupSize, 1)
		c.first, c.count = t.put(bytesOf(stateGroups)), uint32(states)
		t.run("expand", e.Metric, c, len(stateGroups)/8*groupSize, 1)
		t.output, t.collect = 12*states, func(output []byte) {
			hashes, distances := viewAs[uint64](output[:8*states]), viewAs[uint32](output[8*states:])
			for _, p := range pieces {
				sink(kernel.Chunk{Cycle: p.cycle, First: p.first, Hashes: hashes[:p.count], Distances: distances[:p.count]})
				hashes, distances = hashes[p.count:], distances[p.count:]
			}
		}
		return true
	})
}

// paddingSum returns what the padding, which is the same in every row, adds to the hash.
func paddingSum(l *kernel.Layout) (sum uint64) {
	row, keys := l.Identity(), l.HashKeys()
	for j := usedWords(l); j < len(keys); j += 2 {
		sum += uint64(binary.LittleEndian.Uint32(row[4*j:])+keys[j]) * uint64(binary.LittleEndian.Uint32(row[4*j+4:])+keys[j+1])
	}
	return sum
}

// fill takes pieces until a buffer or a limit is reached. Half the input is left for the tables.
func (x *expander) fill(t *batch) (pieces []piece, lapGroups, stateGroups []uint32, states int) {
	l, stride, used := x.l, x.l.Stride(), usedWords(x.l)
	maxStates := min(maxWork, x.bufferBytes) / stride
	maxGroups := min(x.maxGroups, x.bufferBytes/128)
	for lapRows := 0; x.cycle < len(x.Cycles); {
		c := x.Cycles[x.cycle]
		all := l.Count(c.Offsets)
		if x.lap >= c.Laps || all == 0 {
			x.cycle, x.lap = x.cycle+1, 0
			continue
		}
		// Whole laps if they fit; otherwise, in an empty batch, as much of one lap as does.
		rows := (x.bufferBytes/2 - len(t.input)) / stride
		room := min(maxStates-states, (maxGroups-len(stateGroups)/8)*groupSize)
		offsets, laps := all, min(c.Laps-x.lap, room/all, (maxGroups-len(lapGroups)/4)*groupSize/used)
		if x.offset > 0 || laps == 0 || 1+bits.Len(uint(laps))+all > rows {
			if states > 0 {
				break
			}
			offsets, laps = min(all-x.offset, rows-2, room), 1
		}

		seed := t.put(l.Power(x.scratch, c.Seed, c.Whole, x.lap))
		for square, bit := l.Power(x.scratch, c.Whole, c.Whole, 0), 0; bit < bits.Len(uint(laps-1)); bit++ {
			t.put(square)
			next := l.Row(x.scratch, 1-bit%2)
			l.Compose(next, square, square)
			square = next
		}
		table, lapsAt, count := t.put(l.Span(c.Offsets, x.offset, x.offset+offsets)), uint32(lapRows*stride/4), laps*offsets
		for first := 0; first < laps*used; first += groupSize {
			lapGroups = append(lapGroups, uint32(first), uint32(laps*used), seed, lapsAt)
		}
		for first := 0; first < count; first += groupSize {
			stateGroups = append(stateGroups, uint32(first), uint32(count), table, lapsAt, uint32(offsets), uint32(states), 0, 0)
		}
		pieces = append(pieces, piece{x.cycle, x.lap*all + x.offset, count})
		states, lapRows = states+count, lapRows+laps
		if x.offset += offsets; x.offset == all {
			x.lap, x.offset = x.lap+laps, 0
		}
	}
	return pieces, lapGroups, stateGroups, states
}
