package ctl

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/ctl/internal/input"
	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/ctl/internal/render"
	"github.com/cayleyd/cayleyd/ctl/internal/submission"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

type verifyFlags struct {
	puzzle    input.Puzzle
	goals     []string
	wildcards *int
	rules     search.Rules
	isRoute   bool
	route     input.Route
}

func (a *app) verifyCommand() *cobra.Command {
	f := verifyFlags{wildcards: new(0), puzzle: input.Puzzle{AnySize: true}}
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
			if f.isRoute || f.route != (input.Route{}) {
				f.isRoute = true
				return cobra.MinimumNArgs(1)(cmd, args)
			}
			return cobra.RangeArgs(1, 2)(cmd, args)
		},
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if err := (search.Options{Rules: f.rules}).Check(); err != nil {
				return err
			}
			var v submission.Verdict
			if f.isRoute {
				v, err = f.verifyRoute(cmd.Context(), args)
			} else if len(args) == 1 || input.IsFile(args[0]) || args[0] == "-" && input.IsFile(args[1]) {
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
	addPuzzle(cmd, &f.puzzle)
	addTable(cmd, &f.puzzle)
	addRules(cmd, &f.rules)
	cmd.Flags().StringArrayVar(&f.goals, "to", nil, "the goal `state`; give it several times to accept any of them")
	cmd.Flags().Func("wildcards", "`number` of positions that may stay wrong", natural(&f.wildcards))
	cmd.Flags().BoolVar(&f.isRoute, "route", false, "the arguments before the word are the waypoints of a route")
	addRoute(cmd, &f.route)
	return cmd
}

func (a *app) showVerdict(v submission.Verdict, metric search.Metric) error {
	v.Valid = len(v.Faults) == 0
	err := show(a, v, func(out *output.Printer, v submission.Verdict) {
		for _, fault := range v.Faults {
			out.Line("invalid: %s", fault)
		}
		if v.Rows > 0 {
			out.Line("%d of %s valid, %s in all", v.ValidRows, render.Plural(v.Rows, "row"),
				render.Length(v.Length, v.Cost, metric))
		} else if v.Valid {
			out.Line("valid: %s", render.Length(v.Length, v.Cost, metric))
		}
	})
	if !v.Valid {
		return cmp.Or(err, error(output.ExitFailure))
	}
	return err
}

func (f *verifyFlags) verifyOne(ctx context.Context, start, word string) (v submission.Verdict, err error) {
	problem := search.Problem{Wildcards: *f.wildcards}
	if problem.Start, err = f.puzzle.Start(start, f.goals != nil); err != nil {
		return v, err
	}
	if problem.Goals, err = f.puzzle.States("goal", f.goals); err != nil {
		return v, err
	}
	if _, problem.Puzzle, err = f.puzzle.One(len(problem.Start)); err != nil {
		return v, err
	}
	if word, err = input.TextArgument(ctx, []string{word}); err != nil {
		return v, err
	}
	expression, err := input.Expression(problem.Puzzle, word)
	if err != nil {
		return v, err
	}
	return submission.VerifyPath(f.rules, problem, expression)
}

// verifyRoute takes the last argument as the path.
func (f *verifyFlags) verifyRoute(ctx context.Context, args []string) (v submission.Verdict, err error) {
	last := len(args) - 1
	switch {
	case f.goals != nil || *f.wildcards > 0:
		return v, puzzle.Invalid("--to and --wildcards are not for a route, whose goals are its waypoints")
	case f.route.File == "-" && args[last] == "-":
		return v, puzzle.Invalid("the waypoints and the word cannot both come from standard input")
	}
	request, p, err := f.route.Read(ctx, &f.puzzle, args[:last])
	if err != nil {
		return v, err
	}
	text, err := input.TextArgument(ctx, args[last:])
	if err != nil {
		return v, err
	}
	path, err := input.Word(p, text)
	if err != nil {
		return v, err
	}
	visits, fault, err := f.rules.VerifyRoute(ctx, request.Route(p), path)
	if err != nil {
		return v, err
	}
	if fault != "" {
		return submission.Verdict{Faults: []string{fault}, Visits: visits}, nil
	}
	v.Length, v.Visits = len(path), visits
	v.Cost, err = f.rules.CostOf(p, path)
	return v, err
}

func (f *verifyFlags) verifyFiles(ctx context.Context, files []string) (submission.Verdict, error) {
	goals, err := f.puzzle.States("goal", f.goals)
	if err != nil {
		return submission.Verdict{}, err
	}
	defaults := submission.Defaults{Goals: goals, Wildcards: *f.wildcards, Rules: f.rules}
	return submission.VerifyFile(ctx, &f.puzzle, defaults, files)
}
