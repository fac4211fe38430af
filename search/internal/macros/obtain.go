package macros

import (
	"context"
	"encoding/binary"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/combolib"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// kindMacros has short words that move few points.
var kindMacros = knowledge.NewKind('m', knowledge.OfPuzzle|knowledge.OfLibrary)

var macrosKey = knowledge.TableKey[*Set]{Name: "macros", OfLibrary: true}

const (
	// Breeding has firstRounds for a first use, which takes a few tenths of a second, and thoroughRounds in the end.
	firstRounds, thoroughRounds = 12, 60
	// Where macros have thousands of moves, the work of one such stint is cut off at stintLimit.
	stintLimit = 4 * time.Second
	// MaxRounds would take a year.
	MaxRounds = math.MaxInt32
	// Once solving has found firstLot macros, they are bred from. Each time that their number doubles, roundsPerLot
	// more rounds follow. So the share of the time that this takes keeps falling.
	firstLot, roundsPerLot = 16, 6
)

// Builds breed the puzzle's macros.
var Builds = []method.Build{
	{Name: "macros", Run: method.Obtaining(Obtain)},
	{Name: "more macros", Run: breedThoroughly, Cost: 3 * time.Second},
}

// Obtain returns the puzzle's macros, from memory or the archive, or breeds them.
func Obtain(ctx context.Context, t *task.Task) (*Set, error) { return obtain(ctx, t, firstRounds) }

func breedFromFound(ctx context.Context, t *task.Task) error {
	lots := bits.Len(uint(len(t.Store.Puzzle().Notes().Found()) / firstLot))
	_, err := obtain(ctx, t, min(thoroughRounds, firstRounds+roundsPerLot*lots))
	return err
}

func breedThoroughly(ctx context.Context, t *task.Task) error {
	_, err := obtain(ctx, t, thoroughRounds)
	return err
}

// Refine goes on breeding, from where that stopped, until ctx ends.
func Refine(ctx context.Context, t *task.Task) error {
	t.Report("macros", 0)
	_, err := obtain(ctx, t, MaxRounds)
	return err
}

// Stored is Obtain for a search that can do without, and waits for no breeding. The set may be nil. What solving has
// found is bred from in the background, for the searches to come.
func Stored(ctx context.Context, t *task.Task) *Set {
	if !Possible(t.Graph) {
		return nil
	}
	set, _ := obtain(ctx, t, 0) // nil will do
	if owner := t.Store.Puzzle(); set != nil && len(owner.Notes().Found()) >= firstLot && !set.outgrown.Swap(true) {
		owner.Background(func(ctx context.Context) { _ = breedFromFound(ctx, t) }) // else the present set stays
	}
	return set
}

// obtain breeds in stints of up to firstRounds, and saves the set after each.
func obtain(ctx context.Context, t *task.Task, rounds int) (*Set, error) {
	owner := t.Store.Puzzle()
	set, err := macrosKey.Obtain(ctx, owner, knowledge.Recipe[*Set]{
		Enough: func(held *Set) bool { return held.rounds >= rounds },
		Improve: func(ctx context.Context, held *Set, lease *budget.Lease) (*Set, error) {
			if held == nil {
				held = load(owner)
				t.Account.NoteMacros(owner, kindMacros, len(held.All))
				return held, nil
			}
			if !lease.Take(breedingBytes) {
				return nil, budget.ErrMemory
			}
			next, err := held.breed(ctx, owner.Notes().Found(), min(rounds, held.rounds+firstRounds))
			if err == nil {
				knowledge.Save(owner, kindMacros, next.Bytes(), next.records)
			}
			return next, err
		},
	})
	if set != nil {
		t.Account.NoteMacros(owner, kindMacros, len(set.All))
	}
	return set, err
}

// Mine is combolib.Mine, with its work counted.
func Mine(ctx context.Context, g *graph.Graph, tries int, rng *rand.Rand) []combolib.Macro {
	return combolib.Mine(clock.Metered(ctx, 2000+mineWork*g.Degree()), g.Puzzle, tries, rng)
}

// mineWork is what a try takes for each point.
const mineWork = 150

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
	knowledge.Scan(owner, kindMacros, func(_, value []byte) bool {
		part, bred := decodeMacros(value, g.Count(g.Forward))
		words = append(words, part...)
		rounds = max(rounds, bred)
		return true
	})
	return newSet(g, words, rounds)
}
