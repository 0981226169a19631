package command

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wherec/wherec/cmd/wherec/internal/console"
	"github.com/wherec/wherec/cmd/wherec/internal/tables"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/predicate"
)

// This file is wherec filter.

func filterCommand(con *console.Console) *cobra.Command {
	r := &rows{con: con}
	cmd := &cobra.Command{
		Use:   "filter PREDICATE [TABLE...]",
		Short: "Write the rows that pass, joined if there are several tables",
		Long: `Write the rows for which a predicate is TRUE. Several tables are joined on it.

A TABLE is [ALIAS=]FILE, or a quoted glob; - or no table is standard input.
Text takes 'single quotes', and a name with spaces takes "double quotes".`,
		Example: `  wherec filter "Category = 'fruit' AND Price < 2" store.csv
  wherec filter --select Product,Price -o table "Units IS NULL" store.csv
  wherec filter --count --param least=5 "Units >= :least" store.csv
  wherec filter "d.Product = s.Product" d=desired.csv s=store.csv
  wherec filter --join anti "d.Product = s.Product" d=desired.csv s=store.csv`,
		RunE: r.filter,
	}
	r.register(cmd, "select", "join")
	r.completeColumns(cmd, "select", "")
	return cmd
}

func (r *rows) filter(cmd *cobra.Command, args []string) error {
	text, files, err := r.options.Text(r.con, "a predicate", args)
	if err != nil {
		return err
	}
	if info, err := os.Stat(text); err == nil && !info.IsDir() &&
		(len(files) == 0 && r.con.Interactive() || len(files) > 0 && isText(files[len(files)-1])) {
		return fmt.Errorf("%s is a file, where the predicate should be: "+
			"write wherec filter PREDICATE %[1]s, or use --file", text)
	}
	where, err := r.options.Grammar().Parse(text)
	if err != nil {
		return err
	}
	if len(files) == 0 {
		files = []string{tables.Stdin}
	}
	set, err := r.csv.OpenArgs(r.con, files...)
	if errors.Is(err, fs.ErrNotExist) && len(files) > 1 && len(where.Tokens) <= 2 {
		return fmt.Errorf("%w; the predicate was taken to be %s: if there is more of it, put it all in quotes", err, text)
	} else if err != nil {
		return err
	}
	defer set.Close()
	j, err := r.options.Filter(where, set)
	if e, ok := errors.AsType[*predicate.Error](err); ok && e.Kind == predicate.AmbiguousName && len(set) > 1 &&
		slices.EqualFunc(set[0].Schema.Columns, set[1].Schema.Columns, func(a, b planner.Column) bool {
			return a.Name == b.Name
		}) {
		return fmt.Errorf("%w; to read files as one table and not join them, quote a glob such as '*.csv'", err)
	} else if err != nil {
		return err
	}
	return r.run(cmd, j)
}

// isText reports whether an argument is likelier to be a predicate than a table.
func isText(arg string) bool {
	v, err := predicate.Parse(arg)
	_, missing := os.Stat(arg)
	return err == nil && len(v.Tokens) > 1 && missing != nil && strings.ContainsAny(arg, " <>")
}
