package tables

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/internal/clean"
)

// A header is known by a name such as "state", or else by numbered columns. Those may just as well
// be a state, as 0,1,2,3 is, and then the rows below decide and a note says how.

// maxHeaderBytes spares a long row the attempts to read it as a header.
const maxHeaderBytes = 1 << 20

// A candidate is a line, cut at one delimiter and taken for a header.
type candidate struct {
	*columns
	line
	cells []string
	err   error      // what is wrong with it, if it is the header
	below [][]string // the cells of the next few rows
}

// candidates returns a candidate for each delimiter, from the first of some lines.
func candidates(from []line) (all []candidate) {
	l := from[0]
	if len(l.text) > maxHeaderBytes {
		return nil
	}
	for _, delimiter := range Delimiters {
		cells, err := Split(l.text, delimiter)
		isProse := strings.HasPrefix(l.text, "#") && (len(cells) < 2 || delimiter == ' ') // unlike numpy's "# id,state"
		if err != nil || len(cells) == 0 || isProse {
			continue
		}
		c := candidate{line: l, cells: cells}
		c.columns, c.err = namedColumns(cells)
		c.delimiter = delimiter
		if c.has(stateRole) || c.has(labelRole) || c.has(pathRole) || c.isSeriesOfPandas() {
			c.below = sample(from[1:], delimiter)
			all = append(all, c)
		}
	}
	return all
}

// sample returns the cells of the first few rows.
func sample(from []line, delimiter rune) (rows [][]string) {
	const most = 20
	for _, l := range from {
		if len(rows) == most || IsBlank(l.text) {
			continue
		}
		if cells, err := Split(l.text, delimiter); err == nil && len(cells) > 0 {
			rows = append(rows, cells)
		}
	}
	return rows
}

// findHeader sets the table's columns if the head has a header, and passes over it.
func (t *Table) findHeader(head []line, want role) error {
	var numbered []candidate
	rowsBegan := false
	for i, l := range head {
		if rowsBegan && isNumeric(l.text) {
			continue
		}
		for _, c := range candidates(head[i:]) {
			if c.namesColumn(want) {
				return t.takeHeader(c, head[i+1:])
			}
			if !rowsBegan && want == stateRole {
				numbered = append(numbered, c)
			}
		}
		rowsBegan = rowsBegan || !isComment(l.text) && isNumeric(l.text)
	}
	for _, c := range numbered {
		below := head[slices.Index(head, c.line)+1:]
		if t.judgeNumbered(c, below) {
			return t.takeHeader(c, below)
		}
	}
	return nil
}

// known counts the columns that have a role by their name.
func (c candidate) known() (count int) {
	for _, r := range c.roles {
		if r != ignored && r != labelRole && r != goalLabelRole {
			count++
		}
	}
	return count
}

// namesColumn tells a header from a title that has the word "state" in it.
func (c candidate) namesColumn(want role) bool {
	at := slices.Index(c.roles, want)
	switch {
	case at < 0:
		return false
	case c.delimiter == ' ':
		return c.known() >= 2 && 2*c.known() >= len(c.cells)
	}
	return roles[c.names[at]] == want || c.known() >= 2
}

// isSeriesOfPandas holds for the header that pandas gives a single column with no name.
func (c candidate) isSeriesOfPandas() bool {
	return slices.Equal(c.cells, []string{"", "0"}) || slices.Equal(c.cells, []string{"0"})
}

// judgeNumbered reports whether a line of numbered columns is the header. Where it could also be a
// state, it leaves a note.
func (t *Table) judgeNumbered(c candidate, below []line) bool {
	if c.isSeriesOfPandas() {
		return len(c.below) > 0 && isList(c.below[0][len(c.below[0])-1])
	}
	s := c.labels
	if s.columns == nil || len(c.below) == 0 && c.known() == 0 {
		return false
	}
	isHeader, isCertain := c.weigh(below)
	if t.options.Header != nil {
		return isHeader || !isCertain
	}
	switch {
	case isCertain:
	case isHeader:
		t.note("line %d was read as a header of numbered columns; if it is a state, give --no-header", c.number)
	default:
		t.note("line %d was read as a state; if it is a header of numbered columns, give --header", c.number)
	}
	return isHeader
}

// weigh says whether a line of numbered columns is more likely a header or a state, and whether that is beyond doubt.
func (c candidate) weigh(below []line) (isHeader, isCertain bool) {
	s := c.labels
	if s.stem != "" {
		// N0 N1 N2 is a state if the next row has such labels too.
		hasStem := func(cell string) bool {
			stem, _, ok := cutNumber(cell)
			return ok && stem == s.stem
		}
		if c.known() > 0 {
			return true, true
		}
		if len(c.below[0]) < 2 || slices.ContainsFunc(c.below[0], hasStem) {
			return false, true
		}
		return true, s.stem == "v" || roles[ColumnName(s.stem)] == stateRole || c.hasRowNames(below)
	}
	if c.known() > 0 || c.hasRowNames(below) {
		return true, true
	}
	// No program heads its columns out of order, or as "1 2 3", or as "0.0,1.0,2.0" with nothing else.
	isPlain := c.cells[s.columns[0]] == strconv.Itoa(s.first)
	isSpacedFromOne := c.delimiter == ' ' && s.first == 1
	if !slices.IsSorted(s.columns) || isSpacedFromOne || !isPlain || len(c.below[0]) < 2 {
		return false, true
	}
	// It is a header if it has a word above a number, or if its numbers are not the rows' labels.
	for i, cell := range c.cells {
		if c.roles[i] != labelRole && i < len(c.below[0]) && !isNumeral(cell) && isNumeral(c.below[0][i]) {
			return true, false
		}
	}
	if slices.ContainsFunc(c.below, func(row []string) bool { return len(row) > len(c.cells) }) {
		return false, true
	}
	isOwnLabels := func(row []string) bool {
		labels := labelsOf(strings.Join(row[min(s.columns[0], len(row)):], " "))
		return slices.Contains(labels, "0") && isNumbering(labels)
	}
	isAsPandasWrites := s.first == 0 && c.delimiter != ' '
	return isAsPandasWrites && !slices.ContainsFunc(c.below, isOwnLabels), false
}

// hasRowNames holds if each row starts with a cell that the header lacks, as R writes and pandas prints.
func (c candidate) hasRowNames(below []line) bool {
	if len(c.below) == 0 {
		return false
	}
	indent := len(c.text) - len(strings.TrimLeft(c.text, " "))
	if c.delimiter == ' ' && indent > 0 { // the names stand to the left of the header's first cell
		rows := slices.DeleteFunc(slices.Clone(below), func(l line) bool { return IsBlank(l.text) })
		name := c.below[0][0]
		return len(c.below[0]) > len(c.cells) && strings.Index(rows[0].text, name)+len(name) < indent
	}
	state := slices.Index(c.roles, stateRole)
	return !slices.ContainsFunc(c.below, func(row []string) bool {
		if len(row) != len(c.cells)+1 {
			return true
		}
		if state < 0 {
			return c.labels.stem == ""
		}
		return isList(row[0]) || isList(row[state]) && !c.has(goalRole) || !isList(row[state+1])
	})
}

func (t *Table) takeHeader(c candidate, below []line) error {
	if c.err != nil {
		return puzzle.Invalid("line %d: %w", c.number, c.err)
	}
	if c.cells[len(c.cells)-1] == `\` {
		return wrappedTable(c.number)
	}
	if c.isSeriesOfPandas() {
		c.roles[len(c.roles)-1] = stateRole
	}
	switch {
	case len(c.cells) == 1:
		c.settleSingleColumn(below)
	case c.hasRowNames(below):
		c.addIndex()
	}
	if isSet(t.options.Index) && !c.has(idRole) && c.roles[0] == ignored {
		c.roles[0] = idRole
	}
	t.columns = c.columns
	if !c.couldBeRow() {
		t.header = c.text
	}
	t.passOver(c.number)
	t.lines.skip(1)
	return nil
}

// couldBeRow holds for a header such as 0,1,2 above states that count from 0 too. Where that line comes
// again, it is the solved state.
func (c candidate) couldBeRow() bool {
	if c.labels.stem != "" || len(c.labels.columns) < len(c.roles) {
		return false
	}
	alike := 0
	for _, row := range c.below {
		labels := labelsOf(strings.Join(row, " "))
		countsAsHeader := slices.Contains(labels, "0") == (c.labels.first == 0)
		if labels != nil && isNumbering(labels) && countsAsHeader {
			alike++
		}
	}
	return 2*alike > len(c.below)
}

// settleSingleColumn makes a whole line the one cell, unless row names stand before it.
func (c candidate) settleSingleColumn(below []line) {
	for _, delimiter := range Delimiters {
		c.delimiter = delimiter
		c.below = sample(below, delimiter)
		if c.has(stateRole) && c.hasRowNames(below) {
			c.addIndex()
			return
		}
	}
	c.delimiter = 0
}

func wrappedTable(number int) error {
	return puzzle.Invalid("line %d: the table was too wide to print, and its columns go on in another block; "+
		"save it with to_csv or write.csv", number)
}

func (t *Table) note(format string, args ...any) {
	t.Notes = append(t.Notes, fmt.Sprintf(format, args...))
}

func isSet(choice *bool) bool { return choice != nil && *choice }

func isNumeral(word string) bool {
	_, err := strconv.ParseFloat(word, 64)
	return err == nil
}

// isNumeric reports whether a line starts with several words, most of which are numbers.
func isNumeric(text string) bool {
	const enough = 4096
	words := strings.FieldsFunc(clean.Text(strings.ToValidUTF8(text[:min(enough, len(text))], "")), func(r rune) bool {
		return isPadding(r) || strings.ContainsRune(`,;|"'[](){}`, r)
	})
	numbers, others := 0, 0
	for _, word := range words {
		if isNumeral(word) {
			numbers++
		} else if !strings.HasPrefix(word, "np.") {
			others++
		}
	}
	return numbers > max(1, others)
}
