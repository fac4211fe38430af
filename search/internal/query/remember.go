package query

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/macros"
	"github.com/cayleyd/cayleyd/search/internal/rules"
	"github.com/cayleyd/cayleyd/search/internal/states"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// remember stores the best path.
func (s Search) remember() {
	if s.Terms.NoCache {
		return
	}
	if s.usesStore() && s.Terms.Method == "" {
		s.endThroughDiskBall()
	}
	o := s.outcome()
	if o.Length == task.None || o.Fault != nil {
		return
	}
	a := s.answer(o)
	hadAllItsTime := clock.Cause(s.untimed) == nil && s.best.Ceiling == task.None && !s.overtime
	if hadAllItsTime && s.Terms.Anytime() && s.Terms.Method == "" {
		a.AnytimeEffort, a.Edition = s.limit, s.Knowledge.Edition()
	}
	if hadAllItsTime && s.Terms.cyclic() {
		a.CycleEffort = s.limit
	}
	s.Task.Store.Remember(a)
}

func (s Search) answer(o task.Outcome) states.Answer {
	return states.Answer{Start: s.Task.Start, Path: o.Path, Bound: o.Bound, Strategy: string(o.Strategy)}
}

// A long search stores its path and bound every rememberEvery, if they have changed.
const rememberEvery = 2 * time.Second

// rememberMeanwhile keeps a crash from costing a long search what it has found. It ends when stop returns.
func (s Search) rememberMeanwhile() (stop func()) {
	if s.Terms.NoCache || s.limit <= rememberEvery {
		return func() {}
	}
	var ticking sync.WaitGroup
	ctx, cancel := context.WithCancel(context.Background())
	ticking.Go(func() {
		stored := task.Outcome{Length: task.None}
		for tick := time.Tick(rememberEvery); ; {
			select {
			case <-ctx.Done():
				return
			case <-tick:
			}
			o := s.outcome()
			if o.Length != task.None && o.Fault == nil && (o.Length < stored.Length || o.Bound > stored.Bound) {
				s.Task.Store.Remember(s.answer(o))
				stored = o
			}
		}
	})
	return func() {
		cancel()
		ticking.Wait()
	}
}

// endThroughDiskBall finishes the path through a ball that is too large for memory, from its first state in it.
func (s Search) endThroughDiskBall() {
	t, o := s.Task, s.best.Outcome()
	ball := t.Store.DiskBall()
	if ball == nil || o.Length == task.None || s.best.Settled() {
		return
	}
	var probe states.Probe
	for step := max(0, o.Length-2*ball.Radius()); step < o.Length; step++ {
		if rest, ok := ball.Find(&probe, t.After(t.Start, o.Path[:step])); ok {
			s.best.Offer(slices.Concat(o.Path[:step], rest), o.Raw, o.Origin)
			return
		}
	}
}

// enrol has the goal studied when the engine is idle. A search that the user chose says nothing about what the
// portfolio needs, so it counts as one that was proved.
func (s Search) enrol() {
	switch {
	case s.Terms.Method == "" && s.Terms.byPortfolio():
		s.Task.Store.Enrol(s.limit, s.watch.Elapsed(), s.best.Unbeatable())
	case s.usesStore():
		s.Task.Store.Enrol(time.Second, 0, true)
	}
}

// learn credits the library's entries that a new path was made of, and keeps the macros that lie in it.
func (s Search) learn() {
	o := s.best.Outcome()
	if o.Length == task.None || o.Method == "store" || o.Strategy == task.Given {
		return
	}
	var entries []puzzle.Word
	if o.Strategy == task.Insert || s.Terms.cyclic() {
		entries = s.Resources.Account.Entries(o.Raw)
	}
	g := s.Task.Graph
	harvests := macros.Possible(g) && !s.Paper.Paper
	if len(entries) == 0 && !harvests {
		return
	}
	s.Knowledge.Learn(func(notes *knowledge.Notes) {
		notes.Credit(entries)
		if harvests {
			notes.Keep(macros.Harvest(g, rules.Reduced(g.Puzzle, o.Path)), macros.KeptFromPath)
		}
	})
}
