package ctl

import (
	"cmp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/ctl/internal/plot"
	"github.com/cayleyd/cayleyd/ctl/internal/render"
	"github.com/cayleyd/cayleyd/daemon/api"
)

func (a *app) growthCommand() *cobra.Command {
	var (
		f             workFlags
		request       api.GrowthRequest
		from, picture string
	)
	cmd := &cobra.Command{
		Use:   "growth -p PUZZLE [--from STATE]",
		Short: "Count the states at each distance",
		Long: `Count the states at each distance from one, by breadth-first search, and give the farthest states.
Their distance is called the diameter if it is proved to be the same from every state. If memory or time
runs out, the counts so far are exact, and are marked incomplete, and the exit status is 4.
A long count is saved as it goes, and the same command resumes it.`,
		Example: "  cayleyctl growth -p lrx:9\n  cayleyctl growth -p lrx --from \"0 0 0 0 1 1 1 1\" --plot growth.svg",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			if request.From, err = f.puzzle.OptionalState("--from", from); err != nil {
				return err
			}
			ref, _, err := f.puzzle.One(len(request.From))
			if err == nil && picture != "" {
				err = plot.CheckFile(picture)
			}
			if err != nil {
				return err
			}
			request.Work = f.work(ref)
			return submit(cmd.Context(), a, &f, request, (*api.Client).Growth, func(g api.GrowthResult) error {
				err := a.showGrowth(g)
				if !output.IsFinished(err) || picture == "" {
					return err
				}
				return cmp.Or(drawTo(picture, plot.OfGrowth(ref.String(), g.Growth), ""), err)
			})
		},
	}
	f.addBasic(cmd)
	addNotation(cmd, &f.puzzle)
	addRules(cmd, &f.options.Rules)
	cmd.Flags().StringVar(&from, "from", "", "the `state` to count from (default: the puzzle's goal)")
	cmd.Flags().Func("max-depth", "greatest `distance` to count", positive(&request.MaxDepth))
	timeFlag(cmd.Flags(), &f.options.Time, "time", "time `limit` (default: none)")
	cmd.Flags().StringVar(&picture, "plot", "", "draw the counts to a `file`: .html, .svg, .png or .csv")
	return cmd
}

func (a *app) showGrowth(g api.GrowthResult) error {
	render.WarnIfUnsaved(g.Receipt)
	if g.Resumed > 0 && !a.json {
		output.Say("Note: an earlier count had reached distance %d, and this one went on from there.", g.Resumed-1)
	}
	if err := show(a, g, render.Growth); err != nil {
		return err
	}
	reachedMaxDepth := strings.HasSuffix(g.Reason, "as asked")
	if !g.Complete && !reachedMaxDepth {
		return output.ExitGaveUp
	}
	return nil
}
