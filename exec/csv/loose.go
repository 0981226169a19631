package csv

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/exec/table"
	"github.com/wherec/wherec/internal/chrono"
	"github.com/wherec/wherec/internal/textual"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// This file is the table as package table sees it.

// Loose returns t for the queries of package table, which read each column as the type that their
// predicate needs unless [Options.Types] declares it.
func (t *Table) Loose() table.Table {
	l := &loose{Table: t, samples: make([]*sample, len(t.columns)), searched: map[int]bool{}}
	l.sampled = t.first().json || slices.ContainsFunc(t.files, func(f *file) bool { return !f.allSampled })
	for i := range t.columns {
		l.samples[i] = &t.samples[i]
	}
	l.catchUp()
	return l
}

// A loose has samples of its own, which grow by the cells that scans stumble on.
type loose struct {
	*Table
	sampled bool

	mu       sync.Mutex
	samples  []*sample        // each is replaced, and never changed
	schema   []planner.Column // and so is this
	searched map[int]bool     // the columns that have been read ahead
}

var _ textual.Table = (*loose)(nil)

// catchUp adds to the schema the table's columns that it lacks.
func (l *loose) catchUp() {
	l.schema = slices.Clip(l.schema)
	for width := l.shown(); len(l.schema) < width; {
		l.schema = append(l.schema, l.describe(len(l.schema)))
	}
}

func (l *loose) Admit(name, hint string) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	before := len(l.schema)
	l.addKey(name, hint)
	l.catchUp()
	return len(l.schema) > before
}

func (l *loose) HasMissingKey() bool {
	for i := l.sampledWidth; i < l.shown(); i++ {
		if l.watches[i].seen.Load()&seenMissing != 0 {
			return true
		}
	}
	return false
}

// addKey makes a spare column that of a key, if there is one and the key has none.
func (t *Table) addKey(name, hint string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	i := t.width
	if i == len(t.columns) || slices.ContainsFunc(t.columns[:i], func(c Column) bool { return c.Name == name }) {
		return
	}
	if hint != "" {
		t.watches[i].hint = "; " + hint
	}
	t.columns[i].Name, t.files[0].columns[i].name = name, name
	t.describe(i)
	t.width++
}

func (l *loose) describe(i int) planner.Column {
	c := l.columns[i]
	if c.Declared {
		declared := planner.Column{Name: c.Name, Type: c.Type, Resembles: c.Type}
		if c.Type != value.Text {
			declared.Notation = l.notation(i, l.samples[i])
		}
		return declared
	}
	x := l.samples[i].infer()
	described := planner.Column{Name: c.Name, Type: x.typ, Loose: true, Resembles: x.resembles, Padded: x.padded}
	if x.typ != value.Null {
		described.Notation = l.notation(i, l.samples[i])
	}
	return described
}

// widen gives a column a larger sample, and reports whether that changes what is inferred. If it
// does not, the sample is left as it was.
func (l *loose) widen(column int, s *sample) bool {
	if l.columns[column].Declared || s.infer() == l.samples[column].infer() {
		return false
	}
	l.samples[column], l.schema = s, slices.Clone(l.schema)
	l.schema[column] = l.describe(column)
	if unit := s.unit(); unit != "" {
		l.watches[column].unit.CompareAndSwap(nil, &unit)
	}
	return true
}

func (l *loose) Schema() []planner.Column {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.schema
}

func (l *loose) Scan(r table.Request) (column.Source, error) {
	fields := make([]Field, len(r.Fields))
	l.mu.Lock()
	samples := slices.Clone(l.samples)
	l.mu.Unlock()
	for i, f := range r.Fields {
		switch f.Kind {
		case table.Unused:
		case table.Typed, textual.Guessed:
			fields[i] = Typed(f.Column, f.Type)
			fields[i].compared = true
			if zone := chrono.ZoneOf(r.Zone); zone != chrono.UTC {
				fields[i].zone = zone
			}
			if uint(f.Column) < uint(len(samples)) && !l.columns[f.Column].Declared {
				fields[i].sample, fields[i].guessed = samples[f.Column], f.Kind == textual.Guessed
			}
		case textual.RawCell:
			fields[i] = RawCell(f.Column)
		case textual.RawRecord:
			fields[i] = RawRecord()
		default:
			return nil, errors.New("there is no such kind of field")
		}
	}
	return l.Source(fields...)
}

func (l *loose) Sampled() bool { return l.sampled }

func (l *loose) Rereadable() bool {
	return !slices.ContainsFunc(l.files, func(f *file) bool { return f.info == nil && f.whole == nil })
}

// lateSample is how many cells settle the type of a column that is empty in the first rows.
const lateSample = 100

func (l *loose) ReadAhead(columns []int) (changed bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	columns = slices.Compact(slices.Sorted(slices.Values(columns)))
	columns = slices.DeleteFunc(columns, func(c int) bool { return l.searched[c] })
	found, wanting := make([]fileColumn, len(columns)), len(columns)
	for _, f := range l.files {
		var own, index []int // the columns that this file has
		for i, c := range columns {
			if f.at[c] >= 0 {
				own, index = append(own, f.at[c]), append(index, i)
			}
		}
		if len(own) == 0 || wanting == 0 || f.slow { // the rest of a slow stream may never come
			continue
		}
		err := f.readAhead(own, func(i int, word string) bool {
			if c := &found[index[i]]; c.sample.total() < lateSample {
				c.count(word, l.order)
				if c.sample.total() == lateSample {
					wanting--
				}
			}
			return wanting > 0
		})
		if err != nil {
			break // the scan will report it, after the rows before it
		}
	}
	for i, c := range columns {
		l.searched[c] = true
		wider := *l.samples[c]
		wider.merge(&found[i].sample)
		changed = l.widen(c, &wider) || changed
	}
	return changed
}

func (l *loose) Learn(err error) (retyped, requoted bool) {
	if m, ok := errors.AsType[*misquote](err); ok && m.file.table == l.Table {
		return false, l.requoteFiles(m)
	}
	m, ok := errors.AsType[*misfit](err)
	if !ok || m.file.table != l.Table {
		return false, false
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	column := slices.Index(m.file.at, m.column)
	return l.widen(column, l.samples[column].with(m.word, l.order)), false
}

func (l *loose) Delimiter() byte { return l.first().syntax.Delimiter }

func (l *loose) Heading(column int) string { return l.columns[column].Raw }

// AppendJSON writes a number with the digits that it has. Whatever JSON has no form for, or does
// not fit its column's type, is left to be a string.
func (l *loose) AppendJSON(dst []byte, column int, raw string) ([]byte, bool) {
	if l.first().json && !strings.HasPrefix(raw, `"`) {
		return append(dst, raw...), true
	}
	if l.first().json || l.columns[column].Type == value.Text {
		return dst, false
	}
	if number, ok := l.AppendNumber(dst, column, raw); ok {
		return number, true
	}
	switch v := l.Value(column, raw); v.Type() {
	case value.Boolean:
		return strconv.AppendBool(dst, v.Bool()), true
	case value.Null:
		return append(dst, "null"...), true
	}
	return dst, false
}
