package csv

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/wherec/wherec/exec/csv/internal/input"
	"github.com/wherec/wherec/exec/csv/internal/scan"
	"github.com/wherec/wherec/exec/internal/kernel"
)

// This file chooses how a file's cells are quoted: as the options say, or in another way where the
// standard one does not fit the sample.

// chooseQuoting takes whole lines from the start of the file. If that is all of it, a quote that
// is still open at the end counts against a way.
func (f *file) chooseQuoting(text []byte, whole bool) input.Quoting {
	t := f.table
	given := input.Quoting{Quote: cmp.Or(t.Quote, '"'), Escape: t.Escape, Comment: t.Comment, Trim: !t.NoTrim}
	if t.NoQuote {
		given.Quote = 0
	}
	standard := given.Quote == '"' && given.Escape == 0
	rewritten := text
	if !standard || given.Comment != "" {
		given, _ = t.bestDelimiter(given, text)
		rewritten = given.Rewrite(text)
	}
	if !standard || t.Quote != 0 || !t.isMisquoted(rewritten, whole) {
		return orStandard(given)
	}
	escaped, plain := given, given
	escaped.Escape, plain.Quote = '\\', 0
	if bytes.Contains(text, []byte(`\"`)) {
		if q, l := t.bestDelimiter(escaped, text); !l.hasFlaws(q.Rewrite(text), whole) && l.isRegular() {
			f.tellQuoting(q)
			return q
		}
	}
	if q, l := t.bestDelimiter(plain, text); q.Delimiter == '\t' && l.isRegular() && !l.hasQuotedName() {
		f.tellQuoting(q)
		return q
	}
	return orStandard(given)
}

// isMisquoted reports whether text has quotes, and the standard way cannot read them or makes a row
// of the wrong width.
func (s *settings) isMisquoted(text []byte, whole bool) bool {
	if bytes.IndexByte(text, '"') < 0 {
		return false
	}
	from, delimiter := s.preamble(text)
	l := s.chooseLayout(text, from, delimiter)
	return l.hasFlaws(text, whole) || !s.Ragged && l.hasWrongWidth()
}

// orStandard returns the zero Quoting in place of one that has not been given a delimiter.
func orStandard(q input.Quoting) input.Quoting {
	if q.Delimiter == 0 {
		return input.Quoting{}
	}
	return q
}

// bestDelimiter returns q with the delimiter that fits text best, and the layout that it gives.
func (s *settings) bestDelimiter(q input.Quoting, text []byte) (best input.Quoting, layout layout) {
	candidates := []byte(delimiters)
	if _, known := s.preamble(text); known != 0 {
		candidates = []byte{known}
	}
	for i, d := range candidates {
		if i > 0 && bytes.IndexByte(text, d) < 0 {
			continue
		}
		q.Delimiter = d
		rewritten := q.Rewrite(text)
		from, _ := s.preamble(rewritten)
		if l := s.layOut(rewritten, from, d); i == 0 || l.score > 0 && l.score >= layout.score {
			best, layout = q, l
		}
	}
	return best, layout
}

// hasFlaws reports whether some quote from the header on is followed by text, or never closed.
func (l layout) hasFlaws(text []byte, whole bool) bool {
	if len(l.records) == 0 {
		return whole
	}
	var index scan.Index
	from := l.records[l.header].from
	l.syntax.Scan(kernel.Go, &index, append(make([]byte, 0, len(text)+scan.Padding), text...), from)
	end := from
	if n := len(index.Ends); n > 0 {
		end = int(index.Ends[n-1]) + 1
	}
	return len(index.Flaws) > 0 || whole && len(bytes.TrimSpace(text[end:])) > 0
}

// hasWrongWidth reports whether some record is short of the header's names, or has text past its width.
func (l layout) hasWrongWidth() bool {
	return len(l.records) > 0 && slices.ContainsFunc(l.records[l.header:], func(r record) bool {
		head := l.records[l.header]
		return len(r.cells) < head.extent || r.extent > len(head.cells)
	})
}

// isRegular reports whether every record is as wide as the header.
func (l layout) isRegular() bool {
	return len(l.records) > 0 && !slices.ContainsFunc(l.records[l.header:], func(r record) bool {
		return len(r.cells) != len(l.records[l.header].cells)
	})
}

// hasQuotedName reports whether a name that was read with quotes as plain text starts with one.
func (l layout) hasQuotedName() bool {
	return slices.ContainsFunc(l.records[l.header].cells, func(raw string) bool {
		_, quoted := unwrap(raw, true)
		return quoted
	})
}

// A misquote is the cause in the Error for a quote that the standard way cannot read.
type misquote struct {
	what    string
	file    *file
	escaped bool // the record has \"
}

func (m *misquote) Error() string { return m.what }

// requoteFiles takes a misquote that came after the sample. It gives another way of quoting to the
// files whose samples allow it, and reports whether the misquote's own is among them.
func (t *Table) requoteFiles(m *misquote) (changed bool) {
	if t.Quote != 0 || t.NoQuote || t.Escape != 0 || !m.file.mayRequote(m.escaped) {
		return false
	}
	for _, f := range t.files {
		if !f.mayRequote(m.escaped) {
			continue
		}
		q := input.Quoting{Delimiter: f.syntax.Delimiter, Trim: f.syntax.Trim}
		if m.escaped {
			q.Quote, q.Escape = '"', '\\'
		}
		f.lateQuoting.Store(&q)
	}
	m.file.tellQuoting(*m.file.lateQuoting.Load())
	return true
}

// mayRequote reports whether the sample reads the same with backslashes as escapes, or else with
// quotes as plain text.
func (f *file) mayRequote(escaped bool) bool {
	if f.allSampled || f.format.Quoting != (input.Quoting{}) || f.lateQuoting.Load() != nil {
		return false
	}
	return escaped && !f.sampleHas.backslash || !escaped && !f.sampleHas.quote && f.syntax.Delimiter == '\t'
}

func (f *file) tellQuoting(q input.Quoting) {
	guess := "quotes are taken to be plain text"
	if q.Escape != 0 {
		guess = `\" is taken to be a quote within a cell`
	}
	f.table.notice(`%s: %s; if that is wrong, use --quote '"'`, f.name, guess)
}
