package ctl

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cayleyd/cayleyd/search"
)

func atLeast(least int, set func(int)) func(string) error {
	return func(text string) error {
		value, err := strconv.Atoi(text)
		set(value)
		if err != nil || value < least {
			return fmt.Errorf("it must be a whole number of at least %d", least)
		}
		return nil
	}
}

func positive(into *int) func(string) error { return atLeast(1, func(value int) { *into = value }) }

func natural(into **int) func(string) error { return atLeast(0, func(value int) { *into = &value }) }

func switchFlag(flags *pflag.FlagSet, into **bool, name, usage string) {
	flags.BoolFunc(name, usage, func(text string) error {
		value, err := strconv.ParseBool(text)
		*into = &value
		return err
	})
}

func seedFlag(flags *pflag.FlagSet, into **uint64) {
	flags.Func("seed", "`number` that fixes the random choices (default: drawn at random)", func(text string) error {
		seed, err := strconv.ParseUint(text, 10, 64)
		*into = &seed
		if err != nil {
			return errors.New("it must be a whole number from 0")
		}
		return nil
	})
}

func timeFlag(flags *pflag.FlagSet, into *search.Duration, name, usage string) {
	flags.Func(name, usage, func(text string) error {
		if err := into.UnmarshalText([]byte(text)); err != nil || *into > 0 {
			return err
		}
		return errors.New("it must be above 0")
	})
}

// choiceFlag completes its choices. search.Options.Check refuses others.
func choiceFlag[T ~string](cmd *cobra.Command, into *T, name, usage string, choices ...T) {
	var words []string
	for _, choice := range choices {
		words = append(words, string(choice))
	}
	cmd.Flags().Func(name, fmt.Sprintf(usage, strings.Join(words, ", ")), func(text string) error {
		*into = T(text)
		return nil
	})
	completeWith(cmd, name, words)
}

// completeWith has the shell offer some words for a flag that has been added.
func completeWith(cmd *cobra.Command, flag string, words []string) {
	completion := cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp)
	_ = cmd.RegisterFlagCompletionFunc(flag, completion) // it only fails for a flag that does not exist
}
