package input

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/ctl/internal/render"
	"github.com/cayleyd/cayleyd/ctl/internal/statetext"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/format"
)

// A RowReader turns the text in a row into states, and prints notes on how it read them.
type RowReader struct {
	Puzzles  *PuzzleSet
	Notation string
	// GoalsGiven means that the rows' labels do not decide their goals.
	GoalsGiven bool

	// These count rows. A batch does that while it prints results.
	mistyped, unusual atomic.Int64

	notes      int
	said       map[string]bool // what is said only once for a file
	labelSets  int             // of unusual labels that had a note
	recoloured bool
}

const (
	// MaxRowNotes keeps a file that is unusual throughout from burying the results.
	MaxRowNotes = 100
	// maxLabelSets is lower, since unusual labels are often meant.
	maxLabelSets = 5
)

func (r *RowReader) readerFor(row format.Row) statetext.Reader {
	return statetext.Reader{
		Notation: r.Notation,
		Puzzle:   func(labels int) (*puzzle.Puzzle, error) { return r.Puzzles.Get(row.Type, labels) },
	}
}

// Read fills in the states of a row, or its error.
func (r *RowReader) Read(row format.Row) format.Row {
	if row.Err == nil && row.StateText != "" {
		row.State, row.Err = r.readState(row, row.StateText)
	}
	if row.Err == nil && row.GoalText != "" {
		row.Err = r.readGoals(&row)
	}
	if row.Err == nil {
		r.remarkOnLabels(row)
	}
	return row
}

func (r *RowReader) readState(row format.Row, text string) (puzzle.State, error) {
	state, reading, err := r.readerFor(row).Read(text)
	if reading != "" && r.isNew(reading) {
		r.noteOn(row, "here and in any later row like it, "+reading)
	}
	return state, err
}

func (r *RowReader) readGoals(row *format.Row) error {
	for i, text := range goalTexts(row.GoalText) {
		goal, err := r.readState(*row, text)
		switch {
		case err != nil:
			return puzzle.Invalid("in the goal: %w", err)
		case i == 0:
			row.Goal = goal
		default:
			row.OtherGoals = append(row.OtherGoals, goal)
		}
	}
	return nil
}

// goalTexts takes apart a JSON list of states, as the API's field goals has it. Other text is one goal.
func goalTexts(text string) (texts []string) {
	const longest = 4 << 20 // a longer one is refused whole
	var members []json.RawMessage
	if !strings.HasPrefix(text, "[") || len(text) > longest || json.Unmarshal([]byte(text), &members) != nil {
		return []string{text}
	}
	for _, member := range members {
		var quoted string
		switch {
		case member[0] == '[':
			texts = append(texts, string(member))
		case json.Unmarshal(member, &quoted) == nil && (len(members) == 1 || couldBeState(quoted)):
			texts = append(texts, quoted)
		default:
			return []string{text}
		}
	}
	return texts
}

// couldBeState tells a list, cycles or a cube's facelets from one label.
func couldBeState(text string) bool {
	const fewestFacelets = 24
	return strings.ContainsAny(text, " ,;(") || len(text) >= fewestFacelets
}

func (r *RowReader) remarkOnLabels(row format.Row) {
	reader := r.readerFor(row)
	if row.Goal == nil {
		if slip := reader.Mistyped(row.State); slip != "" {
			r.mistyped.Add(1)
			r.noteOn(row, slip)
			return
		}
	}
	if labels := reader.Unusual(row.State); labels != "" {
		r.unusual.Add(1)
		if r.labelSets < maxLabelSets && r.isNew(labelSet(row.State)) {
			r.labelSets++
			r.noteOn(row, labels)
		}
	}
	if row.Goal == nil && !r.GoalsGiven && !r.recoloured {
		if colours := reader.Recoloured(row.State); colours != "" {
			r.recoloured = true
			r.noteOn(row, "here and in any later row like it, "+colours)
		}
	}
}

// labelSet is equal for states that have the same labels.
func labelSet(state puzzle.State) string {
	return puzzle.State(slices.Sorted(slices.Values(state))).String()
}

// remarkOnFields names each field that is not read, where it first comes.
func (r *RowReader) remarkOnFields(row format.Row) {
	remark := func(names []string, advice string) {
		for _, name := range names {
			if text := fmt.Sprintf("the field %.40q is not used%s", name, advice); r.isNew(text) {
				r.noteOn(row, text)
			}
		}
	}
	likeGoal, others := row.Unused()
	remark(likeGoal, "; if it says what to solve the row to, name it goal, goals or wildcards")
	remark(others, "")
}

// isNew holds the first time that it is given a text, until the notes have run out.
func (r *RowReader) isNew(text string) bool {
	if r.said[text] || r.notes > MaxRowNotes {
		return false
	}
	if r.said == nil {
		r.said = map[string]bool{}
	}
	r.said[text] = true
	return true
}

func (r *RowReader) noteOn(row format.Row, text string) {
	r.notes++
	switch {
	case r.notes <= MaxRowNotes:
		output.Note(fmt.Sprintf("row %s (line %d): %s", row.ID, row.Line, text))
	case r.notes == MaxRowNotes+1:
		output.Note("there are more rows like these, which are only counted")
	}
}

// SumUpNotes counts the rows whose labels were remarked on.
func (r *RowReader) SumUpNotes() {
	if count := r.mistyped.Load(); count > 0 {
		output.Say("%s with labels that look mistyped; the goal of each is its own labels, sorted",
			render.Plural(count, "row"))
	}
	if count := r.unusual.Load(); count > 1 {
		output.Say("%s with labels that are neither a run of numbers, nor letters, nor the puzzle's own",
			render.Plural(count, "row"))
	}
}
