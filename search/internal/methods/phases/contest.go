package phases

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

const (
	// A contest tries up to mostEntries chains, out of at most mostPlans.
	mostEntries, mostPlans = 6, 24
	// A query tries up to quickPlans chains, on quickTrials state each, with quickShare of the usual work to spare.
	quickPlans  = 4
	quickTrials = 1
	quickShare  = 0.25
	// A pass that finds no path is tried again with more work, as in a query, up to mostRetryWork.
	mostRetryWork = 5e7
	// A chain is not tried if its estimate is more than hopeful moves above the best mean so far.
	hopeful = 0.5
	// A plan that has been tried counts as triedToll moves dearer than it turned out, so that others get their
	// turn. One that found no path counts as failedToll dearer than its estimate.
	triedToll, failedToll = 1.5, 6
	// A chain drops out once it is behind by more than margin standard errors. Lengths of one chain on different
	// states differ by about spread moves.
	margin, spread = 1.5, 1.2
	// At most so many go on to a second round, with twice as many states.
	finalists = 2
)

// An entry is a chain in a contest. It has tables only during its turn.
type entry struct {
	model    *model
	outlines []outline
	estimate float64
	// moves is the sum of the lengths of so many paths. It is +Inf if one was not found.
	moves float64
	paths int
}

func (e *entry) mean() float64 { return e.moves / float64(e.paths) }

// A contest tries promising chains on the same random states. Estimates take all states of a group to be about as
// hard, and in some groups most are much harder.
type contest struct {
	task *task.Task
	size
	lease   *budget.Lease
	entries []*entry
}

// hold returns the winner with its tables, or errNoChain.
func (c *contest) hold(ctx context.Context, from *survey) (*chain, error) {
	trials := int(math.Ceil(c.roundWork / c.work))
	if err := c.firstRound(ctx, from, trials); err != nil {
		return nil, err
	}
	running := leaders(c.entries)
	if len(running) == 0 {
		return nil, errNoChain
	}
	for i := 0; i < len(running) && len(running) > 1; i++ {
		if err := c.try(ctx, running[i], 2*trials); err != nil {
			return nil, err
		}
	}
	best := slices.MinFunc(running, byMean)
	winner, err := c.build(ctx, best)
	if err != nil {
		return nil, err
	}
	winner.bias = best.mean() - best.estimate
	return winner, nil
}

// firstThatWorks is a contest for a query, which takes any chain that gets through a random state.
func (c *contest) firstThatWorks(ctx context.Context, l *lattice) (*chain, error) {
	l.explore(ctx, c.breadth, c.task.Threads)
	for p := newPlanner(ctx, l, c.brief()); p.avoided < quickPlans; {
		_, e := bestPlan(ctx, []*planner{p})
		if e == nil || ctx.Err() != nil {
			break
		}
		p.avoid(failedToll)
		built, err := c.build(ctx, e)
		if errors.Is(err, errNoChain) {
			continue
		}
		if err != nil {
			return nil, err
		}
		work := built.leastWork() + quickShare*c.work
		err = c.solve(ctx, e, built, quickTrials, work)
		if err == nil && math.IsInf(e.moves, 1) { // one hard state costs less than another chain's tables
			e.moves = 0
			err = c.solve(ctx, e, built, quickTrials, work)
		}
		if err != nil {
			return nil, err
		}
		if !math.IsInf(e.moves, 1) {
			return built, nil
		}
	}
	return nil, cmp.Or(ctx.Err(), errNoChain)
}

// firstRound tries the best plan of any labelling again and again. What each turns out to cost steers the next.
func (c *contest) firstRound(ctx context.Context, from *survey, trials int) error {
	var planners []*planner
	for _, l := range from.lattices {
		c.task.Report("subgroups", int64(len(l.subgroups)))
		l.explore(ctx, c.breadth, c.task.Threads)
		planners = append(planners, newPlanner(ctx, l, c.brief()))
	}
	for plans := 0; plans < mostPlans && len(c.entries) < mostEntries; plans++ {
		p, e := bestPlan(ctx, planners)
		if e == nil || len(c.entries) > 0 && e.estimate > slices.MinFunc(c.entries, byMean).mean()+hopeful {
			break
		}
		toll := triedToll
		if !slices.ContainsFunc(c.entries, e.sameAs) {
			c.entries = append(c.entries, e)
			c.task.Report("chains", int64(len(c.entries)))
			if err := c.try(ctx, e, trials); err != nil {
				return err
			}
			toll += min(failedToll, max(0, e.mean()-e.estimate))
		}
		p.avoid(toll)
	}
	return ctx.Err()
}

func bestPlan(ctx context.Context, planners []*planner) (best *planner, e *entry) {
	for _, p := range planners {
		outlines := p.plan(ctx)
		if outlines == nil || best != nil && p.whole().total >= best.whole().total {
			continue
		}
		best, e = p, &entry{model: p.model, outlines: outlines}
		for _, o := range outlines {
			e.estimate += o.moves(p.work, p.words)
		}
	}
	return best, e
}

func byMean(a, b *entry) int { return cmp.Compare(a.mean(), b.mean()) }

func (e *entry) sameAs(other *entry) bool {
	same := func(a, b outline) bool { return a.subgroup == b.subgroup }
	return e.model == other.model && slices.EqualFunc(e.outlines, other.outlines, same)
}

// build makes the lease hold an entry's tables, and nothing else.
func (c *contest) build(ctx context.Context, e *entry) (*chain, error) {
	built := newChain(e.model, e.outlines, c.words)
	if !c.suits(built) {
		return nil, errNoChain
	}
	if !c.lease.Resize(built.bytes()) {
		return nil, budget.ErrMemory
	}
	c.task.Report("phase words", built.bytes()/bytesPerWord)
	return built, built.fill(ctx, c.task.Threads, c.lease)
}

// try builds an entry's tables, and scores it on so many more random states.
func (c *contest) try(ctx context.Context, e *entry, trials int) error {
	built, err := c.build(ctx, e)
	if errors.Is(err, errNoChain) {
		e.moves, e.paths = math.Inf(1), 1
		return nil
	}
	if err != nil {
		return err
	}
	return c.solve(ctx, e, built, trials, c.work)
}

// solve adds so many random states to an entry's score. Work beyond what is given counts as moves.
func (c *contest) solve(ctx context.Context, e *entry, built *chain, trials int, work float64) error {
	whole := newStabilisers(e.model).generate(e.model.all)
	for i := 0; i < trials && !math.IsInf(e.moves, 1); i++ {
		length := math.Inf(1)
		state := whole.Random(c.task.Rand(uint64(e.paths)))
		spent := int64(0)
		for more := work; math.IsInf(length, 1) && more <= max(work, mostRetryWork); more *= passGrowth {
			p := &pass{chain: built, threads: c.task.Threads, memory: c.lease, work: more}
			p.offer = func(found solution) { length = float64(len(found.moves)) }
			p.toBeat.Store(unlimited)
			used, err := p.run(ctx, state)
			if err != nil {
				return err
			}
			spent += used
		}
		e.moves += length + shortfallToll*math.Log(max(1, float64(spent)/work))
		e.paths++
	}
	return ctx.Err()
}

// leaders returns those that may still be the best, in order.
func leaders(entries []*entry) []*entry {
	slices.SortStableFunc(entries, byMean)
	for i, e := range entries {
		standardError := spread * math.Sqrt(2/float64(e.paths))
		if i == finalists || math.IsInf(e.moves, 1) || e.mean() > entries[0].mean()+margin*standardError {
			return entries[:i]
		}
	}
	return entries
}
