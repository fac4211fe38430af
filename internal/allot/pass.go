package allot

import (
	"context"
	"iter"
	"time"
)

// An Aim is what a pass is for. Its text is shown to users.
type Aim string

// The aims.
const (
	Seeking   Aim = "first paths"
	Preparing Aim = "preparing"
	Improving Aim = "improving"
	// Retrying gives what is left at the end to the items that never got a path.
	Retrying Aim = "last paths"
)

// A Try is a search to run. In a pass that is Preparing, it asks for the tables of the item's kind instead.
type Try struct {
	Item int
	Time time.Duration
	// Overtime is how much longer to go on while there is no path.
	Overtime time.Duration
	// Each is the time that a search of the kind will have, once it is prepared.
	Each time.Duration
}

// RaceTime returns the time for each search with which a preparing try compares the methods. That takes up to
// about raceSearches of them.
func (t Try) RaceTime() time.Duration {
	const raceSearches = 30
	return max(leastTime, min(t.Each, t.Time/raceSearches))
}

type entry struct {
	item   int
	weight float64
}

// A Pass tries some of the items once.
type Pass struct {
	Aim Aim
	// Size is the number of its tries.
	Size int

	plan       *Plan
	start, end time.Time
	queue      []entry
	weights    float64 // of the queue
	tryFor     func(*Pass, entry) Try

	// out is the time of the tries that are not recorded yet, which keeps the workers busy until busyUntil.
	out       time.Duration
	busyUntil time.Time
	worked    time.Duration
}

func (p *Plan) newPass(aim Aim, queue []entry, share float64, tryFor func(*Pass, entry) Try) *Pass {
	now := p.budget.Now()
	pass := &Pass{Aim: aim, Size: len(queue), plan: p, queue: queue, tryFor: tryFor}
	pass.start, pass.end = now, now.Add(scale(p.left(), share))
	pass.busyUntil = now
	for _, e := range queue {
		pass.weights += e.weight
	}
	return pass
}

func (p *Pass) left() time.Duration { return max(0, p.end.Sub(p.plan.budget.Now())) }

// Tries yields the tries that are still to be made, until the pass is out of time. Each one's time is decided
// as it is drawn, so that what the earlier ones saved or overran is shared out. Draw them no sooner than needed.
func (p *Pass) Tries() iter.Seq[Try] {
	return func(yield func(Try) bool) {
		for {
			try, more := p.draw()
			if !more || !yield(try) {
				return
			}
		}
	}
}

func (p *Pass) draw() (try Try, more bool) {
	p.plan.mu.Lock()
	defer p.plan.mu.Unlock()
	if len(p.queue) == 0 || p.left() == 0 {
		return Try{}, false
	}
	if now := p.plan.budget.Now(); p.busyUntil.Before(now) {
		p.busyUntil = now
	}
	e := p.queue[0]
	p.queue = p.queue[1:]
	try = p.tryFor(p, e)
	p.weights -= e.weight
	p.out += try.Time
	p.busyUntil = p.busyUntil.Add(scale(try.Time, 1/p.plan.workers))
	return try, true
}

// fairShare divides the time that is still free by weight.
func (p *Pass) fairShare(e entry) time.Duration {
	share := scale(p.end.Sub(p.busyUntil), p.plan.workers*e.weight/max(p.weights, e.weight))
	return min(share, p.left())
}

// Record takes the best that is known of an item after a try, with the time that this try took.
func (p *Pass) Record(try Try, after Outcome) {
	plan := p.plan
	plan.mu.Lock()
	defer plan.mu.Unlock()
	p.out -= try.Time
	p.worked += after.Elapsed
	if free := plan.budget.Now().Add(scale(p.out, 1/plan.workers)); free.Before(p.busyUntil) {
		p.busyUntil = free
	}
	item := &plan.items[try.Item]
	switch p.Aim {
	case Preparing:
		return
	case Seeking, Retrying:
		item.firstPath = after.Elapsed
		item.effort = try.Time
	case Improving:
		plan.learn(item, try.Time, after)
		// Even a try that came out short counts for something, or the last pass could be repeated without end.
		item.effort = max(try.Time, scale(item.effort, leastGrowth))
	}
	item.Outcome = after
}

const leastGrowth = 1.5

func (p *Pass) measureWorkers() {
	plan := p.plan
	if wall := plan.budget.Now().Sub(p.start); plan.budget.Workers == 0 && wall > 0 {
		plan.workers = max(plan.workers, float64(p.worked)/float64(wall))
	}
}

type plannedKey struct{}

// Planned marks the context of a plan's tries. A plan has a pass for building tables, so its searches should spend
// little of their own time on that.
func Planned(ctx context.Context) context.Context { return context.WithValue(ctx, plannedKey{}, true) }

// IsPlanned reports whether a context is that of a plan's try.
func IsPlanned(ctx context.Context) bool { return ctx.Value(plannedKey{}) != nil }
