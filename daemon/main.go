package daemon

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/config"
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/daemon/internal/devices"
	"github.com/cayleyd/cayleyd/daemon/internal/server"
	"github.com/cayleyd/cayleyd/internal/flaghelp"
	"github.com/cayleyd/cayleyd/persist"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/systemd"
)

// stopLimit is how long a stop may take. All that was acknowledged is on disk before it begins.
const stopLimit = 4500 * time.Millisecond

// Command returns the daemon's command line.
func Command() *cobra.Command { return command([]string{listArgument}) }

func command(listArguments []string) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "cayleyd",
		Short: "Serve path searches in permutation puzzles on a Unix socket",
		Long: `cayleyd finds short paths between the states of permutation puzzles, and keeps what it
learns on disk. It runs in the foreground; cayleyctl is its client.

SIGTERM stops it, and unfinished batches and detached jobs go on at the next start.
SIGHUP reads the settings again, as "cayleyctl reload" does.`,
		Example: "  cayleyd --state-dir ./state --memory-budget 8GiB",
		Version: api.Version(), Args: cobra.NoArgs, SilenceUsage: true, SilenceErrors: true,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return serve(func() (*config.Config, error) { return config.Load(cmd.Flags()) }, listArguments)
		},
	}
	config.AddFlags(cmd.Flags())
	flaghelp.Use(cmd, flagGroups)
	return cmd
}

// flagGroups are the headings of the help. A flag that is not named here is a common one.
var flagGroups = []flaghelp.Group{
	{Title: "Flags", Names: []string{"config", "state-dir", "socket", "memory-budget", "disk-budget", "threads"}},
	{Title: "Hardware", Names: []string{"device", "instruction-set"}},
	{Title: "When idle", Names: []string{"study", "unload-after", "idle-exit"}},
	{Title: "Limits on clients", Names: []string{"max-jobs", "max-connections"}},
	{Title: "Logs and metrics", Names: []string{"log-level", "log-format", "metrics-listen"}},
	{Title: "Cluster", Names: []string{
		"cluster-nats-url", "cluster-name", "cluster-worker", "cluster-patience", "cluster-replicas",
		"cluster-credentials", "cluster-ca-file", "cluster-cert-file", "cluster-key-file",
	}},
}

// A failure is an error after the command line and the settings were accepted.
type failure struct{ error }

// Main runs the daemon with the arguments that follow the program's name, and returns its exit status.
func Main(args []string) int {
	if slices.Equal(args, []string{listArgument}) {
		return devices.PrintList()
	}
	if len(args) == 2 && args[0] == restoreArgument {
		return restoreFromInput(args[1])
	}
	// What comes before args makes this program the daemon: nothing for cayleyd, and one word for cayleyctl.
	own := os.Args[1 : len(os.Args)-min(len(args), len(os.Args)-1)]
	cmd := command(slices.Concat(own, []string{listArgument}))
	cmd.SetArgs(args)
	err := cmd.Execute()
	if err == nil {
		return 0
	}
	fmt.Fprintln(os.Stderr, "cayleyd:", err)
	systemd.Status(strings.ReplaceAll(err.Error(), "\n", "; "))
	if _, failed := errors.AsType[failure](err); failed {
		return 1
	}
	return 2
}

func serve(load func() (*config.Config, error), listArguments []string) error {
	c, err := load()
	if err != nil {
		return err
	}
	if c.StateDir == "" {
		return errors.New("there is no home folder to keep state in: set HOME or --state-dir")
	}
	ctx, stop := signal.NotifyContext(context.Background(), syscall.SIGTERM, os.Interrupt)
	defer stop()
	hangup := make(chan os.Signal, 1)
	signal.Notify(hangup, syscall.SIGHUP)
	signal.Ignore(syscall.SIGPIPE) // a log that nobody reads is no reason to die
	d := newDaemon(ctx, c)
	d.readSettings, d.listArguments = load, listArguments
	context.AfterFunc(d.ctx, func() {
		time.Sleep(stopLimit)
		d.log.Warn("exiting without waiting any longer; some knowledge may not be saved")
		os.Exit(0)
	})
	if err := d.run(hangup); err != nil {
		return failure{err}
	}
	return nil
}

// listArgument, alone, makes the program the child that lists the Vulkan devices.
const listArgument = "list-devices"

// restoreArgument, before a state folder, is how a client that does not carry the daemon calls Restore.
const restoreArgument = "restore-folder"

// restoreFromInput prints where the replaced database now is, or else the error. Status 2 blames the backup.
func restoreFromInput(stateDir string) int {
	replaced, err := Restore(stateDir, os.Stdin)
	if err == nil {
		fmt.Print(replaced)
		return 0
	}
	fmt.Fprint(os.Stderr, err)
	if _, isInput := errors.AsType[*puzzle.InputError](err); isInput {
		return 2
	}
	return 1
}

// Restore puts a backup into a state folder that no daemon has open, and returns where the database
// that it replaced now is.
func Restore(stateDir string, backup io.Reader) (replaced string, err error) {
	replaced, err = persist.Restore(stateDir, backup)
	return replaced, server.BlameBackup(err)
}
