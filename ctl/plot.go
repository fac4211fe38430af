package ctl

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/ctl/internal/plot"
	"github.com/cayleyd/cayleyd/daemon/api"
)

func (a *app) plotCommand() *cobra.Command {
	var (
		part partFlag
		path string
		view plot.View
	)
	cmd := &cobra.Command{
		Use:   "plot JOB -o FILE",
		Short: "Draw a stored job",
		Long: `Draw what the daemon stored of a job. The file's ending picks the form: .html is one page with
every view, which plays the path and works offline; .svg and .png are a still of one view; .csv
has that view's points. A job has only the views that mean something for it.`,
		Example: "  cayleyctl plot mfx3k2a1 -o search.html\n  cayleyctl plot mfx3k2a1 -o gains.csv --view gains",
		Args:    oneJob,
		RunE: a.withDaemon(func(ctx context.Context, client *api.Client, args []string) error {
			if err := plot.CheckFile(path); err != nil {
				return err
			}
			detail, err := part.fetch(ctx, client, args[0])
			if err != nil {
				return err
			}
			scene, err := sceneOf(ctx, client, detail)
			if err != nil {
				return err
			}
			return drawTo(path, scene, view)
		}),
	}
	cmd.Flags().StringVarP(&path, "output", "o", "", "`file` to write: .html, .svg, .png or .csv")
	choiceFlag(cmd, &view, "view", "`view` for a still or for points: %s (default: the job's first)", plot.Views()...)
	part.add(cmd)
	return cmd
}

func sceneOf(ctx context.Context, client *api.Client, detail api.JobDetail) (*plot.Scene, error) {
	if detail.Kind != api.KindBatch {
		return plot.OfJob(detail)
	}
	var rows []plot.Part
	err := client.Rows(ctx, detail.ID, func(row api.Result) error {
		rows = append(rows, plot.PartOf(row.ID, len(rows), row.Result))
		return nil
	})
	if err != nil {
		return nil, err
	}
	return plot.OfBatch(detail, rows)
}

func drawTo(path string, scene *plot.Scene, view plot.View) error {
	return output.To(path, func(out *output.Printer) error { return scene.Write(out, path, view) })
}
