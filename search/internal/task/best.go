package task

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/graph"
)

// None is the length of the best path while there is no path.
const None = math.MaxInt32

// Best is the shortest path and the greatest lower bound so far for one start and goal. Every path
// enters through it and is replayed there. It is safe for concurrent use.
type Best struct {
	g       *graph.Graph
	pair    puzzle.Pair
	changed func()

	mu       sync.Mutex
	outcome  Outcome
	repeated bool
}

// An Outcome is a Best at one moment.
type Outcome struct {
	Path puzzle.Word
	// Length is None if there is no path, and Raw is the length before shortening.
	Length, Raw int
	Bound       int
	Strategy    Strategy
	// Unreachable is set once a search has seen every state that the start leads to.
	Unreachable bool
}

// NewBest starts without a path. changed is called, with no lock held, after each improvement.
func NewBest(g *graph.Graph, pair puzzle.Pair, changed func()) *Best {
	return &Best{g: g, pair: pair, changed: changed, outcome: Outcome{Length: None}}
}

// Outcome returns the state of the search.
func (b *Best) Outcome() Outcome {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.outcome
}

// Length returns the length of the best path, or None.
func (b *Best) Length() int { return b.Outcome().Length }

// Wildcards returns the number of points that a path may leave wrong.
func (b *Best) Wildcards() int { return b.pair.Wildcards }

// Solves replays a path.
func (b *Best) Solves(path puzzle.Word) bool {
	return b.pair.Wrong(b.g.Puzzle.Perm(path)) <= b.pair.Wildcards
}

// Offer keeps a path if it is the shortest so far. A path that fails its replay is a bug, and panics.
func (b *Best) Offer(path puzzle.Word, by Strategy) { b.OfferShortened(path, by, len(path)) }

// OfferShortened is Offer for a rewriting of a path that had raw moves.
func (b *Best) OfferShortened(path puzzle.Word, by Strategy, raw int) { b.offer(path, by, raw, false) }

// OfferTrivial records that the start is a goal already.
func (b *Best) OfferTrivial(by Strategy) { b.offer(puzzle.Word{}, by, 0, true) }

// ProveUnsolved records that the start is not a goal.
func (b *Best) ProveUnsolved() { b.prove(1, false) }

// offer lets a repeatable path, a shortest one that the same search would find again, win a tie.
func (b *Best) offer(path puzzle.Word, by Strategy, raw int, repeatable bool) {
	path = b.firstGoal(path)
	wins := func(length int) bool { return len(path) < length || repeatable && len(path) == length }
	if !wins(b.Length()) {
		return
	}
	if !b.Solves(path) {
		panic(fmt.Sprintf("%s produced a path of %d moves that does not reach the goal", by, len(path)))
	}
	b.mu.Lock()
	o := &b.outcome
	kept := wins(o.Length)
	if kept {
		o.Path, o.Length, o.Raw, o.Strategy, b.repeated = slices.Clone(path), len(path), raw, by, repeatable
	}
	b.mu.Unlock()
	if kept {
		b.changed()
	}
}

// maxWatched is how many of a path's last states are checked for being close enough to the goal.
const maxWatched = 512

// firstGoal cuts a path where wildcards first allow it to stop.
func (b *Best) firstGoal(path puzzle.Word) puzzle.Word {
	if b.pair.Wildcards == 0 {
		return path
	}
	from := max(0, len(path)-maxWatched)
	at := b.g.Puzzle.Perm(path[:from])
	for ; from < len(path) && b.pair.Wrong(at) > b.pair.Wildcards; from++ {
		at = at.Then(b.g.Perm(path[from]))
	}
	return path[:from]
}

func (b *Best) prove(bound int, unreachable bool) {
	b.mu.Lock()
	raised := bound > b.outcome.Bound
	b.outcome.Bound, b.outcome.Unreachable = max(b.outcome.Bound, bound), b.outcome.Unreachable || unreachable
	b.mu.Unlock()
	if raised {
		b.changed()
	}
}
