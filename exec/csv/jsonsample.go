package csv

import (
	"bytes"
	"cmp"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/wherec/wherec/exec/csv/internal/cell"
	"github.com/wherec/wherec/exec/csv/internal/input"
	"github.com/wherec/wherec/internal/jsonscan"
)

// This file finds the columns of JSON Lines: the keys of the first lines, with those of nested
// objects as dotted names.

const (
	longestPath = 1000 // an object under a longer name is one column, so that names cannot square in size
	lateKeys    = 256  // how many keys that the sample lacks a table's queries may name
)

// isJSON reports whether the start of the file's text is that of JSON Lines. A broken line or a
// comment does not hide that, and an option that only suits delimited text rules it out.
func (f *file) isJSON(text []byte) bool {
	t := f.table
	if t.Delimiter != 0 || t.NoHeader || t.Quote != 0 || t.NoQuote {
		return false
	}
	rest := bytes.TrimLeft(text[t.linesStart(text):], " \t\r\n")
	starts := func(mark string) bool { return bytes.HasPrefix(rest, []byte(mark)) }
	for starts("```") || starts("//") || starts(cmp.Or(t.Comment, "#")) {
		_, rest, _ = bytes.Cut(rest, []byte("\n"))
	}
	lines := strings.SplitN(asString(rest), "\n", 4)
	lines = lines[:min(len(lines), 3)]
	named := f.hasExtension(".jsonl", ".ndjson")
	switch {
	case !starts("{"): // a line of a log, or the header of a column of JSON
		return slices.ContainsFunc(lines, func(line string) bool {
			return isObject(line) && (named || jsonscan.Len(jsonscan.Root(line)) > 1)
		})
	case len(lines) == 1 && !f.allSampled: // the first line is still coming
		return bytes.HasPrefix(bytes.TrimLeft(rest[1:], " "), []byte(`"`))
	}
	return named || slices.ContainsFunc(lines, isObject)
}

func isObject(line string) bool { return jsonscan.KindOf(jsonscan.Root(line)) == jsonscan.Object }

// linesStart returns the offset in JSON Lines after a byte-order mark and the lines to skip.
func (s *settings) linesStart(text []byte) int {
	rest := bytes.TrimLeft(text, "\ufeff")
	for line := 0; line < s.Skip && len(rest) > 0; line++ {
		_, rest, _ = bytes.Cut(rest, []byte("\n"))
	}
	return len(text) - len(rest)
}

func (f *file) hasExtension(extensions ...string) bool {
	name := strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(f.name), ".gz"), ".zst")
	return slices.Contains(extensions, filepath.Ext(name))
}

// refuseDocument refuses JSON that is one array, or is spread over lines.
func (f *file) refuseDocument(text []byte) error {
	rest := bytes.TrimLeft(text, "\ufeff \t\r\n")
	if len(rest) < 2 || rest[0] != '[' && rest[0] != '{' || f.table.Delimiter != 0 || f.table.NoHeader {
		return nil
	}
	inside := bytes.TrimLeft(rest[1:], " \t\r\n")
	if f.hasExtension(".json", ".jsonl") || bytes.HasPrefix(inside, []byte("{")) ||
		rest[0] == '{' && bytes.HasPrefix(inside, []byte(`"`)) {
		err := errors.New("the file seems to be JSON, but not an object on each line")
		const advice = "jq -c . puts objects on lines of their own, and jq -c '.[]' those of an array"
		return &Error{File: f.name, Err: err, Advice: advice}
	}
	return nil
}

// sniffJSON finds the columns in the start of the file's text, or asks for more.
func (f *file) sniffJSON(text []byte) (enough bool, err error) {
	t := f.table
	full, size := len(text) >= t.record+t.sampleSize, len(text)
	if !f.allSampled {
		text = text[:bytes.LastIndexByte(text, '\n')+1]
	}
	start := t.linesStart(text)
	lines := bytes.Count(text[start:], []byte("\n"))
	switch {
	case full && lines == 0:
		return false, f.tooLong(1)
	case f.allSampled, full, lines >= sampleRecords, lines > 0 && (f.slow || size >= 32*t.sampleSize):
	default:
		return false, nil
	}
	f.start, f.skipped, f.lineEnd = start, max(t.Skip, 0), "\n"
	f.line = f.skipped + 1
	if first, _, _ := bytes.Cut(text, []byte("\n")); bytes.HasSuffix(first, []byte("\r")) {
		f.lineEnd = "\r\n"
	}
	text = text[start:]
	f.charset.Store(utf8Text)
	if f.format.Encoding.Name == input.Windows1252 {
		f.charset.Store(latinText)
		text = input.Widen(nil, text)
	}
	s := keySampler{file: f, places: map[string]int{}, parents: map[string]bool{}}
	for line := range strings.Lines(asString(text)) {
		s.object("", jsonscan.Root(line))
	}
	for i := range f.columns {
		c := &f.columns[i]
		c.container = c.sample.total() == 0 && s.parents[c.name]
	}
	if len(f.columns) > maxColumns {
		return false, f.tooWide()
	}
	return true, nil
}

type keySampler struct {
	file    *file
	places  map[string]int
	parents map[string]bool
}

func (s *keySampler) object(prefix, object string) {
	f := s.file
	for key, value := range jsonscan.Members(object) {
		name := prefix + keyText(key)
		if jsonscan.KindOf(value) == jsonscan.Object && len(name) < longestPath && jsonscan.Len(value) > 0 {
			s.parents[name] = true
			s.object(name+".", value)
			continue
		}
		at, known := s.places[name]
		if !known && len(f.columns) > maxColumns {
			return
		}
		if !known {
			at, s.places[name] = len(f.columns), len(f.columns)
			f.columns = append(f.columns, fileColumn{name: name, raw: name})
		}
		s.count(&f.columns[at], value)
	}
}

func (s *keySampler) count(c *fileColumn, value string) {
	t, kind := s.file.table, jsonscan.KindOf(value)
	if kind == jsonscan.String {
		value = strings.TrimSpace(string(jsonscan.AppendText(nil, value)))
	}
	if t.isNull(value) || value == "{}" {
		return
	}
	before := c.sample.counts
	c.count(value, t.order)
	c.sample.traits |= hasExactNumbers
	after := c.sample.counts
	switch kind {
	case jsonscan.String:
		c.sample.note(hasQuotedValue, after[numberCell] > before[numberCell] || after[booleanCell] > before[booleanCell])
	case jsonscan.Number:
		c.mark.set(cell.Point)
	}
}

// keyText returns the name that a key in its quotes stands for.
func keyText(key string) string {
	return norm.NFC.String(strings.ToValidUTF8(string(jsonscan.AppendText(nil, key)), "\ufffd"))
}

// alignJSON gives the table a column for each key of any file. Since any key may appear in any line,
// the files then share those columns, and some spare ones for keys that a query names later.
func (t *Table) alignJSON() error {
	var shared []fileColumn
	places := map[string]int{}
	for _, f := range t.files {
		for i := range f.columns {
			own := &f.columns[i]
			if own.container {
				continue
			}
			at, known := places[own.name]
			if !known {
				at, places[own.name] = len(shared), len(shared)
				shared = append(shared, fileColumn{name: own.name, raw: own.name})
			}
			shared[at].sample.merge(&own.sample)
			shared[at].mark.adopt(&own.mark, t.mark)
			shared[at].order.adopt(&own.order, t.order)
		}
		if len(shared) > maxColumns {
			return f.tooWide()
		}
	}
	t.width = len(shared)
	shared = append(shared, make([]fileColumn, lateKeys)...)
	at := make([]int, len(shared))
	for i := range shared {
		if i >= t.width {
			shared[i].mark.set(t.mark)
			shared[i].order.set(t.order)
			shared[i].sample.traits = hasExactNumbers
		}
		at[i] = i
		t.columns = append(t.columns, Column{Name: shared[i].name, Raw: shared[i].name})
		t.samples = append(t.samples, shared[i].sample)
	}
	for _, f := range t.files {
		f.columns, f.at, f.aligned = shared, at, true
	}
	return nil
}

// adopt takes what one file's sample has shown, unless an earlier one or an option has settled it.
func (l *locale) adopt(from *locale, declared cell.Locale) {
	l.set(cmp.Or(declared, l.get(), from.get()))
	l.example = cmp.Or(l.example, from.example)
}
