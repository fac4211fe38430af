package ctl

import (
	"encoding/csv"
	"iter"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/format"
)

// A rowSource reads a table as the rows of a batch. It holds only the first few in memory.
type rowSource struct {
	table *format.Table
	old   *format.Paths
	path  string
	head  []format.Row
	err   error
	next  func() (format.Row, error, bool)
	stop  func()
}

func newRowSource(table *format.Table, old *format.Paths, path string) *rowSource {
	s := &rowSource{table: table, old: old, path: path}
	s.next, s.stop = iter.Pull2(table.Rows())
	for len(s.head) < 50 && s.err == nil {
		row, err, more := s.next()
		if s.err = err; !more || err != nil {
			break
		}
		s.head = append(s.head, row)
	}
	if len(s.head) == 0 && s.err == nil {
		s.err = puzzle.Invalid("the file has a header but no rows")
	}
	return s
}

func (s *rowSource) all(yield func(api.Row, error) bool) {
	for _, row := range s.head {
		if !yield(s.convert(row), nil) {
			return
		}
	}
	for s.err == nil {
		row, err, more := s.next()
		if s.err = err; !more || err == nil && !yield(s.convert(row), nil) {
			return
		}
	}
	yield(api.Row{}, inFile(s.path, s.err))
}

func (s *rowSource) convert(row format.Row) api.Row {
	converted := api.Row{ID: row.ID, Line: row.Line, Type: row.Type, Start: row.State, Wildcards: row.Wildcards}
	if row.Err != nil {
		converted.Error = row.Err.Error()
	}
	if row.Goal != nil {
		converted.Goals = []puzzle.State{row.Goal}
	}
	if s.old != nil {
		if earlier, ok := s.old.For(row); ok && earlier.Path != "" {
			converted.Known = puzzle.SplitWord(earlier.Path)
		}
	}
	return converted
}

// competition tells which submission a file is for, from its columns.
func (s *rowSource) competition() string {
	sizes := map[string]bool{}
	for _, row := range s.head {
		sizes[row.Size] = true
	}
	switch has := s.table.Has; {
	case has("initial_state_id"):
		return "jewel"
	case has("permutation") && has("id"):
		return "pancake"
	case has("permutation") && len(s.head) > 1 && len(sizes) == len(s.head):
		return "lrx_longest" // it has the columns of lrx_random, but one row for each n
	case has("permutation"):
		return "lrx_random"
	}
	return "santa"
}

// A rowLayout is the columns of a CSV file of results. With none, results are JSON lines.
type rowLayout []column

type column struct {
	name string
	cell func(api.Result) string
}

var (
	idColumn = func(name string) column { return column{name, func(r api.Result) string { return format.Guard(r.ID) }} }
	// A submission's moves are not guarded, since a scorer must read them as they are.
	movesColumn = func(name, between string) column {
		return column{name, func(r api.Result) string { return strings.Join(r.Path, between) }}
	}
	stateColumn = column{"permutation", func(r api.Result) string { return strings.ReplaceAll(r.Start.String(), " ", ",") }}

	plainLayout = rowLayout{
		idColumn("id"),
		{"status", func(r api.Result) string { return string(r.Status) }},
		{"length", func(r api.Result) string { return numberIf(r.HasPath(), r.Length) }},
		{"optimal", func(r api.Result) string { return strconv.FormatBool(r.Optimal) }},
		{"lower_bound", func(r api.Result) string { return numberIf(r.HasPath() || r.LowerBound > 0, r.LowerBound) }},
		{"path", func(r api.Result) string { return format.Guard(strings.Join(r.Path, " ")) }},
		{"error", func(r api.Result) string { return format.Guard(r.Error + r.Reason) }},
	}
	submissions = map[string]rowLayout{
		"santa":       {idColumn("id"), movesColumn("moves", ".")},
		"pancake":     {idColumn("id"), stateColumn, movesColumn("solution", ".")},
		"lrx_random":  {stateColumn, movesColumn("solution", ".")},
		"lrx_longest": {{"n", func(r api.Result) string { return strconv.Itoa(len(r.Start)) }}, movesColumn("solution", "")},
		"jewel":       {idColumn("initial_state_id"), movesColumn("path", ".")},
		"reversals":   {idColumn("initial_state_id"), movesColumn("path", ".")},
	}
)

func numberIf(known bool, number int) string {
	if !known {
		return ""
	}
	return strconv.Itoa(number)
}

// writer writes the header, if there is one, with the first row.
func (l rowLayout) writer(out *printer) func(api.Result) error {
	w, record := csv.NewWriter(out.Writer), []string(nil) // it shares out's buffer
	return func(r api.Result) error {
		if l == nil {
			r.Start = nil // the user has it
			return writeJSON(out, r)
		}
		if record == nil {
			for _, c := range l {
				record = append(record, c.name)
			}
			_ = w.Write(record) // the next write fails too
		}
		for i, c := range l {
			record[i] = c.cell(r)
		}
		return w.Write(record)
	}
}

// rowFlags say where and how a batch's results are written.
type rowFlags struct{ output, format string }

func formats() []string {
	names := []string{"csv", "json", "kaggle"}
	for _, name := range slices.Sorted(maps.Keys(submissions)) {
		names = append(names, "kaggle:"+name)
	}
	return names
}

func (f *rowFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringVarP(&f.output, "output", "o", "", "`file` for the results (default: standard output)")
	choiceFlag(cmd, &f.format, "format", "`form` of the results: %s (default csv, or json for a .json or .jsonl file)", formats()...)
}

// layout picks the layout. rows may be nil, and then a submission must be named.
func (f *rowFlags) layout(json bool, rows *rowSource) (rowLayout, error) {
	extension := strings.ToLower(filepath.Ext(f.output))
	switch name, isKaggle := strings.CutPrefix(f.format, "kaggle:"); {
	case json && f.format != "" && f.format != "json":
		return nil, puzzle.Invalid("--json and --format %s ask for different things", f.format)
	case json || f.format == "json" || f.format == "" && (extension == ".json" || extension == ".jsonl"):
		return nil, nil
	case f.format == "" || f.format == "csv":
		return plainLayout, nil
	case f.format == "kaggle" && rows != nil:
		return submissions[rows.competition()], nil
	case isKaggle && submissions[name] != nil:
		return submissions[name], nil
	case f.format == "kaggle":
		return nil, puzzle.Invalid("without the input file, name the competition: --format is one of %v", formats()[3:])
	}
	return nil, puzzle.Invalid("unknown format %q; the formats are %v", f.format, formats())
}
