package macros

import (
	"cmp"
	"context"
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
)

const (
	// MaxSupport is the most points that a bred macro moves: enough for three corners of a cube, and more.
	MaxSupport = 12
	// mostMacros keeps the index near the processor's cache.
	mostMacros = 60_000
	// The set is thinned after each round of triesEachRound variations.
	triesEachRound = 40_000
	// Spreading takes up to spreadTries, which is a few rounds' work.
	spreadTries = 300_000
	// Mining has at most mineShare of a stint. It starts afresh each time, and its few words serve no search
	// until they have been bred from.
	mineShare = 0.25
	// The context is asked after checkTries.
	checkTries = 256
	// The words have at most mostMoves together, however long each is.
	mostMoves = 16 << 20
	// breedingBytes is the memory for all of those, with their words.
	breedingBytes = 400 * (mostMacros + triesEachRound)
)

// A kind of macro moves so many points, in some orbits.
type kind struct {
	support int
	orbits  OrbitSet
}

// A family has the shortest known words of one kind, each with another effect.
type family struct {
	kind
	words    map[uint64]puzzle.Word // by the hash of their effect; a false match only loses a word
	sorted   []puzzle.Word          // as of the last round, shortest first
	tooLong  int
	shortest int
}

type breeder struct {
	g        *graph.Graph
	rng      *rand.Rand
	bits     []OrbitSet
	families map[kind]*family
	effects  *effects
	// moves counts those of all words.
	moves int
	work  int // in nanoseconds, not yet spent
}

// newBreeder starts from a set and some more words.
func newBreeder(m *Set, more []puzzle.Word) *breeder {
	b := &breeder{
		g:        m.g,
		rng:      rand.New(rand.NewPCG(5, uint64(m.rounds))),
		bits:     OrbitBits(m.g),
		families: map[kind]*family{},
		effects:  newEffects(m.g),
	}
	for _, word := range append(m.words(), more...) {
		b.consider(word)
	}
	return b
}

// breed returns the macros, with some found ones, after more rounds. The miner gives one word of each kind,
// and changing their moves at random finds their mirror images and their likes in other orbits.
func (m *Set) breed(ctx context.Context, found []puzzle.Word, rounds int) (*Set, error) {
	g := m.g
	stint, cancel := clock.Within(ctx, stintLimit)
	defer cancel()
	b := newBreeder(m, found)
	clock.Share(stint, mineShare, func(ctx context.Context) {
		for _, mined := range Mine(ctx, g, min(20_000, 100*g.Degree()), b.rng) {
			b.consider(mined.Word)
		}
	})
	kept := b.thin()
	if len(kept) == 0 {
		rounds = max(rounds, min(m.rounds, MaxRounds-thoroughRounds)+thoroughRounds) // there is nothing to breed from
	}
	var word puzzle.Word
	for round := m.rounds; round < rounds && len(kept) > 0 && stint.Err() == nil; round++ {
		for try := 0; try < triesEachRound && (try%checkTries != 0 || !b.spend(stint)); try++ {
			parents := kept[b.rng.IntN(len(kept))].sorted
			word = b.vary(append(word[:0], parents[b.rng.IntN(1+b.rng.IntN(len(parents)))]...))
			b.consider(word)
		}
		kept = b.thin()
	}
	// With every 3-cycle at hand, a search is never stuck on its last few points. They are spread last,
	// since long words make poor parents.
	for _, f := range kept {
		if f.support == 3 {
			b.spread(ctx, f, mostMacros/len(kept), spreadTries/len(kept))
		}
	}
	if b.spend(ctx) {
		return nil, ctx.Err()
	}
	return b.result(b.thin(), rounds), nil
}

// spend counts the work on the words that were considered since the last call, and reports whether ctx has ended.
func (b *breeder) spend(ctx context.Context) bool {
	work := b.work
	b.work = 0
	return clock.Spend(ctx, work)
}

func (b *breeder) result(kept []*family, rounds int) *Set {
	words := powers(b.g)
	isPower := map[string]bool{}
	for _, word := range words {
		isPower[knowledge.WordKey(word)] = true
	}
	for _, f := range kept {
		for _, word := range f.sorted {
			if word[0] != word[len(word)-1] || !isPower[knowledge.WordKey(word)] {
				words = append(words, word)
			}
		}
	}
	return newSet(b.g, words, rounds)
}

// spread fills the room that a family has with its words set up by every move, and those again. Random
// variations get one move further in a round, and so are slow to reach the far side of a puzzle.
func (b *breeder) spread(ctx context.Context, f *family, room, tries int) {
	var setUp puzzle.Word
	queue := slices.Clone(f.sorted)
	for ; len(queue) > 0 && len(f.words) < room && tries > 0 && !b.spend(ctx); queue = queue[1:] {
		tries -= len(b.g.Active)
		for _, m := range b.g.Active {
			setUp = append(append(append(setUp[:0], m), queue[0]...), b.inverse(m))
			setUp = Reduced(b.g, setUp)
			known := len(f.words)
			b.consider(setUp)
			if len(f.words) > known {
				queue = append(queue, slices.Clone(setUp))
			}
		}
	}
}

// powers returns each move, so many times as are not quicker undone. An orbit may have no other macro.
func powers(g *graph.Graph) (words []puzzle.Word) {
	for _, m := range g.Active {
		order, _ := g.Perm(m).Order().Float64()
		for times := 1; times <= int(min(order, float64(g.Degree())))/2; times++ {
			words = append(words, slices.Repeat(puzzle.Word{m}, times))
		}
	}
	return words
}

func (b *breeder) inverse(m puzzle.Move) puzzle.Move {
	undo, _ := b.g.Puzzle.Inverse(m) // directed puzzles have no macros
	return undo
}

func (b *breeder) anyMove() puzzle.Move { return b.g.Active[b.rng.IntN(len(b.g.Active))] }

// vary changes a word in place, in a way that often keeps its support small.
func (b *breeder) vary(word puzzle.Word) puzzle.Word {
	switch b.rng.IntN(8) {
	case 0: // begin elsewhere
		word = append(word[1:], word[0])
	case 1: // invert
		slices.Reverse(word)
		for i, m := range word {
			word[i] = b.inverse(m)
		}
	case 2: // conjugate
		by := b.anyMove()
		word = append(slices.Insert(word, 0, by), b.inverse(by))
	case 3: // leave a move out, wherever it stands
		old := word[b.rng.IntN(len(word))]
		word = slices.DeleteFunc(word, func(m puzzle.Move) bool { return m == old || m == b.inverse(old) })
	default: // put other moves for some
		for range 1 + b.rng.IntN(3) {
			old, other := word[b.rng.IntN(len(word))], b.anyMove()
			for i, m := range word {
				if m == old {
					word[i] = other
				} else if m == b.inverse(old) {
					word[i] = b.inverse(other)
				}
			}
		}
	}
	return Reduced(b.g, word)
}

func (b *breeder) consider(word puzzle.Word) {
	g := b.g
	b.work += 600 + len(word)*(10+g.Stride()/16)
	perm := b.effects.of(word)
	if graph.Differences(perm, b.effects.identity) > 2*MaxSupport {
		return
	}
	var k kind
	for point, bit := range b.bits {
		if int(g.At(perm, point)) != point {
			k = kind{k.support + 1, k.orbits | bit}
		}
	}
	if k.support == 0 || k.support > MaxSupport {
		return
	}
	if b.families[k] == nil {
		b.families[k] = &family{k, map[uint64]puzzle.Word{}, nil, puzzle.MaxWordLength, puzzle.MaxWordLength}
	}
	f, hash := b.families[k], g.HashOne(perm)
	if held, ok := f.words[hash]; len(word) < f.tooLong && (!ok && b.moves < mostMoves || len(word) < len(held)) {
		b.moves += len(word) - len(held)
		f.words[hash] = slices.Clone(word)
		f.shortest = min(f.shortest, len(word))
	}
}

// outdoes reports whether f moves no more points than another family, in no other orbits, as quickly.
func (f *family) outdoes(other *family) bool {
	return f != other && f.orbits&^other.orbits == 0 && f.support <= other.support && f.shortest <= other.shortest
}

// thin returns the families that no other outdoes, cut to their share of the shortest words.
func (b *breeder) thin() (kept []*family) {
	all := slices.SortedFunc(maps.Values(b.families), func(x, y *family) int {
		return cmp.Or(x.support-y.support, cmp.Compare(x.orbits, y.orbits))
	})
	for _, f := range all {
		if slices.ContainsFunc(all, func(other *family) bool { return other.outdoes(f) }) {
			f.tooLong = f.shortest
			clear(f.words)
		} else {
			kept = append(kept, f)
		}
	}
	b.moves = 0
	for _, f := range kept {
		type entry struct {
			length int
			hash   uint64
		}
		entries := make([]entry, 0, len(f.words))
		for hash, word := range f.words {
			entries = append(entries, entry{len(word), hash})
		}
		slices.SortFunc(entries, func(x, y entry) int { return cmp.Or(x.length-y.length, cmp.Compare(x.hash, y.hash)) })
		f.sorted, f.tooLong = f.sorted[:0], puzzle.MaxWordLength
		for i, e := range entries {
			if i <= mostMacros/len(kept) {
				f.sorted = append(f.sorted, f.words[e.hash])
				b.moves += e.length
			} else {
				delete(f.words, e.hash)
				f.tooLong = min(f.tooLong, e.length)
			}
		}
	}
	return kept
}
