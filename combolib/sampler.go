package combolib

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
)

// Searches stop adding combinations of one length at this many, or at this many moves in all.
const (
	maxPool      = 1 << 14
	maxPoolMoves = 1 << 20
)

// While the library has room, one in freshEvery of a sample's combinations is new, or more.
const freshEvery = 16

// A Sampler draws one search's combinations of one length. It is not safe for concurrent use.
type Sampler struct {
	library *Library
	puzzle  *puzzle.Puzzle
	scorer  Scorer
	length  int
	pool    []int // what the library held before this search, in an order that each draw shuffles
	// drawn marks, by their places in the library, the reused combinations of the pool.
	drawn  []bool
	scored int
}

// Sampler starts a search's draws. They repeat exactly, given the same library and random numbers.
func (lib *Library) Sampler(p *puzzle.Puzzle, scorer Scorer, length int) *Sampler {
	lib.mu.Lock()
	defer lib.mu.Unlock()
	return &Sampler{
		library: lib,
		puzzle:  p,
		scorer:  scorer,
		length:  length,
		pool:    slices.Clone(lib.byLength[length]),
		drawn:   make([]bool, len(lib.combos)),
	}
}

// Counts returns how many different combinations came from earlier searches, and how many were scored anew.
func (s *Sampler) Counts() (reused, scored int) { return s.DrawnAmongFirst(len(s.drawn)), s.scored }

// DrawnAmongFirst returns how many have been drawn of the first count combinations that joined the library.
func (s *Sampler) DrawnAmongFirst(count int) (drawn int) {
	for _, is := range s.drawn[:min(count, len(s.drawn))] {
		if is {
			drawn++
		}
	}
	return drawn
}

// Sample returns count random combinations. Most come ready scored from the library, but never
// more than half of it, or rounds would repeat each other. The rest are new, and join it.
func (s *Sampler) Sample(ctx context.Context, count int, rng *rand.Rand) ([]Combo, error) {
	room := min(maxPool, maxPoolMoves/s.length) - len(s.pool) - s.scored
	stored := min(count, len(s.pool)/2)
	if room > 0 {
		stored = min(stored, count-count/freshEvery)
	}
	words := make([]puzzle.Word, count-stored)
	for i := range words {
		words[i] = s.puzzle.RandomWord(s.length, rng)
	}
	combos, err := s.scorer.Score(ctx, words)
	if err != nil {
		return nil, err
	}
	s.scored += len(combos)
	s.library.Add(combos[:max(0, min(room, len(combos)))]...)

	combos = slices.Grow(combos, stored)
	s.library.mu.Lock()
	defer s.library.mu.Unlock()
	for i := range stored {
		j := i + rng.IntN(len(s.pool)-i)
		s.pool[i], s.pool[j] = s.pool[j], s.pool[i]
	}
	for _, index := range s.pool[:stored] {
		combos = append(combos, s.library.combos[index])
		s.drawn[index] = true
	}
	return combos, nil
}
