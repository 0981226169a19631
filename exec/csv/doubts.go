package csv

import (
	"slices"
	"strings"

	"github.com/wherec/wherec/exec/csv/internal/scan"
)

// This file tells of rows that are valid but may not be what was meant.

// A quote left open may be closed by an inch mark many rows on. That is valid CSV, so it is read
// as such, but the rows between must not vanish without a word.

// runawayQuote returns the first row whose quotes hold what look like other rows, or -1. It also
// reports whether a row before that has line ends of an ordinary kind.
func (r *rows) runawayQuote() (row int, paragraphs bool) {
	width, delimiter := len(r.file.columns), string(r.file.syntax.Delimiter)
	for row, from := range r.starts {
		record := r.slice(from, r.ends[(row+1)*width-1])
		if strings.IndexByte(record, '\n') < 0 && strings.IndexByte(record, '\r') < 0 {
			continue
		}
		lines, fits := 0, width > 1
		for line := range strings.FieldsFuncSeq(record, func(c rune) bool { return c == '\n' || c == '\r' }) {
			n := strings.Count(line, delimiter) + 1
			lines, fits = lines+1, fits && (n == width || lines == 1 && n > width)
		}
		if fits && lines > 2 {
			return row, paragraphs
		}
		paragraphs = true
	}
	return -1, paragraphs
}

// checkExtra tells of the file's first row that has empty cells past the last column, unless most
// do. A delimiter that should have been quoted looks the same, if the last cell is empty.
func (c *cursor) checkExtra() {
	f := c.file
	if c.extra == 0 || f.expectExtra.Load() {
		return
	}
	c.awaitParsed(c.place)
	if !f.expectExtra.Swap(true) {
		f.table.notice("%s: line %d has more cells than the header, and the empty ones at its end are dropped; "+
			"check that it has no stray delimiter", f.name, c.lineAt(c.extra))
	}
}

// checkEdges tells of rows that a spreadsheet's author would not count: those with nothing but
// delimiters, and a total at the end. Only a file's first and last chunks are searched, since that
// is where they gather.
func (c *cursor) checkEdges(k chunk) {
	f, last := c.file, len(c.starts)-1
	if !k.first && !k.last || len(f.columns) < 2 || last < 0 || c.aside {
		return
	}
	for row, start := range c.starts {
		if _, end := c.cell(row, len(f.columns)-1); int(end-start) < len(f.columns) {
			c.awaitParsed(c.place)
			if !f.toldEmpty.Swap(true) {
				f.table.notice("%s: line %d has only empty cells, and is a row of NULLs", f.name, c.lineAt(start))
			}
			break
		}
	}
	label := c.word(c.cell(last, 0))
	totals := []string{"total", "totals", "grand total", "sum"}
	if k.last && slices.Contains(totals, strings.ToLower(strings.TrimSuffix(label, ":"))) && !f.toldTotal.Swap(true) {
		c.awaitParsed(c.place)
		f.table.notice("%s: line %d starts with %q, but is read as a row like any other",
			f.name, c.lineAt(c.starts[last]), label)
	}
}

// checkQuotes tells of the file's first row that seems to have swallowed others.
func (c *cursor) checkQuotes() {
	f := c.file
	if c.index.Lines < c.index.Records+2 || f.trustQuotes.Load() {
		return
	}
	row, _ := c.runawayQuote()
	if row < 0 {
		return
	}
	c.awaitParsed(c.place)
	if !f.trustQuotes.Swap(true) {
		from, to := c.starts[row], c.ends[(row+1)*len(f.columns)-1]
		first := c.lineAt(from)
		f.table.notice("%s: lines %d to %d look like rows, but quotes make them one; "+
			"if that is wrong, look for a quote left open in line %[2]d",
			f.name, first, first+scan.CountLines(c.text[from:to]))
	}
}
