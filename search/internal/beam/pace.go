// Package beam finds short paths by beam search, which keeps only the most promising states of each
// cost. Its scores are estimates, so it offers paths and proves nothing.
package beam

import (
	"time"
)

// A pace chooses the width of a pass, layer by layer, so that it ends at a given time.
type pace struct {
	width, least, most int
	// With a zero end the width stays as it is.
	end    time.Time
	layers int // that the pass is expected to have

	checked time.Time
	nodes   int     // since checked
	rate    float64 // nodes a second
}

// widen raises the width for the rest of the pass, and reports whether there was room to.
func (p *pace) widen() bool {
	wider := min(p.most, max(3*p.least, p.width, 12))
	if wider <= p.least {
		return false
	}
	p.least, p.width = wider, wider
	return true
}

// step notes a finished layer and returns the width of the next.
func (p *pace) step(layer, nodes int) int {
	if p.nodes += nodes; p.nodes < 512 {
		return p.width
	}
	now := time.Now()
	rate := float64(p.nodes) / max(1e-6, now.Sub(p.checked).Seconds())
	if p.rate > 0 {
		weight := min(0.5, max(0.02, now.Sub(p.checked).Seconds()*20))
		rate = 1 / (weight/rate + (1-weight)/p.rate)
	}
	p.checked, p.nodes, p.rate = now, 0, rate
	if !p.end.IsZero() {
		left := max(p.layers-layer, 2+p.layers/200)
		p.width = int(max(1, float64(p.least), min(float64(p.most), p.rate*p.end.Sub(now).Seconds()/float64(left))))
	}
	return p.width
}
