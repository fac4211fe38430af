package ctl

import (
	"context"
	"slices"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

// Under a metric the daemon searches the puzzle whose moves are its steps. So a puzzle has a fingerprint for each
// metric, and a library and stores under each of those.

func metricFlag(cmd *cobra.Command, metric *search.Metric) {
	choiceFlag(cmd, metric, "metric", "`metric` that the puzzle was searched in: %s (default moves)", search.Metrics()...)
}

func fingerprintUnder(metric search.Metric, p *puzzle.Puzzle) (string, error) {
	steps, err := search.Rules{Metric: metric}.Steps(p)
	if err != nil {
		return "", err
	}
	return steps.Fingerprint().String(), nil
}

// metricsOf returns the metric that each of a puzzle's fingerprints stands for. Of equal ones it is the first.
func metricsOf(p *puzzle.Puzzle) map[string]search.Metric {
	metrics := map[string]search.Metric{}
	for _, metric := range slices.Backward(search.Metrics()) {
		if fingerprint, err := fingerprintUnder(metric, p); err == nil { // else nothing can be stored under it
			metrics[fingerprint] = metric
		}
	}
	return metrics
}

// storesOf lists a puzzle's stores, in any metric.
func storesOf(ctx context.Context, client *api.Client, p *puzzle.Puzzle) ([]search.StoreInfo, error) {
	stores, err := client.Stores(ctx)
	metrics := metricsOf(p)
	return slices.DeleteFunc(stores, func(s search.StoreInfo) bool { return metrics[s.Fingerprint] == "" }), err
}

// flagsToReach names the metrics under which a puzzle has one of some fingerprints, as flags.
func flagsToReach(p *puzzle.Puzzle, fingerprints []string) (flags []string) {
	for fingerprint, metric := range metricsOf(p) {
		if slices.Contains(fingerprints, fingerprint) {
			flags = append(flags, "--metric "+string(metric))
		}
	}
	slices.Sort(flags)
	return flags
}

// A lister gives the fingerprints that have something of one kind stored.
type lister func(context.Context, *api.Client) ([]string, error)

func withStores(ctx context.Context, client *api.Client) (fingerprints []string, err error) {
	stores, err := client.Stores(ctx)
	for _, s := range stores {
		fingerprints = append(fingerprints, s.Fingerprint)
	}
	return fingerprints, err
}

func withLibraries(ctx context.Context, client *api.Client) (fingerprints []string, err error) {
	libraries, err := client.Libraries(ctx)
	for _, l := range libraries {
		if l.Macros+l.Combinations > 0 {
			fingerprints = append(fingerprints, l.Fingerprint)
		}
	}
	return fingerprints, err
}
