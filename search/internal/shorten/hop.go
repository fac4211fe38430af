package shorten

import (
	"bytes"
	"context"
	"slices"

	"github.com/cayleyd/cayleyd/combolib"
	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/sieve"
	"github.com/cayleyd/cayleyd/search/internal/states"
)

// Hops is a set of different permutations, each with a word, to try from every state of a path.
type Hops struct {
	g     *graph.Graph
	perms *states.Set
	words []puzzle.Word
}

// maxHopBytes bounds the permutations of a set of hops.
const maxHopBytes = 256 << 10

func (h *Hops) full() bool { return len(h.perms.Rows()) >= maxHopBytes }

// Nearby returns the hops of a breadth-first search to some depth. The graph looks the same from
// every state, so one search serves them all.
func Nearby(g *graph.Graph, depth int) *Hops {
	tree := states.NewTree(g, g.Identity(), false)
	h := &Hops{g: g, perms: tree.Set, words: []puzzle.Word{nil}}
	for tree.Depth() < depth && !h.full() {
		for parent, m := range tree.Grow(tree.Frontier(), func(int) []puzzle.Move { return g.Active }) {
			h.words = append(h.words, append(slices.Clip(h.words[parent]), m))
			if h.full() {
				break
			}
		}
	}
	return h
}

// AlongCycles returns hops to the first states, up to so many moves in, of some combinations' cycles.
func AlongCycles(g *graph.Graph, combos []combolib.Combo, steps int) *Hops {
	h, rows := Nearby(g, 0), g.Make(steps)
	for _, c := range combos {
		word := slices.Repeat(c.Word, steps/len(c.Word)+1)[:steps]
		g.Trace(rows, g.Identity(), g.Forward, word)
		for i := range word {
			if perm := g.Row(rows, i); !h.full() && h.perms.Add(perm, g.HashOne(perm)) {
				h.words = append(h.words, word[:i+1])
			}
		}
	}
	return h
}

// sectionBytes of a path's states are indexed at a time.
const sectionBytes = 4 << 20

// Shorten jumps, wherever a hop from a state of the path lands on a later one and saves moves.
func (h *Hops) Shorten(ctx context.Context, start kernel.Rows, word puzzle.Word, threads int) puzzle.Word {
	g := h.g
	var short puzzle.Word
	for section := range slices.Chunk(word, sectionBytes/g.Stride()) {
		if ctx.Err() == nil {
			rows := append(slices.Clone(start), g.Make(len(section))...)
			g.Trace(rows[g.Stride():], start, g.Forward, section)
			start = g.Row(rows, len(section))
			section = splice(section, h.shortcuts(ctx, rows, threads))
		}
		short = append(short, section...)
	}
	return short
}

func (h *Hops) shortcuts(ctx context.Context, path kernel.Rows, threads int) []shortcut {
	const run = 256
	g, length, perms := h.g, h.g.Count(path), h.perms.Rows()
	// last maps a hash to the last position that has it. Most hops miss, and the filter tells that sooner.
	hashes := make([]uint64, length)
	last := make(map[uint64]int, length)
	g.Hash(hashes, path)
	for i, hash := range hashes {
		last[hash] = i
	}
	filter := sieve.Filter{Set: g.InstructionSet()}
	filter.Reset(length, 0)
	filter.Add(hashes)
	found := make([][]shortcut, (length+run-1)/run)
	kernel.Parallel(threads, len(found), func(_, part int) {
		rows, hashes := make(kernel.Rows, len(perms)), make([]uint64, len(h.words))
		for from := part * run; from < min(length, (part+1)*run); from++ {
			if from%16 == 0 && clock.Spend(ctx, 16*(5*len(h.words)+len(perms)/8)) {
				return
			}
			g.Compose(rows, g.Row(path, from), perms)
			g.Hash(hashes, rows)
			for i := range filter.Sift(hashes) {
				if to := last[hashes[i]]; to-from > len(h.words[i]) && bytes.Equal(g.Row(rows, i), g.Row(path, to)) {
					found[part] = append(found[part], shortcut{from, to, h.words[i]})
				}
			}
		}
	})
	return slices.Concat(found...)
}
