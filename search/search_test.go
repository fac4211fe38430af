package search

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cayleyd/cayleyd/combolib"
	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
)

func solved(t *testing.T, e *Engine, problem Problem, o Options) Result {
	t.Helper()
	r := must(e.Solve(t.Context(), problem, o))
	if r.Status != Solved || must(problem.Verify(must(problem.Puzzle.Word(r.Path)))) > problem.Wildcards ||
		r.LowerBound > r.Length {
		t.Fatalf("%s from %.80s: %s with %d moves: %s", problem.Puzzle.Name(), problem.Start, r.Status, r.Length, r.Reason)
	}
	return r
}

func TestAutoNeverGivesUpOnARing(t *testing.T) {
	e := newEngine(t, Config{})
	names := []string{"lx:40", "topspin:256,7", "topspin:301,150", "topspin:300,297", "topspin:1000,999", "topspin:1000,4"}
	for _, n := range []int{9, 14, 17, 22} {
		for k := 2; k <= n; k++ {
			names = append(names, fmt.Sprintf("topspin:%d,%d", n, k))
		}
	}
	for _, name := range names {
		problem := randomProblem(t, name, 1)
		problem.Goals = []puzzle.State{randomProblem(t, name, 2).Start}
		// The first path ends the query, since the default time would only go to improving it.
		ctx, cancel := context.WithCancel(t.Context())
		found := false
		r, _ := e.Solve(ctx, problem, Options{NoCache: true, Progress: func(p Progress) {
			if p.Length > 0 {
				found = true
				cancel()
			}
		}})
		cancel()
		if !found && r.Status != Solved {
			t.Errorf("%s: %+v", name, r)
		}
	}
}

func TestSameSeedGivesTheSamePath(t *testing.T) {
	for _, c := range []struct {
		name     string
		strategy Strategy
	}{{"topspin:12,4", ICI}, {"topspin:12,4", Hub}, {"topspin:12,4", BFS}, {"topspin:12,4", Optimal}, {"topspin:12,4", Auto}, {"pancake:25", Auto}, {"cube:2", Auto}} {
		var first []string
		for i, set := range kernel.InstructionSets() {
			for _, threads := range []int{1, 2 + i} {
				e := newEngine(t, Config{Threads: threads, InstructionSet: set})
				r := solved(t, e, randomProblem(t, c.name, 3),
					Options{Strategy: c.strategy, Seed: new(uint64(5)), NoCache: true, Time: Duration(time.Minute)})
				if first == nil {
					first = r.Path
				}
				if !slices.Equal(r.Path, first) {
					t.Errorf("%v on %d threads of %s gives another path", c, threads, set)
				}
			}
		}
	}
}

func TestEachCycleOptionChangesTheSearch(t *testing.T) {
	e := newEngine(t, Config{})
	paths := func(strategy Strategy, o CycleOptions) (all []string) {
		o.Paper = true
		for seed := range uint64(4) {
			r := must(
				e.Solve(t.Context(), randomProblem(t, "topspin:13,6", seed),
					Options{Strategy: strategy, Seed: &seed, NoCache: true, NoShorten: true, CycleOptions: o}),
			)
			all = append(all, fmt.Sprint(r.Rounds, r.Path))
		}
		return all
	}
	few := func(o CycleOptions) CycleOptions { // so that a search takes several rounds
		o.NSamples = cmp.Or(o.NSamples, 100)
		o.NTop = cmp.Or(o.NTop, 30)
		o.MaxIterations = cmp.Or(o.MaxIterations, 40)
		return o
	}
	base := map[Strategy][]string{ICI: paths(ICI, few(CycleOptions{})), Hub: paths(Hub, few(CycleOptions{}))}
	for name, o := range map[string]CycleOptions{
		"combo-length": {ComboLength: 12}, "n-samples": {NSamples: 60}, "n-top": {NTop: 10}, "max-iterations": {MaxIterations: 1},
		"sort-by": {SortBy: []combolib.Criterion{combolib.MostRepeated}}, "adaptive": {SortBy: []combolib.Criterion{combolib.Adaptive}},
		"breakpoint": {Distance: "breakpoint"}, "adjacency": {Distance: "adjacency"}, "celestial": {Distance: "celestial"}, "guided": {Guided: true},
		"potc": {POTC: 0.3}, "ptr": {PTR: 1}, "opd": {OPD: new(false)}, "reuse-combos": {ReuseCombos: true}, "bridge-rule": {BridgeRule: "random"},
		"skip-ends": {SkipEnds: new(200)}, "bridges": {Bridges: 3}, "restart-after": {RestartAfter: new(1)}, "goal-side": {GoalSide: new(true)},
		"bfs-levels": {BFSLevels: 20}, "bfs-n-hubs": {BFSNHubs: 2}, "bfs-n-random": {BFSNRandom: new(0)},
	} {
		strategy := ICI
		if strings.HasPrefix(name, "bfs") {
			strategy = Hub
		}
		if slices.Equal(paths(strategy, few(o)), base[strategy]) {
			t.Errorf("%s changes nothing", name)
		}
	}
}

func TestHubTraceRebuildsThePath(t *testing.T) {
	e, problem := newEngine(t, Config{}), randomProblem(t, "topspin:14,4", 1)
	o := Options{Strategy: Hub, Seed: new(uint64(1)), NoCache: true, CycleOptions: CycleOptions{Paper: true}}
	r := solved(t, e, problem, o)
	if r.Rounds < 2 || len(r.Trace.Bridges) != 2*(r.Rounds-1) || r.Length >= r.RawLength {
		t.Fatalf("%d rounds, %d bridges, %d moves out of %d", r.Rounds, len(r.Trace.Bridges), r.Length, r.RawLength)
	}
	var way []string
	tree := r.Trace.Trees[0]
	for node := tree.Hub; node > 0; node = int(tree.Parents[node-1]) {
		way = append([]string{tree.Moves[node-1]}, way...)
	}
	at := replay(problem.Puzzle, problem.Start, way)
	for _, b := range r.Trace.Bridges {
		if b.End != "start" {
			continue
		}
		at = replay(problem.Puzzle, at, slices.Repeat(b.Combination, b.Steps/len(b.Combination)+1)[:b.Steps])
		if !slices.Equal(at, b.State) {
			t.Fatalf("round %d leads to %s, not to its bridge %s", b.Round, at, b.State)
		}
	}
	problem.Start = replay(problem.Puzzle, problem.Puzzle.Goal(nil), []string{"X", "L", "X"})
	if r := solved(t, e, problem, o); r.Rounds != 0 || r.Length != 3 {
		t.Errorf("matching hubs took %d rounds and %d moves", r.Rounds, r.Length)
	}
}

func TestKnowledgeAccumulates(t *testing.T) {
	e, problem := newEngine(t, Config{}), randomProblem(t, "topspin:24,4", 1)
	brief := Options{Time: Duration(20 * time.Millisecond), Overtime: Duration(time.Minute)}
	longer := Options{Time: Duration(100 * time.Millisecond)}
	first := solved(t, e, problem, brief)
	goal := problem.Puzzle.Goal(nil)
	for _, again := range []Problem{problem, {Puzzle: problem.Puzzle, Start: goal, Goals: []puzzle.State{problem.Start}}} {
		if r := solved(t, e, again, brief); !r.Reused.Answer || r.Length != first.Length {
			t.Errorf("a repeat gave %d moves after %d, with %+v", r.Length, first.Length, r.Reused)
		}
	}
	later := Problem{Puzzle: problem.Puzzle, Start: replay(problem.Puzzle, problem.Start, first.Path[:5])}
	if r := solved(t, e, later, Options{Time: 1}); r.Length > first.Length-5 {
		t.Errorf("a state on a known path has %d moves, but the path has %d left", r.Length, first.Length-5)
	}
	if r := solved(t, e, problem, longer); r.Reused.Answer || r.Length > first.Length {
		t.Errorf("more time gave %d moves after %d, with %+v", r.Length, first.Length, r.Reused)
	}
	brief.NoCache = true
	if solved(t, e, problem, brief).Reused != (Reused{}) {
		t.Error("no-cache reused something")
	}
}

func TestShortenKeepsTheEffect(t *testing.T) {
	e, rng := newEngine(t, Config{}), rand.New(rand.NewPCG(1, 1))
	for _, name := range []string{"topspin:20,4", "lx:9", "cube:3", "burnt-pancake:12"} {
		p := builtin(name)
		for _, length := range []int{0, 3, 400} {
			word := p.RandomWord(length, rng)
			r := must(e.Shorten(t.Context(), p, word, Options{Time: Duration(200 * time.Millisecond)}))
			if r.Length > length || length == 400 && r.Length == length ||
				!slices.Equal(p.Perm(must(p.Word(r.Path))), p.Perm(word)) {
				t.Errorf("%s: %d moves became %v", name, length, r.Path)
			}
		}
	}
}

// Factorising always finishes, so the time only has to cover building its table.
func TestLargerPuzzlesAreSolved(t *testing.T) {
	e := newEngine(t, Config{Memory: 64 << 20})
	brief := Options{Time: Duration(100 * time.Millisecond), Overtime: Duration(time.Minute)}
	for _, name := range []string{"cube:3", "globe:3,4", "rings:12,3,12,4"} {
		problem := randomProblem(t, name, 1)
		must(e.Prepare(t.Context(), problem.Puzzle, nil, brief))
		solved(t, e, problem, brief)
		problem.Wildcards = 4
		solved(t, e, problem, brief)
	}
	for _, name := range []string{"pancake:80", "reversals:40", "burnt-pancake:30", "transposons:14"} {
		solved(t, e, randomProblem(t, name, 1), brief)
	}
}

func TestRoute(t *testing.T) {
	e, p := newEngine(t, Config{}), builtin("topspin:7,4")
	var waypoints []puzzle.State
	for _, seed := range []uint64{1, 2, 1, 3, 3, 4} {
		waypoints = append(waypoints, randomProblem(t, p.Name(), seed).Start)
	}
	for _, strategy := range Strategies() {
		r := must(
			e.Route(t.Context(), Route{Puzzle: p, Waypoints: waypoints, Return: true},
				Options{Strategy: strategy, NoCache: true}),
		)
		at, done := waypoints[0], 0
		for i, leg := range r.Legs {
			at, done = replay(p, at, r.Path[done:done+leg.Length]), done+leg.Length
			if !slices.Equal(at, waypoints[(i+1)%6]) {
				t.Fatalf("%s: leg %d ends at %s", strategy, i, at)
			}
		}
		if len(r.Legs) != 6 || done != r.Length || r.Legs[0].Reused.Answer || !r.Legs[1].Reused.Answer {
			t.Errorf("%s: %+v", strategy, r)
		}
	}
	legLength := func(a, b int) int {
		return distance(Problem{Puzzle: p, Start: waypoints[a], Goals: waypoints[b : b+1]})
	}
	best := 1000
	for _, o := range [][3]int{{1, 3, 5}, {1, 5, 3}, {3, 1, 5}, {3, 5, 1}, {5, 1, 3}, {5, 3, 1}} {
		best = min(best, legLength(0, o[0])+legLength(o[0], o[1])+legLength(o[1], o[2]))
	}
	if r := must(
		e.Route(t.Context(), Route{Puzzle: p, Waypoints: waypoints, AnyOrder: true}, Options{}),
	); r.Length != best || !r.Optimal ||
		r.Order[0] != 0 {
		t.Errorf("in any order: %d moves by %v, want %d", r.Length, r.Order, best)
	}
	queries := e.Stats().Queries
	r := must(
		e.Route(t.Context(),
			Route{Puzzle: p, Waypoints: []puzzle.State{p.Goal(nil), waypoints[0], state("2 1 3 4 5 6 7")}}, Options{}),
	)
	if r.Status != Unreachable || !strings.HasPrefix(r.Reason, "waypoint 3 ") || e.Stats().Queries != queries {
		t.Errorf("an unreachable waypoint: %+v", r)
	}
}

func TestCancellingEndsEveryStrategy(t *testing.T) {
	e, cause := newEngine(t, Config{}), errors.New("enough")
	for _, strategy := range Strategies() {
		ctx, cancel := context.WithTimeoutCause(t.Context(), 50*time.Millisecond, cause)
		if _, err := e.Solve(
			ctx,
			randomProblem(t, "topspin:60,4", 1),
			Options{Strategy: strategy, Time: Duration(time.Hour), NoCache: true},
		); !errors.Is(
			err,
			cause,
		) {
			t.Errorf("%s: got %v", strategy, err)
		}
		cancel()
	}
}

// The limit here is far above the time that is allowed, so that only a phase that ignores its context fails.
func TestEveryPhaseEndsWithItsTime(t *testing.T) {
	const limit, hang = 20 * time.Millisecond, 5 * time.Second
	e, rng := newEngine(t, Config{}), rand.New(rand.NewPCG(1, 1))
	for _, name := range []string{"topspin:151,4", "topspin:999,7", "topspin:3000,1001", "cube:12", "globe:8,25", "signed-reversals:100"} {
		p := builtin(name)
		start := must(p.Apply(p.Goal(nil), p.RandomWord(20_000, rng)))
		for _, wildcards := range []int{0, 2} {
			started := time.Now()
			must(e.Solve(t.Context(), Problem{Puzzle: p, Start: start, Wildcards: wildcards}, Options{Time: Duration(limit)}))
			t.Log(name, wildcards, time.Since(started))
			if took := time.Since(started); took > hang {
				t.Errorf("%s with %d wildcards took %v", name, wildcards, took)
			}
		}
	}
}

func TestManyWildcardsAreProved(t *testing.T) {
	problem := randomProblem(t, "topspin:11,4", 1)
	problem.Wildcards = 5
	for _, strategy := range []Strategy{Auto, Optimal, BFS} {
		o := Options{Strategy: strategy, Time: Duration(time.Minute), NoCache: true}
		checkAgainst(t, distance(problem), problem, o, must(newEngine(t, Config{}).Solve(t.Context(), problem, o)))
	}
}

func TestAPathWithHugeNamesIsRefused(t *testing.T) {
	problem := randomProblem(t, "rand-generators:40,2", 1)
	var def puzzle.Definition
	for _, move := range problem.Puzzle.Moves() {
		def.Moves = append(def.Moves, puzzle.Generator{Name: strings.Repeat(move.Name, 50_000), Perm: move.Perm})
	}
	problem.Puzzle = must(puzzle.New(def))
	_, err := newEngine(t, Config{}).Solve(t.Context(), problem, Options{})
	if err == nil || !strings.Contains(err.Error(), "give the moves shorter names") {
		t.Errorf("got %v", err)
	}
}
