package ctl

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/ctl/internal/input"
	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/puzzle"
)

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
		f     = input.Puzzle{AnySize: true}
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
			start, err := f.OptionalState("--from", from)
			if err != nil {
				return err
			}
			_, p, err := f.One(len(start))
			if err != nil {
				return err
			}
			rng := scrambleSource(seed)
			return output.To("", func(out *output.Printer) error {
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
	addPuzzleOnly(cmd, &f)
	cmd.Flags().Func("moves", "`number` of random moves; or, as in other commands, a list of the only moves to use",
		func(text string) error {
			if _, err := strconv.ParseFloat(text, 64); err == nil || text == "" {
				return natural(&moves)(text)
			}
			return f.KeepMoves(text)
		})
	cmd.Flags().Func("count", "`number` of states (default 1)", positive(&count))
	cmd.Flags().StringVar(&from, "from", "", "the `state` to scramble (default: the puzzle's goal)")
	addNotation(cmd, &f)
	seedFlag(cmd.Flags(), &seed)
	return cmd
}

func (a *app) writeState(out *output.Printer, state puzzle.State) error {
	if a.json {
		return out.JSON(stateOutput{state})
	}
	_, err := fmt.Fprintln(out, state)
	return err
}
