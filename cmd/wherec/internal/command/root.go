// Package command is wherec's command line: its subcommands, their flags and their help.
package command

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wherec/wherec/cmd/wherec/internal/bench"
	"github.com/wherec/wherec/cmd/wherec/internal/console"
	"github.com/wherec/wherec/cmd/wherec/internal/explain"
	"github.com/wherec/wherec/cmd/wherec/internal/repl"
)

// Run runs a command line, without the program's name, and returns the exit status.
func Run(con *console.Console, args []string) int {
	root := newRoot(con)
	root.SetArgs(arrange(root, args))
	err := cmp.Or(root.Execute(), con.Failed()) // cobra writes help without looking
	if status, ok := errors.AsType[console.Status](err); ok || err == nil {
		return int(status)
	}
	con.Error(err)
	return 2
}

func newRoot(con *console.Console) *cobra.Command {
	root := &cobra.Command{
		Use:   "wherec",
		Short: "Filter and join CSV, JSON Lines and Parquet files with a SQL predicate",
		Long: `Filter and join CSV, JSON Lines and Parquet files with a SQL predicate.

A TABLE is [ALIAS=]FILE, and its alias defaults to the file's base name. - is
standard input. A quoted glob is one table, its files aligned by column name.
The exit status is 0, or 2 on any error.`,
		Example: `  wherec filter "Price < 2 AND Units >= 5" store.csv
  wherec query "SELECT Product, Price * Units AS worth FROM store" store.csv`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
		Args:          cobra.ArbitraryArgs,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return cmd.Help()
			}
			if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
				return fmt.Errorf("unknown command %q; did you mean %s?", args[0], strings.Join(near, " or "))
			}
			return fmt.Errorf("unknown command %q; to filter rows, write wherec filter PREDICATE FILE", args[0])
		},
		SuggestionsMinimumDistance: 2,
	}
	root.AddCommand(
		filterCommand(con),
		queryCommand(con),
		evalCommand(con),
		postfixCommand(con),
		explain.Command(con),
		schemaCommand(con),
		bench.Command(con),
		repl.Command(con),
	)
	for _, cmd := range root.Commands() {
		cmd.Flags().SortFlags = false
	}
	root.SetIn(con.In)
	root.SetOut(con)
	root.SetErr(con.Err)
	root.InitDefaultCompletionCmd() // after SetOut, whose writer it keeps
	if completion, _, err := root.Find([]string{"completion"}); err == nil {
		completion.Example = `  source <(wherec completion bash)
  wherec completion fish > ~/.config/fish/completions/wherec.fish`
	}
	root.SetFlagErrorFunc(flagError)
	root.SetHelpFunc(func(cmd *cobra.Command, _ []string) {
		cmd.Printf("%s\n\n%s", strings.TrimSpace(cmp.Or(cmd.Long, cmd.Short)), alignFlags(cmd.UsageString()))
	})
	return root
}

// alignFlags lines up the flags of a usage text again, without what pflag puts after every switch.
func alignFlags(usage string) string {
	flagLine := regexp.MustCompile(`(?m)^(  (?:-., |    )--\S+(?: \S+)?)  +`)
	usage = strings.ReplaceAll(usage, "[=true|false]", "")
	width := 0
	for _, match := range flagLine.FindAllStringSubmatch(usage, -1) {
		width = max(width, len(match[1]))
	}
	return flagLine.ReplaceAllStringFunc(usage, func(flag string) string {
		return fmt.Sprintf("%-*s", width+2, strings.TrimRight(flag, " "))
	})
}

// version returns what the go command recorded: a release's tag, or the commit's date and hash.
func version() string {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return "(unknown)"
	}
	return cmp.Or(info.Main.Version, "(devel)")
}
