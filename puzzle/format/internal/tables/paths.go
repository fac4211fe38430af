package tables

import (
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cayleyd/cayleyd/internal/later"
	"github.com/cayleyd/cayleyd/puzzle/internal/clean"
)

// Paths is a file of results or a Kaggle submission, to be matched with a table of states.
type Paths struct {
	// Rows have a Path, and a State if the file has one.
	Rows []Row

	columns *columns
	by      role             // the column that tells its rows apart
	exact   map[string][]int // rows by their key as it is written
	respelt map[string][]int // and by plainID of that
}

// ReadPaths reads the output of a batch, as JSON or CSV, or a submission. Rows are matched by
// their id, else by their state, else by n, else by their place.
func ReadPaths(r io.Reader) (*Paths, error) {
	t, err := TableOptions{KeepText: true}.open(r, pathRole)
	if err != nil {
		return nil, err
	}
	p := &Paths{columns: t.columns, by: idRole, exact: map[string][]int{}, respelt: map[string][]int{}}
	switch c := t.columns; {
	case c.has(idRole):
	case c.has(stateRole) || c.has(labelRole):
		p.by = stateRole
	case c.has(sizeRole):
		p.by = sizeRole
	}
	for row, err := range t.Rows() {
		if err != nil {
			return nil, err
		}
		if row.State == nil {
			row.State = labelsOf(row.StateText) // a state that a spreadsheet has mangled does not spoil the path
		}
		row.Goal = labelsOf(row.GoalText)
		key := p.key(row)
		p.exact[key] = append(p.exact[key], len(p.Rows))
		p.respelt[p.plain(key)] = append(p.respelt[p.plain(key)], len(p.Rows))
		p.Rows = append(p.Rows, row)
	}
	return p, nil
}

// Columns returns the names in the header, in lower case.
func (p *Paths) Columns() []string { return slices.Clone(p.columns.names) }

// MatchesByID is false for a file whose rows are matched by their state or by n.
func (p *Paths) MatchesByID() bool { return p.by == idRole }

func (p *Paths) key(row Row) string {
	switch {
	case p.by == stateRole:
		return row.State.String()
	case p.by == sizeRole && row.State != nil:
		return strconv.Itoa(len(row.State))
	case p.by == sizeRole:
		return row.Size
	}
	return row.ID
}

func (p *Paths) plain(key string) string {
	if p.by == stateRole {
		return key
	}
	return plainID(key)
}

// Matches returns the indexes of all the rows that belong to a row of states. If none has its id as it
// is written, they are those with the id as a spreadsheet may have respelt it. The caller must not change them.
func (p *Paths) Matches(row Row) []int {
	key := p.key(row)
	if matches := p.exact[key]; matches != nil {
		return matches
	}
	return p.respelt[p.plain(key)]
}

var (
	// grouped is a number with its thousands set apart, as 1,234 or 1 234 or 1.234.567 or 1.234,00.
	grouped = later.Regexp(
		`^[1-9]\d{0,2}(?:(?:[,' ]\d{3})+(?:\.0{1,2})?|(?:[.' ]\d{3})+,0{1,2}|(?:\.\d{3}){2,})$`)
	// decimal is 7, 007, 7.0, 7,00 or 7.0E+00.
	decimal = later.Regexp(`^[-+]?\d+(?:[.,]\d*)?(?:e[-+]?\d{1,2})?$`)
	zeros   = later.Regexp(`[.,]0{1,2}$`)
	ungroup = strings.NewReplacer(",", "", ".", "", "'", "", " ", "")
)

// plainID is the same for all the ways in which spreadsheets and data frames respell an id.
func plainID(id string) string {
	id = strings.ToLower(strings.TrimPrefix(strings.TrimSpace(clean.Text(id)), "'"))
	if grouped().MatchString(id) {
		id = ungroup.Replace(zeros().ReplaceAllString(id, ""))
	}
	if !decimal().MatchString(id) {
		return id
	}
	value, err := strconv.ParseFloat(strings.Replace(id, ",", ".", 1), 64)
	if err != nil || math.Abs(value) > 1<<53 { // two such ids may be one float
		return id
	}
	return strconv.FormatFloat(value, 'g', -1, 64)
}
