package methods

import (
	"context"
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/ici"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/methods/orbits"
	"github.com/cayleyd/cayleyd/search/internal/portfolio"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// Parts is the method.Solver that uses the whole table.
type Parts struct{}

// Solve implements method.Solver.
func (Parts) Solve(ctx context.Context, whole *task.Task, part method.Part, quick bool) (puzzle.Word, error) {
	var outcome task.Outcome
	err := withPart(ctx, whole, part, func(r portfolio.Request) error {
		if quick {
			portfolio.FirstPath(ctx, r)
		} else {
			r.Time = clock.Left(ctx)
			_, _ = portfolio.Search(ctx, r) // the outcome says enough
		}
		outcome = r.Best.Outcome()
		return outcome.Fault
	})
	if err == nil && outcome.Length == task.None {
		err = context.DeadlineExceeded // each finder has had its share, and more time may help
	}
	return outcome.Path, err
}

// partTime is about what a part gets of a query's second.
const partTime = 100 * time.Millisecond

// Study implements method.Solver.
func (Parts) Study(ctx context.Context, whole *task.Task, part method.Part, thorough bool) error {
	part.Pair.Start = part.Pair.Goal
	return withPart(ctx, whole, part, func(r portfolio.Request) error {
		r.Time = partTime
		if thorough {
			return portfolio.Student{Request: r}.PreparePart(ctx)
		}
		return portfolio.Student{Request: r}.GetReady(ctx)
	})
}

func withPart(ctx context.Context, whole *task.Task, part method.Part, use func(portfolio.Request) error) error {
	handle := whole.Store.Puzzle().Cache().Open(part.Puzzle)
	defer handle.Close()
	p := handle.Graph.Puzzle // it may have its group worked out, unlike an equal one
	element, err := p.Reach(ctx, part.Pair)
	if err != nil {
		return err
	}
	best := task.NewBest(p, part.Pair.Start, graph.Target{Goal: part.Pair.Goal, Wildcards: part.Pair.Wildcards})
	t, _ := task.New(handle, best, whole.Resources)
	t.Elements = []puzzle.Perm{element}
	return use(portfolio.Request{Task: t, Best: best, Methods: tableForParts(), Strategy: task.Auto})
}

// tableForParts has the method for many orbits first. A part has little time, and one that can be taken apart
// again should not wait for the large tables of another method.
func tableForParts() []method.Method {
	first := orbits.Method(Parts{})
	others := slices.DeleteFunc(Table(new(ici.Setup)), func(m method.Method) bool { return m.Name == first.Name })
	return slices.Insert(others, 0, first)
}
