package ctl

import (
	"context"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/combolib"
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

func (a *app) libraryCommand() *cobra.Command {
	return parent("library", "Manage the libraries of macros and scored combinations", a.libraryList(),
		a.libraryShow(), a.libraryBuild(), a.libraryExport(), a.libraryImport(),
		a.dropCommand("Delete a puzzle's library", (*api.Client).DropLibraries, withLibraries))
}

// shortID is enough of a fingerprint to tell puzzles apart, and to name one to drop.
func shortID(id string) string { return id[:min(8, len(id))] }

func (a *app) libraryList() *cobra.Command {
	return &cobra.Command{
		Use:   "list",
		Short: "List the libraries",
		Args:  cobra.NoArgs,
		RunE: a.withDaemon(func(ctx context.Context, client *api.Client, _ []string) error {
			libraries, err := client.Libraries(ctx)
			if err != nil {
				return err
			}
			return show(a, libraries, func(out *printer) {
				rows := []string{cells("PUZZLE", "FINGERPRINT", "MACROS", "COMBINATIONS", "ON DISK", "LAST USED")}
				for _, l := range libraries {
					rows = append(
						rows,
						cells(l.Puzzle, shortID(l.Fingerprint), l.Macros, l.Combinations, bytesText(l.DiskBytes),
							l.LastUsed.Local().Format(time.DateTime)),
					)
				}
				out.table(rows...)
			})
		}),
	}
}

// fetchLibrary also returns, if the library is empty, the flags with which the puzzle has one.
func (a *app) fetchLibrary(ctx context.Context, f *workFlags, limit int) (l search.Library, others string, err error) {
	ref, p, err := f.puzzle.one(0)
	if err != nil {
		return l, "", err
	}
	client, err := a.connect(ctx)
	if err != nil {
		return l, "", err
	}
	l, err = client.Library(ctx, api.LibraryQuery{Work: f.work(ref), Limit: limit})
	if err != nil || l.Total+l.TotalMacros > 0 {
		return l, "", err
	}
	stored, err := withLibraries(ctx, client)
	return l, strings.Join(flagsToReach(p, stored), " or "), err
}

// addLibraryRules takes the rules that the searches had.
func addLibraryRules(cmd *cobra.Command, rules *search.Rules) {
	metricFlag(cmd, &rules.Metric)
	cmd.Flags().BoolVar(&rules.AnyRotation, "any-rotation", false, "changes nothing: one library serves every goal")
}

func (a *app) libraryShow() *cobra.Command {
	var f workFlags
	limit := new(20)
	cmd := &cobra.Command{
		Use: "show -p PUZZLE", Short: "Show a library's best entries and what they do", Args: cobra.NoArgs,
		Example: "  cayleyctl library show -p topspin:14,4 --sort-by longest,most_unique --limit 5",
		RunE: func(cmd *cobra.Command, _ []string) error {
			if f.options.SortBy == nil {
				f.options.SortBy = []combolib.Criterion{combolib.MostUseful}
			}
			library, others, err := a.fetchLibrary(cmd.Context(), &f, *limit)
			if err != nil {
				return err
			}
			if others != "" {
				say("Note: this library is empty, but there is one with %s.", others)
			}
			return show(a, library, func(out *printer) { printLibrary(out, library) })
		},
	}
	f.puzzle.add(cmd)
	addLibraryRules(cmd, &f.options.Rules)
	sortFlag(cmd, &f.options.SortBy, "most_useful")
	cmd.Flags().Func("limit", "`number` of macros, and of combinations; 0 is all (default 20)", natural(&limit))
	return cmd
}

func printLibrary(out *printer, library search.Library) {
	out.line("%s has %s and %s.",
		library.Puzzle, plural(library.TotalMacros, "macro"), plural(library.Total, "combination"))
	var rows []string
	if len(library.Macros) > 0 {
		rows = append(rows, "", cells("SOLVES", "LENGTH", "SOURCES", "CYCLES", "MACRO"))
	}
	for _, m := range library.Macros {
		sources := strings.Join(m.Sources, ",")
		rows = append(rows, cells(m.Solves, m.Length, sources, cyclesText(m.Effect), strings.Join(m.Word, ".")))
	}
	if len(library.Combinations) > 0 {
		rows = append(rows, "", cells(
			"SOLVES", "LENGTH", "ORDER", "STEPS", "UNIQUE", "USES", "BRIDGES", "INTERSECTIONS", "CYCLES", "COMBINATION"))
	}
	for _, c := range library.Combinations {
		rows = append(rows, cells(c.Solves, c.Length, c.Order, c.Steps, c.UniqueStates, c.Uses, c.Bridges,
			c.Intersections, cyclesText(c.Effect), strings.Join(c.Word, ".")))
	}
	if len(library.Criteria) > 0 {
		rows = append(rows, "", cells("CRITERION", "USES", "STATES", "BRIDGES", "INTERSECTIONS"))
	}
	for _, criterion := range slices.Sorted(maps.Keys(library.Criteria)) {
		r := library.Criteria[criterion]
		rows = append(rows, cells(criterion, r.Uses, r.States, r.Bridges, r.Intersections))
	}
	out.table(rows...)
}

// widestCycles keeps a table readable. The JSON has more.
const widestCycles = 60

func cyclesText(e search.Effect) string {
	if e.Cycles == "" || len(e.Cycles) > widestCycles {
		return "moves " + plural(e.Points, "point")
	}
	return e.Cycles
}

func (a *app) showLibraryChange(r api.LibraryResult) error {
	return show(a, r, func(out *printer) {
		out.line("added %s and %s; the library has %s and %s (%s, on %s)", plural(r.AddedMacros, "macro"),
			plural(r.Added, "combination"), humanize.Comma(int64(r.TotalMacros)), humanize.Comma(int64(r.Total)),
			elapsedText(r.ElapsedMS), r.Device)
	})
}

func (a *app) libraryBuild() *cobra.Command {
	var f workFlags
	count := 10_000
	cmd := &cobra.Command{
		Use: "build -p PUZZLE", Short: "Score random combinations into a library", Args: cobra.NoArgs,
		Example: "  cayleyctl library build -p topspin:20,4 --count 50000 --combo-length 25",
		RunE: func(cmd *cobra.Command, _ []string) error {
			ref, _, err := f.puzzle.one(0)
			if err != nil {
				return err
			}
			return submit(cmd.Context(), a, &f, api.LibraryRequest{Work: f.work(ref), Count: count},
				(*api.Client).ExtendLibrary, a.showLibraryChange)
		},
	}
	f.addBasic(cmd)
	addLibraryRules(cmd, &f.options.Rules)
	f.addCombos(cmd)
	cmd.Flags().Func("count", "`number` of combinations (default 10000)", positive(&count))
	return cmd
}

func (a *app) libraryExport() *cobra.Command {
	var (
		f      workFlags
		output string
	)
	cmd := &cobra.Command{
		Use: "export -p PUZZLE [-o FILE]", Short: "Write a library as JSON", Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			library, others, err := a.fetchLibrary(cmd.Context(), &f, 0)
			switch {
			case err != nil:
				return err
			case others != "":
				return puzzle.Invalid("the library of %s is empty, but there is one with %s", library.Puzzle, others)
			case library.Total+library.TotalMacros == 0:
				say("Note: the library of %s is empty; `cayleyctl library list` shows those that are not.", library.Puzzle)
			}
			return writeTo(output, func(out *printer) error { return writeJSON(out, library) })
		},
	}
	f.puzzle.add(cmd)
	addLibraryRules(cmd, &f.options.Rules)
	cmd.Flags().StringVarP(&output, "output", "o", "", "`file` to write (default: standard output)")
	return cmd
}

func (a *app) libraryImport() *cobra.Command {
	var f workFlags
	cmd := &cobra.Command{
		Use:   "import -p PUZZLE FILE",
		Short: "Add an exported library, after checking it against the puzzle",
		Args:  cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			ref, _, err := f.puzzle.one(0)
			if err != nil {
				return err
			}
			library, err := parseFile(args[0], readLibrary)
			if err != nil {
				return err
			}
			return submit(cmd.Context(), a, &f, api.LibraryRequest{Work: f.work(ref), Import: &library},
				(*api.Client).ExtendLibrary, a.showLibraryChange)
		},
	}
	f.addBasic(cmd)
	addLibraryRules(cmd, &f.options.Rules)
	return cmd
}
