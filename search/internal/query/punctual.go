package query

import (
	"cmp"
	"fmt"
	"runtime/debug"
	"sync/atomic"
	"time"

	"github.com/cayleyd/cayleyd/search/internal/pattern"
	"github.com/cayleyd/cayleyd/search/internal/rules"
)

// A puzzle of slowPoints or more can take longer to set up than a short query has, in steps that heed no deadline.
// So can one in half turns, where each power of a move is a step.
const slowPoints = 256

// punctually runs a search, but gives up at a given time limit if it has no path by then, whatever it is doing. The
// search winds down in the background, and what it has set up serves the next.
func (h *Host) punctually(problem pattern.Problem, t Terms, search func(Terms) (Result, error)) (Result, error) {
	mayBeSlow := problem.Puzzle != nil && (problem.Puzzle.Degree() >= slowPoints || t.Metric == rules.HalfTurn)
	if t.Time == 0 || problem.Known != nil || !mayBeSlow {
		return search(t)
	}
	started := time.Now()
	var hasPath, gaveUp atomic.Bool
	watched := t
	watched.Progress = func(p Progress) {
		hasPath.CompareAndSwap(false, p.Length > 0)
		if t.Progress != nil && !gaveUp.Load() {
			t.Progress(p)
		}
	}
	var (
		result  Result
		err     error
		failure string
	)
	done := make(chan struct{})
	h.searches.Go(func() {
		defer close(done)
		defer func() {
			if cause := recover(); cause != nil {
				failure = fmt.Sprintf("%v\n%s", cause, debug.Stack())
			}
		}()
		result, err = search(watched)
	})
	select {
	case <-done:
	case <-time.After(t.withOvertime(t.Limit()) + grace/2):
		if !hasPath.Load() {
			gaveUp.Store(true)
			return stillSettingUp(t, started), nil
		}
		<-done
	}
	if failure != "" {
		panic(failure)
	}
	return result, err
}

func stillSettingUp(t Terms, started time.Time) Result {
	r := NoPath(t, fmt.Sprintf("no path was found within %v (it was working on: setting up the puzzle); "+
		"try again with more time; %s", t.Limit(), withNoLimit))
	r.Seed, r.ElapsedMS, r.Trace = *cmp.Or(t.Seed, new(uint64)), Milliseconds(started), new(Trace)
	return r
}
