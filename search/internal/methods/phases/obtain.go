package phases

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync/atomic"
	"time"

	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A tier is one of the two chains that a goal has: the best for a first path differs from the best for ten
// seconds. Each is built in a modest size first, and later in full.
type tier struct {
	key  knowledge.TableKey[*holding]
	kind knowledge.Kind
	// memory is the most that its tables may take of the budget.
	memory float64
	// The full size is chosen by a contest.
	modest, full size
}

// A size says how hard a chain is looked for, and how large it is.
type size struct {
	// breadth is that of the lattice, and words the number in all tables together.
	breadth, words int
	// work is that of the passes that it is planned for.
	work float64
	// roundWork is what each chain gets in the first round of a contest.
	roundWork float64
}

// A chain belongs to a goal if its labels repeat, and otherwise to the puzzle.
const ofEither = knowledge.OfGoal | knowledge.OfPuzzle

var (
	small = &tier{
		key: knowledge.TableKey[*holding]{Name: "phases"}, kind: knowledge.NewKind('f', ofEither), memory: 0.1,
		modest: size{breadth: 3, words: 6 << 20, work: 4e6},
		full:   size{breadth: 12, words: 32 << 20, work: 2e6, roundWork: 5e7},
	}
	large = &tier{
		key: knowledge.TableKey[*holding]{Name: "large phases"}, kind: knowledge.NewKind('F', ofEither), memory: 0.35,
		modest: size{breadth: 6, words: 30 << 20, work: 1e8},
		full:   size{breadth: 12, words: 400 << 20, work: 2e8, roundWork: 6e8},
	}
)

var builds = []method.Build{
	{Name: "a chain of subgroups", Run: obtainAny, Cost: 3 * time.Second},
	{Name: "a longer search's chain of subgroups", Run: large.obtain},
	{Name: "the best small chain of subgroups", Run: small.prepare, Cost: 15 * time.Second},
	{Name: "the best large chain of subgroups", Run: large.prepare, Cost: time.Minute},
}

// planningPhases is among how many phases a plan expects its work and words to be shared.
const planningPhases = 3

// A plan's patience is patiencePerBreadth for each unit of its lattice's breadth.
const patiencePerBreadth = 25

func (s size) brief() brief {
	return brief{
		work:     s.work / planningPhases,
		words:    float64(s.words) / planningPhases,
		patience: float64(patiencePerBreadth * s.breadth),
	}
}

// suits reports whether a chain can be got through with the tables that it has really been given.
func (s size) suits(c *chain) bool { return c.leastWork() <= mostShortfall*s.work }

// within returns the size that a tier's share of the memory allows.
func (r *tier) within(s size, lease *budget.Lease) size {
	const perWord = bytesPerWord + 0.3 // prefixes and lists take the rest
	s.words = min(s.words, int(r.memory*float64(lease.Limit())/perWord))
	return s
}

// A holding is what a tier has in memory.
type holding struct {
	// settled means that a chain has been looked for, though it may be nil. prepared means that no better one is to be had.
	settled, prepared bool
	chain             *chain
	// survey is what the small tier's build has found out, until the large one's takes it.
	survey atomic.Pointer[survey]
}

func (h *holding) Bytes() int64 {
	if h.chain == nil {
		return 0
	}
	return h.chain.bytes()
}

// ownerOf returns where a task's chains are kept. If all labels differ they serve any goal.
func ownerOf(t *task.Task) knowledge.Owner {
	if t.Target.Distinct() {
		return t.Store.Puzzle()
	}
	return t.Store
}

// obtainAny obtains the small tier, and the large one if that has no chain.
func obtainAny(ctx context.Context, t *task.Task) error {
	held, err := small.modestOrBetter(ctx, t)
	if err == nil && held.chain == nil {
		err = large.obtain(ctx, t)
	}
	return err
}

func (r *tier) obtain(ctx context.Context, t *task.Task) error {
	_, err := r.modestOrBetter(ctx, t)
	return err
}

// modestOrBetter returns the tier's holding from memory or the archive, or builds a modest one.
func (r *tier) modestOrBetter(ctx context.Context, t *task.Task) (*holding, error) {
	t = t.Strict(ctx)
	return r.key.Obtain(ctx, ownerOf(t), knowledge.Recipe[*holding]{
		Name: "modest",
		Improve: func(ctx context.Context, _ *holding, lease *budget.Lease) (*holding, error) {
			if stored := r.load(t, lease); stored.settled {
				return stored, nil
			}
			return r.buildModest(ctx, t, lease)
		},
	})
}

// buildModest takes the first plan that works, of the first labelling that has one.
func (r *tier) buildModest(ctx context.Context, t *task.Task, lease *budget.Lease) (*holding, error) {
	c := contest{task: t, size: r.within(r.modest, lease), lease: lease}
	built := &holding{settled: true}
	known := takeSurvey(t)
	for _, l := range known.lattices {
		var err error
		if built.chain, err = c.firstThatWorks(ctx, l); err == nil {
			break
		}
		if !errors.Is(err, errNoChain) {
			return nil, err
		}
	}
	if r == small {
		built.survey.Store(known)
	}
	r.save(t, built)
	return built, nil
}

// A survey has a lattice for each labelling that makes a difference, the coarsest first.
type survey struct{ lattices []*lattice }

// A puzzle with fewer than fewStates gets no chain, since a prover finds its shortest paths at once.
const fewStates = 1e10

// takeSurvey returns the survey that the small tier's last build has left, or a new one.
func takeSurvey(t *task.Task) *survey {
	if earlier, ok := small.key.Held(ownerOf(t)); ok {
		if known := earlier.survey.Swap(nil); known != nil {
			return known
		}
	}
	return newSurvey(t)
}

func newSurvey(t *task.Task) *survey {
	s := &survey{}
	for how := range numLabellings {
		if len(s.lattices) > 0 {
			coarser := s.lattices[len(s.lattices)-1].model
			finer := model{Layout: coarser.Layout, leaders: coarser.leaders, labelling: how}
			if slices.Equal(finer.labelsFor(t.Target.Goal), coarser.labels) {
				continue
			}
		}
		l := newLattice(newModel(t.Graph, t.Target.Goal, how))
		if l.subgroups[l.all].logStates < math.Log(fewStates) {
			break
		}
		s.lattices = append(s.lattices, l)
	}
	return s
}

// prepare holds the tier's contest, unless it has had one.
func (r *tier) prepare(ctx context.Context, t *task.Task) error {
	t = t.Strict(ctx)
	if err := r.obtain(ctx, t); err != nil {
		return err
	}
	_, err := r.key.Obtain(ctx, ownerOf(t), knowledge.Recipe[*holding]{
		Name:   "contest",
		Enough: func(held *holding) bool { return held.prepared },
		Improve: func(ctx context.Context, held *holding, lease *budget.Lease) (*holding, error) {
			return r.buildFull(ctx, t, held, lease)
		},
	})
	return err
}

func (r *tier) buildFull(ctx context.Context, t *task.Task, held *holding, lease *budget.Lease) (*holding, error) {
	known := takeSurvey(t)
	c := contest{task: t, size: r.within(r.full, lease), lease: lease}
	winner, err := c.hold(ctx, known)
	if errors.Is(err, errNoChain) && held != nil {
		winner, err = held.chain, nil // the modest one is better than none
	}
	if err != nil {
		return nil, err
	}
	built := &holding{settled: true, prepared: true, chain: winner}
	if r == small {
		built.survey.Store(known)
	}
	r.save(t, built)
	return built, nil
}
