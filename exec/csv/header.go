package csv

import (
	"slices"
	"strconv"
	"strings"

	"github.com/wherec/wherec/exec/csv/internal/cell"
)

// This file tells the header from the titles and comments above it, and from data.

// findHeader returns the first record that is as wide as the table, if those above it are titles.
// Where they may be a header over bad rows it returns 0, and the rows are reported.
func findHeader(records []record) int {
	width, extent, votes := 0, 0, map[int]int{}
	for _, r := range records[len(records)/2:] {
		votes[len(r.cells)]++
		if votes[len(r.cells)] > votes[width] {
			width = len(r.cells)
		}
	}
	for _, r := range records {
		if len(r.cells) == width {
			extent = max(extent, r.extent)
		}
	}
	if width == 1 {
		return findLoneHeader(records)
	}
	// A spreadsheet pads a title to the table's width.
	h := slices.IndexFunc(records, func(r record) bool {
		return len(r.cells) == width && 2*r.extent > extent && !r.isComment(records) && !r.isIndentedTitle(records)
	})
	if h == 0 && isSecondHeader(records) {
		return 1
	}
	if h > 1 && extent > 1 && records[h].hasData() && !records[h].afterBlank &&
		records[h-1].extent == extent && len(records[h-1].cells) < width && records[h-1].isNames() {
		h-- // the rows end in delimiters, and the header does not
	}
	if h <= 0 || records[h].flawed || isFirstTable(records, h) {
		return 0
	}
	top, head := records[0], records[h]
	complete := top.extent >= max(extent, 2) && top.filled == top.extent
	if complete && h == 1 && !head.afterBlank && !top.isComment(records) {
		return 0 // only empty cells make the rows differ from it
	}
	apart := head.afterBlank || records[h-1].extent == 0
	var titled bool
	switch {
	case head.hasData(): // names may be numbers, but only a plain title and a first name show it
		titled = apart && top.filled == 1 && !record{cells: head.cells[:1]}.hasData()
	case apart, top.isComment(records):
		titled = true
	case top.filled == 1 && (width > 2 || len(top.cells) == 1 || top.isIndentedTitle(records)):
		titled = h+1 < len(records)
	default:
		titled = slices.ContainsFunc(records[h+1:], record.hasData) &&
			(2*top.extent <= width || top.extent < head.extent && h > 1)
	}
	if !titled {
		return 0
	}
	return h
}

// isIndentedTitle reports whether r is one cell, not the first, above a row that is all names.
func (r record) isIndentedTitle(records []record) bool {
	next := slices.IndexFunc(records, func(below record) bool { return below.from > r.from && below.filled > 1 })
	if r.filled != 1 || r.extent < 2 || next < 0 || next+1 == len(records) || records[next].hasData() {
		return false
	}
	// In two columns it may be a name beside that of an index, unless the rows show otherwise.
	return len(r.cells) > 2 || records[next].isNames() && !slices.ContainsFunc(records[next+1:], func(r record) bool {
		return len(r.cells) < 2 || !isData(wordOf(r.cells[1]))
	})
}

// isFirstTable reports whether the records above h are a table of their own, and not labels with
// their values: they have names over rows, and either outnumber the rest or have a column of data.
func isFirstTable(records []record, h int) bool {
	top := records[0]
	n := 1
	for n < h && records[n].extent == top.extent && !records[n].afterBlank {
		n++
	}
	if n < 3 || top.extent < 2 || top.filled < top.extent || top.hasData() || strings.HasPrefix(top.cells[0], "#") {
		return false
	}
	for i := range top.extent {
		if !slices.ContainsFunc(records[1:n], func(r record) bool { return !isData(wordOf(r.cells[i])) }) {
			return len(records)-h <= 2*n || n > 4 || top.extent > 2
		}
	}
	return n > len(records)-h
}

// isSecondHeader reports whether a title as wide as the table, such as "Stock, May", stands a blank
// line above names, one of which heads a run of numbers or dates.
func isSecondHeader(records []record) bool {
	if len(records) < 4 {
		return false
	}
	head, rows := records[1], records[2:]
	if !head.afterBlank || rows[0].afterBlank || len(head.cells) != len(records[0].cells) || !head.isNames() {
		return false
	}
	for i := range head.cells {
		if !slices.ContainsFunc(rows, func(r record) bool { return i >= len(r.cells) || !isData(wordOf(r.cells[i])) }) {
			return true
		}
	}
	return false
}

// findLoneHeader is findHeader for one column, where only a name between a blank line or a comment
// and a run of numbers or dates shows that there is a title.
func findLoneHeader(records []record) int {
	h := slices.IndexFunc(records, record.hasData) - 1
	if h < 1 || h+3 > len(records) || len(records[h].cells) > 1 || cell.IsMissing(wordOf(records[h].cells[0])) ||
		!records[h].afterBlank && !strings.HasPrefix(records[h-1].cells[0], "#") ||
		slices.ContainsFunc(records[h+1:], func(r record) bool {
			return !r.hasData() && !cell.IsMissing(wordOf(r.cells[0]))
		}) {
		return 0
	}
	return h
}

// isComment reports whether r starts with a # that the last record lacks, and stands over a header.
func (r record) isComment(records []record) bool {
	marked := func(r record) bool { return strings.HasPrefix(r.cells[0], "#") }
	next := slices.IndexFunc(records, func(r record) bool { return !marked(r) })
	return marked(r) && next > 0 && r.from < records[next].from && !records[next].hasData() &&
		(len(r.cells) != len(records[next].cells) ||
			records[next].isNames() && slices.ContainsFunc(records[next+1:], record.hasData))
}

// isNames reports whether r has neither data nor NULLs. The first name may be missing, as over an index.
func (r record) isNames() bool {
	return !r.flawed && !r.hasData() && !slices.ContainsFunc(r.cells[1:], func(raw string) bool {
		return cell.IsMissing(wordOf(raw))
	})
}

func isData(word string) bool { return isNumeral(word) || isDateLike(word) }

// hasData reports whether r has a number or a date, as headers seldom do. Years may be names.
func (r record) hasData() bool {
	years := 0
	for _, raw := range r.cells {
		word, _ := unwrap(raw, true)
		if year, err := strconv.Atoi(word); err == nil && isYear(year) {
			years++
		} else if isData(word) {
			return true
		}
	}
	return years == 1
}

// fitHeader drops the unnamed columns at the end of the header that no row reaches, and notes
// how the rows end.
func (f *file) fitHeader(head *record, rows []record) {
	f.named = max(head.extent, 1)
	widest, wider := f.named, 0
	for _, r := range rows {
		widest = max(widest, len(r.cells))
		if len(r.cells) > len(head.cells) {
			wider++
		}
	}
	if len(rows) > 0 && !f.table.NoHeader && widest < len(head.cells) {
		head.cells = head.cells[:widest]
		wider = len(rows)
	}
	f.expectExtra.Store(2*wider > len(rows))
	if f.table.NoHeader {
		f.named = len(head.cells)
	}
	if f.table.Ragged {
		f.named = 1
	}
}

// isHeaderData reports whether the header has numbers or dates, and only such as the columns below hold.
func (f *file) isHeaderData(head record) bool {
	alike, years := 0, 0
	for i, raw := range head.cells {
		word, below := wordOf(raw), &f.columns[i].sample
		if f.table.isNull(word) {
			continue
		}
		switch kind := new(fileColumn).classify(word, f.table.order); {
		case kind == textCell && below.majority() != textCell:
			return false
		case kind != textCell && (kind == below.majority() || below.total() == 0):
			alike++
			if year, err := strconv.Atoi(word); err == nil && isYear(year) {
				years++
			}
		}
	}
	return alike > years || years == 1 && len(head.cells) > 1
}
