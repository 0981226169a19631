package bench

import (
	"errors"
	"fmt"
	"strings"
	"time"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/wherec/wherec/cmd/wherec/internal/console"
	"github.com/wherec/wherec/cmd/wherec/internal/job"
	"github.com/wherec/wherec/cmd/wherec/internal/tables"
	"github.com/wherec/wherec/predicate"
)

// This file is wherec bench: its flags, and the file of predicates.

type command struct {
	con             *console.Console
	options         job.Options
	csv             tables.Flags
	json, benchstat bool
	budget          time.Duration
}

// Command returns wherec bench.
func Command(con *console.Console) *cobra.Command {
	c := &command{con: con}
	cmd := &cobra.Command{
		Use:   "bench PREDICATE TABLE...",
		Short: "Time a predicate on each engine, over tables in memory",
		Long: `Load the columns that a predicate uses, and time it on each engine: scalar, row,
and batch with each set of kernels. It fails if the engines disagree.

The file of --file holds one predicate, or one on each line; a line may start
with a name and a tab. With --json there is one object, on a line, for each.`,
		Example: `  wherec bench "Price * Units > 10" store.csv
  wherec bench --json --threads 1 "d.Product = s.Product" \
    d=desired.csv s=store.csv`,
		RunE: c.run,
	}
	cmd.Flags().BoolVar(&c.json, "json", false, "write JSON")
	cmd.Flags().BoolVar(&c.benchstat, "benchstat", false, "write the Go benchmark format, which benchstat reads")
	cmd.Flags().DurationVar(&c.budget, "time", Budget, "time the default engine for this `DURATION`")
	c.options.Register(cmd, "join", "file", "param", "grammar", "ignore-case", "timezone", "threads", "memory-limit")
	c.csv.Register(cmd)
	return cmd
}

func (c *command) run(cmd *cobra.Command, args []string) error {
	text, files, err := c.options.Text(c.con, "a predicate", args)
	switch {
	case err != nil:
		return err
	case len(files) == 0:
		return errors.New("give a table to time it on: wherec bench PREDICATE TABLE")
	case c.json && c.benchstat:
		return errors.New("give --json or --benchstat, not both")
	case c.budget <= 0 || c.budget > 24*time.Hour:
		return errors.New("--time takes a duration such as 200ms or 3s")
	}
	entries := []entry{{text: text}}
	if c.options.File != "" {
		entries = list(c.options.Grammar(), text)
	}
	set, err := c.csv.OpenArgs(c.con, files...)
	if err != nil {
		return err
	}
	defer set.Close()
	for _, e := range entries { // a slip on the last line should not cost a wait for the others
		where, err := c.options.Grammar().Parse(e.text)
		if err == nil {
			_, err = c.options.Filter(where, set)
		}
		if err != nil {
			return e.place(err)
		}
	}
	for i, e := range entries {
		r, err := Measure(cmd.Context(), c.con, c.options, e.text, set, c.budget)
		if err != nil {
			return err
		}
		r.Name = e.name
		switch {
		case c.json:
			err = r.writeJSON(c.con)
		case c.benchstat:
			err = r.writeBenchstat(c.con, i)
		default:
			if err = r.WriteTable(c.con, console.Width(c.con.Out)); err == nil && i+1 < len(entries) {
				_, err = fmt.Fprintln(c.con)
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// An entry is a predicate, which stands at an offset of a file.
type entry struct {
	name, text, file string
	offset           int32
}

// place moves an error in the entry to its place in the file.
func (e entry) place(err error) error {
	if at, ok := errors.AsType[*predicate.Error](err); ok && e.file != "" {
		at.Source, at.Span.Start, at.Span.End = e.file, at.Span.Start+e.offset, at.Span.End+e.offset
	}
	return err
}

// list returns the predicates of a file: one for each line that is not blank or a comment, unless
// the lines only make sense together.
func list(g *predicate.Grammar, file string) (entries []entry) {
	parses := func(text string) bool {
		_, err := g.Parse(text)
		return err == nil
	}
	end, alone := 0, 0
	for line := range strings.Lines(file) {
		end += len(line)
		e := entry{text: line, file: file}
		name, text, _ := strings.Cut(line, "\t")
		if name != "" && strings.TrimFunc(name, isNamePart) == "" && (parses(text) || text != "" && !parses(line)) {
			e.name, e.text = name, text
		}
		e.offset, e.text = int32(end-len(e.text)), strings.TrimRight(e.text, "\r\n")
		for l := range g.Lexemes(e.text) {
			if l.Class != predicate.CommentLexeme {
				entries = append(entries, e)
				if parses(e.text) {
					alone++
				}
				break
			}
		}
	}
	if len(entries) == 0 || len(file) > predicate.MaxText || alone == 0 || alone < len(entries) && parses(file) {
		return []entry{{text: file}}
	}
	return entries
}

func isNamePart(r rune) bool {
	return unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("_-.", r)
}
