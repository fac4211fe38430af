package query

import (
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/states"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// usesStore reports whether a stored path may answer the query.
func (q *Query) usesStore() bool {
	return !q.Terms.NoCache && (!q.Terms.cyclic() || *q.Paper.GoalSide)
}

// recall offers what the goal's store knows of the start, and reports whether that answers the query:
// it does if it is proved shortest, or if the same kind of search has had as much time on it before, and nothing
// has been learned since that should make it do better.
func (s Search) recall() (answered bool) {
	if !s.usesStore() || s.Terms.Method != "" {
		return false
	}
	// A query for ici, hub or bfs wants their search, unless this very state was solved before.
	if !s.Terms.cyclic() && s.Terms.Strategy != task.BFS && s.lookUpInBall() {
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
	switch {
	case s.best.Settled():
		return true
	case s.Terms.Anytime():
		isCurrent := a.Edition >= s.Knowledge.Edition()
		return isCurrent && a.AnytimeEffort >= s.limit && s.best.Outcome().Length == len(a.Path)
	case s.Terms.cyclic():
		return a.AnytimeEffort > 0 || a.CycleEffort >= s.limit
	}
	return false
}

var fromBall = task.Origin{Method: "ball", Strategy: task.Optimal}

// lookUpInBall offers the start's path from the ball, if it has one, and reports whether that is shortest.
func (s Search) lookUpInBall() bool {
	path, found := s.Task.Store.Find(s.Task.Start)
	switch {
	case !found || !s.best.Solves(path):
		return false
	case s.Task.Store.Exact:
		s.best.OfferShortest(path, fromBall)
	default:
		s.best.Offer(path, len(path), fromBall)
	}
	return s.best.Settled()
}

// storedAnswer returns the best replayed answer for the start, or for the way back turned round.
func (s Search) storedAnswer() (states.Answer, bool) {
	t := s.Task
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
