package phases

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A tier is one of the two chains that a goal has: the best for a first path differs from the best for ten
// seconds. A query builds each in a modest size if it has the time, and prepare in full.
type tier struct {
	key  knowledge.TableKey[*holding]
	kind knowledge.Kind
	// memory is the most that its tables may take of the budget.
	memory float64
	// modest is the size that a query builds, and full that of prepare.
	modest, full size
	// cost is about what the modest size takes to build on one thread. A query with less time does not begin.
	cost time.Duration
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

var (
	small = &tier{
		key: knowledge.TableKey[*holding]{Name: "phases"}, kind: knowledge.KindPhases, memory: 0.1,
		modest: size{breadth: 3, words: 6 << 20, work: 4e6},
		full:   size{breadth: 12, words: 32 << 20, work: 2e6, roundWork: 5e7},
	}
	large = &tier{
		key: knowledge.TableKey[*holding]{Name: "large phases"}, kind: knowledge.KindLargePhases, memory: 0.35,
		modest: size{breadth: 6, words: 30 << 20, work: 1e8},
		full:   size{breadth: 12, words: 400 << 20, work: 2e8, roundWork: 6e8},
		cost:   3 * time.Second,
	}
)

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
	// settled means that chain is final, even if nil. prepared means that no better one is to be had.
	settled, prepared bool
	chain             *chain
	// survey is the unfinished search for a chain. Only the holder of the table's turn may use it.
	survey *survey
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

// obtain returns the tier's chain from memory or the archive, or builds a modest one. If ctx ends first the error
// is method.ErrUnready, and the next call goes on from there.
func (r *tier) obtain(ctx context.Context, t *task.Task) (*chain, error) {
	held, _ := r.key.Held(ownerOf(t))
	hasTime := clock.Left(ctx)*time.Duration(t.Threads) >= r.cost
	if held == nil || !held.settled && hasTime {
		var err error
		held, err = r.key.Update(ctx, ownerOf(t), func(held *holding, lease *budget.Lease) (*holding, error) {
			if held == nil {
				held = r.load(t, lease)
			}
			if held.settled || !hasTime {
				return held, nil
			}
			return r.buildModest(ctx, t, held, lease)
		})
		if errors.Is(err, budget.ErrMemory) {
			return nil, err
		}
	}
	switch {
	case held == nil || !held.settled:
		return nil, method.ErrUnready
	case held.chain == nil:
		return nil, errNoChain
	}
	return held.chain, nil
}

// buildModest takes the first plan that works, of the first labelling that has one.
func (r *tier) buildModest(ctx context.Context, t *task.Task, held *holding, lease *budget.Lease) (*holding, error) {
	unfinished := &holding{survey: held.survey}
	if unfinished.survey == nil {
		unfinished.survey = newSurvey(t)
	}
	c := contest{task: t, size: r.within(r.modest, lease), lease: lease}
	built := &holding{settled: true}
	for _, l := range unfinished.survey.lattices {
		var err error
		built.chain, err = c.firstThatWorks(ctx, l)
		if err != nil && ctx.Err() != nil {
			return unfinished, nil //nolint:nilerr // the survey is kept for the next query
		}
		if err == nil {
			break
		}
		if !errors.Is(err, errNoChain) {
			return nil, err
		}
	}
	r.save(t, built)
	return built, nil
}

// A survey has a lattice for each labelling that makes a difference, the coarsest first.
type survey struct{ lattices []*lattice }

// A puzzle with fewer than fewStates gets no chain, since a prover finds its shortest paths at once.
const fewStates = 1e10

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

// prepare holds a contest for each tier that has not had one.
func prepare(ctx context.Context, t *task.Task) error {
	var shared *survey
	for _, r := range []*tier{small, large} {
		_, err := r.key.Update(ctx, ownerOf(t), func(held *holding, lease *budget.Lease) (*holding, error) {
			if held == nil {
				held = r.load(t, lease)
			}
			if held.prepared {
				return held, nil
			}
			if shared == nil {
				shared = newSurvey(t)
			}
			c := contest{task: t, size: r.within(r.full, lease), lease: lease}
			winner, err := c.hold(ctx, shared)
			if errors.Is(err, errNoChain) {
				winner, err = held.chain, nil // one that a query has found is better than none
			}
			if err != nil {
				return nil, err
			}
			built := &holding{settled: true, prepared: true, chain: winner}
			r.save(t, built)
			return built, nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}
