package input

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"iter"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/ctl/internal/render"
	"github.com/cayleyd/cayleyd/ctl/internal/statetext"
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/format"
)

// A StateFile gives the rows of a file with their states read for the puzzle, and prints notes on them.
// It holds only the first few in memory.
type StateFile struct {
	RowReader
	table *format.Table // nil for a file of scrambles or nets
	head  []format.Row
	next  func() (format.Row, error, bool)
	err   error
	// Stop lets go of the file.
	Stop func()
	// floatIDs means that a data frame has made floats of all ids, as it does if one is missing.
	floatIDs bool
}

// headRows are read before any is used, to see what kind of file it is.
const headRows = 50

// Open starts to read a file, which must be stopped. Errors do not name the file.
func (f *Puzzle) Open(ctx context.Context, r io.Reader) (*StateFile, error) {
	puzzles, err := f.Set()
	if err != nil {
		return nil, err
	}
	s := &StateFile{RowReader: RowReader{Puzzles: puzzles, Notation: f.Notation}}
	rows, err := s.findRows(f, bufio.NewReader(interruptible(ctx, r)))
	if err != nil {
		return nil, err
	}
	s.next, s.Stop = iter.Pull2(rows)
	var texts []string
	for len(s.head) < headRows {
		row, ok := s.pull()
		if !ok {
			break
		}
		s.head = append(s.head, row)
		texts = append(texts, row.StateText, row.GoalText)
	}
	if s.err == nil && len(s.head) == 0 {
		s.err = puzzle.Invalid("the file has a header but no rows")
	}
	if s.err != nil {
		s.Stop()
		return nil, s.err
	}
	s.floatIDs = !slices.ContainsFunc(s.head, func(row format.Row) bool { return WholeID(row.ID) == row.ID })
	var reading string
	s.Notation, reading = s.readerFor(s.head[0]).NotationOf(texts)
	output.Note(reading)
	return s, nil
}

type rowSequence = iter.Seq2[format.Row, error]

// findRows tells a file of scrambles, or of nets, from a table.
func (s *StateFile) findRows(f *Puzzle, r *bufio.Reader) (rowSequence, error) {
	start, _ := r.Peek(r.Size()) // an error comes again with the first read
	if format.IsScrambles(start) {
		rows, err := f.scrambles(r)
		return Listed(rows), err
	}
	head, _ := format.ReadText(bytes.NewReader(start)) // a character may be cut in two
	if s.readerFor(format.Row{}).StartsWithNet(string(head)) {
		return rowsOfNets(r)
	}
	o := f.Table
	o.KeepText = true
	table, err := o.ReadStates(r)
	if err != nil {
		return nil, err
	}
	if len(table.Titles) > 0 {
		output.Say("Passed over %s above the first row, from line %d.",
			render.Plural(len(table.Titles), "line"), table.Titles[0])
	}
	for _, reading := range table.Notes {
		output.Note(reading)
	}
	s.table = table
	return table.Rows(), nil
}

// rowsOfNets reads cubes' nets, with an empty line after each.
func rowsOfNets(r io.Reader) (rowSequence, error) {
	text, err := format.ReadText(r)
	return func(yield func(format.Row, error) bool) {
		place := 0
		for line, net := range statetext.Paragraphs(string(text)) {
			if !yield(format.Row{ID: strconv.Itoa(place), Line: line, StateText: net}, nil) {
				return
			}
			place++
		}
	}, err
}

func (s *StateFile) pull() (format.Row, bool) {
	row, err, more := s.next()
	if err != nil {
		s.err = err
	}
	return row, more && err == nil
}

// Rows yields each row once. A bad row has its Err set; an error beside it ends the file.
func (s *StateFile) Rows(yield func(format.Row, error) bool) {
	for i := 0; ; i++ {
		var row format.Row
		ok := i < len(s.head)
		if ok {
			row = s.head[i]
		} else {
			row, ok = s.pull()
		}
		if !ok {
			break
		}
		if s.floatIDs {
			row.ID = WholeID(row.ID)
		}
		s.remarkOnFields(row)
		if !yield(s.Read(row), nil) {
			return
		}
	}
	if s.err != nil {
		yield(format.Row{}, s.err)
	}
}

// Has reports whether the file is a table with some column.
func (s *StateFile) Has(column string) bool { return s.table != nil && s.table.Has(column) }

var floatID = regexp.MustCompile(`^\d+\.0+$`)

// WholeID turns 7.0 back into 7.
func WholeID(id string) string {
	if whole, _, isFloat := strings.Cut(id, "."); isFloat && floatID.MatchString(id) {
		return whole
	}
	return id
}

// GoalsIn returns the different goals of the rows that fit a puzzle.
func (f *Puzzle) GoalsIn(ctx context.Context, r io.Reader, p *puzzle.Puzzle) ([]puzzle.State, error) {
	states, err := f.Open(ctx, r)
	if err != nil {
		return nil, err
	}
	defer states.Stop()
	var goals []puzzle.State
	seen := map[string]bool{}
	for row, err := range states.Rows {
		if err != nil {
			return nil, err
		}
		if row.Goal == nil {
			row.Goal = p.Goal(row.State)
		}
		pair, err := p.Pair(row.State, row.Goal)
		fits := err == nil && (row.Type == "" || row.Type == p.Name())
		if colours := fmt.Sprint(pair.Goal); fits && !seen[colours] {
			seen[colours] = true
			goals = append(goals, row.Goal)
		}
	}
	if len(goals) == 0 {
		return nil, puzzle.Invalid("none of its rows is for %s", p.Name())
	}
	return goals, nil
}

// BatchRow returns a row as a batch sends it.
func BatchRow(row format.Row) api.Row {
	converted := api.Row{
		ID: row.ID, Line: row.Line, Type: row.Type, Start: row.State, Goals: goalsOf(row), Wildcards: row.Wildcards,
	}
	if row.Err != nil {
		converted.Error = row.Err.Error()
	}
	return converted
}

// Head returns the first rows as they stand in the file.
func (s *StateFile) Head() []format.Row { return s.head }

// Listed yields rows that have been read already, in the way of those that are still being read.
func Listed[Row any](rows []Row) iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		for _, row := range rows {
			if !yield(row, nil) {
				return
			}
		}
	}
}
