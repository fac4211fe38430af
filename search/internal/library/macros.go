package library

import (
	"cmp"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/macros"
	"github.com/cayleyd/cayleyd/search/internal/rules"
)

// A Macro is a short word that moves few points.
type Macro struct {
	Word []string
	Effect
	Sources []string
}

const sourceBred, sourceSearched, sourceFound = "bred", "searched", "found"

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

// A Stage says how far the work on a library's macros has got. It converts to search.LibraryStage.
type Stage struct{ Macros, BreedingRounds, SearchDepth int }

// StageOf returns the stage of a puzzle's library.
func StageOf(known *knowledge.Puzzle) Stage {
	c := macros.Read(known)
	return Stage{Macros: len(distinctMacros(c)), BreedingRounds: c.Rounds, SearchDepth: c.Depth}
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
