package render

import (
	"maps"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/search"
)

// Libraries lists the libraries.
func Libraries(out *output.Printer, libraries []search.LibraryInfo) {
	rows := []string{Cells("PUZZLE", "FINGERPRINT", "MACROS", "COMBINATIONS", "ON DISK", "LAST USED")}
	for _, l := range libraries {
		rows = append(rows,
			Cells(l.Puzzle, shortID(l.Fingerprint), l.Macros, l.Combinations, Bytes(l.DiskBytes), timeText(l.LastUsed)))
	}
	out.Table(rows...)
}

// Library lists a library's entries, and how each criterion has done.
func Library(out *output.Printer, library search.Library) {
	out.Line("%s has %s and %s.",
		library.Puzzle, Plural(library.TotalMacros, "macro"), Plural(library.Total, "combination"))
	var rows []string
	if len(library.Macros) > 0 {
		rows = append(rows, "", Cells("SOLVES", "LENGTH", "SOURCES", "CYCLES", "MACRO"))
	}
	for _, m := range library.Macros {
		sources := strings.Join(m.Sources, ",")
		rows = append(rows, Cells(m.Solves, m.Length, sources, cyclesText(m.Effect), strings.Join(m.Word, ".")))
	}
	if len(library.Combinations) > 0 {
		rows = append(rows, "", Cells(
			"SOLVES", "LENGTH", "ORDER", "STEPS", "UNIQUE", "USES", "BRIDGES", "INTERSECTIONS", "CYCLES", "COMBINATION"))
	}
	for _, c := range library.Combinations {
		rows = append(rows, Cells(c.Solves, c.Length, c.Order, c.Steps, c.UniqueStates, c.Uses, c.Bridges,
			c.Intersections, cyclesText(c.Effect), strings.Join(c.Word, ".")))
	}
	if len(library.Criteria) > 0 {
		rows = append(rows, "", Cells("CRITERION", "USES", "STATES", "BRIDGES", "INTERSECTIONS"))
	}
	for _, criterion := range slices.Sorted(maps.Keys(library.Criteria)) {
		r := library.Criteria[criterion]
		rows = append(rows, Cells(criterion, r.Uses, r.States, r.Bridges, r.Intersections))
	}
	out.Table(rows...)
}

// widestCycles keeps a table readable. The JSON has more.
const widestCycles = 60

func cyclesText(e search.Effect) string {
	if e.Cycles == "" || len(e.Cycles) > widestCycles {
		return "moves " + Plural(e.Points, "point")
	}
	return e.Cycles
}

// LibraryChange says what a build or an import added.
func LibraryChange(out *output.Printer, r api.LibraryResult) {
	out.Line("added %s and %s; the library has %s and %s (%s, on %s)", Plural(r.AddedMacros, "macro"),
		Plural(r.Added, "combination"), humanize.Comma(int64(r.TotalMacros)), humanize.Comma(int64(r.Total)),
		Elapsed(r.ElapsedMS), r.Device)
}
