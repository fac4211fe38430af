package ctl

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/puzzle"
)

// The commands in this file need no daemon.

type stateOutput struct {
	State puzzle.State `json:"state"`
}

// startAndWord reads a puzzle, a word, and a state that defaults to the puzzle's goal.
func startAndWord(f *puzzleFlag, from string, args []string) (p *puzzle.Puzzle, start puzzle.State, word puzzle.Word, err error) {
	if start, err = optionalState("--from", from); err == nil {
		_, p, word, err = puzzleAndWord(f, len(start), args)
	}
	if err == nil && start == nil {
		start = p.Goal(nil)
	}
	return p, start, word, err
}

func (a *app) applyCommand() *cobra.Command {
	var (
		f    puzzleFlag
		from string
	)
	cmd := &cobra.Command{
		Use:     "apply -p PUZZLE [--from STATE] WORD",
		Short:   "Print the state that a word leads to",
		Example: "  cayleyctl apply -p topspin:20,4 LLXR\n  cayleyctl apply -p pancake --from \"3 1 2\" R3.R2",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			p, state, word, err := startAndWord(&f, from, args)
			if err == nil {
				state, err = p.Apply(state, word)
			}
			if err != nil {
				return err
			}
			return show(a, stateOutput{state}, func(out *printer) { out.line("%s", state) })
		},
	}
	f.add(cmd)
	cmd.Flags().StringVar(&from, "from", "", "the `state` to start from (default: the puzzle's goal)")
	return cmd
}

func scrambleSource(seed *uint64) *rand.Rand {
	return rand.New(rand.NewPCG(*cmp.Or(seed, new(rand.Uint64())), 0x5c4a))
}

// groupLimit is how long a command may spend working out a puzzle's group.
const groupLimit = 20 * time.Second

// scrambled returns a state so many random moves from another, or with nil moves a uniformly random
// one. A nil state is the puzzle's goal.
func scrambled(ctx context.Context, p *puzzle.Puzzle, from puzzle.State, moves *int, rng *rand.Rand) (puzzle.State, error) {
	if from == nil {
		from = p.Goal(nil)
	}
	if moves != nil {
		if *moves > puzzle.MaxWordLength {
			return nil, puzzle.Invalid("a scramble of %d moves is past the limit of %d", *moves, puzzle.MaxWordLength)
		}
		return p.Apply(from, p.RandomWord(*moves, rng))
	}
	ctx, cancel := context.WithTimeout(ctx, groupLimit)
	defer cancel()
	element, err := p.RandomElement(ctx, rng)
	if err != nil {
		return nil, fmt.Errorf("the group of %s is too large to draw from uniformly; scramble by a number of moves instead", p.Name())
	}
	return p.Permute(from, element)
}

func (a *app) scrambleCommand() *cobra.Command {
	var (
		f     puzzleFlag
		from  string
		moves *int
		seed  *uint64
		count = 1
	)
	cmd := &cobra.Command{
		Use:     "scramble -p PUZZLE",
		Short:   "Print random states",
		Long:    "Print states drawn uniformly from those that can be solved, or with --moves by a random walk.",
		Example: "  cayleyctl scramble -p topspin:20,4 --count 100 --seed 1 > states.txt",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			start, err := optionalState("--from", from)
			if err != nil {
				return err
			}
			_, p, err := f.one(len(start))
			if err != nil {
				return err
			}
			rng := scrambleSource(seed)
			return writeTo("", func(out *printer) (err error) {
				for i := 0; i < count && err == nil; i++ {
					var state puzzle.State
					if state, err = scrambled(cmd.Context(), p, start, moves, rng); err == nil && a.json {
						err = writeJSON(out, stateOutput{state})
					} else if err == nil {
						_, err = fmt.Fprintln(out, state)
					}
					err = cmp.Or(err, cmd.Context().Err())
				}
				return err
			})
		},
	}
	f.add(cmd)
	cmd.Flags().Func("moves", "`number` of random moves", natural(&moves))
	cmd.Flags().Func("count", "`number` of states (default 1)", positive(&count))
	cmd.Flags().StringVar(&from, "from", "", "the `state` to scramble (default: the puzzle's goal)")
	seedFlag(cmd.Flags(), &seed)
	return cmd
}

type puzzleOutput struct {
	Name   string   `json:"name"`
	Degree int      `json:"degree"`
	Moves  []string `json:"moves"`
	// Order is empty if the group is too large to work out.
	Order       string       `json:"order,omitzero"`
	Directed    bool         `json:"directed"`
	Goal        puzzle.State `json:"goal"`
	Fingerprint string       `json:"fingerprint"`
}

func (a *app) puzzleCommand() *cobra.Command {
	list := &cobra.Command{Use: "list", Short: "List the built-in puzzles", Args: cobra.NoArgs, RunE: func(*cobra.Command, []string) error {
		return show(a, puzzle.Families(), func(out *printer) {
			var rows []string
			for _, family := range puzzle.Families() {
				rows = append(rows, cells(family.Usage, family.Description))
			}
			out.table(rows...)
		})
	}}
	var f puzzleFlag
	one := &cobra.Command{
		Use: "show -p PUZZLE", Short: "Show a puzzle's size, moves and number of permutations", Args: cobra.NoArgs,
		Example: "  cayleyctl puzzle show -p topspin:7,4\n  cayleyctl puzzle show -p puzzle_info.csv#cube_2/2/2",
		RunE: func(cmd *cobra.Command, _ []string) error {
			_, p, err := f.one(0)
			if err != nil {
				return err
			}
			o := puzzleOutput{Name: p.Name(), Degree: p.Degree(), Directed: p.Directed(), Goal: p.Goal(nil), Fingerprint: p.Fingerprint().String()}
			for _, move := range p.Moves() {
				o.Moves = append(o.Moves, move.Name)
			}
			ctx, cancel := context.WithTimeout(cmd.Context(), groupLimit)
			defer cancel()
			if order, err := p.Order(ctx); err == nil {
				o.Order = order.String()
			}
			return cmp.Or(cmd.Context().Err(), show(a, o, func(out *printer) {
				out.table(cells("name", o.Name), cells("degree", o.Degree), cells("moves", strings.Join(o.Moves, " ")), cells("directed", o.Directed),
					cells("order", cmp.Or(o.Order, "too large to work out")), cells("goal", o.Goal), cells("fingerprint", o.Fingerprint))
			}))
		},
	}
	f.add(one)
	return parent("puzzle", "List and describe puzzles", list, one)
}
