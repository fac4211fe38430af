package search

import (
	"cmp"
	"context"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/rules"
)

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
	q, err := e.begin(ctx, p, Options{Rules: choice.Rules})
	if err != nil {
		return err
	}
	defer q.end()
	s, goal, err := q.atGoal(ctx, choice.Goal, choice.Wildcards)
	if err != nil {
		return err
	}
	end := s.searched
	end.Wildcards = s.task.Target.Wildcards
	target, err := q.game.Accepted(end)
	if err != nil {
		return err
	}
	store := s.task.Store
	store.Wait(ctx)
	contents := store.Contents()
	extent := StoreExtent{Goal: store.ID().String(), WholeTo: -1}
	if store.Exact {
		extent.WholeTo, extent.Complete = contents.Ball.Radius(), contents.Ball.Complete
	}
	begin(extent)
	shifts := q.game.UnseenShifts(end.Goal, s.task.Target)
	return contents.Each(func(row kernel.Rows, steps puzzle.Word, proved bool) error {
		stored := s.task.Unpack(nil, row)
		path := q.game.Spell(steps, stored, target)
		for _, shift := range shifts {
			back, _ := p.Invert(shift) // a shift's order is small
			names, err := namesOfPath(p, rules.Reduced(p, append(back, path...)))
			if err = cmp.Or(context.Cause(ctx), err); err != nil {
				return err
			}
			state := p.Relabel(puzzle.Colouring(puzzle.Perm(stored).Then(p.Perm(shift))), goal, s.searched)
			if err := visit(StoredState{state, len(q.game.StepsOf(path)), proved, names}); err != nil {
				return err
			}
		}
		return nil
	})
}
