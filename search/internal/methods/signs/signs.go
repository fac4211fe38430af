// Package signs sorts by reversals without signs, through reversals with signs, whose distance has a formula.
//
// Give each token of a row a sign. Whatever sorts the signed row also sorts the plain one, and a shortest
// path for the plain row sorts it with some choice of signs. So the distance is the least over all choices:
// +3 +2 +1 takes three reversals, and -3 -2 -1 takes one. A good choice is one whose breakpoint graph has many
// cycles.
//
// The finder anneals the signs. The prover bounds the number of cycles by linear programming, as Caprara,
// Lancia and Ng (2001) did, and branches on signs where that falls short. They win wherever all reversals
// are moves.
//
//	signs.go     the methods, and the finder
//	prover.go    the search among choices of signs
//	packing.go   its bound
package signs

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/cayleyd/cayleyd/internal/shape"
	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/task"
	"github.com/cayleyd/cayleyd/search/internal/theory"
)

// Method anneals the signs.
var Method = method.Method{
	Name:      "sign-annealing",
	Strategy:  task.Beam,
	Applies:   applies,
	NewFinder: func(t *task.Task) method.Finder { return &finder{t: t} },
}

// Proof is the branch and bound on signs.
var Proof = method.Method{
	Name:      "sign-proof",
	Strategy:  task.Optimal,
	Applies:   func(t *task.Task) bool { return applies(t) && t.Target.IsIdentity() },
	NewProver: newProver,
}

func applies(t *task.Task) bool { return t.Reachable() && t.Is(shape.Reversals) }

// spell returns the path for a choice of signs, or nil if time runs out.
func spell(ctx context.Context, s *graph.Shape, signed []int) puzzle.Word {
	steps, err := theory.Sort(ctx, shape.SignedReversals, signed)
	if err != nil {
		return nil
	}
	var kept []shape.Step
	for _, step := range steps {
		if shape.Reversals.Has(step, len(signed)) { // turning over one token does nothing to a plain row
			kept = append(kept, step)
		}
	}
	return s.Word(kept)
}

const (
	// A sweep offers to turn over each token. Find makes firstSweeps, and Improve rounds of up to mostSweeps.
	firstSweeps, mostSweeps = 200, 20_000
	// In a round, the chance of accepting the loss of a cycle falls from hot to cold.
	hot, cold = 0.08, 0.004
)

type finder struct {
	t       *task.Task
	streams uint64 // of random numbers, used so far
}

// Find makes one short round.
func (f *finder) Find(ctx context.Context, _ []puzzle.Word) error {
	f.round(ctx, f.t.Rand(0), firstSweeps)
	return ctx.Err()
}

// Improve makes ever longer rounds on each thread.
func (f *finder) Improve(ctx context.Context) error {
	kernel.Parallel(f.t.Threads, f.t.Threads, func(_, i int) {
		rng := f.t.Rand(f.streams + uint64(i) + 1)
		for sweeps := firstSweeps; !f.t.Done(ctx); sweeps = min(2*sweeps, mostSweeps) {
			f.round(ctx, rng, sweeps)
		}
	})
	f.streams += uint64(f.t.Threads)
	return nil
}

// round anneals from all signs positive. The cycles are kept count of, and the hurdles only looked for when
// the cycles promise a shorter path.
func (f *finder) round(ctx context.Context, rng *rand.Rand, sweeps int) {
	tokens := f.t.Shape().Tokens(f.t.Elements[0])
	g := theory.NewBreakpoints(tokens)
	cycles := g.Cycles()
	var best []int
	shortest := f.t.Limit()
	for sweep := 0; sweep < sweeps && (sweep == 0 || !f.t.Done(ctx)); sweep++ {
		clock.Spend(ctx, len(tokens)*(30+len(tokens)/2))
		chance := hot * math.Pow(cold/hot, float64(sweep)/float64(sweeps))
		for place := range tokens {
			gain := g.Gain(place)
			// Some even changes are passed over, or two sweeps could undo each other.
			if gain < 0 && rng.Float64() > chance || gain == 0 && rng.IntN(4) == 0 {
				continue
			}
			g.Reverse(place, place+1)
			cycles += gain
			if len(tokens)+1-cycles < shortest && g.Distance() < shortest {
				best, shortest = g.Tokens(), g.Distance()
			}
		}
	}
	if best == nil {
		return
	}
	// Spelling takes about as long as a few sweeps, so it is worth doing even if the time is up.
	f.t.Offer(spell(context.WithoutCancel(ctx), f.t.Shape(), best))
}
