package ctl

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/daemon/api"
)

// The commands in this file serve programs that speak to the socket themselves, such as the Python package.
// They lend them the rules for finding a daemon and for reading a puzzle, which are thus written once.

func (a *app) startCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "start",
		Short: "Find or start the daemon that a search would use, and print its socket",
		Long: `Find the daemon that a search would use, start your own if a search would, and print its socket.
With --json, print its whole status. No other command needs this; it is for programs that use the API.`,
		Example: `  curl --unix-socket "$(cayleyctl start)" http://cayleyd/v1/status`,
		Args:    cobra.NoArgs,
		RunE: a.withDaemon(func(ctx context.Context, client *api.Client, _ []string) error {
			status, err := a.status(ctx, client)
			if err != nil {
				return err
			}
			return show(a, status, func(out *printer) { out.line("%s", status.Socket) })
		}),
	}
}

func (a *app) puzzleResolveCommand() *cobra.Command {
	var f puzzleFlag
	cmd := &cobra.Command{
		Use:   "resolve -p PUZZLE",
		Short: "Print a puzzle as the API takes it",
		Long: `Print the JSON for the "puzzle" field of a request: the name of a built-in puzzle, or the moves
that a definition file holds.`,
		Example: "  cayleyctl puzzle resolve -p megaminx.gap\n  cayleyctl puzzle resolve -p cube:3 --moves R,U",
		Args:    cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			puzzles, err := f.all()
			if err != nil {
				return err
			}
			if err := pickOne(f.text, puzzles); err != nil {
				return err
			}
			return writeTo("", func(out *printer) error { return writeJSON(out, puzzles[0]) })
		},
	}
	f.add(cmd)
	return cmd
}
