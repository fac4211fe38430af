package render

import (
	"cmp"
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/daemon/api"
)

// Jobs lists jobs, one on a line.
func Jobs(out *output.Printer, jobs []api.Job) {
	rows := []string{Cells("JOB", "KIND", "STATE", "CREATED", "PUZZLE", "OUTCOME")}
	for _, job := range jobs {
		rows = append(rows, Cells(job.ID, job.Kind, job.State, timeText(job.Created), job.Puzzle, outcomeOf(job)))
	}
	out.Table(rows...)
}

// Job writes a job's request, its result and its trace.
func Job(out *output.Printer, d api.JobDetail) {
	rows := []string{
		Cells("job", d.ID),
		Cells("kind", d.Kind),
		Cells("state", d.State),
		Cells("puzzle", d.Puzzle),
		Cells("created", timeText(d.Created)),
		Cells("request", fmt.Sprintf("%.400s", d.Request)),
	}
	var path api.Result
	if json.Unmarshal(d.Result, &path) == nil && path.Status != "" {
		rows = append(rows, Cells("result", summary(path.Result, "")+path.Error))
		rows = append(rows, Cells("path", fmt.Sprint(path.Path)))
	} else {
		rows = append(rows, Cells("outcome", outcomeOf(d.Job)))
	}
	out.Table(rows...)
	Trace(out, d.Trace, path.Metric)
}

func outcomeOf(job api.Job) string {
	switch {
	case job.Error != nil:
		return job.Error.Message
	case job.Outcome == "" && job.Budget.Total > 0:
		return Standing(job)
	case job.Outcome == "" && job.Rows > 0:
		return fmt.Sprintf("%d of %s", job.Tally.Done(), Plural(job.Rows, "row"))
	}
	return job.Outcome
}

// Standing says how far a batch has got, or a route with a total time.
func Standing(job api.Job) string {
	var parts []string
	tally := job.Tally
	if job.Budget.Total > 0 {
		parts = append(parts, Spent(job.Budget), cmp.Or(job.Budget.Phase, string(job.State)))
	}
	switch {
	case job.Rows == 0:
		return strings.Join(parts, ", ")
	case job.Budget.Total == 0:
		parts = append(parts, humanize.Comma(int64(tally.Done()))+" of "+Plural(job.Rows, "row"))
	case tally.Solved < job.Rows:
		parts = append(parts, humanize.Comma(int64(tally.Solved))+" of "+Plural(job.Rows, "row")+" solved")
	}
	parts = append(parts, Length(tally.Moves, tally.Cost, tally.Metric)+" in all")
	if job.Budget.Total > 0 {
		parts = append(parts, Plural(tally.Optimal, "row")+" proved")
	}
	if tally.Invalid > 0 {
		parts = append(parts, humanize.Comma(int64(tally.Invalid))+" invalid")
	}
	return strings.Join(parts, ", ")
}

// Spent is such as "12s of 1m0s".
func Spent(b api.Budget) string {
	return fmt.Sprintf("%v of %v", time.Duration(b.Spent).Round(time.Second), b.Total)
}
