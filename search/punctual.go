package search

import (
	"cmp"
	"context"
	"fmt"
	"runtime/debug"
	"sync/atomic"
	"time"
)

// A puzzle of slowPoints or more can take longer to set up than a short query has, in steps that heed no deadline.
// So can one in half turns, where each power of a move is a step.
const slowPoints = 256

// solveInTime gives up at a given time limit if the search has no path by then, whatever it is doing. The search
// winds down in the background, and what it has set up serves the next.
func (e *Engine) solveInTime(ctx context.Context, problem Problem, o Options) (Result, error) {
	mayBeSlow := problem.Puzzle != nil && (problem.Puzzle.Degree() >= slowPoints || o.Metric == MetricHalfTurn)
	if o.Time == 0 || problem.Known != nil || !mayBeSlow {
		return e.solve(ctx, problem, o)
	}
	started := time.Now()
	var hasPath, gaveUp atomic.Bool
	watched := o
	watched.Progress = func(p Progress) {
		hasPath.CompareAndSwap(false, p.Length > 0)
		if o.Progress != nil && !gaveUp.Load() {
			o.Progress(p)
		}
	}
	var (
		result  Result
		err     error
		failure string
	)
	done := make(chan struct{})
	e.searches.Go(func() {
		defer close(done)
		defer func() {
			if cause := recover(); cause != nil {
				failure = fmt.Sprintf("%v\n%s", cause, debug.Stack())
			}
		}()
		result, err = e.solve(ctx, problem, watched)
	})
	select {
	case <-done:
	case <-time.After(o.withOvertime(o.TimeLimit()) + grace/2):
		if !hasPath.Load() {
			gaveUp.Store(true)
			return stillSettingUp(o, started), nil
		}
		<-done
	}
	if failure != "" {
		panic(failure)
	}
	return result, err
}

func stillSettingUp(o Options, started time.Time) Result {
	return Result{
		Status: GaveUp, Path: []string{}, Strategy: cmp.Or(o.Strategy, Auto), Device: "cpu", Rules: o.Rules,
		Seed: *cmp.Or(o.Seed, new(uint64)), ElapsedMS: milliseconds(started), Trace: new(Trace),
		Reason: fmt.Sprintf("no path was found within %v (it was working on: setting up the puzzle); "+
			"try again with more time; with no time limit the search goes on until it has a path", o.TimeLimit()),
	}
}
