package ctl

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/puzzle"
)

// The commands in this file need no daemon.

type stateOutput struct {
	State puzzle.State `json:"state"`
}

// startAndText reads a puzzle, a state that defaults to the puzzle's goal, and the text of a word.
func startAndText(
	ctx context.Context,
	f *puzzleFlag,
	from string,
	args []string,
) (p *puzzle.Puzzle, start puzzle.State, text string, err error) {
	if start, err = f.optionalState("--from", from); err != nil {
		return nil, nil, "", err
	}
	if _, p, err = f.one(len(start)); err != nil {
		return nil, nil, "", err
	}
	if start == nil {
		start = p.Goal(nil)
	}
	text, err = textArgument(ctx, args)
	return p, start, text, err
}

// startAndWord is startAndText with the word spelt in the puzzle's moves.
func startAndWord(
	ctx context.Context, f *puzzleFlag, from string, args []string,
) (*puzzle.Puzzle, puzzle.State, puzzle.Word, error) {
	p, start, text, err := startAndText(ctx, f, from, args)
	if err != nil {
		return nil, nil, nil, err
	}
	word, err := readWord(p, text)
	return p, start, word, err
}

func (a *app) applyCommand() *cobra.Command {
	var (
		f    = puzzleFlag{anySize: true}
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
			expression, err := readExpression(p, text)
			if err != nil {
				return err
			}
			end, err := p.Permute(start, expression.Perm())
			if err != nil {
				return err
			}
			return show(a, stateOutput{end}, func(out *printer) { out.line("%s", end) })
		},
	}
	f.add(cmd)
	cmd.Flags().StringVar(&from, "from", "", "the `state` to start from (default: the puzzle's goal)")
	f.addNotation(cmd)
	return cmd
}

func scrambleSource(seed *uint64) *rand.Rand {
	return rand.New(rand.NewPCG(*cmp.Or(seed, new(rand.Uint64())), 0x5c4a))
}

// groupLimit is how long a command may spend working out a puzzle's group.
const groupLimit = 20 * time.Second

// scrambled returns a state so many random moves from another, or with nil moves a uniformly random
// one. A nil state is the puzzle's goal.
func scrambled(
	ctx context.Context,
	p *puzzle.Puzzle,
	from puzzle.State,
	moves *int,
	rng *rand.Rand,
) (puzzle.State, error) {
	if from == nil {
		from = p.Goal(nil)
	}
	if moves != nil {
		if *moves > puzzle.MaxWordLength {
			return nil, puzzle.Invalid("a scramble of %d moves is past the limit of %d", *moves, puzzle.MaxWordLength)
		}
		if p.Unlisted() != nil {
			return nil, puzzle.Invalid("%s has too many moves to walk by; leave out the number of moves", p.Name())
		}
		return p.Apply(from, p.RandomWord(*moves, rng))
	}
	ctx, cancel := context.WithTimeout(ctx, groupLimit)
	defer cancel()
	element, err := p.RandomElement(ctx, rng)
	if err != nil {
		return nil, fmt.Errorf("the group of %s is too large to draw from uniformly; scramble by a number of moves instead",
			p.Name())
	}
	return p.Permute(from, element)
}

func (a *app) scrambleCommand() *cobra.Command {
	var (
		f     = puzzleFlag{anySize: true}
		from  string
		moves *int
		seed  *uint64
		count = 1
	)
	cmd := &cobra.Command{
		Use:   "scramble -p PUZZLE",
		Short: "Print random states",
		Long:  "Print states drawn uniformly from those that can be solved, or with --moves by a random walk.",
		Example: "  cayleyctl scramble -p topspin:20,4 --count 100 --seed 1 > states.txt\n" +
			"  cayleyctl scramble -p cube:3 --moves 20 --moves R,U",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			start, err := f.optionalState("--from", from)
			if err != nil {
				return err
			}
			_, p, err := f.one(len(start))
			if err != nil {
				return err
			}
			rng := scrambleSource(seed)
			return writeTo("", func(out *printer) error {
				for range count {
					state, err := scrambled(cmd.Context(), p, start, moves, rng)
					if err == nil {
						err = a.writeState(out, state)
					}
					if err := cmp.Or(cmd.Context().Err(), err); err != nil {
						return err
					}
				}
				return nil
			})
		},
	}
	f.addPuzzleOnly(cmd)
	cmd.Flags().Func("moves", "`number` of random moves; or, as in other commands, a list of the only moves to use",
		func(text string) error {
			if _, err := strconv.ParseFloat(text, 64); err == nil || text == "" {
				return natural(&moves)(text)
			}
			return f.keepMoves(text)
		})
	cmd.Flags().Func("count", "`number` of states (default 1)", positive(&count))
	cmd.Flags().StringVar(&from, "from", "", "the `state` to scramble (default: the puzzle's goal)")
	f.addNotation(cmd)
	seedFlag(cmd.Flags(), &seed)
	return cmd
}

func (a *app) writeState(out *printer, state puzzle.State) error {
	if a.json {
		return writeJSON(out, stateOutput{state})
	}
	_, err := fmt.Fprintln(out, state)
	return err
}
