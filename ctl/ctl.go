// Package ctl is cayleyctl's commands. A command declares its flags, has package input read what the user gave,
// calls the daemon through api.Client, and shows the answer. The manual's page on the commands is the contract.
//
// To add a command, write a method that returns it, as in shorten.go, and give it a line in commands.go.
//
//	ctl.go          Main: running a command, and its exit status
//	commands.go     the table of commands
//	flags.go        kinds of flags, such as a positive number
//	inputflags.go   the flags that name a puzzle, and say how states are written
//	searchflags.go  the flags of a command that starts a job
//	help.go         the headings under which the help lists flags
//	submit.go       running a request as a job
//	show.go         writing an answer as text or JSON
//	stored.go       finding what is stored under each metric
//
// Every other file has the command that it is named after; admin.go has status, start, stop and measure, config.go
// also reload, and backup.go restore. A subcommand named list, drop or prune succeeds if nothing is stored, as
// answerFromNothing says. What is not a command is under internal:
//
//	input       reads puzzles, states, words and files, with statetext
//	reach       finds or starts the daemon
//	follow      stays with a job, and shows its progress
//	render      puts answers into words and tables
//	submission  writes, merges and checks files of paths, with kagglenames
//	plot        draws
//	output      writes to files and the terminal
package ctl

import (
	"context"
	"errors"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/config"
	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/ctl/internal/reach"
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/internal/flaghelp"
	"github.com/cayleyd/cayleyd/puzzle"
)

// Daemon is what the client needs of the daemon's own code, which it may not import.
type Daemon struct {
	// Main runs a daemon in this process.
	Main func(args []string) int
	// Restore puts a backup into a state folder that no daemon has open.
	Restore func(stateDir string, backup io.Reader) (replaced string, err error)
}

// An app is one run of the program.
type app struct {
	daemon   Daemon
	root     *cobra.Command
	json     bool
	purposes map[*cobra.Command]reach.Purpose
	// command is the one that runs, and finder finds its daemon. They are nil until the command line has been parsed.
	command *cobra.Command
	finder  *reach.Finder
}

// Command returns the command line, for documentation.
func Command() *cobra.Command { return newApp(Daemon{}, "").root }

// newApp has all commands, or only the one that the first argument names.
func newApp(daemon Daemon, first string) *app {
	a := &app{daemon: daemon, purposes: map[*cobra.Command]reach.Purpose{}}
	a.root = &cobra.Command{
		Use:   "cayleyctl",
		Short: "Find short paths in permutation puzzles",
		Long: `cayleyctl finds short paths between the states of permutation puzzles, through the daemon
cayleyd. If no daemon runs, it starts one for the user, which exits when idle.

Exit status: 0 done, 1 failure, 2 bad input, 3 proved unreachable, 4 gave up within its budget.`,
		Example: `  cayleyctl solve -p topspin:14,4 --random
  cayleyctl solve -p lrx "3 1 4 2 5"
  cayleyctl batch -p topspin:20,4 --time 200ms states.csv -o paths.csv`,
		Version: api.Version(), SilenceUsage: true, SilenceErrors: true,
		PersistentPreRun: func(cmd *cobra.Command, _ []string) {
			a.command = cmd
			a.finder = reach.NewFinder(a.root.PersistentFlags(), a.purposeOf(cmd))
		},
	}
	config.AddFlags(a.root.PersistentFlags(), "socket", "state_dir")
	a.root.PersistentFlags().BoolVar(&a.json, "json", false, "write results as JSON")
	flaghelp.Use(a.root, flagGroups)
	a.addCommands(first)
	return a
}

// Main runs the program with the arguments that follow its name, and returns its exit status.
func Main(args []string, daemon Daemon) int {
	if len(args) > 0 && args[0] == reach.DaemonArgument {
		return daemon.Main(args[1:])
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second signal ends the program at once
	first := ""
	if len(args) > 0 {
		first = args[0]
	}
	a := newApp(daemon, first)
	a.root.SetArgs(a.protectMinuses(args))
	cmd, err := a.root.ExecuteContextC(ctx)
	if errors.Is(err, reach.ErrNothingStored) {
		err = a.answerFromNothing(err)
	}
	if err == nil {
		return 0
	}
	if ctx.Err() != nil {
		output.Say("cayleyctl: interrupted")
		return int(output.ExitInterrupted)
	}
	if status, ok := errors.AsType[output.ExitStatus](err); ok {
		return int(status)
	}
	output.Say("cayleyctl: %v", err)
	if a.command == nil {
		output.Say("See `%s --help`.", cmd.CommandPath())
		return int(output.ExitBadInput)
	}
	a.finder.NoteIfServiceFailed(err)
	if isBadInput(err) {
		return int(output.ExitBadInput)
	}
	return int(output.ExitFailure)
}

func isBadInput(err error) bool {
	_, isInput := errors.AsType[*puzzle.InputError](err)
	_, isSetting := errors.AsType[*config.Error](err)
	return isInput || isSetting || reach.HasCode(err, api.CodeInvalid) || reach.HasCode(err, api.CodeNotFound)
}

// protectMinuses keeps a state such as "-3 1 2", or a word such as "-f1.r0", from being taken for
// flags, by putting a space before it.
func (a *app) protectMinuses(args []string) []string {
	cmd, _, err := a.root.Find(args)
	if err != nil || cmd.Flags().Lookup("puzzle") == nil {
		return args
	}
	protected := make([]string, len(args))
	isValue := false
	for i, arg := range args {
		protected[i] = arg
		name, long := strings.CutPrefix(arg, "--")
		switch {
		case isValue || len(arg) < 2 || arg[0] != '-':
			isValue = false
		case long:
			flag := cmd.Flag(name)
			isValue = flag != nil && flag.NoOptDefVal == ""
		case arg == "-h":
		case cmd.Flags().ShorthandLookup(arg[1:2]) == nil:
			protected[i] = " " + arg
		default:
			isValue = len(arg) == 2
		}
	}
	return protected
}

// answerFromNothing ends a command that found nothing stored. A list is then empty and a deletion is
// done, but there is nothing to show, export or back up.
func (a *app) answerFromNothing(cause error) error {
	namesJob := len(a.command.Flags().Args()) > 0 && (a.command.Name() == "plot" || a.command.Parent().Name() == "job")
	switch {
	case namesJob:
		return puzzle.Invalid("there is no job %q: %w", a.command.Flags().Arg(0), cause)
	case a.command.Name() == "list":
		return a.showRemark([]struct{}{}, "Note: %v.", cause)
	case a.command.Name() == "prune" || a.command.Name() == "drop":
		return a.showRemark(api.Removed{}, "Note: %v.", cause)
	}
	return cause
}
