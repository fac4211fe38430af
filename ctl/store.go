package ctl

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/search"
)

func (a *app) storeCommand() *cobra.Command {
	return parent("store", "Manage the goal-side stores", a.storeList(), a.storeShow(), a.storeExport(),
		a.dropCommand("Delete a puzzle's stores, tables and remembered paths", (*api.Client).DropStores, withStores))
}

func printStores(out *printer, stores []search.StoreInfo) {
	rows := []string{
		cells("PUZZLE", "FINGERPRINT", "GOAL", "RADIUS", "STATES", "PATHS", "IN MEMORY", "ON DISK", "LAST USED"),
	}
	for _, s := range stores {
		radius := strconv.Itoa(s.Radius)
		if s.Complete {
			radius += " (all)"
		}
		rows = append(
			rows,
			cells(s.Puzzle, shortID(s.Fingerprint), shortID(s.Goal), radius, s.States, s.Paths, bytesText(s.MemoryBytes),
				bytesText(s.DiskBytes), s.LastUsed.Local().Format(time.DateTime)),
		)
	}
	out.table(rows...)
}

// printRecord lists the methods that apply, the leader first.
func printRecord(out *printer, record []search.Standings) {
	for _, standings := range record {
		source := plural(standings.Queries, "run")
		if standings.Prepared {
			source = "prepare and " + source
		}
		out.line("methods at about %v a path, after %s:", standings.Time, source)
		rows := []string{cells("  METHOD", "ANSWERS", "PROOFS", "TRIALS", "LENGTH")}
		for _, m := range standings.Methods {
			rows = append(rows,
				cells("  "+m.Method, m.Answers, m.Proofs, m.Heats, relativeLength(m)))
		}
		out.table(rows...)
	}
}

// relativeLength compares a method's paths with the leader's.
func relativeLength(m search.Standing) string {
	effort := m.Effort.Round(time.Millisecond)
	switch {
	case m.Heats == 0:
		return "-"
	case m.Effort == 0:
		return fmt.Sprintf("%.2f×, to be tried again", m.HeatRatio)
	case m.Misses == m.Heats:
		return fmt.Sprintf("no path in %v", effort)
	}
	return fmt.Sprintf("%.2f× in %v", m.HeatRatio, effort)
}

func (a *app) storeList() *cobra.Command {
	return &cobra.Command{
		Use:   "list",
		Short: "List the stores",
		Args:  cobra.NoArgs,
		RunE: a.withDaemon(func(ctx context.Context, client *api.Client, _ []string) error {
			stores, err := client.Stores(ctx)
			if err != nil {
				return err
			}
			return show(a, stores, func(out *printer) { printStores(out, stores) })
		}),
	}
}

func (a *app) storeShow() *cobra.Command {
	var (
		f     puzzleFlag
		rules search.Rules
	)
	cmd := &cobra.Command{
		Use:   "show -p PUZZLE",
		Short: "Show a puzzle's stores, with the methods that apply and how they did",
		Args:  cobra.NoArgs,
		RunE: a.withDaemon(func(ctx context.Context, client *api.Client, _ []string) error {
			_, p, err := f.one(0)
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
			return show(a, stores, func(out *printer) {
				printStores(out, stores)
				for _, s := range stores {
					out.line("\n%s, goal %s", s.Puzzle, shortID(s.Goal))
					out.line("states per distance: %v", s.Growth)
					printRecord(out, s.Record)
				}
			})
		}),
	}
	f.add(cmd)
	addRules(cmd, &rules)
	cmd.Flag("metric").Usage = "show only the stores of this `metric`"
	cmd.Flag("any-rotation").Usage = "show only the stores that accept any rotation"
	return cmd
}
