// Command windows measures the mean length of paths on TopSpin against the size of its window, and draws
// the charts of docs/benchmarks.md:
//
//	go run ./cmd/internal/windows -n 30 -time 1s -rows 4 -o docs/windows-30.svg
//
// Each window starts with no stored knowledge, so its rows include those on which the methods are compared.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"time"

	"github.com/cayleyd/cayleyd/cmd/internal/chart"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

// narrowest is the least window that is measured, and the fewest tokens that one leaves out.
const narrowest = 4

// A point is the mean length at one window.
type point struct {
	k    int
	mean float64
}

type experiment struct {
	n, rows int
	limit   time.Duration
	prepare bool
}

func main() {
	var e experiment
	flag.IntVar(&e.n, "n", 20, "tokens on the ring")
	flag.IntVar(&e.rows, "rows", 5, "random states for each window")
	flag.DurationVar(&e.limit, "time", time.Second, "time for each state")
	flag.BoolVar(&e.prepare, "prepare", false, "prepare each window first")
	step := flag.Int("step", 1, "distance between the windows")
	output := flag.String("o", "", "`file` for the chart, as SVG")
	flag.Parse()

	var points []point
	for k := narrowest; k <= e.n-narrowest; k += *step {
		mean, err := e.measure(context.Background(), k)
		if err != nil {
			log.Fatal(err)
		}
		points = append(points, point{k, mean})
	}
	if *output == "" {
		return
	}
	title := fmt.Sprintf("TopSpin(%d,k): mean length of %d random states, %v each", e.n, e.rows, e.limit)
	if err := os.WriteFile(*output, draw(title, e.n, points), 0o644); err != nil {
		log.Fatal(err)
	}
}

// measure prints a line for one window, and returns its mean length.
func (e experiment) measure(ctx context.Context, k int) (float64, error) {
	p, err := puzzle.Builtin(fmt.Sprintf("topspin:%d,%d", e.n, k), 0)
	if err != nil {
		return 0, err
	}
	engine := search.NewEngine(search.Config{})
	defer engine.Close()
	options := search.Options{Time: search.Duration(e.limit)}
	if e.prepare {
		if _, err := engine.Prepare(ctx, p, nil, options); err != nil {
			return 0, err
		}
	}
	rng := rand.New(rand.NewPCG(uint64(e.n), uint64(k)))
	var rows []string
	total := 0
	for range e.rows {
		element, err := p.RandomElement(ctx, rng)
		if err != nil {
			return 0, err
		}
		start, _ := p.Permute(p.Goal(nil), element) // the goal fits the puzzle
		result, err := engine.Solve(ctx, search.Problem{Puzzle: p, Start: start}, options)
		if err != nil {
			return 0, err
		}
		if !result.HasPath() {
			return 0, fmt.Errorf("%s: %s", p.Name(), result.Reason)
		}
		total += result.Length
		rows = append(rows, fmt.Sprintf("%d (%s)", result.Length, result.Method))
	}
	mean := float64(total) / float64(e.rows)
	fmt.Printf("%s\t%.1f\t%v\n", p.Name(), mean, rows)
	return mean, nil
}

func draw(title string, n int, points []point) []byte {
	var marks []chart.Point
	for _, p := range points {
		marks = append(marks, chart.Point{X: float64(p.k), Length: p.mean, Hollow: p.k%2 == 1})
	}
	return chart.Draw(title, "window k (filled: even, hollow: odd)", float64(n), marks)
}
