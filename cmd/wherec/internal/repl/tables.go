package repl

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/wherec/wherec/cmd/wherec/internal/figure"
	"github.com/wherec/wherec/cmd/wherec/internal/tables"
	"github.com/wherec/wherec/internal/grid"
	"github.com/wherec/wherec/internal/textual"
)

// This file loads tables, and loads them again when their files change.

// A loaded is a table, and how its files stood when it was opened.
type loaded struct {
	*tables.Table
	files []fs.FileInfo
}

// stat returns the ordinary files that a name or a glob stands for.
func stat(file string) (files []fs.FileInfo) {
	matches, _ := filepath.Glob(file) // a malformed pattern is only a name
	for _, path := range append(matches, file) {
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			files = append(files, info)
		}
	}
	return files
}

func (s *session) all() (set tables.Set) {
	for _, t := range s.tables {
		set = append(set, t.Table)
	}
	return set
}

// open loads all the tables that some arguments name, or none of them.
func (s *session) open(args []string) (tables.Set, error) {
	specs, err := tables.Specs(args...)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(specs, func(spec tables.Spec) bool { return spec.File == tables.Stdin }) {
		return nil, errors.New("standard input cannot be a table here, since the lines come from it; name a file")
	}
	return s.replace(specs...)
}

func (s *session) replace(specs ...tables.Spec) (tables.Set, error) {
	var files [][]fs.FileInfo
	for _, spec := range specs {
		files = append(files, stat(spec.File))
	}
	set, err := s.csv.Open(s.con, specs...)
	for i, t := range set {
		at := slices.IndexFunc(s.tables, func(old *loaded) bool { return old.Alias == t.Alias })
		if at < 0 {
			s.tables = append(s.tables, &loaded{t, files[i]})
			continue
		}
		old := s.tables[at].Table
		if s.result != nil && slices.ContainsFunc(s.result.Tables, func(used *tables.Table) bool {
			return used.Reader == old.Reader
		}) {
			s.result = nil
		}
		s.store.Forget(old)
		tables.Set{old}.Close()
		s.tables[at] = &loaded{t, files[i]}
	}
	return set, err
}

// refresh loads again each table whose files have changed, so that no answer mixes old and new.
func (s *session) refresh() error {
	for _, t := range s.tables {
		now := stat(t.File)
		if len(now) == 0 || slices.EqualFunc(t.files, now, func(a, b fs.FileInfo) bool {
			return os.SameFile(a, b) && a.Size() == b.Size() && a.ModTime().Equal(b.ModTime())
		}) {
			continue
		}
		s.con.Notice("%s has changed, and is loaded again", t.File)
		if _, err := s.replace(t.Spec); err != nil {
			return err
		}
	}
	return nil
}

// forgetMisspeltKeys opens again each file of JSON Lines that an entry has asked for a key that it
// lacks, or the slip would stay as a column. The old table stays open, since the last result may read it.
func (s *session) forgetMisspeltKeys() {
	for _, t := range s.tables {
		if text, ok := t.Rows.(textual.Table); !ok || !text.HasMissingKey() || len(t.files) == 0 {
			continue
		}
		if set, err := s.csv.Open(s.con, t.Spec); err == nil { // the entry's own run will report a fault
			s.store.Forget(t.Table)
			t.Table = set[0]
		}
	}
}

func (s *session) load(_ context.Context, rest string) error {
	args, err := splitPaths(rest)
	if err != nil || len(args) == 0 {
		return cmp.Or(err, errors.New(`write .load FILE or .load ALIAS=FILE, with "quotes" round a name that has spaces`))
	}
	set, err := s.open(args)
	for _, t := range set {
		var names []string
		for _, c := range t.Schema.Columns {
			names = append(names, s.quote(c.Name))
		}
		line := s.quote(t.Alias) + ": " + strings.Join(names, ", ")
		if _, err := fmt.Fprint(s.con, figure.Wrap("", "  ", line, s.width())); err != nil {
			return err
		}
	}
	return err
}

// splitPaths cuts text at the spaces outside quotes, unless it is all the name of one file.
// A backslash is an ordinary character, as Windows needs.
func splitPaths(text string) (words []string, err error) {
	if _, err := os.Stat(text); err == nil {
		return []string{text}, nil
	}
	var word []rune
	quote := rune(0)
	for _, r := range text + " " {
		switch {
		case r == quote:
			quote = 0
		case quote == 0 && (r == '"' || r == '\'' && (len(word) == 0 || word[len(word)-1] == '=')):
			quote = r
		case quote != 0 || r != ' ':
			word = append(word, r)
		case len(word) > 0:
			at := strings.Index(string(word), "=~") + 1
			words, word = append(words, string(word)[:at]+expandHome(string(word)[at:])), nil
		}
	}
	if quote != 0 {
		return nil, fmt.Errorf("the quote %c is not closed", quote)
	}
	return words, nil
}

func expandHome(path string) string {
	if home, err := os.UserHomeDir(); err == nil && strings.HasPrefix(path, "~/") {
		return home + path[1:]
	}
	return path
}

func (s *session) list(context.Context, string) error {
	list := grid.New(s.con, s.width(), grid.Column{Name: "table"}, grid.Column{Name: "columns", Right: true},
		grid.Column{Name: "file"})
	for _, t := range s.tables {
		list.Row(t.Alias, figure.Count(len(t.Schema.Columns)), t.File)
	}
	return list.Flush()
}

func (s *session) schema(_ context.Context, rest string) error {
	names, err := splitPaths(rest)
	if err = cmp.Or(err, s.refresh()); err != nil {
		return err
	}
	set := s.all()
	if len(set) == 0 {
		return errors.New("no table is loaded: .load FILE")
	}
	for _, name := range names {
		if !slices.ContainsFunc(set, func(t *tables.Table) bool { return strings.EqualFold(t.Alias, name) }) {
			return fmt.Errorf("unknown table %s; .tables lists them", name)
		}
	}
	gap := ""
	for _, t := range set {
		if len(names) == 0 || slices.ContainsFunc(names, func(name string) bool {
			return strings.EqualFold(t.Alias, name)
		}) {
			if _, err := fmt.Fprint(s.con, gap); err != nil {
				return err
			}
			if err := t.Describe(s.con, s.width()); err != nil {
				return err
			}
			gap = "\n"
		}
	}
	return nil
}
