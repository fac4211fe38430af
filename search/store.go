package search

import (
	"context"
	"slices"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/auto"
	"github.com/cayleyd/cayleyd/search/internal/learn"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// StoreInfo describes a goal-side store: the ball around one goal, and the paths found to it.
type StoreInfo = learn.StoreInfo

// Stores lists the goal-side stores.
func (e *Engine) Stores() []StoreInfo { return e.cache.Stores() }

// atGoal begins a query whose start is its goal, which is the puzzle's own if nil.
func (e *Engine) atGoal(ctx context.Context, p *puzzle.Puzzle, goal puzzle.State, o Options) (*query, *task.Task, puzzle.State, error) {
	q, err := e.begin(ctx, p, o)
	if err != nil {
		return nil, nil, nil, err
	}
	if goal == nil {
		goal = p.Goal(nil)
	}
	pair, err := p.Pair(goal, goal)
	if err != nil {
		q.end()
		return nil, nil, nil, err
	}
	t := q.newTask(pair, task.None)
	t.Element = puzzle.Identity(p.Degree())
	return q, t, goal, nil
}

// Prepare builds the stores and tables for a goal now, within the memory budget, and returns when
// they are in the archive. A nil goal is the puzzle's own. It returns the puzzle's stores.
func (e *Engine) Prepare(ctx context.Context, p *puzzle.Puzzle, goal puzzle.State, o Options) ([]StoreInfo, error) {
	if o.NoCache {
		return nil, puzzle.Invalid("no-cache would throw away all that prepare builds")
	}
	q, t, _, err := e.atGoal(ctx, p, goal, o)
	if err != nil {
		return nil, err
	}
	defer q.end()
	if err = auto.Prepare(ctx, t); ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	return slices.DeleteFunc(e.Stores(), func(s StoreInfo) bool { return s.Fingerprint != p.Fingerprint().String() }), err
}

// A StoredState is a state of a goal-side store with its way to the goal.
type StoredState struct {
	State    puzzle.State `json:"state"`
	Distance int          `json:"distance"`
	Optimal  bool         `json:"optimal"`
	Path     []string     `json:"path"`
}

// ExportStore visits each state of a goal's ball, then the start of each stored path, until visit
// returns an error. A nil goal is the puzzle's own.
func (e *Engine) ExportStore(ctx context.Context, p *puzzle.Puzzle, goal puzzle.State, visit func(StoredState) error) error {
	q, t, goal, err := e.atGoal(ctx, p, goal, Options{})
	if err != nil {
		return err
	}
	defer q.end()
	t.Side.Wait(ctx)
	t.Side.All(func(state kernel.Rows, path puzzle.Word, proved bool) bool {
		if err = context.Cause(ctx); err == nil && t.Side.Leads(state, path) {
			err = visit(StoredState{p.Relabel(t.Unpack(nil, state), goal, t.Pair), len(path), proved, p.Names(path)})
		}
		return err == nil
	})
	return err
}

// DropStores removes the stores and tables of the puzzles whose fingerprints match, but not their
// libraries, and returns the bytes that they took on disk.
func (e *Engine) DropStores(match func(puzzle.Fingerprint) bool) (int64, error) {
	return e.cache.Drop(func(s Shelf) bool { return match(s.Puzzle) && !isLibrary(s) })
}

func isLibrary(s Shelf) bool { return s.Kind == learn.KindCombos || s.Kind == learn.KindCriteria }
