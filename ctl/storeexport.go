package ctl

import (
	"context"
	"slices"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/ctl/internal/input"
	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/ctl/internal/render"
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

func (a *app) storeExport() *cobra.Command {
	var (
		f          input.Puzzle
		q          api.StoreQuery
		goal, path string
	)
	wildcards := new(0)
	cmd := &cobra.Command{
		Use:   "export -p PUZZLE [-o FILE]",
		Short: "Write a store's states with their paths, as CSV or JSON lines",
		Long: `Write each state of a store once, with its distance and its path, as CSV or JSON lines. A store is picked by
the flags that its searches had. A last line on standard error says up to which distance no state is missing.`,
		Args: cobra.NoArgs,
		RunE: a.withDaemon(func(ctx context.Context, client *api.Client, _ []string) (err error) {
			var p *puzzle.Puzzle
			if q.Goal, err = f.OptionalState("--to", goal); err == nil {
				q.Puzzle, p, err = f.One(len(q.Goal))
			}
			if err != nil {
				return err
			}
			q.Wildcards = *wildcards
			return a.exportStore(ctx, client, q, p, path)
		}),
	}
	addPuzzle(cmd, &f)
	addNotation(cmd, &f)
	addRules(cmd, &q.Rules)
	cmd.Flags().StringVar(&goal, "to", "", "the store's goal `state` (default: the puzzle's)")
	cmd.Flags().Func("wildcards", "`number` of positions that its searches could leave wrong", natural(&wildcards))
	cmd.Flags().StringVarP(&path, "output", "o", "", "`file` to write (default: standard output)")
	return cmd
}

func (a *app) exportStore(
	ctx context.Context,
	client *api.Client,
	q api.StoreQuery,
	p *puzzle.Puzzle,
	path string,
) error {
	before, err := storesOf(ctx, client, p)
	if err != nil {
		return err
	}
	var (
		extent *search.StoreExtent
		count  int
	)
	err = output.To(path, func(out *output.Printer) error {
		write := render.StateWriter(out, a.json)
		begin := func(e search.StoreExtent) { extent = &e }
		return client.ExportChosenStore(ctx, q, begin, func(s search.StoredState) error {
			count++
			return write(s)
		})
	})
	if err != nil || extent == nil {
		return err
	}
	chosen, err := fingerprintUnder(q.Metric, p)
	isChosen := func(s search.StoreInfo) bool { return s.Fingerprint == chosen && s.Goal == extent.Goal }
	if len(before) > 0 && !slices.ContainsFunc(before, isChosen) {
		output.Say("Note: nothing was stored for this goal under these rules, so the states were found just now. " +
			"`cayleyctl store show` lists the puzzle's stores; pick one with --metric, --any-rotation, --to or --wildcards.")
	}
	output.Say("%s: %s", render.Plural(count, "state"), render.Extent(*extent))
	return err
}
