package ctl

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/format"
	"github.com/cayleyd/cayleyd/search"
)

// A verdict is what verify reports, on one path or on a file of them.
type verdict struct {
	Valid bool `json:"valid"`
	// Length counts the moves of the valid paths.
	Length int `json:"length"`
	// Cost counts their steps in the metric.
	Cost   int      `json:"cost"`
	Rows   int      `json:"rows,omitzero"`
	Faults []string `json:"faults,omitzero"`
	// WithoutPath counts the rows that have a placeholder for a path. One fault stands for them all.
	WithoutPath int `json:"without_path,omitzero"`
	validRows   int
	// Visits are those of a route.
	Visits []search.Visit `json:"visits,omitzero"`
}

type verifyFlags struct {
	puzzle    puzzleFlag
	table     tableFlags
	goals     []string
	wildcards *int
	rules     search.Rules
	isRoute   bool
	route     routeFlags
}

func (a *app) verifyCommand() *cobra.Command {
	f := verifyFlags{wildcards: new(0), puzzle: puzzleFlag{anySize: true}}
	cmd := &cobra.Command{
		Use:   "verify -p PUZZLE START WORD | [STATES] SUBMISSION | --route STATE... WORD",
		Short: "Check a path, a route, or a whole file of paths",
		Long: `Replay WORD from START, and exit with 1 unless it reaches the goal.

Given files, check each row of STATES against its path in SUBMISSION, which is a Kaggle submission
or the output of batch. A submission that holds its own states needs no STATES.

With --route, check that WORD passes through waypoints, which are given as for the command route.
WORD may be - for standard input.`,
		Example: `  cayleyctl verify -p lrx "2 1 3 4" X
  cayleyctl verify -p puzzle_info.csv puzzles.csv submission.csv
  cayleyctl verify -p lrx --route "2 1 3 4" "1 * * *" "2 3 4 1" "X L"`,
		Args: func(cmd *cobra.Command, args []string) error {
			if f.isRoute || f.route != (routeFlags{}) {
				f.isRoute = true
				return cobra.MinimumNArgs(1)(cmd, args)
			}
			return cobra.RangeArgs(1, 2)(cmd, args)
		},
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if err := (search.Options{Rules: f.rules}).Check(); err != nil {
				return err
			}
			var v verdict
			if f.isRoute {
				v, err = f.verifyRoute(cmd.Context(), args)
			} else if len(args) == 1 || isFile(args[0]) || args[0] == "-" && isFile(args[1]) {
				v, err = f.verifyFiles(cmd.Context(), args)
			} else {
				v, err = f.verifyOne(cmd.Context(), args[0], args[1])
			}
			if err != nil {
				return err
			}
			return a.showVerdict(v, f.rules.Metric)
		},
	}
	f.puzzle.add(cmd)
	f.puzzle.addNotation(cmd)
	f.table.add(cmd)
	addRules(cmd, &f.rules)
	cmd.Flags().StringArrayVar(&f.goals, "to", nil, "the goal `state`; give it several times to accept any of them")
	cmd.Flags().Func("wildcards", "`number` of positions that may stay wrong", natural(&f.wildcards))
	cmd.Flags().BoolVar(&f.isRoute, "route", false, "the arguments before the word are the waypoints of a route")
	f.route.add(cmd)
	return cmd
}

func (a *app) showVerdict(v verdict, metric search.Metric) error {
	v.Valid = len(v.Faults) == 0
	err := show(a, v, func(out *printer) {
		for _, fault := range v.Faults {
			out.line("invalid: %s", fault)
		}
		if v.Rows > 0 {
			out.line("%d of %s valid, %s in all", v.validRows, plural(v.Rows, "row"),
				lengthText(v.Length, v.Cost, metric))
		} else if v.Valid {
			out.line("valid: %s", lengthText(v.Length, v.Cost, metric))
		}
	})
	if !v.Valid {
		return cmp.Or(err, error(exitFailure))
	}
	return err
}

func (f *verifyFlags) verifyOne(ctx context.Context, start, word string) (v verdict, err error) {
	problem := search.Problem{Wildcards: *f.wildcards}
	if problem.Start, err = f.puzzle.start(start, f.goals != nil); err != nil {
		return v, err
	}
	if problem.Goals, err = f.puzzle.states("goal", f.goals); err != nil {
		return v, err
	}
	if _, problem.Puzzle, err = f.puzzle.one(len(problem.Start)); err != nil {
		return v, err
	}
	if word, err = textArgument(ctx, []string{word}); err != nil {
		return v, err
	}
	expression, err := readExpression(problem.Puzzle, word)
	if err != nil {
		return v, err
	}
	problem, path, err := pathToVerify(problem, expression)
	if err != nil {
		return v, err
	}
	v.Length = len(path)
	if v.Cost, err = f.rules.CostOf(problem.Puzzle, path); err != nil {
		return v, err
	}
	text, err := fault(f.rules, problem, path)
	if text != "" {
		v.Faults = []string{text}
	}
	return v, err
}

// A checker replays the paths of a file. Its goals and wildcards are for rows that have none of their own.
type checker struct {
	verdict
	puzzles   *puzzleSet
	paths     *pathFile
	goals     []puzzle.State
	wildcards int
	rules     search.Rules
	// firstWithoutPath names a row, for the message.
	firstWithoutPath string
}

// placeholder stands in a Kaggle submission where no path was found.
const placeholder = "UNSOLVED"

var errPlaceholder = puzzle.Invalid("its path is the placeholder %s", placeholder)

func (f *verifyFlags) verifyFiles(ctx context.Context, args []string) (v verdict, err error) {
	c := &checker{wildcards: *f.wildcards, rules: f.rules}
	if c.puzzles, err = f.puzzle.set(); err != nil {
		return v, err
	}
	if c.goals, err = f.puzzle.states("goal", f.goals); err != nil {
		return v, err
	}
	if c.paths, err = readPathFile(args[len(args)-1], c.puzzles); err != nil {
		return v, err
	}
	if len(args) == 1 {
		return c.checkOwnStates(ctx, f.puzzle.notation)
	}
	return parseFile(args[0], func(r io.Reader) (verdict, error) {
		input, err := f.table.open(ctx, &f.puzzle, r)
		if err != nil {
			return v, err
		}
		defer input.stop()
		return c.checkAgainst(ctx, input)
	})
}

func (c *checker) checkOwnStates(ctx context.Context, notation string) (verdict, error) {
	hasState := func(row format.Row) bool { return row.State != nil || row.StateText != "" }
	if !slices.ContainsFunc(c.paths.Rows, hasState) {
		return verdict{}, puzzle.Invalid("%s has no states; name the file that has them before it", c.paths.name)
	}
	reader := &rowReader{puzzles: c.puzzles, notation: notation, goalsGiven: c.goals != nil}
	for _, row := range c.paths.Rows {
		if ctx.Err() != nil {
			return verdict{}, ctx.Err()
		}
		c.check(reader.read(row), &row)
	}
	reader.sumUpNotes()
	return c.sumUp(), nil
}

func (c *checker) checkAgainst(ctx context.Context, input *stateFile) (verdict, error) {
	input.goalsGiven = c.goals != nil
	repeats := map[int]int{} // rows with one id take the paths with that id in turn
	for row, err := range input.rows {
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return verdict{}, err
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
	input.sumUpNotes()
	return c.sumUp(), nil
}

// check adds a row to the verdict. answer is nil if the file of paths lacks it.
func (c *checker) check(row format.Row, answer *format.Row) {
	valid, err := c.replay(row, answer)
	c.Rows++
	c.Length += valid.Length
	c.Cost += valid.Cost
	place := fmt.Sprintf("row %s (line %d)", row.ID, row.Line)
	switch {
	case err == nil:
		c.validRows++
	case errors.Is(err, errPlaceholder):
		c.WithoutPath++
		c.firstWithoutPath = cmp.Or(c.firstWithoutPath, place)
	default:
		c.Faults = append(c.Faults, fmt.Sprintf("%s: %v", place, err))
	}
}

func (c *checker) sumUp() verdict {
	if c.WithoutPath > 0 {
		c.Faults = append(c.Faults, fmt.Sprintf("%s without a path (%s), from %s",
			plural(c.WithoutPath, "row"), placeholder, c.firstWithoutPath))
	}
	return c.verdict
}

func (c *checker) replay(row format.Row, answer *format.Row) (valid verdict, err error) {
	problem, err := c.puzzles.problem(row)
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
		problem.Goals = c.goals
	}
	problem.Wildcards = cmp.Or(problem.Wildcards, c.wildcards)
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
func (c *checker) replayText(problem search.Problem, moves string) (valid verdict, err error) {
	expression, err := problem.Puzzle.ParseExpression(moves)
	if err != nil {
		return valid, err
	}
	problem, path, err := pathToVerify(problem, expression)
	if err == nil {
		err = mustSolve(c.rules, problem, path)
	}
	if err != nil {
		return valid, err
	}
	valid.Length = len(path)
	valid.Cost, err = c.rules.CostOf(problem.Puzzle, path)
	return valid, err
}
