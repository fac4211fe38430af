package format

import (
	"bytes"
	"encoding/json"
	"io"
	"strconv"
	"strings"

	"github.com/cayleyd/cayleyd/puzzle"
)

// Paths is a file of results or a Kaggle submission, to be matched with a table of states.
type Paths struct {
	// Rows have a Path, and a State if the file has one.
	Rows  []Row
	key   func(Row) string
	byKey map[string]int
}

// ReadPaths reads the output of a batch, as JSON lines or CSV, or a submission. Rows are matched by
// their id, else by their state, else by n, else by their place.
func ReadPaths(r io.Reader) (*Paths, error) {
	text, err := io.ReadAll(decode(r))
	if err != nil {
		return nil, err
	}
	p := &Paths{key: func(row Row) string { return row.ID }, byKey: map[string]int{}}
	if bytes.HasPrefix(bytes.TrimSpace(text), []byte("{")) {
		err = p.readJSON(text)
	} else {
		err = p.readTable(text)
	}
	for i, row := range p.Rows {
		if _, repeated := p.byKey[p.key(row)]; !repeated {
			p.byKey[p.key(row)] = i
		}
	}
	return p, err
}

func (p *Paths) readJSON(text []byte) error {
	for i, l := range bytes.Split(text, []byte("\n")) {
		var result struct {
			ID   json.RawMessage `json:"id"`
			Path []string        `json:"path"`
		}
		if len(bytes.TrimSpace(l)) == 0 {
			continue
		}
		if err := json.Unmarshal(l, &result); err != nil {
			return puzzle.Invalid("line %d is not a result in JSON: %w", i+1, err)
		}
		row := Row{Line: i + 1, ID: strconv.Itoa(len(p.Rows)), Path: strings.Join(result.Path, " ")}
		if result.ID != nil && json.Unmarshal(result.ID, &row.ID) != nil {
			row.ID = string(result.ID) // a number
		}
		p.Rows = append(p.Rows, row)
	}
	return nil
}

func (p *Paths) readTable(text []byte) error {
	t, err := readPaths(bytes.NewReader(text))
	if err != nil {
		return err
	}
	switch c := t.columns; {
	case c.has(idRole):
	case c.has(stateRole):
		p.key = func(row Row) string { return row.State.String() }
	case c.has(sizeRole):
		p.key = func(row Row) string {
			if row.State == nil {
				return row.Size
			}
			return strconv.Itoa(len(row.State))
		}
	}
	for row, err := range t.Rows() {
		if err != nil {
			return err
		}
		p.Rows = append(p.Rows, row)
	}
	return nil
}

// For returns the row of paths that belongs to a row of states.
func (p *Paths) For(row Row) (Row, bool) {
	i, ok := p.byKey[p.key(row)]
	if !ok {
		return Row{}, false
	}
	return p.Rows[i], true
}
