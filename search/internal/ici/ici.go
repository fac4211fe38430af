// Package ici is Iterative Cycle Intersection: Algorithm 1 of Baramykov, arXiv:2607.13219.
//
// Each end expands the cycles of random combinations from its seed into its store. If the stores
// share a state, the path runs through it. If not, each end moves its seed to a bridge: a state
// that looks closer to the other end.
//
// A combination such as L X L L X, repeated, runs through a cycle of hundreds or thousands of states, and
// a device computes each from its step alone. A round of 200 such cycles takes a millisecond or two. Once
// the library has macros, they steer the rounds, and few are needed. The paths are hundreds of moves long,
// so the portfolio leaves this method out; it runs when asked for.
//
//	ici.go           the rounds, and where the two ends meet
//	end.go           one end: its cycles, its store and its seeds
//	shortlist.go     the nearest candidates for a bridge
//	celestial.go     the distance as an angle between counts of moves
//	firstreturn.go   where a cycle first comes back to its seed
//	steered.go       rounds that macros steer
//	goalside.go      meetings through the ball around the goal
//	method.go        the search as a method, which then shortens its path
//	options.go       the settings, and their defaults
//	log.go           what a search records, with history.go for its bridges
package ici

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/cayleyd/cayleyd/combolib"
	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/macros"
	"github.com/cayleyd/cayleyd/search/internal/states"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// ErrRounds ends a search that has used all its rounds.
var ErrRounds = errors.New("max-iterations rounds found no intersection")

type search struct {
	*task.Task
	*Setup
	library *combolib.Library
	scorer  combolib.Scorer
	// macros is nil unless they may steer. steered says that they do in this round.
	macros            *macros.Set
	steered           bool
	sampler           *combolib.Sampler
	rng               *rand.Rand
	lease             *budget.Lease
	forward, backward *end
	round             int
	// inherited is the number of combinations that earlier queries left.
	inherited int
}

// Search returns a path between two states, which need not be the task's own. The result
// depends on the seed and on stored knowledge, but not on threads or device.
func Search(ctx context.Context, t *task.Task, o *Setup, from, to kernel.Rows) (puzzle.Word, error) {
	s := &search{Task: t, Setup: o, library: t.Store.Puzzle().Library(), rng: t.Rand(1), lease: t.Memory.Lease()}
	s.scorer = combolib.Scorer{Layout: t.Layout, Moves: t.Forward, Device: o.Device, Threads: t.Threads}
	s.sampler = s.library.Sampler(t.Puzzle, s.scorer, o.ComboLength)
	s.inherited = int(t.Account.Inherited(t.Store.Puzzle(), knowledge.KindCombos, int64(s.library.Len())))
	if o.steers {
		s.macros = macros.Stored(ctx, t)
	}
	s.forward, s.backward = s.newEnd(task.FromStart, from), s.newEnd(task.FromGoal, to)
	defer s.finish()

	closest, stagnant := uint32(math.MaxUint32), 0
	for s.round = 1; s.round <= o.MaxIterations; s.round++ {
		o.Log.Rounds++
		clock.Spend(ctx, s.NTop*comboWork)
		if err := s.chooseCombos(ctx); err != nil {
			return nil, err
		}
		if err := s.expandCycles(ctx); err != nil {
			return nil, err
		}
		if path, found, err := s.intersect(ctx); found || err != nil {
			return path, err
		}
		if s.steered { // it cannot stagnate, since it puts more points right each time
			for i, e := range s.ends() {
				if err := e.followMacro(ctx, s.targetOf(i)); err != nil {
					return nil, err
				}
			}
			continue
		}
		gap, err := s.selectBridges(ctx)
		if err != nil {
			return nil, err
		}
		stagnant++
		if gap < closest {
			closest, stagnant = gap, 0
		}
		if *o.RestartAfter > 0 && (stagnant >= *o.RestartAfter || s.crowded()) {
			s.restart()
			closest, stagnant = math.MaxUint32, 0
		}
		t.Report("round", int64(s.round))
	}
	return nil, ErrRounds
}

func (s *search) ends() [2]*end { return [2]*end{s.forward, s.backward} }

func (s *search) finish() {
	s.forward.store.Close()
	s.backward.store.Close()
	s.lease.Release()
	_, scored := s.sampler.Counts()
	reused := s.sampler.DrawnAmongFirst(s.inherited)
	s.Log.ReusedCombos += reused
	s.Log.Device = s.Device.Name()
	hits := &s.Store.Puzzle().Cache().Hits
	hits.CombosReused.Add(int64(reused))
	hits.CombosScored.Add(int64(scored))
}

func (s *search) restart() {
	s.Log.Restarts++
	for _, e := range s.ends() {
		e.reset()
	}
}

// crowded reports whether the stores have outgrown their fair share of memory.
func (s *search) crowded() bool { return s.lease.Held() > s.lease.Limit()/2 }

// chooseCombos samples, ranks and filters each end's combinations.
func (s *search) chooseCombos(ctx context.Context) error {
	if s.ReuseCombos && s.forward.chosen != nil {
		return nil
	}
	var err error
	s.steered, err = s.chooseMacros(ctx)
	if s.steered || err != nil {
		return err
	}
	var samples [2][]combolib.Combo
	for i := range samples {
		samples[i], err = s.sampler.Sample(ctx, s.NSamples, s.rng)
		if err != nil {
			return err
		}
	}
	kernel.Parallel(s.Threads, 2, func(_, i int) { s.ends()[i].choose(samples[i], s.ends()[1-i].seeds[0]) })
	return nil
}

// expandCycles fills both stores at once.
func (s *search) expandCycles(ctx context.Context) error {
	held := 0
	for _, e := range s.ends() {
		held += e.store.Len() + e.plan()
	}
	if !s.lease.Resize(max(s.lease.Held(), int64(held)*states.StateBytes+s.forward.planBytes()+s.backward.planBytes())) {
		return budget.ErrMemory
	}
	var errs [2]error
	kernel.Parallel(s.Threads, 2, func(_, i int) { errs[i] = s.ends()[i].expand(ctx, s.targetOf(i)) })
	s.forward.logCycles()
	s.backward.logCycles()
	return errors.Join(errs[:]...)
}

// targetOf returns the state that an end's bridges should be near.
func (s *search) targetOf(end int) seed {
	other := s.ends()[1-end]
	if s.BridgeRule == Greedy {
		return other.seeds[0]
	}
	return other.root
}

// A meeting is a way from one root to the other: along the forward cycles, a stored path, and the backward cycles.
type meeting struct {
	forward, backward states.Entry
	between           puzzle.Word
}

func (m meeting) length() int { return m.forward.Depth() + len(m.between) + m.backward.Depth() }

// intersect returns the shortest path through at most PTR of the states that the two ends share.
func (s *search) intersect(ctx context.Context) (path puzzle.Word, found bool, err error) {
	var meetings []meeting
	for _, shared := range states.Intersect(s.forward.store, s.backward.store, s.Threads) {
		meetings = append(meetings, meeting{forward: shared[0], backward: shared[1]})
	}
	if *s.GoalSide {
		stored, err := s.meetGoalSide(ctx)
		if err != nil {
			return nil, false, err
		}
		meetings = append(meetings, stored...)
	}
	if len(meetings) == 0 {
		return nil, false, nil
	}
	s.rng.Shuffle(len(meetings), func(i, j int) { meetings[i], meetings[j] = meetings[j], meetings[i] })
	best := slices.MinFunc(meetings[:min(s.PTR, len(meetings))], func(a, b meeting) int { return a.length() - b.length() })
	s.forward.credit(best.forward, combolib.Record{Intersections: 1})
	s.backward.credit(best.backward, combolib.Record{Intersections: 1})
	s.entries = append(s.forward.combinationsTo(best.forward), s.backward.combinationsTo(best.backward)...)
	return slices.Concat(best.forward.Path(), best.between, graph.Reversed(best.backward.Path())), true, nil
}

// selectBridges moves both ends' seeds, and returns how far apart they look.
func (s *search) selectBridges(ctx context.Context) (gap uint32, err error) {
	gap = math.MaxUint32
	for i, e := range s.ends() {
		distance, err := e.bridge(ctx, s.targetOf(i))
		if err != nil {
			return 0, err
		}
		gap = min(gap, distance)
	}
	return gap, nil
}

// comboWork is what a round takes for each combination that it expands.
const comboWork = 50_000
