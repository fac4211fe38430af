package minkwitz

import (
	"context"
	"math"
	"slices"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/beam"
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
	s := &speller{table: t, goal: goal, price: 0.5 * mean / float64(max(1, len(t.base))), tried: g.Make(beam.Batch)}
	s.Loop = beam.Loop{Steps: uint32(g.Degree()), Threads: 1, Spare: sparePerNode}
	width = min(width, int(math.MaxUint32/s.Steps))
	for _, opening := range openings[:min(width, len(openings))] {
		s.current.states = append(s.current.states, g.After(start, opening)...)
		s.current.lengths = append(s.current.lengths, len(opening))
	}
	s.Begin(len(s.current.lengths), seenPerNode*width)
	for s.Depth() < len(t.base) && s.Len(s.Depth()) > 0 {
		// A path needs every level, so a spelling that runs out of time goes on, but narrowly.
		s.Advance(context.Background(), s, width)
		if clock.Spend(ctx, s.fits*(200+g.Stride())) {
			width = min(width, 4)
		}
	}
	if s.Len(s.Depth()) == 0 {
		return nil, false
	}
	root, places := s.Way(s.Depth(), 0)
	path := slices.Clone(openings[root])
	for level, from := range places {
		path = append(path, t.levels[level][from].word...)
	}
	return shorten.Algebraic(g, path), true
}

const (
	// A beam keeps sparePerNode candidates, and remembers seenPerNode hashes, for each partial solution.
	sparePerNode, seenPerNode = 8, 16
	// A move scores moveScore.
	moveScore = 16
)

// A speller is the beam.Nodes of partial solutions. A depth is a level, and a step the place of one of its entries.
type speller struct {
	*table
	beam.Loop
	goal kernel.Rows
	// price is that of a wrong point, in moves: half of what a level costs.
	price         float64
	current, next partials
	// places are those that have an entry in the current level, and fits counts the children that they give.
	places []int
	fits   int
	// shortest is the least length in the current layer. Scores are counted from it, to keep them small.
	shortest int
	tried    kernel.Rows
}

type partials struct {
	states  kernel.Rows
	lengths []int
}

func (s *speller) Prepare(int) {
	s.next = partials{s.next.states[:0], s.next.lengths[:0]}
	s.places, s.fits, s.shortest = s.places[:0], 0, slices.Min(s.current.lengths)
	for from, e := range s.levels[s.Depth()] {
		if e != nil {
			s.places = append(s.places, from)
		}
	}
}

func (s *speller) Expand(_, parent int, into *beam.Bucket) {
	g, level := s.g, s.levels[s.Depth()]
	state, child := g.Row(s.current.states, parent), g.Row(s.tried, 0)
	want := g.At(s.goal, int(s.base[s.Depth()]))
	for _, from := range s.places {
		if g.At(state, from) != want {
			continue
		}
		g.Compose(child, state, level[from].perm)
		length := s.current.lengths[parent] - s.shortest + len(level[from].word)
		cost := float64(length) + s.price*float64(graph.Differences(child, s.goal))
		into.Offer(int32(min(moveScore*cost, math.MaxInt32/2)), uint32(parent)*s.Steps+uint32(from))
		s.fits++
	}
}

func (s *speller) Try(hashes []uint64, children []beam.Candidate) {
	g := s.g
	for i, c := range children {
		parent, from := s.Split(c.Link)
		g.Compose(g.Row(s.tried, i), g.Row(s.current.states, parent), s.levels[s.Depth()][from].perm)
	}
	g.Hash(hashes, g.Span(s.tried, 0, len(children)))
	for i := range hashes {
		hashes[i] += uint64(s.Depth()) // a state that a level leaves as it is must not count as seen
	}
}

func (s *speller) Take(i int, c beam.Candidate) {
	parent, from := s.Split(c.Link)
	s.next.states = append(s.next.states, s.g.Row(s.tried, i)...)
	s.next.lengths = append(s.next.lengths, s.current.lengths[parent]+len(s.levels[s.Depth()][from].word))
}

func (s *speller) Descend() { s.current, s.next = s.next, s.current }
