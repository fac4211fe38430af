package orbits

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// tables are all that the method knows about a puzzle. They take a few seconds at side 33, so they are
// not stored.
type tables struct {
	// board is nil if no orbit has a 3-cycle.
	*board
	shelves []*shelf
	cycles  []*cycleTable
	// studied has the skeletons that the other methods are ready for, as keys of the type studiedSkeleton.
	studied sync.Map
}

var (
	tablesKey        = knowledge.TableKey[*tables]{Name: "orbits"}
	errNoThreeCycles = errors.New("no short commutator is a 3-cycle in one orbit")
)

// Bytes returns the tables' memory.
func (t *tables) Bytes() (bytes int64) {
	if t.board == nil {
		return 0
	}
	for _, s := range t.shelves {
		bytes += s.bytes()
	}
	for _, c := range t.cycles {
		bytes += c.bytes()
	}
	return bytes + int64(len(t.moves)*(4*t.sites()+len(t.moves)))
}

func obtainTables(ctx context.Context, t *task.Task) (*tables, error) {
	return tablesKey.Obtain(ctx, t.Store.Puzzle(), knowledge.Recipe[*tables]{
		Improve: func(ctx context.Context, _ *tables, lease *budget.Lease) (*tables, error) {
			return buildTables(ctx, t, lease)
		},
	})
}

// usableTables is obtainTables, but refuses those without a board.
func usableTables(ctx context.Context, t *task.Task) (*tables, error) {
	found, err := obtainTables(ctx, t)
	if err == nil && found.board == nil {
		err = errNoThreeCycles
	}
	return found, err
}

// buildTables leaves an orbit to the skeleton if it lacks some 3-cycle. That makes other macros useless,
// so it then starts again.
func buildTables(ctx context.Context, t *task.Task, lease *budget.Lease) (*tables, error) {
	free := usableOrbits(context.Background(), t.Puzzle)
	for len(free) > 0 {
		if !lease.Resize(buildBytes(t, free)) {
			return nil, budget.ErrMemory
		}
		built := &tables{board: newBoard(t.Graph, free)}
		m := newMiner(built.board)
		if err := m.mine(ctx); err != nil {
			return nil, err
		}
		complete := m.shelves.cycled(built.board)
		if !slices.Contains(complete, false) {
			built.shelves = m.shelves.sorted(len(built.moves))
			built.cycles = newCycleTables(built.board, built.shelves)
			kernel.Parallel(t.Threads, len(free), func(_, o int) { complete[o] = built.cycles[o].fill(ctx) })
		}
		if ctx.Err() != nil {
			break
		}
		if !slices.Contains(complete, false) {
			return built, nil
		}
		free = nil
		for o, each := range built.orbits {
			if complete[o] {
				free = append(free, each.FreeOrbit)
			}
		}
	}
	return &tables{}, ctx.Err()
}

// buildBytes estimates the memory for building: the macros twice over, and each table of 3-cycles with its queue.
func buildBytes(t *task.Task, free []puzzle.FreeOrbit) int64 {
	const bytesPerMovePair, bytesPerTriple = 2500, 3
	bytes := bytesPerMovePair * len(t.Active) * len(t.Active)
	for _, o := range free {
		bytes += bytesPerTriple * len(o.Places) * len(o.Places) * len(o.Places)
	}
	return int64(bytes)
}

// usableOrbits returns the free orbits that are small enough for a table of 3-cycles.
func usableOrbits(ctx context.Context, p *puzzle.Puzzle) []puzzle.FreeOrbit {
	free, _ := p.FreeOrbits(ctx) // there are none if ctx has ended
	return slices.DeleteFunc(slices.Clone(free), func(o puzzle.FreeOrbit) bool { return len(o.Places) > maxPlaces })
}
