package ctl

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/cayleyd/cayleyd/config"
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle"
)

func (a *app) backupCommand() *cobra.Command {
	var output string
	cmd := &cobra.Command{
		Use: "backup FILE", Short: "Save all jobs and results to a file", Args: cobra.MaximumNArgs(1),
		Long: `Save all jobs, results, bridge histories and highway trees, to a file that only you can read.
FILE may be - for standard output. Stores and libraries are left out, since they are rebuilt.`,
		PreRunE: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 {
				output = args[0]
			}
			if output == "" || output == "-" && term.IsTerminal(int(os.Stdout.Fd())) {
				return puzzle.Invalid("name the file to write the backup to")
			}
			return nil
		},
		RunE: a.withDaemon(func(ctx context.Context, client *api.Client, _ []string) error {
			if !canRewrite(output) {
				return writeTo(output, func(out *printer) error { return client.Backup(ctx, out) })
			}
			return backUpToFile(ctx, client, output)
		}),
	}
	cmd.Flags().StringVarP(&output, "output", "o", "", "another way to name the `file`")
	return cmd
}

// backUpToFile leaves either a whole backup that only its owner can read, or the path as it was.
func backUpToFile(ctx context.Context, client *api.Client, path string) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	file, err := os.CreateTemp(filepath.Dir(path), filepath.Base(path)+".partial-*")
	if err != nil {
		return cannotWrite(path, err)
	}
	defer func() { _ = os.Remove(file.Name()) }() // gone already, if all went well
	if err := errors.Join(client.Backup(ctx, file), file.Sync(), file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), path)
}

func (a *app) restoreCommand() *cobra.Command {
	return &cobra.Command{
		Use: "restore FILE", Short: "Replace all jobs and results by those of a backup", Args: cobra.ExactArgs(1),
		Long: `Replace all jobs and results by those of a backup, after checking it. The old database is kept
beside the new one. If no daemon runs, the state folder is changed directly; where the system's
service is installed, name that folder with --state-dir.`,
		RunE: func(cmd *cobra.Command, args []string) error {
			return readFrom(args[0], func(backup io.Reader) error {
				restored, err := a.restore(cmd.Context(), backup)
				if err != nil {
					return err
				}
				return show(a, restored, func(*printer) {
					say("Restored. The database that it replaced: %s", cmp.Or(restored.Replaced, "none"))
				})
			})
		},
	}
}

func (a *app) restore(ctx context.Context, backup io.Reader) (restored api.Restored, err error) {
	client, err := a.running()
	if err == nil {
		return client.Restore(ctx, io.NopCloser(backup))
	}
	if _, unusable := errors.AsType[serviceError](err); unusable {
		return restored, fmt.Errorf("%w. To restore while it is stopped, "+
			"run `sudo cayleyctl --state-dir %s restore FILE`", err, serviceFolder)
	}
	if !errors.Is(err, errNoDaemon) {
		return restored, err
	}
	c, _ := a.settings() // running has read them
	if socketIsNamed(c) && c.Source("state_dir") == config.FromDefault {
		return restored, err // that daemon's folder is unknown
	}
	say("No daemon is running, so the backup goes straight into %s.", c.StateDir)
	restored.Replaced, err = a.daemon.Restore(c.StateDir, backup)
	return restored, err
}
