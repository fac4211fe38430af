package tables

import (
	"strconv"
	"strings"

	"github.com/cayleyd/cayleyd/puzzle"
)

// Delimiters are what may part the cells of a line.
var Delimiters = []rune{',', '\t', ';', '|', ' '}

// maxCells leaves room for a start and a goal with a column for each label.
const maxCells = 4 * puzzle.MaxPoints

// Split returns the cells of a line, trimmed and without empty ones at the end. A delimiter inside
// quotes or inside a pair of brackets does not count. Spaces, as the delimiter, may come in runs.
// With 0 for a delimiter, the line is one cell.
func Split(text string, delimiter rune) (cells []string, err error) {
	if delimiter == 0 {
		return []string{trimCell(strings.TrimRight(text, ",;\t "))}, nil
	}
	s := splitter{delimiter: byte(delimiter), nested: bracketsPair(text), lenient: strings.Count(text, `"`)%2 == 0}
	for more := true; more; {
		if len(cells) > maxCells {
			return nil, puzzle.Invalid("the row has more than %d cells; the limit of a state is %d labels",
				maxCells, puzzle.MaxPoints)
		}
		var cell string
		if cell, text, err = s.next(strings.TrimLeft(text, " ")); err != nil {
			return nil, err
		}
		cells = append(cells, trimCell(cell))
		text, more = strings.CutPrefix(text, string(delimiter))
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells, nil
}

type splitter struct {
	delimiter byte
	nested    bool // the line's brackets pair up, and so hold their contents together
	lenient   bool // its quotes pair up, so one that opens no cell is just a character
}

// next returns the first cell of text, and the text from the delimiter after it.
func (s *splitter) next(text string) (cell, rest string, err error) {
	if strings.HasPrefix(text, `"`) {
		if cell, rest, closed := s.quoted(text); closed {
			return cell, rest, nil
		}
		if !s.lenient {
			return "", "", puzzle.Invalid("a quote is not closed")
		}
		s.lenient = false // which also spares a search to the end of the line for each later cell
	}
	depth := 0
	for i := range len(text) {
		if text[i] == s.delimiter && depth <= 0 {
			return text[:i], text[i:], nil
		}
		if s.nested {
			depth += depthChange(text[i])
		}
	}
	return text, "", nil
}

// quoted reads a cell up to a quote that is not doubled, and has a delimiter or nothing after it.
func (s *splitter) quoted(text string) (cell, rest string, closed bool) {
	for i := 1; i < len(text); i++ {
		if text[i] != '"' {
			continue
		}
		rest = text[i+1:]
		if strings.HasPrefix(rest, `"`) {
			i++
			continue
		}
		if s.delimiter != ' ' {
			rest = strings.TrimLeft(rest, " ")
		}
		if rest == "" || rest[0] == s.delimiter {
			return strings.ReplaceAll(text[1:i], `""`, `"`), rest, true
		}
	}
	return "", "", false
}

func depthChange(c byte) int {
	switch c {
	case '(', '[', '{':
		return 1
	case ')', ']', '}':
		return -1
	}
	return 0
}

// openBrackets returns how many more brackets text opens than it closes.
func openBrackets(text string) (depth int) {
	for i := range len(text) {
		depth += depthChange(text[i])
	}
	return depth
}

func bracketsPair(text string) bool {
	return strings.ContainsAny(text, "([{") && openBrackets(text) == 0
}

// trimCell removes padding, a second pair of quotes, and what makes a spreadsheet keep a cell as text.
func trimCell(cell string) string {
	cell = strings.TrimFunc(cell, isPadding)
	inner, opened := strings.CutPrefix(strings.TrimPrefix(cell, "="), `"`)
	inner, closed := strings.CutSuffix(inner, `"`)
	if opened && closed && !strings.Contains(inner, `"`) {
		cell = strings.TrimSpace(inner)
	}
	if rest, ok := strings.CutPrefix(cell, "'"); ok && Guard(rest) == cell {
		return rest
	}
	return cell
}

// formulaStarts are the characters with which a spreadsheet takes a cell for a formula.
const formulaStarts = "=+-@\t\r"

// Guard returns text as a cell that no spreadsheet will run. The readers here undo it.
func Guard(text string) string {
	_, notNumber := strconv.Atoi(text)
	if notNumber != nil && strings.IndexAny(strings.TrimLeft(text, " "), formulaStarts) == 0 {
		return "'" + text
	}
	return text
}
