package library

import (
	"cmp"
	"context"
	"slices"

	"github.com/cayleyd/cayleyd/combolib"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/query"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// maxCombinations is the most that a library may be built or imported to.
const maxCombinations = 1_000_000

// A Change says what building or importing did. It converts to search.LibraryChange.
type Change struct {
	Added, Total             int
	AddedMacros, TotalMacros int
	Device                   string
	ElapsedMS                float64
}

// Build scores so many random combinations into a puzzle's library.
func Build(ctx context.Context, host *query.Host, p *puzzle.Puzzle, count int, t query.Terms) (Change, error) {
	if count < 1 || count > maxCombinations {
		return Change{}, puzzle.Invalid("count is %d, but must be from 1 to %d", count, maxCombinations)
	}
	return change(ctx, host, p, t, func(q *query.Query) error {
		length, rng := q.Paper.ComboLength, q.Resources.Rand(0)
		const bytesPerCombination, bytesPerMove = 300, 12
		if !q.Resources.Memory.Take(int64(count) * int64(bytesPerCombination+bytesPerMove*length)) {
			return budget.ErrMemory
		}
		words := make([]puzzle.Word, count)
		for i := range words {
			words[i] = q.Game.Steps.RandomWord(length, rng)
		}
		combos, err := score(ctx, q, words)
		q.Knowledge.Library().Add(combos...)
		return err
	})
}

// change adds to the library of a puzzle under the terms' metric, saves it, and says what is new.
func change(
	ctx context.Context,
	host *query.Host,
	p *puzzle.Puzzle,
	t query.Terms,
	add func(*query.Query) error,
) (Change, error) {
	t.Strategy = task.ICI // that is what asks for a device
	t.NoCache, t.AnyRotation = false, false
	q, err := host.Begin(ctx, p, t)
	if err != nil {
		return Change{}, err
	}
	defer q.End()
	count := func() (int, int) { return q.Knowledge.Library().Len(), StageOf(q.Knowledge.Puzzle).Macros }
	hadCombos, hadMacros := count()
	if err := add(q); err != nil {
		return Change{}, err
	}
	err = cmp.Or(q.Knowledge.SaveLibrary(), q.Knowledge.Flush(ctx))
	c := Change{Device: q.Paper.Device.Name()}
	c.Total, c.TotalMacros = count()
	c.Added = c.Total - hadCombos
	c.AddedMacros = max(0, c.TotalMacros-hadMacros) // better words may have taken the place of more
	c.ElapsedMS = query.Milliseconds(q.Started)
	return c, err
}

// score scores words that are to join the library.
func score(ctx context.Context, q *query.Query, words []puzzle.Word) (combos []combolib.Combo, err error) {
	if total := q.Knowledge.Library().Len() + len(words); total > maxCombinations {
		return nil, puzzle.Invalid("the library would have %d combinations; the limit is %d", total, maxCombinations)
	}
	g := q.Knowledge.Graph
	scorer := combolib.Scorer{Layout: g.Layout, Moves: g.Forward, Device: q.Paper.Device, Threads: q.Resources.Threads}
	for part := range slices.Chunk(words, 8192) {
		scored, err := scorer.Score(ctx, part)
		if err != nil {
			return nil, cmp.Or(context.Cause(ctx), err)
		}
		combos = append(combos, scored...)
		q.Resources.Report("combinations", int64(len(combos)))
	}
	return combos, nil
}
