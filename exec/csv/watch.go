package csv

import (
	"bytes"
	"strings"
	"sync/atomic"

	"github.com/wherec/wherec/exec/csv/internal/cell"
	"github.com/wherec/wherec/internal/terminal"
	"github.com/wherec/wherec/planner/value"
)

// This file watches for cells that parse, yet put the answer in doubt: those that would have given
// the column another type had the sample held them, amounts in several units, and no-break spaces.

// A watch is what the scans of a table have seen in one of its columns.
type watch struct {
	unit atomic.Pointer[string] // of the first amount that has one
	seen atomic.Uint32
	hint string // for a key that the sample lacks, what may have been meant
}

const (
	seenPercent = 1 << iota
	seenBare
	seenNoBreak
	seenRounding
	seenKey     // some line has the key, or a notice has told that none does
	seenMissing // the latter
)

// first records that something has been seen, and reports whether that completes the set.
func (w *watch) first(seen, set uint32) bool {
	old := w.seen.Or(seen)
	return old&set != set && (old|seen)&set == set
}

// A misfit is the cause in the Error for a bad cell. It carries the cell back to the sample.
type misfit struct {
	what, word string
	file       *file
	column     int // in the file
}

func (m *misfit) Error() string { return m.what }

// retypes reports whether a cell would change what is inferred of the column.
func (x builder) retypes(row int) bool {
	s := x.field.sample
	return s != nil && s.with(x.word(x.cell(row, x.column)), x.table.order).infer() != s.infer()
}

// stopIfRetyped ends a scan whose plan rests on a guess, if a cell upsets it, and reports whether it has.
func (x builder) stopIfRetyped(row int, p problem) bool {
	if !x.field.guessed || !x.retypes(row) {
		return false
	}
	from, to := x.cell(row, x.column)
	x.faults = append(x.faults, fault{problem: p, row: row, from: from, to: to, column: x.column, final: true})
	return true
}

func (x builder) notice(row int, format string, args ...any) {
	from, to := x.cell(row, x.column)
	place := []any{x.file.name, x.lineOf(row, from), x.name(), clip(x.word(from, to))}
	x.table.notice("%s: line %d, column %s: %q "+format, append(place, args...)...)
}

// watchCodes looks for a number such as 007, which would have made the column text.
func (x builder) watchCodes(run cell.Run) {
	if !x.field.guessed || x.field.sample.has(hasCode) {
		return
	}
	for row := run.NextSuspect(0); row < len(run.Starts); row = run.NextSuspect(row + 1) {
		if cell.IsCode(x.word(x.cell(row, x.column))) && x.stopIfRetyped(row, looksLikeCode) {
			return
		}
	}
}

// watchRounding looks for an integer that a DOUBLE cannot hold, where only the sample chose that type.
// Those that the quick parser has read have a scale of 0, and the rest are unread.
func (x builder) watchRounding(run cell.Run, scales []uint8) {
	if s := x.field.sample; s == nil || s.infer().resembles != value.Double {
		return
	}
	for _, status := range [...]uint8{0, cell.Unread} {
		for row := 0; row < len(scales); row++ {
			n := bytes.IndexByte(scales[row:], status)
			if n < 0 {
				break
			}
			row += n
			word := asString(run.Text[run.Starts[row]:run.Ends[row]])
			if len(word) < 16 || strings.Trim(word, "+-0123456789") != "" || !x.retypes(row) {
				continue
			}
			if !x.stopIfRetyped(row, wouldRound) && x.watch().first(seenRounding, seenRounding) {
				const advice = "--type %s=decimal keeps it exact"
				x.notice(row, "is rounded, since the column is read as DOUBLE; "+advice, x.name())
			}
			return
		}
	}
}

// watchText looks for text in a column that is only tested for NULL, since NA is then text too.
func (x builder) watchText(row int, word string) (found bool) {
	if first := word[0]; first-'0' <= 9 || first == '-' || !x.field.guessed {
		return false
	}
	if _, ok := cell.Bool(word); ok && x.field.sample.counts[booleanCell] > 0 {
		return false
	}
	return x.stopIfRetyped(row, unexpectedText)
}

// acceptUnit reports whether an amount is in the column's unit. The first in the table sets that.
func (x builder) acceptUnit(unit string) bool {
	if unit == "" {
		return true
	}
	known := &x.watch().unit
	if known.Load() == nil {
		x.awaitParsed(x.place)
		known.CompareAndSwap(nil, new(strings.Clone(unit)))
	}
	x.scratch.units++
	return *known.Load() == unit
}

// watchPercent tells of a column that has both percentages and bare numbers. It follows a reading
// of the column that counted its units.
func (x builder) watchPercent() {
	w := x.watch()
	if unit := w.unit.Load(); unit == nil || *unit != "%" {
		return
	}
	var seen uint32
	numbers := 0
	for row := range x.v.Len {
		if x.v.IsValid(row) {
			numbers++
		}
	}
	if x.scratch.units > 0 {
		seen |= seenPercent
	}
	if numbers > x.scratch.units+len(x.faults) || x.table.samples[x.field.column].has(hasNoUnit) {
		seen |= seenBare
	}
	if w.first(seen, seenPercent|seenBare) {
		x.table.notice("%s: column %s has both percentages and bare numbers, and 45%% is read as 45, not 0.45",
			x.file.name, x.name())
	}
}

// tellNoBreak tells of the first cell that has a no-break space, which looks like a space but equals none.
func (x builder) tellNoBreak(row int, text string) {
	x.awaitParsed(x.place)
	if x.watch().first(seenNoBreak, seenNoBreak) {
		x.table.notice("%s: line %d, column %s: %q has a no-break space, which does not match an ordinary one; "+
			"REPLACE it in the predicate if it should", x.file.name, x.lineAt(x.starts[row]), x.name(), clip(text))
	}
}

func hasNoBreak(text string) bool {
	return strings.Contains(text, "\u00a0") || strings.Contains(text, "\u202f")
}

// watchClocks looks for a cell that is no time, in a column of times of day.
func (x builder) watchClocks() {
	if !x.field.guessed || x.field.sample.majority() != clockCell {
		return
	}
	for row := range x.v.Len {
		word := x.word(x.cell(row, x.column))
		if !cell.IsTimeOfDay(word) && !x.table.isNull(word) && x.stopIfRetyped(row, unexpectedText) {
			return
		}
	}
}

func (x builder) watch() *watch { return &x.table.watches[x.field.column] }

func (x builder) name() string { return terminal.Escape(x.file.columns[x.column].name) }
