package search

import (
	"context"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/store"
)

// Prepare builds the stores and tables for a goal now, within the memory budget, and compares the methods on
// random states, with Options.Time for each. It returns the puzzle's stores when all is in the archive.
// A nil goal is the puzzle's own.
func (e *Engine) Prepare(ctx context.Context, p *puzzle.Puzzle, goal puzzle.State, o Options) ([]StoreInfo, error) {
	o.Strategy, o.Method = Auto, ""
	if err := o.Check(); err != nil {
		return nil, err
	}
	if err := store.Prepare(ctx, e.host, p, goal, e.terms(o)); err != nil {
		return nil, err
	}
	return e.storesOf(p, o.Rules), nil
}

// A Refinement says what Refine did.
type Refinement struct {
	// Prepared is false if the time was too short for all that Prepare does. What was finished is kept.
	Prepared bool         `json:"prepared"`
	Before   LibraryStage `json:"before"`
	After    LibraryStage `json:"after"`
	Stores   []StoreInfo  `json:"-"`
}

// A LibraryStage says how far the work on a library's macros has got.
type LibraryStage struct {
	Macros int `json:"macros"`
	// BreedingRounds have each tried 40,000 variations.
	BreedingRounds int `json:"breeding_rounds"`
	// SearchDepth is the length up to which every word has been tried for a 3-cycle.
	SearchDepth int `json:"search_depth"`
}

// Refine is Prepare with a time limit. It spends the rest of that time on the library and on the tables that
// can always be bettered, and the next call goes on from there.
func (e *Engine) Refine(
	ctx context.Context, p *puzzle.Puzzle, goal puzzle.State, limit time.Duration, o Options,
) (Refinement, error) {
	o.Strategy = Auto
	if err := o.Check(); err != nil {
		return Refinement{}, err
	}
	r, err := store.Refine(ctx, e.host, p, goal, limit, e.terms(o))
	if err != nil {
		return Refinement{}, err
	}
	return Refinement{r.Prepared, LibraryStage(r.Before), LibraryStage(r.After), e.storesOf(p, o.Rules)}, nil
}

// A Study is the work in idle time on one goal that queries have asked about.
type Study struct {
	Puzzle string `json:"puzzle"`
	// Step says what is being done now, and is empty while nothing is.
	Step    string  `json:"step,omitzero"`
	SpentMS float64 `json:"spent_ms"`
	// Done means that there is nothing left to do.
	Done bool `json:"done"`
	// Before and After are the lengths for one random state, when the study began and now. They are 0 if it got no path.
	Before int `json:"before,omitzero"`
	After  int `json:"after,omitzero"`
}

// Study does what Prepare does for the goals that queries have asked about, with at most so much time for each in
// all. It returns when nothing is left to do, when ctx ends, or as soon as a query begins, and the next call goes
// on from there. Call it whenever the engine is idle.
func (e *Engine) Study(ctx context.Context, limit time.Duration) { e.student.Study(ctx, limit) }

// Studies lists the goals that are studied, or have been, or wait for it. The one that was last asked about is first.
func (e *Engine) Studies() (studies []Study) {
	for _, study := range e.student.Studies() {
		studies = append(studies, Study(study))
	}
	return studies
}
