package macros

import (
	"context"
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

var macrosKey = knowledge.TableKey[*Set]{Name: "macros", OfLibrary: true}

const (
	// Breeding has so many rounds for a first use, which takes a few tenths of a second, and for prepare.
	firstRounds, thoroughRounds = 12, 60
	// MaxRounds would take a year.
	MaxRounds = math.MaxInt32
	// Once solving has found firstLot macros, they are bred from in the background. Each time that their
	// number doubles, roundsPerLot more rounds follow. So the share of the time that this takes keeps falling.
	firstLot, roundsPerLot = 16, 6
	// prepareLimit bounds the breeding where macros have thousands of moves.
	prepareLimit = 40 * time.Second
	// Work stops after workShare of its time, so that whoever waits for it gets what it has made.
	workShare = 0.7
)

// Prepare breeds the puzzle's macros thoroughly.
func Prepare(ctx context.Context, t *task.Task) error {
	t.Report("macros", 0)
	clock.For(ctx, prepareLimit, func(ctx context.Context) { _, _ = obtain(ctx, t, thoroughRounds) }) // fewer will do
	return ctx.Err()
}

// Refine goes on breeding, from where that stopped, until ctx is about to end.
func Refine(ctx context.Context, t *task.Task) error {
	t.Report("macros", 0)
	_, err := obtain(ctx, t, MaxRounds)
	return err
}

// Obtain returns the puzzle's macros, from memory or the archive, or breeds them. If ctx ends first, the
// error says so, and the set is a poorer one or nil. The work is kept.
func Obtain(ctx context.Context, t *task.Task) (*Set, error) {
	set, err := obtain(ctx, t, firstRounds)
	if err == nil {
		breedIfDue(t.Store.Puzzle(), set)
	}
	return set, err
}

// Stored is Obtain for a search that can do without, and waits for no breeding. The set may be nil.
func Stored(ctx context.Context, t *task.Task) *Set {
	if !Possible(t.Graph) {
		return nil
	}
	set, _ := obtain(ctx, t, 0) // nil will do
	if set != nil {
		breedIfDue(t.Store.Puzzle(), set)
	}
	return set
}

func obtain(ctx context.Context, t *task.Task, rounds int) (*Set, error) {
	owner := t.Store.Puzzle()
	if held, ok := macrosKey.Held(owner); ok && held.rounds >= rounds {
		t.Account.NoteMacros(owner, knowledge.KindMacros, len(held.All))
		return held, nil
	}
	breeding, cancel := clock.Within(ctx, clock.Part(ctx, workShare))
	defer cancel()
	set, err := macrosKey.Update(ctx, owner, func(held *Set, lease *budget.Lease) (*Set, error) {
		if held == nil {
			held = load(owner)
		}
		t.Account.NoteMacros(owner, knowledge.KindMacros, len(held.All))
		return bredTo(breeding, owner, held, rounds, lease)
	})
	if err == nil && set.rounds < rounds {
		err = breeding.Err()
	}
	return set, err
}

// bredTo returns a set after so many rounds in all, or as many as there was time for, and saves it.
func bredTo(ctx context.Context, owner *knowledge.Puzzle, held *Set, rounds int, lease *budget.Lease) (*Set, error) {
	if held.rounds >= rounds || ctx.Err() != nil {
		return held, nil
	}
	if !lease.Take(breedingBytes) {
		return nil, budget.ErrMemory
	}
	next := held.breed(ctx, owner.Notes().Found(), rounds)
	knowledge.Save(owner, knowledge.KindMacros, next.Bytes(), next.records)
	return next, nil
}

// breedIfDue lets the macros that solving has found join a set, for the queries to come.
func breedIfDue(owner *knowledge.Puzzle, set *Set) {
	lots := bits.Len(uint(len(owner.Notes().Found()) / firstLot))
	rounds := firstRounds + roundsPerLot*lots
	if lots == 0 || set.rounds >= rounds || set.outgrown.Swap(true) {
		return
	}
	owner.Background(func(ctx context.Context) {
		// After a failure the present set stays.
		_, _ = macrosKey.Update(ctx, owner, func(held *Set, lease *budget.Lease) (*Set, error) {
			return bredTo(ctx, owner, held, rounds, lease)
		})
	})
}

// wordsPerRecord keeps the records few.
const wordsPerRecord = 1024

// records has, under a number of 4 bytes big-endian, the rounds of breeding and then some words.
func (m *Set) records(yield func(key, value []byte) bool) {
	number := uint32(0)
	for part := range slices.Chunk(m.All, wordsPerRecord) {
		value := knowledge.AppendNumbers(nil, uint64(m.rounds), uint64(len(part)))
		for _, each := range part {
			value = knowledge.AppendList(value, each.Word)
		}
		number++
		if !yield(binary.BigEndian.AppendUint32(nil, number), value) {
			return
		}
	}
}

// decodeMacros reads a record, for a puzzle with so many moves. A damaged one has no words.
func decodeMacros(value []byte, moves int) (words []puzzle.Word, rounds int) {
	d := knowledge.Decoder{Rest: value}
	rounds = int(min(d.Number(), MaxRounds))
	for range min(d.Number(), wordsPerRecord) {
		words = append(words, knowledge.List[puzzle.Move](&d, moves))
	}
	if !d.OK() {
		return nil, 0
	}
	return words, rounds
}

func load(owner *knowledge.Puzzle) *Set {
	var (
		g      = owner.Graph
		words  []puzzle.Word
		rounds int
	)
	if !Possible(g) {
		return &Set{g: g}
	}
	knowledge.Scan(owner, knowledge.KindMacros, func(_, value []byte) bool {
		part, bred := decodeMacros(value, g.Count(g.Forward))
		words = append(words, part...)
		rounds = max(rounds, bred)
		return true
	})
	return newSet(g, words, rounds)
}
