package search

import (
	"context"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/store"
)

type (
	// StoreInfo describes a goal-side store: the ball around one goal, the paths found to it, and how
	// the methods have done.
	StoreInfo = knowledge.StoreInfo
	// Standings compare the methods over the queries of one scale of time.
	Standings = knowledge.Standings
	// A Standing is one method's results.
	Standing = knowledge.Standing
)

// Stores lists the goal-side stores.
func (e *Engine) Stores() []StoreInfo { return e.host.Cache.Stores() }

func (e *Engine) storesOf(p *puzzle.Puzzle, r Rules) []StoreInfo {
	steps, _ := r.Steps(p) // a query has just run under these rules
	fingerprint := steps.Fingerprint().String()
	return slices.DeleteFunc(e.Stores(), func(s StoreInfo) bool { return s.Fingerprint != fingerprint })
}

// DropStores removes the stores and tables of the puzzles whose fingerprints match, but not their
// libraries, and returns the bytes that they took on disk.
func (e *Engine) DropStores(match func(puzzle.Fingerprint) bool) (int64, error) {
	return e.host.Cache.Drop(func(s Shelf) bool { return match(s.Puzzle) && !knowledge.InLibrary(s) })
}

// A StoredState is a state of a goal-side store with its way to the goal.
type StoredState struct {
	State puzzle.State `json:"state"`
	// Distance is the cost of Path, in the store's metric.
	Distance int      `json:"distance"`
	Optimal  bool     `json:"optimal"`
	Path     []string `json:"path"`
}

// A StoreChoice picks one of a puzzle's stores, by what its searches were asked.
type StoreChoice struct {
	// Goal is the puzzle's own if nil.
	Goal      puzzle.State
	Wildcards int
	Rules
}

// A StoreExtent says how much of the graph an export has.
type StoreExtent struct {
	// Goal is that of the store's StoreInfo.
	Goal string `json:"goal"`
	// Every state within WholeTo of the goal is there, with its distance. Of those beyond, there are only the
	// starts of stored paths. It is -1 if the wildcards are too many for that to hold at any distance.
	WholeTo int `json:"whole_to"`
	// Complete means that no other state can reach the goal.
	Complete bool `json:"complete"`
}

// ExportStore is ExportChosenStore under the default rules. A nil goal is the puzzle's own.
func (e *Engine) ExportStore(
	ctx context.Context,
	p *puzzle.Puzzle,
	goal puzzle.State,
	visit func(StoredState) error,
) error {
	return e.ExportChosenStore(ctx, p, StoreChoice{Goal: goal}, func(StoreExtent) {}, visit)
}

// ExportChosenStore calls begin. Then it visits the states of a store's ball and the starts of its paths, each
// once, until visit returns an error.
func (e *Engine) ExportChosenStore(
	ctx context.Context,
	p *puzzle.Puzzle,
	choice StoreChoice,
	begin func(StoreExtent),
	visit func(StoredState) error,
) error {
	return store.Export(ctx, e.host, p, choice.Goal, choice.Wildcards, e.terms(Options{Rules: choice.Rules}),
		func(extent store.Extent) { begin(StoreExtent(extent)) },
		func(state store.State) error { return visit(StoredState(state)) })
}
