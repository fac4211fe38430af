package submission

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/cayleyd/cayleyd/ctl/internal/input"
	"github.com/cayleyd/cayleyd/ctl/internal/render"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/format"
	"github.com/cayleyd/cayleyd/search"
)

// Defaults are what a file of paths is checked under. The goals and wildcards are for rows with none of their own.
type Defaults struct {
	Goals     []puzzle.State
	Wildcards int
	Rules     search.Rules
}

// A checker replays the paths of a file.
type checker struct {
	Defaults
	sum     Verdict
	puzzles *input.PuzzleSet
	paths   *pathFile
	// firstWithoutPath names a row, for the message.
	firstWithoutPath string
}

// placeholder stands in a Kaggle submission where no path was found.
const placeholder = "UNSOLVED"

var errPlaceholder = puzzle.Invalid("its path is the placeholder %s", placeholder)

// VerifyFile replays the paths of the last of one or two files. The states are in the first.
func VerifyFile(ctx context.Context, p *input.Puzzle, d Defaults, files []string) (v Verdict, err error) {
	c := &checker{Defaults: d}
	if c.puzzles, err = p.Set(); err != nil {
		return v, err
	}
	if c.paths, err = readPathFile(files[len(files)-1], c.puzzles); err != nil {
		return v, err
	}
	if len(files) == 1 {
		return c.checkOwnStates(ctx, p.Notation)
	}
	return input.ParseFile(files[0], func(r io.Reader) (Verdict, error) {
		states, err := p.Open(ctx, r)
		if err != nil {
			return v, err
		}
		defer states.Stop()
		return c.checkAgainst(ctx, states)
	})
}

func (c *checker) checkOwnStates(ctx context.Context, notation string) (Verdict, error) {
	hasState := func(row format.Row) bool { return row.State != nil || row.StateText != "" }
	if !slices.ContainsFunc(c.paths.Rows, hasState) {
		return Verdict{}, puzzle.Invalid("%s has no states; name the file that has them before it", c.paths.name)
	}
	reader := &input.RowReader{Puzzles: c.puzzles, Notation: notation, GoalsGiven: c.Goals != nil}
	for _, row := range c.paths.Rows {
		if ctx.Err() != nil {
			return Verdict{}, ctx.Err()
		}
		c.check(reader.Read(row), &row)
	}
	reader.SumUpNotes()
	return c.sumUp(), nil
}

func (c *checker) checkAgainst(ctx context.Context, states *input.StateFile) (Verdict, error) {
	states.GoalsGiven = c.Goals != nil
	repeats := map[int]int{} // rows with one id take the paths with that id in turn
	for row, err := range states.Rows {
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return Verdict{}, err
		}
		matches := c.paths.Matches(row)
		if len(matches) == 0 {
			c.check(row, nil)
			continue
		}
		turn := min(repeats[matches[0]], len(matches)-1)
		repeats[matches[0]]++
		c.check(row, &c.paths.Rows[matches[turn]])
	}
	states.SumUpNotes()
	return c.sumUp(), nil
}

// check adds a row to the verdict. answer is nil if the file of paths lacks it.
func (c *checker) check(row format.Row, answer *format.Row) {
	valid, err := c.replay(row, answer)
	c.sum.Rows++
	c.sum.Length += valid.Length
	c.sum.Cost += valid.Cost
	place := fmt.Sprintf("row %s (line %d)", row.ID, row.Line)
	switch {
	case err == nil:
		c.sum.ValidRows++
	case errors.Is(err, errPlaceholder):
		c.sum.WithoutPath++
		c.firstWithoutPath = cmp.Or(c.firstWithoutPath, place)
	default:
		c.sum.Faults = append(c.sum.Faults, fmt.Sprintf("%s: %v", place, err))
	}
}

func (c *checker) sumUp() Verdict {
	if c.sum.WithoutPath > 0 {
		c.sum.Faults = append(c.sum.Faults, fmt.Sprintf("%s without a path (%s), from %s",
			render.Plural(c.sum.WithoutPath, "row"), placeholder, c.firstWithoutPath))
	}
	return c.sum
}

func (c *checker) replay(row format.Row, answer *format.Row) (valid Verdict, err error) {
	problem, err := c.puzzles.Problem(row)
	switch {
	case err != nil:
		return valid, err
	case answer == nil:
		return valid, puzzle.Invalid("the submission has no path for it")
	case answer.Err != nil:
		return valid, answer.Err
	case strings.EqualFold(answer.Path, placeholder):
		return valid, errPlaceholder
	}
	if problem.Goals == nil {
		problem.Goals = c.Goals
	}
	problem.Wildcards = cmp.Or(problem.Wildcards, c.Wildcards)
	moves := c.paths.names.toOwn(answer.Path, len(problem.Start))
	valid, err = c.replayText(problem, moves)
	if err == nil {
		c.paths.names.noteStranger(answer.Path, len(problem.Start))
	}
	if err != nil && moves != answer.Path {
		if _, ownErr := c.replayText(problem, answer.Path); ownErr == nil {
			return valid, puzzle.Invalid("the path has our names for the moves, which Kaggle reads otherwise; " +
				"`cayleyctl batch --improve` rewrites it")
		}
	}
	return valid, err
}

// replayText returns the length and the cost of a path that is valid.
func (c *checker) replayText(problem search.Problem, moves string) (valid Verdict, err error) {
	expression, err := problem.Puzzle.ParseExpression(moves)
	if err != nil {
		return valid, err
	}
	if valid, err = VerifyPath(c.Rules, problem, expression); valid.Faults != nil {
		return Verdict{}, puzzle.Invalid("%s", valid.Faults[0])
	}
	return valid, err
}
