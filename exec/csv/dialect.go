package csv

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/wherec/wherec/exec/csv/internal/cell"
	"github.com/wherec/wherec/exec/csv/internal/input"
	"github.com/wherec/wherec/exec/csv/internal/scan"
)

// This file finds a file's delimiter, and names its columns.

// delimiters are those that are found without being told, the likeliest to be mere text first.
const delimiters = ",|;\t"

// How many records show the dialect, and how many the sample grows to hold if they are long.
const (
	dialectRecords = 60
	sampleRecords  = 20
)

// maxColumns bounds what a few bytes of header can cost: each column takes about a kilobyte.
const maxColumns = 100_000

// sniff finds the file's dialect, header and types in the start of its text, or asks for more.
func (f *file) sniff(text []byte) (enough bool, err error) {
	t, whole, stalled := f.table, f.allSampled, f.slow
	full := len(text) >= t.record+t.sampleSize
	text = f.wholeLines(text)
	from, delimiter := t.preamble(text)
	delimiter = cmp.Or(f.format.Quoting.Delimiter, delimiter)
	best := t.chooseLayout(text, from, delimiter)
	rows := len(best.records) - best.header - 1
	if t.NoHeader {
		rows++
	}
	switch {
	case whole, full, rows >= sampleRecords, rows > 0 && (stalled || len(text) >= 32*t.sampleSize):
	default:
		return false, nil
	}
	if len(best.records) == 0 {
		line := 1 + scan.CountLines(text[:from])
		switch _, state := best.syntax.RecordEnd(text[from:], scan.LineStart); {
		case full:
			return false, f.tooLong(line)
		case state == scan.Quoted:
			return false, f.unclosed(line, nil)
		case t.Skip > 0:
			return false, &Error{File: f.name, Err: errEmpty, Advice: fmt.Sprintf("--skip %d leaves nothing", t.Skip)}
		}
		return false, f.failure(0, errEmpty)
	}

	f.syntax = best.syntax
	f.sampleHas.quote, f.sampleHas.backslash = bytes.Contains(text, []byte{'"'}), bytes.Contains(text, []byte{'\\'})
	f.chooseCharset(text)
	head := best.records[best.header]
	f.skipped = scan.CountLines(text[:head.from])
	f.lineEnd = string(text[head.to])
	if bytes.HasPrefix(text[head.to:], []byte("\r\n")) && (!whole || head.to+2 < len(text)) {
		f.lineEnd = "\r\n"
	}
	f.start = head.to
	if t.NoHeader {
		f.start = head.from
	}
	f.line = 1 + scan.CountLines(text[:f.start])
	f.fitHeader(&head, best.records[best.header+1:])
	if err := f.nameColumns(head); err != nil {
		return false, err
	}
	if best.header > 0 {
		t.notice("%s: the header is taken to be line %d, and the title above it is skipped; if that is wrong, use --skip",
			f.name, f.skipped+1)
	}
	if best.rival != 0 {
		t.notice("%s: the delimiter is taken to be %q and not %q; if that is wrong, use --delimiter", f.name,
			f.syntax.Delimiter, best.rival)
	}
	f.takeSample(text[f.start:])
	if !t.NoHeader && f.isHeaderData(head) {
		t.notice("%s: line %d is taken to be the header, but looks like data; if it is, use --no-header", f.name,
			f.skipped+1)
	}
	return true, nil
}

func (f *file) refuseBinary(text []byte) error {
	if bytes.HasPrefix(text, []byte("PAR1\x15")) {
		advice := "read it apart from any text files, or in Go with package exec/parquet"
		if f.format.Compression != "" {
			advice = "it is read by seeking, so unpack it first, or pipe it in from " + f.format.Compression + " -dc"
		}
		return &Error{File: f.name, Err: errors.New("the file is Parquet"), Advice: advice}
	}
	for _, kind := range [...][2]string{
		{"PK\x03\x04", "a zip archive or an Excel workbook"}, {"\xd0\xcf\x11\xe0", "an Excel workbook"},
		{"\xfd7zXZ\x00", "an xz archive"}, {"SQLite format 3\x00", "an SQLite database"},
		{"BZh91AY&SY", "a bzip2 archive"},
	} {
		if bytes.HasPrefix(text, []byte(kind[0])) {
			return &Error{File: f.name, Err: errors.New("the file is " + kind[1]), Advice: "save or unpack it as CSV"}
		}
	}
	return nil
}

// preamble passes over a byte-order mark, the lines to skip and Excel's sep= line. It returns the
// delimiter if that is known.
func (s *settings) preamble(text []byte) (from int, delimiter byte) {
	rest := bytes.TrimLeft(text, "\ufeff") // a tool that takes one mark for text adds another
	delimiter = s.Delimiter
	for line := 0; len(rest) > 0; line++ {
		end := bytes.IndexAny(rest, "\r\n")
		hint := strings.TrimPrefix(string(rest[:min(end, 256)]), `"`)
		if len(hint) > 4 && strings.EqualFold(hint[:4], "sep=") && hint[4] != '"' && hint[4] < 0x80 &&
			strings.Trim(hint[5:], `" `+delimiters) == "" {
			delimiter = cmp.Or(delimiter, hint[4])
		} else if line >= s.Skip {
			break
		}
		if bytes.HasPrefix(rest[end:], []byte("\r\n")) {
			end++
		}
		rest = rest[end+1:]
	}
	return len(text) - len(rest), delimiter
}

// A record is one of the first few, split by one delimiter.
type record struct {
	from, to   int
	cells      []string
	flawed     bool
	afterBlank bool
	extent     int // cells up to the last that is not empty
	filled     int // those that are not
}

// A layout is how the start of a file looks under one delimiter.
type layout struct {
	syntax  scan.Syntax
	records []record
	header  int
	score   float64 // the share of records that match the header; 0 for a single column
	rival   byte    // another delimiter that fits as well
}

func (s *settings) chooseLayout(text []byte, from int, delimiter byte) layout {
	if delimiter != 0 {
		return s.layOut(text, from, delimiter)
	}
	plain := s.layOut(text, from, delimiters[0])
	best := plain
	for _, d := range []byte(delimiters[1:]) {
		if bytes.IndexByte(text[from:], d) < 0 {
			continue
		}
		l := s.layOut(text, from, d)
		if l.score > 0 && l.score == best.score {
			if l.dataSize() < best.dataSize() {
				l, best = best, l
			}
			l.rival = best.syntax.Delimiter
		}
		if l.score > best.score || l.rival != 0 {
			best = l
		}
	}
	if best.isListColumn() && !slices.ContainsFunc(plain.records, func(r record) bool {
		return len(r.cells) > 1 || r.flawed
	}) {
		best = plain
	}
	if best.score == 0 && best.hasDecimalCommas(text) {
		best = s.layOut(text, from, ';')
	}
	return best
}

// dataSize returns how much of the text is numbers and dates, which a wrong delimiter cuts or buries.
func (l *layout) dataSize() (size int) {
	for _, r := range l.records {
		for _, raw := range r.cells {
			if word := wordOf(raw); isData(word) && !strings.HasSuffix(word, ",") {
				size += len(word)
			}
		}
	}
	return size
}

// isListColumn reports whether what looks like a title over a table is likelier a name over lists
// such as red|green: they are all text, and many differ in length.
func (l *layout) isListColumn() bool {
	if l.header == 0 || len(l.records[0].cells) > 1 || l.records[l.header].afterBlank {
		return false
	}
	rows, misfits := l.records[l.header:], 0
	for _, r := range rows {
		if len(r.cells) != len(rows[0].cells) {
			misfits++
		}
	}
	return 4*misfits >= len(rows) && !slices.ContainsFunc(rows, record.hasData)
}

// hasDecimalCommas reports whether a single column's commas are those of numbers, which a
// spreadsheet that delimits with semicolons leaves unquoted.
func (l *layout) hasDecimalCommas(text []byte) bool {
	split := 0
	for _, r := range l.records {
		if len(r.cells) > 1 {
			if h, _ := cell.Marks(strings.TrimSpace(string(text[r.from:r.to]))); h&cell.Comma == 0 {
				return false
			}
			split++
		}
	}
	return split > 1 || split == 1 && len(l.records) <= 3
}

func (s *settings) layOut(text []byte, from int, delimiter byte) layout {
	l := layout{syntax: scan.Syntax{Delimiter: delimiter, Trim: !s.NoTrim}}
	var index scan.Index
	for at := from; len(l.records) < dialectRecords; {
		n, _ := l.syntax.RecordEnd(text[at:], scan.LineStart)
		if n < 0 {
			break
		}
		r := record{from: at, to: at + n}
		for scan.IsEOL(text[r.from]) {
			r.from++
		}
		index.Reset(0)
		l.syntax.Walk(&index, text[:r.to+1], r.from)
		r.flawed, r.afterBlank = len(index.Flaws) > 0, scan.CountLines(text[at:r.from]) > 1
		index.Ends = index.Ends[:min(len(index.Ends), maxColumns+1)]
		r.cells = make([]string, len(index.Ends))
		start := r.from
		for i, end := range index.Ends {
			r.cells[i], start = asString(text[start:end]), int(end)+1
			if word, _ := unwrap(r.cells[i], true); word != "" {
				r.extent, r.filled = i+1, r.filled+1
			}
		}
		at = r.to
		if len(r.cells) > 1 || !isBlank(r.cells[0]) {
			l.records = append(l.records, r)
		}
	}
	if len(l.records) == 0 {
		return l
	}
	if s.Skip == 0 && !s.NoHeader {
		l.header = findHeader(l.records)
	}
	if head := l.records[l.header]; len(head.cells) > 1 {
		// Titles count against a delimiter, but for less than rows that do not fit it.
		l.score = float64(l.header) / 2
		for _, r := range l.records[l.header:] {
			switch n := len(r.cells); {
			case r.flawed:
			case n == len(head.cells):
				l.score++
			case r.extent <= len(head.cells) && (s.Ragged || n >= max(head.extent, 2)):
				l.score += 0.75 // it can be read, though it is untidy
			}
		}
		l.score /= float64(len(l.records))
	}
	return l
}

func (f *file) nameColumns(head record) error {
	t := f.table
	if len(head.cells) > maxColumns {
		return f.tooWide()
	}
	f.columns = make([]fileColumn, len(head.cells))
	for i, raw := range head.cells {
		c := &f.columns[i]
		if t.NoHeader {
			c.name = "c" + strconv.Itoa(i+1)
			c.raw = c.name
			continue
		}
		e := Error{File: f.name, Line: f.skipped + 1}
		c.raw = strings.Clone(raw)
		if f.charset.Load() == latinText {
			c.raw = string(input.Widen(nil, []byte(raw)))
		}
		if head.flawed {
			e.Err, e.Advice = errors.New("the header has text after a closing quote"), "check --delimiter and --skip"
		} else if f.isMisencoded([]byte(c.raw)) || strings.Contains(raw, "\x00") {
			e.Err = errors.New("the header is not " + f.encodingName() + " text")
			e.Advice = "name the file's encoding with --encoding"
		}
		if e.Err != nil {
			return &e
		}
		c.name, _ = t.unquote(c.raw)
		if !t.NoTrim {
			c.name = strings.TrimSpace(c.name)
		}
		c.name = cmp.Or(norm.NFC.String(c.name), "c"+strconv.Itoa(i+1))
	}
	return nil
}

func (f *file) unclosed(line int, rest []byte) *Error {
	cause := &misquote{"a quote is never closed", f, bytes.Contains(rest, []byte(`\"`))}
	return &Error{File: f.name, Line: line, Err: cause, Advice: quoteAdvice}
}

func (f *file) tooWide() *Error {
	err := fmt.Errorf("the table has more than the limit of %d columns", maxColumns)
	return &Error{File: f.name, Err: err, Advice: "check --delimiter, and that its lines have ends"}
}

func (f *file) tooLong(line int) *Error {
	err := fmt.Errorf("a record is longer than the limit of %d MiB", f.table.record>>20)
	if f.json {
		return &Error{File: f.name, Line: line, Err: err, Advice: "each object must have a line of its own"}
	}
	return &Error{File: f.name, Line: line, Err: err, Advice: "look for a quote that is left open"}
}
