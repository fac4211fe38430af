package ctl

import (
	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/ctl/internal/input"
	"github.com/cayleyd/cayleyd/daemon/api"
)

func (a *app) shortenCommand() *cobra.Command {
	var f workFlags
	cmd := &cobra.Command{
		Use:   "shorten -p PUZZLE WORD",
		Short: "Find a shorter word with the same effect",
		Long: `Find a word with the same effect on every state. It is never longer than WORD, which may be -
for standard input.`,
		Example: "  cayleyctl shorten -p topspin:20,4 LLXRRLLXRRLXXR",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			text, err := input.TextArgument(cmd.Context(), args)
			if err != nil {
				return err
			}
			ref, p, err := f.puzzle.One(0)
			if err != nil {
				return err
			}
			word, err := input.Word(p, text)
			if err != nil {
				return err
			}
			request := api.ShortenRequest{Work: f.work(ref), Word: p.Names(word)}
			return submit(cmd.Context(), a, &f, request, (*api.Client).Shorten, a.showResult)
		},
	}
	f.addSearch(cmd)
	return cmd
}
