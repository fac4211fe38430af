package tour

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func bestByTrial(t tour, order []int, fixed int) int {
	best := t.length(order)
	for i := fixed; i < len(order); i++ {
		order[fixed], order[i] = order[i], order[fixed]
		best = min(best, bestByTrial(t, order, fixed+1))
		order[fixed], order[i] = order[i], order[fixed]
	}
	return best
}

func TestSmallOrdersAreExact(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for round := range 40 {
		cost := make([][]int, 2+round%7)
		for i := range cost {
			cost[i] = rng.Perm(50)[:len(cost)]
		}
		tour := tour{cost, round%2 == 0}
		order := Order(t.Context(), cost, tour.closed, rng)
		if want := bestByTrial(
			tour,
			tour.nearestNeighbour(),
			1,
		); order[0] != 0 || len(order) != len(cost) ||
			tour.length(order) != want {
			t.Fatalf("%v has length %d, want %d", order, tour.length(order), want)
		}
	}
}

// The best tour of points on an ellipse goes round it.
func TestLargeOrdersAreGood(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	places := rng.Perm(60)
	cost := make([][]int, len(places))
	for i, a := range places {
		for _, b := range places {
			x, y := float64(a)*math.Pi/30, float64(b)*math.Pi/30
			cost[i] = append(cost[i], int(math.Hypot(1e5*(math.Cos(x)-math.Cos(y)), 3e3*(math.Sin(x)-math.Sin(y)))))
		}
	}
	var round []int
	for place := range places {
		round = append(round, slices.Index(places, place))
	}
	tour := tour{cost, true}
	order := Order(t.Context(), cost, true, rng)
	if len(slices.Compact(slices.Sorted(slices.Values(order)))) != 60 || order[0] != 0 ||
		tour.length(order) > tour.length(round) {
		t.Errorf("%v has length %d, and going round %d", order, tour.length(order), tour.length(round))
	}
}

// symmetricCosts are bunched below a greatest value, as the distances of random states are.
func symmetricCosts(n int, rng *rand.Rand) [][]int {
	cost := make([][]int, n)
	for i := range cost {
		cost[i] = make([]int, n)
		for j := range i {
			cost[i][j] = 30 - int(3*rng.ExpFloat64())%20
			cost[j][i] = cost[i][j]
		}
	}
	return cost
}

func TestTheTreeBoundIsBelowTheBestOrder(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for round := range 100 {
		tour := tour{symmetricCosts(3+round%9, rng), round%2 == 0}
		if round%3 == 0 {
			tour.cost[1][2], tour.cost[0][1] = 1, 50
		}
		if bound, best := tour.treeBound(), tour.length(tour.exact()); bound > best {
			t.Fatalf("%+v has the bound %d, but an order of length %d", tour, bound, best)
		}
	}
}

func TestFiftyWaypointsAreWithinHalfAPercentOfTheBound(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, closed := range []bool{false, true} {
		tour := tour{symmetricCosts(50, rng), closed}
		length, bound := tour.length(Order(t.Context(), tour.cost, closed, rng)), Bound(tour.cost, closed)
		if length < bound || float64(length) > 1.005*float64(bound) {
			t.Errorf("the order has length %d, and the bound is %d", length, bound)
		}
	}
}
