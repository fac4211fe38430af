package search

import (
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/states"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// usesStore reports whether a stored path may answer the query.
func (q *query) usesStore(t *task.Task) bool {
	return !q.options.NoCache && (!q.options.cyclic() || *q.options.WithDefaults(t.Graph).GoalSide)
}

// recall offers what the goal side knows of the start, and reports whether that answers the query:
// it does if it is proved shortest, or if the same kind of search has had as much time on it before.
func (q *query) recall(t *task.Task) (answered bool) {
	if !q.usesStore(t) {
		return false
	}
	// A query for ici or hub wants their search, unless this very state was solved before.
	if !q.options.cyclic() && q.options.Strategy != BFS {
		if path, ok := t.Side.Find(t.Start); ok && t.Solves(path) {
			t.OfferShortest(path, task.Optimal)
			if t.Settled() {
				q.reused.Answer = q.reused.Answer && q.reused.States > 0
				return true
			}
		}
	}
	a, ok := stored(t)
	if !ok {
		return false
	}
	t.Offer(a.Path, task.Strategy(a.Strategy))
	t.Prove(task.Bound(a.Bound))
	q.reused.States = max(q.reused.States, int64(len(a.Path)))
	limit := q.options.TimeLimit()
	return t.Settled() ||
		q.options.anytime() && a.AnytimeEffort >= limit && t.Length() == len(a.Path) ||
		q.options.cyclic() && (a.AnytimeEffort > 0 || a.CycleEffort >= limit)
}

// stored returns the best replayed answer for the start, or for the way back turned round.
func stored(t *task.Task) (states.Answer, bool) {
	a, found := t.Side.Recall(t.Start)
	found = found && t.Solves(a.Path)
	if !t.Pair.Distinct() || t.Pair.Wildcards > 0 || t.Puzzle.Directed() {
		return a, found
	}
	back, ok := t.Side.Recall(t.Pack(puzzle.Perm(t.Pair.Start).Inverse()))
	if back.Path, _ = t.Puzzle.Invert(back.Path); !ok || !t.Solves(back.Path) {
		return a, found
	}
	if found {
		back = a.Merge(back)
	}
	return back, true
}

// remember stores the task's path, and asks for a larger ball for the next query.
func (q *query) remember(t *task.Task) {
	if q.options.NoCache {
		return
	}
	if q.options.cyclic() && q.usesStore(t) {
		t.Side.Wish(time.Since(q.started))
	}
	if t.Length() == task.None {
		return
	}
	if q.usesStore(t) {
		endOnDisk(t)
	}
	o := t.Outcome()
	a := states.Answer{Start: t.Start, Path: o.Path, Bound: min(o.Bound, o.Length), Strategy: string(o.Strategy)}
	if task.Cause(q.Untimed) == nil && t.Ceiling == task.None { // else it did not have all its time
		if q.options.anytime() {
			a.AnytimeEffort = q.options.TimeLimit()
		} else if q.options.cyclic() {
			a.CycleEffort = q.options.TimeLimit()
		}
	}
	t.Side.Remember(a)
}

// endOnDisk finishes the path through a ball that is too large for memory, from its first state in it.
func endOnDisk(t *task.Task) {
	ball := t.Side.DiskBall()
	if ball == nil || t.Settled() {
		return
	}
	o := t.Outcome()
	var probe states.Probe
	for step := max(0, o.Length-2*ball.Radius()); step < o.Length; step++ {
		if rest, ok := ball.Find(&probe, t.After(t.Start, o.Path[:step])); ok {
			t.OfferShortened(slices.Concat(o.Path[:step], rest), o.Strategy, o.Raw)
			return
		}
	}
}
