package tables

import (
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/internal/clean"
)

// A role is what a column holds.
type role int

const (
	ignored role = iota
	idRole
	stateRole
	labelRole     // one label of a state that is spread over numbered columns
	goalLabelRole // and of such a goal
	goalRole
	typeRole
	wildcardsRole
	pathRole
	sizeRole
)

var roles = map[string]role{
	"id": idRole, "initial_state_id": idRole,
	"state": stateRole, "permutation": stateRole, "initial_state": stateRole, "start": stateRole,
	"goal": goalRole, "goals": goalRole, "solution_state": goalRole, "goal_state": goalRole, "target": goalRole,
	"puzzle_type": typeRole, "num_wildcards": wildcardsRole, "wildcards": wildcardsRole,
	"path": pathRole, "solution": pathRole, "moves": pathRole, "n": sizeRole,
}

// These names count only where no column has the role by a name above. An index must also come first.
var (
	otherStateNames = []string{
		"start_state", "perm", "facelets", "farthest", "initial_states", "permutations", "states", "values",
		"scramble",
	}
	indexNames = []string{"", "unnamed_0", "index", "row"}
)

// ColumnName spells a header's cell in lower case with underscores, so "Initial State" and
// "initialState" are both initial_state.
func ColumnName(cell string) string {
	words := strings.FieldsFunc(strings.ToLower(clean.Text(cell)), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r)
	})
	if known, ok := namesRunTogether[strings.Join(words, "")]; ok {
		return known
	}
	return strings.Join(words, "_")
}

var namesRunTogether = func() map[string]string {
	names := map[string]string{}
	for name := range roles {
		names[strings.ReplaceAll(name, "_", "")] = name
	}
	return names
}()

// columns is the layout of a table's rows.
type columns struct {
	delimiter rune // 0 if a whole line is one cell
	names     []string
	roles     []role
	// labels and goalLabels are set where a state has a column for each label.
	labels, goalLabels series
}

// A series is columns that are named by a stem and a number, as V1, V2, V3 or pos_0, pos_1 or just 0, 1, 2.
type series struct {
	stem    string
	first   int   // the number of the first, 0 or 1
	columns []int // in the order of their numbers
}

func (s series) name(i int) string { return strings.ToUpper(s.stem) + strconv.Itoa(s.first+i) }

func (c *columns) has(r role) bool { return slices.Contains(c.roles, r) }

// namedColumns gives each cell of a header its role.
func namedColumns(cells []string) (*columns, error) {
	c := &columns{}
	for _, cell := range cells {
		name := ColumnName(cell)
		c.names = append(c.names, name)
		c.roles = append(c.roles, roles[name])
	}
	if len(cells) > 0 && !c.has(idRole) && slices.Contains(indexNames, c.names[0]) {
		c.roles[0] = idRole
	}
	first := map[role]int{}
	for i, r := range c.roles {
		if j, repeated := first[r]; repeated && r != ignored {
			return c, sameColumns(cells[j], cells[i])
		}
		first[r] = i
	}
	if err := c.findLabels(cells); err != nil || c.has(stateRole) || c.has(labelRole) {
		return c, err
	}
	for _, name := range otherStateNames {
		if i := slices.Index(c.names, name); i >= 0 {
			c.roles[i] = stateRole
			break
		}
	}
	return c, nil
}

func sameColumns(a, b string) error {
	return puzzle.Invalid("the columns %.40q and %.40q could hold the same thing; rename or remove one", a, b)
}

// findLabels looks for the series that hold a state and a goal.
func (c *columns) findLabels(cells []string) error {
	for _, s := range findSeries(cells) {
		into, r := &c.labels, labelRole
		switch stemRole := roles[ColumnName(s.stem)]; {
		case stemRole == goalRole && !c.has(goalRole):
			into, r = &c.goalLabels, goalLabelRole
		case c.has(stateRole) && s.stem == "v":
			return sameColumns(cells[slices.Index(c.roles, stateRole)], cells[s.columns[0]])
		case c.has(stateRole):
			continue
		}
		if into.columns != nil {
			return sameColumns(cells[into.columns[0]], cells[s.columns[0]])
		}
		*into = s
		for _, i := range s.columns {
			c.roles[i] = r
		}
	}
	if c.has(labelRole) && !c.has(idRole) && c.names[0] == "x" { // row names that have been through R's read.csv
		c.roles[0] = idRole
	}
	return nil
}

// findSeries returns the sets of two or more cells that have one stem, and count from 0 or 1 with no gap.
func findSeries(cells []string) (found []series) {
	byStem := map[string][][2]int{} // a number and its column
	for i, cell := range cells {
		if stem, number, ok := cutNumber(cell); ok {
			byStem[stem] = append(byStem[stem], [2]int{number, i})
		}
	}
	for _, stem := range slices.Sorted(maps.Keys(byStem)) {
		members := byStem[stem]
		slices.SortFunc(members, func(a, b [2]int) int { return a[0] - b[0] })
		s := series{stem: stem, first: members[0][0]}
		for i, member := range members {
			if member[0] == s.first+i {
				s.columns = append(s.columns, member[1])
			}
		}
		if len(s.columns) == len(members) && len(members) > 1 && s.first <= 1 {
			found = append(found, s)
		}
	}
	return found
}

// cutNumber takes apart a name such as V12, state[3], R's [,4] or 5.0.
func cutNumber(cell string) (stem string, number int, ok bool) {
	name := strings.TrimSuffix(strings.ToLower(clean.Text(cell)), "]")
	if value, err := strconv.ParseFloat(name, 64); err == nil && !strings.ContainsAny(name[:1], "+-") {
		name = strconv.FormatFloat(value, 'f', -1, 64)
	}
	stem = strings.TrimRight(name, "0123456789")
	number, err := strconv.Atoi(name[len(stem):])
	isSign := stem == "-" || stem == "+"
	isName := !strings.ContainsAny(stem, "0123456789") && !isSign && !strings.HasPrefix(stem, "unnamed")
	return stem, number, err == nil && isName
}

// addIndex puts a column of row names before the others. They are the ids, unless a column has those.
func (c *columns) addIndex() {
	r := idRole
	if c.has(idRole) {
		r = ignored
	}
	c.names = slices.Insert(c.names, 0, "")
	c.roles = slices.Insert(c.roles, 0, r)
	for _, s := range []series{c.labels, c.goalLabels} {
		for i := range s.columns {
			s.columns[i]++
		}
	}
}

// cells returns at most a cell per column.
func (c *columns) cells(text string) ([]string, error) {
	cells, err := Split(text, c.delimiter)
	extra := len(cells) - len(c.roles)
	if err != nil || extra <= 0 {
		return cells, err
	}
	// A state without quotes falls apart into its labels. That can be undone if no other cell may have.
	at := slices.Index(c.roles, stateRole)
	if at < 0 || c.has(goalRole) || c.has(pathRole) || slices.ContainsFunc(cells[at:at+extra+1], hasSeveralLabels) {
		return cells[:1], puzzle.Invalid(
			"the row has %d cells, but the table has %d columns; put quotes around a cell that contains %q",
			len(cells), len(c.roles), c.delimiter)
	}
	return slices.Replace(cells, at, at+extra+1, strings.Join(cells[at:at+extra+1], " ")), nil
}

func labelsOf(cell string) puzzle.State {
	state, _ := puzzle.ParseState(cell) // a cell that is no state has no labels
	return state
}

func hasSeveralLabels(cell string) bool { return len(labelsOf(cell)) > 1 }
