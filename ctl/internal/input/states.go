package input

import (
	"fmt"

	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/ctl/internal/statetext"
	"github.com/cayleyd/cayleyd/puzzle"
)

func (f *Puzzle) reader() statetext.Reader {
	return statetext.Reader{Notation: f.Notation, Puzzle: func(labels int) (*puzzle.Puzzle, error) {
		_, p, err := f.One(labels)
		return p, err
	}}
}

// state reads a state from the command line, and says which reading it took if there are two.
func (f *Puzzle) state(text string) (puzzle.State, error) {
	state, reading, err := f.reader().Read(text)
	output.Note(reading)
	return state, err
}

// Start reads the state that a command solves or checks. With no goal named, its labels decide the goal,
// so it remarks on any that are unusual.
func (f *Puzzle) Start(text string, hasGoal bool) (puzzle.State, error) {
	state, err := f.state(text)
	if err == nil && !hasGoal {
		output.Note(f.reader().Remark(state))
		output.Note(f.reader().Recoloured(state))
	}
	return state, err
}

// OptionalState returns nil for a flag that was not given.
func (f *Puzzle) OptionalState(flag, text string) (puzzle.State, error) {
	if text == "" {
		return nil, nil
	}
	state, err := f.state(text)
	if err != nil {
		return nil, puzzle.Invalid("%s: %w", flag, err)
	}
	output.Note(f.reader().Remark(state))
	return state, nil
}

// States reads several states, which messages call "goal 2" or "waypoint 3".
func (f *Puzzle) States(what string, texts []string) (states []puzzle.State, err error) {
	noted := map[string]bool{}
	for i, text := range texts {
		state, err := f.state(text)
		if err != nil {
			return nil, puzzle.Invalid("%s %d: %w", what, i+1, err)
		}
		if remark := f.reader().Remark(state); remark != "" && !noted[labelSet(state)] {
			noted[labelSet(state)] = true
			output.Note(fmt.Sprintf("%s %d: %s", what, i+1, remark))
		}
		states = append(states, state)
	}
	return states, nil
}
