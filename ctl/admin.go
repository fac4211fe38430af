package ctl

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/ctl/internal/input"
	"github.com/cayleyd/cayleyd/ctl/internal/reach"
	"github.com/cayleyd/cayleyd/ctl/internal/render"
	"github.com/cayleyd/cayleyd/daemon/api"
)

func (a *app) statusCommand() *cobra.Command {
	return &cobra.Command{
		Use: "status", Short: "Show the daemon's health, sizes, hit rates and devices", Args: cobra.NoArgs,
		Long: "Show the daemon's health, sizes, hit rates and devices.\n" +
			"It starts no daemon, and exits with 1 if none runs.",
		RunE: func(cmd *cobra.Command, _ []string) error {
			client, err := a.finder.Running(cmd.Context())
			if err != nil {
				return err
			}
			s, err := a.finder.Status(cmd.Context(), client)
			if err != nil {
				return err
			}
			return show(a, s, render.Status)
		},
	}
}

func (a *app) stopCommand() *cobra.Command {
	return &cobra.Command{
		Use: "stop", Short: "Stop the daemon, and wait until it has exited", Args: cobra.NoArgs,
		Long: "Stop the daemon. Unfinished batches and detached jobs go on when it starts again.",
		RunE: func(cmd *cobra.Command, _ []string) error {
			type answer struct {
				Stopped bool `json:"stopped"`
			}
			client, err := a.finder.Running(cmd.Context())
			if reach.NoneRuns(err) {
				return a.showRemark(answer{}, "No daemon was running.")
			} else if err != nil {
				return err
			}
			if _, err := client.Stop(cmd.Context()); err != nil {
				return err
			}
			return a.showRemark(answer{Stopped: true}, "The daemon has stopped.")
		},
	}
}

func (a *app) measureCommand() *cobra.Command {
	var f input.Puzzle
	cmd := &cobra.Command{
		Use: "measure [-p PUZZLE]", Short: "Time each compute operation on the CPU and on every Vulkan device",
		Args: cobra.NoArgs,
		Long: "Time each compute operation on the CPU and on every Vulkan device. The puzzle defaults to topspin:20,4.",
		RunE: a.withDaemon(func(ctx context.Context, client *api.Client, _ []string) error {
			f.Text = cmp.Or(f.Text, "topspin:20,4")
			ref, _, err := f.One(0)
			if err != nil {
				return err
			}
			measurements, err := client.MeasureDevices(ctx, ref)
			if err != nil {
				return err
			}
			return show(a, measurements, render.Measurements)
		}),
	}
	addPuzzle(cmd, &f)
	return cmd
}

// startCommand lends the rules for finding a daemon to programs that speak to the socket themselves.
func (a *app) startCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "start",
		Short: "Find or start the daemon that a search would use, and print its socket",
		Long: `Find the daemon that a search would use, start your own if a search would, and print its socket.
With --json, print its whole status. No other command needs this; it is for programs that use the API.`,
		Example: `  curl --unix-socket "$(cayleyctl start)" http://cayleyd/v1/status`,
		Args:    cobra.NoArgs,
		RunE: a.withDaemon(func(ctx context.Context, client *api.Client, _ []string) error {
			status, err := a.finder.Status(ctx, client)
			if err != nil {
				return err
			}
			return a.showLine(status, "%s", status.Socket)
		}),
	}
}
