package factor

import (
	"context"
	"encoding/binary"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/learn"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// Macros are many short words that each move few points, indexed by what they move. They never change.
type Macros struct {
	g   *graph.Graph
	all []macro
	// The macros that give point x the token of point y are fetchers[starts[x·n+y]:starts[x·n+y+1]].
	starts, fetchers []int32
	rounds           int // of breeding
}

type macro struct {
	word  puzzle.Word
	moved []fetch
	odd   orbitSet
}

// A fetch gives a point the token of another.
type fetch struct{ to, from uint16 }

// An orbitSet has a bit for each orbit. Past 64 they share bits, which can only cost a path.
type orbitSet uint64

func orbitBits(g *graph.Graph) []orbitSet {
	bits := make([]orbitSet, g.Degree())
	for i, orbit := range g.Puzzle.Orbits() {
		for _, point := range orbit {
			bits[point] = 1 << (i % 64)
		}
	}
	return bits
}

// oddOrbits returns the orbits on which a permutation is odd.
func oddOrbits(bits []orbitSet, p puzzle.Perm) (odd orbitSet) {
	for _, cycle := range p.Cycles() {
		if len(cycle)%2 == 0 {
			odd ^= bits[cycle[0]]
		}
	}
	return odd
}

func newMacros(g *graph.Graph, words []puzzle.Word, rounds int) *Macros {
	n, bits := g.Degree(), orbitBits(g)
	m := &Macros{g: g, starts: make([]int32, n*n+2), rounds: rounds}
	scratch, identity, perm := g.Make(2), g.Identity(), puzzle.Perm(nil)
	for _, word := range words {
		perm = g.Unpack(perm[:0], g.Fold(scratch, identity, g.Forward, word))
		each := macro{word: word, odd: oddOrbits(bits, perm)}
		for to, from := range perm {
			if to != int(from) {
				each.moved = append(each.moved, fetch{uint16(to), from})
				m.starts[to*n+int(from)+2]++
			}
		}
		m.all = append(m.all, each)
	}
	for i := range m.starts[1:] {
		m.starts[i+1] += m.starts[i]
	}
	m.fetchers = make([]int32, m.starts[n*n+1])
	for id, each := range m.all {
		for _, f := range each.moved {
			next := &m.starts[int(f.to)*n+int(f.from)+1]
			m.fetchers[*next] = int32(id)
			*next++
		}
	}
	return m
}

// Bytes returns the macros' memory.
func (m *Macros) Bytes() int64 {
	return int64(4*len(m.starts) + 10*len(m.fetchers) + 96*len(m.all))
}

var macrosKey = learn.TableKey[*Macros]{Name: "macros"}

// Breeding has enough rounds for a first use, and then for Prepare.
const firstRounds, thoroughRounds = 12, 60

// ObtainMacros returns the puzzle's macros, from memory or the archive, and breeds more until they have
// had their rounds or ctx ends. saved gives the outcome of storing them, and is nil if nothing changed.
func ObtainMacros(ctx context.Context, t *task.Task, thorough bool) (macros *Macros, saved <-chan error, err error) {
	if t.Degree() > MaxTablePoints || t.Puzzle.Directed() {
		return nil, nil, ErrNoMethod
	}
	rounds := firstRounds
	if thorough {
		rounds = thoroughRounds
	}
	macros, err = macrosKey.Update(ctx, t.Visit.Site, func(held *Macros, lease *budget.Lease) (*Macros, error) {
		if held != nil && held.rounds >= rounds {
			return held, nil
		}
		if !lease.Take(breedingBytes) {
			return nil, budget.ErrMemory
		}
		if held == nil {
			held = loadMacros(t)
		}
		if held.rounds >= rounds || ctx.Err() != nil {
			return held, nil
		}
		next := held.breed(ctx, rounds)
		saved = learn.Save(t.Visit.Site, learn.KindMacros, next.Bytes(), next.records)
		return next, nil
	})
	return macros, saved, err
}

// wordsPerRecord keeps the records few.
const wordsPerRecord = 1024

// records has, under a number of 4 bytes big-endian, the rounds of breeding and then some words.
func (m *Macros) records(yield func(key, value []byte) bool) {
	number := uint32(0)
	for part := range slices.Chunk(m.all, wordsPerRecord) {
		value := learn.AppendNumbers(nil, uint64(m.rounds), uint64(len(part)))
		for _, each := range part {
			value = learn.AppendList(value, each.word)
		}
		if number++; !yield(binary.BigEndian.AppendUint32(nil, number), value) {
			return
		}
	}
}

func loadMacros(t *task.Task) *Macros {
	var (
		words  []puzzle.Word
		rounds int
	)
	learn.Scan(t.Visit.Site, learn.KindMacros, func(_, value []byte) bool {
		d, part := learn.Decoder{Rest: value}, []puzzle.Word(nil)
		bred := min(d.Number(), thoroughRounds)
		for range min(d.Number(), wordsPerRecord) {
			part = append(part, learn.List[puzzle.Move](&d, t.Count(t.Forward)))
		}
		if d.OK() {
			words, rounds = append(words, part...), int(bred)
		}
		return true
	})
	return newMacros(t.Graph, words, rounds)
}
