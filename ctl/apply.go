package ctl

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/ctl/internal/input"
	"github.com/cayleyd/cayleyd/puzzle"
)

type stateOutput struct {
	State puzzle.State `json:"state"`
}

func (a *app) applyCommand() *cobra.Command {
	var (
		f    = input.Puzzle{AnySize: true}
		from string
	)
	cmd := &cobra.Command{
		Use:   "apply -p PUZZLE [--from STATE] WORD",
		Short: "Print the state that a word leads to",
		Example: `  cayleyctl apply -p topspin:20,4 LLXR
  cayleyctl apply -p pancake --from "3 1 2" R3.R2
  cayleyctl apply -p cube:3 "[R, U]2 x M2"
  cayleyctl apply -p lrx:6 "X*L^-2*(L*X)^3"`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			p, start, text, err := startAndText(cmd.Context(), &f, from, args)
			if err != nil {
				return err
			}
			expression, err := input.Expression(p, text)
			if err != nil {
				return err
			}
			end, err := p.Permute(start, expression.Perm())
			if err != nil {
				return err
			}
			return a.showLine(stateOutput{end}, "%s", end)
		},
	}
	addPuzzle(cmd, &f)
	cmd.Flags().StringVar(&from, "from", "", "the `state` to start from (default: the puzzle's goal)")
	addNotation(cmd, &f)
	return cmd
}

// startAndText reads a puzzle, a state that defaults to the puzzle's goal, and the text of a word.
func startAndText(
	ctx context.Context, f *input.Puzzle, from string, args []string,
) (p *puzzle.Puzzle, start puzzle.State, text string, err error) {
	if start, err = f.OptionalState("--from", from); err != nil {
		return nil, nil, "", err
	}
	if _, p, err = f.One(len(start)); err != nil {
		return nil, nil, "", err
	}
	if start == nil {
		start = p.Goal(nil)
	}
	text, err = input.TextArgument(ctx, args)
	return p, start, text, err
}
