// Package searchtest is for the tests of whole queries, in package search and in those that it hands its work to.
//
//	searchtest.go   engines and problems
//	oracle.go       independent answers, by exhaustive search
package searchtest

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
	"github.com/cayleyd/cayleyd/search/internal/methods"
	"github.com/cayleyd/cayleyd/search/internal/methodtest"
	"github.com/cayleyd/cayleyd/search/internal/pattern"
	"github.com/cayleyd/cayleyd/search/internal/query"
)

// Must panics on an error.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// State parses a state.
func State(text string) puzzle.State { return Must(puzzle.ParseState(text)) }

// Builtin returns a puzzle of the catalogue.
func Builtin(name string) *puzzle.Puzzle { return Must(puzzle.Builtin(name, 0)) }

// OpenEngine returns an engine that is closed with the test.
func OpenEngine(t *testing.T, c search.Config) *search.Engine {
	e := search.NewEngine(c)
	t.Cleanup(e.Close)
	return e
}

// RandomProblem starts from a uniformly random state.
func RandomProblem(t *testing.T, name string, seed uint64) search.Problem {
	p := Builtin(name)
	return search.Problem{
		Puzzle: p,
		Start:  Must(p.Permute(p.Goal(nil), Must(p.RandomElement(t.Context(), rand.New(rand.NewPCG(seed, 0)))))),
	}
}

// MustSolve fails the test unless a search ends with a valid path.
func MustSolve(t *testing.T, e *search.Engine, problem search.Problem, o search.Options) search.Result {
	t.Helper()
	r := Must(e.Solve(t.Context(), problem, o))
	if r.Status != search.Solved || Must(problem.Verify(Must(problem.Puzzle.Word(r.Path)))) > problem.Wildcards ||
		r.LowerBound > r.Length {
		t.Fatalf("%s from %.80s: %s with %d moves: %s", problem.Puzzle.Name(), problem.Start, r.Status, r.Length, r.Reason)
	}
	return r
}

// Brief limits a search to so much counted work, but lets it go on until it has a path.
func Brief(effort time.Duration) search.Options {
	return search.Options{
		Effort: search.Duration(effort), Overtime: search.Duration(time.Minute), Threads: 1, Seed: new(uint64(1)),
	}
}

// FirstPath cancels a search as soon as it has a path, and fails the test unless that is valid.
func FirstPath(t *testing.T, e *search.Engine, problem search.Problem, o search.Options) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	o.Progress = func(p search.Progress) {
		if p.Length > 0 {
			cancel()
		}
	}
	r, err := e.Solve(ctx, problem, o)
	if !errors.Is(err, ctx.Err()) || !r.HasPath() || Must(problem.Verify(Must(problem.Puzzle.Word(r.Path)))) > 0 {
		t.Errorf("%s: %s with %d moves: %s, %v", problem.Puzzle.Name(), r.Status, r.Length, r.Reason, err)
	}
}

// EveryRules lists each metric, with and without rotations.
func EveryRules() (all []search.Rules) {
	for _, metric := range search.Metrics() {
		all = append(all, search.Rules{Metric: metric}, search.Rules{Metric: metric, AnyRotation: true})
	}
	return all
}

// Shuffled returns some labels in a random order.
func Shuffled(labels string, rng *rand.Rand) puzzle.State {
	s := State(labels)
	rng.Shuffle(len(s), func(i, j int) { s[i], s[j] = s[j], s[i] })
	return s
}

// Opened returns a state with so many places left open.
func Opened(s puzzle.State, places int, rng *rand.Rand) puzzle.State {
	s = slices.Clone(s)
	for _, place := range rng.Perm(len(s))[:places] {
		s[place] = "*"
	}
	return s
}

// OpenHost is OpenEngine for a test that works below the front. Its queries have one thread.
func OpenHost(t *testing.T) *query.Host {
	host := &query.Host{Cache: methodtest.NewCache(nil), Table: methods.Table}
	host.Threads.Store(1)
	t.Cleanup(host.Close)
	return host
}

// MustSolveOn is MustSolve for a host.
func MustSolveOn(t *testing.T, host *query.Host, problem search.Problem, terms query.Terms) query.Result {
	t.Helper()
	r := Must(host.Solve(t.Context(), pattern.Problem(problem), terms))
	if r.Status != query.Solved || !Accepts(problem, Replay(problem.Puzzle, problem.Start, r.Path)) {
		t.Fatalf("%s from %.80s: %s with %d moves: %s", problem.Puzzle.Name(), problem.Start, r.Status, r.Cost, r.Reason)
	}
	return r
}
