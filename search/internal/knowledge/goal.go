package knowledge

import (
	"context"
	"crypto/sha256"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/states"
)

// A Goal is the goal-side store: a ball around one target, and the trail of paths found to it.
// Where all labels differ the goal is the identity, so one store serves every query on the puzzle.
type Goal struct {
	entry
	Trail *states.Trail
	// Exact means that the ball's centre is every acceptable state, so that its distances are proofs.
	// With many wildcards the centre leaves them out.
	Exact bool
	// StatesTried counts the states that proofs have tried, which tells when a larger ball would have paid.
	StatesTried atomic.Int64
	// UsualLength is that of the latest path for a state that was not near the goal, or 0.
	UsualLength atomic.Int64

	puzzle *Puzzle
	id     GoalID
	target graph.Target
	centre kernel.Rows
	rigid  atomic.Pointer[bool]
	// logStates is nil until it has been estimated.
	logStates atomic.Pointer[float64]

	opening sync.Once
	loaded  chan struct{} // closed once the large ball has been read, or found absent
	ball    atomic.Pointer[states.Ball]
	onDisk  atomic.Pointer[states.Ball] // the large ball, if it does not fit in memory
	// grownTo is the size that the ball has had the chance to reach.
	grownTo atomic.Int64

	remembering sync.Mutex
	trailBytes  int64

	recording sync.Mutex
	record    Record // nil until it has been read
	// lent has the time that searches have given to each build, by its name.
	lent      map[string]time.Duration
	searched  time.Duration
	bookmarks map[string]any
}

// idOf hashes a target: its colours and wildcards, then each further goal.
func idOf(target graph.Target) GoalID {
	text := AppendNumbers(AppendList(nil, target.Goal), uint64(target.Wildcards))
	for _, other := range target.Others {
		text = AppendList(text, other)
	}
	digest := sha256.Sum256(text)
	return GoalID(digest[:len(GoalID{})])
}

func newGoal(p *Puzzle, id GoalID, target graph.Target) *Goal {
	s := &Goal{
		Trail:     states.NewTrail(p.Graph),
		puzzle:    p,
		id:        id,
		target:    target,
		loaded:    make(chan struct{}),
		lent:      map[string]time.Duration{},
		bookmarks: map[string]any{},
	}
	s.centre, s.Exact = acceptedStates(p.Graph, target)
	s.init(p.cache)
	return s
}

// Puzzle returns what is known about the goal's puzzle.
func (s *Goal) Puzzle() *Puzzle { return s.puzzle }

// Wanted returns a context that ends when the goal is dropped.
func (s *Goal) Wanted() context.Context { return s.wanted }

// Private reports whether the store will be thrown away after this query.
func (s *Goal) Private() bool { return s.puzzle.cache.private }

func (s *Goal) owner() (*Cache, *entry) { return s.puzzle.cache, &s.entry }

func (s *Goal) shelf(kind Kind) Shelf {
	return Shelf{Puzzle: s.puzzle.Graph.Puzzle.Fingerprint(), Goal: s.id, Kind: kind}
}

func (s *Goal) title() string {
	title := s.puzzle.title()
	if !s.target.Distinct() {
		title += fmt.Sprintf(", %d colours", slices.Max(s.target.Goal)+1)
	}
	if s.target.Wildcards > 0 {
		title += fmt.Sprintf(", %d wildcards", s.target.Wildcards)
	}
	if len(s.target.Others) > 0 {
		title += ", any rotation"
	}
	return title
}

// With wildcards a ball's centre can have this many states, of this many points, before the ball is
// too shallow to help.
const maxCentre, maxCentrePoints = 1024, 64

// acceptedStates lists every state that a target accepts. If wildcards make them too many, it lists
// only those with no point wrong, and all is false.
func acceptedStates(g *graph.Graph, target graph.Target) (rows kernel.Rows, all bool) {
	var goals kernel.Rows
	for _, goal := range target.Goals() {
		goals = append(goals, g.Pack(goal)...)
	}
	if target.Wildcards < 2 { // one wrong point is impossible
		return goals, true
	}
	if g.Degree() > maxCentrePoints {
		return goals, false
	}
	set := states.NewSet(g.Layout)
	for i := range g.Count(goals) {
		near := withinSwaps(g, g.Row(goals, i), target.Wildcards)
		for id := range near.Len() {
			if set.Add(near.Row(id), g.HashOne(near.Row(id))) {
				rows = append(rows, near.Row(id)...)
			}
		}
		if set.Len() > maxCentre {
			return goals, false
		}
	}
	return rows, true
}

// withinSwaps returns the arrangements of a goal with at most so many points wrong. It stops once
// they are more than maxCentre.
func withinSwaps(g *graph.Graph, goal kernel.Rows, wildcards int) *states.Set {
	set := states.NewSet(g.Layout)
	set.Add(goal, g.HashOne(goal))
	for id := 0; id < set.Len() && set.Len() <= maxCentre; id++ {
		state := slices.Clone(set.Row(id))
		wrongAt := func(i int) int { return min(1, int(state[i]^goal[i])) }
		wrong := 0
		for i := range g.Degree() {
			wrong += wrongAt(i)
		}
		for i := range g.Degree() {
			for j := range i {
				others := wrong - wrongAt(i) - wrongAt(j)
				state[i], state[j] = state[j], state[i]
				if others+wrongAt(i)+wrongAt(j) <= wildcards {
					set.Add(state, g.HashOne(state))
				}
				state[i], state[j] = state[j], state[i]
			}
		}
	}
	return set
}

// Leads replays a path, and reports whether it takes a state to the target.
func (s *Goal) Leads(state kernel.Rows, path puzzle.Word) bool {
	g := s.puzzle.Graph
	return s.target.Accepts(puzzle.Perm(g.Unpack(nil, state)).Then(g.Puzzle.Perm(path)))
}

// Rigid reports whether the goal is known to be left as it is by the identity alone. Its repeated
// labels then hide nothing. With an ended context it only says what is known already.
func (s *Goal) Rigid(ctx context.Context) bool {
	if known := s.rigid.Load(); known != nil {
		return *known
	}
	if ctx.Err() != nil {
		return false
	}
	rigid, err := s.puzzle.Graph.Puzzle.Rigid(ctx, s.target.Goal)
	if err == nil {
		s.rigid.Store(&rigid)
	}
	return rigid
}
