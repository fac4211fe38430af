package search

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/macros"
	"github.com/cayleyd/cayleyd/search/internal/rules"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// An Effect says what an entry of a library does, and how often it has helped.
type Effect struct {
	// Length counts its moves, and Points the positions that it changes.
	Length int `json:"length"`
	Points int `json:"points"`
	// Cycles is such as "(1,5,3)": the piece at position 1 goes to 5, that one to 3, and that one to 1.
	// It is left out if more than 100 positions change.
	Cycles string `json:"cycles,omitzero"`
	// Solves counts the answers that were made with it.
	Solves uint64 `json:"solves"`
}

// maxCyclePoints keeps the export of a large puzzle small.
const maxCyclePoints = 100

// A Macro is a short word that moves few points.
type Macro struct {
	Word []string `json:"word"`
	Effect
	// Sources has "bred", "searched" or "found", or several. An imported macro without any is the user's own.
	Sources []string `json:"sources,omitzero"`
}

const sourceBred, sourceSearched, sourceFound = "bred", "searched", "found"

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

// A sourced word is one macro of a library, wherever it is kept.
type sourced struct {
	word    puzzle.Word
	sources []string
}

func distinctMacros(c macros.Contents) (all []sourced) {
	places := map[string]int{}
	add := func(source string, words []puzzle.Word) {
		for _, word := range words {
			key := knowledge.WordKey(word)
			if _, known := places[key]; !known {
				places[key] = len(all)
				all = append(all, sourced{word: word})
			}
			if m := &all[places[key]]; !slices.Contains(m.sources, source) {
				m.sources = append(m.sources, source)
			}
		}
	}
	add(sourceBred, c.Bred)
	add(sourceSearched, c.Cores)
	add(sourceFound, c.Found)
	return all
}

func stageOf(c macros.Contents) LibraryStage {
	return LibraryStage{Macros: len(distinctMacros(c)), BreedingRounds: c.Rounds, SearchDepth: c.Depth}
}

// describeMacros lists the most used first, then those that move fewest points, then the shortest.
func describeMacros(p *puzzle.Puzzle, c macros.Contents, notes *knowledge.Notes) []Macro {
	all := []Macro{}
	for _, m := range distinctMacros(c) {
		word := rules.Reduced(p, m.word)
		all = append(all, Macro{p.Names(word), effectOf(p, word, notes.Solves(m.word)), m.sources})
	}
	slices.SortFunc(all, func(a, b Macro) int {
		if by := cmp.Or(cmp.Compare(b.Solves, a.Solves), a.Points-b.Points, a.Length-b.Length); by != 0 {
			return by
		}
		return slices.Compare(a.Word, b.Word)
	})
	return all
}

// readMacros checks the macros of an export against the puzzle, and returns them with each one's word.
func readMacros(p *puzzle.Puzzle, library Library) (c macros.Contents, words []puzzle.Word, err error) {
	if library.BreedingRounds < 0 || library.BreedingRounds > macros.MaxRounds {
		return c, nil, puzzle.Invalid("breeding_rounds is %d, but must be from 0 to %d",
			library.BreedingRounds, macros.MaxRounds)
	}
	if library.SearchDepth < 0 || library.SearchDepth > macros.MaxCoreLength {
		return c, nil, puzzle.Invalid("search_depth is %d, but must be from 0 to %d",
			library.SearchDepth, macros.MaxCoreLength)
	}
	c.Rounds, c.Depth = library.BreedingRounds, library.SearchDepth
	lists := map[string]*[]puzzle.Word{sourceBred: &c.Bred, sourceSearched: &c.Cores, sourceFound: &c.Found}
	moves := 0
	for i, m := range library.Macros {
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

// learnFrom credits the library's entries that a new path was made of, and keeps the macros that lie in it.
func (s goalSearch) learnFrom(o task.Outcome) {
	if o.Length == task.None || o.Method == "store" || o.Strategy == task.Given {
		return
	}
	var entries []puzzle.Word
	if o.Strategy == task.Insert || s.options.cyclic() {
		entries = s.resources.Account.Entries(o.Raw)
	}
	g := s.task.Graph
	harvests := macros.Possible(g) && !s.paper.Paper
	if len(entries) == 0 && !harvests {
		return
	}
	s.knowledge.Learn(func(notes *knowledge.Notes) {
		notes.Credit(entries)
		if harvests {
			notes.Keep(macros.Harvest(g, rules.Reduced(g.Puzzle, o.Path)), macros.KeptFromPath)
		}
	})
}
