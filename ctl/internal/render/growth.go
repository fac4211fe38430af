package render

import (
	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/daemon/api"
)

// Growth lists the number of states at each distance, and some of the farthest.
func Growth(out *output.Printer, g api.GrowthResult) {
	counts := g.Growth.Growth
	rows := []string{Cells("distance", "states")}
	for distance, count := range counts {
		rows = append(rows, Cells(distance, count))
	}
	out.Table(rows...)
	if !g.Complete {
		out.Line("incomplete after %s: %s", Plural(g.States, "state"), g.Reason)
		if g.Resumable {
			out.Line("The count is saved, and the next one from this state goes on with it.")
		}
		return
	}
	extent := "%s, diameter %d; %s farthest, such as:"
	if !g.WholeGraph {
		extent = "%s, at most %d from this state (its eccentricity; others may be farther apart); %s farthest, such as:"
	}
	out.Line(extent, Plural(g.States, "state"), *g.Diameter, Plural(counts[*g.Diameter], "state"))
	const shown = 10
	for _, state := range g.Farthest[:min(shown, len(g.Farthest))] {
		out.Line("  %s", state)
	}
}
