package states

import (
	"iter"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/graph"
)

// A Tree is Layers in a single shard, for a small search that chooses its moves. Its states are numbered as they
// are reached, the root first. If all states try all moves, in order, each is reached by the alphabetically
// first of its shortest words.
type Tree struct {
	*Set
	layers *Layers
}

// NewTree starts a search along the moves, or with backward against them.
func NewTree(g *graph.Graph, root kernel.Rows, backward bool) Tree {
	layers := newLayers(g, root, backward, 1)
	return Tree{&layers.shards[0].Set, layers}
}

// Depth returns the distance of the last layer.
func (t Tree) Depth() int { return t.layers.Depth() }

// Frontier returns the numbers of the last layer.
func (t Tree) Frontier() []int {
	first := t.layers.shards[0].starts[t.Depth()]
	ids := make([]int, t.Len()-first)
	for i := range ids {
		ids[i] = first + i
	}
	return ids
}

// Grow adds a layer, from some states of the last, by the moves that choose gives for each. It yields the parent
// and the move of each new state, which is then the tree's last. A loop that ends early leaves a part of a layer.
func (t Tree) Grow(parents []int, choose func(parent int) []puzzle.Move) iter.Seq2[int, puzzle.Move] {
	return func(yield func(int, puzzle.Move) bool) {
		s := t.layers
		defer s.closeLayer()
		child := s.g.Make(1)
		for _, parent := range parents {
			for _, m := range choose(parent) {
				s.g.Compose(child, t.Row(parent), s.g.Row(s.step, int(m)))
				if s.shards[0].add(child, s.g.HashOne(child), m) && !yield(parent, m) {
					return
				}
			}
		}
	}
}

// Path returns the moves from the root to a state.
func (t Tree) Path(id int) puzzle.Word { return t.layers.Path(t.Row(id)) }
