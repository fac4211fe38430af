// Package flaghelp lists the flags of a command under headings, so that the few that everyone needs come first.
package flaghelp

import (
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// mostInOneList is how many flags a command may have and still list them under one heading.
const mostInOneList = 9

// A Group is a heading, with the flags that go under it wherever a command has them.
type Group struct {
	Title string
	// Names are in the order in which they are listed.
	Names []string
	// Prefix, if set, also takes the flags whose help begins with it. They are listed without it.
	Prefix string
}

// Use has the help of root, and of every command below it, list the flags by group. A flag that no group takes comes
// at the end of the first.
func Use(root *cobra.Command, groups []Group) {
	plainUsage := root.UsageFunc()
	root.SetUsageFunc(func(cmd *cobra.Command) error {
		var plain strings.Builder
		out := cmd.OutOrStderr()
		cmd.SetOut(&plain)
		err := plainUsage(cmd)
		cmd.SetOut(out)
		if err != nil {
			return err
		}
		text, flags := plain.String(), cmd.LocalFlags()
		if all := listOf(flags); len(all) > mostInOneList {
			text = strings.Replace(text, "Flags:\n"+flags.FlagUsages(), grouped(all, groups), 1)
		}
		_, err = io.WriteString(out, text)
		return err
	})
}

func listOf(flags *pflag.FlagSet) (all []*pflag.Flag) {
	flags.VisitAll(func(flag *pflag.Flag) { all = append(all, flag) })
	return all
}

func (g Group) takes(flag *pflag.Flag) bool {
	return slices.Contains(g.Names, flag.Name) || g.Prefix != "" && strings.HasPrefix(flag.Usage, g.Prefix)
}

// place is where a flag stands among the group's. Those that it does not name come last.
func (g Group) place(flag *pflag.Flag) int {
	if i := slices.Index(g.Names, flag.Name); i >= 0 {
		return i
	}
	return len(g.Names)
}

func grouped(all []*pflag.Flag, groups []Group) string {
	members := make([][]*pflag.Flag, len(groups))
	for _, flag := range all {
		i := max(0, slices.IndexFunc(groups, func(g Group) bool { return g.takes(flag) }))
		members[i] = append(members[i], flag)
	}
	var lists []string
	for i, g := range groups {
		if members[i] == nil {
			continue
		}
		slices.SortStableFunc(members[i], func(a, b *pflag.Flag) int { return g.place(a) - g.place(b) })
		list := pflag.NewFlagSet(g.Title, pflag.ContinueOnError)
		list.SortFlags = false
		for _, flag := range members[i] {
			shown := *flag
			shown.Usage = strings.TrimPrefix(flag.Usage, g.Prefix)
			list.AddFlag(&shown)
		}
		lists = append(lists, g.Title+":\n"+list.FlagUsages())
	}
	return strings.Join(lists, "\n")
}
