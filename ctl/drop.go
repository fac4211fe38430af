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
) *cobra.Command {
	var f dropFlags
	cmd := &cobra.Command{
		Use: "drop -p PUZZLE [--metric METRIC] | FINGERPRINT | --all", Short: short, Args: cobra.MaximumNArgs(1),
		RunE: a.withDaemon(func(ctx context.Context, client *api.Client, args []string) error {
			fingerprint, err := f.fingerprint(ctx, client, args)
			if err != nil {
				return err
			}
			removed, err := drop(client, ctx, api.DropRequest{Fingerprint: fingerprint, All: f.all})
			if err != nil {
				return err
			}
			return show(a, removed, func(out *printer) { out.line("freed %s on disk", bytesText(removed.Bytes)) })
		}),
	}
	f.puzzle.add(cmd)
	choiceFlag(cmd, &f.metric, "metric", "`metric` that the puzzle was searched in: %s (default moves)",
		search.Metrics()...)
	cmd.Flags().BoolVar(&f.all, "all", false, "do so for every puzzle")
	return cmd
}

// fingerprint returns that of the puzzle which the command names, or "" for all.
func (f *dropFlags) fingerprint(ctx context.Context, client *api.Client, args []string) (string, error) {
	if err := (search.Options{Rules: search.Rules{Metric: f.metric}}).Check(); err != nil {
		return "", err
	}
	switch {
	case f.metric != "" && (len(args) > 0 || f.all):
		return "", puzzle.Invalid("--metric goes with -p, and not with a fingerprint or --all")
	case len(args) > 0:
		return args[0], nil
	case f.all && f.puzzle.text == "":
		return "", nil
	}
	_, p, err := f.puzzle.one(0)
	if err != nil {
		return "", err
	}
	if !countsSteps(f.metric) {
		return p.Fingerprint().String(), nil
	}
	return fingerprintOfTitle(ctx, client, p.Name()+metricSuffixes[f.metric])
}

// Under a metric the daemon searches a puzzle of its own making, whose fingerprint only it knows. It lists that
// puzzle by the user's name for it and one of these.
var metricSuffixes = map[search.Metric]string{
	search.MetricFlips:    " in flips",
	search.MetricHalfTurn: " in half turns",
}

// fingerprintOfTitle looks a title up in the lists of stores and libraries. It must be that of exactly one puzzle.
func fingerprintOfTitle(ctx context.Context, client *api.Client, title string) (string, error) {
	stores, err := client.Stores(ctx)
	if err != nil {
		return "", err
	}
	libraries, err := client.Libraries(ctx)
	if err != nil {
		return "", err
	}
	var found []string
	consider := func(listed, fingerprint string) {
		hasTitle := listed == title || strings.HasPrefix(listed, title+", ") // as in "cube:3 in half turns, any rotation"
		if hasTitle && !slices.Contains(found, fingerprint) {
			found = append(found, fingerprint)
		}
	}
	for _, s := range stores {
		consider(s.Puzzle, s.Fingerprint)
	}
	for _, l := range libraries {
		consider(l.Puzzle, l.Fingerprint)
	}
	switch len(found) {
	case 0:
		return "", puzzle.Invalid("nothing is stored for %s; `cayleyctl store list` shows what is", title)
	case 1:
		return found[0], nil
	}
	return "", puzzle.Invalid("several puzzles are called %s; give one of their fingerprints instead: %s",
		title, strings.Join(found, ", "))
}
