package learn

import (
	"context"
	"crypto/sha256"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/states"
)

// A Side is the goal-side store: a ball around one goal, and the trail of paths found to it.
// Where all labels differ the goal is the identity, so one side serves every query on the puzzle.
type Side struct {
	holding
	Trail *states.Trail
	// Exact means that the ball's centre is every acceptable goal, so that its distances are proofs.
	// With many wildcards it is only the goal itself.
	Exact bool
	// Spent counts the states that proofs have tried, which tells when a larger ball would have paid.
	Spent atomic.Int64

	site  *Site
	id    GoalID
	pair  puzzle.Pair // with the goal as its start
	goals kernel.Rows
	rigid atomic.Pointer[bool]

	open    sync.Once
	loaded  chan struct{} // closed once the large ball has been read, or found absent
	ball    atomic.Pointer[states.Ball]
	onDisk  atomic.Pointer[states.Ball] // the large ball, if it does not fit in memory
	growing chan struct{}
	busy    atomic.Int64 // nanoseconds of search, until a ball has been wished for

	remembering sync.Mutex
	trailBytes  int64
}

func (s *Side) hold() (*Cache, *holding) { return s.site.cache, &s.holding }

func (s *Side) shelf(kind Kind) Shelf {
	return Shelf{Puzzle: s.site.Graph.Puzzle.Fingerprint(), Goal: s.id, Kind: kind}
}

func (s *Side) title() string {
	title := s.site.title()
	if !s.pair.Distinct() {
		title += fmt.Sprintf(", %d colours", slices.Max(s.pair.Goal)+1)
	}
	if s.pair.Wildcards > 0 {
		title += fmt.Sprintf(", %d wildcards", s.pair.Wildcards)
	}
	return title
}

// ID identifies the side among those of its puzzle.
func (s *Side) ID() GoalID { return s.id }

// Side returns the side for a goal and holds it until the visit ends. Call Open before using its ball.
func (v *Visit) Side(goal puzzle.Colouring, wildcards int) *Side {
	g, c := v.Graph, v.cache
	digest := sha256.Sum256(AppendNumbers(AppendList(nil, goal), uint64(wildcards)))
	id := GoalID(digest[:len(GoalID{})])
	c.mu.Lock()
	defer c.mu.Unlock()
	side := v.sides[id]
	if side == nil {
		side = &Side{
			Trail: states.NewTrail(g), site: v.Site, id: id, pair: puzzle.Pair{Start: goal, Goal: goal, Wildcards: wildcards},
			loaded: make(chan struct{}), growing: make(chan struct{}, 1),
		}
		side.goals, side.Exact = acceptedGoals(g, goal, wildcards)
		side.init(c)
		v.sides[id] = side
	}
	if side.pins++; v.dropped.Load() {
		c.discard(&side.holding)
	}
	v.held = append(v.held, &side.holding)
	return side
}

// A ball can have this many goals, of this many points, before it is too shallow to help.
const maxGoals, maxGoalPoints = 1024, 64

// acceptedGoals lists the arrangements with at most so many points wrong, or only the goal if they are too many.
func acceptedGoals(g *graph.Graph, goal puzzle.Colouring, wildcards int) (rows kernel.Rows, all bool) {
	exact := g.Pack(goal)
	if wildcards < 2 || len(goal) > maxGoalPoints {
		return exact, wildcards < 2 // one wrong point is impossible
	}
	set := states.NewSet(g.Layout)
	set.Add(exact, g.HashOne(exact))
	for id := 0; id < set.Len(); id++ {
		rows = append(rows, set.Row(id)...)
		state := slices.Clone(set.Row(id))
		wrongAt := func(i int) int { return min(1, int(state[i]^exact[i])) }
		wrong := 0
		for i := range goal {
			wrong += wrongAt(i)
		}
		for i := range goal {
			for j := range i {
				others := wrong - wrongAt(i) - wrongAt(j)
				state[i], state[j] = state[j], state[i]
				if others+wrongAt(i)+wrongAt(j) <= wildcards && set.Add(state, g.HashOne(state)) && set.Len() > maxGoals {
					return exact, false
				}
				state[i], state[j] = state[j], state[i]
			}
		}
	}
	return rows, true
}

// Recall returns the best answer that is stored for a state. It has not been replayed.
func (s *Side) Recall(state kernel.Rows) (states.Answer, bool) {
	g := s.site.Graph
	best, found := s.Trail.Find(state)
	key := answerKey(g, state)
	if value, ok := s.site.cache.Archive.Get(s.shelf(KindAnswers), key); ok {
		if stored, ok := decodeAnswer(g, key, value); ok && found {
			best = best.Merge(stored)
		} else if ok {
			best, found = stored, true
		}
	}
	return best, found
}

// Remember adds a replayed answer, and the states along it, to the side.
func (s *Side) Remember(a states.Answer) {
	c := s.site.cache
	if c.private || s.dropped.Load() {
		return
	}
	s.remembering.Lock()
	defer s.remembering.Unlock()
	if known, ok := s.Recall(a.Start); ok && s.Leads(a.Start, known.Path) && known.Bound <= len(a.Path) {
		a = a.Merge(known)
	}
	s.index(a)
	c.note("writing", s.shelf(KindAnswers), c.Archive.Put(s.shelf(KindAnswers), s.title(), func(yield func(key, value []byte) bool) {
		yield(answerKey(s.site.Graph, a.Start), encodeAnswer(a))
	}))
}

// Leads replays a path, and reports whether it takes a state to the goal.
func (s *Side) Leads(state kernel.Rows, path puzzle.Word) bool {
	g, pair := s.site.Graph, s.pair
	pair.Start = g.Unpack(nil, state)
	return pair.Wrong(g.Puzzle.Perm(path)) <= pair.Wildcards
}

// trailShare of the memory budget is the most that one trail may take.
const trailShare = 16

// index adds an answer to the trail. A full trail starts afresh: its answers are still found in the
// archive, by their start. The caller holds s.remembering.
func (s *Side) index(a states.Answer) {
	if s.trailBytes > s.lease.Limit()/trailShare {
		s.Trail.Clear()
	}
	s.Trail.Add(a, s.Ball().Radius())
	_, bytes := s.Trail.Size()
	s.lease.Charge(bytes - s.trailBytes)
	s.trailBytes = bytes
}

// loadTrail indexes stored answers until the trail is half full.
func (s *Side) loadTrail() {
	Scan(s, KindAnswers, func(key, value []byte) bool {
		s.remembering.Lock()
		defer s.remembering.Unlock()
		if a, ok := decodeAnswer(s.site.Graph, key, value); ok {
			s.index(a)
		}
		return s.trailBytes < s.lease.Limit()/trailShare/2 && s.wanted.Err() == nil
	})
}

// Rigid reports whether the goal is known to be left as it is by the identity alone.
func (s *Side) Rigid(ctx context.Context) bool {
	if known := s.rigid.Load(); known != nil {
		return *known
	}
	rigid, err := s.site.Graph.Puzzle.Rigid(ctx, s.pair.Goal)
	if err == nil {
		s.rigid.Store(&rigid)
	}
	return rigid
}
