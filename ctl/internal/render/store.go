package render

import (
	"encoding/csv"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle/format"
	"github.com/cayleyd/cayleyd/search"
)

// Stores lists stores, one on a line.
func Stores(out *output.Printer, stores []search.StoreInfo) {
	rows := []string{
		Cells("PUZZLE", "FINGERPRINT", "GOAL", "RADIUS", "STATES", "PATHS", "IN MEMORY", "ON DISK", "LAST USED"),
	}
	for _, s := range stores {
		radius := strconv.Itoa(s.Radius)
		if s.Complete {
			radius += " (all)"
		}
		rows = append(rows, Cells(s.Puzzle, shortID(s.Fingerprint), shortID(s.Goal), radius, s.States, s.Paths,
			Bytes(s.MemoryBytes), Bytes(s.DiskBytes), timeText(s.LastUsed)))
	}
	out.Table(rows...)
}

// StoresInFull adds each store's growth and its record of the methods.
func StoresInFull(out *output.Printer, stores []search.StoreInfo) {
	Stores(out, stores)
	for _, s := range stores {
		out.Line("\n%s, goal %s", s.Puzzle, shortID(s.Goal))
		out.Line("states per distance: %v", s.Growth)
		printRecord(out, s.Record)
	}
}

// printRecord lists the methods that apply, the leader first.
func printRecord(out *output.Printer, record []search.Standings) {
	for _, standings := range record {
		source := Plural(standings.Queries, "run")
		if standings.Prepared {
			source = "prepare and " + source
		}
		out.Line("methods at about %v a path, after %s:", standings.Time, source)
		rows := []string{Cells("  METHOD", "ANSWERS", "PROOFS", "TRIALS", "LENGTH")}
		for _, m := range standings.Methods {
			rows = append(rows,
				Cells("  "+m.Method, m.Answers, m.Proofs, m.Heats, relativeLength(m)))
		}
		out.Table(rows...)
	}
}

// relativeLength compares a method's paths with the leader's.
func relativeLength(m search.Standing) string {
	effort := m.Effort.Round(time.Millisecond)
	switch {
	case m.Heats == 0:
		return "-"
	case m.Effort == 0:
		return fmt.Sprintf("%.2f×, to be tried again", m.HeatRatio)
	case m.Misses == m.Heats:
		return fmt.Sprintf("no path in %v", effort)
	}
	return fmt.Sprintf("%.2f× in %v", m.HeatRatio, effort)
}

// Prepared lists the stores that prepare built, and what it found out.
func Prepared(out *output.Printer, r api.PrepareResult) {
	Stores(out, r.Stores)
	for _, s := range r.Stores {
		printRecord(out, slices.DeleteFunc(s.Record, func(s search.Standings) bool { return !s.Prepared }))
	}
	if r.Refinement != nil {
		out.Line("library before: %s", stageText(r.Refinement.Before))
		out.Line("library now: %s", stageText(r.Refinement.After))
	}
	if r.Refinement != nil && !r.Refinement.Prepared {
		out.Line("stopped after %s, before the tables and the trials were finished; give it more time, or no --time",
			Elapsed(r.ElapsedMS))
	} else {
		out.Line("ready after %s", Elapsed(r.ElapsedMS))
	}
}

func stageText(s search.LibraryStage) string {
	return fmt.Sprintf("%s, bred for %s, with 3-cycles searched to %s",
		Plural(s.Macros, "macro"), Plural(s.BreedingRounds, "round"), Plural(s.SearchDepth, "move"))
}

// Extent says up to which distance an export lacks no state.
func Extent(e search.StoreExtent) string {
	radius := strconv.Itoa(e.WholeTo)
	switch {
	case e.Complete:
		return "all that can reach the goal, whole up to distance " + radius
	case e.WholeTo < 0:
		return "whole at no distance, since the store does not list all the states that so many wildcards accept"
	}
	return "whole up to distance " + radius + "; any that are farther are the starts of solved queries"
}

// StateWriter returns a function that writes each of a store's states, as a line of JSON or CSV.
func StateWriter(out *output.Printer, json bool) func(search.StoredState) error {
	if json {
		return func(s search.StoredState) error { return out.JSON(s) }
	}
	w, begun := csv.NewWriter(out.Writer), false // it shares out's buffer
	return func(s search.StoredState) error {
		if !begun {
			out.Line("state,distance,optimal,path")
			begun = true
		}
		state, path := format.Guard(s.State.String()), format.Guard(strings.Join(s.Path, " "))
		return w.Write([]string{state, strconv.Itoa(s.Distance), strconv.FormatBool(s.Optimal), path})
	}
}
