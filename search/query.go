package search

import (
	"context"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/learn"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A query is one call's hold on the engine: its knowledge, memory and device, and its record.
type query struct {
	*task.Query
	options Options
	cache   *learn.Cache
	started time.Time
	reused  Reused

	mu     sync.Mutex
	latest Progress
	trace  Trace
}

// begin starts a query, which must be ended.
func (e *Engine) begin(ctx context.Context, p *puzzle.Puzzle, o Options) (*query, error) {
	if p == nil {
		return nil, puzzle.Invalid("the problem has no puzzle")
	}
	if err := o.Check(); err != nil {
		return nil, err
	}
	device, err := e.device(o, o.cyclic())
	if err != nil {
		return nil, err
	}
	q := &query{options: o, cache: e.cache, started: time.Now()}
	if o.NoCache {
		q.cache = e.cache.Private()
	}
	q.Query = &task.Query{
		Visit: q.cache.Visit(p), Device: device, Memory: e.cache.Ledger.Lease(), Threads: e.threadsFor(o),
		Seed: uint64(rand.Uint32()), Repeatable: o.Seed != nil && o.NoCache, Untimed: ctx,
	}
	if o.Seed != nil {
		q.Seed = *o.Seed
	}
	q.Log = &task.Log{Advanced: func(phase string, count int64) {
		q.report(false, func(p *Progress) { p.Phase, p.Count = phase, count })
	}}
	return q, nil
}

func (q *query) end() {
	q.Visit.Close()
	q.Memory.Release()
	if q.options.NoCache {
		q.cache.Close()
	}
}

// maxTimeline bounds a trace. Past it, the last point is kept up to date.
const maxTimeline = 500

func (q *query) report(milestone bool, update func(*Progress)) {
	q.mu.Lock()
	update(&q.latest)
	q.latest.ElapsedMS = milliseconds(q.started)
	now := q.latest
	if milestone {
		point := Progress{ElapsedMS: now.ElapsedMS, Length: now.Length, LowerBound: now.LowerBound, Strategy: now.Strategy}
		q.trace.Timeline = append(q.trace.Timeline[:min(len(q.trace.Timeline), maxTimeline-1)], point)
	}
	q.mu.Unlock()
	if q.options.Progress != nil {
		q.options.Progress(now)
	}
}

// newTask returns the task for one goal, with its side open.
func (q *query) newTask(pair puzzle.Pair, ceiling int) *task.Task {
	g := q.Visit.Graph
	side := q.Visit.Side(pair.Goal, pair.Wildcards)
	built := side.Open()
	trail, _ := side.Trail.Size()
	if !q.options.NoCache {
		q.reused.States = max(q.reused.States, side.Ball().Len()-built+trail)
	}
	t := &task.Task{Graph: g, Query: q.Query, Pair: pair, Start: g.Pack(pair.Start), Goal: g.Pack(pair.Goal), Side: side, Ceiling: ceiling, Proves: side.Exact}
	t.Best = task.NewBest(g, pair, func() {
		o := t.Outcome()
		q.report(true, func(p *Progress) {
			if p.LowerBound = o.Bound; o.Length < ceiling {
				p.Length, p.Strategy = o.Length, o.Strategy
			}
		})
	})
	return t
}
