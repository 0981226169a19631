// Package choice defines flags whose values are checked as they are read, and completed by a shell.
package choice

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
)

// Word adds a flag that takes one of some words, in any case, and tells set which.
func Word(cmd *cobra.Command, name, shorthand, usage string, words []string, set func(index int)) {
	last := len(words) - 1
	list := strings.Join(words[:last], ", ") + " or " + words[last]
	cmd.Flags().FuncP(name, shorthand, usage+": "+list, func(s string) error {
		i := slices.Index(words, strings.ToLower(s))
		if i < 0 {
			return fmt.Errorf("it takes %s", list)
		}
		set(i)
		return nil
	})
	Suggest(cmd, name, words...)
}

// Number adds a flag that takes a whole number with a lower bound.
func Number(cmd *cobra.Command, name string, least int64, usage string, set func(int64)) {
	cmd.Flags().Func(name, usage, func(s string) error {
		n, err := strconv.ParseInt(s, 10, 64)
		if err != nil || n < least {
			return fmt.Errorf("it takes a whole number, %d or more", least)
		}
		set(n)
		return nil
	})
	Suggest(cmd, name)
}

// Suggest has a shell complete a flag with these words, and not with the names of files.
func Suggest(cmd *cobra.Command, name string, words ...string) {
	// It fails only for a flag that is not there, or has its completion already.
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp))
}
