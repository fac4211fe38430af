package orbits

import (
	"context"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
)

// A triple is the 3-cycle that gives its first place the piece of the second, the second that of the
// third, and the third that of the first. The places are numbered within their orbit.
type triple [3]uint16

// A cycleTable has a word for every 3-cycle of one orbit: a macro, with set-up moves around it.
type cycleTable struct {
	size    int
	lengths []uint8
	macros  map[triple]puzzle.Word
	// setUps are the moves that touch the orbit, and perms what they do to it.
	setUps puzzle.Word
	perms  []puzzle.Perm
}

// unknown is the length of a triple that has no word, or too long a one.
const unknown = 255

// standard returns the way to write a triple that has its least place first.
func (t triple) standard() triple {
	for t[0] > t[1] || t[0] > t[2] {
		t = triple{t[1], t[2], t[0]}
	}
	return t
}

func (t triple) moved(p puzzle.Perm) triple { return triple{p[t[0]], p[t[1]], p[t[2]]} }

func (c *cycleTable) at(t triple) *uint8 {
	return &c.lengths[(int(t[0])*c.size+int(t[1]))*c.size+int(t[2])]
}

// newCycleTables returns a table for each orbit, with its macros. It has yet to be filled.
func newCycleTables(b *board, shelves []*shelf) []*cycleTable {
	tables := make([]*cycleTable, len(b.orbits))
	for i, o := range b.orbits {
		c := &cycleTable{size: o.size(), macros: map[triple]puzzle.Word{}}
		c.lengths = slices.Repeat([]uint8{unknown}, c.size*c.size*c.size)
		for _, m := range b.g.Active {
			if perm := b.within(o, m); !perm.IsIdentity() {
				c.setUps = append(c.setUps, m)
				c.perms = append(c.perms, perm)
			}
		}
		tables[i] = c
	}
	for _, s := range shelves { // the shortest words come first
		for i := 0; s.changes == 3 && i < s.count(); i++ {
			to, _ := s.effect(i)
			o := b.orbitOf[to[0]]
			first := uint16(b.orbits[o].first)
			t := triple{to[0] - first, to[1] - first, to[2] - first}.standard()
			if c := tables[o]; *c.at(t) == unknown {
				*c.at(t) = uint8(s.length)
				c.macros[t] = s.word(i)
			}
		}
	}
	return tables
}

// A filling is a breadth-first search over a table's triples. A set-up move and its undoing add 2 to a length.
type filling struct {
	*cycleTable
	byLength [unknown][]triple
	missing  int
}

// fill works out the lengths, shortest first, and reports whether every 3-cycle has one.
func (c *cycleTable) fill(ctx context.Context) bool {
	all := c.size * (c.size - 1) * (c.size - 2) / 3
	f := &filling{cycleTable: c, missing: all - len(c.macros)}
	for t, word := range c.macros {
		f.set(t, len(word))
	}
	for length := 0; length+2 < unknown && f.missing > 0 && ctx.Err() == nil; length++ {
		if len(f.byLength[length])*pullAdvantage < f.missing {
			f.push(ctx, length)
		} else {
			f.pull(ctx, length)
		}
		f.byLength[length] = nil
	}
	return f.missing == 0
}

// Pulling stops at a triple's first neighbour in the layer, and reads memory in order. So it is the quicker
// way even while pullAdvantage times as many triples are missing as the layer has.
const pullAdvantage = 32

func (f *filling) set(t triple, length int) {
	if *f.at(t) == unknown {
		f.missing--
	}
	for range t {
		*f.at(t) = uint8(length)
		t = triple{t[1], t[2], t[0]}
	}
	f.byLength[length] = append(f.byLength[length], t)
}

// push gives a length to each neighbour of the triples of one length.
func (f *filling) push(ctx context.Context, length int) {
	for i, t := range f.byLength[length] {
		if i%256 == 0 && clock.Spend(ctx, 256*5*len(f.perms)) {
			return
		}
		for _, perm := range f.perms {
			if next := t.moved(perm); int(*f.at(next)) > length+2 {
				f.set(next, length+2)
			}
		}
	}
}

// pull has the same effect, but looks from the other side. It takes the triples with two given places together.
func (f *filling) pull(ctx context.Context, length int) {
	var thirds []uint16
	size := uint16(f.size)
	for a := uint16(0); a < size && !clock.Spend(ctx, 15*int(size-a)*int(size-a)); a++ {
		for b := a + 1; b < size; b++ {
			thirds = thirds[:0]
			for c := a + 1; c < size; c++ {
				if c != b && int(*f.at(triple{a, b, c})) > length+2 {
					thirds = append(thirds, c)
				}
			}
			f.pullPair(a, b, thirds, length)
		}
	}
}

func (f *filling) pullPair(a, b uint16, thirds []uint16, length int) {
	for _, perm := range f.perms {
		if len(thirds) == 0 {
			return
		}
		row := f.lengths[(int(perm[a])*f.size+int(perm[b]))*f.size:][:f.size]
		left := thirds[:0]
		for _, c := range thirds {
			if int(row[perm[c]]) == length {
				f.set(triple{a, b, c}, length+2)
			} else {
				left = append(left, c)
			}
		}
		thirds = left
	}
}

// appendWord appends the word for a 3-cycle.
func (c *cycleTable) appendWord(b *board, word puzzle.Word, t triple) puzzle.Word {
	length := int(*c.at(t))
	if macro := c.macros[t.standard()]; len(macro) == length {
		return append(word, macro...)
	}
	for i, m := range c.setUps {
		if inner := t.moved(c.perms[i]); int(*c.at(inner))+2 <= length {
			return append(c.appendWord(b, append(word, b.moves[m].inverse), inner), m)
		}
	}
	panic("a 3-cycle has a length but no word")
}

func (c *cycleTable) bytes() int64 {
	const macroBytes = 48
	return int64(len(c.lengths) + macroBytes*len(c.macros) + 2*c.size*len(c.perms))
}
