package search

import (
	"cmp"
	"context"

	"github.com/cayleyd/cayleyd/combolib"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/library"
	"github.com/cayleyd/cayleyd/search/internal/macros"
)

// LibraryInfo describes a puzzle's library.
type LibraryInfo = knowledge.LibraryInfo

// A Library is some or all of a puzzle's combinations and macros, as they are shown, exported and imported.
type Library struct {
	Puzzle      string `json:"puzzle"`
	Fingerprint string `json:"fingerprint"`
	// Metric is given if the words are in its steps. The puzzle is then the one that Rules.Steps returns.
	Metric Metric `json:"metric,omitzero"`
	// Total is the number of combinations in the whole library.
	Total        int                           `json:"total"`
	Criteria     map[combolib.Criterion]Record `json:"criteria,omitzero"`
	Combinations []Combination                 `json:"combinations"`
	TotalMacros  int                           `json:"total_macros"`
	Macros       []Macro                       `json:"macros"`
	// BreedingRounds and SearchDepth are those of LibraryStage, given only with all the macros.
	BreedingRounds int `json:"breeding_rounds,omitzero"`
	SearchDepth    int `json:"search_depth,omitzero"`
}

// A Record says how a combination or a criterion has done in searches.
type Record = combolib.Record

// A Combination is a word with the scores of its cycle.
type Combination struct {
	Word         []string `json:"word"`
	Order        float64  `json:"order"`
	Steps        float64  `json:"steps"`
	UniqueStates float64  `json:"unique_states"`
	Effect
	Record
}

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

// A Macro is a short word that moves few points.
type Macro struct {
	Word []string `json:"word"`
	Effect
	// Sources has "bred", "searched" or "found", or several. An imported macro without any is the user's own.
	Sources []string `json:"sources,omitzero"`
}

// LibraryChange says what building or importing did.
type LibraryChange struct {
	// Added and Total count combinations.
	Added       int     `json:"added"`
	Total       int     `json:"total"`
	AddedMacros int     `json:"added_macros"`
	TotalMacros int     `json:"total_macros"`
	Device      string  `json:"device"`
	ElapsedMS   float64 `json:"elapsed_ms"`
}

// Libraries lists the stored libraries.
func (e *Engine) Libraries() []LibraryInfo { return e.host.Cache.Libraries(macros.Count) }

// Library returns the best combinations of a puzzle's library by a chain of criteria, and its most
// used macros: at most limit of each, or all if limit is 0. The library under a metric is that of Rules.Steps.
func (e *Engine) Library(p *puzzle.Puzzle, sortBy []combolib.Criterion, limit int) (Library, error) {
	if err := combolib.CheckCriteria(sortBy); err != nil {
		return Library{}, err
	}
	c := library.Show(e.host.Cache, p, sortBy, limit)
	return Library{
		Puzzle: p.Name(), Fingerprint: p.Fingerprint().String(), Criteria: c.Criteria,
		Total: c.Total, TotalMacros: c.TotalMacros, BreedingRounds: c.BreedingRounds, SearchDepth: c.SearchDepth,
		Combinations: convert(c.Combinations, func(c library.Combination) Combination {
			return Combination{c.Word, c.Order, c.Steps, c.UniqueStates, Effect(c.Effect), c.Record}
		}),
		Macros: convert(c.Macros, func(m library.Macro) Macro { return Macro{m.Word, Effect(m.Effect), m.Sources} }),
	}, nil
}

// BuildLibrary scores so many random combinations of Options.ComboLength into a puzzle's library, under
// Options.Metric.
func (e *Engine) BuildLibrary(ctx context.Context, p *puzzle.Puzzle, count int, o Options) (LibraryChange, error) {
	if err := o.Check(); err != nil {
		return LibraryChange{}, err
	}
	change, err := library.Build(ctx, e.host, p, count, e.terms(o))
	return LibraryChange(change), err
}

// ImportLibrary adds the entries of an exported library, with their records. It works each out again,
// and takes none unless the library and all that it claims are those of the puzzle. Without an Options.Metric
// it takes the library's.
func (e *Engine) ImportLibrary(ctx context.Context, p *puzzle.Puzzle, from Library, o Options) (LibraryChange, error) {
	o.Metric = cmp.Or(o.Metric, from.Metric)
	steps, err := Rules{Metric: o.Metric}.Steps(p)
	if err := cmp.Or(err, o.Check()); err != nil {
		return LibraryChange{}, err
	}
	if from.Fingerprint != steps.Fingerprint().String() {
		return LibraryChange{}, puzzle.Invalid("the library is for %s (fingerprint %q), whose moves are not those of %s (%s)",
			cmp.Or(from.Puzzle, "another puzzle"), from.Fingerprint, steps.Name(), steps.Fingerprint())
	}
	change, err := library.Import(ctx, e.host, p, from.contents(), e.terms(o))
	return LibraryChange(change), err
}

func (l Library) contents() library.Contents {
	return library.Contents{
		BreedingRounds: l.BreedingRounds, SearchDepth: l.SearchDepth,
		Combinations: convert(l.Combinations, func(c Combination) library.Combination {
			return library.Combination{
				Word: c.Word, Order: c.Order, Steps: c.Steps, UniqueStates: c.UniqueStates,
				Effect: library.Effect(c.Effect), Record: c.Record,
			}
		}),
		Macros: convert(l.Macros, func(m Macro) library.Macro {
			return library.Macro{Word: m.Word, Effect: library.Effect(m.Effect), Sources: m.Sources}
		}),
	}
}

// DropLibraries removes the libraries of the puzzles whose fingerprints match, and returns the
// bytes that they took on disk.
func (e *Engine) DropLibraries(match func(puzzle.Fingerprint) bool) (int64, error) {
	return e.host.Cache.Drop(func(s Shelf) bool { return match(s.Puzzle) && knowledge.InLibrary(s) })
}
