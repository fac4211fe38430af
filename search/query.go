package search

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/ici"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/rules"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A query is one call's hold on the engine: its knowledge, memory and device, and its record.
type query struct {
	options   Options
	game      *rules.Game
	knowledge *knowledge.Handle
	resources task.Resources
	paper     ici.Setup
	methods   []method.Method
	// untimed ends when the query is cancelled, but not at its time limit.
	untimed context.Context
	// limit and watch are on the clock of untimed, which counts work if the options give an effort.
	limit    time.Duration
	watch    clock.Stopwatch
	started  time.Time
	outlook  outlook
	overtime bool
	reused   Reused
	// seededBy is set if the best path that the search starts from is a seed, and not the caller's.
	seededBy *task.Origin
	// severalGoals means that the bound of one goal is none for the query.
	severalGoals bool
	// goalIndex says which of the problem's goals is being searched, and goalsLeft how many come after it.
	goalIndex, goalsLeft int
	// searched is the last goal's pair, in the colours of its search.
	searched puzzle.Pair
	// cleanUps are called when it ends, the last first.
	cleanUps []func()

	mu                 sync.Mutex
	ended              bool
	latest, phaseStart Progress
	trace              Trace
}

// defaultHopDepth is that of the paper's package.
const defaultHopDepth = 5

// begin starts a query, which must be ended.
func (e *Engine) begin(ctx context.Context, p *puzzle.Puzzle, o Options) (*query, error) {
	q := &query{started: time.Now()}
	var err error
	if q.game, err = o.game(p); err != nil {
		return nil, err
	}
	if err := cmp.Or(o.Check(), p.Unlisted()); err != nil {
		return nil, err
	}
	o = o.withStrategy()
	q.options = o
	if q.paper.Device, err = e.device(o, o.cyclic()); err != nil {
		return nil, err
	}
	q.setClock(ctx, e.threadsFor(o))
	e.studyRoom.enter()
	q.cleanUps = append(q.cleanUps, e.studyRoom.leave)
	cache := e.cache
	if o.NoCache {
		var discard func()
		cache, discard = e.cache.Private()
		q.cleanUps = append(q.cleanUps, discard)
	}
	q.knowledge = cache.Open(q.game.Steps)
	q.resources = task.Resources{
		Threads:    e.threadsFor(o),
		Memory:     e.cache.Ledger.Lease(),
		Seed:       *cmp.Or(o.Seed, new(uint64(rand.Uint32()))),
		Report:     q.reportPhase,
		ReportPart: q.reportPart,
		Account:    knowledge.NewAccount(ctx),
	}
	if o.cyclic() {
		q.paper.Options = o.WithDefaults(q.knowledge.Graph)
	}
	if !o.NoShorten {
		q.paper.HopDepth = cmp.Or(o.HopDepth, defaultHopDepth)
	}
	q.methods = e.methods(&q.paper)
	return q, nil
}

func (q *query) end() {
	q.mu.Lock()
	q.ended = true
	q.mu.Unlock()
	q.knowledge.Close()
	q.resources.Memory.Release()
	for _, cleanUp := range slices.Backward(q.cleanUps) {
		cleanUp()
	}
}

// setClock puts the query on the wall, or with an effort on a clock that counts work.
func (q *query) setClock(ctx context.Context, threads int) {
	o := q.options
	q.untimed, q.limit, q.watch = ctx, o.TimeLimit(), clock.Start(ctx)
	if o.Effort == 0 {
		q.watch = q.watch.Since(q.started)
		return
	}
	if o.Time > 0 {
		var cancel context.CancelFunc
		ctx, cancel = clock.Within(ctx, time.Duration(o.Time)-time.Since(q.started))
		q.cleanUps = append(q.cleanUps, cancel)
	}
	if !clock.IsCounted(ctx) {
		ctx = clock.Counted(ctx, threads)
	}
	q.untimed, q.limit, q.watch = ctx, time.Duration(o.Effort)/time.Duration(threads), clock.Start(ctx)
}

// until returns a context that ends when the query has run for so long.
func (q *query) until(limit time.Duration) (context.Context, context.CancelFunc) {
	return clock.Within(q.untimed, limit-q.watch.Elapsed())
}

// maxTimeline bounds a trace. Past it, the last point is kept up to date.
const maxTimeline = 500

func (q *query) reportPhase(phase string, count int64) {
	q.reportPart(phase, count, 0)
}

// reportPart estimates the time left from the pace since the phase's first report, as it may have been resumed.
func (q *query) reportPart(phase string, done, total int64) {
	q.report(func(p *Progress) {
		p.Phase, p.Count = phase, done
		p.Total, p.LeftMS = total, 0
		if q.phaseStart.Phase != phase || done < q.phaseStart.Count {
			q.phaseStart = *p
		}
		if since := done - q.phaseStart.Count; since > 0 && total > 0 {
			p.LeftMS = math.Round((p.ElapsedMS - q.phaseStart.ElapsedMS) * float64(total-done) / float64(since))
		}
	})
}

// reportOutcome notes a shorter path or a higher bound. A path to another goal has ceiling moves.
func (q *query) reportOutcome(o task.Outcome, ceiling int) {
	q.report(func(p *Progress) {
		if o.Bound != task.None && !q.severalGoals {
			p.LowerBound = o.Bound
		}
		if o.Length < ceiling {
			p.Length, p.Strategy = o.Length, o.Strategy
		}
		point := Progress{ElapsedMS: p.ElapsedMS, Length: p.Length, LowerBound: p.LowerBound, Strategy: p.Strategy}
		kept := min(len(q.trace.Timeline), maxTimeline-1)
		q.trace.Timeline = append(q.trace.Timeline[:kept], point)
	})
}

// report does nothing once the query has ended, since the building of a table may outlast it.
func (q *query) report(update func(*Progress)) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.ended {
		return
	}
	q.latest.ElapsedMS = milliseconds(q.started)
	update(&q.latest)
	if q.options.Progress != nil {
		q.options.Progress(q.latest)
	}
}
