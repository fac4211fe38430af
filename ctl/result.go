package ctl

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/search"
)

func (a *app) showResult(r api.Result) error {
	warnIfUnsaved(r.Receipt)
	err := show(a, r, func(out *printer) { printPath(out, r.Result, r.Job) })
	return cmp.Or(err, exitFor(r.Status))
}

func warnIfUnsaved(r api.Receipt) {
	if r.Unsaved != "" {
		say("Warning: this result was not saved: %s", r.Unsaved)
	}
}

func printPath(out *printer, r search.Result, job string) {
	if r.HasPath() {
		out.line("%s", strings.Join(r.Path, " "))
		_ = out.Flush() // before the summary; the error is kept
	}
	say("%s", summary(r, job))
}

// stepNames says what each metric counts, if not moves.
var stepNames = map[search.Metric]string{search.MetricFlips: "flip", search.MetricHalfTurn: "turn"}

func stepName(metric search.Metric) string { return cmp.Or(stepNames[metric], "move") }

func countsSteps(metric search.Metric) bool { return stepNames[metric] != "" }

// costOf also serves a result from a daemon that knows no metrics.
func costOf(r search.Result) int {
	if countsSteps(r.Metric) {
		return r.Cost
	}
	return r.Length
}

// lengthText is such as "48 moves", or under a metric "17 flips in 85 moves".
func lengthText[T int | int64](length, cost T, metric search.Metric) string {
	if countsSteps(metric) {
		return plural(cost, stepNames[metric]) + " in " + plural(length, "move")
	}
	return plural(length, "move")
}

func boundText(r search.Result) string {
	if countsSteps(r.Metric) {
		return plural(r.LowerBound, stepNames[r.Metric])
	}
	return strconv.Itoa(r.LowerBound)
}

// A bound below weakBound of the typical distance is shown with that.
const weakBound = 0.9

// summary is a result in one line, without the path.
func summary(r search.Result, job string) string {
	if r.Status == search.Unreachable {
		return r.Reason
	}
	var verdict []string
	if r.HasPath() {
		verdict = append(verdict, lengthText(r.Length, r.Cost, r.Metric)+", verified")
	}
	if r.RawLength > r.Length {
		verdict = append(verdict, fmt.Sprintf("shortened from %d", r.RawLength))
	}
	if r.Optimal {
		verdict = append(verdict, "proved optimal")
	} else if r.LowerBound > 1 {
		verdict = append(verdict, "no path has fewer than "+boundText(r))
	}
	if r.HasPath() && float64(r.LowerBound) < weakBound*float64(r.TypicalDistance) && r.TypicalDistance <= costOf(r) {
		verdict = append(verdict, fmt.Sprintf("a random state needs an estimated %d", r.TypicalDistance))
	}
	how := []string{string(r.Strategy), elapsedText(r.ElapsedMS)}
	if r.Rounds > 0 {
		how = append(how, plural(r.Rounds, "round"), "on "+r.Device)
	}
	if r.Reused.Answer {
		how = append(how, "from the store")
	} else if text := reusedText(r.Reused); text != "" {
		how = append(how, text)
	}
	if job != "" {
		how = append(how, "job "+job)
	}
	text := strings.TrimSpace(strings.Join(verdict, ", ") + " (" + strings.Join(how, ", ") + ")")
	if r.Status == search.GaveUp {
		return "gave up: " + r.Reason + "; " + text
	}
	if r.Extended {
		text += "; this first query on the puzzle took extra time to build tables, which --time forbids"
	}
	if r.Hint != "" && !r.Optimal {
		text += "; " + r.Hint
	}
	return text
}

// reusedText says what earlier queries left for a search, and is empty if they left nothing.
func reusedText(r search.Reused) string {
	var parts []string
	for _, part := range []struct {
		count      int64
		noun, rest string
	}{
		{int64(r.Macros), "macro", ""},
		{int64(r.Combos), "combination", ""},
		{int64(r.Tables), "table", ""},
		{r.States, "state", " near the goal"},
	} {
		if part.count > 0 {
			parts = append(parts, plural(part.count, part.noun)+part.rest)
		}
	}
	if len(parts) == 0 {
		return ""
	}
	return "reused " + english.WordSeries(parts, "and")
}
