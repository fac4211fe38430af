package render

import (
	"fmt"
	"strings"

	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/daemon/api"
)

// Legs sums up each leg of a route in a line.
func Legs(out *output.Printer, r api.RouteResult) {
	for i, leg := range r.Legs {
		out.Line("%s: %s", legTitle(r, i), summary(leg, ""))
	}
}

// RouteSummary sums up a route as a whole.
func RouteSummary(out *output.Printer, r api.RouteResult) {
	saved := -Cost(r.Result)
	for _, leg := range r.Legs {
		saved += Cost(leg)
	}
	if r.HasPath() && saved > 0 {
		out.Line("Note: moves on both sides of a waypoint count together, so the whole costs %d less than its legs.", saved)
	}
	out.Line("%s", summary(r.Result, r.Job))
}

// LegTable writes a table of the legs.
func LegTable(out *output.Printer, r api.RouteResult) {
	if len(r.Legs) == 0 {
		return
	}
	stateAfter := func(legs int) string {
		if r.States == nil {
			return ""
		}
		return r.States[legs].String()
	}
	unit := strings.ToUpper(StepName(r.Metric)) + "S"
	rows := []string{
		Cells("LEG", "WAYPOINT", unit, "BOUND", "TOTAL", "STATE", "PATH"),
		Cells("", stopName(r, 0), "", "", 0, stateAfter(0), "(start)"),
	}
	total := 0
	for i, leg := range r.Legs {
		total += Cost(leg)
		path := strings.Join(leg.Path, " ")
		if !leg.HasPath() {
			path = leg.Reason
		}
		cost, sum := NumberIf(leg.HasPath(), Cost(leg)), NumberIf(r.HasPath(), total)
		rows = append(rows, Cells(i+1, stopName(r, i+1), cost, leg.LowerBound, sum, stateAfter(i+1), path))
	}
	out.Table(rows...)
}

// stopName returns the name of the waypoint that is reached after so many legs, or else its number.
func stopName(r api.RouteResult, legs int) string {
	waypoint := r.Order[legs%len(r.Order)]
	if r.Names != nil && r.Names[waypoint] != "" {
		return r.Names[waypoint]
	}
	return fmt.Sprint(waypoint + 1)
}

func legTitle(r api.RouteResult, i int) string {
	from, to := stopName(r, i), stopName(r, i+1)
	switch {
	case r.Names == nil || r.Names[r.Order[i]] == "":
		from = "waypoint " + from
	case r.Names[r.Order[(i+1)%len(r.Order)]] == "":
		to = "waypoint " + to
	}
	return from + " to " + to
}
