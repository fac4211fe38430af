// Package tables reads files of states or paths, a row at a time. Package format is its front.
//
// Each form of file is turned into records, which are cells under columns, and one function makes a record a Row.
// A new form is a case in TableOptions.open, and a sequence of records. Scrambles and nets only make sense with a
// puzzle, so ctl/internal/input takes those before they come here. The files are:
//
//	table                      telling a file's form, and the records of delimited text
//	lines, wrapped, cells      its lines, the rows that take several, and their cells
//	header, headless, columns  finding the header or doing without, and what each column is for
//	records, jsonvalue         JSON
//	printed, genomes           printed arrays, and genomes as GRIMM writes them
//	row, unused                a record as a Row, and the columns that play no part in it
//	paths                      results and submissions, matched to the rows of states
package tables

import (
	"cmp"
	"io"
	"iter"
	"slices"
	"strings"

	"github.com/cayleyd/cayleyd/puzzle"
)

// TableOptions settle what a file leaves open. The zero value lets the file's first rows decide.
type TableOptions struct {
	// Header says whether the file has a header, and Index whether its first column holds ids.
	Header, Index *bool
	// KeepText leaves a state that fills one cell in Row.StateText or Row.GoalText, unparsed, for a
	// caller that knows the puzzle and can read more forms than puzzle.ParseState.
	KeepText bool
}

// A Table is a file of states or paths, read a row at a time.
type Table struct {
	// Titles are the numbers of the lines that were passed over before the first row or the header.
	Titles []int
	// Notes say which reading was taken where the file has two, and how to ask for the other.
	Notes []string

	options TableOptions
	lines   *lines
	columns *columns // of the first record
	header  string   // the line that joined files repeat, or "" if there is none or it could be a row
	records iter.Seq[record]
	err     error // what ended the records early
}

// ReadStates opens a table of states, in any of the forms.
func (o TableOptions) ReadStates(r io.Reader) (*Table, error) { return o.open(r, stateRole) }

// open finds the form of a file whose rows must have a state, or a path.
func (o TableOptions) open(r io.Reader, want role) (*Table, error) {
	t := &Table{options: o, lines: newLines(r)}
	head := t.lines.head()
	if err := cmp.Or(checkIsText(head), t.lines.err()); err != nil {
		return nil, err
	}
	if len(head) > 1 && isTitleOfDocument(head[0], opening(head[1:])) {
		t.passOver(head[1].number)
		head = head[1:]
	}
	var err error
	switch start := opening(head); {
	case startOfRecords().MatchString(start):
		err = t.openJSON(head, want)
	case want == stateRole && startsGenomes(head):
		t.openGenomes(head)
	case want == stateRole && areCyclesOfSage(head):
		t.note("each line was read as the cycles of one state; if each tuple is a state, give it a line of its own")
		t.columns, t.records = stateAlone, t.delimitedRecords
	case want == stateRole && startsArray(start):
		err = t.openPrinted()
	default:
		err = t.openDelimited(head, want)
	}
	if err != nil {
		return nil, err
	}
	return t, nil
}

func checkIsText(head []line) error {
	for _, l := range head {
		if strings.ContainsRune(l.text, 0) || strings.HasPrefix(l.text, "PK\x03\x04") {
			return puzzle.Invalid("line %d is not text; if this is a spreadsheet, an archive or a .npy file, "+
				"save it as CSV", l.number)
		}
	}
	return nil
}

// isTitleOfDocument holds for a line of words, such as "Out[3]:", above JSON or a printed array.
func isTitleOfDocument(l line, below string) bool {
	isData := isNumeric(l.text) || openBrackets(l.text) != 0 || strings.Contains(l.text, "{") || startsArray(l.text)
	return !isData && (startOfRecords().MatchString(below) || startsArray(below))
}

// opening returns the first few characters of a file, without comments or line ends.
func opening(head []line) (start string) {
	const enough = 1024
	for _, l := range head {
		if !IsBlank(l.text) {
			start += l.text[:min(len(l.text), enough-len(start))]
		}
	}
	return start
}

func (t *Table) openDelimited(head []line, want role) error {
	t.records = t.delimitedRecords
	if t.options.Header == nil || *t.options.Header {
		if err := t.findHeader(head, want); err != nil || t.columns != nil {
			return err
		}
	}
	if want == pathRole {
		return puzzle.Invalid("the file has no header with a column named path, solution or moves")
	}
	return t.guessLayout(head)
}

// passOver skips the lines before one, and lists those that were not blank as titles.
func (t *Table) passOver(number int) {
	for l, ok := t.lines.peek(0); ok && l.number < number; l, ok = t.lines.peek(0) {
		if !IsBlank(l.text) {
			t.Titles = append(t.Titles, l.number)
		}
		t.lines.skip(1)
	}
}

// Has reports whether the header has a column of a name, given in lower case.
func (t *Table) Has(name string) bool { return slices.Contains(t.columns.names, name) }

// Rows yields each row once. A bad row has its Err set; an error beside it ends the file.
func (t *Table) Rows() iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		place := 0
		for r := range t.records {
			if !yield(r.row(place, t.options.KeepText), nil) {
				return
			}
			place++
		}
		if err := cmp.Or(t.err, t.lines.err()); err != nil {
			yield(Row{}, err)
		}
	}
}

func (t *Table) delimitedRecords(yield func(record) bool) {
	for {
		l, ok := t.lines.peek(0)
		if !ok {
			return
		}
		if IsBlank(l.text) || l.text == t.header {
			t.lines.skip(1)
			continue
		}
		if t.startsAnotherBlock(l) {
			t.err = wrappedTable(l.number)
			return
		}
		r := record{line: l.number, columns: t.columns}
		r.cells, r.err = t.columns.cells(t.takeRow(l.text))
		if !yield(r) {
			return
		}
	}
}

// startsAnotherBlock holds for the header under which R or pandas prints the columns that did not fit.
func (t *Table) startsAnotherBlock(l line) bool {
	s := t.columns.labels
	if t.columns.delimiter != ' ' || s.columns == nil || !strings.HasPrefix(l.text, " ") {
		return false
	}
	cells, _ := Split(l.text, ' ') // a line that cannot be split is reported as a row
	if len(cells) == 0 || len(cells) >= len(t.columns.roles) {
		return false
	}
	stem, number, ok := cutNumber(cells[0])
	return ok && stem == s.stem && number == s.first+len(s.columns)
}
