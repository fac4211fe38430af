package ctl

import (
	"cmp"
	"context"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/ctl/internal/input"
	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/ctl/internal/render"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

type puzzleOutput struct {
	Name      string   `json:"name"`
	Degree    int      `json:"degree"`
	Moves     []string `json:"moves"`
	Rotations []string `json:"rotations,omitzero"`
	// Order is empty if it could not be worked out in time.
	Order       string       `json:"order,omitzero"`
	Directed    bool         `json:"directed"`
	Goal        puzzle.State `json:"goal"`
	Fingerprint string       `json:"fingerprint"`
}

func (a *app) puzzleCommand() *cobra.Command {
	return parent("puzzle", "List and describe puzzles",
		a.puzzleListCommand(), a.puzzleShowCommand(), a.puzzleResolveCommand())
}

func (a *app) puzzleListCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "list",
		Short: "List the built-in puzzles",
		Args:  cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			return show(a, puzzle.Families(), func(out *output.Printer, families []puzzle.Family) {
				var rows []string
				for _, family := range families {
					rows = append(rows, render.Cells(family.Usage, family.Description))
				}
				out.Table(rows...)
			})
		},
	}
}

func (a *app) puzzleShowCommand() *cobra.Command {
	var f input.Puzzle
	limit := search.Duration(groupLimit)
	cmd := &cobra.Command{
		Use:   "show -p PUZZLE",
		Short: "Show a puzzle's size, moves and number of permutations",
		Long:  "Show a puzzle. The number of its permutations (order) comes last, since it can take a while.",
		Example: `  cayleyctl puzzle show -p topspin:7,4
  cayleyctl puzzle show -p cube:3 --moves R,U
  cayleyctl puzzle show -p puzzle_info.csv#cube_2/2/2`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			_, p, err := f.One(0)
			if err != nil {
				return err
			}
			return a.showPuzzle(cmd.Context(), p, time.Duration(limit))
		},
	}
	addPuzzle(cmd, &f)
	timeFlag(cmd.Flags(), &limit, "time", "`limit` for working out the order (default "+groupLimit.String()+")")
	return cmd
}

func (a *app) showPuzzle(ctx context.Context, p *puzzle.Puzzle, limit time.Duration) error {
	o := puzzleOutput{
		Name:        p.Name(),
		Degree:      p.Degree(),
		Moves:       namesOf(p.Moves()),
		Rotations:   namesOf(p.Rotations()),
		Directed:    p.Directed(),
		Goal:        p.Goal(nil),
		Fingerprint: p.Fingerprint().String(),
	}
	return output.To("", func(out *output.Printer) error {
		if a.json { // one object, so all of it waits for the order
			notice := time.AfterFunc(time.Second, func() {
				output.Say("Working out the order, for up to %s; --time sets that.", limit)
			})
			defer notice.Stop()
			o.Order = orderWithin(ctx, p, limit)
			return cmp.Or(ctx.Err(), out.JSON(o))
		}
		field := func(name string, value any) { out.Line("%-12s %v", name, value) }
		field("name", o.Name)
		field("degree", o.Degree)
		field("moves", strings.Join(o.Moves, " "))
		if o.Rotations != nil {
			field("rotations", strings.Join(o.Rotations, " "))
		}
		field("directed", o.Directed)
		field("goal", o.Goal)
		field("fingerprint", o.Fingerprint)
		if err := out.Flush(); err != nil {
			return err
		}
		order := orderWithin(ctx, p, limit)
		if ctx.Err() == nil {
			field("order", cmp.Or(order, "too large to work out in "+limit.String()+"; --time gives it longer"))
		}
		return ctx.Err()
	})
}

// orderWithin returns the number of the puzzle's permutations, or "" if that is not known in time.
func orderWithin(ctx context.Context, p *puzzle.Puzzle, limit time.Duration) string {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	order, err := p.Order(ctx)
	if err != nil {
		return ""
	}
	return order.String()
}

func namesOf(generators []puzzle.Generator) (names []string) {
	for _, generator := range generators {
		names = append(names, generator.Name)
	}
	return names
}

// puzzleResolveCommand lends the readers of definitions to programs that speak to the socket themselves.
func (a *app) puzzleResolveCommand() *cobra.Command {
	var f input.Puzzle
	cmd := &cobra.Command{
		Use:   "resolve -p PUZZLE",
		Short: "Print a puzzle as the API takes it",
		Long: `Print the JSON for the "puzzle" field of a request: the name of a built-in puzzle, or the moves
that a definition file holds.`,
		Example: "  cayleyctl puzzle resolve -p megaminx.gap\n  cayleyctl puzzle resolve -p cube:3 --moves R,U",
		Args:    cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			ref, err := f.Ref()
			if err != nil {
				return err
			}
			return output.To("", func(out *output.Printer) error { return out.JSON(ref) })
		},
	}
	addPuzzle(cmd, &f)
	return cmd
}
