// Package library shows and changes a puzzle's library: the combinations whose cycles have been scored, and the
// macros. Package knowledge keeps it, and the searches add to it by themselves.
//
//	library.go   its entries as users see them
//	macros.go    the macros, which are kept in three lists
//	change.go    adding to it, and saving that
//	import.go    checking an export against the puzzle
package library

import (
	"cmp"
	"math"
	"strconv"

	"github.com/cayleyd/cayleyd/combolib"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/macros"
)

// Contents are some or all of a library. search.Library says what each field means.
type Contents struct {
	Total, TotalMacros          int
	Criteria                    map[combolib.Criterion]combolib.Record
	Combinations                []Combination
	Macros                      []Macro
	BreedingRounds, SearchDepth int
}

// A Combination is a word with the scores of its cycle.
type Combination struct {
	Word                       []string
	Order, Steps, UniqueStates float64
	Effect
	combolib.Record
}

// An Effect says what an entry does, and how often it has helped. It converts to search.Effect.
type Effect struct {
	Length, Points int
	Cycles         string
	Solves         uint64
}

// Show returns the best combinations by a chain of criteria, and the most used macros: at most limit of each, or
// all if limit is 0.
func Show(cache *knowledge.Cache, p *puzzle.Puzzle, sortBy []combolib.Criterion, limit int) Contents {
	handle := cache.Open(p)
	defer handle.Close()
	combos, kept, notes := handle.Library(), macros.Read(handle.Puzzle), handle.Notes()
	limit = cmp.Or(max(0, limit), math.MaxInt)
	shown := Contents{Total: combos.Len(), Criteria: combos.CriterionRecords(), Macros: describeMacros(p, kept, notes)}
	for _, c := range combos.Top(sortBy, limit) {
		effect := effectOf(p, c.Word, notes.Solves(c.Word))
		each := Combination{p.Names(c.Word), c.Order, c.Steps(), c.Unique(), effect, c.Record}
		shown.Combinations = append(shown.Combinations, each)
	}
	shown.TotalMacros = len(shown.Macros)
	if shown.TotalMacros > limit {
		shown.Macros = shown.Macros[:limit]
	} else {
		shown.BreedingRounds, shown.SearchDepth = kept.Rounds, kept.Depth
	}
	return shown
}

// maxCyclePoints keeps the export of a large puzzle small.
const maxCyclePoints = 100

func effectOf(p *puzzle.Puzzle, word puzzle.Word, solves uint64) Effect {
	e := Effect{Length: len(word), Solves: solves}
	cycles := p.Perm(word).Inverse().Cycles()
	for _, cycle := range cycles {
		e.Points += len(cycle)
	}
	if e.Points > maxCyclePoints {
		return e
	}
	var text []byte
	for _, cycle := range cycles {
		separator := byte('(')
		for _, point := range cycle {
			text = strconv.AppendInt(append(text, separator), int64(point)+1, 10)
			separator = ','
		}
		text = append(text, ')')
	}
	e.Cycles = cmp.Or(string(text), "()")
	return e
}
