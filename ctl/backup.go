package ctl

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/cayleyd/cayleyd/ctl/internal/input"
	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle"
)

func (a *app) backupCommand() *cobra.Command {
	var path string
	cmd := &cobra.Command{
		Use: "backup FILE", Short: "Save all jobs and results to a file", Args: cobra.MaximumNArgs(1),
		Long: `Save all jobs, results, bridge histories and highway trees, to a file that only you can read.
FILE may be - for standard output. Stores and libraries are left out, since they are rebuilt.`,
		PreRunE: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 {
				path = args[0]
			}
			if path == "" || path == "-" && term.IsTerminal(int(os.Stdout.Fd())) {
				return puzzle.Invalid("name the file to write the backup to")
			}
			return nil
		},
		RunE: a.withDaemon(func(ctx context.Context, client *api.Client, _ []string) error {
			if !output.CanRewrite(path) {
				return output.To(path, func(out *output.Printer) error { return client.Backup(ctx, out) })
			}
			return backUpToFile(ctx, client, path)
		}),
	}
	cmd.Flags().StringVarP(&path, "output", "o", "", "another way to name the `file`")
	return cmd
}

// backUpToFile leaves either a whole backup that only its owner can read, or the path as it was.
func backUpToFile(ctx context.Context, client *api.Client, path string) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	file, err := os.CreateTemp(filepath.Dir(path), filepath.Base(path)+".partial-*")
	if err != nil {
		return output.CannotWrite(path, err)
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
			return input.ReadFrom(args[0], func(backup io.Reader) error {
				restored, err := a.restore(cmd.Context(), backup)
				if err != nil {
					return err
				}
				return a.showRemark(restored, "Restored. The database that it replaced: %s", cmp.Or(restored.Replaced, "none"))
			})
		},
	}
}

func (a *app) restore(ctx context.Context, backup io.Reader) (restored api.Restored, err error) {
	client, err := a.finder.Running(ctx)
	if err == nil {
		return client.Restore(ctx, io.NopCloser(backup))
	}
	folder, err := a.finder.FolderToRestore(err)
	if err != nil {
		return restored, err
	}
	output.Say("No daemon is running, so the backup goes straight into %s.", folder)
	restored.Replaced, err = a.daemon.Restore(folder, backup)
	return restored, err
}
