package format

import (
	"io"
	"iter"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/cayleyd/cayleyd/puzzle"
)

// A Row is one row of a table. What the table lacks is zero.
type Row struct {
	Line int
	// ID is the row's own, or else its place among the rows, from 0.
	ID          string
	Type        string
	State, Goal puzzle.State
	Wildcards   int
	// Size is the column n, and Path the text of the column of moves.
	Size, Path string
	// Err says why the row could not be read. It does not repeat the line.
	Err error
}

// A Table is a file of states or paths, read a row at a time.
type Table struct {
	// Titles are the numbers of the lines that were passed over before the first row or the header.
	Titles []int

	lines   *lines
	columns *columns
	header  string
}

// headLines is how far into a file its header may stand.
const headLines = 64

// ReadStates opens a table of states: CSV, TSV or semicolons with a column named state, permutation
// or initial_state, or R's V1..Vn, or with no header a state a line.
func ReadStates(r io.Reader) (*Table, error) {
	t, err := findHeader(r, stateRole)
	if err != nil || t.columns != nil {
		return t, err
	}
	head := slices.DeleteFunc(slices.Clone(t.lines.peek(headLines)), func(l line) bool { return isBlank(l.text) })
	if len(head) == 0 {
		return nil, puzzle.Invalid("the file has no rows")
	}
	// Above rows of numbers, a line of words is a title, or a header whose names are not known.
	first := 0
	if isNumeric(head[len(head)/2].text) {
		first = slices.IndexFunc(head, func(l line) bool { return isNumeric(l.text) })
	}
	if t.columns, err = guessColumns(head[first]); err != nil {
		return nil, err
	}
	if first > 0 && t.columns.delimiter == 0 {
		if names, _ := split(head[first-1].text, ','); len(names) > 1 && len(names) == labelCount(head[first].text) && columnName(names[0]) == "id" {
			return nil, puzzle.Invalid("line %d looks like a header, but names no column state, permutation, initial_state or V1", head[first-1].number)
		}
	}
	t.passOver(head[first].number - 1)
	return t, nil
}

// readPaths opens a table with a column named path, solution or moves.
func readPaths(r io.Reader) (*Table, error) {
	t, err := findHeader(r, pathRole)
	if err == nil && t.columns == nil {
		return nil, puzzle.Invalid("the file has no header with a column named path, solution or moves")
	}
	return t, err
}

func findHeader(r io.Reader, want role) (*Table, error) {
	t := &Table{lines: newLines(r)}
	for i, l := range t.lines.peek(headLines) {
		if strings.ContainsRune(l.text, 0) || strings.HasPrefix(l.text, "PK\x03\x04") {
			return nil, puzzle.Invalid("line %d is not text; if this is a spreadsheet or an archive, save it as CSV", l.number)
		}
		var err error
		if len(l.text) < 1<<20 {
			t.columns, err = header(l, want)
		}
		if err != nil {
			return nil, err
		}
		if t.columns != nil {
			t.passOver(i)
			t.lines.skip(1)
			t.header = l.text
			break
		}
	}
	return t, t.lines.err()
}

func (t *Table) passOver(count int) {
	for _, l := range t.lines.peek(count) {
		if !isBlank(l.text) {
			t.Titles = append(t.Titles, l.number)
		}
	}
	t.lines.skip(count)
}

// isBlank holds for empty rows as spreadsheets write them, and for comments.
func isBlank(text string) bool {
	rest := strings.TrimFunc(text, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`,;|"`, r) })
	return rest == "" || strings.HasPrefix(text, "# ") || text == "#"
}

// isNumeric reports whether most of a line's words are numbers.
func isNumeric(text string) bool {
	balance := 0
	for _, word := range strings.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`,;|"'[](){}`, r) }) {
		if _, err := strconv.ParseFloat(word, 64); err == nil {
			balance++
		} else {
			balance--
		}
	}
	return balance > 0
}

// Has reports whether the header has a column of a name, given in lower case.
func (t *Table) Has(name string) bool { return slices.Contains(t.columns.names, name) }

// Rows yields each row once. A bad row has its Err set; an error beside it ends the file.
func (t *Table) Rows() iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		for index := 0; len(t.lines.peek(1)) > 0; {
			l := t.nextRecord()
			if isBlank(l.text) || strings.TrimPrefix(l.text, "\ufeff") == t.header { // joined files repeat the header
				continue
			}
			row := Row{Line: l.number, ID: strconv.Itoa(index)}
			if row.Err = t.fill(&row, l.text); !yield(row, nil) {
				return
			}
			index++
		}
		if err := t.lines.err(); err != nil {
			yield(Row{}, err)
		}
	}
}

// maxCellLines is how many lines a quoted cell may span. A quote that is never closed costs one row.
const maxCellLines = 16

func (t *Table) nextRecord() line {
	record, used := t.lines.peek(1)[0], 1
	if strings.Count(record.text, `"`)%2 == 1 {
		text := record.text
		for i, next := range t.lines.peek(maxCellLines)[1:] {
			if text += "\n" + next.text; strings.Contains(next.text, `"`) {
				if cells, err := split(text, t.columns.delimiter); err == nil && strings.Count(next.text, `"`)%2 == 1 && len(cells) <= len(t.columns.roles) {
					record.text, used = text, i+2
				}
				break
			}
		}
	}
	t.lines.skip(used)
	return record
}

func (t *Table) fill(row *Row, text string) error {
	cells, err := t.cells(text)
	if err != nil {
		return err
	}
	c := t.columns
	if len(cells) == len(c.roles)+1 {
		row.ID, cells = cells[0], cells[1:]
	}
	cell := func(r role) string {
		if i := slices.Index(c.roles, r); i >= 0 && i < len(cells) {
			return cells[i]
		}
		return ""
	}
	if id := cell(idRole); !utf8.ValidString(id) {
		return puzzle.Invalid("the id %q is not UTF-8; save the file as UTF-8", id)
	} else if id != "" {
		row.ID = id
	}
	row.Type, row.Size, row.Path = cell(typeRole), cell(sizeRole), cell(pathRole)
	state := cell(stateRole)
	for number, i := range c.labels {
		if i < len(cells) && cells[i] != "" && cells[i] != "NA" {
			if len(row.State) < number {
				return puzzle.Invalid("the cell V%d is empty", len(row.State)+1)
			}
			row.State = append(row.State, puzzle.Label(cells[i]))
		}
	}
	if c.has(stateRole) || c.has(labelRole) {
		if row.State, err = puzzle.ParseState(state + row.State.String()); err != nil {
			return err
		}
	}
	if goal := cell(goalRole); goal != "" {
		if row.Goal, err = puzzle.ParseState(goal); err != nil {
			return puzzle.Invalid("in the goal: %w", err)
		}
	}
	if text := cell(wildcardsRole); text != "" {
		if row.Wildcards, err = strconv.Atoi(strings.TrimSuffix(text, ".0")); err != nil {
			return puzzle.Invalid("the number of wildcards, %q, is not a whole number", text)
		}
	}
	return nil
}

// cells returns at most a cell per column, or one more if that is a row name of R's.
func (t *Table) cells(text string) ([]string, error) {
	c := t.columns
	cells, err := split(text, c.delimiter)
	extra, at := len(cells)-len(c.roles), slices.Index(c.roles, stateRole)
	switch {
	case err != nil || extra <= 0 || extra == 1 && c.has(labelRole) && !c.has(idRole) && strings.HasPrefix(text, `"`):
		return cells, err
	case at < 0 || c.has(goalRole) || c.has(pathRole) || slices.ContainsFunc(cells[at:at+extra+1], func(cell string) bool { return labelCount(cell) > 1 }):
		return nil, puzzle.Invalid("the row has %d cells, but the table has %d columns; put quotes around a cell that contains %q", len(cells), len(c.roles), c.delimiter)
	}
	// The state's own labels were split by the delimiter.
	return slices.Replace(cells, at, at+extra+1, strings.Join(cells[at:at+extra+1], " ")), nil
}
