package portfolio

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// An entrant is a finder in one search. Each of its turns goes on from the one before.
type entrant struct {
	method.Method
	// line is its place in the table of methods.
	line int
	task *task.Task
	// best has only its own paths.
	best   *task.Best
	finder method.Finder // nil until it has run
	// had is the time of all its turns.
	had time.Duration
	// refusal is why it cannot serve, if it has said so.
	refusal error
	// helped is set once it has handed a path on.
	helped atomic.Bool
	// built counts the builds that are known to be done, and stuck is set if the next one has failed.
	built atomic.Int64
	stuck atomic.Bool
}

// Finishers take longer with more openings, so for a first path they get only firstOpenings.
const firstOpenings = 4

// enter makes an entrant of each finder.
func (p *portfolio) enter() {
	for line, m := range p.Methods {
		if m.NewFinder == nil {
			continue
		}
		e := &entrant{Method: m, line: line, best: p.Best.Entrant()}
		finish := func(ctx context.Context, t *task.Task, openings []puzzle.Word, thorough bool) {
			e.helped.Store(true)
			if p.Best.Limit() == task.None {
				openings = openings[:min(len(openings), firstOpenings)]
			}
			p.finisher(p.finishers())(ctx, t, openings, thorough)
		}
		e.task = p.Task.For(m.Origin(), e.best, finish)
		p.finders = append(p.finders, e)
	}
	p.sortFinders()
}

func (p *portfolio) sortFinders() {
	slices.SortFunc(p.finders, func(a, b *entrant) int { return p.standings.place(a.Name) - p.standings.place(b.Name) })
}

// runners returns the finders that may search.
func (p *portfolio) runners() []*entrant {
	return slices.DeleteFunc(slices.Clone(p.finders), func(e *entrant) bool { return p.Only != "" && e.Name != p.Only })
}

// leader returns the first runner that is ready, or nil.
func (p *portfolio) leader() *entrant {
	for _, e := range p.runners() {
		if e.ready() {
			return e
		}
	}
	return nil
}

// tables returns how many of its builds are done.
func (e *entrant) tables() int {
	built := int(e.built.Load())
	for built < len(e.Builds) && e.Builds[built].Run(clock.Ended(), e.task) == nil {
		built++
	}
	e.built.Store(int64(built))
	return built
}

// ready reports whether it has the tables that it cannot do without.
func (e *entrant) ready() bool { return len(e.Builds) == 0 || e.built.Load() > 0 || e.tables() > 0 }

func (e *entrant) unready() bool { return !e.ready() }

func (e *entrant) find(ctx context.Context) {
	e.take(ctx, func() error {
		e.finder = e.NewFinder(e.task)
		return e.finder.Find(ctx, method.NoOpening())
	})
}

func (e *entrant) improve(ctx context.Context) {
	if e.finder == nil {
		e.find(ctx)
	}
	if e.refusal == nil && !e.task.Done(ctx) {
		e.take(ctx, func() error { return e.finder.Improve(ctx) })
	}
}

// take takes a turn.
func (e *entrant) take(ctx context.Context, turn func() error) {
	watch := clock.Start(ctx)
	if err := turn(); refuses(err) {
		e.refusal = err
	}
	e.had += watch.Elapsed()
}

// refuses reports whether an error says that more time would not help.
func refuses(err error) bool {
	return err != nil && !errors.Is(err, context.DeadlineExceeded) && !errors.Is(err, context.Canceled)
}

// finishers returns the finders that finish others' paths, in the order in which they are asked.
func (p *portfolio) finishers() []*entrant {
	var usual, last []*entrant
	for _, e := range p.finders {
		if e.Role == method.LastResort {
			last = append(last, e)
		} else if e.Finishes() {
			usual = append(usual, e)
		}
	}
	return append(usual, last...)
}

// While there is no path, each finisher has finishShare of the time that is left.
const finishShare = 0.6

// finisher returns the task.Finisher of some finishers. The first that can serve has a try, and the others only
// while there is no path. Each may hand on in its turn, to those after it. One that is not ready is passed over,
// unless the query has no path at all.
func (p *portfolio) finisher(finishers []*entrant) task.Finisher {
	return func(ctx context.Context, t *task.Task, openings []puzzle.Word, thorough bool) {
		for i, e := range finishers {
			if t.Done(ctx) {
				return
			}
			share := 1.0
			if t.Limit() == task.None {
				share = finishShare
			}
			if p.Best.Limit() == task.None {
				clock.Share(ctx, share, func(ctx context.Context) { p.getReady(ctx, e) })
			}
			if !e.ready() {
				continue
			}
			finder := e.NewFinder(t.Helper(e.Strategy, p.finisher(finishers[i+1:])))
			var err error
			clock.Share(ctx, share, func(ctx context.Context) { err = finder.Find(ctx, openings) })
			if refuses(err) || t.Limit() == task.None {
				continue
			}
			if thorough {
				_ = finder.Improve(ctx) // there is a path already
			}
			return
		}
	}
}
