package store

import (
	"cmp"
	"context"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/query"
	"github.com/cayleyd/cayleyd/search/internal/rules"
)

// A State is one of a store's, with its way to the goal. It converts to search.StoredState.
type State struct {
	State    puzzle.State
	Distance int
	Optimal  bool
	Path     []string
}

// An Extent says how much of the graph an export has. It converts to search.StoreExtent.
type Extent struct {
	Goal     string
	WholeTo  int
	Complete bool
}

// Export calls begin. Then it visits the states of a store's ball and the starts of its paths, each once, until
// visit returns an error.
func Export(
	ctx context.Context,
	host *query.Host,
	p *puzzle.Puzzle,
	goal puzzle.State,
	wildcards int,
	t query.Terms,
	begin func(Extent),
	visit func(State) error,
) error {
	s, err := open(ctx, host, p, goal, wildcards, t)
	if err != nil {
		return err
	}
	defer s.End()
	goal, end := goalOrOwn(p, goal), s.Task.Pair()
	target, err := s.Game.Accepted(end)
	if err != nil {
		return err
	}
	store := s.Task.Store
	store.Wait(ctx)
	contents := store.Contents()
	extent := Extent{Goal: store.ID().String(), WholeTo: -1}
	if store.Exact {
		extent.WholeTo, extent.Complete = contents.Ball.Radius(), contents.Ball.Complete
	}
	begin(extent)
	shifts := s.Game.UnseenShifts(end.Goal, s.Task.Target)
	return contents.Each(func(row kernel.Rows, steps puzzle.Word, proved bool) error {
		stored := s.Task.Unpack(nil, row)
		path := s.Game.Spell(steps, stored, target)
		for _, shift := range shifts {
			back, _ := p.Invert(shift) // a shift's order is small
			names, err := query.Names(p, rules.Reduced(p, append(back, path...)))
			if err = cmp.Or(context.Cause(ctx), err); err != nil {
				return err
			}
			state := p.Relabel(puzzle.Colouring(puzzle.Perm(stored).Then(p.Perm(shift))), goal, end)
			if err := visit(State{state, len(s.Game.StepsOf(path)), proved, names}); err != nil {
				return err
			}
		}
		return nil
	})
}
