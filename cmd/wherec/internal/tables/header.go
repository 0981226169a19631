package tables

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/wherec/wherec/exec/csv"
	"github.com/wherec/wherec/predicate"
)

// This file looks for a column that is unknown because the wrong line was taken for the header.

// headerSearch is how many lines from the top may be the real header.
const headerSearch = 20

// SuggestHeader adds to the error for an unknown column the flag that would find it, if there is one.
func (s Set) SuggestHeader(err error) error {
	e, ok := errors.AsType[*predicate.Error](err)
	if !ok || e.Kind != predicate.UnknownName || !strings.HasPrefix(e.Message, "unknown column") ||
		int(e.Span.End) > len(e.Source) {
		return err
	}
	name := e.Source[e.Span.Start:e.Span.End]
	if v, fault := predicate.Parse(name); fault == nil && len(v.Tokens) == 1 {
		name = v.Tokens[0].Name
	}
	for _, t := range s {
		if flag := t.flagFor(strings.TrimSpace(name)); flag != "" {
			if len(s) > 1 {
				flag = "for " + t.Alias + ", " + flag
			}
			hinted := *e
			hinted.Message += "; " + flag
			return &hinted
		}
	}
	return err
}

// flagFor returns advice on a flag under which the table would have the column, or "".
func (t *Table) flagFor(name string) string {
	options := t.options
	options.Notice = nil
	if _, ok := t.Reader.(*csv.Table); !ok || t.Dialect().Delimiter == 0 || options.NoHeader {
		return ""
	}
	if numbered, _ := regexp.MatchString(`^[cC][1-9][0-9]*$`, name); numbered {
		return "if the first row is data, --no-header calls the columns c1, c2 and so on"
	}
	if t.Has("'" + name + "'") {
		return `if those are the file's quotes, use --quote "'"`
	}
	commented := strings.HasPrefix(t.Schema.Columns[0].Name, "#")
	paths := matches(t.File)
	if t.isStream() || len(paths) == 0 {
		if commented {
			return "if the first line is a comment, use --comment '#'"
		}
		if slices.ContainsFunc(t.Reader.(*csv.Table).Columns()[1:], func(c csv.Column) bool { return c.Raw == "" }) {
			return "if the header is on a later line, use --skip"
		}
		return ""
	}
	finds := func(o csv.Options) bool {
		file, err := csv.Open(o, paths[0])
		if err != nil {
			return false
		}
		defer func() { _ = file.Close() }() // it was only read
		return slices.ContainsFunc(file.Columns(), func(c csv.Column) bool { return strings.EqualFold(c.Name, name) })
	}
	uncommented := options
	uncommented.Comment = "#"
	if commented && finds(uncommented) {
		return "it is in the header under the comments, which --comment '#' leaves out"
	}
	for skip := range headerSearch {
		options.Skip = skip
		if skip == 0 {
			options.Skip = -1
		}
		if finds(options) {
			return fmt.Sprintf("line %d has that name, and --skip %d makes it the header", skip+1, skip)
		}
	}
	return ""
}
