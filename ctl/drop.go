package ctl

import (
	"context"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/ctl/internal/input"
	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/ctl/internal/reach"
	"github.com/cayleyd/cayleyd/ctl/internal/render"
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

// dropFlags name whose stores or libraries are deleted.
type dropFlags struct {
	puzzle input.Puzzle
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
					output.Say("Note: what %s has under %s is kept.", p.Name(), strings.Join(flags, " and "))
				}
			}
			return a.showLine(removed, "freed %s on disk", render.Bytes(removed.Bytes))
		}),
	}
	addPuzzle(cmd, &f.puzzle)
	metricFlag(cmd, &f.metric)
	cmd.Flags().BoolVar(&f.all, "all", false, "do so for every puzzle")
	return a.meantFor(reach.Managing, cmd)
}

// request also returns the puzzle, if the command names one with -p.
func (f *dropFlags) request(
	ctx context.Context,
	client *api.Client,
	args []string,
) (r api.DropRequest, p *puzzle.Puzzle, err error) {
	hasPuzzle := f.puzzle.Text != ""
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
	if _, p, err = f.puzzle.One(0); err != nil {
		return r, nil, err
	}
	if r.Fingerprint, err = fingerprintUnder(f.metric, p); err != nil || !render.CountsSteps(f.metric) {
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
