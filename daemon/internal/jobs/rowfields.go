package jobs

import (
	"encoding/json"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle"
)

// A givenRow is a row as a client may write it.
type givenRow struct {
	api.Row
	// Goal stands for Goals with one state.
	Goal puzzle.State `json:"goal"`
}

func decodeRow(index int, stored json.RawMessage) Row {
	var given givenRow
	err := json.Unmarshal(stored, &given)
	switch {
	case err != nil:
		given.Error = "the row is not valid: " + err.Error()
	case given.Goal != nil && given.Goals != nil:
		given.Error = "the row has both goal and goals"
	case given.Goal != nil:
		given.Goals = []puzzle.State{given.Goal}
	}
	return Row{Index: index, Row: given.Row}
}

var rowFields = func() (names []string) {
	for _, field := range reflect.VisibleFields(reflect.TypeFor[givenRow]()) {
		if name, _, _ := strings.Cut(field.Tag.Get("json"), ","); name != "" {
			names = append(names, name)
		}
	}
	return names
}()

// unknownFields collects the names in a batch's rows that mean nothing here.
type unknownFields []string

const mostUnknownFields = 10

func (u *unknownFields) add(row json.RawMessage) {
	var fields map[string]json.RawMessage
	_ = json.Unmarshal(row, &fields) // such a row gets an error as its result
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		if slices.Contains(rowFields, strings.ToLower(name)) || len(*u) == mostUnknownFields {
			continue
		}
		if quoted := fmt.Sprintf("%.40q", name); !slices.Contains(*u, quoted) {
			*u = append(*u, quoted)
		}
	}
}

func (u *unknownFields) notice() string {
	if len(*u) == 0 {
		return ""
	}
	return "these fields of the rows are unknown, and were ignored: " + strings.Join(*u, ", ")
}
