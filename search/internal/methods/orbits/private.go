package orbits

import (
	"context"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
)

// A move is private to an orbit if it changes nothing else, as the turn of a globe's row does. So are its
// conjugates, and any product of them. That gives many more short macros than the commutators alone.

// A half is a word a·u·b·u⁻¹, in which a and b have up to two private moves and u is any move.
type half struct {
	word puzzle.Word
	// perm is what it does to the orbit.
	perm puzzle.Perm
}

// maxHalves bounds the work for one orbit.
const maxHalves = 100_000

// minePrivate shelves the products of two halves that change few places of an orbit.
//
// A product changes the places in which its second half differs from the inverse of its first. Deal the places
// into one more hand than it may change: the two then agree on some whole hand. So only halves that have
// a hand in common are multiplied.
func (m *miner) minePrivate(ctx context.Context, o orbit) error {
	halves := m.halvesOf(o)
	holders := map[uint64][]int32{} // the halves with each hand, the shortest first
	for i, h := range halves {
		for _, hand := range handsOf(h.perm) {
			holders[hand] = append(holders[hand], int32(i))
		}
	}
	nothing := half{perm: puzzle.Identity(o.size())}
	lastTried := slices.Repeat([]int{-1}, len(halves))
	for i, first := range halves {
		if clock.Spend(ctx, 7000) {
			return ctx.Err()
		}
		m.shelveProduct(o, first, nothing)
		for _, hand := range handsOf(first.perm.Inverse()) {
			for _, second := range holders[hand] {
				if len(first.word)+len(halves[second].word) > privateLength {
					break
				}
				if lastTried[second] != i {
					lastTried[second] = i
					m.shelveProduct(o, first, halves[second])
				}
			}
		}
	}
	return nil
}

// handsOf returns a hash of what a permutation does to each hand of places.
func handsOf(p puzzle.Perm) (hands [mostChanges + 1]uint64) {
	for place, from := range p {
		hand := &hands[place%len(hands)]
		*hand = (*hand + uint64(place)<<16 + uint64(from) + 1) * 0x9e3779b97f4a7c15
		*hand ^= *hand >> 32
	}
	return hands
}

// halvesOf returns the halves of an orbit, the shortest first.
func (m *miner) halvesOf(o orbit) (halves []half) {
	words := m.privateWords(o)
	if len(words)*len(words)*len(m.g.Active) > maxHalves {
		return nil
	}
	for _, u := range m.g.Active {
		for _, b := range words[1:] {
			if m.moves[u].commutes[b[0]] {
				continue
			}
			for _, a := range words {
				h := half{word: slices.Concat(a, puzzle.Word{u}, b, puzzle.Word{m.moves[u].inverse})}
				for place := range o.size() {
					h.perm = append(h.perm, m.source(h.word, site(o.first+place))-site(o.first))
				}
				halves = append(halves, h)
			}
		}
	}
	slices.SortStableFunc(halves, func(a, b half) int { return len(a.word) - len(b.word) })
	return halves
}

// privateWords returns the empty word, and those of one or two moves that are private to an orbit.
func (m *miner) privateWords(o orbit) []puzzle.Word {
	var private puzzle.Word
	for _, each := range m.g.Active {
		move := m.moves[each]
		if move.inner && len(move.to) > 0 && m.inOneOrbit(move.to) && o.has(move.to[0]) {
			private = append(private, each)
		}
	}
	words := []puzzle.Word{nil}
	for _, a := range private {
		words = append(words, puzzle.Word{a})
		for _, b := range private {
			if b != m.moves[a].inverse {
				words = append(words, puzzle.Word{a, b})
			}
		}
	}
	return words
}

func (m *miner) shelveProduct(o orbit, first, second half) {
	m.changed = m.changed[:0]
	for place, from := range second.perm {
		if int(first.perm[from]) == place {
			continue
		}
		if len(m.changed) == mostChanges {
			return
		}
		m.changed = append(m.changed, site(o.first+place))
	}
	m.word = append(append(m.word[:0], first.word...), second.word...)
	if len(m.changed) == 0 || m.cancels() || first.perm.Then(second.perm).IsOdd() {
		return
	}
	for range m.word {
		m.shelves.add(m.board, m.word, m.changed)
		m.rotate()
	}
}

// cancels reports whether a move of the word in hand undoes the one before it, or the first undoes the last.
func (m *miner) cancels() bool {
	for i, each := range m.word {
		if m.moves[each].inverse == m.word[(i+1)%len(m.word)] {
			return true
		}
	}
	return false
}
