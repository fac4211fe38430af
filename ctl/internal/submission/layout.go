package submission

import (
	"encoding/csv"
	"slices"
	"strconv"
	"strings"

	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/ctl/internal/render"
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle/format"
)

// A Layout says how the results of a batch are written.
type Layout struct {
	columns     []column // none for JSON lines
	competition string   // empty unless it is a submission
	// merge, if not nil, puts the results among the rows of earlier files.
	merge *Merge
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
	{name: "length", cell: func(r api.Result) string { return render.NumberIf(r.HasPath(), r.Length) }},
	{name: "optimal", cell: func(r api.Result) string { return strconv.FormatBool(r.Optimal) }},
	{name: "lower_bound", cell: func(r api.Result) string {
		return render.NumberIf(r.HasPath() || r.LowerBound > 0, r.LowerBound)
	}},
	{name: "path", isFresh: true, cell: func(r api.Result) string { return format.Guard(strings.Join(r.Path, " ")) }},
	{name: "error", isFresh: true, cell: func(r api.Result) string { return format.Guard(r.Error + r.Reason) }},
}

// costColumn is added to plainColumns under a metric.
var costColumn = column{name: "cost", isFresh: true, cell: func(r api.Result) string {
	return render.NumberIf(r.HasPath() && r.Status != keptStatus, r.Cost)
}}

func columnNames(columns []column) (names []string) {
	for _, c := range columns {
		names = append(names, c.name)
	}
	return names
}

// Writer returns a function that takes each result of a batch in turn. Each call starts a new copy of the output.
func (l Layout) Writer(out *output.Printer) func(api.Result) error {
	w := &rowWriter{Layout: l, out: out, csv: csv.NewWriter(out.Writer)} // it shares out's buffer
	if l.merge != nil {
		l.merge.rewind()
		return func(r api.Result) error { return l.merge.add(r, w) }
	}
	return func(r api.Result) error { return w.write(r, format.Row{}) }
}

type rowWriter struct {
	Layout
	out    *output.Printer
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
		return w.out.JSON(r)
	}
	if w.record == nil {
		if render.CountsSteps(r.Metric) && w.competition == "" {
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
