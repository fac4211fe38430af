package render

import (
	"cmp"
	"fmt"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/search"
)

// Status lists a daemon's health, sizes, hit rates and devices.
func Status(out *output.Printer, s api.Status) {
	up := time.Since(s.Started).Round(time.Second)
	rows := []string{Cells("daemon", fmt.Sprintf("version %s, process %d, up %v", s.Version, s.PID, up))}
	for _, problem := range s.Problems {
		rows = append(rows, Cells("PROBLEM", problem))
	}
	memory := Bytes(s.MemoryBytes) + " of " + Bytes(s.MemoryBudget)
	if s.MemoryNote != "" {
		memory += ": " + s.MemoryNote
	}
	rows = append(rows,
		Cells("socket", s.Socket),
		Cells("state", fmt.Sprintf("%s (format %d)", s.StateDir, s.Format)),
		Cells("jobs", fmt.Sprintf("%d running, %d queued, %s on disk", s.Running, s.Queued, Bytes(s.JobsBytes))),
		Cells("memory", memory),
		Cells("knowledge", Bytes(s.KnowledgeBytes)+" of "+Bytes(s.DiskBudget)+" on disk"),
		Cells("hit rates", share(s.Answered, s.Queries)+" queries from the store, "+
			share(s.CombosReused, s.CombosReused+s.CombosScored)+" combinations from a library"),
		Cells("processor", Plural(s.Threads, "thread")+", "+s.InstructionSet),
		Cells("device", s.Device+": "+s.DeviceReason))
	for _, d := range s.Devices {
		remark := d.Unusable
		if d.Software {
			remark = "software"
		} else if d.Speed > 0 {
			remark = fmt.Sprintf("%.2f times the CPU", d.Speed)
		}
		rows = append(rows, Cells("vulkan", d.Name+" ("+cmp.Or(remark, "not measured yet")+")"))
	}
	rows = append(rows, studyRows(s.Studies, time.Duration(s.StudyLimit))...)
	if s.Cluster != "" {
		rows = append(rows, Cells("cluster", s.Cluster))
	}
	out.Table(rows...)
}

func share(part, whole int64) string {
	return fmt.Sprintf("%d of %d (%.0f%%)", part, whole, 100*float64(part)/float64(max(1, whole)))
}

// studyRows says what the daemon does in idle time, with at most limit for each puzzle.
func studyRows(studies []search.Study, limit time.Duration) (rows []string) {
	if limit == 0 {
		return []string{Cells("study", "off")}
	}
	for _, s := range studies {
		rows = append(rows, Cells("study", s.Puzzle+": "+studyText(s, limit)))
	}
	if rows == nil {
		return []string{Cells("study", "nothing to do")}
	}
	return rows
}

func studyText(s search.Study, limit time.Duration) string {
	spent := (time.Duration(s.SpentMS) * time.Millisecond).Round(time.Second)
	text := fmt.Sprintf("waiting, after %v of %v", spent, limit)
	switch {
	case s.Step != "":
		text = fmt.Sprintf("%s, after %v of %v", s.Step, spent, limit)
	case s.Done:
		text = fmt.Sprintf("done in %v", spent)
	case spent >= limit:
		text = fmt.Sprintf("stopped at its limit of %v; prepare would go on", limit)
	}
	switch {
	case s.After == 0:
		return text
	case s.Before == 0:
		return fmt.Sprintf("%s; a random state that got no path takes %d", text, s.After)
	}
	return fmt.Sprintf("%s; a random state went from %d to %d", text, s.Before, s.After)
}

// Measurements lists the speed of each operation on each device.
func Measurements(out *output.Printer, measurements []api.Measurement) {
	rows := []string{Cells("OPERATION", "DEVICE", "PER SECOND", "BUS BYTES EACH")}
	for _, m := range measurements {
		rate := humanize.SIWithDigits(m.PerSecond, 1, "")
		rows = append(rows, Cells(m.Operation, m.Device, rate, humanize.FtoaWithDigits(m.BusBytes, 2)))
	}
	out.Table(rows...)
}

// Settings lists each setting with where it came from.
func Settings(out *output.Printer, settings api.Settings) {
	rows := []string{Cells("SETTING", "SOURCE", "VALUE")}
	for _, v := range settings.Values {
		rows = append(rows, Cells(v.Key, v.Source, v.Value))
	}
	out.Table(rows...)
	if settings.File != "" {
		out.Line("The file is %s.", settings.File)
	}
}
