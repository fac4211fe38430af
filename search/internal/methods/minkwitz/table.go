package minkwitz

import (
	"bytes"
	"context"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/macros"
	"github.com/cayleyd/cayleyd/search/internal/shorten"
)

// A table is a stabiliser chain with a short word for each step, after Minkwitz. Level i has, for each
// place that base point i can be fetched from, a word that does so and leaves the earlier base points
// alone. Once the levels' sizes multiply to the group's order, it spells every element.
type table struct {
	g      *graph.Graph
	base   []uint16
	levels [][]*entry // by place; an entry never changes
	// limit is the length past which a word is not worth sifting. It grows until the table is complete.
	limit int
	// polished means that its words have stopped getting shorter.
	complete, polished bool
	rounds             uint64
}

type entry struct {
	word puzzle.Word
	perm kernel.Rows
}

const (
	// firstLimit is about the length of the words that complete the first levels.
	firstLimit = 24
	// A round has baseTries, and triesPerEntry more for each entry, so that each is likely to take part.
	baseTries, triesPerEntry = 2000, 12
	// Entries up to nearby apart in the table are multiplied. They fix the same points, so their product sifts deep.
	nearby = 24
	// Random words have up to randomMoves, and a macro is conjugated by fewer than setUpMoves.
	randomMoves, setUpMoves = 12, 7
)

func newTable(g *graph.Graph) *table {
	t := &table{g: g, limit: firstLimit}
	for _, piece := range g.Pieces() {
		t.base = append(t.base, piece.Points...)
	}
	identity := &entry{perm: g.Identity()}
	for _, point := range t.base {
		level := make([]*entry, g.Degree())
		level[point] = identity
		t.levels = append(t.levels, level)
	}
	return t
}

func (t *table) clone() *table {
	c := *t
	c.levels = nil
	for _, level := range t.levels {
		c.levels = append(c.levels, slices.Clone(level))
	}
	return &c
}

// entries returns those that move something, level by level.
func (t *table) entries() (all []*entry) {
	for _, level := range t.levels {
		for _, e := range level {
			if e != nil && len(e.word) > 0 {
				all = append(all, e)
			}
		}
	}
	return all
}

// Bytes returns the table's memory.
func (t *table) Bytes() int64 {
	bytes := 8 * len(t.levels) * t.g.Degree()
	for _, e := range t.entries() {
		bytes += 64 + len(e.perm) + 2*len(e.word)
	}
	return int64(bytes)
}

// measure returns how many elements the table spells, and the mean length of their words.
func (t *table) measure() (elements *big.Int, mean float64) {
	elements = big.NewInt(1)
	for _, level := range t.levels {
		count, length := 0, 0
		for _, e := range level {
			if e != nil {
				count, length = count+1, length+len(e.word)
			}
		}
		elements.Mul(elements, big.NewInt(int64(count)))
		mean += float64(length) / float64(count)
	}
	return elements, mean
}

// A sifter feeds words to a table.
type sifter struct {
	*table
	rng     *rand.Rand
	macros  []*entry
	scratch kernel.Rows
	word    puzzle.Word
	// lease may be nil. Otherwise it holds the words that are added, and full is set once it can hold no more.
	lease *budget.Lease
	full  bool
}

// put makes an entry that of a place in a level, if there is the memory for it.
func (s *sifter) put(level []*entry, place int, e *entry) {
	if s.lease != nil && level[place] == nil { // any other takes the place of a longer word
		bytes := int64(64 + len(e.perm) + 2*len(e.word))
		s.full = s.full || s.lease.Held()+bytes > s.lease.Limit()/memoryShare || !s.lease.Take(bytes)
	}
	if !s.full {
		level[place] = e
	}
}

// A table may grow by a memoryShare-th of the budget.
const memoryShare = 3

// place returns where a permutation has a token.
func (t *table) place(perm kernel.Rows, token uint16) int {
	if !t.g.Wide() {
		return bytes.IndexByte(perm, byte(token))
	}
	at := 0
	for t.g.At(perm, at) != token {
		at++
	}
	return at
}

// sift offers the product of some entries to each level in turn: it takes the place of a longer
// word, and what is left once that level's point is back home goes on to the next.
func (s *sifter) sift(factors ...*entry) {
	g := s.g
	perm, spare := g.Row(s.scratch, 0), g.Row(s.scratch, 1)
	copy(perm, factors[0].perm)
	s.word = append(s.word[:0], factors[0].word...)
	multiply := func(e *entry) {
		g.Compose(spare, perm, e.perm)
		perm, spare = spare, perm
		cancelled := 0
		for cancelled < min(len(s.word), len(e.word)) && g.Undoes(s.word[len(s.word)-1-cancelled], e.word[cancelled]) {
			cancelled++
		}
		s.word = append(s.word[:len(s.word)-cancelled], e.word[cancelled:]...)
	}
	for _, e := range factors[1:] {
		multiply(e)
	}
	for i := 0; i < len(s.base) && len(s.word) <= s.limit && !s.full; i++ {
		point, level := s.base[i], s.levels[i]
		from := g.At(perm, int(point))
		if from == point {
			continue
		}
		back := s.place(perm, point)
		undo := level[back]
		if held := level[from]; held == nil || len(s.word) < len(held.word) {
			s.put(level, int(from), &entry{shorten.Algebraic(g, s.word), slices.Clone(perm)})
		}
		if undo == nil || len(s.word) < len(undo.word) {
			if e := s.inverse(&entry{s.word, perm}); e != nil && (level[back] == nil || len(e.word) < len(level[back].word)) {
				s.put(level, back, e)
			}
		}
		if undo == nil {
			return
		}
		multiply(undo)
	}
}

func (s *sifter) inverse(e *entry) *entry {
	word, ok := s.g.Puzzle.Invert(e.word)
	if !ok {
		return nil
	}
	return &entry{shorten.Algebraic(s.g, word), s.g.Pack(puzzle.Perm(s.g.Unpack(nil, e.perm)).Inverse())}
}

func (s *sifter) entryOf(word puzzle.Word) *entry {
	return &entry{word, s.g.After(s.g.Identity(), word)}
}

// improve sifts words in rounds until the table is complete, and then until a round shortens it by
// less than a share. It keeps what it has done if ctx ends.
func (t *table) improve(ctx context.Context, order *big.Int, share float64, lease *budget.Lease) error {
	g := t.g
	s := &sifter{table: t, rng: rand.New(rand.NewPCG(4, t.rounds)), scratch: g.Make(2), lease: lease}
	for _, macro := range macros.Mine(ctx, g, min(20_000, 60*g.Degree()), s.rng) {
		s.macros = append(s.macros, &entry{macro.Word, g.Pack(macro.Perm)})
	}
	var moves [][2]*entry // each with its inverse
	for _, m := range g.Active {
		if move := s.entryOf(puzzle.Word{m}); s.inverse(move) != nil {
			moves = append(moves, [2]*entry{move, s.inverse(move)})
		}
	}
	for before := math.Inf(1); ctx.Err() == nil; t.rounds++ {
		s.round(ctx, moves)
		if s.full {
			return budget.ErrMemory
		}
		elements, mean := t.measure()
		t.complete = elements.Cmp(order) == 0
		if !t.complete {
			t.limit += t.limit/3 + 1
		} else if mean >= before*(1-share) {
			break
		} else {
			before = mean
		}
	}
	return nil
}

// round sifts random words, conjugates of macros and of entries, and products of nearby entries.
func (s *sifter) round(ctx context.Context, moves [][2]*entry) {
	pick := func(n int) int { return s.rng.IntN(1 + s.rng.IntN(n)) } // favours the first
	for _, m := range s.g.Active {
		s.sift(s.entryOf(puzzle.Word{m}))
	}
	all := s.entries()
	const checkTries = 64
	tryWork := 3000 + 3*len(s.base)*s.g.Stride()/8
	for try := 0; try < baseTries+triesPerEntry*len(all) && len(all) > 0; try++ {
		if try%checkTries == 0 && clock.Spend(ctx, checkTries*tryWork) {
			return
		}
		at := s.rng.IntN(len(all))
		s.sift(all[at], all[min(len(all)-1, at+pick(len(all)))])
		s.sift(all[at], all[max(0, min(len(all)-1, at+s.rng.IntN(2*nearby)-nearby))])
		if try%8 == 0 {
			s.sift(s.entryOf(s.g.Puzzle.RandomWord(1+pick(randomMoves), s.rng)))
		}
		if len(moves) == 0 {
			continue
		}
		move := moves[s.rng.IntN(len(moves))]
		s.sift(move[0], all[at], move[1])
		if len(s.macros) == 0 {
			continue
		}
		factors := []*entry{s.macros[pick(1+pick(len(s.macros)))]}
		for range pick(setUpMoves) {
			move = moves[s.rng.IntN(len(moves))]
			factors = append(append([]*entry{move[0]}, factors...), move[1])
		}
		s.sift(factors...)
	}
}
