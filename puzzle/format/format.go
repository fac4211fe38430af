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
// The readers are under internal. format.go is the front of package definitions, and tables.go that of tables.
package format

import (
	"io"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/format/internal/definitions"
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

// A Scrambler turns the scrambles of twsearch and cubing.js into states of one puzzle.
type Scrambler definitions.Scrambler

// NewScrambler returns a Scrambler for p. If p came from a file, definition is its content, which says
// what its pieces are. Without pieces, a scramble can only be a sequence of moves.
func NewScrambler(p *puzzle.Puzzle, definition []byte, fileName string) (*Scrambler, error) {
	s, err := definitions.NewScrambler(p, definition, fileName)
	return (*Scrambler)(s), err
}

// Read returns a row for each Scramble, ScrambleState and ScrambleAlg of twsearch's scramble file, with
// its name as the id, or one row for a KPattern in JSON. A scramble that is wrong is a row with an Err.
func (s *Scrambler) Read(r io.Reader) ([]Row, error) {
	rows, err := (*definitions.Scrambler)(s).Read(r)
	return rowsOf(rows), err
}

// Notes name what Read has passed over.
func (s *Scrambler) Notes() []string { return (*definitions.Scrambler)(s).Notes() }
