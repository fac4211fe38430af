package search

import (
	"context"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/pattern"
	"github.com/cayleyd/cayleyd/search/internal/query"
)

// A Problem asks for a path.
type Problem struct {
	Puzzle *puzzle.Puzzle
	Start  puzzle.State
	// Goals are all acceptable. With none, the goal is Puzzle.Goal(Start). A goal may leave places open
	// with the label *, unless Start has that label too. The tokens that it does not name may lie in any of them.
	Goals []puzzle.State
	// Wildcards is the number of positions that may be left wrong.
	Wildcards int
	// Known is a path to start from, if not nil. The result never costs more. One that does not reach a
	// goal is ignored.
	Known puzzle.Word
}

// Pairs checks the problem, and returns the start paired with each goal. For a goal with open places, that is
// one of the states that match it.
func (p Problem) Pairs() (pairs []puzzle.Pair, err error) { return pattern.Problem(p).Pairs() }

// Verify replays a path, and returns the fewest positions in which it leaves the start different
// from a goal. The path is valid if that is at most Wildcards.
func (p Problem) Verify(path puzzle.Word) (wrong int, err error) { return Rules{}.Verify(p, path) }

// Solve searches for a path. If ctx ends first, the error is its cause, and the result has the best path so far.
func (e *Engine) Solve(ctx context.Context, problem Problem, o Options) (Result, error) {
	if err := o.Check(); err != nil {
		return Result{}, err
	}
	found, err := e.host.Solve(ctx, pattern.Problem(problem), e.terms(o))
	return resultOf(found, o.Rules), err
}

// Shorten searches for a shorter word with the same effect on every state, or under AnyRotation with the
// same effect but for a rotation. The result never costs more.
func (e *Engine) Shorten(ctx context.Context, p *puzzle.Puzzle, word puzzle.Word, o Options) (Result, error) {
	if p == nil {
		return Result{}, puzzle.Invalid("the problem has no puzzle")
	}
	// The word is the way from the state that it solves, with all labels different.
	goal := puzzle.Numbered(p.Size(), 1)
	problem := Problem{Puzzle: p, Start: goal, Goals: []puzzle.State{goal}, Known: append(puzzle.Word{}, word...)}
	if _, err := problem.Pairs(); err != nil {
		return Result{}, err
	}
	problem.Start, _ = p.Permute(goal, p.Perm(word).Inverse()) // the goal fits the puzzle
	result, err := e.Solve(ctx, problem, o)
	result.RawLength = len(word)
	return result, err
}

// A Share is a part of a long proof that another engine can search, given the same problem and rules.
// Only engines read it.
type Share string

// A Spreader has other engines call SolveShare on each share. It hands their results to take, one at a
// time and in any order, and stops early when that returns false. It may leave shares out; the engine then
// searches them itself.
type Spreader func(ctx context.Context, shares []Share, take func(index int, r Result) bool) error

func (s Spreader) forQuery(ctx context.Context, texts []string, take func(int, query.Status, []string) bool) error {
	shares := convert(texts, func(text string) Share { return Share(text) })
	return s(ctx, shares, func(i int, r Result) bool { return take(i, query.Status(r.Status), r.Path) })
}

// SolveShare searches a share that Options.Spread was given. The result has a path, or the status RuledOut.
func (e *Engine) SolveShare(ctx context.Context, problem Problem, share Share, o Options) (Result, error) {
	if err := o.Check(); err != nil {
		return Result{}, err
	}
	found, err := e.host.SolveShare(ctx, pattern.Problem(problem), string(share), e.terms(o))
	return resultOf(found, o.Rules), err
}
