package ctl

import (
	"encoding/csv"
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

// A rowLayout says how the results of a batch are written.
type rowLayout struct {
	columns     []column // none for JSON lines
	competition string   // empty unless it is a submission
	// merge, if not nil, puts the results among the rows of earlier files.
	merge *improvement
}

type column struct {
	name string
	cell func(api.Result) string
	// isFresh means that the cell is worked out even for a row that is kept from a file with this column.
	isFresh bool
}

func idColumn(name string) column {
	return column{name: name, isFresh: true, cell: func(r api.Result) string { return format.Guard(r.ID) }}
}

var plainColumns = []column{
	idColumn("id"),
	{name: "status", cell: func(r api.Result) string { return string(r.Status) }},
	{name: "length", cell: func(r api.Result) string { return numberIf(r.HasPath(), r.Length) }},
	{name: "optimal", cell: func(r api.Result) string { return strconv.FormatBool(r.Optimal) }},
	{name: "lower_bound", cell: func(r api.Result) string {
		return numberIf(r.HasPath() || r.LowerBound > 0, r.LowerBound)
	}},
	{name: "path", isFresh: true, cell: func(r api.Result) string { return format.Guard(strings.Join(r.Path, " ")) }},
	{name: "error", isFresh: true, cell: func(r api.Result) string { return format.Guard(r.Error + r.Reason) }},
}

// costColumn is added to plainColumns under a metric.
var costColumn = column{name: "cost", isFresh: true, cell: func(r api.Result) string {
	return numberIf(r.HasPath() && r.Status != keptStatus, r.Cost)
}}

func numberIf(known bool, number int) string {
	if !known {
		return ""
	}
	return strconv.Itoa(number)
}

func columnNames(columns []column) (names []string) {
	for _, c := range columns {
		names = append(names, c.name)
	}
	return names
}

// writer returns a function that takes each result of a batch in turn.
func (l rowLayout) writer(out *printer) func(api.Result) error {
	w := &rowWriter{rowLayout: l, out: out, csv: csv.NewWriter(out.Writer)} // it shares out's buffer
	if l.merge != nil {
		return func(r api.Result) error { return l.merge.add(r, w) }
	}
	return func(r api.Result) error { return w.write(r, format.Row{}) }
}

type rowWriter struct {
	rowLayout
	out    *printer
	csv    *csv.Writer
	record []string // nil until the header has been written
}

// write writes a result. If that stands for a row of an earlier file, kept has the row's own cells.
func (w *rowWriter) write(r api.Result, kept format.Row) error {
	if w.columns == nil {
		if object := kept.JSON(); object != "" && !strings.Contains(object, "\n") {
			_, err := w.out.WriteString(object + "\n")
			return err
		}
		r.Start = nil // the user has it
		return writeJSON(w.out, r)
	}
	if w.record == nil {
		if countsSteps(r.Metric) && w.competition == "" {
			w.columns = append(slices.Clone(w.columns), costColumn)
		}
		w.record = columnNames(w.columns)
		_ = w.csv.Write(w.record) // the next write fails too
	}
	for i, c := range w.columns {
		text, isKept := kept.Cell(c.name)
		if !isKept || c.isFresh || kept.JSON() != "" {
			text = c.cell(r)
		}
		w.record[i] = text
	}
	return w.csv.Write(w.record)
}

// rowFlags say where and how a batch's results are written.
type rowFlags struct{ output, format string }

func submissionFormats() (names []string) {
	for _, name := range slices.Sorted(maps.Keys(submissions)) {
		names = append(names, "kaggle:"+name)
	}
	return names
}

func formats() []string { return append([]string{"csv", "json", "kaggle"}, submissionFormats()...) }

func (f *rowFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringVarP(&f.output, "output", "o", "", "`file` for the results (default: standard output)")
	choiceFlag(cmd, &f.format, "format",
		"`form` of the results: %s (default csv, or json for a .json or .jsonl file)", formats()...)
}

// layout picks the layout. input may be nil, and then a submission must be named.
func (f *rowFlags) layout(json bool, input *stateFile) (rowLayout, error) {
	extension := strings.ToLower(filepath.Ext(f.output))
	name, isNamed := strings.CutPrefix(f.format, "kaggle:")
	switch {
	case json && f.format != "" && f.format != "json":
		return rowLayout{}, puzzle.Invalid("--json and --format %s ask for different things", f.format)
	case json || f.format == "json" || f.format == "" && (extension == ".json" || extension == ".jsonl"):
		return rowLayout{}, nil
	case f.format == "" || f.format == "csv":
		return rowLayout{columns: plainColumns}, nil
	case f.format == "kaggle" && input != nil:
		return submission(input.competition()), nil
	case isNamed && submissions[name] != nil:
		return submission(name), nil
	case f.format == "kaggle":
		return rowLayout{}, puzzle.Invalid("without the input file, name the competition: --format is one of %v",
			submissionFormats())
	}
	return rowLayout{}, puzzle.Invalid("unknown format %q; the formats are %v", f.format, formats())
}

func submission(competition string) rowLayout {
	return rowLayout{columns: submissions[competition], competition: competition}
}
