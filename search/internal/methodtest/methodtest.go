// Package methodtest helps to test a method on its own, with no engine and no clock in the way:
//
//	c := methodtest.Random("topspin:12,4", 1)
//	path := c.Find(t, ringbeam.Method)
//	if len(path) > c.Distance()+10 { ... }
//
// The suite in package methods runs every line of the table through it as well.
package methodtest

import (
	"context"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/proof"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// cache is shared by a package's tests, so that each table is built once.
var cache = NewCache(nil)

// NewCache returns a cache with a budget of 1 GiB. The archive may be nil.
func NewCache(archive knowledge.Archive) *knowledge.Cache {
	ledger := new(budget.Ledger)
	ledger.SetLimit(1 << 30)
	return knowledge.New(ledger, archive, "", slog.New(slog.DiscardHandler))
}

// Must returns a value, or panics with the error.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// A Case is a start and a target on a puzzle.
type Case struct {
	Puzzle *puzzle.Puzzle
	Start  puzzle.Colouring
	Target graph.Target
	// Cache is where its knowledge is kept. By default all cases share one.
	Cache *knowledge.Cache
}

func (c Case) String() string {
	return fmt.Sprintf("%s from %v to %v with %d wildcards", c.Puzzle.Name(), c.Start, c.Target.Goal, c.Target.Wildcards)
}

// Random returns a uniformly random reachable state of a built-in puzzle.
func Random(name string, seed uint64) Case {
	p := Must(puzzle.Builtin(name, 0))
	return After(p, Must(p.RandomElement(context.Background(), rand.New(rand.NewPCG(seed, 0)))))
}

// Scrambled returns the state after so many random moves of a built-in puzzle.
func Scrambled(name string, moves int, seed uint64) Case {
	p := Must(puzzle.Builtin(name, 0))
	return After(p, p.Perm(p.RandomWord(moves, rand.New(rand.NewPCG(seed, 0)))))
}

// After returns the case of undoing an element that has acted on a puzzle's goal.
func After(p *puzzle.Puzzle, element puzzle.Perm) Case {
	goal := Must(p.Pair(p.Goal(nil), p.Goal(nil))).Goal
	return Case{Puzzle: p, Start: puzzle.Colouring(puzzle.Perm(goal).Then(element)), Target: graph.Target{Goal: goal}}
}

// Disguised returns the same case with the points renumbered, and the moves renamed and shuffled.
func (c Case) Disguised(seed uint64) Case {
	rng := rand.New(rand.NewPCG(seed, 1))
	order := puzzle.Identity(c.Puzzle.Degree())
	rng.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
	def := puzzle.Definition{Name: c.Puzzle.Name() + " in disguise"}
	for i, m := range rng.Perm(len(c.Puzzle.Moves())) {
		perm := order.Inverse().Then(c.Puzzle.Moves()[m].Perm).Then(order)
		def.Moves = append(def.Moves, puzzle.Generator{Name: fmt.Sprint("m", i), Perm: perm})
	}
	return Between(Must(puzzle.New(def)), puzzle.Perm(c.Start).Then(order), puzzle.Perm(c.Target.Goal).Then(order))
}

// Between returns the case of two arrangements of the same numbers.
func Between(p *puzzle.Puzzle, start, goal []uint16) Case {
	numbers := map[uint16]uint16{}
	c := Case{Puzzle: p}
	for _, value := range goal {
		if _, known := numbers[value]; !known {
			numbers[value] = uint16(len(numbers))
		}
		c.Target.Goal = append(c.Target.Goal, numbers[value])
	}
	for _, value := range start {
		c.Start = append(c.Start, numbers[value])
	}
	return c
}

// Task returns the case as a method gets it, on two threads.
func (c Case) Task(t testing.TB) (*task.Task, *task.Best) {
	if c.Cache == nil {
		c.Cache = cache
	}
	handle := c.Cache.Open(c.Puzzle)
	t.Cleanup(handle.Close)
	best := task.NewBest(c.Puzzle, c.Start, c.Target)
	resources := task.Resources{Threads: 2, Memory: c.Cache.Ledger.Lease(), Seed: 1, Report: func(string, int64) {}}
	resources.ReportPart = func(string, int64, int64) {}
	work, _ := task.New(handle, best, resources)
	for _, goal := range c.Target.Goals() {
		pair := Between(c.Puzzle, c.Start, goal)
		element, err := c.Puzzle.Reach(t.Context(),
			puzzle.Pair{Start: pair.Start, Goal: pair.Target.Goal, Wildcards: c.Target.Wildcards})
		if err == nil {
			work.Elements = append(work.Elements, element)
		}
	}
	return work, best
}

// Find returns the path that a method finds with little effort. The test fails without a valid one.
func (c Case) Find(t testing.TB, m method.Method, openings ...puzzle.Word) puzzle.Word {
	t.Helper()
	work, best := c.Task(t)
	if !m.Applies(work) {
		t.Fatalf("%s does not apply to %s", m.Name, c.Puzzle.Name())
	}
	if openings == nil {
		openings = method.NoOpening()
	}
	err := m.NewFinder(work.For(m.Origin(), best, nil)).Find(t.Context(), openings)
	outcome := best.Outcome()
	if err != nil || outcome.Fault != nil || outcome.Length == task.None || !c.SolvedBy(outcome.Path) {
		t.Fatalf("%s has no path for %.200s: %v, %v", m.Name, c, err, outcome.Fault)
	}
	return outcome.Path
}

// Prove returns the distance that a method proves, or task.None if it proves that there is no path.
func (c Case) Prove(t testing.TB, m method.Method) int {
	t.Helper()
	work, best := c.Task(t)
	if !m.Applies(work) {
		t.Fatalf("%s does not apply to %s", m.Name, c.Puzzle.Name())
	}
	if c.SolvedBy(nil) {
		return 0
	}
	driver := proof.New(work, best, []method.Method{m})
	defer driver.Close()
	err := driver.Insist(t.Context())
	outcome := best.Outcome()
	if err != nil || outcome.Fault != nil || outcome.Bound != outcome.Length {
		t.Fatalf("%s on %s: %v, %+v", m.Name, c, err, outcome)
	}
	return outcome.Length
}

// The methods below share no code with the searches. They work by the definition of a move.

// SolvedBy reports whether a path leads to the target.
func (c Case) SolvedBy(path puzzle.Word) bool {
	state := c.Start
	for _, m := range path {
		state = moved(state, c.Puzzle.Moves()[m].Perm)
	}
	return c.accepts(state)
}

func moved(state puzzle.Colouring, move puzzle.Perm) puzzle.Colouring {
	next := make(puzzle.Colouring, len(state))
	for i, from := range move {
		next[i] = state[from]
	}
	return next
}

func (c Case) accepts(state puzzle.Colouring) bool {
	return slices.ContainsFunc(c.Target.Goals(), func(goal puzzle.Colouring) bool {
		wrong := 0
		for i := range goal {
			if state[i] != goal[i] {
				wrong++
			}
		}
		return wrong <= c.Target.Wildcards
	})
}

// A flood is a plain breadth-first search.
type flood struct {
	moves    []puzzle.Perm
	seen     map[string]bool
	frontier []puzzle.Colouring
}

func key(state puzzle.Colouring) string {
	bytes := make([]byte, len(state))
	for i, colour := range state {
		bytes[i] = byte(colour)
	}
	return string(bytes)
}

func (f *flood) add(state puzzle.Colouring) {
	if !f.seen[key(state)] {
		f.seen[key(state)] = true
		f.frontier = append(f.frontier, state)
	}
}

func (f *flood) grow() {
	last := f.frontier
	f.frontier = nil
	for _, state := range last {
		for _, move := range f.moves {
			f.add(moved(state, move))
		}
	}
}

// Distance returns the length of a shortest path, or task.None, by exhaustive search. Without wildcards
// that is from both ends.
func (c Case) Distance() int {
	forward := &flood{seen: map[string]bool{}}
	backward := &flood{seen: map[string]bool{}}
	for _, move := range c.Puzzle.Moves() {
		forward.moves = append(forward.moves, move.Perm)
		backward.moves = append(backward.moves, move.Perm.Inverse())
	}
	forward.add(c.Start)
	for _, goal := range c.Target.Goals() {
		backward.add(goal)
	}
	meets := func(state puzzle.Colouring) bool {
		return c.accepts(state) || backward.seen[key(state)]
	}
	for distance := 0; len(forward.frontier) > 0 && len(backward.frontier) > 0; distance++ {
		if slices.ContainsFunc(forward.frontier, meets) {
			return distance
		}
		if c.Target.Wildcards == 0 && len(backward.frontier) < len(forward.frontier) {
			backward.grow()
		} else {
			forward.grow()
		}
	}
	return task.None
}
