package ctl

import (
	"context"
	"encoding/csv"
	"fmt"
	"io"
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
	rows := []string{cells("PUZZLE", "FINGERPRINT", "GOAL", "RADIUS", "STATES", "PATHS", "IN MEMORY", "ON DISK", "LAST USED")}
	for _, s := range stores {
		radius := strconv.Itoa(s.Radius)
		if s.Complete {
			radius += " (all)"
		}
		rows = append(rows, cells(s.Puzzle, shortID(s.Fingerprint), shortID(s.Goal), radius, s.States, s.Paths, bytesText(s.MemoryBytes), bytesText(s.DiskBytes), s.LastUsed.Local().Format(time.DateTime)))
	}
	out.table(rows...)
}

func (a *app) storeList() *cobra.Command {
	return &cobra.Command{Use: "list", Short: "List the stores", Args: cobra.NoArgs, RunE: a.withDaemon(func(ctx context.Context, client *api.Client, _ []string) error {
		stores, err := client.Stores(ctx)
		if err != nil {
			return err
		}
		return show(a, stores, func(out *printer) { printStores(out, stores) })
	})}
}

func (a *app) storeShow() *cobra.Command {
	var f puzzleFlag
	cmd := &cobra.Command{
		Use: "show -p PUZZLE", Short: "Show a puzzle's stores, with their states per distance", Args: cobra.NoArgs,
		RunE: a.withDaemon(func(ctx context.Context, client *api.Client, _ []string) error {
			_, p, err := f.one(0)
			if err != nil {
				return err
			}
			stores, err := client.Stores(ctx)
			if err != nil {
				return err
			}
			stores = slices.DeleteFunc(stores, func(s search.StoreInfo) bool { return s.Fingerprint != p.Fingerprint().String() })
			return show(a, stores, func(out *printer) {
				printStores(out, stores)
				for _, s := range stores {
					out.line("states per distance from goal %s: %v", shortID(s.Goal), s.Growth)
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
		Use: "export -p PUZZLE [-o FILE]", Short: "Write a store's states with their paths, as CSV or JSON lines", Args: cobra.NoArgs,
		RunE: a.withDaemon(func(ctx context.Context, client *api.Client, _ []string) (err error) {
			var q api.StoreQuery
			if q.Goal, err = optionalState("--to", goal); err == nil {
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
					return w.Write([]string{format.Guard(s.State.String()), strconv.Itoa(s.Distance), strconv.FormatBool(s.Optimal), format.Guard(strings.Join(s.Path, " "))})
				})
			})
		}),
	}
	f.add(cmd)
	cmd.Flags().StringVar(&goal, "to", "", "the store's goal `state` (default: the puzzle's)")
	cmd.Flags().StringVarP(&output, "output", "o", "", "`file` to write (default: standard output)")
	return cmd
}

func (a *app) prepareCommand() *cobra.Command {
	var (
		f     workFlags
		goals []string
		file  string
	)
	cmd := &cobra.Command{
		Use:   "prepare -p PUZZLE",
		Short: "Build a puzzle's stores and tables now",
		Long: `Build the goal-side ball and the solvers' tables as large as the memory budget allows, store them,
and wait. Searches work without this, but find shorter paths and more proofs with it.

Where labels repeat, tables belong to a goal: name those that you will use with --to or --for.`,
		Example: "  cayleyctl prepare -p topspin:20,4\n  cayleyctl prepare -p puzzle_info.csv#globe_3/4 --for puzzles.csv",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			var request api.PrepareRequest
			if request.Goals, err = parseStates("goal", goals); err != nil {
				return err
			}
			ref, p, err := f.puzzle.one(len(slices.Concat(request.Goals[:min(1, len(request.Goals))]...)))
			if err == nil && file != "" {
				var more []puzzle.State
				more, err = parseFile(file, func(r io.Reader) ([]puzzle.State, error) { return goalsIn(r, p) })
				request.Goals = append(request.Goals, more...)
			}
			if err != nil {
				return err
			}
			request.Work = f.work(ref)
			return submit(cmd.Context(), a, f.detach, request, (*api.Client).Prepare, a.showPrepared)
		},
	}
	f.addBasic(cmd)
	cmd.Flags().StringArrayVar(&goals, "to", nil, "a goal `state` to prepare for (default: the puzzle's)")
	cmd.Flags().StringVar(&file, "for", "", "batch `file` whose goals for this puzzle to prepare for")
	return cmd
}

// goalsIn returns the different goals of the rows that fit a puzzle.
func goalsIn(r io.Reader, p *puzzle.Puzzle) (goals []puzzle.State, err error) {
	table, err := format.ReadStates(r)
	if err != nil {
		return nil, err
	}
	seen := map[string]bool{}
	for row, err := range table.Rows() {
		if err != nil {
			return nil, err
		}
		if row.Goal == nil {
			row.Goal = p.Goal(row.State)
		}
		if pair, err := p.Pair(row.State, row.Goal); err == nil && (row.Type == "" || row.Type == p.Name()) && !seen[fmt.Sprint(pair.Goal)] {
			seen[fmt.Sprint(pair.Goal)], goals = true, append(goals, row.Goal)
		}
	}
	if len(goals) == 0 {
		return nil, puzzle.Invalid("none of its rows is for %s", p.Name())
	}
	return goals, nil
}

func (a *app) showPrepared(r api.PrepareResult) error {
	return show(a, r, func(out *printer) {
		printStores(out, r.Stores)
		out.line("ready after %s", elapsedText(r.ElapsedMS))
	})
}
