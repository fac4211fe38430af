package render

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/cayleyd/cayleyd/search"
)

// Cells makes a row for Printer.Table.
func Cells(values ...any) string {
	texts := make([]string, len(values))
	for i, value := range values {
		texts[i] = fmt.Sprint(value)
	}
	return strings.Join(texts, "\t")
}

// Bytes is such as "1.5 MiB".
func Bytes(bytes int64) string { return humanize.IBytes(uint64(max(0, bytes))) }

// Elapsed rounds a time in milliseconds for a person.
func Elapsed(ms float64) string {
	d := time.Duration(ms * float64(time.Millisecond))
	if d < time.Second {
		return d.Round(10 * time.Microsecond).String()
	}
	return d.Round(10 * time.Millisecond).String()
}

// Plural is such as "1 move" or "1,024 moves".
func Plural[N int | int64](count N, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return humanize.Comma(int64(count)) + " " + noun
}

// stepNames says what each metric counts, if not moves.
var stepNames = map[search.Metric]string{search.MetricFlips: "flip", search.MetricHalfTurn: "turn"}

// StepName is the noun for what a metric counts.
func StepName(metric search.Metric) string { return cmp.Or(stepNames[metric], "move") }

// CountsSteps holds for a metric that does not count moves.
func CountsSteps(metric search.Metric) bool { return stepNames[metric] != "" }

// Cost is a path's length in its metric. It also serves a result from a daemon that knows no metrics.
func Cost(r search.Result) int {
	if CountsSteps(r.Metric) {
		return r.Cost
	}
	return r.Length
}

// Length is such as "48 moves", or under a metric "17 flips in 85 moves".
func Length[T int | int64](length, cost T, metric search.Metric) string {
	if CountsSteps(metric) {
		return Plural(cost, stepNames[metric]) + " in " + Plural(length, "move")
	}
	return Plural(length, "move")
}

// NumberIf leaves a cell empty for a number that is not known.
func NumberIf(known bool, number int) string {
	if !known {
		return ""
	}
	return strconv.Itoa(number)
}

// shortID is enough of a fingerprint to tell puzzles apart, and to name one to drop.
func shortID(id string) string { return id[:min(8, len(id))] }

func timeText(t time.Time) string { return t.Local().Format(time.DateTime) }
