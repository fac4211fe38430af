package tables

import (
	"slices"
	"strings"

	"github.com/cayleyd/cayleyd/internal/cycletext"
	"github.com/cayleyd/cayleyd/puzzle"
)

// guessLayout sets the columns of a file whose header, if it has one, names nothing that we know.
func (t *Table) guessLayout(head []line) (err error) {
	head = slices.DeleteFunc(slices.Clone(head), func(l line) bool { return IsBlank(l.text) })
	if len(head) == 0 {
		return puzzle.Invalid("the file has no rows")
	}
	// Above rows of numbers, a line of words is a title.
	first := 0
	if isRow(head[len(head)/2]) {
		first = slices.IndexFunc(head, isRow)
	}
	if isSet(t.options.Header) && first == 0 && len(head) > 1 {
		first = 1
	}
	rows := head[first:]
	if t.columns, err = guessColumns(rows[0]); err != nil {
		return err
	}
	t.passOver(rows[0].number)
	if t.columns.delimiter != 0 {
		return nil
	}
	hasIndex := t.options.Index
	if first > 0 && headsAnID(head[first-1], rows[0]) {
		if !isSet(t.options.Header) && hasIndex == nil {
			return puzzle.Invalid("line %d looks like a header, but names no column state, permutation, "+
				"initial_state or V1; if all columns after the id are labels, give --header", head[first-1].number)
		}
		if hasIndex == nil {
			hasIndex = new(true)
		}
	}
	if hasIndex == nil && startWithIDs(rows) {
		t.note("the first column was read as ids; if it is part of each state, give --no-index")
		hasIndex = new(true)
	}
	if isSet(hasIndex) {
		t.columns = &columns{delimiter: firstDelimiter(rows[0].text), roles: []role{idRole, stateRole}}
	}
	return nil
}

// isRow holds for a line of numbers, and for cycles or a dict, which have few of them between separators.
func isRow(l line) bool {
	_, isCycles := cycletext.Parse(l.text)
	return isCycles || isNumeric(l.text) || strings.HasPrefix(l.text, "{") && hasSeveralLabels(l.text)
}

// headsAnID holds for a line such as id,a,b,c above a row of as many cells.
func headsAnID(above, row line) bool {
	names, _ := Split(above.text, firstDelimiter(row.text)) // a line that cannot be split has no names
	return len(names) > 1 && len(names) == len(labelsOf(row.text)) && ColumnName(names[0]) == "id"
}

func firstDelimiter(text string) rune {
	if at := strings.IndexAny(text, ",\t;|"); at >= 0 {
		return rune(text[at])
	}
	return ' '
}

// guessColumns reads the layout off a row. A line is a state, unless it has several cells of which
// one alone is a list: that is the state, after an id.
func guessColumns(l line) (*columns, error) {
	for _, delimiter := range Delimiters {
		outranked := delimiter != '\t' && strings.Contains(l.text, "\t")
		cells, err := Split(l.text, delimiter)
		if err != nil || len(cells) < 2 || outranked {
			continue
		}
		if delimiter == ',' && strings.Contains(cells[0], ";") && !strings.HasPrefix(l.text, `"`) {
			continue // 7;3,1,2
		}
		if delimiter == ' ' && (isList(cells[0]) || slices.Contains(cells, "=") || !strings.ContainsAny(l.text, `[("`)) {
			continue // between spaces, only brackets or quotes set a state apart from its id
		}
		lists := slices.DeleteFunc(slices.Clone(cells), func(cell string) bool { return !isList(cell) })
		if len(lists) == 0 {
			continue
		}
		if len(lists) > 1 {
			return nil, puzzle.Invalid("line %d has %d cells that could be a state, and the file has no header; "+
				"add one, such as id,state,goal", l.number, len(lists))
		}
		c := &columns{delimiter: delimiter, roles: make([]role, len(cells))}
		c.roles[0] = idRole
		c.roles[slices.Index(cells, lists[0])] = stateRole
		return c, nil
	}
	return &columns{roles: []role{stateRole}}, nil
}

// isList holds for a cell that is a whole state: several labels, cycles, or a cube's facelets in one word.
func isList(cell string) bool {
	const fewestFacelets, mostColours = 24, 12
	if strings.HasPrefix(cell, "(") || strings.HasPrefix(cell, "[") && strings.Contains(cell, "...") {
		return true
	}
	hasLengthOfFacelets := fewestFacelets <= len(cell) && len(cell) <= puzzle.MaxPoints
	if hasLengthOfFacelets && !isNumeral(cell) && !strings.ContainsAny(cell, "-.") {
		letters := slices.Compact(slices.Sorted(slices.Values([]byte(cell))))
		if len(letters) <= mostColours {
			return true
		}
	}
	return hasSeveralLabels(cell)
}

// startWithIDs holds if the first labels of some rows all differ, and the rows make better states without them.
func startWithIDs(rows []line) bool {
	var wholes, rests []puzzle.State
	ids := map[puzzle.Label]bool{}
	for _, row := range rows {
		labels := labelsOf(row.text)
		if len(labels) < 3 || strings.ContainsAny(row.text, "([{") {
			continue
		}
		if ids[labels[0]] {
			return false
		}
		ids[labels[0]] = true
		wholes = append(wholes, labels)
		rests = append(rests, labels[1:])
	}
	return len(wholes) > 1 && 2*countAlike(rests) > len(rests) && countAlike(rests) > countAlike(wholes)
}

// countAlike counts the states that look like those of one puzzle: numberings, or the same labels as another.
func countAlike(states []puzzle.State) (count int) {
	keys, times := make([]string, len(states)), map[string]int{}
	for i, state := range states {
		keys[i] = puzzle.State(slices.Sorted(slices.Values(state))).String()
		times[keys[i]]++
	}
	for i, state := range states {
		if len(state) > 1 && (times[keys[i]] > 1 || isNumbering(state)) {
			count++
		}
	}
	return count
}

// isNumbering holds for each of 0..n-1, or each of 1..n, in any order and with any signs.
func isNumbering(state puzzle.State) bool {
	have := map[puzzle.Label]bool{}
	for _, label := range state {
		have[puzzle.Label(strings.TrimLeft(string(label), "+-"))] = true
	}
	first := 1
	if have["0"] {
		first = 0
	}
	isAbsent := func(label puzzle.Label) bool { return !have[label] }
	return !slices.ContainsFunc(puzzle.Numbered(len(state), first), isAbsent)
}
