// Package task is what every strategy is given: one start and one goal, the best path so far, and
// the means to search. The driver owns the time limit and the status; a strategy only offers paths
// and proves bounds, and returns when its context ends.
package task

import (
	"context"
	"math/rand/v2"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/learn"
)

// A Strategy is a way to search, or the origin of a path.
type Strategy string

// The strategies that can be asked for, then the other origins of a path.
const (
	Auto    Strategy = "auto"
	Optimal Strategy = "optimal"
	Beam    Strategy = "beam"
	ICI     Strategy = "ici"
	Hub     Strategy = "hub"
	BFS     Strategy = "bfs"

	Factor Strategy = "factor"
	Insert Strategy = "insert"
	Given  Strategy = "given"
)

// A Bound is a proof that no path has fewer moves. An estimate is never converted to one.
type Bound int

// A Task is one search.
type Task struct {
	*graph.Graph
	*Best
	*Query
	Pair        puzzle.Pair
	Start, Goal kernel.Rows
	// Side is the goal's store, already open.
	Side *learn.Side
	// Element takes the start to the goal, or is nil if the group was too large to tell.
	Element puzzle.Perm
	// Ceiling is the length of a path to another acceptable goal, or None.
	Ceiling int
	// Proves is false for a narrower problem than the one that was asked, whose bounds say nothing.
	Proves bool
}

// Query is what the tasks of one query share.
type Query struct {
	Visit   *learn.Visit
	Device  kernel.Device
	Memory  *budget.Lease
	Threads int
	Seed    uint64
	// Repeatable asks for the same path on every run that ends before its time limit.
	Repeatable bool
	// Untimed ends when the query is cancelled, but not at its time limit.
	Untimed context.Context
	Log     *Log
}

// Rand returns one of the query's independent streams of random numbers.
func (q *Query) Rand(stream uint64) *rand.Rand { return rand.New(rand.NewPCG(q.Seed, stream)) }

// toward returns a task for another pair of states, whose paths are also paths of this one.
func (t *Task) toward(pair puzzle.Pair, proves bool) *Task {
	other := *t
	other.Pair, other.Start, other.Goal = pair, t.Pack(pair.Start), t.Pack(pair.Goal)
	other.Side = t.Visit.Side(pair.Goal, pair.Wildcards)
	other.Side.Open()
	other.Proves = proves && other.Side.Exact
	return &other
}

// Relative returns the task of spelling Element, with all labels different and no wildcards.
// Element must be known.
func (t *Task) Relative(proves bool) *Task {
	if t.Pair.Distinct() && t.Pair.Wildcards == 0 {
		return t
	}
	return t.toward(puzzle.Pair{Start: puzzle.Colouring(t.Element.Inverse()), Goal: puzzle.Colouring(puzzle.Identity(t.Degree()))}, proves)
}

// Strict returns the task of reaching, with no wildcards, the state that Element leads to. Element must be known.
func (t *Task) Strict() *Task {
	if t.Pair.Wildcards == 0 {
		return t
	}
	if t.Pair.Distinct() {
		return t.Relative(false)
	}
	return t.toward(puzzle.Pair{Start: t.Pair.Start, Goal: puzzle.Colouring(puzzle.Perm(t.Pair.Start).Then(t.Element))}, false)
}

// Prove records a lower bound.
func (t *Task) Prove(bound Bound) {
	if t.Proves {
		t.prove(int(bound), false)
	}
}

// ProveUnreachable records that a search has run out of states.
func (t *Task) ProveUnreachable() {
	if t.Proves {
		t.prove(0, true)
	}
}

// OfferShortest records a path that an exhaustive search has shown to be shortest. Given the same
// seed and no stored knowledge, the search must find the same one on any number of threads.
func (t *Task) OfferShortest(path puzzle.Word, by Strategy) {
	if !t.Proves {
		t.Offer(path, by)
		return
	}
	t.offer(path, by, len(path), true)
	t.Prove(Bound(len(path)))
}

// Limit returns the length that a new path has to beat.
func (t *Task) Limit() int { return min(t.Length(), t.Ceiling) }

// Settled reports whether more search cannot help.
func (t *Task) Settled() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	o := t.outcome
	return o.Unreachable || o.Bound >= t.Ceiling || o.Bound >= o.Length && (t.repeated || !t.Repeatable)
}

// Enough reports whether a search that proves nothing should return. A repeatable task may still
// need its prover then, to get the same path every time.
func (t *Task) Enough(ctx context.Context) bool { return t.Over(ctx) || t.Outcome().Bound >= t.Limit() }

// Over reports whether a search should return.
func (t *Task) Over(ctx context.Context) bool { return ctx.Err() != nil || t.Settled() }
