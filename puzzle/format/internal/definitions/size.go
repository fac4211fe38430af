package definitions

import (
	"bytes"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/format/internal/tables"
)

// A tree of YAML or JSON takes a hundred times the memory of its text. So the text is counted first, and a
// file that no puzzle within the limits could fill is refused before it is parsed.

const (
	// maxMembers bounds one list or map. The longest that a definition needs is that of its moves.
	maxMembers = puzzle.MaxMoves
	// maxValues leaves room beside the entries of the moves for their names, and for a goal.
	maxValues = 1<<24 + 4*maxMembers
)

// A tally follows a document line by line, and counts the members of the lists and maps that are open.
type tally struct {
	bracketed []int   // for each open bracket, its commas
	indented  []block // outside brackets
	values    int
}

// A block is the lines of one list or map in YAML.
type block struct{ indent, lines int }

func (t *tally) add(line []byte) error {
	if text := bytes.TrimLeft(line, " \t"); len(t.bracketed) == 0 && len(text) > 1 && text[0] != '#' {
		indent := 2 * (len(line) - len(text))
		if text[0] == '-' { // a list may stand right below its key
			indent++
		}
		if err := t.addLine(indent); err != nil {
			return err
		}
	}
	if len(t.bracketed) == 0 && len(line) > tables.LongArrayBytes && !bytes.ContainsAny(line, "[{") {
		return errTooManyPoints
	}
	inCycle, points := false, 0
	for _, c := range line {
		switch last := len(t.bracketed) - 1; {
		case c == '[' || c == '{':
			if t.bracketed = append(t.bracketed, 0); len(t.bracketed) > maxNesting {
				return puzzle.Invalid("brackets are nested deeper than the limit of %d", maxNesting)
			}
		case last < 0:
		case c == ']' || c == '}':
			t.bracketed = t.bracketed[:last]
		case c == '(' || c == ')':
			inCycle, points = c == '(', 0
		case c == ',' && inCycle:
			t.values++
			if points++; points > maxMembers {
				return errTooManyPoints
			}
		case c == ',':
			if err := t.count(&t.bracketed[last]); err != nil {
				return err
			}
		}
	}
	return t.checkTotal()
}

func (t *tally) addLine(indent int) error {
	for len(t.indented) > 0 && t.indented[len(t.indented)-1].indent > indent {
		t.indented = t.indented[:len(t.indented)-1]
	}
	if len(t.indented) == 0 || t.indented[len(t.indented)-1].indent < indent {
		t.indented = append(t.indented, block{indent: indent})
	}
	return t.count(&t.indented[len(t.indented)-1].lines)
}

func (t *tally) count(members *int) error {
	t.values++
	if *members++; *members > maxMembers {
		return puzzle.Invalid("a list is too long: the limits are %d points and %d moves", puzzle.MaxPoints, puzzle.MaxMoves)
	}
	return nil
}

func (t *tally) checkTotal() error {
	if t.values > maxValues {
		return puzzle.Invalid("the file has more than %d values, which is the limit", maxValues)
	}
	return nil
}
