// Package format reads the files that people have: puzzle definitions, and tables of states or
// paths as spreadsheets, pandas, numpy, R and Kaggle save or print them. What it cannot read it
// refuses by name and place, with a *puzzle.InputError.
//
//	table, err := format.ReadStates(file)
//	...
//	for row, err := range table.Rows() {
//		// err ends the file, and row.Err spoils only this row.
//	}
//
// The readers are the packages definitions and tables, under internal. Their documentation has every field and method.
package format

import (
	"io"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/format/internal/definitions"
	"github.com/cayleyd/cayleyd/puzzle/format/internal/tables"
	"github.com/cayleyd/cayleyd/puzzle/format/internal/textfile"
)

// ReadText returns a whole file as UTF-8, with its line ends as "\n".
func ReadText(r io.Reader) ([]byte, error) { return textfile.Read(r) }

// ReadDefinitions reads a file of puzzles. Santa's puzzle_info.csv has several, and so may a GAP or
// Sage file. The form is told from the file's name, and failing that from its content.
func ReadDefinitions(r io.Reader, fileName string) ([]puzzle.Definition, error) {
	return definitions.Read(r, fileName)
}

// IsScrambles reports whether a file that starts with head is one for a Scrambler.
// The first 4 KiB are enough.
func IsScrambles(head []byte) bool { return definitions.IsScrambles(head) }

// A Scrambler turns the scrambles of twsearch and cubing.js into states of one puzzle. Its method Read returns a
// Row for each scramble of a file, and Notes then names what was passed over.
type Scrambler = definitions.Scrambler

// NewScrambler returns a Scrambler for p. If p came from a file, definition is its content, which says
// what its pieces are. Without pieces, a scramble can only be a sequence of moves.
func NewScrambler(p *puzzle.Puzzle, definition []byte, fileName string) (*Scrambler, error) {
	return definitions.NewScrambler(p, definition, fileName)
}

// A Table is a file of states, which its method Rows reads a row at a time. Has tells whether it has a column.
// Its field Titles numbers the lines that were passed over, and Notes says which reading was taken where there are two.
type Table = tables.Table

// A Row is one row of a table: its Line, ID, Type, State, Goal, Wildcards, Size and Path. What the table lacks is
// zero, and Err says why the row could not be read. The method Cell returns the text of any column.
type Row = tables.Row

// ReadStates opens a table of states. It may be delimited text with a column named state, permutation
// or initial_state, or with a numbered column for each label, or with no header; JSON; or a printed
// array of arrays. docs/states.md has an example of each.
func ReadStates(r io.Reader) (*Table, error) { return TableOptions{}.ReadStates(r) }

// TableOptions settle what a file leaves open, for their own method ReadStates. Header and Index, unless nil, say
// whether it has a header and a first column of ids. KeepText leaves a state that fills one cell unparsed, in
// Row.StateText or Row.GoalText.
type TableOptions = tables.TableOptions

// Paths is a file of results or a Kaggle submission. Its method For finds, among its Rows, the one for a row of states.
type Paths = tables.Paths

// ReadPaths reads the output of a batch, as JSON or CSV, or a submission. Rows are matched by
// their id, else by their state, else by n, else by their place.
func ReadPaths(r io.Reader) (*Paths, error) { return tables.ReadPaths(r) }

// Guard returns text as a cell that no spreadsheet will run. The readers here undo it.
func Guard(text string) string { return tables.Guard(text) }
