package command

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// This file tells flags from expressions that start with a minus.

// arrange puts a subcommand's flags first and its operands after a "--", so that text which
// starts with a minus, and is not a flag, reaches it as an operand.
func arrange(root *cobra.Command, args []string) []string {
	cmd, rest, err := root.Find(args)
	if err != nil || cmd.Parent() != root || args[0] == cobra.ShellCompRequestCmd ||
		args[0] == cobra.ShellCompNoDescRequestCmd {
		return append([]string{}, args...) // given nil, cobra would read os.Args
	}
	cmd.InitDefaultHelpFlag()
	flags, operands := []string{cmd.Name()}, []string{"--"}
	ended := false
	for i := 0; i < len(rest); i++ {
		flag, known := lookup(cmd.Flags(), rest[i])
		switch {
		case rest[i] == "--" && !ended:
			// It vouches for the next argument. Flags that are known still count after that.
			ended, operands = true, append(operands, rest[i+1:min(i+2, len(rest))]...)
			i++
		case !known && (ended || !looksLikeFlag(rest[i])):
			operands = append(operands, rest[i])
		case !known || flag.NoOptDefVal != "" || strings.Contains(rest[i], "="):
			flags = append(flags, rest[i])
		case i+1 == len(rest):
			return append(flags, rest[i]) // for the error that its value is missing
		default:
			flags = append(flags, rest[i], rest[i+1])
			i++
		}
	}
	return slices.Concat(flags, operands)
}

// lookup returns the flag in --name or --name=value, or the last in a run such as -co.
func lookup(set *pflag.FlagSet, arg string) (flag *pflag.Flag, ok bool) {
	if long, ok := strings.CutPrefix(arg, "--"); ok {
		name, _, _ := strings.Cut(long, "=")
		flag = set.Lookup(name)
	} else if strings.HasPrefix(arg, "-") {
		for i := 1; i < len(arg); i++ {
			takesValue := flag != nil && flag.NoOptDefVal == ""
			flag = set.ShorthandLookup(arg[i : i+1])
			if flag == nil || takesValue {
				return nil, false
			}
		}
	}
	return flag, flag != nil
}

// looksLikeFlag tells a misspelt flag from an expression such as --1 or --qty > 0.
func looksLikeFlag(arg string) bool {
	name, _, _ := strings.Cut(arg, "=")
	return strings.HasPrefix(name, "--") && strings.Trim(name, "-") != "" &&
		strings.Trim(name, "abcdefghijklmnopqrstuvwxyz-_") == ""
}

func flagError(cmd *cobra.Command, err error) error {
	if bad, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		return fmt.Errorf("--%s cannot be %q: %w", bad.GetFlag().Name, bad.GetValue(), bad.Unwrap())
	}
	return fmt.Errorf("%w; %s --help lists the flags", err, cmd.CommandPath())
}
