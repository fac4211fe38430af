package powers

import (
	"context"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
)

// One tail in n gives an order of about n, and one in n² gives half that. The search ends after mostTailsPerPair
// times n² of them.
const mostTailsPerPair = 8

// undo returns a word of at most so many moves that undoes another.
//
// Without inverses it looks for a short tail u after which the word w has a small order k. Then (w·u)ᵏ does
// nothing, so all of that but the first w undoes w.
func undo(ctx context.Context, g *graph.Graph, word puzzle.Word, room int) (puzzle.Word, error) {
	if !g.Puzzle.Directed() {
		inverse, _ := g.Puzzle.Invert(word)
		if len(inverse) > room {
			return nil, errTooLong
		}
		return inverse, nil
	}
	n := g.Degree()
	s := tailSearch{g: g, word: word, room: room, effects: []puzzle.Perm{g.Puzzle.Perm(word)}, seen: make([]bool, n)}
	for length := 0; s.tried < mostTailsPerPair*n*n; length++ {
		s.effects = append(s.effects, make(puzzle.Perm, n))
		if lap, order := s.extend(ctx, nil, length); order > 0 {
			return slices.Repeat(lap, order)[len(word):], nil
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	return nil, errTooLong
}

type tailSearch struct {
	g    *graph.Graph
	word puzzle.Word
	room int
	// effects has that of the word with each beginning of the tail in hand.
	effects []puzzle.Perm
	seen    []bool
	tried   int
}

// extend tries each way to add so many moves to a tail. It returns the word with the first tail that serves,
// and their order, which is 0 if none does.
func (s *tailSearch) extend(ctx context.Context, tail puzzle.Word, more int) (lap puzzle.Word, order int) {
	effect := s.effects[len(tail)]
	if more == 0 {
		s.tried++
		laps := (s.room + len(s.word)) / max(1, len(s.word)+len(tail))
		if order = s.orderWithin(effect, min(laps, len(effect))); order == 0 {
			return nil, 0
		}
		return slices.Concat(s.word, tail), order
	}
	next := s.effects[len(tail)+1]
	for _, m := range s.g.Active {
		for point, from := range s.g.Perm(m) {
			next[point] = effect[from]
		}
		if lap, order = s.extend(ctx, append(tail, m), more-1); order > 0 || clock.Spend(ctx, 5*len(next)) {
			break
		}
	}
	return lap, order
}

// orderWithin returns the order of a permutation, or 0 as soon as that is seen to be above a limit.
func (s *tailSearch) orderWithin(p puzzle.Perm, limit int) int {
	clear(s.seen)
	order := 1
	for first := range p {
		length := 0
		for point := uint16(first); !s.seen[point] && length <= limit; point = p[point] {
			s.seen[point] = true
			length++
		}
		if length > 0 {
			order = leastCommonMultiple(order, length)
		}
		if order > limit {
			return 0
		}
	}
	return order
}

func leastCommonMultiple(a, b int) int {
	divisor := a
	for rest := b; rest > 0; {
		divisor, rest = rest, divisor%rest
	}
	return a / divisor * b
}
