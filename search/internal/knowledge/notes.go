package knowledge

import (
	"encoding/binary"
	"slices"
	"sync"

	"github.com/cayleyd/cayleyd/puzzle"
)

// Notes are what solving has added to a puzzle's library: the macros that were found in paths, and how many
// solves used each entry. Unlike the tables they change a little at a time, and each change is written at once.
//
// A record has the WordKey for its key. Its value is the number of solves, then 1 for a found macro or else 0.
type Notes struct {
	owner *Puzzle
	load  sync.Once

	mu    sync.Mutex
	notes map[string]note
	found []puzzle.Word
	// shortest has the length of the found macro for each effect, by its hash. A false match only loses a word.
	shortest map[uint64]int
}

type note struct {
	solves uint64
	found  bool
}

const (
	// Solving adds at most MaxFound macros, which takes some thousands of solves.
	MaxFound = 1 << 14
	// At most maxNotes entries have their solves counted, which is more than a search draws from.
	maxNotes = 1 << 18
	// noteBytes is the memory of a note, apart from its moves.
	noteBytes = 100
)

// WordKey returns a word in a form that a map can use: 2 bytes for each move, big-endian.
func WordKey(word puzzle.Word) string {
	key := make([]byte, 0, 2*len(word))
	for _, m := range word {
		key = binary.BigEndian.AppendUint16(key, uint16(m))
	}
	return string(key)
}

// DecodeNote reads a record of KindNotes, for a puzzle with so many moves.
func DecodeNote(key, value []byte, moves int) (word puzzle.Word, solves uint64, found, ok bool) {
	for pair := range slices.Chunk(key, 2) {
		if len(pair) < 2 || int(binary.BigEndian.Uint16(pair)) >= moves {
			return nil, 0, false, false
		}
		word = append(word, puzzle.Move(binary.BigEndian.Uint16(pair)))
	}
	d := Decoder{Rest: value}
	solves = d.Number()
	found = d.Number() == 1
	return word, solves, found, d.OK() && len(word) > 0
}

// Notes returns the puzzle's notes, read from the archive on first use.
func (s *Puzzle) Notes() *Notes {
	n := &s.notes
	n.load.Do(func() {
		n.owner = s
		n.notes = map[string]note{}
		n.shortest = map[uint64]int{}
		Scan(s, KindNotes, func(key, value []byte) bool {
			if word, solves, found, ok := DecodeNote(key, value, s.Graph.Count(s.Graph.Forward)); ok {
				n.set(word, note{solves, found})
			}
			return true
		})
	})
	return n
}

func (n *Notes) effect(word puzzle.Word) uint64 {
	g := n.owner.Graph
	return g.HashOne(g.After(g.Identity(), word))
}

func (n *Notes) set(word puzzle.Word, next note) {
	key := WordKey(word)
	old, known := n.notes[key]
	n.notes[key] = next
	if !known {
		n.owner.lease.Charge(int64(noteBytes + 4*len(word)))
	}
	if !next.found || old.found {
		return
	}
	n.found = append(n.found, word)
	effect := n.effect(word)
	if length, seen := n.shortest[effect]; !seen || len(word) < length {
		n.shortest[effect] = len(word)
	}
}

// change edits the notes of some words, and writes those that differ.
func (n *Notes) change(words []puzzle.Word, edit func(i int, old note) note) {
	n.mu.Lock()
	defer n.mu.Unlock()
	changed := map[string]note{}
	for i, word := range words {
		key := WordKey(word)
		old, known := n.notes[key]
		next := edit(i, old)
		if next != old && (known || next.found || len(n.notes) < maxNotes) {
			n.set(word, next)
			changed[key] = next
		}
	}
	s := n.owner
	if len(changed) == 0 || s.dropped.Load() {
		return
	}
	err := s.cache.Archive.Put(s.shelf(KindNotes), s.title(), func(yield func(key, value []byte) bool) {
		for key, each := range changed {
			found := uint64(0)
			if each.found {
				found = 1
			}
			if !yield([]byte(key), AppendNumbers(nil, each.solves, found)) {
				return
			}
		}
	})
	s.cache.note("writing", s.shelf(KindNotes), err)
}

// Credit counts one solve for each of some entries, however often it is among them.
func (n *Notes) Credit(entries []puzzle.Word) {
	entries = slices.Clone(entries)
	slices.SortFunc(entries, slices.Compare)
	n.change(slices.CompactFunc(entries, slices.Equal), func(_ int, old note) note {
		old.solves++
		return old
	})
}

// Restore raises the counts of some entries to those of an export, so that importing it twice changes nothing.
func (n *Notes) Restore(entries []puzzle.Word, solves []uint64) {
	n.change(entries, func(i int, old note) note {
		old.solves = max(old.solves, solves[i])
		return old
	})
}

// Keep adds the first few of some macros that have a new effect, or a shorter word for one.
func (n *Notes) Keep(words []puzzle.Word, most int) {
	n.change(words, func(i int, old note) note {
		if old.found || most == 0 || len(n.found) >= MaxFound {
			return old
		}
		if length, seen := n.shortest[n.effect(words[i])]; !seen || len(words[i]) < length {
			old.found = true
			most--
		}
		return old
	})
}

// Found returns the macros that solving has found. The caller must not change them.
func (n *Notes) Found() []puzzle.Word {
	n.mu.Lock()
	defer n.mu.Unlock()
	return slices.Clip(n.found)
}

// Solves returns how many solves used an entry.
func (n *Notes) Solves(entry puzzle.Word) uint64 {
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.notes[WordKey(entry)].solves
}

// Learn changes the notes in the background, after the changes that were asked for before.
func (s *Puzzle) Learn(change func(*Notes)) {
	if s.cache.private {
		return
	}
	done := make(chan struct{})
	earlier := s.learning.Swap(&done)
	s.cache.background(&s.entry, func() {
		defer close(done)
		if earlier != nil {
			<-*earlier
		}
		change(s.Notes())
	})
}

// Settle waits until what earlier queries have left for the library is in the archive.
func (s *Puzzle) Settle() {
	if latest := s.learning.Load(); latest != nil {
		<-*latest
	}
	if s.library.Load() != nil {
		s.cache.note("writing", s.shelf(KindCombos), s.SaveLibrary())
	}
	for _, kind := range kinds[OfLibrary] {
		s.tables.mu.Lock()
		save := s.tables.saves[kind]
		s.tables.mu.Unlock()
		if save != nil {
			<-save.done
		}
	}
}
