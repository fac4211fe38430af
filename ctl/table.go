package ctl

import (
	"bufio"
	"bytes"
	"context"
	"io"
	"iter"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/ctl/internal/statetext"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/format"
)

// tableFlags settle what a file of states leaves open.
type tableFlags struct{ options format.TableOptions }

func (f *tableFlags) add(cmd *cobra.Command) {
	yesOrNo := func(into **bool, name, yes, no string) {
		switchFlag(cmd.Flags(), into, name, yes)
		cmd.Flags().BoolFunc("no-"+name, no, func(text string) error {
			value, err := strconv.ParseBool(text)
			*into = new(!value)
			return err
		})
	}
	yesOrNo(&f.options.Header, "header",
		"the file's first line is a header, even if it looks like a state", "the file has no header")
	yesOrNo(&f.options.Index, "index",
		"the file's first column holds ids, even with no header to say so",
		"in a file with no header, all columns are labels")
}

// A stateFile gives the rows of a file with their states read for the puzzle, and prints notes on them.
// It holds only the first few in memory.
type stateFile struct {
	rowReader
	table *format.Table // nil for a file of scrambles or nets
	head  []format.Row
	next  func() (format.Row, error, bool)
	err   error
	stop  func()
	// floatIDs means that a data frame has made floats of all ids, as it does if one is missing.
	floatIDs bool
}

// headRows are read before any is used, to see what kind of file it is.
const headRows = 50

// open starts to read a file, which must be stopped. Errors do not name the file.
func (f *tableFlags) open(ctx context.Context, p *puzzleFlag, r io.Reader) (*stateFile, error) {
	puzzles, err := p.set()
	if err != nil {
		return nil, err
	}
	s := &stateFile{rowReader: rowReader{puzzles: puzzles, notation: p.notation}}
	rows, err := s.findRows(f.options, p, bufio.NewReader(interruptible(ctx, r)))
	if err != nil {
		return nil, err
	}
	s.next, s.stop = iter.Pull2(rows)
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
		s.stop()
		return nil, s.err
	}
	s.floatIDs = !slices.ContainsFunc(s.head, func(row format.Row) bool { return wholeID(row.ID) == row.ID })
	var reading string
	s.notation, reading = s.readerFor(s.head[0]).NotationOf(texts)
	note(reading)
	return s, nil
}

type rowSequence = iter.Seq2[format.Row, error]

// findRows tells a file of scrambles, or of nets, from a table.
func (s *stateFile) findRows(o format.TableOptions, p *puzzleFlag, r *bufio.Reader) (rowSequence, error) {
	start, _ := r.Peek(r.Size()) // an error comes again with the first read
	if format.IsScrambles(start) {
		rows, err := p.scrambles(r)
		return func(yield func(format.Row, error) bool) {
			for _, row := range rows {
				if !yield(row, nil) {
					return
				}
			}
		}, err
	}
	head, _ := format.ReadText(bytes.NewReader(start)) // a character may be cut in two
	if s.readerFor(format.Row{}).StartsWithNet(string(head)) {
		return rowsOfNets(r)
	}
	o.KeepText = true
	table, err := o.ReadStates(r)
	if err != nil {
		return nil, err
	}
	if len(table.Titles) > 0 {
		say("Passed over %s above the first row, from line %d.", plural(len(table.Titles), "line"), table.Titles[0])
	}
	for _, reading := range table.Notes {
		note(reading)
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

func (s *stateFile) pull() (format.Row, bool) {
	row, err, more := s.next()
	if err != nil {
		s.err = err
	}
	return row, more && err == nil
}

// rows yields each row once. A bad row has its Err set; an error beside it ends the file.
func (s *stateFile) rows(yield func(format.Row, error) bool) {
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
			row.ID = wholeID(row.ID)
		}
		s.remarkOnFields(row)
		if !yield(s.read(row), nil) {
			return
		}
	}
	if s.err != nil {
		yield(format.Row{}, s.err)
	}
}

func (s *stateFile) has(column string) bool { return s.table != nil && s.table.Has(column) }

var floatID = regexp.MustCompile(`^\d+\.0+$`)

// wholeID turns 7.0 back into 7.
func wholeID(id string) string {
	if whole, _, isFloat := strings.Cut(id, "."); isFloat && floatID.MatchString(id) {
		return whole
	}
	return id
}
