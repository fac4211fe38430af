package tables

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"
	"unicode"

	"github.com/cayleyd/cayleyd/internal/later"
	"github.com/cayleyd/cayleyd/puzzle"
)

// A table in JSON is a record a line, an array of records, or one of the other ways in which pandas
// can turn a frame:
//
//	{"id": ["a", "b"], "state": [[3,1,2], [2,3,1]]}    by column, also with objects in place of the lists
//	{"a": {"state": [3,1,2]}, "b": {"state": [2,3,1]}} by index, also {"a": [3,1,2], "b": [2,3,1]}
//	{"columns": ["id", "state"], "data": [["a", [3,1,2]], ["b", [2,3,1]]]}

var startOfRecords = later.Regexp(`^\s*\[?\s*\{\s*"[^"]*"\s*:`)

// A recordReader turns JSON values into records.
type recordReader struct {
	want role
	// The columns of the last record serve the next, if it has the same keys.
	keys    []string
	columns *columns
	keysErr error
}

func (t *Table) openJSON(head []line, want role) error {
	head = slices.DeleteFunc(slices.Clone(head), func(l line) bool { return IsBlank(l.text) })
	t.passOver(head[0].number)
	reader := &recordReader{want: want}
	valid := slices.IndexFunc(head, func(l line) bool { return json.Valid([]byte(l.text)) })
	isJSONLines := len(head) > 1 && valid >= 0 && openBrackets(head[0].text) == 0
	if isJSONLines { // they need not fit in memory
		first, err := reader.read(head[valid])
		if err != nil {
			return err
		}
		t.columns = first[0].columns
		t.records = func(yield func(record) bool) { reader.readLines(t.lines, yield) }
		return nil
	}
	whole, err := t.lines.rest()
	if err != nil {
		return err
	}
	records, err := reader.read(whole)
	if err != nil {
		return err
	}
	t.columns, t.records = records[0].columns, slices.Values(records)
	return nil
}

// readLines makes a bad line a bad row.
func (r *recordReader) readLines(from *lines, yield func(record) bool) {
	for l, ok := from.peek(0); ok; l, ok = from.peek(0) {
		from.skip(1)
		if IsBlank(l.text) {
			continue
		}
		records, err := r.read(line{text: l.text})
		if err != nil {
			records = []record{{columns: &columns{}, err: err}}
		}
		for _, next := range records {
			next.line = l.number
			if !yield(next) {
				return
			}
		}
	}
}

// read returns the records of all the values in a text, which must be at least one.
func (r *recordReader) read(text line) (records []record, err error) {
	values, err := parseValues(text)
	if err != nil {
		return nil, err
	}
	for _, v := range values {
		more, err := r.table(v)
		if err != nil {
			return nil, err
		}
		records = append(records, more...)
	}
	if !slices.ContainsFunc(records, func(next record) bool { return r.fits(next.columns) }) {
		return nil, r.noColumn()
	}
	return records, nil
}

func (r *recordReader) fits(c *columns) bool {
	return c.has(r.want) || r.want == stateRole && c.has(labelRole)
}

func (r *recordReader) noColumn() error {
	if r.want == pathRole {
		return puzzle.Invalid("the JSON has no field named path, solution or moves")
	}
	return puzzle.Invalid("the JSON has no field named state, permutation or initial_state")
}

// table finds the way in which a value holds its rows.
func (r *recordReader) table(v jsonValue) ([]record, error) {
	fields := v.members()
	if !v.isObject() {
		return r.rows(fields), nil
	}
	if len(fields) == 0 {
		return nil, nil
	}
	c, _ := r.columnsOf(fields) // the record will say what is wrong with them
	data, names := findField(fields, "data"), findField(fields, "columns")
	switch main := slices.Index(c.roles, r.want); {
	case main >= 0 && !isColumn(fields[main], findField(fields, "id"), r.want):
		return []record{r.record(v, fields)}, nil
	case main >= 0 && fields[main].first().isObject():
		return r.rows(fields[main].members()), nil
	case main >= 0:
		return r.byColumn(fields, fields[main]), nil
	case data.isArray() && names.isArray():
		return r.split(names, findField(fields, "index"), data), nil
	case data.isArray():
		return r.rows(data.members()), nil
	case !slices.ContainsFunc(fields, jsonValue.isNested) && !hasSeveralLabels(fields[0].cell()):
		return []record{r.record(v, fields)}, nil
	}
	for _, field := range fields {
		if field.isArray() && strings.HasPrefix(strings.TrimSpace(field.text[1:]), "{") {
			return r.rows(field.members()), nil
		}
	}
	if c.has(labelRole) && r.want == stateRole {
		return r.matrix(c, fields)
	}
	if c.has(idRole) {
		return nil, r.noColumn()
	}
	return r.rows(fields), nil
}

// isColumn tells the states or paths of many rows from those of one.
func isColumn(main, id jsonValue, want role) bool {
	if !main.isArray() || id.isNested() {
		return main.isNested()
	}
	inside := strings.TrimSpace(main.text[1:])
	if want == stateRole && id.text == "" && strings.HasPrefix(inside, `"`) {
		return isList(main.first().cell())
	}
	return id.text == "" && (strings.HasPrefix(inside, "[") || strings.HasPrefix(inside, "{"))
}

// rows reads values that are each a record, or just a state or path. Their keys, if any, are their ids.
func (r *recordReader) rows(values []jsonValue) (records []record) {
	for _, v := range values {
		fields := []jsonValue{v.named(map[role]string{stateRole: "state", pathRole: "path"}[r.want])}
		if v.isObject() {
			fields = v.members()
		}
		records = append(records, r.record(v, withIndex(v.key, fields)))
	}
	return records
}

func withIndex(id string, fields []jsonValue) []jsonValue {
	if id == "" {
		return fields
	}
	return slices.Insert(fields, 0, jsonValue{key: "index", line: line{text: id}, isPlain: true})
}

// byColumn pairs each entry of the main column with those of the same key or place in the others.
func (r *recordReader) byColumn(fields []jsonValue, main jsonValue) (records []record) {
	entries := main.members()
	rows := make([][]jsonValue, len(entries))
	place := map[string]int{}
	for i, entry := range entries {
		place[entry.key] = i
	}
	for _, field := range fields {
		column := field.members()
		for i, entry := range column {
			at, found := i, len(column) == len(entries)
			if field.isObject() {
				at, found = place[entry.key]
			}
			if found {
				rows[at] = append(rows[at], entry.named(field.key))
			}
		}
	}
	for i, entry := range entries {
		records = append(records, r.record(jsonValue{line: line{number: entry.number}}, withIndex(entry.key, rows[i])))
	}
	return records
}

// split reads rows that are arrays, with their names and ids apart.
func (r *recordReader) split(names, index, data jsonValue) (records []record) {
	keys, ids := names.members(), index.members()
	for i, row := range data.members() {
		fields := row.members()
		for j := range min(len(fields), len(keys)) {
			fields[j].key = keys[j].cell()
		}
		if i < len(ids) {
			fields = withIndex(ids[i].cell(), fields)
		}
		records = append(records, r.record(row, fields))
	}
	return records
}

// matrix reads an object with numbered keys. They may be the ids of states, or the positions in them,
// so it takes the reading whose states have the same labels.
func (r *recordReader) matrix(c *columns, fields []jsonValue) ([]record, error) {
	byIndex := r.rows(fields)
	byColumn := r.byColumn(fields, fields[c.labels.columns[0]])
	alike := func(records []record) bool {
		var states []puzzle.State
		for _, next := range records[:min(len(records), headLines)] {
			states = append(states, next.row(0, false).State)
		}
		return 2*countAlike(states) > len(states)
	}
	first := fields[0].members()
	otherLength := func(field jsonValue) bool { return len(field.members()) != len(first) }
	isMatrix := len(first) > 0 && !first[0].isNested() && !slices.ContainsFunc(fields, otherLength)
	holdsRecords := fields[0].isObject() && byIndex[0].has(stateRole)
	keysNameColumns := c.labels.stem != "" && fields[0].isObject() || c.has(idRole)
	switch {
	case !isMatrix || holdsRecords:
		return byIndex, nil
	case keysNameColumns || alike(byColumn) && !alike(byIndex):
		return byColumn, nil
	case alike(byIndex) && !alike(byColumn):
		return byIndex, nil
	}
	return nil, puzzle.Invalid("the JSON's numbered keys could be its rows or its columns; " +
		`save it as a list of records, as pandas does with orient="records"`)
}

func (r *recordReader) columnsOf(fields []jsonValue) (*columns, error) {
	sameKeys := slices.EqualFunc(r.keys, fields, func(key string, field jsonValue) bool { return key == field.key })
	if !sameKeys || r.columns == nil {
		r.keys = r.keys[:0]
		for _, field := range fields {
			r.keys = append(r.keys, field.key)
		}
		r.columns, r.keysErr = namedColumns(r.keys)
		if at := slices.Index(r.keys, "_row"); at >= 0 && !r.columns.has(idRole) { // R's jsonlite puts row names last
			r.columns.roles[at] = idRole
		}
	}
	return r.columns, r.keysErr
}

func (r *recordReader) record(from jsonValue, fields []jsonValue) record {
	next := record{line: from.number}
	next.columns, next.err = r.columnsOf(fields)
	if from.isObject() {
		next.object = from.text
	}
	if !r.fits(next.columns) {
		next.err = cmp.Or(next.err, r.noColumn())
	}
	for i, field := range fields {
		isState := next.roles[i] == stateRole || next.roles[i] == goalRole
		cell := field.text
		switch {
		case isState && field.isArray() && next.names[i] == "goals": // it stays JSON, to keep its states apart
		case isState && field.isArray() && strings.Contains(field.text, `"`):
			cell = field.cell()
			next.err = cmp.Or(next.err, checkStrings(field))
		default:
			cell = field.cell()
		}
		next.cells = append(next.cells, cell)
	}
	return next
}

// checkStrings is CheckLabels for an array.
func checkStrings(array jsonValue) error {
	var state puzzle.State
	for label := range array.eachMember {
		if len(state) == puzzle.MaxPoints {
			return puzzle.Invalid("the state is longer than the limit of %d labels", puzzle.MaxPoints)
		}
		state = append(state, puzzle.Label(label.cell()))
	}
	return CheckLabels(state)
}

// CheckLabels refuses a label that would be read back as none, or as several.
func CheckLabels(state puzzle.State) error {
	isSeparator := func(r rune) bool { return unicode.IsSpace(r) || r == ',' || r == ';' }
	for i, label := range state {
		if label == "" || strings.ContainsFunc(strings.TrimSpace(string(label)), isSeparator) {
			return puzzle.Invalid("the label %.40q at position %d is empty, or has a space, comma or semicolon",
				label, i+1)
		}
	}
	return nil
}
