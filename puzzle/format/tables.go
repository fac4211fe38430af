package format

import (
	"io"
	"iter"

	"github.com/cayleyd/cayleyd/puzzle/format/internal/tables"
)

// A Table is a file of states, read a row at a time. Its field Titles has the numbers of the lines that were passed
// over before the first row, and Notes says which reading was taken where the file has two.
type Table tables.Table

// ReadStates opens a table of states. It may be delimited text with a column named state, permutation
// or initial_state, or with a numbered column for each label, or with no header; JSON; or a printed
// array of arrays. docs/states.md has an example of each.
func ReadStates(r io.Reader) (*Table, error) { return TableOptions{}.ReadStates(r) }

// TableOptions settle what a file leaves open. The zero value lets the file's first rows decide.
type TableOptions struct {
	// Header says whether the file has a header, and Index whether its first column holds ids.
	Header, Index *bool
	// KeepText leaves a state that fills one cell in Row.StateText or Row.GoalText, unparsed, for a
	// caller that knows the puzzle and can read more forms than puzzle.ParseState.
	KeepText bool
}

// ReadStates is the function ReadStates with these options.
func (o TableOptions) ReadStates(r io.Reader) (*Table, error) {
	t, err := tables.TableOptions(o).ReadStates(r)
	return (*Table)(t), err
}

// Has reports whether the header has a column of a name, given in lower case.
func (t *Table) Has(name string) bool { return (*tables.Table)(t).Has(name) }

// Rows yields each row once. A bad row has its Err set; an error beside it ends the file.
func (t *Table) Rows() iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		(*tables.Table)(t).Rows()(func(row tables.Row, err error) bool { return yield(Row(row), err) })
	}
}

// A Row is one row of a table. What the table lacks is zero. Its fields are:
//
//	Line                 where it starts in the file
//	ID                   its own, or else its place among the rows, from 0
//	Type, Size, Path     the text of the columns of the puzzle's type, of n, and of moves
//	State, Goal          or, under TableOptions.KeepText, StateText and GoalText
//	OtherGoals           for a caller that finds several states in GoalText
//	Wildcards            how many points may be left wrong
//	Err                  why it could not be read
type Row tables.Row

func rowsOf(read []tables.Row) (rows []Row) {
	for _, row := range read {
		rows = append(rows, Row(row))
	}
	return rows
}

// Cell returns the row's text in the column of a name, given in lower case, if it has that column.
func (r Row) Cell(name string) (text string, ok bool) { return tables.Row(r).Cell(name) }

// JSON returns the object that the row was read from, or "" if it was not read from one.
func (r Row) JSON() string { return tables.Row(r).JSON() }

// Unused returns the names of the row's fields that mean nothing to a reader: those that sound like a goal,
// and the others.
func (r Row) Unused() (likeGoal, others []string) { return tables.Row(r).Unused() }

// Paths is a file of results or a Kaggle submission, to be matched with a table of states.
type Paths struct {
	// Rows have a Path, and a State if the file has one.
	Rows []Row

	index tables.Paths
}

// ReadPaths reads the output of a batch, as JSON or CSV, or a submission. Rows are matched by
// their id, else by their state, else by n, else by their place.
func ReadPaths(r io.Reader) (*Paths, error) {
	read, err := tables.ReadPaths(r)
	if err != nil {
		return nil, err
	}
	p := &Paths{Rows: rowsOf(read.Rows), index: *read}
	p.index.Rows = nil // matching needs only their keys
	return p, nil
}

// Columns returns the names in the header, in lower case.
func (p *Paths) Columns() []string { return p.index.Columns() }

// MatchesByID is false for a file whose rows are matched by their state or by n.
func (p *Paths) MatchesByID() bool { return p.index.MatchesByID() }

// For returns the row of paths that belongs to a row of states.
func (p *Paths) For(row Row) (Row, bool) {
	matches := p.Matches(row)
	if len(matches) == 0 {
		return Row{}, false
	}
	return p.Rows[matches[0]], true
}

// Matches returns the indexes of all the rows that belong to a row of states. If none has its id as it
// is written, they are those with the id as a spreadsheet may have respelt it. The caller must not change them.
func (p *Paths) Matches(row Row) []int { return p.index.Matches(tables.Row(row)) }

// Guard returns text as a cell that no spreadsheet will run. The readers here undo it.
func Guard(text string) string { return tables.Guard(text) }
