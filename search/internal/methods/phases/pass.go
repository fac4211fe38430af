package phases

import (
	"context"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
)

const (
	// A worker reports after at most about reportWork.
	reportWork = 20_000
	// A phase gives up if it has no path after overrun times its share and the work of the whole pass.
	overrun = 3
	// Looking up a phase's inputs as they are may take rootShare of its work.
	rootShare = 0.3
	// Making paths that are kept may take keptShare of a phase's work, since many are pushed out by cheaper ones.
	keptShare = 0.4
	// The last phase may take laneShare of the work that it shares with the one before.
	laneShare = 0.7
	// A pool has from leastPool to mostPool paths, and all of a pass may take poolMemory of the budget.
	leastPool  = 64
	mostPool   = 4 << 20
	poolMemory = 0.2
)

// An effort ends a phase: when its time or its work is up and the sink is served, or else at the latest moment.
type effort struct {
	ctx context.Context
	// allowed is its time on the watch, and zero if only the work counts.
	allowed        time.Duration
	watch          clock.Stopwatch
	work, mostWork int64
	spent          atomic.Int64
}

// spend notes work, and reports whether to stop.
func (e *effort) spend(work int, to sink) bool {
	spent := e.spent.Add(int64(work))
	up := spent >= e.work
	ended := clock.Spend(e.ctx, work*int(time.Second)/usualRate)
	if e.allowed > 0 {
		up = e.watch.Elapsed() > e.allowed
	}
	return up && (to.served() || spent >= e.mostWork) || ended
}

// A solution is the moves that solve one of a pass's starts, and how many of them each phase made.
type solution struct {
	moves  puzzle.Word
	phases []int
}

// A pass takes some starts through all the phases once.
type pass struct {
	*chain
	threads int
	memory  *budget.Lease
	// work is for all phases together. If timed it only sets the sizes of pools, and the phases share the
	// context's time instead.
	work  float64
	timed bool
	// offer is given each solution that is shorter than toBeat, which then falls.
	offer  func(solution)
	toBeat atomic.Int64
	mu     sync.Mutex

	// starts counts the states that it began with, one for each goal.
	starts int
	// links has those of the inputs of each phase so far.
	links [][]link
}

// run returns the work that it has done.
func (p *pass) run(ctx context.Context, starts kernel.Rows) (spent int64, err error) {
	shares := p.shares(p.work)
	sizes := p.poolSizes(shares)
	lease := p.memory.Lease()
	defer lease.Release()
	rooms, err := p.makeRoom(lease, sizes)
	if err != nil {
		return 0, err
	}

	p.starts = p.Count(starts)
	in := newPool(p.Layout, p.Make(p.starts))
	for i := range p.starts {
		in.add(link{}, p.Row(starts, i))
	}
	for i := range shares {
		p.links = append(p.links, in.links)
		e := p.effortFor(ctx, i, shares)
		if i == len(shares)-1 {
			p.phases[i].search(in, p.finisher(e), e, p.threads)
			return spent + e.spent.Load(), nil
		}
		out := newPool(p.Layout, p.Span(rooms[i%2], 0, sizes[i]))
		p.phases[i].search(in, out, e, p.threads)
		spent += e.spent.Load()
		if !out.served() || ctx.Err() != nil {
			break
		}
		in = out
	}
	return spent, nil
}

// poolSizes returns how many paths each phase keeps, but for the last two, which keep none.
func (p *pass) poolSizes(shares []float64) []int {
	sizes := make([]int, len(shares)-1)
	for i := range sizes {
		this, next := p.phases[i], p.phases[i+1]
		roots := len(next.views)
		if next.twoSided {
			roots *= 2
		}
		made := shares[i] * min(keptShare/this.workPerPath(math.Inf(1)), 2/this.workPerPath(float64(this.table.words)))
		used := rootShare * shares[i+1] / float64(roots*(rootWork+1))
		sizes[i] = int(max(leastPool, min(made, used, mostPool)))
	}
	return sizes
}

// makeRoom returns room for the states of the even and the odd pools, which it shrinks to fit the memory.
func (p *pass) makeRoom(lease *budget.Lease, sizes []int) (rooms [2]kernel.Rows, err error) {
	for most := mostPool; most >= leastPool; most = most * 3 / 4 {
		var largest [2]int
		var bytes int64
		for i := range sizes {
			sizes[i] = min(sizes[i], most)
			largest[i%2] = max(largest[i%2], sizes[i])
			bytes += int64(sizes[i]) * pathBytes
		}
		bytes += int64((largest[0] + largest[1]) * p.Stride())
		if float64(bytes) <= poolMemory*float64(lease.Limit()) && lease.Take(bytes) {
			for i := range rooms {
				rooms[i] = budget.Table[uint8](largest[i] * p.Stride())
			}
			return rooms, nil
		}
	}
	return rooms, budget.ErrMemory
}

func (p *pass) effortFor(ctx context.Context, i int, shares []float64) *effort {
	e := &effort{ctx: ctx, work: int64(shares[i])}
	e.mostWork = int64(overrun * (shares[i] + p.work))
	if p.timed {
		left := 0.0
		for _, share := range shares[i:] {
			left += share
		}
		e.allowed, e.watch = max(1, clock.Part(ctx, shares[i]/left)), clock.Start(ctx)
	}
	return e
}

// A finisher is the sink of the last phase but one. It takes each batch through the last phase at once, so
// there is no bound on the number of paths, and the search can go on for as long as there is time.
type finisher struct {
	*pass
	// lanes has one for each thread. There are none if the chain has a single phase.
	lanes []*lane
}

// A lane is the sink of the last phase on one thread.
type lane struct {
	*finisher
	worker *worker
	batch  paths
}

func (p *pass) finisher(e *effort) *finisher {
	f := &finisher{pass: p}
	for thread := 0; thread < p.threads && len(p.phases) > 1; thread++ {
		l := &lane{finisher: f}
		l.worker = newWorker(p.phases[len(p.phases)-1], thread, l, e)
		f.lanes = append(f.lanes, l)
	}
	return f
}

func (f *finisher) limit() int {
	if f.starts > 1 { // their parities may differ
		return int(f.toBeat.Load()) - 1
	}
	return int(f.toBeat.Load()) - f.parity
}

func (f *finisher) served() bool { return f.toBeat.Load() < unlimited }

func (f *finisher) take(thread int, batch paths) {
	if f.lanes == nil {
		for _, l := range batch.links {
			f.solved(l)
		}
		return
	}
	lane := f.lanes[thread]
	lane.batch = batch
	w := lane.worker
	cheapest := unlimited
	for i, l := range batch.links {
		w.expand(batch, int32(i), 0, false, whole)
		cheapest = min(cheapest, int(l.cost))
	}
	w.flush()
	for level := cheapest + 1; level <= cheapest+w.list.longest() && lane.wants(level); level++ {
		for i, l := range batch.links {
			if int(l.cost) < level && lane.wants(level) {
				w.expand(batch, int32(i), level-int(l.cost), false, whole)
			}
		}
		w.flush()
	}
}

// wants reports whether to search a batch to a level. A few states can be much harder than the rest, and while the
// path to beat is long they could take all the time. So the lane keeps to its share, and lets the next batch come.
func (l *lane) wants(level int) bool {
	w := l.worker
	withinShare := float64(w.reported)*float64(len(l.lanes)) <= laneShare*float64(w.effort.spent.Load())
	return withinShare && !w.stopped && !w.saturated(level, l)
}

func (l *lane) take(_ int, batch paths) {
	for _, last := range batch.links {
		l.solved(last, l.batch.links[last.from])
	}
}

// solved follows the links of a whole path back to its start. It is given those that no pool has, the last first.
func (p *pass) solved(links ...link) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if int64(links[0].cost) >= p.toBeat.Load() {
		return
	}
	for _, pooled := range slices.Backward(p.links) {
		links = append(links, pooled[links[len(links)-1].from])
	}
	var steps puzzle.Word
	found := solution{phases: make([]int, len(p.phases))}
	for back, l := range links[:len(p.phases)] {
		i := len(p.phases) - 1 - back
		steps = p.phases[i].spell(l, steps)
		found.phases[i] = int(l.cost - links[back+1].cost)
	}
	found.moves = p.movesOf(steps)
	p.toBeat.Store(int64(len(found.moves)))
	p.offer(found)
}
