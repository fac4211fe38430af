package ctl

import (
	"context"
	"encoding/csv"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/format"
	"github.com/cayleyd/cayleyd/search"
)

func (a *app) storeCommand() *cobra.Command {
	return parent("store", "Manage the goal-side stores", a.storeList(), a.storeShow(), a.storeExport(),
		a.dropCommand("Delete a puzzle's stores, tables and remembered paths", (*api.Client).DropStores))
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

// isFor reports whether a store is a puzzle's, in any metric.
func isFor(s search.StoreInfo, p *puzzle.Puzzle) bool {
	return s.Fingerprint == p.Fingerprint().String() || strings.HasPrefix(s.Puzzle, p.Name()+" in ")
}

// printRecord lists the methods that apply, the leader first.
func printRecord(out *printer, record []search.Standings) {
	for _, standings := range record {
		source := plural(standings.Queries, "run")
		if standings.Prepared {
			source = "prepare and " + source
		}
		out.line("methods at about %v a path, after %s:", standings.Time, source)
		rows := []string{cells("  METHOD", "ANSWERS", "PROOFS", "RACES", "LENGTH")}
		for _, m := range standings.Methods {
			rows = append(rows,
				cells("  "+m.Method, m.Answers, m.Proofs, m.Heats+m.Misses, relativeLength(m, standings.Methods[0])))
		}
		out.table(rows...)
	}
}

// relativeLength compares a method's paths with the leader's.
func relativeLength(m, leader search.Standing) string {
	switch {
	case m.Finals > 0 && leader.Finals > 0:
		return fmt.Sprintf("%.2f×", m.FinalRatio/leader.FinalRatio)
	case m.Heats > 0 && leader.Heats > 0:
		return fmt.Sprintf("%.2f× in short heats", m.HeatRatio/leader.HeatRatio)
	case m.Misses > 0:
		return "no path in time"
	}
	return "-"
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
	var f puzzleFlag
	cmd := &cobra.Command{
		Use:   "show -p PUZZLE",
		Short: "Show a puzzle's stores, with the methods that apply and how they did",
		Args:  cobra.NoArgs,
		RunE: a.withDaemon(func(ctx context.Context, client *api.Client, _ []string) error {
			_, p, err := f.one(0)
			if err != nil {
				return err
			}
			stores, err := client.Stores(ctx)
			if err != nil {
				return err
			}
			stores = slices.DeleteFunc(stores, func(s search.StoreInfo) bool { return !isFor(s, p) })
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
	return cmd
}

func (a *app) storeExport() *cobra.Command {
	var (
		f            puzzleFlag
		goal, output string
	)
	cmd := &cobra.Command{
		Use:   "export -p PUZZLE [-o FILE]",
		Short: "Write a store's states with their paths, as CSV or JSON lines",
		Args:  cobra.NoArgs,
		RunE: a.withDaemon(func(ctx context.Context, client *api.Client, _ []string) (err error) {
			var q api.StoreQuery
			if q.Goal, err = f.optionalState("--to", goal); err == nil {
				q.Puzzle, _, err = f.one(len(q.Goal))
			}
			if err != nil {
				return err
			}
			return writeTo(output, func(out *printer) error {
				if a.json {
					return client.ExportStore(ctx, q, func(s search.StoredState) error { return writeJSON(out, s) })
				}
				out.line("state,distance,optimal,path")
				w := csv.NewWriter(out.Writer) // it shares out's buffer
				return client.ExportStore(ctx, q, func(s search.StoredState) error {
					return w.Write(
						[]string{
							format.Guard(s.State.String()),
							strconv.Itoa(s.Distance),
							strconv.FormatBool(s.Optimal),
							format.Guard(strings.Join(s.Path, " ")),
						},
					)
				})
			})
		}),
	}
	f.add(cmd)
	f.addNotation(cmd)
	cmd.Flags().StringVar(&goal, "to", "", "the store's goal `state` (default: the puzzle's)")
	cmd.Flags().StringVarP(&output, "output", "o", "", "`file` to write (default: standard output)")
	return cmd
}
