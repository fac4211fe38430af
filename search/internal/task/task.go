// Package task is what a method is given: a start, a target, the goal's store, and a place to offer
// paths. A method owns neither the time limit nor the result. It searches until its context ends:
//
//	for !t.Done(ctx) {
//		if path := tryAgain(t.Start, t.Limit()); path != nil {
//			t.Offer(path) // replayed, and kept if it is the shortest
//		}
//	}
//
// A Task cannot raise the lower bound. That takes the Best behind it, which only the portfolio and the
// proof driver hold.
//
//	task       the Task, and the views that restate it
//	best       the shortest path and the greatest bound so far
//	bookmark   what a finder keeps for its next search from the same start
//	account    what a method tells the user about a path
//	end        the two sides of a search from both ends
package task

import (
	"context"
	"encoding/json"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"time"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
)

// Resources are what a search may use.
type Resources struct {
	Threads int
	// Memory is the budget. Take a lease of it before holding much.
	Memory *budget.Lease
	Seed   uint64
	// Account may be nil.
	Account *knowledge.Account
	// Report tells the user how far a long phase has got.
	Report func(phase string, count int64)
	// ReportPart does so for a phase whose total is known.
	ReportPart func(phase string, done, total int64)
	// Spread is nil unless other machines may help with a proof.
	Spread Spreader
}

// A Share is a part of a proof, in a method's own JSON.
type Share = json.RawMessage

// A Spreader has other machines search some shares. For each that they finish it calls take, with a
// replayed path or with nil if the share has none, until take returns false.
type Spreader func(ctx context.Context, shares []Share, take func(index int, path puzzle.Word) bool) error

// Rand returns one of the query's independent streams of random numbers.
func (r Resources) Rand(stream uint64) *rand.Rand { return rand.New(rand.NewPCG(r.Seed, stream)) }

// A Task is one search. It does not change once a method has it, and is safe for concurrent use.
type Task struct {
	*graph.Graph
	Resources
	Start  kernel.Rows
	Target graph.Target
	// Store has the ball around the target, and the methods' tables.
	Store *knowledge.Goal
	// Elements has, for each of the target's goals, an element of the group that takes the start there.
	// It is empty if the group was too large to tell.
	Elements []puzzle.Perm

	handle *knowledge.Handle
	best   *Best
	origin Origin
	finish Finisher
	// bookmarks is nil in a search that starts afresh each time.
	bookmarks *Bookmarks
	streams   *atomic.Uint64
	// inverted means that Start is the inverse of the state that best wants solved.
	inverted bool
}

// A Finisher completes a path that begins with one of some openings, and offers it to the task. With
// thorough it uses all its time on that.
type Finisher func(ctx context.Context, t *Task, openings []puzzle.Word, thorough bool)

// New returns the task of finding the path that best is to hold. built is the number of states that
// the store did not have yet.
func New(handle *knowledge.Handle, best *Best, r Resources) (t *Task, built int64) {
	g := handle.Graph
	t = &Task{Graph: g, Resources: r, Start: g.Pack(best.Start), Target: best.Target, handle: handle, best: best}
	t.streams = new(atomic.Uint64)
	t.Store, built = handle.Goal(best.Target)
	return t, built
}

// scrambleTime is how long Scrambled waits for the group, before it makes do with scrambleMoves random moves.
const scrambleTime, scrambleMoves = 10 * time.Second, 10_000

// Scrambled returns the task of solving a random state instead, with a Best of its own.
func (t *Task) Scrambled(ctx context.Context, rng *rand.Rand) (*Task, *Best) {
	ctx, cancel := clock.Within(ctx, scrambleTime)
	defer cancel()
	scramble, err := t.Puzzle.RandomElement(ctx, rng)
	if err != nil {
		scramble = t.Puzzle.Perm(t.Puzzle.RandomWord(scrambleMoves, rng))
	}
	best := NewBest(t.Puzzle, puzzle.Colouring(puzzle.Perm(t.Pair().Start).Then(scramble)), t.Target)
	scrambled, _ := New(t.handle, best, t.Resources)
	for _, element := range t.Elements {
		scrambled.Elements = append(scrambled.Elements, scramble.Inverse().Then(element))
	}
	return scrambled, best
}

// For returns the task as one method gets it: its paths go to best, and finish may be nil.
func (t *Task) For(origin Origin, best *Best, finish Finisher) *Task {
	own := *t
	own.origin = origin
	own.best = best
	own.finish = finish
	return &own
}

// Helper returns the task as a method gets it that finishes another's path.
func (t *Task) Helper(strategy Strategy, finish Finisher) *Task {
	helper := t.For(Origin{Method: t.origin.Method, Strategy: strategy}, t.best, finish)
	helper.bookmarks = nil // its openings differ each time
	return helper
}

// Pair returns the start with the target's first goal.
func (t *Task) Pair() puzzle.Pair {
	return puzzle.Pair{Start: t.Unpack(nil, t.Start), Goal: t.Target.Goal, Wildcards: t.Target.Wildcards}
}

// Goal returns the target's first goal, in a new row.
func (t *Task) Goal() kernel.Rows { return t.Pack(t.Target.Goal) }

// Reachable reports whether the target is known to be reachable, so that there are Elements. It is also false
// where the group was too large to tell.
func (t *Task) Reachable() bool { return len(t.Elements) > 0 }

// Limit returns the length that a new path has to beat, or None.
func (t *Task) Limit() int { return t.best.Limit() }

// Done reports whether a method should return: its time is up, or no shorter path exists.
func (t *Task) Done(ctx context.Context) bool {
	return clock.Spend(ctx, askingWork) || t.best.Unbeatable()
}

// askingWork is charged for each call of Done, so that even a loop that does nothing else comes to an end.
const askingWork = 500

// Solves replays a path, and reports whether it would be accepted.
func (t *Task) Solves(path puzzle.Word) bool { return t.best.Solves(t.forward(path)) }

// Offer replays a path, and keeps it if it is the shortest so far. One that misses the target is a bug,
// and fails the query.
func (t *Task) Offer(path puzzle.Word) { t.OfferShortened(path, len(path)) }

// OfferShortened is Offer for a rewriting of a path that had raw moves.
func (t *Task) OfferShortened(path puzzle.Word, raw int) {
	t.best.Offer(t.forward(path), raw, t.origin)
}

func (t *Task) forward(path puzzle.Word) puzzle.Word {
	if t.inverted {
		path, _ = t.Puzzle.Invert(path) // Inverse is only for puzzles whose moves can be undone
	}
	return path
}

// Finish hands some openings, the best first, to the methods that can complete any path. A search
// calls it when it has got far but is stuck.
func (t *Task) Finish(ctx context.Context, openings []puzzle.Word) {
	if t.finish != nil {
		t.finish(ctx, t, openings, false)
	}
}

// FinishWell is Finish for a search that leaves all the rest of its time to the finisher.
func (t *Task) FinishWell(ctx context.Context, openings []puzzle.Word) {
	if t.finish != nil {
		t.finish(ctx, t, openings, true)
	}
}

// The views below restate the task. A path for a view is a path for the task, so a method may pick the
// one that suits it. All but Inverse need Elements.

// toward returns a view with another start and target.
func (t *Task) toward(start []uint16, target graph.Target, elements []puzzle.Perm) *Task {
	view := *t
	view.Start = t.Pack(start)
	view.Target = target
	view.Elements = elements
	view.Store, _ = t.handle.Goal(target)
	return &view
}

// Relative returns the view in which all labels differ and no point may stay wrong: the task of
// spelling one of the Elements.
func (t *Task) Relative() *Task {
	if t.Target.Distinct() && t.Target.Wildcards == 0 {
		return t
	}
	if t.Target.Wildcards > 0 {
		return t.Spelling(t.Elements[0])
	}
	start := t.Elements[0].Inverse()
	elements := slices.Clone(t.Elements)
	// In a fixed order, the goals name the same store from every start.
	slices.SortFunc(elements, func(a, b puzzle.Perm) int { return slices.Compare(start.Then(a), start.Then(b)) })
	target := graph.Target{Goal: puzzle.Colouring(puzzle.Identity(t.Degree()))}
	for _, element := range elements[1:] {
		target.Others = append(target.Others, puzzle.Colouring(start.Then(element)))
	}
	return t.toward(start, target, elements)
}

// Spelling returns the view whose paths are the words for one element that solves the task. Its target is
// the identity.
func (t *Task) Spelling(element puzzle.Perm) *Task {
	if t.Target.IsIdentity() {
		return t
	}
	identity := graph.Target{Goal: puzzle.Colouring(puzzle.Identity(t.Degree()))}
	return t.toward(element.Inverse(), identity, []puzzle.Perm{element})
}

// Strict returns the view without wildcards. Its labels are those of the task, unless they hide nothing.
func (t *Task) Strict(ctx context.Context) *Task {
	if t.Target.Distinct() {
		return t.Relative()
	}
	strict := t
	if t.Target.Wildcards > 0 {
		start := puzzle.Perm(t.Unpack(nil, t.Start))
		reached := puzzle.Colouring(start.Then(t.Elements[0]))
		if !slices.Equal(reached, t.Target.Goal) {
			return t.Relative() // only a state near the goal is reachable
		}
		strict = t.toward(start, graph.Target{Goal: reached}, t.Elements[:1])
	}
	rigid := strict.Store.Rigid(clock.Ended())
	if !rigid && ctx != clock.Ended() {
		clock.Share(ctx, rigidShare, func(ctx context.Context) { rigid = strict.Store.Rigid(ctx) })
	}
	if rigid {
		return strict.Relative()
	}
	return strict
}

// rigidShare of the time may go to finding out whether repeated labels hide anything. It is found once.
const rigidShare = 0.1

// Inverse returns the view of solving the inverse state, whose paths are read backwards. The target
// must be the identity, and every move must have an inverse.
func (t *Task) Inverse() *Task {
	start := puzzle.Perm(t.Unpack(nil, t.Start))
	view := *t
	view.Start = t.Pack(start.Inverse())
	view.Elements = []puzzle.Perm{start}
	view.inverted = !t.inverted
	return &view
}
