package query

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/ici"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/rules"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A Query is one call's hold on the host: its knowledge, memory, device and clock, and its record.
type Query struct {
	Terms Terms
	Game  *rules.Game
	// Knowledge is nil if the puzzle's moves are too many to list. Only a search takes on such a puzzle.
	Knowledge *knowledge.Handle
	Resources task.Resources
	Paper     ici.Setup
	Methods   []method.Method
	Started   time.Time

	// untimed ends when the query is cancelled, but not at its time limit.
	untimed context.Context
	// limit and watch are on the clock of untimed, which counts work if the terms give an effort.
	limit time.Duration
	watch clock.Stopwatch
	// cleanUps are called when it ends, the last first.
	cleanUps []func()

	reporter *reporter
	outlook  outlook
	reused   Reused
	overtime bool
}

// Begin starts a query, which must be ended. It refuses a puzzle whose moves are too many to list.
func (h *Host) Begin(ctx context.Context, p *puzzle.Puzzle, t Terms) (*Query, error) {
	q, err := h.begin(ctx, p, t)
	if err == nil && q.Knowledge == nil {
		q.End()
		return nil, p.Unlisted()
	}
	return q, err
}

func (h *Host) begin(ctx context.Context, p *puzzle.Puzzle, t Terms) (_ *Query, err error) {
	started, threads := time.Now(), h.ThreadsFor(t)
	q := &Query{Terms: t, Started: started, reporter: &reporter{started: started, listener: t.Progress}}
	if q.Game, err = rules.New(p, t.Metric, t.AnyRotation); err != nil {
		return nil, err
	}
	q.Paper = ici.Setup{Device: kernel.CPU{Threads: threads}, HopDepth: t.HopDepth}
	if t.Device != nil {
		if q.Paper.Device, err = t.Device(q.Paper.Device, t.cyclic()); err != nil {
			return nil, err
		}
	}
	q.setClock(ctx, threads)
	h.enter()
	q.atEnd(h.leave)
	q.Resources = task.Resources{
		Threads:    threads,
		Memory:     h.Cache.Ledger.Lease(),
		Seed:       *cmp.Or(t.Seed, new(uint64(rand.Uint32()))),
		Report:     q.reporter.phase,
		ReportPart: q.reporter.part,
		Account:    knowledge.NewAccount(ctx),
	}
	q.atEnd(q.Resources.Memory.Release)
	if p.Unlisted() == nil {
		q.open(h.Cache)
	}
	q.Methods = h.Table(&q.Paper)
	return q, nil
}

// open takes hold of what is known of the puzzle.
func (q *Query) open(cache *knowledge.Cache) {
	if q.Terms.NoCache {
		var discard func()
		cache, discard = cache.Private()
		q.atEnd(discard)
	}
	q.Knowledge = cache.Open(q.Game.Steps)
	q.atEnd(q.Knowledge.Close)
	if q.Terms.cyclic() {
		q.Paper.Options = q.Terms.Cycles.WithDefaults(q.Knowledge.Graph)
	}
}

func (q *Query) atEnd(cleanUp func()) { q.cleanUps = append(q.cleanUps, cleanUp) }

// End lets go of all that the query holds.
func (q *Query) End() {
	q.reporter.end()
	for _, cleanUp := range slices.Backward(q.cleanUps) {
		cleanUp()
	}
}

// setClock puts the query on the wall, or with an effort on a clock that counts work.
func (q *Query) setClock(ctx context.Context, threads int) {
	t := q.Terms
	if t.Effort == 0 {
		q.untimed, q.limit, q.watch = ctx, t.Limit(), clock.Start(ctx).Since(q.Started)
		return
	}
	if t.Time > 0 {
		var cancel context.CancelFunc
		ctx, cancel = clock.Within(ctx, t.Time-time.Since(q.Started))
		q.atEnd(cancel)
	}
	if !clock.IsCounted(ctx) {
		ctx = clock.Counted(ctx, threads)
	}
	q.untimed, q.limit, q.watch = ctx, t.Effort/time.Duration(threads), clock.Start(ctx)
}

// until returns a context that ends when the query has run for so long.
func (q *Query) until(limit time.Duration) (context.Context, context.CancelFunc) {
	return clock.Within(q.untimed, limit-q.watch.Elapsed())
}

// Milliseconds returns the time since some moment, as results give it.
func Milliseconds(since time.Time) float64 { return float64(time.Since(since).Microseconds()) / 1000 }
