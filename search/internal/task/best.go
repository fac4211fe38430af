package task

import (
	"fmt"
	"math"
	"sync"
	"sync/atomic"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/rules"
)

// None is the length of the best path while there is no path, and the bound of an unreachable target.
const None = math.MaxInt32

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

// An Origin says who found a path: the method, and the strategy that a result names for it.
type Origin struct {
	Method   string
	Strategy Strategy
	// Account is nil unless the method has more to say about the path.
	Account *Account
}

// An Outcome is a Best at one moment.
type Outcome struct {
	Path puzzle.Word
	// Length is None if there is no path, and Raw is the length before shortening.
	Length, Raw int
	// Bound is proved: no path is shorter.
	Bound int
	Origin
	// Fault is set once a method has been caught in a mistake. Nothing else can be trusted then.
	Fault error
}

// Best is the shortest path and the greatest lower bound so far, for one start and target. Every path
// enters through it and is replayed there. It is safe for concurrent use.
type Best struct {
	Puzzle *puzzle.Puzzle
	Start  puzzle.Colouring
	Target graph.Target
	// Ceiling is the length of a path to another acceptable goal, or None.
	Ceiling int
	// Repeatable asks for the same path on every run that ends before its time limit. Only a prover
	// can promise that, so its path is awaited even when another is known to be as short.
	Repeatable bool
	// Changed, if set, is called after each improvement, with no lock held.
	Changed func()

	parent    *Best
	follows   atomic.Bool
	mu        sync.Mutex
	outcome   Outcome
	canonical bool // the path is one that every run would find
}

// NewBest starts without a path.
func NewBest(p *puzzle.Puzzle, start puzzle.Colouring, target graph.Target) *Best {
	return &Best{Puzzle: p, Start: start, Target: target, Ceiling: None, outcome: Outcome{Length: None}}
}

// Entrant returns a Best for one method in a trial. It starts without a path, so that it shows what
// the method does alone, and passes all that it is offered on to b.
func (b *Best) Entrant() *Best {
	entrant := NewBest(b.Puzzle, b.Start, b.Target)
	entrant.parent = b
	return entrant
}

// Follow ends an entrant's trials. From now on it has to beat the paths of all.
func (b *Best) Follow() { b.follows.Store(true) }

// Outcome returns the state of the search.
func (b *Best) Outcome() Outcome {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.outcome
}

// Limit returns the length that a new path has to beat.
func (b *Best) Limit() int {
	if b.follows.Load() {
		return b.parent.Limit()
	}
	return min(b.Outcome().Length, b.Ceiling)
}

// Unbeatable reports whether it is proved that no path is shorter than Limit, or a fault ends the search.
func (b *Best) Unbeatable() bool {
	o := b.Outcome()
	return o.Fault != nil || o.Bound >= min(o.Length, b.Ceiling) || b.parent != nil && b.parent.Unbeatable()
}

// Settled is Unbeatable, but for a repeatable search it also wants the prover's own path.
func (b *Best) Settled() bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	o := b.outcome
	return o.Fault != nil || o.Bound >= b.Ceiling || o.Bound >= o.Length && (b.canonical || !b.Repeatable)
}

// Solves replays a path.
func (b *Best) Solves(path puzzle.Word) bool { return b.Target.Accepts(b.after(path)) }

func (b *Best) after(path puzzle.Word) puzzle.Perm {
	return puzzle.Perm(b.Start).Then(b.Puzzle.Perm(path))
}

// Offer keeps a path if it is the shortest so far. raw is its length before any shortening.
func (b *Best) Offer(path puzzle.Word, raw int, by Origin) { b.offer(path, raw, by, false) }

// OfferShortest records a path that an exhaustive search has shown to be shortest. It wins a tie.
func (b *Best) OfferShortest(path puzzle.Word, by Origin) {
	b.offer(path, len(path), by, true)
	b.Prove(len(path))
}

func (b *Best) offer(path puzzle.Word, raw int, by Origin, canonical bool) {
	whole := len(path)
	path = b.cutAtFirstGoal(path)
	if raw == whole {
		raw = len(path)
	}
	path = rules.Reduced(b.Puzzle, path)
	wins := func(length int) bool { return len(path) < length || canonical && len(path) == length }
	if !wins(b.Outcome().Length) {
		return
	}
	valid := b.Solves(path)
	for ; b != nil; b = b.parent {
		b.update(func(o *Outcome) bool {
			if !valid {
				o.Fault = fmt.Errorf("a bug: %s offered a path of %d moves that misses the goal", by.Method, len(path))
				return false
			}
			if !wins(o.Length) {
				return false
			}
			o.Path, o.Length = path, len(path)
			o.Raw, o.Origin = raw, by
			b.canonical = canonical
			return true
		})
	}
}

// Prove records that no path has fewer moves than bound, or with None that there is no path.
func (b *Best) Prove(bound int) {
	b.update(func(o *Outcome) bool {
		raised := bound > o.Bound
		o.Bound = max(o.Bound, bound)
		return raised
	})
}

// update changes the outcome, and checks the bound against the replayed path.
func (b *Best) update(change func(*Outcome) (improved bool)) {
	b.mu.Lock()
	o := &b.outcome
	improved := change(o)
	if o.Bound > o.Length && o.Fault == nil {
		claim := fmt.Sprintf("a lower bound of %d was claimed", o.Bound)
		if o.Bound == None {
			claim = "the goal was called unreachable"
		}
		o.Fault = fmt.Errorf("a bug: %s, but a path of %d moves reaches the goal", claim, o.Length)
	}
	sound := o.Fault == nil
	b.mu.Unlock()
	if improved && sound && b.Changed != nil {
		b.Changed()
	}
}

// watchedStates is how many of a path's last states are checked for being acceptable already.
const watchedStates = 512

// cutAtFirstGoal ends a path where wildcards or rotations first allow it to stop.
func (b *Best) cutAtFirstGoal(path puzzle.Word) puzzle.Word {
	if b.Target.Single() {
		return path
	}
	end := max(0, len(path)-max(watchedStates, len(b.Target.Others)))
	state := b.after(path[:end])
	for ; end < len(path) && !b.Target.Accepts(state); end++ {
		state = state.Then(b.Puzzle.Moves()[path[end]].Perm)
	}
	return path[:end]
}
