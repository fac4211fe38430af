package vk

import (
	"context"
	"math"

	"github.com/cayleyd/cayleyd/kernel"
)

// A tile is a block of the matrix of distances: some states against some targets.
type tile struct{ state, states, target, targets int }

// eachTile runs the distance shader over the whole matrix. The distances of a tile go to the output,
// or with closest stay on the device, which gives back only the least and its first index.
func (d *Device) eachTile(ctx context.Context, l *kernel.Layout, metric kernel.Metric, states, targets kernel.Rows, closest bool, collect func(tile, []uint32)) error {
	width := min(l.Count(states), d.rowsPerBatch(l))
	pairs := min(8*maxWork/l.Stride(), d.bufferBytes/4, d.maxGroups*groupSize)
	height := min(d.rowsPerBatch(l), d.maxGroups, max(1, pairs/max(1, width)))
	var next tile
	return d.stream(ctx, l, func(t *batch) bool {
		if width == 0 || next.target >= l.Count(targets) {
			return false
		}
		at := tile{next.state, min(width, l.Count(states)-next.state), next.target, min(height, l.Count(targets)-next.target)}
		if next.state += width; next.state >= l.Count(states) {
			next.state, next.target = 0, next.target+height
		}
		c := constants{count: uint32(at.states), first: t.put(l.Span(states, at.state, at.state+at.states)), second: t.put(nil)}
		for j := range at.targets {
			t.put(l.Gauge(metric, l.Row(targets, at.target+j)))
		}
		t.output, t.collect = 4*at.states*at.targets, func(output []byte) { collect(at, viewAs[uint32](output)) }
		if closest {
			c.third, t.preset, t.output = 1, 8, 8
		}
		if t.run("distances", metric, c, at.states, at.targets); closest {
			t.run("closest", 0, constants{count: uint32(at.states * at.targets)}, at.states*at.targets, 1)
		}
		return true
	})
}

// Distances implements kernel.Device.
func (d *Device) Distances(ctx context.Context, l *kernel.Layout, metric kernel.Metric, states, targets kernel.Rows) ([]uint32, error) {
	count := l.Count(states)
	out := make([]uint32, count*l.Count(targets))
	err := d.eachTile(ctx, l, metric, states, targets, false, func(at tile, distances []uint32) {
		for j := range at.targets {
			copy(out[(at.target+j)*count+at.state:], distances[j*at.states:][:at.states])
		}
	})
	return out, err
}

// Closest implements kernel.Device.
func (d *Device) Closest(ctx context.Context, l *kernel.Layout, metric kernel.Metric, states, targets kernel.Rows) (kernel.Match, error) {
	best := kernel.Match{Distance: math.MaxUint32}
	err := d.eachTile(ctx, l, metric, states, targets, true, func(at tile, least []uint32) {
		index := int(least[1])
		if m := (kernel.Match{State: at.state + index%at.states, Target: at.target + index/at.states, Distance: least[0]}); m.Before(best) {
			best = m
		}
	})
	return best, err
}
