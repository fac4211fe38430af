package ctl

import (
	"math/big"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/ctl/internal/input"
	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/ctl/internal/plot"
	"github.com/cayleyd/cayleyd/ctl/internal/render"
	"github.com/cayleyd/cayleyd/puzzle"
)

type cycleOutput struct {
	Order        *big.Int `json:"order"`
	Steps        *big.Int `json:"steps"`
	UniqueStates *big.Int `json:"unique_states"`
	// Counts are those of the word.
	Counts puzzle.Counts  `json:"counts"`
	States []puzzle.State `json:"states,omitzero"`
}

// maxListedLabels bounds a cycle's steps times the size of a state, when they are listed.
const maxListedLabels = 20_000_000

func (a *app) cycleCommand() *cobra.Command {
	var (
		f             input.Puzzle
		from, picture string
		list          bool
	)
	cmd := &cobra.Command{
		Use:   "cycle -p PUZZLE WORD",
		Short: "Analyse the cycle that repeating a word makes",
		Long: `Report how often a word must be repeated to undo itself (order), the moves that takes (steps),
and the different states on the way. The figures hold for any state whose labels all differ.`,
		Example: `  cayleyctl cycle -p topspin:20,4 LXLLX
  cayleyctl cycle -p topspin:7,4 LX --states
  cayleyctl cycle -p topspin:7,4 LXRXX --plot cycle.svg`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			p, seed, text, err := startAndText(cmd.Context(), &f, from, args)
			if err != nil {
				return err
			}
			word, err := input.Word(p, text)
			if err != nil {
				return err
			}
			o, err := analyseCycle(p, seed, word, list)
			if err == nil && picture != "" {
				err = drawTo(picture, plot.OfCycle(p, seed, word, o.Steps), "")
			}
			if err != nil {
				return err
			}
			return show(a, o, func(out *output.Printer, o cycleOutput) {
				out.Table(render.Cells("order", o.Order), render.Cells("steps", o.Steps),
					render.Cells("unique states", o.UniqueStates))
				for i, state := range o.States {
					out.Line("%d\t%s\t%s", i+1, p.Moves()[word[i%len(word)]].Name, state)
				}
			})
		},
	}
	addPuzzle(cmd, &f)
	addNotation(cmd, &f)
	cmd.Flags().BoolVar(&list, "states", false, "also list the state after each step")
	cmd.Flags().StringVar(&from, "from", "", "the `state` that the list starts from (default: the puzzle's goal)")
	cmd.Flags().StringVar(&picture, "plot", "", "draw the cycle to a `file`: .html, .svg, .png or .csv")
	return cmd
}

func analyseCycle(p *puzzle.Puzzle, seed puzzle.State, word puzzle.Word, list bool) (cycleOutput, error) {
	cycle, err := p.Cycle(word)
	if err != nil {
		return cycleOutput{}, err
	}
	o := cycleOutput{Order: cycle.Order, Steps: cycle.Steps(), UniqueStates: cycle.UniqueStates(), Counts: p.Counts(word)}
	walk, err := p.Walk(seed, word)
	if err != nil || !list {
		return o, err
	}
	if most := int64(maxListedLabels / len(seed)); o.Steps.Cmp(big.NewInt(most)) > 0 {
		return o, puzzle.Invalid("the cycle has %s steps; the limit for --states on this puzzle is %d", o.Steps, most)
	}
	for _, state := range walk {
		o.States = append(o.States, state)
	}
	return o, nil
}
