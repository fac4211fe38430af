package search

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/states"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// usesStore reports whether a stored path may answer the query.
func (q *query) usesStore() bool {
	return !q.options.NoCache && (!q.options.cyclic() || *q.paper.GoalSide)
}

// recall offers what the goal's store knows of the start, and reports whether that answers the query:
// it does if it is proved shortest, or if the same kind of search has had as much time on it before, and nothing
// has been learned since that should make it do better.
func (s goalSearch) recall() (answered bool) {
	if !s.usesStore() || s.options.Method != "" {
		return false
	}
	// A query for ici, hub or bfs wants their search, unless this very state was solved before.
	if !s.options.cyclic() && s.options.Strategy != BFS && s.lookUpInBall() {
		s.reused.Answer = s.reused.Answer && s.reused.States > 0
		return true
	}
	a, ok := s.storedAnswer()
	if !ok {
		return false
	}
	s.best.Offer(a.Path, len(a.Path), task.Origin{Method: "store", Strategy: task.Strategy(a.Strategy)})
	s.best.Prove(a.Bound)
	s.reused.States = max(s.reused.States, int64(len(a.Path)))
	limit := s.limit
	switch {
	case s.best.Settled():
		return true
	case s.options.anytime():
		isCurrent := a.Edition >= s.knowledge.Edition()
		return isCurrent && a.AnytimeEffort >= limit && s.best.Outcome().Length == len(a.Path)
	case s.options.cyclic():
		return a.AnytimeEffort > 0 || a.CycleEffort >= limit
	}
	return false
}

// lookUpInBall offers the start's path from the ball, if it has one, and reports whether that is shortest.
func (s goalSearch) lookUpInBall() bool {
	path, found := s.task.Store.Find(s.task.Start)
	switch {
	case !found || !s.best.Solves(path):
		return false
	case s.task.Store.Exact:
		s.best.OfferShortest(path, fromBall)
	default:
		s.best.Offer(path, len(path), fromBall)
	}
	return s.best.Settled()
}

// storedAnswer returns the best replayed answer for the start, or for the way back turned round.
func (s goalSearch) storedAnswer() (states.Answer, bool) {
	t := s.task
	a, found := t.Store.Recall(t.Start)
	found = found && s.best.Solves(a.Path)
	if !t.Target.IsIdentity() || t.Puzzle.Directed() {
		return a, found
	}
	back, ok := t.Store.Recall(t.Pack(puzzle.Perm(s.best.Start).Inverse()))
	back.Path, _ = t.Puzzle.Invert(back.Path)
	if !ok || !s.best.Solves(back.Path) {
		return a, found
	}
	if found {
		back = a.Merge(back)
	}
	return back, true
}

// remember stores the best path.
func (s goalSearch) remember() {
	if s.options.NoCache {
		return
	}
	if s.usesStore() && s.options.Method == "" {
		s.endThroughDiskBall()
	}
	o := s.best.Outcome()
	if o.Length == task.None || o.Fault != nil {
		return
	}
	a := s.answer(o)
	hadAllItsTime := clock.Cause(s.untimed) == nil && s.best.Ceiling == task.None && !s.overtime
	if hadAllItsTime && s.options.anytime() && s.options.Method == "" {
		a.AnytimeEffort, a.Edition = s.limit, s.knowledge.Edition()
	}
	if hadAllItsTime && s.options.cyclic() {
		a.CycleEffort = s.limit
	}
	s.task.Store.Remember(a)
}

func (s goalSearch) answer(o task.Outcome) states.Answer {
	strategy := s.credited(o).Strategy
	return states.Answer{Start: s.task.Start, Path: o.Path, Bound: o.Bound, Strategy: string(strategy)}
}

// A long search stores its path and bound every rememberEvery, if they have changed.
const rememberEvery = 2 * time.Second

// rememberMeanwhile keeps a crash from costing a long search what it has found. It ends when stop returns.
func (s goalSearch) rememberMeanwhile() (stop func()) {
	if s.options.NoCache || s.limit <= rememberEvery {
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
			o := s.best.Outcome()
			if o.Length != task.None && o.Fault == nil && (o.Length < stored.Length || o.Bound > stored.Bound) {
				s.task.Store.Remember(s.answer(o))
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
func (s goalSearch) endThroughDiskBall() {
	t, o := s.task, s.best.Outcome()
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
