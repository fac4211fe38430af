// Package allot shares one budget of time among many searches: the rows of a batch, or the legs of a route.
// It runs none of them. It says which to try and for how long, and is told how that went:
//
//	plan := allot.New(items, allot.Budget{Time: time.Hour, Workers: 1})
//	for pass := range plan.Passes() {
//		for try := range pass.Tries() {
//			pass.Record(try, search(try.Item, try.Time))
//		}
//	}
//
// The first pass gets any path for every item. The later ones improve the paths, with a twentieth of the time
// that is left, then a fifth, then all of it. The short passes are there to learn what time is worth to whom.
//
// A search that has t in place of t₀ saves about w·ln(t/t₀) moves. The weight w is the gap between the path and
// its lower bound, times a rate that is measured for each kind of item. The sum of such gains is greatest if
// each item's time is in proportion to its weight. So a row of 10,000 moves gets a hundred times as long as one
// of 100, and a row that is proved optimal gets nothing. A search keeps little from one try to the next, so it is only run
// again if its share is a good deal more than it has had.
package allot

import (
	"cmp"
	"iter"
	"math"
	"slices"
	"sync"
	"time"
)

// An Outcome is the best that is known of an item.
type Outcome struct {
	HasPath     bool
	Cost, Bound int
	// Typical estimates the cost of a random state, where that lies above the bound. It may be 0.
	Typical int
	// Final means that no search can change it, although it has no path.
	Final bool
	// Elapsed is how long the search took.
	Elapsed time.Duration
}

// An Item is one search.
type Item struct {
	// Items of one Kind share their tables, and gain alike from more time. Kinds count from 0.
	Kind int
	// Size orders the first pass, so that large puzzles do not hold up small ones.
	Size int
	// Outcome is what earlier work has found, if any.
	Outcome

	effort time.Duration // the longest that it was given
	// firstPath is how long any path took. That a shorter try gains nothing is no surprise.
	firstPath time.Duration
	idle      int // the tries since its last gain
}

func (i *Item) lacksPath() bool { return !i.HasPath && !i.Final }

func (i *Item) gap() int {
	if !i.HasPath {
		return 0
	}
	return i.Cost - i.Bound
}

// A path of more than mostPoorness times the typical cost is a last resort's, and will be gone once there are tables.
const mostPoorness = 5

// lastingGap is the gap that is expected to be left then.
func (i *Item) lastingGap() int {
	if i.Typical > i.Bound {
		return min(i.gap(), mostPoorness*i.Typical-i.Bound)
	}
	return i.gap()
}

// A Budget is what there is to share.
type Budget struct {
	Time time.Duration
	// Limit, if not 0, is the most that one try may have.
	Limit time.Duration
	// Workers is the number of tries that run at a time. If it is 0, it is measured.
	Workers int
	// Prepare allows tries that build a kind's tables.
	Prepare bool
	// Now is time.Now, unless it is set.
	Now func() time.Time
}

// A Plan runs one pass at a time. The methods of that pass are safe for concurrent use.
type Plan struct {
	budget   Budget
	deadline time.Time

	mu      sync.Mutex
	items   []Item
	kinds   []evidence
	workers float64
}

// New starts the clock. The plan keeps items.
func New(items []Item, b Budget) *Plan {
	if b.Now == nil {
		b.Now = time.Now
	}
	b.Limit = cmp.Or(b.Limit, b.Time)
	p := &Plan{budget: b, deadline: b.Now().Add(b.Time), items: items, workers: float64(max(1, b.Workers))}
	kinds := 0
	for i, item := range items {
		items[i].effort = max(leastTime, item.Elapsed)
		kinds = max(kinds, item.Kind+1)
	}
	p.kinds = make([]evidence, kinds)
	return p
}

// The shares are of the time that is left.
const (
	// In the first pass the items have glanceShare between them, and at most mostGlance each. Those that have
	// no path by then go on for patienceShare between them.
	glanceShare   = 0.01
	mostGlance    = time.Second
	patienceShare = 0.1
	// Those that still have none then get insistShare, and each of them up to insistEachShare of that. The rest
	// is kept for the others, in case it is hopeless.
	insistShare, insistEachShare = 0.85, 0.75
	// No search is given less than leastTime.
	leastTime = time.Millisecond
)

// The improving passes have these shares. The last is repeated while any item can use what is left.
const scoutShare, trialShare, finalShare = 0.05, 0.2, 1

// Passes yields the passes. Each must have all its tries recorded before the next is asked for.
func (p *Plan) Passes() iter.Seq[*Pass] {
	return func(yield func(*Pass) bool) {
		run := func(pass *Pass) bool {
			if len(pass.queue) == 0 || p.left() <= 0 {
				return true
			}
			more := yield(pass)
			pass.measureWorkers()
			return more
		}
		steps := []func() *Pass{
			p.glance,
			func() *Pass { return p.insist(Seeking, insistShare) },
			func() *Pass { return p.improve(scoutShare) },
			p.prepare,
			func() *Pass { return p.improve(trialShare) },
		}
		for _, step := range steps {
			if !run(step()) {
				return
			}
		}
		for {
			pass := p.improve(finalShare)
			if len(pass.queue) == 0 || p.left() == 0 {
				break
			}
			if !run(pass) {
				return
			}
		}
		run(p.insist(Retrying, 1))
	}
}

func (p *Plan) left() time.Duration { return max(0, p.deadline.Sub(p.budget.Now())) }

func scale(d time.Duration, by float64) time.Duration { return time.Duration(float64(d) * by) }

func (p *Plan) pathless() (queue []entry) {
	for i := range p.items {
		if p.items[i].lacksPath() {
			queue = append(queue, entry{item: i, weight: 1})
		}
	}
	slices.SortStableFunc(queue, func(a, b entry) int {
		x, y := &p.items[a.item], &p.items[b.item]
		return cmp.Or(cmp.Compare(x.Size, y.Size), cmp.Compare(x.Kind, y.Kind))
	})
	return queue
}

// glanceTime is what each item has for its first path, before it goes into overtime.
func (p *Plan) glanceTime() time.Duration {
	each := scale(p.budget.Time, glanceShare*p.workers/float64(len(p.items)))
	return max(leastTime, min(each, mostGlance, p.budget.Limit))
}

func (p *Plan) glance() *Pass {
	queue := p.pathless()
	patience := scale(p.left(), patienceShare/float64(max(1, len(queue))))
	return p.newPass(Seeking, queue, 1, func(_ *Pass, e entry) Try {
		return Try{Item: e.item, Time: p.glanceTime(), Overtime: patience}
	})
}

// insist lets each item have most of what the pass has left, since the tables that it builds serve the next.
func (p *Plan) insist(aim Aim, share float64) *Pass {
	return p.newPass(aim, p.pathless(), share, func(pass *Pass, e entry) Try {
		overtime := pass.left()
		if len(pass.queue) > 0 {
			overtime = scale(overtime, insistEachShare)
		}
		return Try{Item: e.item, Time: p.glanceTime(), Overtime: overtime}
	})
}

// worthRerun is how many times its earlier effort an item must get. Below e, the time gains more elsewhere.
const worthRerun = math.E

// A try of a short pass is outdone by the last, so it is only a lesson. It takes at most lessonShare of the budget,
// or longLesson if that is more.
const lessonShare, longLesson = 0.01, time.Second

// improve picks the items that have had least for their weight, while each can get enough.
func (p *Plan) improve(share float64) *Pass {
	var candidates []entry
	for i := range p.items {
		if item := &p.items[i]; item.gap() > 0 && item.effort < p.budget.Limit {
			candidates = append(candidates, entry{i, p.weight(item)})
		}
	}
	had := func(e entry) float64 { return float64(p.items[e.item].effort) / e.weight }
	slices.SortStableFunc(candidates, func(a, b entry) int { return cmp.Compare(had(a), had(b)) })

	var queue []entry
	length := scale(p.left(), share)
	longest := p.budget.Limit
	if share < finalShare {
		longest = min(longest, max(longLesson, scale(p.budget.Time, lessonShare)))
	}
	weights := 0.0
	for _, e := range candidates {
		gets := min(length, longest, scale(length, p.workers*e.weight/(weights+e.weight)))
		if gets >= min(p.budget.Limit, scale(p.items[e.item].effort, worthRerun)) {
			queue = append(queue, e)
			weights += e.weight
		}
	}
	p.orderByKind(queue)
	clear(p.kinds)
	return p.newPass(Improving, queue, share, func(pass *Pass, e entry) Try {
		return Try{Item: e.item, Time: max(leastTime, min(pass.fairShare(e), longest))}
	})
}

// orderByKind keeps each kind together, so that its tables are loaded once. One worker takes the light items
// first, and what they leave goes to the heavy ones. Several start on the heavy ones, so as to end together.
func (p *Plan) orderByKind(queue []entry) {
	heaviest := make([]float64, len(p.kinds))
	for _, e := range queue {
		kind := p.items[e.item].Kind
		heaviest[kind] = max(heaviest[kind], e.weight)
	}
	slices.SortStableFunc(queue, func(a, b entry) int {
		x, y := p.items[a.item].Kind, p.items[b.item].Kind
		return cmp.Or(cmp.Compare(heaviest[x], heaviest[y]), cmp.Compare(x, y), cmp.Compare(a.weight, b.weight))
	})
	if p.budget.Workers != 1 {
		slices.Reverse(queue)
	}
}

// A kind's first tables, and the choice of its method, save a fifth or more of its moves. Twice the time for its
// searches saves about 2%. So it may prepare for as long as those will take, up to quickPrepare. Larger tables gain
// less, and get prepareShare of that time if it is more, and if there are at least prepareItems to serve.
const (
	leastPrepare, quickPrepare = 200 * time.Millisecond, 4 * time.Second
	prepareItems, prepareShare = 3, 0.15
	// All kinds together have at most mostPrepareShare of the time that is left.
	mostPrepareShare = 0.4
)

func (p *Plan) prepare() *Pass {
	kinds := make([]entry, len(p.kinds))
	open := make([]int, len(p.kinds))
	weights := 0.0
	for i := range p.items {
		if item := &p.items[i]; item.gap() > 0 {
			kinds[item.Kind].item = i
			kinds[item.Kind].weight += float64(item.lastingGap())
			weights += float64(item.lastingGap())
			open[item.Kind]++
		}
	}
	left := p.left()
	tryFor := func(_ *Pass, e entry) Try {
		count := open[p.items[e.item].Kind]
		each := min(scale(left, e.weight/weights/float64(count)), p.budget.Limit)
		searches := scale(each, float64(count))
		allowed := min(searches, quickPrepare, scale(left, mostPrepareShare))
		if count >= prepareItems {
			allowed = max(allowed, scale(searches, prepareShare))
		}
		return Try{Item: e.item, Time: allowed, Each: each}
	}
	var queue []entry
	for kind, e := range kinds {
		if p.budget.Prepare && open[kind] > 0 && tryFor(nil, e).Time >= leastPrepare {
			queue = append(queue, e)
		}
	}
	return p.newPass(Preparing, queue, mostPrepareShare, tryFor)
}

// evidence is what more time has done for a kind, in the last pass. What earlier passes saved on
// rougher paths does not come again.
type evidence struct {
	saved float64
	// expected is what the same tries would have saved at a rate of 1.
	expected float64
	tries    int
}

// A rate is the part of the gap that e times the time saves. Beams have about usualRate. What is measured
// counts only from leastRate to mostRate: a method may need much more time before it gains anything, and a
// large gain is seldom repeated. An item's time being off by a factor of 3 costs little.
const leastRate, usualRate, mostRate = 0.012, 0.03, 0.07

func (e evidence) rate() float64 {
	if e.expected == 0 {
		return usualRate
	}
	measured := min(max(e.saved/e.expected, leastRate), mostRate)
	return (usualRate + measured*float64(e.tries)) / float64(1+e.tries)
}

// weight forgives one try without a gain, which may be bad luck.
func (p *Plan) weight(item *Item) float64 {
	return float64(item.gap()) * p.kinds[item.Kind].rate() / float64(max(1, item.idle))
}

// learn notes how an improving try went.
func (p *Plan) learn(item *Item, given time.Duration, after Outcome) {
	saved := item.Cost - after.Cost
	if given <= item.effort || saved == 0 && given < item.firstPath {
		return
	}
	kind := &p.kinds[item.Kind]
	kind.saved += float64(saved)
	kind.expected += float64(item.gap()) * math.Log(float64(given)/float64(item.effort))
	kind.tries++
	item.idle++
	if saved > 0 {
		item.idle = 0
	}
}
