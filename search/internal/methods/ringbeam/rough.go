package ringbeam

import (
	"context"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// Rough uses the beam only to bring each token near its home, and leaves most of the time to the method
// that finishes. It wins between the narrow windows and the wide, where tokens have far to go but the beam
// cannot place them.
var Rough = method.Method{
	Name:     "rough-sort",
	Strategy: task.Beam,
	Applies:  func(t *task.Task) bool { return applies(t) && windowOf(t.Ring()) >= narrowestRough },
	NewFinder: func(t *task.Task) method.Finder {
		return roughFinder{newFinder(t).(*finder)}
	},
}

const (
	// Below narrowestRough the beam finishes by itself.
	narrowestRough = 5
	// The beam has roughShare of the time.
	roughShare = 0.2
)

// openingShares are the parts of the beam's way that are handed on. Its last moves gain least, and it is
// for the finisher to find out where they stop paying.
var openingShares = []float64{1, 0.85, 0.7, 0.55}

type roughFinder struct{ *finder }

func (f roughFinder) Find(ctx context.Context, _ []puzzle.Word) error {
	l := f.lane(ctx, 0)
	l.pacer.Fix(ctx, l.quickWidth(ctx), 0)
	if openings := l.sortRoughly(ctx); openings != nil {
		l.t.Finish(ctx, openings)
	}
	return nil
}

func (f roughFinder) Improve(ctx context.Context) error {
	l := f.lane(ctx, 0)
	lease := l.t.Memory.Lease()
	defer lease.Release()
	if !l.pacer.Plan(ctx, lease, l.plan(clock.Part(ctx, roughShare))) {
		return budget.ErrMemory
	}
	openings := l.sortRoughly(ctx)
	l.release()
	lease.Release()
	if openings != nil {
		l.t.FinishWell(ctx, openings)
	}
	return nil
}

// sortRoughly makes one pass that does not sweep, and returns some beginnings of its way.
func (l *lane) sortRoughly(ctx context.Context) (openings []puzzle.Word) {
	if len(l.roots) == 0 {
		return nil
	}
	l.weights = l.fitted
	l.ball, l.sweeping = l.t.Store.Ball(), false
	end, _ := l.descend(ctx, l.roots, &l.pacer, 0, func() int { return task.None })
	l.cost = end.cost
	if end.solved {
		l.t.Offer(l.pathTo(end))
	}
	for _, share := range openingShares {
		openings = append(openings, l.opening(end, int(share*float64(len(end.steps)))))
	}
	return openings
}
