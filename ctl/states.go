package ctl

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/ctl/internal/statetext"
	"github.com/cayleyd/cayleyd/puzzle"
)

// addNotation adds --notation, to a command that reads states.
func (f *puzzleFlag) addNotation(cmd *cobra.Command) {
	choices := []string{statetext.List, statetext.Cycles}
	usage := "`form` of a state such as (3,1,2): list or cycles (default: a list if it has every label)"
	cmd.Flags().Func("notation", usage, func(text string) error {
		if !slices.Contains(choices, text) {
			return errors.New("it must be list or cycles")
		}
		f.notation = text
		return nil
	})
	completeWith(cmd, "notation", choices)
}

func (f *puzzleFlag) reader() statetext.Reader {
	return statetext.Reader{Notation: f.notation, Puzzle: func(labels int) (*puzzle.Puzzle, error) {
		_, p, err := f.one(labels)
		return p, err
	}}
}

// state reads a state from the command line, and says which reading it took if there are two.
func (f *puzzleFlag) state(text string) (puzzle.State, error) {
	state, reading, err := f.reader().Read(text)
	note(reading)
	return state, err
}

// start reads the state that a command solves or checks. With no goal named, its labels decide the goal,
// so it remarks on any that are unusual.
func (f *puzzleFlag) start(text string, hasGoal bool) (puzzle.State, error) {
	state, err := f.state(text)
	if err == nil && !hasGoal {
		note(f.reader().Remark(state))
		note(f.reader().Recoloured(state))
	}
	return state, err
}

// optionalState returns nil for a flag that was not given.
func (f *puzzleFlag) optionalState(flag, text string) (puzzle.State, error) {
	if text == "" {
		return nil, nil
	}
	state, err := f.state(text)
	if err != nil {
		return nil, puzzle.Invalid("%s: %w", flag, err)
	}
	note(f.reader().Remark(state))
	return state, nil
}

// states reads several states, which messages call "goal 2" or "waypoint 3".
func (f *puzzleFlag) states(what string, texts []string) (states []puzzle.State, err error) {
	noted := map[string]bool{}
	for i, text := range texts {
		state, err := f.state(text)
		if err != nil {
			return nil, puzzle.Invalid("%s %d: %w", what, i+1, err)
		}
		if remark := f.reader().Remark(state); remark != "" && !noted[labelSet(state)] {
			noted[labelSet(state)] = true
			note(fmt.Sprintf("%s %d: %s", what, i+1, remark))
		}
		states = append(states, state)
	}
	return states, nil
}

// note tells the user how the input was read, unless there is nothing to tell.
func note(text string) {
	if text != "" {
		say("Note: %s.", text)
	}
}
