package knowledge

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
)

// order returns the number of elements of the puzzle's group, or nil if that has yet to be worked out.
func (s *Puzzle) order() *big.Float {
	if known := s.knownOrder.Load(); known != nil {
		return known
	}
	var order *big.Int
	if shape := s.Graph.Shape(); shape != nil {
		order = shape.Order()
	} else if order, _ = s.Graph.Puzzle.Order(clock.Ended()); order == nil {
		return nil
	}
	s.knownOrder.Store(new(big.Float).SetInt(order))
	return s.knownOrder.Load()
}

// StateLimit returns the order of the puzzle's group, or +Inf if that has yet to be worked out.
func (s *Puzzle) StateLimit() float64 {
	order := s.order()
	if order == nil {
		return math.Inf(1)
	}
	limit, _ := order.Float64()
	return limit
}

// leastGrowth stands in for that of a graph whose first layers hardly grow.
const leastGrowth = 1.2

// TypicalDistance estimates how far a random state is from the goal, or returns 0 if it cannot tell.
//
// A megaminx has 10⁶⁸ states, and each move multiplies those within reach by about 15. So it takes some 58 moves to
// reach them all. That is no proof, and on rings and lines the true distance is far greater.
func (s *Goal) TypicalDistance() float64 {
	order := s.puzzle.order()
	if order == nil {
		return 0
	}
	ball := s.Ball()
	radius := ball.Radius()
	growth := s.puzzle.Graph.Branching()
	if radius >= 3 { // over two layers, since it may alternate
		growth = min(growth, math.Sqrt(float64(ball.Growth[radius])/float64(ball.Growth[radius-2])))
	}
	if s.logStates.Load() == nil {
		s.logStates.Store(new(s.estimateLogStates(order)))
	}
	beyondBall := *s.logStates.Load() - math.Log(float64(ball.Len()))
	return float64(radius) + max(0, beyondBall)/math.Log(max(leastGrowth, growth))
}

// estimateLogStates estimates the logarithm of the number of states. Where labels repeat, they are fewer than the elements.
func (s *Goal) estimateLogStates(order *big.Float) float64 {
	var mantissa big.Float
	exponent := order.MantExp(&mantissa)
	fraction, _ := mantissa.Float64()
	logStates := math.Log(fraction) + float64(exponent)*math.Ln2
	if s.target.Distinct() {
		return logStates
	}
	p := s.puzzle.Graph.Puzzle
	free, _ := p.FreeOrbits(context.Background()) // it only fails when its context ends
	for _, orbit := range free {
		logStates -= logTwins(s.target.Goal, orbit.Places)
	}
	logArrangements := 0.0
	for _, orbit := range p.Orbits() {
		logArrangements += logFactorial(len(orbit)) - logTwins(s.target.Goal, slices.Collect(slices.Chunk(orbit, 1)))
	}
	return min(logStates, logArrangements)
}

// logTwins returns the logarithm of the number of ways to exchange the pieces that look alike in some places.
func logTwins(goal puzzle.Colouring, places [][]uint16) (sum float64) {
	seen := map[string]int{}
	for _, place := range places {
		look := string(AppendList(nil, puzzle.Perm(goal).Then(place)))
		seen[look]++
		sum += math.Log(float64(seen[look]))
	}
	return sum
}

func logFactorial(n int) float64 {
	log, _ := math.Lgamma(float64(n + 1))
	return log
}
