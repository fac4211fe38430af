package ctl

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/ctl/internal/input"
	"github.com/cayleyd/cayleyd/ctl/internal/render"
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

func (a *app) prepareCommand() *cobra.Command {
	var (
		f     workFlags
		goals []string
		file  string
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
			if request.Goals, err = f.puzzle.States("goal", goals); err != nil {
				return err
			}
			labels := 0
			if len(request.Goals) > 0 {
				labels = len(request.Goals[0])
			}
			ref, p, err := f.puzzle.One(labels)
			if err == nil && file != "" {
				var more []puzzle.State
				more, err = input.ParseFile(file, func(r io.Reader) ([]puzzle.State, error) {
					return f.puzzle.GoalsIn(cmd.Context(), r, p)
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
	addTable(cmd, &f.puzzle)
	cmd.Flags().StringArrayVar(&goals, "to", nil, "a goal `state` to prepare for (default: the puzzle's)")
	cmd.Flags().StringVar(&file, "for", "", "batch `file` whose goals for this puzzle to prepare for")
	return cmd
}

func (a *app) showPrepared(r api.PrepareResult) error {
	return show(a, r, render.Prepared)
}
