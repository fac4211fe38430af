package vk

import (
	"context"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
)

// rowsPerBatch returns how many rows fit in half a buffer and in one dispatch with an invocation per word.
func (d *Device) rowsPerBatch(l *kernel.Layout) int {
	return min(maxWork, d.bufferBytes/2, d.maxGroups*groupSize*4) / l.Stride()
}

// Apply implements kernel.Device. The word is folded into one permutation first, which the device applies.
func (d *Device) Apply(ctx context.Context, l *kernel.Layout, moves kernel.Rows, word puzzle.Word, states kernel.Rows) (kernel.Rows, error) {
	perm, out := l.Fold(l.Make(2), l.Identity(), moves, word), make(kernel.Rows, 0, len(states))
	err := d.stream(ctx, l, func(t *batch) bool {
		part := states[:min(len(states), d.rowsPerBatch(l)*l.Stride())]
		states = states[len(part):]
		t.run("apply", 0, constants{count: uint32(len(part) / 4), first: t.put(part), second: t.put(perm)}, len(part)/4, 1)
		t.output, t.collect = len(part), func(output []byte) { out = append(out, output...) }
		return len(part) > 0
	})
	return out, err
}

// maxStretch is the most moves that one invocation walks. Some drivers silently end a loop after 65,535 turns.
const maxStretch = 64

// Trace implements kernel.Device. Each point of each prefix is followed back through the moves on its own.
func (d *Device) Trace(ctx context.Context, l *kernel.Layout, moves kernel.Rows, words []puzzle.Word) (kernel.Rows, error) {
	var (
		out     kernel.Rows
		rest    puzzle.Word // of the word in progress
		reached kernel.Rows // by the moves before rest, or nil at a word's start
	)
	most := max(1, d.rowsPerBatch(l)/4) // a prefix also costs its place in the tables, and perhaps a move and a seed
	err := d.stream(ctx, l, func(t *batch) bool {
		identity, placed := t.put(l.Identity()), map[puzzle.Move]uint32{}
		var steps, prefixes []uint32
		for len(steps) < most && (len(rest) > 0 || len(words) > 0) {
			if len(rest) == 0 {
				rest, words, reached = words[0], words[1:], nil
				continue
			}
			stretch, seed, from := rest[:min(len(rest), maxStretch, most-len(steps))], identity, uint32(len(steps))
			if reached == nil {
				reached = l.Identity()
			} else {
				seed = t.put(reached)
			}
			for _, m := range stretch {
				if _, ok := placed[m]; !ok {
					placed[m] = t.put(l.Row(moves, int(m)))
				}
				steps = append(steps, placed[m])
				prefixes = append(prefixes, from, uint32(len(steps)), seed, 0)
			}
			if rest = rest[len(stretch):]; len(rest) > 0 {
				reached = l.Fold(l.Make(2), reached, moves, stretch)
			}
		}
		t.output, t.collect = len(steps)*l.Stride(), func(output []byte) { out = append(out, output...) }
		t.run("trace", 0, constants{count: uint32(t.output / 4), first: t.put(bytesOf(prefixes)), second: t.put(bytesOf(steps))}, t.output/4, 1)
		return len(steps) > 0
	})
	return out, err
}
