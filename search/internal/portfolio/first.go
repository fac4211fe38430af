package portfolio

import (
	"context"
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

const (
	// Each finder in turn has findShare of the time that is left. Where the first path is only a stopgap, it tries
	// with stopgapShare before that.
	findShare, stopgapShare = 0.7, 0.08
	// If there is no path after spareAfter, a spare thread gets a finisher ready.
	spareAfter = 20 * time.Millisecond
)

// findFirst returns as soon as there is any path.
func (p *portfolio) findFirst(ctx context.Context) {
	if p.Best.Limit() != task.None || p.over(ctx) {
		return
	}
	finishers := slices.DeleteFunc(p.finishers(), func(e *entrant) bool { return e.Role == method.LastResort })
	if p.Task.Threads == 1 || p.Only != "" || !slices.ContainsFunc(finishers, (*entrant).unready) {
		p.askEach(ctx)
		return
	}
	alongside(ctx, p.askEach, func(ctx context.Context) {
		select {
		case <-ctx.Done():
		case <-time.After(spareAfter):
			if p.standings.Methods[0].Effort == 0 { // else the leader is known, and may just be loading its tables
				p.getReady(ctx, finishers[len(finishers)-1]) // askEach begins at the other end
			}
		}
	})
}

// askEach asks each finder in turn until there is a path, and lends time to those that are not ready. Those whose
// first tables take seconds come last.
func (p *portfolio) askEach(ctx context.Context) {
	var quick, slow []*entrant
	for _, e := range p.runners() {
		if !e.ready() && !p.nextBuild(e).stored && p.nextBuild(e).Cost > 0 {
			slow = append(slow, e)
		} else {
			quick = append(quick, e)
		}
	}
	for _, e := range append(quick, slow...) {
		if p.Best.Limit() != task.None || p.over(ctx) {
			return
		}
		clock.Share(ctx, findShare, func(ctx context.Context) { p.getReady(ctx, e) })
		if !e.ready() {
			continue
		}
		if p.wantsStopgap() {
			clock.Share(ctx, stopgapShare, e.findAny)
		}
		if p.Best.Limit() == task.None && e.refusal == nil {
			clock.Share(ctx, findShare, e.findAny)
		}
	}
}

// findAny is find, but ends at the first path.
func (e *entrant) findAny(ctx context.Context) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	e.best.Changed = stop
	e.find(ctx)
	e.best.Changed = nil
}

// wantsStopgap reports whether the query waits for a promising finder, and others have answered before.
func (p *portfolio) wantsStopgap() bool {
	waits := func(e *entrant) bool { return p.promising(e) && !e.stuck.Load() && !p.nextBuild(e).stored }
	hasAnswered := func(e *entrant) bool { return e.ready() && p.standings.of(e.Name).Answers > 0 }
	return p.Only == "" && slices.ContainsFunc(p.finders, waits) && slices.ContainsFunc(p.finders, hasAnswered)
}
