package search

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/macros"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/portfolio"
)

// Prepare builds the stores and tables for a goal now, within the memory budget, and compares the methods on
// random states, with Options.Time for each. It returns the puzzle's stores when all is in the archive.
// A nil goal is the puzzle's own.
func (e *Engine) Prepare(ctx context.Context, p *puzzle.Puzzle, goal puzzle.State, o Options) ([]StoreInfo, error) {
	if o.NoCache {
		return nil, puzzle.Invalid("no-cache would throw away all that prepare builds")
	}
	o.Strategy, o.Method = Auto, ""
	s, err := e.atGoal(ctx, p, goal, o)
	if err != nil {
		return nil, err
	}
	defer s.end()
	err = portfolio.Student{Request: s.request()}.Prepare(ctx)
	if err == nil {
		s.reportPhase("saving", s.task.Store.Ball().Len())
		err = s.knowledge.Flush(ctx)
	}
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	return e.storesOf(s.game.Steps), err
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

const (
	// What Prepare does may take prepareShare of the time, so that the library always gets some.
	prepareShare = 0.75
	// A method's turn is from shortestTurn to longestTurn.
	shortestTurn, longestTurn = 100 * time.Millisecond, 20 * time.Second
)

// Refine is Prepare with a time limit. It spends the rest of that time on the library and on the tables that
// can always be bettered, and the next call goes on from there.
func (e *Engine) Refine(
	ctx context.Context, p *puzzle.Puzzle, goal puzzle.State, limit time.Duration, o Options,
) (Refinement, error) {
	if limit <= 0 {
		return Refinement{}, puzzle.Invalid("the time is %v, but must be above 0", limit)
	}
	timed, cancel := clock.Within(ctx, limit)
	defer cancel()
	o.Strategy = Auto
	s, err := e.atGoal(ctx, p, goal, o)
	if err != nil {
		return Refinement{}, err
	}
	defer s.end()

	r := Refinement{Before: stageOf(macros.Read(s.knowledge.Puzzle))}
	clock.Share(timed, prepareShare, func(ctx context.Context) { _, err = e.Prepare(ctx, p, goal, o) })
	if err != nil && !gaveUp(err) {
		return Refinement{}, err
	}
	r.Prepared = err == nil
	s.refine(timed)
	if err := s.knowledge.Flush(ctx); err != nil || ctx.Err() != nil {
		return Refinement{}, cmp.Or(context.Cause(ctx), err)
	}
	r.After = stageOf(macros.Read(s.knowledge.Puzzle))
	r.Stores = e.storesOf(s.game.Steps)
	return r, nil
}

// refine gives the methods turns, until the time is up or none has work left.
func (s goalSearch) refine(ctx context.Context) {
	busy := slices.DeleteFunc(slices.Clone(s.methods), func(m method.Method) bool {
		return m.Refine == nil || !m.Applies(s.task)
	})
	for len(busy) > 0 && ctx.Err() == nil {
		turn := min(longestTurn, clock.Part(ctx, 1/float64(len(busy))))
		if turn < shortestTurn {
			return
		}
		busy = slices.DeleteFunc(busy, func(m method.Method) bool {
			started := time.Now()
			clock.For(ctx, turn, func(ctx context.Context) { _ = m.Refine(ctx, s.task) }) // the others may do
			return time.Since(started) < turn/2
		})
	}
}
