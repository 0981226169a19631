package tables

import (
	"io"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/wherec/wherec/cmd/wherec/internal/console"
	"github.com/wherec/wherec/exec/csv"
	"github.com/wherec/wherec/exec/table"
	"github.com/wherec/wherec/internal/terminal"
	"github.com/wherec/wherec/planner"
)

// This file is the open tables of a run.

// A Table is an open table and its name.
type Table struct {
	Spec
	Reader
	Rows   table.Table
	Schema planner.Table // as it was when the table was opened

	options csv.Options
	names   map[string]bool
}

// A Reader is an open file of any format.
type Reader interface {
	Progress() (read, total int64)
	Skipped() (count int, first []*csv.Error)
	Close() error
}

// Has reports whether a column has this name, in any case.
func (t *Table) Has(name string) bool {
	if t.names == nil {
		t.names = map[string]bool{}
		for _, c := range t.Schema.Columns {
			t.names[foldCase(c.Name)] = true
		}
	}
	return t.names[foldCase(name)]
}

func foldCase(name string) string { return strings.ToLower(strings.ToUpper(name)) }

// A Set is the tables of one run.
type Set []*Table

// OpenArgs opens the tables that some arguments name, and checks the flags against them.
func (f *Flags) OpenArgs(con *console.Console, args ...string) (Set, error) {
	specs, err := Specs(args...)
	if err != nil {
		return nil, err
	}
	set, err := f.Open(con, specs...)
	if err == nil {
		if err = f.Check(set); err != nil {
			set.Close()
			return nil, err
		}
	}
	return set, err
}

// Open opens a table for each spec. A stream that several of them name is first read into memory.
func (f *Flags) Open(con *console.Console, specs ...Spec) (set Set, err error) {
	var told sync.Map // a file that is named twice has its notices once
	notice := func(message string) {
		if _, again := told.LoadOrStore(message, true); !again {
			con.Notice("%s", message)
		}
	}
	held := map[string][]byte{}
	for i, s := range specs {
		options := f.options(s.Alias, specs)
		options.Notice = notice
		again := slices.ContainsFunc(specs[i+1:], func(t Spec) bool { return t.File == s.File })
		if again && held[s.File] == nil && s.isStream() {
			held[s.File], err = s.readAll(con)
		}
		t := &Table{Spec: s, options: options}
		if err == nil {
			t.Reader, t.Rows, err = s.open(con, options, held[s.File], f.HoldStreams)
		}
		if err != nil {
			set.Close()
			return nil, err
		}
		t.Schema = planner.Table{Name: s.Alias, Columns: t.Rows.Schema()}
		set = append(set, t)
	}
	return set, nil
}

func (s Spec) readAll(con *console.Console) ([]byte, error) {
	if s.File == Stdin {
		return io.ReadAll(con.In)
	}
	return os.ReadFile(s.File)
}

// Progress returns how many bytes have been read, and how many there are, or -1 if that is not known.
func (s Set) Progress() (read, total int64) {
	for _, t := range s {
		r, n := t.Progress()
		read += r
		if n < 0 || total < 0 {
			total = -1
		} else {
			total += n
		}
	}
	return read, total
}

// ReportSkipped tells of the bad rows that the latest run left out.
func (s Set) ReportSkipped(con *console.Console) {
	for _, t := range s {
		count, first := t.Skipped()
		switch {
		case count == 1:
			con.Notice("skipped 1 bad row of %s:", t.Alias)
		case count > len(first):
			con.Notice("skipped %d bad rows of %s; the first %d:", count, t.Alias, len(first))
		case count > 0:
			con.Notice("skipped %d bad rows of %s:", count, t.Alias)
		}
		for _, err := range first {
			con.Notice("  %v", err)
		}
	}
}

// Close closes every table.
func (s Set) Close() {
	for _, t := range s {
		_ = t.Close() // it was only read
	}
}

// Peek returns the names of a table's columns that are safe to hand to a shell, or none if
// the argument is not a table that can be read without being used up.
func (f *Flags) Peek(con *console.Console, arg string) (names []string) {
	specs, err := Specs(arg)
	if err != nil || specs[0].isStream() {
		return nil
	}
	set, _ := f.Open(con, specs...) // an error leaves it empty
	defer set.Close()
	for _, t := range set {
		for _, c := range t.Schema.Columns {
			// Completion scripts expand the words that they are given.
			if c.Name != "" && c.Name == terminal.Escape(c.Name) && !strings.ContainsAny(c.Name, "$`<>\\\"'") {
				names = append(names, c.Name)
			}
		}
	}
	return names
}
