// Package ctl is cayleyctl: its commands, their progress and their output. Results go to standard
// output and everything else to standard error. docs/cli.md is the contract.
package ctl

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/config"
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

// Daemon is what the client needs of the daemon's own code, which it may not import.
type Daemon struct {
	// Main runs a daemon in this process.
	Main func(args []string) int
	// Restore puts a backup into a state folder that no daemon has open.
	Restore func(stateDir string, backup io.Reader) (replaced string, err error)
}

// An exitStatus is an error whose message has been given already.
type exitStatus int

const (
	exitFailure     exitStatus = 1
	exitBadInput    exitStatus = 2
	exitUnreachable exitStatus = 3
	exitGaveUp      exitStatus = 4
	exitInterrupted exitStatus = 130
)

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// exitFor returns nil for a solved search.
func exitFor(status search.Status) error {
	switch status {
	case search.Invalid:
		return exitBadInput
	case search.Unreachable:
		return exitUnreachable
	case search.GaveUp:
		return exitGaveUp
	}
	return nil
}

// An app is one run of the program.
type app struct {
	daemon Daemon
	root   *cobra.Command
	json   bool
	// command is the one that runs. It is nil until the command line has been parsed.
	command *cobra.Command
	// socket is where a daemon was last reached.
	socket string
	noted  map[string]bool
}

// sayOnce is say for a note that a command which connects again must not repeat.
func (a *app) sayOnce(note string) {
	if !a.noted[note] {
		a.noted[note] = true
		say("%s", note)
	}
}

// Command returns the command line, for documentation.
func Command() *cobra.Command { return newApp(Daemon{}, "").root }

// newApp has all commands, or only the one that the first argument names.
func newApp(daemon Daemon, first string) *app {
	a := &app{daemon: daemon, noted: map[string]bool{}}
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
		PersistentPreRun: func(cmd *cobra.Command, _ []string) { a.command = cmd },
	}
	config.AddFlags(a.root.PersistentFlags(), "socket", "state_dir")
	a.root.PersistentFlags().BoolVar(&a.json, "json", false, "write results as JSON")
	groups := []struct {
		title    string
		commands map[string]func() *cobra.Command
	}{
		{"Search:", map[string]func() *cobra.Command{
			"solve": a.solveCommand, "route": a.routeCommand, "batch": a.batchCommand,
			"shorten": a.shortenCommand, "prepare": a.prepareCommand,
		}},
		{"Look at a puzzle:", map[string]func() *cobra.Command{
			"apply": a.applyCommand, "verify": a.verifyCommand, "scramble": a.scrambleCommand,
			"cycle": a.cycleCommand, "puzzle": a.puzzleCommand, "growth": a.growthCommand,
		}},
		{"Look at what is stored:", map[string]func() *cobra.Command{
			"job": a.jobCommand, "plot": a.plotCommand, "library": a.libraryCommand, "store": a.storeCommand,
		}},
		{"Run the daemon:", map[string]func() *cobra.Command{
			"status": a.statusCommand, "stop": a.stopCommand, "reload": a.reloadCommand, "measure": a.measureCommand,
			"backup": a.backupCommand, "restore": a.restoreCommand, "config": a.configCommand,
			"start": a.startCommand,
		}},
	}
	for _, group := range groups {
		if build := group.commands[first]; build != nil { // building them all is a fair part of a quick query's time
			a.root.AddCommand(build())
			return a
		}
	}
	for _, group := range groups {
		a.root.AddGroup(&cobra.Group{ID: group.title, Title: group.title})
		for _, build := range group.commands {
			cmd := build()
			cmd.GroupID = group.title
			a.root.AddCommand(cmd)
		}
	}
	return a
}

// parent returns a command that only holds others.
func parent(use, short string, children ...*cobra.Command) *cobra.Command {
	cmd := &cobra.Command{
		Use: use, Short: short, Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(children...)
	return cmd
}

// daemonArgument, as the first, makes the program a daemon.
const daemonArgument = "run-daemon"

// Main runs the program with the arguments that follow its name, and returns its exit status.
func Main(args []string, daemon Daemon) int {
	if len(args) > 0 && args[0] == daemonArgument {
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
	if errors.Is(err, errNothingStored) {
		err = a.answerFromNothing(err)
	}
	if err == nil {
		return 0
	}
	if ctx.Err() != nil {
		say("cayleyctl: interrupted")
		return int(exitInterrupted)
	}
	if status, ok := errors.AsType[exitStatus](err); ok {
		return int(status)
	}
	say("cayleyctl: %v", err)
	if a.socket == config.SystemSocket && hasCode(err, api.CodeInterrupted) {
		say("The system's service may have failed: %s.", failureHint)
	}
	if a.command == nil {
		say("See `%s --help`.", cmd.CommandPath())
	}
	if a.command == nil || isBadInput(err) {
		return int(exitBadInput)
	}
	return int(exitFailure)
}

func isBadInput(err error) bool {
	_, input := errors.AsType[*puzzle.InputError](err)
	_, setting := errors.AsType[*config.Error](err)
	return input || setting || hasCode(err, api.CodeInvalid) || hasCode(err, api.CodeNotFound)
}

func hasCode(err error, code api.Code) bool {
	refusal, ok := errors.AsType[*api.Error](err)
	return ok && refusal.Code == code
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
