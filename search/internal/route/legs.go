package route

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/query"
)

// Only the first maxTracedLegs keep their trace.
const maxTracedLegs = 200

// A stretch is some legs that must be solved in turn. It starts at a known state, and each later leg starts
// wherever the one before it ends: somewhere in an open waypoint, or at any rotation of a waypoint. Most
// stretches are a single leg. They do not depend on each other.
type stretch []leg

// split cuts legs after each waypoint for which isCut holds.
func split(legs []leg, isCut func(waypoint int) bool) (stretches []stretch) {
	first := 0
	for i, l := range legs {
		if isCut(l.to) || i == len(legs)-1 {
			stretches = append(stretches, legs[first:i+1])
			first = i + 1
		}
	}
	return stretches
}

// isExact reports whether only one state counts as reaching a waypoint.
func (r *router) isExact(waypoint int) bool { return !r.terms.AnyRotation && !r.isOpen(waypoint) }

func (r *router) stretchesOf(legs []leg) []stretch { return split(legs, r.isExact) }

// keys returns a key that is equal for stretches with the same paths, and one for the stretch whose paths are
// those turned round, or "".
func (r *router) keys(s stretch) (forth, back string) {
	if len(s) > 1 || r.isOpen(s[0].to) {
		return fmt.Sprint(s), ""
	}
	key := func(from, to int) string {
		pair, _ := r.Puzzle.Pair(r.Waypoints[from], r.Waypoints[to]) // Check has seen them
		if pair.Distinct() {
			pair.Goal = nil
		}
		return fmt.Sprint(pair.Start, pair.Goal)
	}
	if !r.Puzzle.Directed() && !r.terms.AnyRotation {
		back = key(s[0].to, s[0].from)
	}
	return key(s[0].from, s[0].to), back
}

// different drops each stretch that is like an earlier one, or like an earlier one's way back. It turns round
// a stretch whose way back has been searched already.
func (r *router) different(stretches []stretch) (kept []stretch) {
	seen := map[string]bool{}
	for _, s := range stretches {
		forth, back := r.keys(s)
		if seen[forth] || seen[back] {
			continue
		}
		seen[forth] = true
		if r.solved[forth] == nil && r.solved[back] != nil {
			s = stretch{{s[0].to, s[0].from}}
		}
		kept = append(kept, s)
	}
	return kept
}

// found returns the legs that were found for a stretch that different has kept, or nil.
func (r *router) found(s stretch) []query.Result {
	key, _ := r.keys(s)
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.solved[key]
}

// results returns a result for each leg of the stretches, from what has been searched.
func (r *router) results(stretches []stretch) (results []query.Result) {
	used := map[string]bool{}
	for _, s := range stretches {
		key, back := r.keys(s)
		legs := slices.Clone(r.solved[key])
		if legs == nil && r.solved[back] != nil {
			key, legs = back, []query.Result{r.wayBack(r.solved[back][0])}
		}
		if legs == nil {
			legs = r.unsearched(len(s))
		}
		for i := range legs {
			if used[key] {
				legs[i].ElapsedMS, legs[i].Rounds = 0, 0
				legs[i].Reused = query.Reused{Answer: legs[i].HasPath()}
			}
		}
		used[key] = true
		results = append(results, legs...)
	}
	return results
}

func (r *router) unsearched(legs int) []query.Result {
	return slices.Repeat([]query.Result{query.NoPath(r.terms, "the route ended before this leg was searched")}, legs)
}

// wayBack turns a leg round. The route is replayed when it has been joined.
func (r *router) wayBack(result query.Result) query.Result {
	word, _ := r.Puzzle.Word(result.Path) // they are the puzzle's own names
	word, _ = r.Puzzle.Invert(word)
	result.Path, result.Trace = r.Puzzle.Names(word), nil
	return result
}

// Legs that have sketchFrom or longer are first sketched in sketchShare of that.
const sketchFrom, sketchShare = 3 * time.Second, 0.01

// solveLegs gives each leg its time. If that is long, it first gets a rough path for all, so that there is a
// whole route to show if it is cut off.
func (r *router) solveLegs(ctx context.Context, stretches []stretch) error {
	t := r.terms
	if !t.Anytime() || t.Limit() < sketchFrom || t.Repeatable() || r.AnyOrder {
		return r.solveStretches(ctx, stretches, t, "legs")
	}
	sketch := t
	sketch.Time = min(time.Second, time.Duration(sketchShare*float64(t.Limit())))
	if err := r.solveStretches(ctx, stretches, sketch, "rough legs"); err != nil {
		return err
	}
	return r.solveSideBySide(ctx, r.unproved(stretches), t, "legs")
}

// solveStretches searches the stretches that have not been searched yet.
func (r *router) solveStretches(ctx context.Context, stretches []stretch, t query.Terms, phase string) error {
	isSolved := func(s stretch) bool { return r.found(s) != nil }
	return r.solveSideBySide(ctx, slices.DeleteFunc(r.different(stretches), isSolved), t, phase)
}

// solveSideBySide searches some stretches at once, with the threads shared out.
func (r *router) solveSideBySide(ctx context.Context, stretches []stretch, t query.Terms, phase string) error {
	threads := r.host.ThreadsFor(t)
	t.Threads = max(1, threads/max(1, len(stretches)))
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	var done atomic.Int64
	total := int64(len(slices.Concat(stretches...)))
	kernel.Parallel(threads, len(stretches), func(_, i int) {
		if ctx.Err() != nil {
			return
		}
		afterLeg := func() { r.report(query.Progress{Phase: phase, Count: done.Add(1), Total: total}) }
		if _, err := r.solveInTurn(ctx, stretches[i], t, afterLeg); err != nil {
			fail(err)
		}
	})
	return context.Cause(ctx)
}

// solveInTurn starts each leg from the state that the last one reached, and returns the best legs that the
// stretch has had. It keeps what it has found even if it returns an error.
func (r *router) solveInTurn(ctx context.Context, s stretch, t query.Terms, afterLeg func()) ([]query.Result, error) {
	var err error
	t.Progress = nil
	results := r.unsearched(len(s))
	state := r.Waypoints[s[0].from]
	for i, l := range s {
		var result query.Result
		result, err = r.host.Solve(ctx, r.problem(state, l.to), t)
		if l.from >= maxTracedLegs {
			result.Trace = nil
		}
		if result.Status != "" {
			results[i] = result
		}
		if err != nil {
			break
		}
		afterLeg()
		if !result.HasPath() {
			for later := i + 1; later < len(s); later++ {
				results[later].Reason = "it starts where an earlier leg ends, and that has no path"
			}
			break
		}
		state = r.after(state, result)
	}
	return r.keep(s, results), err
}

func (r *router) after(state puzzle.State, result query.Result) puzzle.State {
	word, _ := r.Puzzle.Word(result.Path) // they are the puzzle's own names
	state, _ = r.Puzzle.Apply(state, word)
	return state
}

// keep stores the legs of a stretch, unless it has better ones, and returns those that stand.
func (r *router) keep(s stretch, results []query.Result) []query.Result {
	key, _ := r.keys(s)
	r.mu.Lock()
	defer r.mu.Unlock()
	switch old := r.solved[key]; {
	case old == nil:
	case len(s) == 1:
		results = []query.Result{old[0].Merge(results[0])}
	case compareLegs(old, results) < 0:
		results = old
	}
	r.solved[key] = results
	return results
}

// compareLegs prefers more legs with a path, and then a lower cost.
func compareLegs(a, b []query.Result) int {
	pathsA, costA := sumUp(a)
	pathsB, costB := sumUp(b)
	return cmp.Or(pathsB-pathsA, costA-costB)
}

func sumUp(legs []query.Result) (paths, cost int) {
	for _, l := range legs {
		if l.HasPath() {
			paths++
			cost += l.Cost
		}
	}
	return paths, cost
}

func (r *router) report(p query.Progress) {
	if r.terms.Progress != nil {
		p.ElapsedMS = query.Milliseconds(r.started)
		r.terms.Progress(p)
	}
}
