// Package pace is the one rule for a beam's width: as wide as ends in time and fits in memory.
//
// A beam that makes 10 million nodes a second, and has half a second for 100 layers, gets a width of
// 50,000. The rate is measured as the pass goes, so the width follows a machine that speeds up or
// slows down:
//
//	if !pacer.Plan(ctx, lease, pace.Pass{Time: clock.Left(ctx), Layers: 100, NodeBytes: 80, Beams: 1}) {
//		return budget.ErrMemory
//	}
//	for layer := 0; !done; layer++ {
//		pacer.Step(layer, expand(pacer.Width))
//	}
package pace

import (
	"context"
	"time"

	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
)

const (
	// headroom is how much wider than planned a pass may become, if it turns out to be quicker.
	headroom = 4
	// lowest is the part of the planned width that a pass keeps even when it runs late.
	lowest = 1.0 / 8
	// The beams of one search may take memoryShare of the budget together.
	memoryShare = 0.4
	// The clock is read after sampleNodes nodes, since one narrow layer is too quick to time. A planned pass
	// of at most fewLayers has slow layers, and reads it after each.
	sampleNodes, fewLayers = 512, 200
	// The rate is a moving mean over about smoothing.
	smoothing = 50 * time.Millisecond
)

// A Pass describes the next run of a beam.
type Pass struct {
	Time time.Duration
	// Layers is how many it is expected to have.
	Layers int
	// NodeBytes is the memory that one more unit of width takes.
	NodeBytes int64
	// Beams is how many such passes run side by side.
	Beams int
	// Widest is a limit of the beam's own.
	Widest int
}

// A Pacer serves one beam, pass after pass. It is not safe for concurrent use.
type Pacer struct {
	// Width is that of the next layer, and Layers the number that the pass is expected to have.
	Width, Layers int
	// Rate is in nodes a second. Set it to a guess before the first pass.
	Rate float64

	least, most int
	watch       clock.Stopwatch // of the pass
	planned     bool            // else the width is fixed
	end         time.Duration
	checked     time.Duration
	nodes       int // since checked
}

// Fix begins a pass that keeps one width, but may Widen up to most.
func (p *Pacer) Fix(ctx context.Context, width, most int) {
	*p = Pacer{Width: width, Rate: p.Rate, most: most, watch: clock.Start(ctx)}
}

// Plan begins a pass that is to end in time, and makes lease hold its memory. It reports false if
// there is not enough for a single node.
func (p *Pacer) Plan(ctx context.Context, lease *budget.Lease, pass Pass) bool {
	inTime := min(p.Rate*pass.Time.Seconds()/float64(pass.Layers), float64(pass.Widest))
	wanted := int64(min(max(headroom*inTime, 1), float64(pass.Widest))) * pass.NodeBytes
	allowed := int64(memoryShare * float64(lease.Limit()) / float64(pass.Beams))
	lease.Release()
	most := int(lease.TakeUpTo(min(wanted, allowed), pass.NodeBytes) / pass.NodeBytes)

	p.Fix(ctx, max(1, min(most, int(inTime))), most)
	p.Layers = pass.Layers
	p.least = int(lowest * float64(p.Width))
	p.planned, p.end = true, pass.Time
	return most > 0
}

// Widen raises the width for the rest of a pass that is stuck, and reports whether there was room to.
func (p *Pacer) Widen() bool {
	const growth, narrowest = 3, 12
	wider := min(p.most, max(growth*p.least, p.Width, narrowest))
	if wider <= p.least {
		return false
	}
	p.least, p.Width = wider, wider
	return true
}

// Step notes that a layer had so many nodes, and sets Width for the next.
func (p *Pacer) Step(layer, nodes int) {
	p.nodes += nodes
	if p.nodes == 0 || p.nodes < sampleNodes && (!p.planned || p.Layers > fewLayers) {
		return
	}
	p.measure(min(0.5, max(0.02, float64(p.watch.Elapsed()-p.checked)/float64(smoothing))))
	if !p.planned {
		return
	}
	// A pass that is longer than expected still has a few layers to go.
	left := max(p.Layers-layer, 2+p.Layers/200)
	inTime := p.Rate * (p.end - p.checked).Seconds() / float64(left)
	p.Width = max(1, p.least, int(min(float64(p.most), inTime)))
}

// Whole notes a finished pass that cannot be watched layer by layer. Plan it with one layer.
func (p *Pacer) Whole() {
	p.nodes = p.Width
	p.measure(1)
}

// CutOff notes such a pass that did not end in time. It may have been only half done, so it can only lower the rate.
func (p *Pacer) CutOff() {
	p.Rate = min(p.Rate, float64(p.Width)/2/max(1e-9, p.watch.Elapsed().Seconds()))
}

// measure mixes the time that a node has taken lately into the rate, with a weight of up to 1.
func (p *Pacer) measure(weight float64) {
	now := p.watch.Elapsed()
	each := max(1e-9, (now-p.checked).Seconds()/float64(p.nodes))
	if p.Rate > 0 {
		each = weight*each + (1-weight)/p.Rate
	}
	p.Rate = 1 / each
	p.checked, p.nodes = now, 0
}

// BeforeFinishing returns the time for a pass that others may have to finish. It leaves them twice what they took
// the last time, but no more than a third.
func BeforeFinishing(ctx context.Context, took time.Duration) time.Duration {
	return clock.Left(ctx) - min(2*took, clock.Left(ctx)/3)
}
