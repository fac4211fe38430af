package ctl

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/cayleyd/cayleyd/config"
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle"
)

func (a *app) statusCommand() *cobra.Command {
	return &cobra.Command{
		Use: "status", Short: "Show the daemon's health, sizes, hit rates and devices", Args: cobra.NoArgs,
		Long: "Show the daemon's health, sizes, hit rates and devices. It starts no daemon, and exits with 1 if none runs.",
		RunE: func(cmd *cobra.Command, _ []string) error {
			client, err := a.running()
			if err != nil {
				return err
			}
			s, err := client.Status(cmd.Context())
			if err != nil {
				return err
			}
			return show(a, s, func(out *printer) { out.table(statusRows(s)...) })
		},
	}
}

func share(part, whole int64) string {
	return fmt.Sprintf("%d of %d (%.0f%%)", part, whole, 100*float64(part)/float64(max(1, whole)))
}

func statusRows(s api.Status) []string {
	rows := []string{cells("daemon", fmt.Sprintf("version %s, process %d, up %v", s.Version, s.PID, time.Since(s.Started).Round(time.Second)))}
	for _, problem := range s.Problems {
		rows = append(rows, cells("PROBLEM", problem))
	}
	rows = append(rows,
		cells("socket", s.Socket), cells("state", fmt.Sprintf("%s (format %d)", s.StateDir, s.Format)),
		cells("jobs", fmt.Sprintf("%d running, %d queued, %s on disk", s.Running, s.Queued, bytesText(s.JobsBytes))),
		cells("memory", bytesText(s.MemoryBytes)+" of "+bytesText(s.MemoryBudget)),
		cells("knowledge", bytesText(s.KnowledgeBytes)+" of "+bytesText(s.DiskBudget)+" on disk"),
		cells("hit rates", share(s.Answered, s.Queries)+" queries from the store, "+share(s.CombosReused, s.CombosReused+s.CombosScored)+" combinations from a library"),
		cells("processor", plural(s.Threads, "thread")+", "+s.InstructionSet), cells("device", s.Device+": "+s.DeviceReason))
	for _, d := range s.Devices {
		note := d.Unusable
		if d.Software {
			note = "software"
		} else if d.Speed > 0 {
			note = fmt.Sprintf("%.2f times the CPU", d.Speed)
		}
		rows = append(rows, cells("vulkan", d.Name+" ("+cmp.Or(note, "not measured yet")+")"))
	}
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
			if stopped.Stopped = err == nil; stopped.Stopped {
				_, err = client.Stop(cmd.Context())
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
		Use: "measure [-p PUZZLE]", Short: "Time each compute operation on the CPU and on every Vulkan device", Args: cobra.NoArgs,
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
					rows = append(rows, cells(m.Operation, m.Device, humanize.SIWithDigits(m.PerSecond, 1, ""), humanize.FtoaWithDigits(m.BusBytes, 2)))
				}
				out.table(rows...)
			})
		}),
	}
	f.add(cmd)
	return cmd
}

func (a *app) backupCommand() *cobra.Command {
	var output string
	cmd := &cobra.Command{
		Use: "backup FILE", Short: "Save all jobs and results of the running daemon to a file", Args: cobra.MaximumNArgs(1),
		Long: "Save all jobs, results, bridge histories and highway trees; FILE may be - for standard output.\nStores and libraries are left out, since they are rebuilt.",
		RunE: a.withDaemon(func(ctx context.Context, client *api.Client, args []string) error {
			if len(args) > 0 {
				output = args[0]
			}
			if output == "" || output == "-" && term.IsTerminal(int(os.Stdout.Fd())) {
				return puzzle.Invalid("name the file to write the backup to")
			}
			return writeTo(output, func(out *printer) error { return client.Backup(ctx, out) })
		}),
	}
	cmd.Flags().StringVarP(&output, "output", "o", "", "another way to name the `file`")
	return cmd
}

func (a *app) restoreCommand() *cobra.Command {
	return &cobra.Command{
		Use: "restore FILE", Short: "Replace all jobs and results by those of a backup", Args: cobra.ExactArgs(1),
		Long: `Replace all jobs and results by those of a backup, after checking it. The old database is kept
beside the new one. If no daemon runs, the state folder is changed directly.`,
		RunE: func(cmd *cobra.Command, args []string) error {
			return readFrom(args[0], func(backup io.Reader) error {
				var restored api.Restored
				client, err := a.running()
				if err == nil {
					restored, err = client.Restore(cmd.Context(), io.NopCloser(backup))
				} else if c, _ := a.settings(); errors.Is(err, errNoDaemon) && (c.Source("socket") == config.FromDefault || c.Source("state_dir") != config.FromDefault) {
					restored.Replaced, err = a.daemon.Restore(c.StateDir, backup)
				}
				if err != nil {
					return err
				}
				return show(a, restored, func(*printer) { say("Restored. The database that it replaced: %s", cmp.Or(restored.Replaced, "none")) })
			})
		},
	}
}

func (a *app) configCommand() *cobra.Command {
	showCmd := &cobra.Command{
		Use: "show", Short: "Show each setting and where it came from", Args: cobra.NoArgs,
		Long: "Show the settings of the running daemon, or if there is none those that one would start with.",
		RunE: func(cmd *cobra.Command, _ []string) error {
			c, err := a.settings()
			if err != nil {
				return err
			}
			settings := api.Settings{File: c.File, Values: c.Values}
			if client, err := a.running(); err != nil {
				say("No daemon answers; these are the settings that one would start with.")
			} else if settings, err = client.Settings(cmd.Context()); err != nil {
				return err
			}
			return show(a, settings, func(out *printer) {
				rows := []string{cells("SETTING", "SOURCE", "VALUE")}
				for _, v := range settings.Values {
					rows = append(rows, cells(v.Key, v.Source, v.Value))
				}
				if out.table(rows...); settings.File != "" {
					out.line("The file is %s.", settings.File)
				}
			})
		},
	}
	example := &cobra.Command{Use: "example", Short: "Print a settings file with each setting explained", Args: cobra.NoArgs, RunE: func(*cobra.Command, []string) error {
		_, err := fmt.Print(config.Example())
		return err
	}}
	return parent("config", "Show the settings", showCmd, example)
}
