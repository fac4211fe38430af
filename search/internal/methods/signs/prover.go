package signs

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/task"
	"github.com/cayleyd/cayleyd/search/internal/theory"
)

const (
	// firstCost is low, so that this prover is asked first: its first answer is far above any other bound.
	firstCost = 10 * time.Microsecond
	// branchingCost is a guess at the time of a search that has to branch. Each further move of length is taken
	// to multiply that by lengthFactor.
	branchingCost, lengthFactor = 2 * time.Millisecond, 10
	// The prices get rootSteps of descent before any branching, and nodeSteps after each branch.
	rootSteps, nodeSteps = 300, 40
)

// A prover asks whether some choice of signs has enough cycles for a path of some length.
type prover struct {
	*packing
	shape *graph.Shape
	// next is the least length that has not been ruled out, and spent the time that has gone into it.
	next  int
	spent time.Duration
	// rooted means that next is as high as it gets without branching.
	rooted bool
}

func newProver(t *task.Task) method.Prover {
	return &prover{packing: newPacking(t.Shape().Tokens(t.Elements[0])), shape: t.Shape()}
}

// Close has nothing to give back.
func (p *prover) Close() {}

// Cost takes it that a search which was cut short needs twice as long.
func (p *prover) Cost(length int) time.Duration {
	if !p.rooted {
		return max(firstCost, p.spent)
	}
	further := float64(max(0, length-p.next))
	return clock.Estimate(float64(max(branchingCost, 2*p.spent)) * math.Pow(lengthFactor, further))
}

// Search rules out one length after another.
func (p *prover) Search(ctx context.Context, q method.Question) (method.Answer, error) {
	p.next = max(p.next, q.Bound)
	for !p.rooted || p.next <= q.Length {
		watch := clock.Start(ctx)
		var path puzzle.Word
		need := p.joints() - p.next
		ruledOut := true
		if p.rooted {
			path = p.branch(ctx, need)
		} else {
			ruledOut = p.rulesOut(ctx, need, rootSteps)
		}
		switch {
		case path != nil:
			return method.Answer{Path: path, Bound: p.next}, nil
		case ctx.Err() != nil:
			p.spent += watch.Elapsed()
			return method.Answer{Bound: p.next}, ctx.Err()
		case ruledOut:
			p.next++
		default:
			p.rooted = true
		}
		p.spent = 0
	}
	return method.Answer{Bound: p.next}, nil
}

// branch returns a path of at most next moves whose signs agree with those chosen so far, or nil. Such a
// path needs so many cycles.
func (p *prover) branch(ctx context.Context, need int) puzzle.Word {
	if !slices.Contains(p.signs, open) {
		return p.leaf(ctx)
	}
	if p.rulesOut(ctx, need, nodeSteps) || ctx.Err() != nil {
		return nil
	}
	place, likelier := p.mostDoubtful()
	prices := slices.Clone(p.prices)
	defer func() { p.signs[place] = open }()
	for _, s := range []sign{likelier, likelier ^ 1} {
		p.signs[place] = s
		copy(p.prices, prices)
		if path := p.branch(ctx, need); path != nil {
			return path
		}
	}
	return nil
}

func (p *prover) leaf(ctx context.Context) puzzle.Word {
	signed := slices.Clone(p.row[1 : len(p.row)-1])
	for i := range signed {
		if p.signs[i+1] == minus {
			signed[i] = -signed[i]
		}
	}
	if theory.NewBreakpoints(signed).Distance() > p.next {
		return nil
	}
	return spell(ctx, p.shape, signed)
}
