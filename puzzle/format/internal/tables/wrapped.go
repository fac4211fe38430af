package tables

import (
	"strings"

	"github.com/cayleyd/cayleyd/internal/later"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/format/internal/textfile"
)

// A row may take several lines: numpy wraps a long array, inside a quoted cell or outside any, and R
// wraps a vector. A quote or bracket that is never closed costs only its own row. Each search for a
// row's end stops at the first line that could start such a search, so all of them take linear time.

// maxRowLines allows a line for each label of a start and a goal.
const maxRowLines = 2*puzzle.MaxPoints + 4

// takeRow passes the row that starts with the next line, and returns its text.
func (t *Table) takeRow(first string) string {
	count := 1
	switch {
	case strings.Count(first, `"`)%2 == 1:
		count = t.linesOfQuotedRow()
	case t.columns.delimiter == 0 && strings.HasPrefix(strings.TrimLeft(first, " "), "[1] "):
		count = t.linesOfVector()
	case t.columns.delimiter == 0 && openBrackets(first) > 0:
		count = t.linesOfList(openBrackets(first))
	}
	text := t.join(count)
	t.lines.skip(count)
	return text
}

func (t *Table) join(count int) string {
	texts := make([]string, count)
	for i := range texts {
		l, _ := t.lines.peek(i) // it has been seen
		texts[i] = l.text
	}
	return strings.Join(texts, "\n")
}

// following yields the lines after the next with their places, as far as one row may go.
func (t *Table) following(yield func(int, string) bool) {
	size := 0
	for i := 1; i < maxRowLines && size < textfile.MaxBytes; i++ {
		l, ok := t.lines.peek(i)
		if !ok || !yield(i, l.text) {
			return
		}
		size += len(l.text)
	}
}

func (t *Table) linesOfQuotedRow() int {
	for i, text := range t.following {
		quotes := strings.Count(text, `"`)
		if quotes%2 == 0 {
			if quotes == 0 || t.staysQuoted(text) {
				continue
			}
			return 1
		}
		if t.opensCell(text) {
			return 1
		}
		if cells, err := Split(t.join(i+1), t.columns.delimiter); err != nil || len(cells) > len(t.columns.roles) {
			return 1
		}
		return i + 1
	}
	return 1
}

// staysQuoted holds for a line whose quotes are all doubled, or end one wrapped cell and start another.
func (t *Table) staysQuoted(text string) bool {
	text = strings.ReplaceAll(text, `""`, "")
	return !strings.Contains(text, `"`) || !t.opensCell(text)
}

// opensCell holds if the first quote of a line starts a cell, and so does not end one from above.
func (t *Table) opensCell(text string) bool {
	_, after, _ := strings.Cut(strings.ReplaceAll(text, `""`, ""), `"`)
	after = strings.TrimRight(after, " ")
	return after != "" && rune(after[0]) != t.columns.delimiter
}

// laterPosition is the [13] that starts a line of an R vector after the first.
var laterPosition = later.Regexp(`^ *\[(?:[2-9]|\d\d+)\] `)

func (t *Table) linesOfVector() int {
	count := 1
	for i, text := range t.following {
		if !laterPosition().MatchString(text) {
			break
		}
		count = i + 1
	}
	return count
}

func (t *Table) linesOfList(depth int) int {
	for i, text := range t.following {
		change := openBrackets(text)
		depth += change
		if change > 0 || strings.HasPrefix(text, "[") {
			break
		}
		if depth <= 0 {
			return i + 1
		}
	}
	return 1
}
