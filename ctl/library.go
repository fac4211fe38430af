package ctl

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/combolib"
	"github.com/cayleyd/cayleyd/ctl/internal/input"
	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/ctl/internal/reach"
	"github.com/cayleyd/cayleyd/ctl/internal/render"
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

func (a *app) libraryCommand() *cobra.Command {
	return parent("library", "Manage the libraries of macros and scored combinations",
		listCommand(a, "List the libraries", (*api.Client).Libraries, render.Libraries),
		a.libraryShow(), a.libraryExport(),
		a.meantFor(reach.Working, a.libraryBuild()), a.meantFor(reach.Working, a.libraryImport()),
		a.dropCommand("Delete a puzzle's library", (*api.Client).DropLibraries, withLibraries))
}

// fetchLibrary also returns, if the library is empty, the flags with which the puzzle has one.
func (a *app) fetchLibrary(ctx context.Context, f *workFlags, limit int) (l search.Library, others string, err error) {
	ref, p, err := f.puzzle.One(0)
	if err != nil {
		return l, "", err
	}
	client, err := a.finder.Connect(ctx)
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
				output.Say("Note: this library is empty, but there is one with %s.", others)
			}
			return show(a, library, render.Library)
		},
	}
	addPuzzle(cmd, &f.puzzle)
	addLibraryRules(cmd, &f.options.Rules)
	sortFlag(cmd, &f.options.SortBy, "most_useful")
	cmd.Flags().Func("limit", "`number` of macros, and of combinations; 0 is all (default 20)", natural(&limit))
	return cmd
}

func (a *app) showLibraryChange(r api.LibraryResult) error {
	return show(a, r, render.LibraryChange)
}

func (a *app) libraryBuild() *cobra.Command {
	var f workFlags
	count := 10_000
	cmd := &cobra.Command{
		Use: "build -p PUZZLE", Short: "Score random combinations into a library", Args: cobra.NoArgs,
		Example: "  cayleyctl library build -p topspin:20,4 --count 50000 --combo-length 25",
		RunE: func(cmd *cobra.Command, _ []string) error {
			ref, _, err := f.puzzle.One(0)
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
		f    workFlags
		path string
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
				output.Say("Note: the library of %s is empty; `cayleyctl library list` shows those that are not.", library.Puzzle)
			}
			return output.To(path, func(out *output.Printer) error { return out.JSON(library) })
		},
	}
	addPuzzle(cmd, &f.puzzle)
	addLibraryRules(cmd, &f.options.Rules)
	cmd.Flags().StringVarP(&path, "output", "o", "", "`file` to write (default: standard output)")
	return cmd
}

func (a *app) libraryImport() *cobra.Command {
	var f workFlags
	cmd := &cobra.Command{
		Use:   "import -p PUZZLE FILE",
		Short: "Add an exported library, after checking it against the puzzle",
		Args:  cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			ref, _, err := f.puzzle.One(0)
			if err != nil {
				return err
			}
			library, err := input.ParseFile(args[0], input.Library)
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
