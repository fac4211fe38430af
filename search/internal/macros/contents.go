package macros

import (
	"context"
	"math"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
)

// Contents are all of a puzzle's macros, by where they came from. A word may be in several lists.
type Contents struct {
	Bred, Cores, Found []puzzle.Word
	// Rounds is how long they have been bred. Every word of up to Depth moves has been tried for a core.
	Rounds, Depth int
}

// Read returns what the library has now. It builds nothing, and waits for nothing that is being built.
func Read(owner *knowledge.Puzzle) Contents {
	owner.Settle()
	set, ok := macrosKey.Held(owner)
	if !ok {
		set = load(owner)
	}
	cores, ok := coresKey.Held(owner)
	if !ok {
		cores = loadCores(owner)
	}
	c := Contents{Bred: set.words(), Found: owner.Notes().Found(), Rounds: set.rounds, Depth: cores.depth}
	for _, core := range cores.All {
		c.Cores = append(c.Cores, core.Word)
	}
	return c
}

// Add merges some macros into the library. Of the bred and the found ones it keeps the best, as it does of its own.
func Add(ctx context.Context, owner *knowledge.Puzzle, c Contents) error {
	owner.Notes().Keep(c.Found, len(c.Found))
	if len(c.Bred) > 0 && Possible(owner.Graph) {
		err := macrosKey.Change(ctx, owner, func(held *Set, lease *budget.Lease) (*Set, error) {
			if !lease.Take(breedingBytes + 400*int64(len(c.Bred))) {
				return nil, budget.ErrMemory
			}
			if held == nil {
				held = load(owner)
			}
			b := newBreeder(held, c.Bred)
			next := b.result(b.thin(), max(held.rounds, c.Rounds))
			knowledge.Save(owner, kindMacros, next.Bytes(), next.records)
			return next, nil
		})
		if err != nil {
			return err
		}
	}
	if len(c.Cores) == 0 {
		return nil
	}
	return coresKey.Change(ctx, owner, func(held *Cores, _ *budget.Lease) (*Cores, error) {
		if held == nil {
			held = loadCores(owner)
		}
		all := newCollector(owner.Graph, held)
		all.considerAll(c.Cores)
		if c.Depth > all.depth {
			all.progress = progress{depth: c.Depth}
		}
		next := all.result()
		next.save(owner)
		return next, nil
	})
}

// Count returns the number of different macros that an archive has for a puzzle, whose moves need not be known.
func Count(archive knowledge.Archive, fingerprint puzzle.Fingerprint) int {
	const anyMoves = math.MaxUint16 + 1
	seen := map[string]bool{}
	scan := func(kind knowledge.Kind, decode func(key, value []byte) []puzzle.Word) {
		// A shelf that cannot be read has nothing to count.
		_ = archive.Scan(knowledge.Shelf{Puzzle: fingerprint, Kind: kind}, func(key, value []byte) bool {
			for _, word := range slices.DeleteFunc(decode(key, value), func(w puzzle.Word) bool { return w == nil }) {
				seen[knowledge.WordKey(word)] = true
			}
			return true
		})
	}
	scan(kindMacros, func(_, value []byte) []puzzle.Word {
		words, _ := decodeMacros(value, anyMoves)
		return words
	})
	scan(kindTriples, func(key, value []byte) []puzzle.Word {
		return []puzzle.Word{decodeCore(key, value, anyMoves)}
	})
	scan(knowledge.KindNotes, func(key, value []byte) []puzzle.Word {
		if word, _, found, ok := knowledge.DecodeNote(key, value, anyMoves); ok && found {
			return []puzzle.Word{word}
		}
		return nil
	})
	return len(seen)
}

// A Trail lists the macros that went into a word, the latest first. Words that have a beginning in common
// share its trail. The empty one is nil.
type Trail struct {
	macro   puzzle.Word
	earlier *Trail
}

// With returns the trail with one more macro.
func (t *Trail) With(macro puzzle.Word) *Trail { return &Trail{macro, t} }

// Words returns the macros.
func (t *Trail) Words() (words []puzzle.Word) {
	for ; t != nil; t = t.earlier {
		words = append(words, t.macro)
	}
	return words
}
