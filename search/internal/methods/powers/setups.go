package powers

import (
	"context"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
)

// setUps finds the words that conjugate a core into other triples, by a search from both ends. The core's
// end is kept from one call to the next.
type setUps struct {
	moves puzzle.Word
	// forward has the permutation of each of those moves, and backward its inverse.
	forward, backward []puzzle.Perm
	near              *flood
}

// A flood is a breadth-first search over triples. It has the index of the permutation by which it reached each.
type flood struct {
	reached  map[triple]int8
	frontier []triple
}

// source marks a triple that a flood began with.
const source = -1

func newFlood(from ...triple) *flood {
	f := &flood{reached: map[triple]int8{}, frontier: from}
	for _, t := range from {
		f.reached[t] = source
	}
	return f
}

func (t triple) moved(p puzzle.Perm) triple { return triple{p[t[0]], p[t[1]], p[t[2]]} }

func (f *flood) grow(steps []puzzle.Perm) {
	last := f.frontier
	f.frontier = nil
	for _, t := range last {
		for i, step := range steps {
			next := t.moved(step)
			if _, seen := f.reached[next]; !seen {
				f.reached[next] = int8(i)
				f.frontier = append(f.frontier, next)
			}
		}
	}
}

// retrace returns the moves by which a flood reached a triple, the last first. undo has the inverses of its steps.
func (s *setUps) retrace(f *flood, undo []puzzle.Perm, t triple) (word puzzle.Word) {
	for i := f.reached[t]; i != source; i = f.reached[t] {
		word = append(word, s.moves[i])
		t = t.moved(undo[i])
	}
	return word
}

func newSetUps(g *graph.Graph, c triple) *setUps {
	s := &setUps{moves: g.Active, near: newFlood(c, triple{c[1], c[2], c[0]}, triple{c[2], c[0], c[1]})}
	for _, m := range g.Active {
		s.forward = append(s.forward, g.Perm(m))
		s.backward = append(s.backward, g.Perm(m).Inverse())
	}
	return s
}

// The core's end serves every search, so it may be nearBias times as large as the other.
const nearBias = 50

// find returns the word s for which s·core·s⁻¹ is a triple. There is one, since the orbit is free.
func (s *setUps) find(ctx context.Context, wanted triple) (puzzle.Word, error) {
	far := newFlood(wanted)
	for !clock.Spend(ctx, 200*len(far.frontier)) {
		for _, t := range far.frontier {
			if _, met := s.near.reached[t]; met {
				word := s.retrace(far, s.forward, t)
				slices.Reverse(word)
				return append(word, s.retrace(s.near, s.backward, t)...), nil
			}
		}
		if len(s.near.reached) < nearBias*len(far.reached) && len(s.near.frontier) > 0 {
			s.near.grow(s.forward)
		} else {
			far.grow(s.backward)
		}
	}
	return nil, ctx.Err()
}
