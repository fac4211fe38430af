package search_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/cayleyd/cayleyd/combolib"
	"github.com/cayleyd/cayleyd/puzzle"
	. "github.com/cayleyd/cayleyd/search"
	. "github.com/cayleyd/cayleyd/search/internal/searchtest"
)

func TestEachCycleOptionChangesTheSearch(t *testing.T) {
	e := OpenEngine(t, Config{})
	// With so few combinations, a search takes several rounds.
	path := func(strategy Strategy, o CycleOptions, seed uint64) string {
		o.Paper, o.MaxIterations = true, cmp.Or(o.MaxIterations, 40)
		o.NSamples, o.NTop = cmp.Or(o.NSamples, 100), cmp.Or(o.NTop, 30)
		options := Options{Strategy: strategy, Seed: &seed, NoCache: true, NoShorten: true, CycleOptions: o}
		r := Must(e.Solve(t.Context(), RandomProblem(t, "topspin:13,6", seed), options))
		return fmt.Sprint(r.Rounds, r.Path)
	}
	seeds := []uint64{0, 1, 2, 3}
	base := map[Strategy][]string{}
	for _, seed := range seeds {
		base[ICI] = append(base[ICI], path(ICI, CycleOptions{}, seed))
		base[Hub] = append(base[Hub], path(Hub, CycleOptions{}, seed))
	}
	for name, o := range map[string]CycleOptions{
		"combo-length": {ComboLength: 12}, "n-samples": {NSamples: 60}, "n-top": {NTop: 10},
		"max-iterations": {MaxIterations: 1}, "restart-after": {RestartAfter: new(1)},
		"sort-by":    {SortBy: []combolib.Criterion{combolib.MostRepeated}},
		"adaptive":   {SortBy: []combolib.Criterion{combolib.Adaptive}},
		"breakpoint": {Distance: "breakpoint"}, "adjacency": {Distance: "adjacency"}, "celestial": {Distance: "celestial"},
		"guided": {Guided: true}, "potc": {POTC: 0.3}, "ptr": {PTR: 1}, "opd": {OPD: new(false)},
		"reuse-combos": {ReuseCombos: true}, "bridge-rule": {BridgeRule: "random"},
		"skip-ends": {SkipEnds: new(200)}, "bridges": {Bridges: 3}, "goal-side": {GoalSide: new(true)},
		"bfs-levels": {BFSLevels: 20}, "bfs-n-hubs": {BFSNHubs: 2}, "bfs-n-random": {BFSNRandom: new(0)},
	} {
		strategy := ICI
		if strings.HasPrefix(name, "bfs") {
			strategy = Hub
		}
		if !slices.ContainsFunc(seeds, func(seed uint64) bool { return path(strategy, o, seed) != base[strategy][seed] }) {
			t.Errorf("%s changes nothing", name)
		}
	}
}

func TestHubTraceRebuildsThePath(t *testing.T) {
	e, problem := OpenEngine(t, Config{}), RandomProblem(t, "topspin:14,4", 1)
	o := Options{Strategy: Hub, Seed: new(uint64(1)), NoCache: true, CycleOptions: CycleOptions{Paper: true}}
	r := MustSolve(t, e, problem, o)
	if r.Rounds < 2 || len(r.Trace.Bridges) != 2*(r.Rounds-1) || r.Length >= r.RawLength {
		t.Fatalf("%d rounds, %d bridges, %d moves out of %d", r.Rounds, len(r.Trace.Bridges), r.Length, r.RawLength)
	}
	var way []string
	tree := r.Trace.Trees[0]
	for node := tree.Hub; node > 0; node = int(tree.Parents[node-1]) {
		way = append([]string{tree.Moves[node-1]}, way...)
	}
	at := Replay(problem.Puzzle, problem.Start, way)
	for _, b := range r.Trace.Bridges {
		if b.End != "start" {
			continue
		}
		at = Replay(problem.Puzzle, at, slices.Repeat(b.Combination, b.Steps/len(b.Combination)+1)[:b.Steps])
		if !slices.Equal(at, b.State) {
			t.Fatalf("round %d leads to %s, not to its bridge %s", b.Round, at, b.State)
		}
	}
	problem.Start = Replay(problem.Puzzle, problem.Puzzle.Goal(nil), []string{"X", "L", "X"})
	if r := MustSolve(t, e, problem, o); r.Rounds != 0 || r.Length != 3 {
		t.Errorf("matching hubs took %d rounds and %d moves", r.Rounds, r.Length)
	}
}

// BenchmarkPaperRound times the paper's Table 2 search on random states, with its trees and shortening.
func BenchmarkPaperRound(b *testing.B) {
	p, err := puzzle.Builtin("topspin:14,4", 0)
	if err != nil {
		b.Fatal(err)
	}
	engine := NewEngine(Config{})
	defer engine.Close()
	rng, rounds := rand.New(rand.NewPCG(1, 1)), 0
	for b.Loop() {
		start, _ := p.Apply(p.Goal(nil), p.RandomWord(2000, rng))
		o := Options{Strategy: Hub, Seed: new(rng.Uint64()), CycleOptions: CycleOptions{Paper: true}}
		result, err := engine.Solve(b.Context(), Problem{Puzzle: p, Start: start}, o)
		if err != nil || result.Status != Solved {
			b.Fatal(result.Reason, err)
		}
		rounds += result.Rounds
	}
	b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(rounds), "µs/round")
	b.ReportMetric(float64(rounds)/float64(b.N), "rounds/op")
}
