package ctl

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// flagsIn returns the names of the flags that some help lists, in their order.
func flagsIn(help string) (names []string) {
	for _, match := range regexp.MustCompile(`(?m)^  (?:-\w,|   ) --([\w-]+)`).FindAllStringSubmatch(help, -1) {
		names = append(names, match[1])
	}
	return names
}

func everyCommand(cmd *cobra.Command) []*cobra.Command {
	all := []*cobra.Command{cmd}
	for _, child := range cmd.Commands() {
		all = append(all, everyCommand(child)...)
	}
	return all
}

func TestTheHelpListsEachFlagOnce(t *testing.T) {
	exists := map[string]bool{}
	for _, cmd := range everyCommand(Command()) {
		listed := flagsIn(cmd.UsageString())
		var want []string
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			want = append(want, flag.Name)
			exists[flag.Name] = true
		})
		slices.Sort(listed)
		slices.Sort(want)
		if !slices.Equal(listed, want) {
			t.Errorf("%s lists %v, want %v", cmd.CommandPath(), listed, want)
		}
	}
	for _, group := range flagGroups {
		for _, name := range group.Names {
			if !exists[name] {
				t.Errorf("%q names --%s, which no command has", group.Title, name)
			}
		}
	}
}

func TestSolveListsTheCommonFlagsFirst(t *testing.T) {
	solve := newApp(Daemon{}, "solve").root.Commands()[0]
	_, flags, _ := strings.Cut(solve.UsageString(), "\nFlags:\n")
	first, _, _ := strings.Cut(flags, "\n\n")
	want := []string{"puzzle", "to", "random", "scramble", "time", "explain"}
	if got := flagsIn(first); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTheTableNamesEachCommandAsItIsCalled(t *testing.T) {
	for _, s := range newApp(Daemon{}, "").sections() {
		for _, c := range s.commands {
			if name := c.build().Name(); name != c.name {
				t.Errorf("the table has %s as %s", name, c.name)
			}
		}
	}
}
