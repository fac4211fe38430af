package search

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/cayleyd/cayleyd/combolib"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/macros"
)

// maxLibrary is the most combinations that a library may be built or imported to.
const maxLibrary = 1_000_000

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
func (e *Engine) Libraries() []LibraryInfo { return e.cache.Libraries(macros.Count) }

// Library returns the best combinations of a puzzle's library by a chain of criteria, and its most
// used macros: at most limit of each, or all if limit is 0. The library under a metric is that of Rules.Steps.
func (e *Engine) Library(p *puzzle.Puzzle, sortBy []combolib.Criterion, limit int) (Library, error) {
	if err := combolib.CheckCriteria(sortBy); err != nil {
		return Library{}, err
	}
	handle := e.cache.Open(p)
	defer handle.Close()
	lib, contents := handle.Library(), macros.Read(handle.Puzzle)
	notes := handle.Notes()
	limit = cmp.Or(max(0, limit), math.MaxInt)
	shown := Library{
		Puzzle:       p.Name(),
		Fingerprint:  p.Fingerprint().String(),
		Total:        lib.Len(),
		Criteria:     lib.CriterionRecords(),
		Combinations: []Combination{},
		Macros:       describeMacros(p, contents, notes),
	}
	for _, c := range lib.Top(sortBy, limit) {
		effect := effectOf(p, c.Word, notes.Solves(c.Word))
		each := Combination{p.Names(c.Word), c.Order, c.Steps(), c.Unique(), effect, c.Record}
		shown.Combinations = append(shown.Combinations, each)
	}
	shown.TotalMacros = len(shown.Macros)
	if shown.TotalMacros > limit {
		shown.Macros = shown.Macros[:limit]
	} else {
		shown.BreedingRounds, shown.SearchDepth = contents.Rounds, contents.Depth
	}
	return shown, nil
}

// BuildLibrary scores so many random combinations of Options.ComboLength into a puzzle's library, under
// Options.Metric.
func (e *Engine) BuildLibrary(ctx context.Context, p *puzzle.Puzzle, count int, o Options) (LibraryChange, error) {
	if count < 1 || count > maxLibrary {
		return LibraryChange{}, puzzle.Invalid("count is %d, but must be from 1 to %d", count, maxLibrary)
	}
	return e.changeLibrary(ctx, p, o, func(q *query) error {
		length, rng := q.paper.ComboLength, q.resources.Rand(0)
		const bytesPerCombination, bytesPerMove = 300, 12
		if !q.resources.Memory.Take(int64(count) * int64(bytesPerCombination+bytesPerMove*length)) {
			return budget.ErrMemory
		}
		words := make([]puzzle.Word, count)
		for i := range words {
			words[i] = q.game.Steps.RandomWord(length, rng)
		}
		combos, err := q.score(ctx, words)
		q.knowledge.Library().Add(combos...)
		return err
	})
}

// ImportLibrary adds the entries of an exported library, with their records. It works each out again,
// and takes none unless the library and all that it claims are those of the puzzle. Without an Options.Metric
// it takes the library's.
func (e *Engine) ImportLibrary(
	ctx context.Context,
	p *puzzle.Puzzle,
	library Library,
	o Options,
) (LibraryChange, error) {
	o.Metric = cmp.Or(o.Metric, library.Metric)
	steps, err := Rules{Metric: o.Metric}.Steps(p)
	if err != nil {
		return LibraryChange{}, err
	}
	if library.Fingerprint != steps.Fingerprint().String() {
		return LibraryChange{}, puzzle.Invalid("the library is for %s (fingerprint %q), whose moves are not those of %s (%s)",
			cmp.Or(library.Puzzle, "another puzzle"), library.Fingerprint, steps.Name(), steps.Fingerprint())
	}
	return e.changeLibrary(ctx, p, o, func(q *query) error {
		combos, err := q.readCombinations(ctx, library.Combinations)
		if err != nil {
			return err
		}
		contents, entries, err := readMacros(steps, library)
		if err != nil {
			return err
		}
		if err := macros.Add(ctx, q.knowledge.Puzzle, contents); err != nil {
			return cmp.Or(context.Cause(ctx), err)
		}
		q.knowledge.Library().Add(combos...)

		var solves []uint64
		for _, m := range library.Macros {
			solves = append(solves, m.Solves)
		}
		for i, c := range library.Combinations {
			entries = append(entries, combos[i].Word)
			solves = append(solves, c.Solves)
		}
		q.knowledge.Notes().Restore(entries, solves)
		return nil
	})
}

// readCombinations scores those of an export again, and checks what they claim.
func (q *query) readCombinations(ctx context.Context, claims []Combination) ([]combolib.Combo, error) {
	p := q.game.Steps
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
	combos, err := q.score(ctx, words)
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

// score scores words that are to join the library.
func (q *query) score(ctx context.Context, words []puzzle.Word) (combos []combolib.Combo, err error) {
	if total := q.knowledge.Library().Len() + len(words); total > maxLibrary {
		return nil, puzzle.Invalid("the library would have %d combinations; the limit is %d", total, maxLibrary)
	}
	g := q.knowledge.Graph
	scorer := combolib.Scorer{Layout: g.Layout, Moves: g.Forward, Device: q.paper.Device, Threads: q.resources.Threads}
	for part := range slices.Chunk(words, 8192) {
		scored, err := scorer.Score(ctx, part)
		if err != nil {
			return nil, cmp.Or(context.Cause(ctx), err)
		}
		combos = append(combos, scored...)
		q.reportPhase("combinations", int64(len(combos)))
	}
	return combos, nil
}

// changeLibrary makes a change, saves it, and says what it added.
func (e *Engine) changeLibrary(
	ctx context.Context,
	p *puzzle.Puzzle,
	o Options,
	change func(*query) error,
) (LibraryChange, error) {
	o.Strategy, o.NoCache = ICI, false // ICI is what asks for a device
	o.AnyRotation = false
	q, err := e.begin(ctx, p, o)
	if err != nil {
		return LibraryChange{}, err
	}
	defer q.end()
	count := func() (int, int) { return q.knowledge.Library().Len(), stageOf(macros.Read(q.knowledge.Puzzle)).Macros }
	hadCombos, hadMacros := count()
	if err := change(q); err != nil {
		return LibraryChange{}, err
	}
	err = cmp.Or(q.knowledge.SaveLibrary(), q.knowledge.Flush(ctx))
	c := LibraryChange{Device: q.paper.Device.Name()}
	c.Total, c.TotalMacros = count()
	c.Added = c.Total - hadCombos
	c.AddedMacros = max(0, c.TotalMacros-hadMacros) // better words may have taken the place of more
	c.ElapsedMS = milliseconds(q.started)
	return c, err
}

// DropLibraries removes the libraries of the puzzles whose fingerprints match, and returns the
// bytes that they took on disk.
func (e *Engine) DropLibraries(match func(puzzle.Fingerprint) bool) (int64, error) {
	return e.cache.Drop(func(s Shelf) bool { return match(s.Puzzle) && knowledge.InLibrary(s) })
}
