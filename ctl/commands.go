package ctl

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/ctl/internal/reach"
	"github.com/cayleyd/cayleyd/daemon/api"
)

// A command is a line of the table of commands.
type command struct {
	name  string
	build func() *cobra.Command
	// purpose decides which daemon it may use. A subcommand with another one says so with meantFor.
	purpose reach.Purpose
}

// A section is some commands under one heading of the help.
type section struct {
	title    string
	commands []command
}

// sections is the table of commands.
func (a *app) sections() []section {
	return []section{
		{"Search:", []command{
			{"solve", a.solveCommand, reach.Working},
			{"route", a.routeCommand, reach.Working},
			{"batch", a.batchCommand, reach.Working},
			{"shorten", a.shortenCommand, reach.Working},
			{"prepare", a.prepareCommand, reach.Working},
		}},
		{"Look at a puzzle:", []command{
			{"apply", a.applyCommand, reach.Working},
			{"verify", a.verifyCommand, reach.Working},
			{"scramble", a.scrambleCommand, reach.Working},
			{"cycle", a.cycleCommand, reach.Working},
			{"puzzle", a.puzzleCommand, reach.Working},
			{"growth", a.growthCommand, reach.Working},
		}},
		{"Look at what is stored:", []command{
			{"job", a.jobCommand, reach.Looking},
			{"plot", a.plotCommand, reach.Looking},
			{"library", a.libraryCommand, reach.Looking},
			{"store", a.storeCommand, reach.Looking},
		}},
		{"Run the daemon:", []command{
			{"status", a.statusCommand, reach.Looking},
			{"start", a.startCommand, reach.Working},
			{"stop", a.stopCommand, reach.Stopping},
			{"reload", a.reloadCommand, reach.Looking},
			{"config", a.configCommand, reach.Looking},
			{"measure", a.measureCommand, reach.Working},
			{"backup", a.backupCommand, reach.Managing},
			{"restore", a.restoreCommand, reach.Managing},
		}},
	}
}

// addCommands adds the command that has some name, or else all. Building all is a fair part of a quick query's time.
func (a *app) addCommands(name string) {
	sections := a.sections()
	for _, s := range sections {
		for _, c := range s.commands {
			if c.name == name {
				a.root.AddCommand(a.meantFor(c.purpose, c.build()))
				return
			}
		}
	}
	for _, s := range sections {
		a.root.AddGroup(&cobra.Group{ID: s.title, Title: s.title})
		for _, c := range s.commands {
			cmd := a.meantFor(c.purpose, c.build())
			cmd.GroupID = s.title
			a.root.AddCommand(cmd)
		}
	}
}

// meantFor gives a purpose to a command, and to those below it that have none.
func (a *app) meantFor(purpose reach.Purpose, cmd *cobra.Command) *cobra.Command {
	a.purposes[cmd] = purpose
	return cmd
}

func (a *app) purposeOf(cmd *cobra.Command) reach.Purpose {
	if purpose, has := a.purposes[cmd]; has || !cmd.HasParent() {
		return purpose
	}
	return a.purposeOf(cmd.Parent())
}

// withDaemon returns the body of a command that talks to the daemon that its purpose allows.
func (a *app) withDaemon(
	run func(ctx context.Context, client *api.Client, args []string) error,
) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		client, err := a.finder.Connect(cmd.Context())
		if err != nil {
			return err
		}
		return run(cmd.Context(), client, args)
	}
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

// listCommand returns a command "list" that shows one answer of the daemon.
func listCommand[T any](
	a *app, short string, ask func(*api.Client, context.Context) (T, error), text func(*output.Printer, T),
) *cobra.Command {
	return &cobra.Command{
		Use: "list", Short: short, Args: cobra.NoArgs,
		RunE: a.withDaemon(func(ctx context.Context, client *api.Client, _ []string) error {
			list, err := ask(client, ctx)
			if err != nil {
				return err
			}
			return show(a, list, text)
		}),
	}
}
