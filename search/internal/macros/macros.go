// Package macros is the part of a puzzle's library that the default search uses: short words that move few
// points, such as the commutator that cycles three corners of a cube. They come from three sources:
//
//   - Breeding mines a few from powers and commutators, and changes their moves at random. It keeps a Set
//     of up to 60,000, with the shortest word for each effect.
//   - A search of all short words gives the Cores: every way to write a 3-cycle.
//   - Harvest reads them off the paths that any method has found. Those feed the other two.
//
// All are stored, and both searches go on from where they stopped. A Set is indexed by what it moves:
//
//	set, err := macros.Obtain(ctx, t)
//	for _, id := range set.Fetching(to, from) { // those that give point to the token of point from
//		try(set.All[id])
//	}
//
//	macros.go     the Set
//	breed.go      breeding, with effects.go for what its words do
//	cores.go      the Cores, with collect.go for their search
//	harvest.go    macros from paths
//	cells.go      the sets of points that 3-cycles mix
//	obtain.go     building and storing a Set
//	contents.go   all of a puzzle's macros, for those who list them
package macros

import (
	"sync/atomic"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/graph"
)

// MaxPoints is the size of the largest puzzle that has macros.
const MaxPoints = 700

// Possible reports whether a puzzle can have macros. Commutators need inverses.
func Possible(g *graph.Graph) bool { return g.Degree() <= MaxPoints && !g.Puzzle.Directed() }

// A Set is many macros, indexed by what they move. It never changes.
type Set struct {
	All []Macro

	g *graph.Graph
	// The macros that give point x the token of point y are fetchers[starts[x·n+y]:starts[x·n+y+1]].
	starts, fetchers []int32
	rounds           int // of breeding
	// outgrown is set once a better set is being bred in the background.
	outgrown atomic.Bool
}

// A Macro is a word with its effect.
type Macro struct {
	Word  puzzle.Word
	Moved []Fetch
	// Odd has the orbits on which it is an odd permutation.
	Odd OrbitSet
}

// Gain returns how many more points are as they are wanted after the macro than before.
func (m *Macro) Gain(have, want []uint16) (gain int) {
	for _, f := range m.Moved {
		gain += same(have[f.From], want[f.To]) - same(have[f.To], want[f.To])
	}
	return gain
}

// same is 1 if two colours are equal, and else 0, without a branch.
func same(a, b uint16) int { return int((uint32(a^b) - 1) >> 31) }

// A Fetch gives a point the token of another.
type Fetch struct{ To, From uint16 }

// Fetching returns the indexes of the macros that give one point the token of another.
func (m *Set) Fetching(to, from int) []int32 {
	pair := to*m.g.Degree() + from
	return m.fetchers[m.starts[pair]:m.starts[pair+1]]
}

// An OrbitSet has a bit for each orbit. Past 64 they share bits, which can only cost a path.
type OrbitSet uint64

// OrbitBits returns the bit of each point's orbit.
func OrbitBits(g *graph.Graph) []OrbitSet {
	bits := make([]OrbitSet, g.Degree())
	for i, orbit := range g.Puzzle.Orbits() {
		for _, point := range orbit {
			bits[point] = 1 << (i % 64)
		}
	}
	return bits
}

// OddOrbits returns the orbits on which a permutation is odd.
func OddOrbits(bits []OrbitSet, p puzzle.Perm) (odd OrbitSet) {
	for _, cycle := range p.Cycles() {
		if len(cycle)%2 == 0 {
			odd ^= bits[cycle[0]]
		}
	}
	return odd
}

func newSet(g *graph.Graph, words []puzzle.Word, rounds int) *Set {
	n, bits := g.Degree(), OrbitBits(g)
	m := &Set{g: g, starts: make([]int32, n*n+2), rounds: rounds}
	effects := newEffects(g)
	perm := puzzle.Perm(nil)
	for _, word := range words {
		perm = g.Unpack(perm[:0], effects.of(word))
		each := Macro{Word: word, Odd: OddOrbits(bits, perm)}
		for to, from := range perm {
			if to != int(from) {
				each.Moved = append(each.Moved, Fetch{uint16(to), from})
				m.starts[to*n+int(from)+2]++
			}
		}
		m.All = append(m.All, each)
	}
	for i := range m.starts[1:] {
		m.starts[i+1] += m.starts[i]
	}
	m.fetchers = make([]int32, m.starts[n*n+1])
	for id, each := range m.All {
		for _, f := range each.Moved {
			next := &m.starts[int(f.To)*n+int(f.From)+1]
			m.fetchers[*next] = int32(id)
			*next++
		}
	}
	return m
}

// Bytes returns the macros' memory.
func (m *Set) Bytes() int64 {
	return int64(4*len(m.starts) + 10*len(m.fetchers) + 96*len(m.All))
}

func (m *Set) words() (words []puzzle.Word) {
	for _, each := range m.All {
		words = append(words, each.Word)
	}
	return words
}
