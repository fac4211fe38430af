package ctl

import (
	"errors"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/ctl/internal/input"
	"github.com/cayleyd/cayleyd/ctl/internal/statetext"
	"github.com/cayleyd/cayleyd/puzzle"
)

// addPuzzle adds -p and --moves.
func addPuzzle(cmd *cobra.Command, f *input.Puzzle) {
	addPuzzleOnly(cmd, f)
	cmd.Flags().Func("moves", "`list` of the only moves to use, as in R,U; R brings along R' or -R", f.KeepMoves)
}

// addPuzzleOnly is for a command whose --moves means something else.
func addPuzzleOnly(cmd *cobra.Command, f *input.Puzzle) {
	cmd.Flags().StringVarP(&f.Text, "puzzle", "p", "",
		"the `puzzle`: topspin:N,K, lrx:N and so on (see \"puzzle list\"), or a definition file")
	_ = cmd.RegisterFlagCompletionFunc("puzzle", completeFamilies) // only fails for a flag that does not exist
}

func completeFamilies(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
	var names []string
	for _, family := range puzzle.Families() {
		names = append(names, family.Name+":\t"+family.Usage)
	}
	return names, cobra.ShellCompDirectiveNoSpace
}

// addNotation adds --notation, to a command that reads states.
func addNotation(cmd *cobra.Command, f *input.Puzzle) {
	choices := []string{statetext.List, statetext.Cycles}
	usage := "`form` of a state such as (3,1,2): list or cycles (default: a list if it has every label)"
	cmd.Flags().Func("notation", usage, func(text string) error {
		if !slices.Contains(choices, text) {
			return errors.New("it must be list or cycles")
		}
		f.Notation = text
		return nil
	})
	completeWith(cmd, "notation", choices)
}

// addTable adds the flags of a command that reads a file of states.
func addTable(cmd *cobra.Command, f *input.Puzzle) {
	addNotation(cmd, f)
	yesOrNo := func(into **bool, name, yes, no string) {
		switchFlag(cmd.Flags(), into, name, yes)
		cmd.Flags().BoolFunc("no-"+name, no, func(text string) error {
			value, err := strconv.ParseBool(text)
			*into = new(!value)
			return err
		})
	}
	yesOrNo(&f.Table.Header, "header",
		"the file's first line is a header, even if it looks like a state", "the file has no header")
	yesOrNo(&f.Table.Index, "index",
		"the file's first column holds ids, even with no header to say so",
		"in a file with no header, all columns are labels")
}

// addRoute adds the flags that describe a route.
func addRoute(cmd *cobra.Command, f *input.Route) {
	flags := cmd.Flags()
	flags.StringVar(&f.File, "file", "", "`file` of waypoints, in any form that batch reads; - is standard input")
	flags.BoolVar(&f.AnyOrder, "any-order", false, "the first waypoint comes first, and the rest in any order")
	flags.BoolVar(&f.Return, "return", false, "the route ends at the first waypoint")
}
