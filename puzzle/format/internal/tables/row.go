package tables

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/internal/clean"
)

// A Row is one row of a table. What the table lacks is zero.
type Row struct {
	Line int
	// ID is the row's own, or else its place among the rows, from 0.
	ID          string
	Type        string
	State, Goal puzzle.State
	// OtherGoals are for a caller that finds several states in GoalText. Any of them will do in place of Goal.
	OtherGoals []puzzle.State
	// StateText and GoalText stand in for State and Goal under TableOptions.KeepText.
	StateText, GoalText string
	Wildcards           int
	// Size is the column n, and Path the text of the column of moves.
	Size, Path string
	// Err says why the row could not be read. It does not repeat the line.
	Err error

	source record
}

// Cell returns the row's text in the column of a name, given in lower case, if it has that column.
func (r Row) Cell(name string) (text string, ok bool) {
	if r.source.columns == nil {
		return "", false
	}
	i := slices.Index(r.source.names, name)
	return r.source.at(i), i >= 0
}

// JSON returns the object that the row was read from, or "" if it was not read from one.
func (r Row) JSON() string { return r.source.object }

// A record is a row as its file has it.
type record struct {
	*columns
	line   int
	cells  []string
	object string
	err    error
}

func (r record) at(column int) string {
	if column < 0 || column >= len(r.cells) {
		return ""
	}
	return r.cells[column]
}

func (r record) cell(want role) string { return r.at(slices.Index(r.roles, want)) }

func (r record) row(place int, keepText bool) Row {
	row := Row{Line: r.line, ID: strconv.Itoa(place), source: r}
	id := r.cell(idRole)
	if strings.HasPrefix(id, "[") && strings.HasSuffix(id, ",]") { // the [2,] before a row of an R matrix
		id = id[1 : len(id)-2]
	}
	if !utf8.ValidString(id) {
		row.Err = puzzle.Invalid("the id %.40q is not UTF-8; save the file as UTF-8", id)
		return row
	}
	row.ID = cmp.Or(id, row.ID)
	row.Err = r.err
	if row.Err == nil {
		row.Err = r.fill(&row, keepText)
	}
	return row
}

func (r record) fill(row *Row, keepText bool) (err error) {
	row.Type = clean.Text(r.cell(typeRole))
	row.Size = r.cell(sizeRole)
	row.Path = r.cell(pathRole)
	if row.Wildcards, err = parseWildcards(r.cell(wildcardsRole)); err != nil {
		return err
	}

	switch text := r.cell(stateRole); {
	case r.labels.columns != nil:
		row.State, err = r.gather(r.labels)
	case keepText && text != "":
		row.StateText = text
	case r.has(stateRole):
		row.State, err = puzzle.ParseState(text)
	}
	if err != nil {
		return err
	}

	switch text := r.cell(goalRole); {
	case r.hasAny(r.goalLabels):
		row.Goal, err = r.gather(r.goalLabels)
	case isMissing(text):
	case keepText:
		row.GoalText = text
	default:
		row.Goal, err = puzzle.ParseState(text)
	}
	if err != nil {
		return puzzle.Invalid("in the goal: %w", err)
	}
	return nil
}

// hasAny reports whether some cell of a series has a value.
func (r record) hasAny(s series) bool {
	return slices.ContainsFunc(s.columns, func(column int) bool { return !isMissing(r.at(column)) })
}

// gather reads a state that has a column for each label. One that is shorter than others ends in missing values.
func (r record) gather(s series) (puzzle.State, error) {
	var labels []string
	for i, column := range s.columns {
		if isMissing(r.at(column)) {
			continue
		}
		if len(labels) < i {
			return nil, puzzle.Invalid("the cell %s is empty", s.name(len(labels)))
		}
		labels = append(labels, r.at(column))
	}
	state, err := puzzle.ParseState(strings.Join(labels, " "))
	if err == nil && len(state) != len(labels) {
		i := max(0, slices.IndexFunc(labels, hasSeveralLabels))
		return nil, puzzle.Invalid("the cell %s should be one label, but is %.40q", s.name(i), labels[i])
	}
	return state, err
}

// isMissing holds for what spreadsheets, R, pandas and numpy write where there is no value.
func isMissing(cell string) bool {
	switch cell {
	case "", "NA", "<NA>", "NaN", "nan", "None", "null", "NULL", "#N/A":
		return true
	}
	return false
}

func parseWildcards(cell string) (int, error) {
	if isMissing(cell) {
		return 0, nil
	}
	count, err := strconv.ParseFloat(strings.Replace(clean.Text(cell), ",", ".", 1), 64)
	if err != nil || count != math.Trunc(count) || math.Abs(count) > math.MaxInt32 {
		return 0, puzzle.Invalid("the number of wildcards, %.40q, is not a whole number", cell)
	}
	return int(count), nil
}
