package ctl

import (
	"context"
	"encoding/csv"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/format"
	"github.com/cayleyd/cayleyd/search"
)

func (a *app) storeExport() *cobra.Command {
	var (
		f            puzzleFlag
		q            api.StoreQuery
		goal, output string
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
			if q.Goal, err = f.optionalState("--to", goal); err == nil {
				q.Puzzle, p, err = f.one(len(q.Goal))
			}
			if err != nil {
				return err
			}
			q.Wildcards = *wildcards
			return a.exportStore(ctx, client, q, p, output)
		}),
	}
	f.add(cmd)
	f.addNotation(cmd)
	addRules(cmd, &q.Rules)
	cmd.Flags().StringVar(&goal, "to", "", "the store's goal `state` (default: the puzzle's)")
	cmd.Flags().Func("wildcards", "`number` of positions that its searches could leave wrong", natural(&wildcards))
	cmd.Flags().StringVarP(&output, "output", "o", "", "`file` to write (default: standard output)")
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
	err = writeTo(path, func(out *printer) error {
		write := a.stateWriter(out)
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
		say("Note: nothing was stored for this goal under these rules, so the states were found just now. " +
			"`cayleyctl store show` lists the puzzle's stores; pick one with --metric, --any-rotation, --to or --wildcards.")
	}
	say("%s: %s", plural(count, "state"), extentText(*extent))
	return err
}

func (a *app) stateWriter(out *printer) func(search.StoredState) error {
	if a.json {
		return func(s search.StoredState) error { return writeJSON(out, s) }
	}
	w, begun := csv.NewWriter(out.Writer), false // it shares out's buffer
	return func(s search.StoredState) error {
		if !begun {
			out.line("state,distance,optimal,path")
			begun = true
		}
		state, path := format.Guard(s.State.String()), format.Guard(strings.Join(s.Path, " "))
		return w.Write([]string{state, strconv.Itoa(s.Distance), strconv.FormatBool(s.Optimal), path})
	}
}

func extentText(e search.StoreExtent) string {
	radius := strconv.Itoa(e.WholeTo)
	switch {
	case e.Complete:
		return "all that can reach the goal, whole up to distance " + radius
	case e.WholeTo < 0:
		return "whole at no distance, since the store does not list all the states that so many wildcards accept"
	}
	return "whole up to distance " + radius + "; any that are farther are the starts of solved queries"
}
