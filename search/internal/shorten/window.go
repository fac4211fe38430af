package shorten

import (
	"context"
	"slices"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/states"
)

// Windows replaces stretches of a word by the shortest words that a ball around the identity has
// for them, again and again until none is left.
func Windows(ctx context.Context, g *graph.Graph, ball *states.Ball, word puzzle.Word, threads int) puzzle.Word {
	for ctx.Err() == nil {
		short := splice(word, windowShortcuts(ctx, g, ball, word, threads))
		if len(short) == len(word) {
			break
		}
		word = short
	}
	return word
}

func windowShortcuts(ctx context.Context, g *graph.Graph, ball *states.Ball, word puzzle.Word, threads int) []shortcut {
	const run = 64
	width := 4*ball.Radius() + 16
	identity := g.Identity()
	reversed := graph.Reversed(word)
	found := make([][]shortcut, (len(word)+run-1)/run)
	kernel.Parallel(threads, len(found), func(_, part int) {
		if clock.Spend(ctx, min(run, len(word))*width*(30+g.Stride()/2)) {
			return
		}
		var (
			probe states.Probe
			hits  []int
		)
		rows, hashes := g.Make(width), make([]uint64, width)
		for back := part * run; back < min(len(word), (part+1)*run); back++ {
			// Undoing a stretch from the identity gives the state that the stretch solves.
			undo := reversed[back:min(len(word), back+width)]
			g.Trace(rows, identity, g.Backward, undo)
			g.Hash(hashes, g.Span(rows, 0, len(undo)))
			// A stretch that is not shortest stays so when it is extended, so the longest ones are enough.
			hits = ball.Sift(hits[:0], hashes[:len(undo)])
			for _, i := range hits[max(0, len(hits)-3):] {
				if path, ok := ball.Find(&probe, g.Row(rows, i)); ok && len(path) <= i {
					found[part] = append(found[part], shortcut{len(word) - back - i - 1, len(word) - back, path})
				}
			}
		}
	})
	shortcuts := slices.Concat(found...)
	slices.SortStableFunc(shortcuts, func(a, b shortcut) int { return a.from - b.from })
	return shortcuts
}
