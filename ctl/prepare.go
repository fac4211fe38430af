package ctl

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

func (a *app) prepareCommand() *cobra.Command {
	var (
		f     workFlags
		goals []string
		file  string
		table tableFlags
		total search.Duration
	)
	cmd := &cobra.Command{
		Use:   "prepare -p PUZZLE",
		Short: "Build a puzzle's tables now, and find its best method",
		Long: `Build the goal-side ball and the methods' tables as large as the memory budget allows, compare
the methods on random states, and store it all. An idle daemon does the same by itself, for up to
two minutes a puzzle.

With --time it takes that long, and spends what the tables leave of it on improving the library
and the table of words. The next run goes on from where this one stopped.

Where labels repeat, tables belong to a goal: name those that you will use with --to or --for.`,
		Example: `  cayleyctl prepare -p topspin:20,4
  cayleyctl prepare -p globe:6,10 --time 10m
  cayleyctl prepare -p puzzle_info.csv#globe_3/4 --for puzzles.csv`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			request := api.PrepareRequest{TotalTime: total}
			if request.Goals, err = f.puzzle.states("goal", goals); err != nil {
				return err
			}
			labels := 0
			if len(request.Goals) > 0 {
				labels = len(request.Goals[0])
			}
			ref, p, err := f.puzzle.one(labels)
			if err == nil && file != "" {
				var more []puzzle.State
				more, err = parseFile(file, func(r io.Reader) ([]puzzle.State, error) {
					return goalsIn(cmd.Context(), &table, &f.puzzle, r, p)
				})
				request.Goals = append(request.Goals, more...)
			}
			if err != nil {
				return err
			}
			request.Work = f.work(ref)
			return submit(cmd.Context(), a, &f, request, (*api.Client).Prepare, a.showPrepared)
		},
	}
	f.addBasic(cmd)
	addRules(cmd, &f.options.Rules)
	timeFlag(cmd.Flags(), &f.options.Time, "race-time",
		"`time` that your queries will have, at which the methods are compared (default 1s)")
	timeFlag(cmd.Flags(), &total, "time", "`time` to spend in all (default: until the tables are built)")
	table.add(cmd)
	f.puzzle.addNotation(cmd)
	cmd.Flags().StringArrayVar(&goals, "to", nil, "a goal `state` to prepare for (default: the puzzle's)")
	cmd.Flags().StringVar(&file, "for", "", "batch `file` whose goals for this puzzle to prepare for")
	return cmd
}

// goalsIn returns the different goals of the rows that fit a puzzle.
func goalsIn(
	ctx context.Context,
	table *tableFlags,
	f *puzzleFlag,
	r io.Reader,
	p *puzzle.Puzzle,
) ([]puzzle.State, error) {
	input, err := table.open(ctx, f, r)
	if err != nil {
		return nil, err
	}
	defer input.stop()
	var goals []puzzle.State
	seen := map[string]bool{}
	for row, err := range input.rows {
		if err != nil {
			return nil, err
		}
		if row.Goal == nil {
			row.Goal = p.Goal(row.State)
		}
		pair, err := p.Pair(row.State, row.Goal)
		fits := err == nil && (row.Type == "" || row.Type == p.Name())
		if colours := fmt.Sprint(pair.Goal); fits && !seen[colours] {
			seen[colours] = true
			goals = append(goals, row.Goal)
		}
	}
	if len(goals) == 0 {
		return nil, puzzle.Invalid("none of its rows is for %s", p.Name())
	}
	return goals, nil
}

func (a *app) showPrepared(r api.PrepareResult) error {
	return show(a, r, func(out *printer) {
		printStores(out, r.Stores)
		for _, s := range r.Stores {
			printRecord(out, slices.DeleteFunc(s.Record, func(s search.Standings) bool { return !s.Prepared }))
		}
		if r.Refinement != nil {
			out.line("library before: %s", stageText(r.Refinement.Before))
			out.line("library now: %s", stageText(r.Refinement.After))
		}
		if r.Refinement != nil && !r.Refinement.Prepared {
			out.line("stopped after %s, before the tables and the trials were finished; give it more time, or no --time",
				elapsedText(r.ElapsedMS))
		} else {
			out.line("ready after %s", elapsedText(r.ElapsedMS))
		}
	})
}

func stageText(s search.LibraryStage) string {
	return fmt.Sprintf("%s, bred for %s, with 3-cycles searched to %s",
		plural(s.Macros, "macro"), plural(s.BreedingRounds, "round"), plural(s.SearchDepth, "move"))
}
