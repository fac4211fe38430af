package render

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/search"
)

// WarnIfUnsaved tells the user of a result that the daemon could not keep.
func WarnIfUnsaved(r api.Receipt) {
	if r.Unsaved != "" {
		output.Say("Warning: this result was not saved: %s", r.Unsaved)
	}
}

// Path writes the path, and sums the result up on standard error.
func Path(out *output.Printer, r api.Result) {
	if r.HasPath() {
		out.Line("%s", strings.Join(r.Path, " "))
		_ = out.Flush() // before the summary; the error is kept
	}
	output.Say("%s", summary(r.Result, r.Job))
}

func boundText(r search.Result) string {
	if CountsSteps(r.Metric) {
		return Plural(r.LowerBound, stepNames[r.Metric])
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
		verdict = append(verdict, Length(r.Length, r.Cost, r.Metric)+", verified")
	}
	if r.RawLength > r.Length {
		verdict = append(verdict, fmt.Sprintf("shortened from %d", r.RawLength))
	}
	if r.Optimal {
		verdict = append(verdict, "proved optimal")
	} else if r.LowerBound > 1 {
		verdict = append(verdict, "no path has fewer than "+boundText(r))
	}
	if r.HasPath() && float64(r.LowerBound) < weakBound*float64(r.TypicalDistance) && r.TypicalDistance <= Cost(r) {
		verdict = append(verdict, fmt.Sprintf("a random state needs an estimated %d", r.TypicalDistance))
	}
	how := []string{string(r.Strategy), Elapsed(r.ElapsedMS)}
	if r.Rounds > 0 {
		how = append(how, Plural(r.Rounds, "round"), "on "+r.Device)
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
			parts = append(parts, Plural(part.count, part.noun)+part.rest)
		}
	}
	if len(parts) == 0 {
		return ""
	}
	return "reused " + english.WordSeries(parts, "and")
}
