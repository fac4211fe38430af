// Package inversions is a beam for belts: puzzles whose moves shuffle a few neighbours in a line or a circle,
// and may turn or mirror all of it. It counts the pairs of tokens that have yet to pass each other.
//
// The circle is held still, so a turn only changes where the next shuffle happens. Each token is given a way
// round to its home at the start. With the cycles of three neighbours, 3 1 2 5 4 has three inversions, and the
// move that makes 1 2 3 5 4 takes off two. A child costs about the inversions of its move, whatever the number
// of points. The beam wins on consecutive and wrapped cycles, and on rings with other moves than TopSpin's.
//
//	inversions.go   the method and the bound
//	circle.go       the moves as the still circle sees them, and the ways to lay the start on it
//	pass.go         the nodes of the beam
package inversions

import (
	"context"
	"math"
	"sync/atomic"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/pace"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// Method is the inversion beam.
var Method = method.Method{
	Name:      "inversion-beam",
	Strategy:  task.Beam,
	Applies:   applies,
	NewFinder: newFinder,
}

// Bound divides the inversions by the most that a move makes.
var Bound = method.Method{
	Name:     "inversion-bound",
	Strategy: task.Optimal,
	Applies:  func(t *task.Task) bool { return t.Target.IsIdentity() && applies(t) },
	Bound: func(t *task.Task) int {
		c := newCircle(t)
		return (c.fewestInversions + c.mostCrossings - 1) / c.mostCrossings
	},
}

// applies leaves TopSpin's rings to the beam that is made for them.
func applies(t *task.Task) bool { return t.Reachable() && t.Ring() == nil && t.Belt() != nil }

const (
	// quickWidth is that of Find.
	quickWidth = 16
	// firstRate is a low guess of the nodes a second, for a beam that has not been timed.
	firstRate = 1e5
	// Improve first makes a pass in scoutShare of its time. Later passes have mainShare of what is left.
	scoutShare, mainShare = 0.1, 0.8
)

type finder struct {
	t      *task.Task
	circle *circle // nil until the first call
	passes atomic.Int64
	// layers and rate are those of Find's pass.
	layers int
	rate   float64
}

func newFinder(t *task.Task) method.Finder {
	return &finder{t: t.Spelling(t.Elements[0]), rate: firstRate}
}

// Find makes one narrow pass.
func (f *finder) Find(ctx context.Context, _ []puzzle.Word) error {
	f.circle = newCircle(f.t)
	p := newPass(f.circle, f.rate, 0)
	p.pacer.Fix(ctx, quickWidth, quickWidth*stuckWidening)
	f.run(ctx, p, f.circle.roots[0])
	f.layers, f.rate = p.Depth()+1, p.pacer.Rate
	return nil
}

// Improve makes passes as wide as the time allows on each thread, from each root in turn.
func (f *finder) Improve(ctx context.Context) error {
	var lacksMemory atomic.Bool
	kernel.Parallel(f.t.Threads, f.t.Threads, func(_, thread int) {
		lease := f.t.Memory.Lease()
		defer lease.Release()
		p := newPass(f.circle, f.rate, f.t.Rand(uint64(thread)).Uint32())
		layers := max(f.layers, 1)
		for share := scoutShare; !f.t.Done(ctx); share = mainShare {
			plan := pace.Pass{
				Time:      clock.Part(ctx, share),
				Layers:    layers,
				NodeBytes: p.nodeBytes(layers),
				Beams:     f.t.Threads,
				Widest:    math.MaxUint32 / len(f.circle.moves),
			}
			if !p.pacer.Plan(ctx, lease, plan) {
				lacksMemory.Store(true)
				return
			}
			roots := f.circle.roots
			f.run(ctx, p, roots[int(f.passes.Add(1)-1)%len(roots)])
			layers = max(1, min(p.Depth()+1, f.t.Limit()))
		}
	})
	if lacksMemory.Load() {
		return budget.ErrMemory
	}
	return nil
}

// run offers the path of a pass, or has its best openings finished.
func (f *finder) run(ctx context.Context, p *pass, r root) {
	words, solved := p.run(ctx, r, f.t.Limit())
	if solved {
		f.t.Offer(words[0])
	} else if len(words) > 0 {
		f.t.Finish(ctx, words)
	}
}
