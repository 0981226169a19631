package command

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wherec/wherec/cmd/wherec/internal/choice"
	"github.com/wherec/wherec/cmd/wherec/internal/console"
	"github.com/wherec/wherec/cmd/wherec/internal/job"
	"github.com/wherec/wherec/cmd/wherec/internal/tables"
	"github.com/wherec/wherec/exec/table"
	"github.com/wherec/wherec/planner"
)

// This file runs a query and prints its rows or their count.

// rows is what filter and query share: their flags, and the run once it is planned.
type rows struct {
	con     *console.Console
	options job.Options
	csv     tables.Flags
	format  table.Format
	count   bool
	limit   int64
}

func (r *rows) register(cmd *cobra.Command, own ...string) {
	r.limit = -1
	r.options.Register(cmd, own...)
	cmd.Flags().BoolVarP(&r.count, "count", "c", false, "print only the number of rows")
	choice.Number(cmd, "limit", 0, "stop after `N` rows", func(n int64) { r.limit = n })
	cmd.Flags().BoolVarP(&r.con.Quiet, "quiet", "q", false, "print nothing; the status is 1 if no row passes")
	choice.Word(cmd, "output", "o", "the `FORMAT`", job.Formats(), func(i int) { r.format = table.CSV + table.Format(i) })
	r.options.Register(cmd, "file", "param", "grammar", "ignore-case", "timezone", "threads", "memory-limit")
	r.csv.Register(cmd)
	r.completeColumns(cmd, "type", "=")
}

func (r *rows) run(cmd *cobra.Command, j *job.Job) error {
	first := j.Plan().Warnings
	r.con.Warn(first)
	defer func() { // the run may have planned again
		told := func(w planner.Warning) bool { return slices.Contains(first, w) }
		r.con.Warn(slices.DeleteFunc(slices.Clone(j.Plan().Warnings), told))
	}()
	job.NoteUnused(r.con, j.Unused)
	if r.con.Quiet && r.limit != 0 {
		r.limit = 1
	}
	if r.limit >= 0 && (j.Plan().Limit < 0 || r.limit < j.Plan().Limit) {
		j.Plan().Limit = r.limit
	}
	defer j.Tables.ReportSkipped(r.con)
	defer r.con.Progress(j.Tables.Progress)()
	if !r.count && !r.con.Quiet {
		_, err := j.Write(cmd.Context(), r.con, table.Output{Format: r.format, Width: console.Width(r.con.Out)})
		return err
	}
	n, err := j.Count(cmd.Context())
	if err == nil && !r.con.Quiet {
		_, err = fmt.Fprintln(r.con, n)
	} else if err == nil && n == 0 {
		err = console.Status(1)
	}
	return err
}

// completeColumns has a shell complete a flag with the columns of the files that are on the line so far.
func (r *rows) completeColumns(cmd *cobra.Command, flag, suffix string) {
	complete := func(_ *cobra.Command, args []string, typed string) (names []string, _ cobra.ShellCompDirective) {
		r.con.Quiet = true
		head := typed[:strings.LastIndexByte(typed, ',')+1]
		for _, arg := range args {
			for _, name := range r.csv.Peek(r.con, arg) {
				name = head + name + suffix
				if strings.HasPrefix(name, typed) && !slices.Contains(names, name) {
					names = append(names, name)
				}
			}
		}
		return names, cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
	}
	_ = cmd.RegisterFlagCompletionFunc(flag, complete) // the flag is there
}
