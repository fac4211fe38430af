// Command tables repeats the three experiments of Baramykov's paper with fixed seeds, and compares our
// own ICI options. It prints Markdown.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"github.com/cayleyd/cayleyd/combolib"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

var count = flag.Int("instances", 15, "instances for each row, and in Table 1 for each n")

// Only rounds end a search, so that the figures do not depend on the machine.
const ampleTime, optionsRounds = search.Duration(time.Hour), 150

// An instance goes from the identity to where a random word leads, as the paper's do.
func instance(n, moves, number int) search.Problem {
	p, err := puzzle.Builtin(fmt.Sprintf("topspin:%d,4", n), 0)
	if err != nil {
		log.Fatal(err)
	}
	start := p.Goal(nil)
	goal, err := p.Apply(start, p.RandomWord(moves, rand.New(rand.NewPCG(uint64(1000*n+moves), uint64(number)))))
	if err != nil {
		log.Fatal(err)
	}
	return search.Problem{Puzzle: p, Start: start, Goals: []puzzle.State{goal}}
}

func instances(n, moves, count int) (problems []search.Problem) {
	for number := range count {
		problems = append(problems, instance(n, moves, number))
	}
	return problems
}

// A run is the solved ones of so many problems.
type run struct {
	total  int
	solved []search.Result
}

func solveAll(problems []search.Problem, o search.Options) run {
	r, engine := run{total: len(problems)}, search.NewEngine(search.Config{})
	defer engine.Close()
	for i, problem := range problems {
		o.Seed = new(uint64(i))
		result, err := engine.Solve(context.Background(), problem, o)
		if err != nil {
			log.Fatal(err)
		}
		if result.Status == search.Solved {
			r.solved = append(r.solved, result)
		}
	}
	return r
}

func (r run) share() string { return fmt.Sprintf("%d/%d", len(r.solved), r.total) }

func (r run) median(of func(search.Result) float64) string {
	var values []float64
	for _, result := range r.solved {
		values = append(values, of(result))
	}
	slices.Sort(values)
	if len(values) == 0 {
		return "-"
	}
	return fmt.Sprintf("%.0f", values[len(values)/2])
}

func rounds(r search.Result) float64 { return float64(r.Rounds) }
func raw(r search.Result) float64    { return float64(r.RawLength) }
func length(r search.Result) float64 { return float64(r.Length) }

func row(cells ...string) { fmt.Println("|", strings.Join(cells, " | "), "|") }

func heading(title string, columns ...string) {
	fmt.Printf("\n%s\n\n", title)
	row(columns...)
	fmt.Println("|" + strings.Repeat("---|", len(columns)))
}

func chain(text string) (criteria []combolib.Criterion) {
	for name := range strings.SplitSeq(text, ",") {
		criteria = append(criteria, combolib.Criterion(name))
	}
	return criteria
}

func hubTable(title, varied string, first, last, step int, draw func(int) []search.Problem) {
	heading(title, varied, "solved", "rounds", "path", "short")
	for value := first; value <= last; value += step {
		hub := solveAll(draw(value),
			search.Options{Strategy: search.Hub, NoCache: true, CycleOptions: search.CycleOptions{Paper: true}})
		row(fmt.Sprint(value), hub.share(), hub.median(rounds), hub.median(raw), hub.median(length))
	}
}

// optionsTable changes one option at a time from our defaults, on states that are as good as random.
// The instances of a row share their knowledge, which the adaptive choice and the macros need.
func optionsTable() {
	heading("ICI's options: n = 20, 5,000 random moves", "options", "solved", "rounds", "length")
	show := func(name string, o search.CycleOptions) {
		o.MaxIterations = optionsRounds
		r := solveAll(instances(20, 5000, *count), search.Options{Strategy: search.ICI, Time: ampleTime, CycleOptions: o})
		row(name, r.share(), r.median(rounds), r.median(length))
	}
	show("the defaults", search.CycleOptions{})
	for _, criterion := range slices.Backward(combolib.Criteria()) {
		show("--sort-by "+string(criterion), search.CycleOptions{SortBy: []combolib.Criterion{criterion}})
	}
	for _, distance := range []search.Distance{"manhattan", "breakpoint", "celestial"} {
		show("--distance "+string(distance), search.CycleOptions{Distance: distance})
	}
	show("--guided", search.CycleOptions{Guided: true})
	show("--bridge-rule random", search.CycleOptions{BridgeRule: "random"})
	show("--bridges 4", search.CycleOptions{Bridges: 4})
}

func main() {
	table := flag.String("table", "1", "`name` of the table: 1, 2, 3 or options")
	first := flag.Int("from", 14, "least n of Table 1")
	last := flag.Int("to", 30, "greatest n of Table 1")
	goals := flag.Bool("goals", false, "print Table 1's instances for another solver: n, number, goal")
	other := flag.String("results", "", "make Table 1 of a `file` of lines: n, number, criterion, solved, rounds, length")
	flag.Parse()
	switch {
	case *goals:
		printGoals(*first, *last)
	case *other != "":
		criteriaTable(readTrials(*other))
	case *table == "1":
		criteriaTable(runTrials(*first, *last))
	case *table == "2":
		draw := func(moves int) []search.Problem { return instances(14, moves, *count) }
		hubTable("Table 2: n = 14", "scramble", 20, 150, 10, draw)
	case *table == "3":
		draw := func(n int) []search.Problem { return instances(n, 20, *count) }
		hubTable("Table 3: 20 random moves", "n", 10, 16, 1, draw)
	case *table == "options":
		optionsTable()
	default:
		log.Fatalf("there is no table %q", *table)
	}
}
