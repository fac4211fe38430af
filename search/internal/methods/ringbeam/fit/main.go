// Command fit finds the ring beam's weights for one size of ring and window, by an evolution strategy:
//
//	go run ./search/internal/methods/ringbeam/fit -n 30 -k 4
//
// Each generation tries random changes of the weights on the same fresh random states, at a narrow width,
// and moves to the mean of the best quarter. It starts from the weights in use. At the end it compares the
// two on states that it has not seen, and prints the new ones as a line for WeightsFor.
package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/methods/ringbeam"
	"github.com/cayleyd/cayleyd/search/internal/states"
)

const (
	// ballSlots is about the size of the ball that is built in the background.
	ballSlots = 4 << 20
	// A pass that gets stuck is charged misplacedCost for each token that it leaves to the finishers.
	misplacedCost = 8
	// Changes have a standard deviation of firstSpread in the first generation, and lastSpread in the last.
	firstSpread, lastSpread = 40, 12
	// The final comparison has checkFactor times the states of a generation.
	checkFactor = 8
)

type fitter struct {
	g     *graph.Graph
	ball  *states.Ball
	width int
	rng   *rand.Rand
}

func main() {
	n := flag.Int("n", 30, "tokens on the ring")
	k := flag.Int("k", 4, "tokens in the window")
	width := flag.Int("width", 64, "width of the beam")
	generations := flag.Int("generations", 30, "number of generations")
	population := flag.Int("population", 16, "weights tried in a generation")
	count := flag.Int("states", 12, "random states for each generation")
	flag.Parse()

	p, err := puzzle.Builtin(fmt.Sprintf("topspin:%d,%d", *n, *k), 0)
	if err != nil {
		log.Fatal(err)
	}
	f := fitter{g: graph.New(p, ""), width: *width, rng: rand.New(rand.NewPCG(1, 1))}
	f.ball, err = states.BuildBall(context.Background(), f.g, f.g.Identity(), ballSlots, math.Inf(1),
		runtime.NumCPU(), func(int64) {})
	if err != nil {
		log.Fatal(err)
	}
	old := ringbeam.WeightsFor(*n, *k)
	fitted := old
	for generation := range *generations {
		spread := firstSpread * math.Pow(1.0*lastSpread/firstSpread, float64(generation)/float64(*generations))
		fitted = f.evolve(fitted, spread, *population, f.randomStates(*count))
	}
	unseen := f.randomStates(checkFactor * *count)
	fmt.Printf("mean cost %.1f, from %.1f\n", f.meanCost(fitted, unseen), f.meanCost(old, unseen))
	fmt.Printf("Weights{Gaps: [7]float64{%s}, Away: [4]float64{%s}, Pull: %.0f}\n", list(fitted.Gaps[:]),
		list(fitted.Away[:]), fitted.Pull)
}

func list(values []float64) string {
	return strings.Join(strings.Fields(strings.Trim(fmt.Sprintf("%.0f", values), "[]")), ", ")
}

// each returns a pointer to each number of the weights.
func each(w *ringbeam.Weights) (all []*float64) {
	for i := range w.Gaps {
		all = append(all, &w.Gaps[i])
	}
	for i := range w.Away {
		all = append(all, &w.Away[i])
	}
	return append(all, &w.Pull)
}

func (f fitter) randomStates(count int) (starts []kernel.Rows) {
	for range count {
		element, err := f.g.Puzzle.RandomElement(context.Background(), f.rng)
		if err != nil {
			log.Fatal(err)
		}
		starts = append(starts, f.g.Pack(element))
	}
	return starts
}

func (f fitter) meanCost(w ringbeam.Weights, starts []kernel.Rows) float64 {
	trials := make([]ringbeam.Trial, len(starts))
	kernel.Parallel(runtime.NumCPU(), len(starts), func(_, i int) { trials[i] = w.Try(f.g, f.ball, starts[i], f.width) })
	total := 0
	for _, trial := range trials {
		total += trial.Length + misplacedCost*trial.Misplaced
	}
	return float64(total) / float64(len(starts))
}

// evolve returns the mean of the best quarter of a population around some weights.
func (f fitter) evolve(
	centre ringbeam.Weights,
	spread float64,
	population int,
	starts []kernel.Rows,
) (mean ringbeam.Weights) {
	type scored struct {
		weights ringbeam.Weights
		cost    float64
	}
	all := make([]scored, population)
	for i := range all {
		w := centre
		for _, value := range each(&w) {
			*value += spread * f.rng.NormFloat64()
		}
		w.Pull = math.Abs(w.Pull) // a negative one would drive tokens from home
		all[i] = scored{w, f.meanCost(w, starts)}
	}
	slices.SortFunc(all, func(a, b scored) int { return cmp.Compare(a.cost, b.cost) })
	best := all[:max(1, population/4)]
	for _, s := range best {
		for i, value := range each(&s.weights) {
			*each(&mean)[i] += *value / float64(len(best))
		}
	}
	log.Printf("best mean cost %.1f", best[0].cost)
	return mean
}
