package ctl

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/config"
	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/ctl/internal/render"
	"github.com/cayleyd/cayleyd/daemon/api"
)

func (a *app) configCommand() *cobra.Command {
	example := &cobra.Command{
		Use: "example", Short: "Print a settings file with each setting explained", Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			_, err := fmt.Print(config.Example())
			return err
		},
	}
	return parent("config", "Show the settings", a.configShow(), example)
}

func (a *app) configShow() *cobra.Command {
	return &cobra.Command{
		Use: "show", Short: "Show each setting and where it came from", Args: cobra.NoArgs,
		Long: "Show the settings of the running daemon, or if there is none those that one would start with.",
		RunE: func(cmd *cobra.Command, _ []string) error {
			c, err := a.finder.Settings()
			if err != nil {
				return err
			}
			settings := api.Settings{File: c.File, Values: c.Values}
			if client, err := a.finder.Running(cmd.Context()); err != nil {
				output.Say("No daemon answers; these are the settings that one would start with.\n(%v)", err)
			} else if settings, err = client.Settings(cmd.Context()); err != nil {
				return err
			}
			a.finder.NoteUnheeded(c, settings)
			return show(a, settings, render.Settings)
		},
	}
}

func (a *app) reloadCommand() *cobra.Command {
	return &cobra.Command{
		Use: "reload", Short: "Have the running daemon read its settings file again", Args: cobra.NoArgs,
		Long: "Have the running daemon read its settings file again.\n" +
			"If it is bad, this fails and the old settings stay.",
		RunE: func(cmd *cobra.Command, _ []string) error {
			client, err := a.finder.Running(cmd.Context())
			if err != nil {
				return err
			}
			reloaded, err := client.Reload(cmd.Context())
			if err != nil {
				return err
			}
			return show(a, reloaded, func(*output.Printer, api.Reloaded) {
				output.Say("Reloaded %s.", cmp.Or(reloaded.File, "the settings, though there is no file"))
				if len(reloaded.AtNextStart) > 0 {
					output.Say("These only change at the next start: %s.", strings.Join(reloaded.AtNextStart, ", "))
				}
			})
		},
	}
}
