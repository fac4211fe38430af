package methods

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/ici"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/methodtest"
	"github.com/cayleyd/cayleyd/search/internal/proof"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// randomPuzzle has arbitrary moves, so they may include identities, repeats, and moves without an inverse.
func randomPuzzle(rng *rand.Rand, n int, directed bool) *puzzle.Puzzle {
	def := puzzle.Definition{Name: "random moves"}
	for i := range 2 + rng.IntN(2) {
		move := puzzle.Identity(n)
		moved := rng.Perm(n)[:2+rng.IntN(n-1)]
		rng.Shuffle(len(moved), func(i, j int) { move[moved[i]], move[moved[j]] = move[moved[j]], move[moved[i]] })
		def.Moves = append(def.Moves, puzzle.Generator{Name: fmt.Sprint("m", i), Perm: move})
		if !directed {
			def.Moves = append(def.Moves, puzzle.Generator{Name: fmt.Sprint("u", i), Perm: move.Inverse()})
		}
	}
	return methodtest.Must(puzzle.New(def))
}

// wildCase is a few moves deep in a puzzle of two random permutations.
func wildCase() methodtest.Case {
	rng := rand.New(rand.NewPCG(2, 2))
	def := puzzle.Definition{Name: "wild moves"}
	for _, name := range []string{"a", "b"} {
		move := puzzle.Identity(32)
		rng.Shuffle(len(move), func(i, j int) { move[i], move[j] = move[j], move[i] })
		def.Moves = append(def.Moves, puzzle.Generator{Name: name, Perm: move},
			puzzle.Generator{Name: name + "'", Perm: move.Inverse()})
	}
	p := methodtest.Must(puzzle.New(def))
	return methodtest.After(p, p.Perm(puzzle.Word{0, 2, 2, 1, 3, 1}))
}

// oneWay returns a case without the second of each two moves that undo each other.
func oneWay(c methodtest.Case) methodtest.Case {
	def := puzzle.Definition{Name: c.Puzzle.Name() + ", one way"}
	for m, move := range c.Puzzle.Moves() {
		if inverse, _ := c.Puzzle.Inverse(puzzle.Move(m)); int(inverse) >= m {
			def.Moves = append(def.Moves, move)
		}
	}
	c.Puzzle = methodtest.Must(puzzle.New(def))
	return c
}

// padded returns a case with a point before and after the others that no move touches.
func padded(c methodtest.Case) methodtest.Case {
	pad := func(points []uint16) puzzle.Perm {
		longer := puzzle.Identity(len(points) + 2)
		for i, point := range points {
			longer[i+1] = point + 1
		}
		return longer
	}
	def := puzzle.Definition{Name: c.Puzzle.Name() + ", padded"}
	for _, move := range c.Puzzle.Moves() {
		def.Moves = append(def.Moves, puzzle.Generator{Name: move.Name, Perm: pad(move.Perm)})
	}
	return methodtest.Between(methodtest.Must(puzzle.New(def)), pad(c.Start), pad(c.Target.Goal))
}

// cases are small enough for exhaustive search, and mostly too large for the first ball.
func cases() (all []methodtest.Case) {
	rng := rand.New(rand.NewPCG(1, 1))
	for i, name := range []string{
		"topspin:10,4", "topspin:11,6", "topspin:10,7", "topspin:11,8", "topspin:9,5", "lrx:9", "lx:9", "pancake:10",
		"burnt-pancake:7", "reversals:8", "signed-reversals:6", "transposons:8", "rings:6,2,6,3", "globe:1,3",
		"larx:8", "rapaport-m1:9",
	} {
		c := methodtest.Random(name, uint64(i))
		all = append(all, c, c.Disguised(uint64(i)))
	}
	for i, name := range []string{"topspin:8,4", "pancake:7", "burnt-pancake:4", "reversals:6", "transposons:6"} {
		all = append(all, padded(methodtest.Random(name, uint64(i))))
	}
	all = append(all, methodtest.Scrambled("topspin:15,4", 40, 1).Disguised(1), methodtest.Scrambled("cube:3", 7, 1))
	all = append(all, methodtest.Scrambled("globe:3,2", 7, 1))
	all = append(all, wildCase(), oneWay(methodtest.Scrambled("globe:3,2", 3, 2)))

	turned := methodtest.Random("topspin:11,4", 1)
	for goal := turned.Target.Goal; len(turned.Target.Others) < 10; {
		goal = slices.Concat(goal[1:], goal[:1])
		turned.Target.Others = append(turned.Target.Others, goal)
	}
	all = append(all, turned)

	for i := range 36 {
		n := 4 + i%7
		p := randomPuzzle(rng, n, i%3 == 0)
		if i%6 == 5 {
			p = methodtest.Random(fmt.Sprintf("topspin:%d,4", n), 0).Puzzle
		}
		goal := puzzle.Identity(n)
		for point := range goal {
			if i%2 == 0 { // labels repeat
				goal[point] = uint16(rng.IntN(n))
			}
		}
		start := slices.Clone(goal)
		if n <= 8 && i%5 == 0 { // perhaps unreachable
			rng.Shuffle(n, func(i, j int) { start[i], start[j] = start[j], start[i] })
		} else {
			start = start.Then(p.Perm(p.RandomWord(200, rng)))
		}
		c := methodtest.Between(p, start, goal)
		if i%4 == 1 {
			c.Target.Wildcards = max(2, n-5)
		}
		all = append(all, c)
	}
	return slices.DeleteFunc(all, func(c methodtest.Case) bool { return c.SolvedBy(nil) })
}

// solved has the cases and their distances, which are slow to find, for all tests to share.
var solved = sync.OnceValues(func() (all []methodtest.Case, distances []int) {
	all = cases()
	for _, c := range all {
		distances = append(distances, c.Distance())
	}
	return all, distances
})

func tableFor(work *task.Task) []method.Method {
	options := ici.Options{MaxIterations: 50}.WithDefaults(work.Graph)
	return Table(&ici.Setup{Options: options, Device: kernel.CPU{Threads: 2}, HopDepth: 3})
}

// run gives a method until ctx ends, but a finder only improveTime to improve its path.
func run(ctx context.Context, work *task.Task, best *task.Best, m method.Method) {
	const improveTime = 3 * time.Millisecond
	driver := proof.New(work, best, []method.Method{m})
	defer driver.Close()
	if m.NewFinder != nil {
		finder := m.NewFinder(work.For(m.Origin(), best, nil))
		_ = finder.Find(ctx, method.NoOpening())
		clock.For(ctx, improveTime, func(ctx context.Context) { _ = finder.Improve(ctx) })
	}
	_ = driver.Insist(ctx)
}

func checkSound(t *testing.T, m method.Method, c methodtest.Case, o task.Outcome, distance int) {
	t.Helper()
	hasPath := o.Length != task.None
	if o.Fault != nil || o.Bound > distance || o.Length < distance || hasPath && !c.SolvedBy(o.Path) {
		t.Errorf("%s on %s: the distance is %d, but got %+v", m.Name, c, distance, o)
	}
}

func TestEveryMethodAgainstExhaustiveSearch(t *testing.T) {
	// useful counts the cases in which a method gave a path or a bound.
	useful := map[string]int{}
	all, distances := solved()
	for i, c := range all {
		distance := distances[i]
		probe, _ := c.Task(t)
		for _, m := range tableFor(probe) {
			useful[m.Name] += 0
			if !m.Applies(probe) {
				continue
			}
			for _, limit := range []time.Duration{0, 30 * time.Microsecond, time.Millisecond} {
				work, best := c.Task(t)
				clock.For(t.Context(), limit, func(ctx context.Context) { run(ctx, work, best, m) })
				checkSound(t, m, c, best.Outcome(), distance)
			}
			work, best := c.Task(t)
			run(t.Context(), work, best, m)
			outcome := best.Outcome()
			checkSound(t, m, c, outcome, distance)
			if m.NewProver != nil && (outcome.Bound != distance || outcome.Length != distance) {
				t.Errorf("%s on %s: the distance is %d, but it stopped at %+v", m.Name, c, distance, outcome)
			}
			if outcome.Length != task.None || outcome.Bound > 1 {
				useful[m.Name]++
			}
		}
	}
	for name, count := range useful {
		if count == 0 {
			t.Errorf("%s did nothing in any case; add one that it serves", name)
		}
	}
}

// A prover must also answer rightly when it is asked about a length above the bound.
func TestEveryProverCanLeap(t *testing.T) {
	all, distances := solved()
	for i, c := range all {
		distance := distances[i]
		work, best := c.Task(t)
		for _, m := range tableFor(work) {
			if m.NewProver == nil || !m.Applies(work) || distance == task.None {
				continue
			}
			for length := max(1, distance-1); length <= distance+1; length++ {
				prover := m.NewProver(work.For(m.Origin(), best, nil))
				answer, err := prover.Search(t.Context(), method.Question{Length: length, Bound: 1})
				prover.Close()
				found := answer.Path != nil && len(answer.Path) <= length && c.SolvedBy(answer.Path)
				if err != nil || found != (length >= distance) || answer.Bound > distance {
					t.Errorf("%s on %s, asked about %d of %d moves: %+v, %v", m.Name, c, length, distance, answer, err)
				}
			}
		}
	}
}

func TestTheTableIsWellFormed(t *testing.T) {
	names := map[string]bool{}
	for _, m := range Table(new(ici.Setup)) {
		works := m.NewFinder != nil || m.NewProver != nil || m.Bound != nil
		if m.Name == "" || names[m.Name] || m.Strategy == "" || m.Applies == nil || !works {
			t.Errorf("%q needs a name of its own, a strategy, Applies, and something to do", m.Name)
		}
		names[m.Name] = true
	}
}
