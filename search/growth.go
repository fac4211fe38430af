package search

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/growth"
	"github.com/cayleyd/cayleyd/search/internal/query"
)

// Growth counts the states at each distance from one state.
type Growth struct {
	Growth []int64 `json:"growth"`
	// Complete means that no state is farther. If not, Reason says what ended the count, and each
	// number given is still exact.
	Complete bool   `json:"complete"`
	Reason   string `json:"reason,omitzero"`
	States   int64  `json:"states"`
	// Diameter is the greatest distance from the state, and Farthest some of the states there. Both need Complete.
	Diameter *int           `json:"diameter,omitzero"`
	Farthest []puzzle.State `json:"farthest,omitzero"`
	// WholeGraph is a proof that every state has this growth, so that Diameter is that of the graph. Without it,
	// two other states may be farther apart.
	WholeGraph bool `json:"whole_graph"`
	// Resumed is the number of layers that an earlier, unfinished count had saved.
	Resumed int `json:"resumed,omitzero"`
	// Resumable means that this count is unfinished and saved, so that the same request goes on from here.
	Resumable bool    `json:"resumable,omitzero"`
	ElapsedMS float64 `json:"elapsed_ms"`
}

// Growth searches breadth first from a state, or with nil from the puzzle's goal, to at most maxDepth
// if that is positive. Of the options it uses Time, which has no default here, Threads, Progress, NoCache
// and the Rules. Where those make rotations free, each reachable rotation of the state is at distance 0.
//
// A long count that is left unfinished is saved in the Archive, and the same count goes on from there.
func (e *Engine) Growth(
	ctx context.Context,
	p *puzzle.Puzzle,
	from puzzle.State,
	maxDepth int,
	o Options,
) (Growth, error) {
	if err := o.Check(); err != nil {
		return Growth{}, err
	}
	q, err := e.host.Begin(ctx, p, e.terms(o))
	if err != nil {
		return Growth{}, err
	}
	defer q.End()
	if from == nil {
		from = p.Goal(nil)
	}
	pair, err := p.Pair(from, from)
	if err != nil {
		return Growth{}, err
	}
	rotations, err := q.FreeRotations(ctx, pair)
	if err != nil {
		return Growth{}, err
	}
	limit := cmp.Or(time.Duration(o.Time), query.MaxTime)
	timed, cancel := clock.Within(ctx, limit)
	defer cancel()

	counted, err := e.counter.Count(timed, growth.Request{
		Puzzle:    q.Knowledge.Puzzle,
		Start:     pair.Goal,
		Rotations: rotations,
		MaxDepth:  maxDepth,
		Threads:   q.Resources.Threads,
		Memory:    q.Resources.Memory,
		Report:    q.Resources.ReportPart,
	})
	result := Growth{
		Growth:    counted.Sizes,
		Complete:  counted.Complete,
		Resumed:   counted.Resumed,
		Resumable: counted.Resumable,
	}
	switch {
	case ctx.Err() != nil:
		return Growth{}, context.Cause(ctx)
	case errors.Is(err, budget.ErrMemory):
		result.Reason = err.Error()
	case err != nil:
		result.Reason = fmt.Sprintf("the time limit of %v is used up", limit)
	case !counted.Complete:
		result.Reason = fmt.Sprintf("stopped at depth %d, as asked", maxDepth)
	default:
		result.Diameter = new(len(counted.Sizes) - 1)
	}
	for _, size := range counted.Sizes {
		result.States += size
	}
	if result.Complete {
		result.WholeGraph = q.IsCayleyGraph(ctx, pair.Goal, rotations, result.States)
	}
	for _, state := range counted.Farthest {
		result.Farthest = append(result.Farthest, p.Relabel(state, from, pair))
	}
	result.ElapsedMS = query.Milliseconds(q.Started)
	return result, nil
}
