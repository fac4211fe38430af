package triples

import (
	"context"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
)

// A scanner finds the best insertions for one draft after another. Each thread has its own.
//
// It lays the wrong tokens out in a row, such that any three neighbours make a 3-cycle that helps. For
// the cycle a b c d e the row is a b c d e a b. A triple's index then follows from the last by a shift.
type scanner struct {
	*table
	tokens, positions []uint16
	// limits has, for the triple that ends at each place of the row, what an insertion must add less
	// than. It is 0 where no triple ends, and never less than 1 elsewhere, since cores may add less than 0.
	limits []uint8
	found  []insertion
	_      [64]byte // keeps threads off each other's cache lines
}

// An exchange of two tokens is left for later while more than fewWrong are wrong.
const fewWrong = 8

// scan returns the cheapest insertion of each helpful 3-cycle, if it adds fewer moves than limit, which
// is at most unknown. The result is valid until the next scan.
func (s *scanner) scan(ctx context.Context, d draft, limit int) []insertion {
	cycles := d.swap.Cycles()
	wrong := s.layOut(cycles, limit)
	s.positions = append(s.positions[:0], s.tokens...)
	s.walk(ctx, d.word, func(at int, after []uint32) { s.step(d.word, at, after) })
	s.found = slices.DeleteFunc(s.found, func(in insertion) bool { return in.at < 0 })
	if wrong <= fewWrong {
		s.mergeExchanges(ctx, d.word, cycles, limit)
	}
	return s.found
}

// walk visits each place of a word, with the move that leads there. It stops early if ctx ends.
func (s *scanner) walk(ctx context.Context, word puzzle.Word, visit func(at int, after []uint32)) {
	const checkMoves = 4096
	moveWork := 15 + 2*len(s.positions)
	clock.Spend(ctx, 2000+moveWork*(len(word)%checkMoves))
	visit(0, s.identity)
	for i, m := range word {
		if i%checkMoves == checkMoves-1 && clock.Spend(ctx, moveWork*checkMoves) {
			return
		}
		visit(i+1, s.steps[m])
	}
}

// layOut fills the row, and returns the number of wrong tokens.
func (s *scanner) layOut(cycles [][]uint16, limit int) (wrong int) {
	s.tokens, s.limits = s.tokens[:0], s.limits[:0]
	s.found = s.found[:0]
	for _, cycle := range cycles {
		wrong += len(cycle)
		if len(cycle) == 2 {
			continue
		}
		first := len(s.tokens)
		s.tokens = append(s.tokens, cycle...)
		if len(cycle) > 3 {
			s.tokens = append(s.tokens, cycle[:2]...)
		}
		s.limits = append(s.limits, 0, 0)
		s.found = append(s.found, insertion{at: -1}, insertion{at: -1})
		for i := first; i+3 <= len(s.tokens); i++ {
			s.limits = append(s.limits, uint8(max(1, limit)))
			s.found = append(s.found, insertion{tokens: triple(s.tokens[i : i+3]), at: -1, added: int16(limit)})
		}
	}
	return wrong
}

// mergeExchanges adds insertions for the tokens that are exchanged in pairs. Such a pair cannot be mended
// alone. A 3-cycle with any token of another even cycle puts one of them right, and leaves an odd cycle.
func (s *scanner) mergeExchanges(ctx context.Context, word puzzle.Word, cycles [][]uint16, limit int) {
	var exchanges, longer [][]uint16
	for _, cycle := range cycles {
		if len(cycle) == 2 {
			exchanges = append(exchanges, cycle)
		} else if len(cycle)%2 == 0 {
			longer = append(longer, cycle)
		}
	}
	s.mendOne(ctx, word, exchanges, longer, limit)
}

// scanWidely is for a draft in which scan has found nothing: on a large puzzle the three tokens that it
// wants may never be near each other. It returns insertions that put just one token right.
func (s *scanner) scanWidely(ctx context.Context, d draft) []insertion {
	s.found = s.found[:0]
	s.mendOne(ctx, d.word, d.swap.Cycles(), nil, unknown)
	return s.found
}

// mendOne adds, for each token of some cycles, the cheapest insertion that puts it right. Its third token
// is any other of those cycles, or of some more.
func (s *scanner) mendOne(ctx context.Context, word puzzle.Word, cycles, more [][]uint16, limit int) {
	if len(cycles) == 0 {
		return
	}
	s.tokens = slices.Concat(slices.Concat(cycles, more)...)
	var next []int // the place in the row of each token's successor in its cycle
	for _, cycle := range cycles {
		first := len(next)
		for i := range cycle {
			next = append(next, first+(i+1)%len(cycle))
		}
	}
	best := slices.Repeat([]insertion{{at: -1, added: int16(limit)}}, len(next))
	positions := append(s.positions[:0], s.tokens...)
	var near []int
	s.walk(ctx, word, func(at int, after []uint32) {
		near = near[:0]
		for i, position := range positions {
			positions[i] = uint16(after[position])
			if int(after[position]>>16) < len(s.near) {
				near = append(near, i)
			}
		}
		for _, a := range near {
			if a >= len(best) {
				break
			}
			b := next[a]
			if int(s.rank[positions[b]]) >= len(s.near) {
				continue
			}
			for _, c := range near {
				index := s.index(triple{positions[a], positions[b], positions[c]})
				if c == a || c == b || int(s.least[index]) >= max(1, int(best[a].added)) {
					continue
				}
				if added, _ := s.cheapest(index, word[at:]); added < int(best[a].added) {
					best[a] = insertion{triple{s.tokens[a], s.tokens[b], s.tokens[c]}, int32(at), index, int16(added)}
				}
			}
		}
	})
	s.found = append(s.found, slices.DeleteFunc(best, func(in insertion) bool { return in.at < 0 })...)
}

// step moves the tokens on by the move before a place, and prices each triple there.
func (s *scanner) step(word puzzle.Word, at int, after []uint32) {
	for i, index := s.nextHit(after, 0, 0); i < len(s.positions); i, index = s.nextHit(after, i+1, index) {
		s.note(i, index, word, at)
	}
}

// nextHit goes on along the row from a place, and stops at a triple that is cheaper than its limit. Nearly
// all of the method's time is spent here, so it calls nothing and keeps all in registers.
func (s *scanner) nextHit(after []uint32, from int, index uint32) (int, uint32) {
	positions, least := s.positions, s.least
	limits := s.limits[:len(positions)]
	scale, mask := uint32(1)<<s.rankBits, uint32(len(least)-1)
	for i := from; i < len(positions); i++ {
		next := after[positions[i]]
		positions[i] = uint16(next)
		index = (index*scale + next>>16) & mask
		if least[index] < limits[i] {
			return i, index
		}
	}
	return len(positions), index
}

func (s *scanner) note(i int, index uint32, word puzzle.Word, at int) {
	added, _ := s.cheapest(index, word[at:])
	if in := &s.found[i]; added < int(in.added) {
		in.at, in.index = int32(at), index
		in.added = int16(added)
		s.limits[i] = uint8(max(1, added))
	}
}
