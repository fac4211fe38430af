package ringbeam

import (
	"context"
	"math/rand/v2"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/pace"
	"github.com/cayleyd/cayleyd/search/internal/states"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// Weights shape the estimate of a lift's remaining cost, which is not a bound. It adds up inversions, at
// inversionWeight each, a price for each pair of neighbours, and a price for each token away from home.
type Weights struct {
	// Gaps prices neighbours whose destinations lie -3, -2, -1, 2 or 3 apart, farther back, and farther ahead.
	Gaps [7]float64
	// Away prices a token 1, 2, 3, or more places from home.
	Away [4]float64
	// Pull adds to that by the square of the distance, so that no token is left to travel alone.
	Pull float64
	// carry adds to it by each place past the third. A sweep needs it to move a lone token through sorted ones.
	carry float64
}

// WeightsFor returns the weights for a ring of n tokens and a window of k. They were fitted on random
// states, by the evolution strategy of this command, which starts from them and prints a better line if it finds one:
//
//	go run ./search/internal/methods/ringbeam/fit -n N -k K
func WeightsFor(n, k int) Weights {
	switch {
	case k == 2:
		return Weights{Gaps: [7]float64{1, 13, 13, 14, 7, -19, 7}, Away: [4]float64{7, 17, 13, 15}, Pull: 6}
	case k == 3:
		return Weights{Gaps: [7]float64{55, -20, 0, 155, 65, 40, 52}, Away: [4]float64{0, 0, 40, 16}, Pull: 64}
	case k > 6 && n >= 250:
		// By trial at 999,7, not fitted: the beam cannot finish, so it only has to carry tokens far.
		return Weights{Gaps: [7]float64{45, 45, -10, 45, 45, 45, 45}, Away: [4]float64{5, 5, 5, 5}, Pull: 100}
	case k > 4:
		return Weights{Gaps: [7]float64{90, 115, -40, 140, 175, 90, 185}, Away: [4]float64{45, 35, 20, -6}, Pull: 10}
	case n < 28:
		return Weights{Gaps: [7]float64{155, 224, 4, 245, 172, 194, 192}, Away: [4]float64{58, 52, -12, 59}, Pull: 14}
	case n < 45:
		return Weights{Gaps: [7]float64{129, 109, -28, 163, 127, 133, 133}, Away: [4]float64{72, 42, 0, 50}, Pull: 22}
	case n < 80:
		return Weights{Gaps: [7]float64{80, 125, -30, 150, 145, 92, 142}, Away: [4]float64{78, 60, -10, 2}, Pull: 36}
	case n < 250:
		return Weights{Gaps: [7]float64{64, 112, -33, 144, 158, 66, 140}, Away: [4]float64{79, 55, -16, -31}, Pull: 82}
	}
	return Weights{Gaps: [7]float64{66, 110, -29, 156, 97, 127, 182}, Away: [4]float64{64, 62, -47, -21}, Pull: 46}
}

// plainWeights count little but inversions. On LRX the fitted weights are better on random states and
// these on regular ones, so lanes take them in turn.
var plainWeights = Weights{Gaps: [7]float64{10, 10, 0, 10, 10, 10, 10}}

// varied returns the weights with each price of a gap changed by up to a quarter.
func (w Weights) varied(rng *rand.Rand) Weights {
	for i := range w.Gaps {
		w.Gaps[i] *= 0.75 + rng.Float64()/2
	}
	return w
}

// A Trial is the outcome of one pass at a fixed width.
type Trial struct {
	// Length is that of the path, or of the way to the best state if the pass got stuck.
	Length int
	// Misplaced is the number of tokens that are not at home there.
	Misplaced int
}

// Try makes one pass from a state of a ring into a ball around the identity. It reads no clock, so the
// same arguments give the same outcome.
func (w Weights) Try(g *graph.Graph, ball *states.Ball, start kernel.Rows, width int) Trial {
	ctx := context.Background()
	f := newFrame(g.Ring(), graph.Target{Goal: g.Unpack(nil, g.Identity())})
	p := newPass(f, rand.New(rand.NewPCG(1, 1)))
	p.weights = w
	var pacer pace.Pacer
	pacer.Fix(ctx, width, width)
	end := p.run(ctx, f.roots(ctx, start), ball, &pacer, func() int { return task.None })
	return Trial{Length: len(end.steps) + len(end.rest), Misplaced: end.misplaced}
}
