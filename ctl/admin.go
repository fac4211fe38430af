package ctl

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/daemon/api"
)

func (a *app) statusCommand() *cobra.Command {
	return &cobra.Command{
		Use: "status", Short: "Show the daemon's health, sizes, hit rates and devices", Args: cobra.NoArgs,
		Long: "Show the daemon's health, sizes, hit rates and devices.\n" +
			"It starts no daemon, and exits with 1 if none runs.",
		RunE: func(cmd *cobra.Command, _ []string) error {
			client, err := a.running()
			if err != nil {
				return err
			}
			s, err := a.status(cmd.Context(), client)
			if err != nil {
				return err
			}
			return show(a, s, func(out *printer) { out.table(statusRows(s)...) })
		},
	}
}

// status returns the daemon's status, with a socket that this process can use. The one that the daemon names
// may be relative to its own folder, or have been removed by a logout.
func (a *app) status(ctx context.Context, client *api.Client) (api.Status, error) {
	s, err := client.Status(ctx)
	if s.Socket != a.socket && (!filepath.IsAbs(s.Socket) || probe(s.Socket) != nil) {
		s.Socket = a.socket
	}
	return s, err
}

func share(part, whole int64) string {
	return fmt.Sprintf("%d of %d (%.0f%%)", part, whole, 100*float64(part)/float64(max(1, whole)))
}

func statusRows(s api.Status) []string {
	up := time.Since(s.Started).Round(time.Second)
	rows := []string{cells("daemon", fmt.Sprintf("version %s, process %d, up %v", s.Version, s.PID, up))}
	for _, problem := range s.Problems {
		rows = append(rows, cells("PROBLEM", problem))
	}
	memory := bytesText(s.MemoryBytes) + " of " + bytesText(s.MemoryBudget)
	if s.MemoryNote != "" {
		memory += ": " + s.MemoryNote
	}
	rows = append(rows,
		cells("socket", s.Socket),
		cells("state", fmt.Sprintf("%s (format %d)", s.StateDir, s.Format)),
		cells("jobs", fmt.Sprintf("%d running, %d queued, %s on disk", s.Running, s.Queued, bytesText(s.JobsBytes))),
		cells("memory", memory),
		cells("knowledge", bytesText(s.KnowledgeBytes)+" of "+bytesText(s.DiskBudget)+" on disk"),
		cells("hit rates", share(s.Answered, s.Queries)+" queries from the store, "+
			share(s.CombosReused, s.CombosReused+s.CombosScored)+" combinations from a library"),
		cells("processor", plural(s.Threads, "thread")+", "+s.InstructionSet),
		cells("device", s.Device+": "+s.DeviceReason))
	for _, d := range s.Devices {
		note := d.Unusable
		if d.Software {
			note = "software"
		} else if d.Speed > 0 {
			note = fmt.Sprintf("%.2f times the CPU", d.Speed)
		}
		rows = append(rows, cells("vulkan", d.Name+" ("+cmp.Or(note, "not measured yet")+")"))
	}
	rows = append(rows, studyRows(s.Studies, time.Duration(s.StudyLimit))...)
	if s.Cluster != "" {
		rows = append(rows, cells("cluster", s.Cluster))
	}
	return rows
}

func (a *app) stopCommand() *cobra.Command {
	return &cobra.Command{
		Use: "stop", Short: "Stop the daemon, and wait until it has exited", Args: cobra.NoArgs,
		Long: "Stop the daemon. Unfinished batches and detached jobs go on when it starts again.",
		RunE: func(cmd *cobra.Command, _ []string) error {
			var stopped struct {
				Stopped bool `json:"stopped"`
			}
			client, err := a.running()
			if err == nil {
				stopped.Stopped = true
				_, err = client.Stop(cmd.Context())
			}
			if _, unusable := errors.AsType[serviceError](err); unusable && !mayUseService() {
				return err // it may well be running
			}
			if err != nil && !errors.Is(err, errNoDaemon) {
				return err
			}
			return show(a, stopped, func(*printer) {
				if stopped.Stopped {
					say("The daemon has stopped.")
				} else {
					say("No daemon was running.")
				}
			})
		},
	}
}

func (a *app) measureCommand() *cobra.Command {
	var f puzzleFlag
	cmd := &cobra.Command{
		Use: "measure [-p PUZZLE]", Short: "Time each compute operation on the CPU and on every Vulkan device",
		Args: cobra.NoArgs,
		Long: "Time each compute operation on the CPU and on every Vulkan device. The puzzle defaults to topspin:20,4.",
		RunE: a.withDaemon(func(ctx context.Context, client *api.Client, _ []string) error {
			f.text = cmp.Or(f.text, "topspin:20,4")
			ref, _, err := f.one(0)
			if err != nil {
				return err
			}
			measurements, err := client.MeasureDevices(ctx, ref)
			if err != nil {
				return err
			}
			return show(a, measurements, func(out *printer) {
				rows := []string{cells("OPERATION", "DEVICE", "PER SECOND", "BUS BYTES EACH")}
				for _, m := range measurements {
					rate := humanize.SIWithDigits(m.PerSecond, 1, "")
					rows = append(rows, cells(m.Operation, m.Device, rate, humanize.FtoaWithDigits(m.BusBytes, 2)))
				}
				out.table(rows...)
			})
		}),
	}
	f.add(cmd)
	return cmd
}
