package format

import (
	"encoding/csv"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/cayleyd/cayleyd/puzzle"
)

// A role is what a column holds.
type role int

const (
	ignored role = iota
	idRole
	stateRole
	labelRole // one of R's V1..Vn
	goalRole
	typeRole
	wildcardsRole
	pathRole
	sizeRole
)

var roles = map[string]role{
	"id": idRole, "initial_state_id": idRole,
	"state": stateRole, "permutation": stateRole, "initial_state": stateRole, "start": stateRole,
	"goal": goalRole, "solution_state": goalRole, "goal_state": goalRole, "target": goalRole,
	"puzzle_type": typeRole, "num_wildcards": wildcardsRole, "wildcards": wildcardsRole,
	"path": pathRole, "solution": pathRole, "moves": pathRole, "n": sizeRole,
}

var delimiters = []rune{',', '\t', ';', '|', ' '}

// columns is the layout of a table's rows.
type columns struct {
	delimiter rune // 0 if a whole line is one cell
	names     []string
	roles     []role
	labels    []int // the columns V1, V2 and so on
}

func (c *columns) has(r role) bool { return slices.Contains(c.roles, r) }

// split returns the cells of a line, trimmed and without empty ones at the end.
func split(text string, delimiter rune) (cells []string, err error) {
	switch {
	case delimiter == 0:
		cells = []string{strings.TrimRight(text, ",;\t ")}
	case delimiter == ' ' && !strings.Contains(text, `"`):
		cells = strings.Fields(text)
	case !strings.Contains(text, `"`):
		cells = strings.Split(text, string(delimiter))
	default:
		reader := csv.NewReader(strings.NewReader(strings.TrimRight(text, " ")))
		reader.Comma, reader.TrimLeadingSpace, reader.LazyQuotes = delimiter, delimiter != '\t', strings.Count(text, `"`)%2 == 0
		if cells, err = reader.Read(); err != nil {
			return nil, puzzle.Invalid("a quote is not closed")
		}
	}
	for i, cell := range cells {
		cell = strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) })
		if inner, ok := strings.CutPrefix(cell, `"`); ok && strings.Index(inner, `"`) == len(inner)-1 && inner != "" {
			cell = strings.TrimSpace(inner[:len(inner)-1])
		}
		cells[i] = unguard(cell)
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells, nil
}

func columnName(cell string) string {
	words := strings.FieldsFunc(strings.ToLower(cell), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	name := strings.Join(words, "_")
	for known := range roles {
		if strings.ReplaceAll(known, "_", "") == strings.Join(words, "") {
			return known
		}
	}
	return name
}

// header returns the columns that a line names, or nil if it is not a header with the wanted role.
func header(l line, want role) (*columns, error) {
	for _, delimiter := range delimiters {
		cells, err := split(l.text, delimiter)
		if err != nil || strings.HasPrefix(l.text, "#") && len(cells) < 2 {
			continue
		}
		c := &columns{delimiter: delimiter}
		for _, cell := range cells {
			c.names = append(c.names, columnName(cell))
			c.roles = append(c.roles, roles[columnName(cell)])
		}
		for i := slices.Index(c.names, "v1"); i >= 0; i = slices.Index(c.names, "v"+strconv.Itoa(len(c.labels)+1)) {
			c.roles[i], c.labels = labelRole, append(c.labels, i)
		}
		// Words with spaces between them are only a header in R's form. Otherwise they are a title.
		if spread := len(c.labels) > 1; !spread && (!c.has(want) || delimiter == ' ') || spread && want != stateRole && !c.has(want) {
			continue
		}
		if len(cells) == 1 {
			c.delimiter = 0
		}
		if c.names[0] == "" && !c.has(idRole) {
			c.roles[0] = idRole // row names, as R and pandas write them
		}
		return c, c.checkUnambiguous(l.number, cells)
	}
	return nil, nil
}

func (c *columns) checkUnambiguous(number int, cells []string) error {
	for i, r := range c.roles {
		for j, other := range c.roles[:i] {
			if r == other && r != ignored && r != labelRole || min(r, other) == stateRole && max(r, other) == labelRole {
				return puzzle.Invalid("line %d: the columns %q and %q could hold the same thing; rename or remove one", number, cells[j], cells[i])
			}
		}
	}
	return nil
}

func labelCount(cell string) int {
	state, _ := puzzle.ParseState(cell)
	return len(state)
}

// guessColumns reads the layout off a row of a file with no header. A line is a state, unless it
// has several cells of which one alone holds several labels: that is the state, after an id.
func guessColumns(l line) (*columns, error) {
	for _, delimiter := range delimiters[:4] {
		cells, err := split(l.text, delimiter)
		lists := slices.DeleteFunc(slices.Clone(cells), func(cell string) bool { return labelCount(cell) < 2 })
		if err != nil || len(cells) < 2 || len(lists) == 0 || delimiter != '\t' && strings.Contains(l.text, "\t") ||
			delimiter == ',' && strings.Contains(cells[0], ";") && !strings.HasPrefix(l.text, `"`) {
			continue
		}
		if len(lists) > 1 {
			return nil, puzzle.Invalid("line %d has %d cells that could be a state, and the file has no header; add one, such as id,state,goal", l.number, len(lists))
		}
		c := &columns{delimiter: delimiter, roles: make([]role, len(cells))}
		c.roles[0] = idRole
		c.roles[slices.Index(cells, lists[0])] = stateRole
		return c, nil
	}
	return &columns{roles: []role{stateRole}}, nil
}

// formulaStarts are the characters with which a spreadsheet takes a cell for a formula.
const formulaStarts = "=+-@\t\r"

// Guard returns text as a cell that no spreadsheet will run. The readers here undo it.
func Guard(text string) string {
	if _, err := strconv.Atoi(text); err != nil && strings.IndexAny(strings.TrimLeft(text, " "), formulaStarts) == 0 {
		return "'" + text
	}
	return text
}

func unguard(cell string) string {
	if rest, ok := strings.CutPrefix(cell, "'"); ok && Guard(rest) == cell {
		return rest
	}
	return cell
}
