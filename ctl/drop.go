package ctl

import (
	"context"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

// dropFlags name whose stores or libraries are deleted.
type dropFlags struct {
	puzzle puzzleFlag
	metric search.Metric
	all    bool
}

func (a *app) dropCommand(
	short string,
	drop func(*api.Client, context.Context, api.DropRequest) (api.Removed, error),
	list lister,
) *cobra.Command {
	var f dropFlags
	cmd := &cobra.Command{
		Use: "drop -p PUZZLE [--metric METRIC] | FINGERPRINT | --all", Short: short, Args: cobra.MaximumNArgs(1),
		RunE: a.withDaemon(func(ctx context.Context, client *api.Client, args []string) error {
			request, p, err := f.request(ctx, client, args)
			if err != nil {
				return err
			}
			removed, err := drop(client, ctx, request)
			if err != nil {
				return err
			}
			if p != nil {
				left, _ := list(ctx, client) // it is only for a note
				if flags := flagsToReach(p, left); flags != nil {
					say("Note: what %s has under %s is kept.", p.Name(), strings.Join(flags, " and "))
				}
			}
			return show(a, removed, func(out *printer) { out.line("freed %s on disk", bytesText(removed.Bytes)) })
		}),
	}
	f.puzzle.add(cmd)
	metricFlag(cmd, &f.metric)
	cmd.Flags().BoolVar(&f.all, "all", false, "do so for every puzzle")
	return cmd
}

// request also returns the puzzle, if the command names one with -p.
func (f *dropFlags) request(
	ctx context.Context,
	client *api.Client,
	args []string,
) (r api.DropRequest, p *puzzle.Puzzle, err error) {
	hasPuzzle := f.puzzle.text != ""
	switch {
	case f.metric != "" && (len(args) > 0 || f.all):
		return r, nil, puzzle.Invalid("--metric goes with -p, and not with a fingerprint or --all")
	case len(args) > 0 && f.all || hasPuzzle && (len(args) > 0 || f.all):
		return r, nil, puzzle.Invalid("give only one of -p, a fingerprint and --all")
	case len(args) > 0:
		return api.DropRequest{Fingerprint: args[0]}, nil, nil
	case f.all:
		return api.DropRequest{All: true}, nil, nil
	}
	if _, p, err = f.puzzle.one(0); err != nil {
		return r, nil, err
	}
	if r.Fingerprint, err = fingerprintUnder(f.metric, p); err != nil || !countsSteps(f.metric) {
		return r, p, err
	}
	for _, list := range []lister{withStores, withLibraries} {
		if stored, err := list(ctx, client); err != nil || slices.Contains(stored, r.Fingerprint) {
			return r, p, err
		}
	}
	steps, _ := search.Rules{Metric: f.metric}.Steps(p) // it has a fingerprint
	return r, nil, puzzle.Invalid("nothing is stored for %s; `cayleyctl store list` shows what is", steps.Name())
}
