// Package gapproof proves shortest paths on lines, by IDA* on the count of gaps.
//
// A move that makes c cuts mends at most c gaps. So a stack of pancakes with 48 gaps needs 48 flips, and a
// path of 49 can waste only one. That leaves so few branches that no ball is needed: the search settles
// stacks of 75 in a fraction of a second. It wins on pancakes, and on any line whose labels all differ that
// has no theory of its own, though each further wasted move multiplies its time by about the number of moves.
//
//	gapproof.go   the method
//	pass.go       the search for a path of one length
//	perfect.go    a quicker first pass for plain pancakes
package gapproof

import (
	"context"
	"math"
	"time"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// Method is the proof by gaps.
var Method = method.Method{
	Name:      "gap-proof",
	Strategy:  task.Optimal,
	Applies:   func(t *task.Task) bool { return t.Reachable() && t.Target.IsIdentity() && t.Line() != nil },
	Bound:     func(t *task.Task) int { return newProver(t).next },
	NewProver: func(t *task.Task) method.Prover { return newProver(t) },
}

const (
	// firstCost is a guess at the time of the first pass.
	firstCost = 20 * time.Microsecond
	// The next pass is expected to take nextFactor times as long as the last. That is hopeful, since a
	// pass that finds a path often ends early.
	nextFactor = 4
)

type prover struct {
	line    *graph.Line
	threads int
	start   kernel.Rows // in the standard numbering
	gaps    int
	// next is the length of the first pass that has not been made.
	next int
	// last is the time that the last pass took, or had run for when it was cut short.
	last time.Duration
	// perfect is the first pass if the line is a plain stack, and else nil.
	perfect *perfectPass
}

func newProver(t *task.Task) *prover {
	p := &prover{line: t.Line(), threads: t.Threads, start: t.Line().In(t.Start), last: firstCost}
	gaps := p.line.NewGaps()
	gaps.Set(p.start)
	p.gaps, _ = gaps.Count()
	p.next = (p.gaps + p.line.Cuts - 1) / p.line.Cuts
	p.perfect = newPerfectPass(t)
	return p
}

// Close has nothing to give back.
func (p *prover) Close() {}

// Cost takes it that each further pass allows one more wasted move, which could be any move at any depth.
func (p *prover) Cost(length int) time.Duration {
	further := float64(max(0, length-p.next))
	pass := nextFactor * p.last
	if p.isPerfect() {
		pass = p.perfect.cost()
	}
	return clock.Estimate(float64(pass) * math.Pow(float64(len(p.line.Standard.Active)), further))
}

// isPerfect reports whether the next pass is that of a stack with no flip to waste. That goes by the stack's
// own gaps. The line may have more, at points that no flip moves.
func (p *prover) isPerfect() bool { return p.perfect != nil && p.next == p.perfect.gaps }

// Search never leaps, since a pass only finds paths of exactly its length.
func (p *prover) Search(ctx context.Context, q method.Question) (method.Answer, error) {
	for p.next = max(p.next, q.Bound); p.next <= q.Length; p.next++ {
		watch := clock.Start(ctx)
		path := p.pass(ctx)
		p.last = max(p.last, watch.Elapsed())
		if path != nil {
			return method.Answer{Path: path, Bound: p.next}, nil
		}
		if ctx.Err() != nil {
			return method.Answer{Bound: p.next}, ctx.Err()
		}
	}
	return method.Answer{Bound: p.next}, nil
}
