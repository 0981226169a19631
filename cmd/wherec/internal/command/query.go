package command

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/text/unicode/norm"

	"github.com/wherec/wherec/cmd/wherec/internal/console"
	"github.com/wherec/wherec/cmd/wherec/internal/tables"
	"github.com/wherec/wherec/predicate"
	"github.com/wherec/wherec/predicate/tidb"
)

// This file is wherec query.

func queryCommand(con *console.Console) *cobra.Command {
	r := &rows{con: con}
	cmd := &cobra.Command{
		Use:   "query STATEMENT [TABLE...]",
		Short: "Run a SELECT statement",
		Long: `Run a SELECT statement: a select list or COUNT(*), FROM with inner and outer
joins, WHERE, and LIMIT. EXISTS and IN take a subquery in any expression.

A TABLE is [ALIAS=]FILE, or a quoted glob; - is standard input, called stdin.
FROM names a table by its alias, which defaults to the file's base name.`,
		Example: `  wherec query "SELECT Product, Price * 2 AS twice FROM store LIMIT 3" store.csv
  wherec query "SELECT COUNT(*) FROM s WHERE Units > ?" --param 4 s=store.csv
  wherec query "SELECT d.Product, s.Units FROM d LEFT JOIN s USING (Product)" \
    d=desired.csv s=store.csv`,
		RunE: r.query,
	}
	r.register(cmd)
	return cmd
}

func (r *rows) query(cmd *cobra.Command, args []string) error {
	text, files, err := r.options.Text(r.con, "a SELECT statement", args)
	if err != nil {
		return err
	}
	statement, err := tidb.ParseSelect(text, r.options.Grammar())
	if err != nil {
		return err
	}
	given, err := tables.Specs(files...)
	if err != nil {
		return err
	}
	named := make([]tables.Spec, len(statement.From))
	for i, from := range statement.From {
		if named[i], err = find(given, from, text); err != nil {
			return err
		}
	}
	set, err := r.csv.Open(r.con, named...)
	if err != nil {
		return err
	}
	defer set.Close()
	if err := r.csv.Check(set); err != nil {
		if !slices.ContainsFunc(given, func(s tables.Spec) bool { return !slices.Contains(named, s) }) {
			return err
		}
		r.con.Notice("%v", err) // it may be meant for a table that was not opened
	}
	j, err := r.options.Query(statement, set)
	if err != nil {
		return err
	}
	return r.run(cmd, j)
}

// find returns the table that an entry of FROM names: exactly, or else in any case.
func find(given []tables.Spec, from predicate.From, source string) (tables.Spec, error) {
	name := norm.NFC.String(from.Table)
	var aliases []string
	var near []tables.Spec
	for _, s := range given {
		if s.Alias == name {
			return s, nil
		} else if strings.EqualFold(s.Alias, name) {
			near = append(near, s)
		}
		aliases = append(aliases, s.Alias)
	}
	e := &predicate.Error{Kind: predicate.UnknownName, Span: from.Span, Source: source}
	switch {
	case len(near) == 1:
		return near[0], nil
	case len(near) > 1:
		e.Kind, e.Message = predicate.AmbiguousName, fmt.Sprintf("%s is ambiguous: write %s or %s", name, near[0].Alias,
			near[1].Alias)
	case len(given) == 0:
		e.Message = fmt.Sprintf("unknown table %s; name its file after the statement, "+
			"as %[1]s.csv or %[1]s=FILE, or %[1]s=- for standard input", name)
	case len(given) == 1:
		e.Message = fmt.Sprintf("unknown table %s; the one table is called %s, unless you write %[1]s=%[3]s", name,
			aliases[0], given[0].File)
	default:
		e.Message = fmt.Sprintf("unknown table %s; the tables are %s; add it as %[1]s=FILE", name,
			strings.Join(aliases, ", "))
	}
	return tables.Spec{}, e
}
