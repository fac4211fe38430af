package minkwitz

import (
	"cmp"
	"context"
	"slices"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/shorten"
)

// spellBytes estimates the memory of spell for each unit of width.
func (t *table) spellBytes() int64 {
	return int64(2*t.g.Stride() + 10*len(t.base) + 512)
}

// spell returns a path from a start to a goal that begins with one of some openings. Where labels repeat,
// each level has several entries that fit, and a beam of so many partial solutions chooses among
// them. It reports false if the choices all ran into a parity that the goal does not have.
func (t *table) spell(
	ctx context.Context,
	start, goal kernel.Rows,
	openings []puzzle.Word,
	width int,
) (puzzle.Word, bool) {
	g := t.g
	_, mean := t.measure()
	// A point that is right already is priced at half of what a level costs.
	price := 0.5 * mean / float64(max(1, len(t.base)))
	var rows, next kernel.Rows
	var lengths []int32
	for _, opening := range openings {
		rows = append(rows, g.After(start, opening)...)
		lengths = append(lengths, int32(len(opening)))
	}
	history, child := make([][]choice, len(t.base)), g.Make(1)
	var fits []fit
	for i, point := range t.base {
		want, places := g.At(goal, int(point)), []int{}
		for from, e := range t.levels[i] {
			if e != nil {
				places = append(places, from)
			}
		}
		fits = fits[:0]
		for parent, length := range lengths {
			state := g.Row(rows, parent)
			for _, from := range places {
				if e := t.levels[i][from]; g.At(state, from) == want {
					g.Compose(child, state, e.perm)
					f := fit{choice{int32(parent), int32(from)}, length + int32(len(e.word)), 0}
					f.cost = float32(f.length) + float32(price*float64(graph.Differences(child, goal)))
					fits = append(fits, f)
				}
			}
		}
		if clock.Spend(ctx, len(fits)*(200+g.Stride())) {
			width = min(width, 4)
		}
		slices.SortFunc(fits, func(a, b fit) int { return cmp.Compare(a.cost, b.cost) })
		seen := make(map[uint64]struct{}, min(width, len(fits))) // a false match only loses a choice
		next, lengths = next[:0], lengths[:0]
		for _, f := range fits {
			g.Compose(child, g.Row(rows, int(f.parent)), t.levels[i][f.from].perm)
			seen[g.HashOne(child)] = struct{}{}
			if len(seen) > len(lengths) {
				next = append(next, child...)
				lengths = append(lengths, f.length)
				history[i] = append(history[i], f.choice)
			}
			if len(lengths) == width {
				break
			}
		}
		rows, next = next, rows
	}
	if len(lengths) == 0 {
		return nil, false
	}
	parts, at := make([]puzzle.Word, len(t.base)+1), int32(0)
	for i, choices := range slices.Backward(history) {
		parts[i+1], at = t.levels[i][choices[at].from].word, choices[at].parent
	}
	parts[0] = openings[at]
	return shorten.Algebraic(g, slices.Concat(parts...)), true
}

// A choice is an entry of a level, by its place, after a partial solution of the level before.
type choice struct{ parent, from int32 }

type fit struct {
	choice
	length int32
	cost   float32
}
