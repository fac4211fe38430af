package ctl

import (
	"context"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/ctl/internal/input"
	"github.com/cayleyd/cayleyd/ctl/internal/render"
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/search"
)

func (a *app) storeCommand() *cobra.Command {
	return parent("store", "Manage the goal-side stores",
		listCommand(a, "List the stores", (*api.Client).Stores, render.Stores),
		a.storeShow(), a.storeExport(),
		a.dropCommand("Delete a puzzle's stores, tables and remembered paths", (*api.Client).DropStores, withStores))
}

func (a *app) storeShow() *cobra.Command {
	var (
		f     input.Puzzle
		rules search.Rules
	)
	cmd := &cobra.Command{
		Use:   "show -p PUZZLE",
		Short: "Show a puzzle's stores, with the methods that apply and how they did",
		Args:  cobra.NoArgs,
		RunE: a.withDaemon(func(ctx context.Context, client *api.Client, _ []string) error {
			_, p, err := f.One(0)
			if err != nil {
				return err
			}
			chosen, err := fingerprintUnder(rules.Metric, p)
			if err != nil {
				return err
			}
			stores, err := storesOf(ctx, client, p)
			if err != nil {
				return err
			}
			stores = slices.DeleteFunc(stores, func(s search.StoreInfo) bool {
				return rules.Metric != "" && s.Fingerprint != chosen ||
					rules.AnyRotation && !strings.HasSuffix(s.Puzzle, "any rotation")
			})
			return show(a, stores, render.StoresInFull)
		}),
	}
	addPuzzle(cmd, &f)
	addRules(cmd, &rules)
	cmd.Flag("metric").Usage = "show only the stores of this `metric`"
	cmd.Flag("any-rotation").Usage = "show only the stores that accept any rotation"
	return cmd
}
