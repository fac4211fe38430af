package render

import (
	"fmt"
	"strings"

	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/search"
)

// Trace writes the trees, the bridges and the timeline of a search, as far as it has them.
func Trace(out *output.Printer, trace search.Trace, metric search.Metric) {
	for _, tree := range trace.Trees {
		depth := 0
		for node := tree.Hub; node > 0; node = int(tree.Parents[node-1]) {
			depth++
		}
		out.Line("Highway tree from the %s: %s, hub after %s", tree.End, Plural(len(tree.Parents), "edge"),
			Plural(depth, "move"))
	}
	if len(trace.Bridges) > 0 {
		rows := []string{Cells("  round", "from", "distance", "steps", "combination", "state")}
		for _, b := range trace.Bridges {
			rows = append(rows,
				Cells(fmt.Sprint("  ", b.Round), b.End, b.Distance, b.Steps, strings.Join(b.Combination, "."), b.State))
		}
		out.Line("Bridges:")
		out.Table(rows...)
	}
	printPhases(out, trace.Phases, metric)
	var rows []string
	for i, point := range trace.Timeline {
		if point.Length > 0 && (i == 0 || point.Length != trace.Timeline[i-1].Length) {
			cost := Plural(point.Length, StepName(metric))
			rows = append(rows, Cells("  "+Elapsed(point.ElapsedMS), cost, "by "+point.Strategy))
		}
	}
	if len(rows) > 0 {
		out.Line("Paths found:")
		out.Table(rows...)
	}
}

func printPhases(out *output.Printer, phases []search.Phase, metric search.Metric) {
	if len(phases) == 0 {
		return
	}
	var rows []string
	for i, phase := range phases {
		var generators []string
		for _, word := range phase.Subgroup {
			generators = append(generators, strings.Join(word, "."))
		}
		goal := "into <" + strings.Join(generators, ", ") + ">"
		if generators == nil {
			goal = "to the goal"
		}
		cost := Plural(phase.Cost, StepName(metric))
		rows = append(rows, Cells(fmt.Sprint("  ", i+1), cost, fmt.Sprintf("%.2g cosets", phase.Cosets), goal))
	}
	out.Line("Phases:")
	out.Table(rows...)
}
