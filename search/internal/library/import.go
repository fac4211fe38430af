package library

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/cayleyd/cayleyd/combolib"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/macros"
	"github.com/cayleyd/cayleyd/search/internal/query"
	"github.com/cayleyd/cayleyd/search/internal/rules"
)

// Import adds the entries of an export, with their records. It works each out again, and takes none unless all
// that they claim holds for the puzzle.
func Import(ctx context.Context, host *query.Host, p *puzzle.Puzzle, from Contents, t query.Terms) (Change, error) {
	return change(ctx, host, p, t, func(q *query.Query) error {
		combos, err := readCombinations(ctx, q, from.Combinations)
		if err != nil {
			return err
		}
		kept, entries, err := readMacros(q.Game.Steps, from)
		if err != nil {
			return err
		}
		if err := macros.Add(ctx, q.Knowledge.Puzzle, kept); err != nil {
			return cmp.Or(context.Cause(ctx), err)
		}
		q.Knowledge.Library().Add(combos...)

		var solves []uint64
		for _, m := range from.Macros {
			solves = append(solves, m.Solves)
		}
		for i, c := range from.Combinations {
			entries = append(entries, combos[i].Word)
			solves = append(solves, c.Solves)
		}
		q.Knowledge.Notes().Restore(entries, solves)
		return nil
	})
}

// readCombinations scores those of an export again, and checks what they claim.
func readCombinations(ctx context.Context, q *query.Query, claims []Combination) ([]combolib.Combo, error) {
	p := q.Game.Steps
	words := make([]puzzle.Word, len(claims))
	for i, c := range claims {
		word, err := p.Word(c.Word)
		if err != nil {
			return nil, puzzle.Invalid("combination %d: %w", i+1, err)
		}
		if len(word) == 0 || len(word) > combolib.MaxLength {
			return nil, puzzle.Invalid("combination %d has %d moves, but must have 1 to %d",
				i+1, len(word), combolib.MaxLength)
		}
		words[i] = word
	}
	combos, err := score(ctx, q, words)
	for i := range combos {
		c, claimed := &combos[i], claims[i]
		if claimed.Order != c.Order || claimed.Steps != c.Steps() || claimed.UniqueStates != c.Unique() {
			return nil, puzzle.Invalid(
				"combination %d claims order %v, %v steps and %v unique states, but on %s it has %v, %v and %v",
				i+1, claimed.Order, claimed.Steps, claimed.UniqueStates, p.Name(), c.Order, c.Steps(), c.Unique())
		}
		c.Record = claimed.Record
	}
	return combos, err
}

// readMacros checks the macros of an export against the puzzle, and returns them with each one's word.
func readMacros(p *puzzle.Puzzle, from Contents) (c macros.Contents, words []puzzle.Word, err error) {
	if from.BreedingRounds < 0 || from.BreedingRounds > macros.MaxRounds {
		return c, nil, puzzle.Invalid("breeding_rounds is %d, but must be from 0 to %d",
			from.BreedingRounds, macros.MaxRounds)
	}
	if from.SearchDepth < 0 || from.SearchDepth > macros.MaxCoreLength {
		return c, nil, puzzle.Invalid("search_depth is %d, but must be from 0 to %d",
			from.SearchDepth, macros.MaxCoreLength)
	}
	c.Rounds, c.Depth = from.BreedingRounds, from.SearchDepth
	lists := map[string]*[]puzzle.Word{sourceBred: &c.Bred, sourceSearched: &c.Cores, sourceFound: &c.Found}
	moves := 0
	for i, m := range from.Macros {
		word, err := checkMacro(p, m)
		if err != nil {
			return c, nil, puzzle.Invalid("macro %d: %w", i+1, err)
		}
		if moves += len(word); moves > puzzle.MaxWordLength { // a short text such as L^9999999 is a long word
			return c, nil, puzzle.Invalid("the first %d macros have more than %d moves, which is the limit for all",
				i+1, puzzle.MaxWordLength)
		}
		word = rules.Reduced(p, word)
		words = append(words, word)
		if len(m.Sources) == 0 { // each part of the library takes it if it can use it
			m.Sources = []string{sourceBred, sourceSearched, sourceFound}
		}
		for _, source := range m.Sources {
			if lists[source] == nil {
				return c, nil, puzzle.Invalid("macro %d: its source %q is none of bred, searched and found", i+1, source)
			}
			*lists[source] = append(*lists[source], word)
		}
	}
	return c, words, nil
}

func checkMacro(p *puzzle.Puzzle, m Macro) (puzzle.Word, error) {
	word, err := p.Word(m.Word)
	if err != nil {
		return nil, err
	}
	if p.Directed() {
		return nil, errors.New("a puzzle whose moves cannot all be undone has no macros")
	}
	if len(word) == 0 {
		return nil, errors.New("its word is empty")
	}
	effect := effectOf(p, word, 0)
	if claimed := strings.ReplaceAll(m.Cycles, " ", ""); claimed != "" && claimed != effect.Cycles {
		return nil, fmt.Errorf("it claims the cycles %.100s, but on %s it has %s",
			m.Cycles, p.Name(), cmp.Or(effect.Cycles, "far longer ones"))
	}
	if len(m.Sources) == 0 && (effect.Points == 0 || effect.Points > macros.MaxSupport) {
		return nil, fmt.Errorf("it moves %d points, but must move from 1 to %d", effect.Points, macros.MaxSupport)
	}
	return word, nil
}
