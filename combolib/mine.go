package combolib

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
)

// A Macro is a word that moves few points.
type Macro struct {
	Word puzzle.Word
	Perm puzzle.Perm
	// Support is the number of points that it moves.
	Support int
}

func compareMacros(a, b Macro) int { return cmp.Or(a.Support-b.Support, len(a.Word)-len(b.Word)) }

const (
	maxPower  = 12
	maxMacros = 256
	// A macro may have baseMoves moves, and movesPerPoint more for each point of the puzzle.
	baseMoves     = 1024
	movesPerPoint = 64
)

// A kind is a support size and a digest of the orbits touched. Only the shortest macro of a kind is kept.
type kind struct{ support, orbits int }

type miner struct {
	p      *puzzle.Puzzle
	rng    *rand.Rand
	orbit  []int
	orders map[puzzle.Move]int
	macros []Macro // best first
	kinds  []kind
}

// Mine returns words that move few points, fewest first, after so many tries.
//
// It has two sources. A power of a combination cancels the cycles whose lengths divide it. And the
// commutator of two words that share few points moves only points next to those, so a macro and a
// shifted copy of itself give a smaller one: a 3-cycle, if they share a single point.
func Mine(ctx context.Context, p *puzzle.Puzzle, tries int, rng *rand.Rand) []Macro {
	m := &miner{p: p, rng: rng, orbit: make([]int, p.Degree()), orders: map[puzzle.Move]int{}}
	for i, orbit := range p.Orbits() {
		for _, point := range orbit {
			m.orbit[point] = i
		}
	}
	for try := 0; try < tries && ctx.Err() == nil; try++ {
		switch {
		case try%4 == 0 || len(m.macros) == 0:
			m.consider(m.macro(p.RandomWord(1+rng.IntN(8), rng)))
		case try%4 == 1:
			m.consider(m.commutator(m.macro(m.shift()), m.macro(p.RandomWord(1, rng))))
		default:
			a := m.macros[rng.IntN(1+rng.IntN(1+rng.IntN(len(m.macros))))] // nested draws favour the best
			b := m.macro(m.shift())
			if try%4 == 2 {
				b = m.conjugate(a, b)
			}
			m.consider(m.commutator(a, b))
		}
	}
	return m.macros
}

func (m *miner) macro(word puzzle.Word) Macro { return Macro{Word: word, Perm: m.p.Perm(word)} }

// shift returns a few random powers of moves, which can carry a point far in a puzzle with long turns.
func (m *miner) shift() (word puzzle.Word) {
	for _, move := range m.p.RandomWord(1+m.rng.IntN(5), m.rng) {
		if m.orders[move] == 0 {
			order, _ := m.p.Moves()[move].Perm.Order().Float64()
			m.orders[move] = int(min(order, float64(m.p.Degree())))
		}
		times := 1
		if m.rng.IntN(2) == 0 {
			times += m.rng.IntN(max(1, m.orders[move]/2))
		}
		word = append(word, slices.Repeat(puzzle.Word{move}, times)...)
	}
	return word
}

// conjugate returns by·a·by⁻¹, or the identity if by cannot be undone within the limit on words.
func (m *miner) conjugate(a, by Macro) Macro {
	undo, ok := m.p.Invert(by.Word)
	if !ok {
		return m.macro(nil)
	}
	return Macro{Word: slices.Concat(by.Word, a.Word, undo), Perm: by.Perm.Then(a.Perm).Then(by.Perm.Inverse())}
}

// commutator returns a·b·a⁻¹·b⁻¹.
func (m *miner) commutator(a, b Macro) Macro {
	c := m.conjugate(b, a)
	undo, ok := m.p.Invert(b.Word)
	if !ok || len(c.Word) == 0 {
		return m.macro(nil)
	}
	return Macro{Word: append(c.Word, undo...), Perm: c.Perm.Then(b.Perm.Inverse())}
}

// consider keeps each power of a word that is the shortest of its kind.
func (m *miner) consider(base Macro) {
	cycles := base.Perm.Cycles()
	maxLength := baseMoves + movesPerPoint*m.p.Degree()
	for power := 1; power <= maxPower && power*len(base.Word) <= maxLength; power++ {
		var k kind
		for _, cycle := range cycles {
			if power%len(cycle) != 0 {
				k.support += len(cycle)
				orbit := m.orbit[cycle[0]] + 1
				k.orbits += len(cycle) * orbit * orbit
			}
		}
		same := slices.Index(m.kinds, k)
		if k.support == 0 || same >= 0 && len(m.macros[same].Word) <= power*len(base.Word) {
			continue
		}
		if same >= 0 {
			m.macros = slices.Delete(m.macros, same, same+1)
			m.kinds = slices.Delete(m.kinds, same, same+1)
		}
		macro := Macro{Word: slices.Repeat(base.Word, power), Perm: base.Perm, Support: k.support}
		at, _ := slices.BinarySearchFunc(m.macros, macro, compareMacros)
		if at == maxMacros {
			continue
		}
		for range power - 1 {
			macro.Perm = macro.Perm.Then(base.Perm)
		}
		size := min(maxMacros, len(m.macros)+1)
		m.macros = slices.Insert(m.macros, at, macro)[:size]
		m.kinds = slices.Insert(m.kinds, at, k)[:size]
	}
}
