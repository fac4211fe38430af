package ici

import (
	"context"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/shorten"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A Setup is what the paper's methods need beyond a task.
type Setup struct {
	// Options must be complete.
	Options
	Device kernel.Device
	// HopDepth is how far the shortener looks ahead. With 0 the path stays as it was found.
	HopDepth int
	Log      Log
	// entries are the combinations of the latest path.
	entries []puzzle.Word
}

// A SearchFunc returns a path between two states, which need not be the task's own.
type SearchFunc func(ctx context.Context, t *task.Task, s *Setup, from, to kernel.Rows) (puzzle.Word, error)

// Method returns the strategy that runs a search and then shortens its path.
func (s *Setup) Method(strategy task.Strategy, search SearchFunc) method.Method {
	return method.Method{
		Name:      string(strategy),
		Strategy:  strategy,
		Role:      method.OnRequest,
		Applies:   func(*task.Task) bool { return true },
		NewFinder: func(t *task.Task) method.Finder { return finder{s, t, search} },
	}
}

type finder struct {
	*Setup
	t      *task.Task
	search SearchFunc
}

// loadShare of the time may go to waiting for a stored ball.
const loadShare = 0.1

func (f finder) Find(ctx context.Context, _ []puzzle.Word) error {
	t := f.t
	if *f.GoalSide {
		clock.Share(ctx, loadShare, t.Store.Wait)
	}
	goal := t.Goal()
	if t.Reachable() { // with wildcards, perhaps only a state near the goal is
		goal = t.Pack(puzzle.Perm(t.Pair().Start).Then(t.Elements[0]))
	}
	f.entries = nil
	path, err := f.search(ctx, t, f.Setup, t.Start, goal)
	if err != nil {
		return err
	}
	t.Account.NoteEntries(len(path), f.entries)
	t.Offer(path)
	if f.HopDepth > 0 {
		hops := shorten.Nearby(t.Graph, f.HopDepth)
		short := hops.Shorten(ctx, t.Start, shorten.Algebraic(t.Graph, path), t.Threads)
		t.OfferShortened(shorten.Algebraic(t.Graph, short), len(path))
	}
	return nil
}

// Improve has nothing to add: the paper's search ends with its first path.
func (finder) Improve(context.Context) error { return nil }
