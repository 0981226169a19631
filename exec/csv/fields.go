package csv

import (
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/wherec/wherec/exec/csv/internal/cell"
	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/exec/internal/vec"
	"github.com/wherec/wherec/planner/value"
)

// This file builds the vectors of a batch: those of text and booleans, and raw ones.

// A store is the memory of one field's vector, kept from batch to batch.
type store struct {
	data, high []int64
	valid      []uint64
	from, to   []int32
	values     []value.Value
}

// scratch is memory that the fields use in turn.
type scratch struct {
	starts, ends, odd []int32
	numbers           cell.Numbers
	exponents         []int8
	plain             []byte
	all               []uint64 // a mask of every row
	bounds            [128]byte
	units             int // how many cells of the field had one
}

// A builder is one field of one batch on its way into a vector.
type builder struct {
	*cursor
	*store
	field         *Field
	v             *vec.Vec
	column        int  // in the file
	countBooleans bool // as 0 and 1, in a column of booleans that is read as numbers
}

// fill parses every field, and adds the cells that do not fit to the faults.
func (c *cursor) fill() {
	for i, field := range c.fields {
		if field.kind == absent {
			continue
		}
		sampled := c.table.columns[field.column].Type
		if field.sample != nil {
			sampled = field.sample.infer().typ
		}
		x := builder{
			cursor: c, store: &c.stores[i], field: &c.fields[i], v: vec.Open((*vec.Sealed)(&c.vectors[i])),
			column: c.file.at[field.column], countBooleans: sampled == value.Boolean,
		}
		x.countBooleans = x.countBooleans || field.sample != nil && field.sample.infer().resembles == value.Boolean
		c.scratch.units = 0
		*x.v = vec.Vec{Type: field.typ, Len: len(c.starts)}
		switch t := field.typ; {
		case field.kind == rawRecord:
			x.records()
		case x.column < 0:
			x.nulls(field.kind == typed)
		case field.kind == rawCell:
			x.rawCells()
		case t == value.Text:
			x.texts()
			x.watchClocks()
		case t == value.Null:
			x.presence(sampled == value.Text || c.file.json)
		case t == value.Boolean:
			x.booleans()
		case t.IsTime():
			x.times()
		case t == value.Double:
			x.floats()
			x.watchPercent()
		default:
			x.exact()
			x.watchPercent()
		}
		if x.v.Form == vec.Spans {
			x.v.Bytes = c.text
		}
	}
}

// lanes returns the store's memory as one lane for each row.
func (x builder) lanes(width int) kernel.Lanes {
	size := x.v.Len * width
	return kernel.Lanes{Bytes: kernel.LanesOf(resize(&x.data, size/8+1)).Bytes[:size], Width: width}
}

func (x builder) setNull(row int) {
	if x.v.Valid == nil {
		x.v.Valid = resize(&x.valid, kernel.Words(x.v.Len))
		for i := range x.v.Valid {
			x.v.Valid[i] = ^uint64(0)
		}
	}
	x.v.Valid[row>>6] &^= 1 << (row & 63)
}

func (x builder) reject(row int, p problem) {
	if p < eitherNumber && x.stopIfRetyped(row, p) {
		return
	}
	from, to := x.cell(row, x.column)
	final := p >= eitherNumber
	x.faults = append(x.faults, fault{problem: p, row: row, from: from, to: to, column: x.column, final: final})
}

// spans makes the vector text, and returns its spans to be filled.
func (x builder) spans() (starts, ends []int32) {
	v := x.v
	v.Form, v.Ascending = vec.Spans, !x.file.json || !x.index.Escapes
	v.Starts, v.Ends = resize(&x.from, v.Len), resize(&x.to, v.Len)
	return v.Starts, v.Ends
}

// nulls stands in for a column that the file lacks. Its raw cells are empty.
func (x builder) nulls(typed bool) {
	v := x.v
	switch v.Type {
	case value.Text:
		starts, ends := x.spans()
		clear(starts)
		clear(ends)
	case value.Double:
		v.Form, v.Data, v.Bounded = vec.Floats, x.lanes(8), true
	default:
		v.Form, v.Data, v.Bounded = vec.Ints, x.lanes(1), true
	}
	clear(x.data)
	if typed {
		v.Valid = resize(&x.valid, kernel.Words(v.Len))
		clear(v.Valid)
	}
}

// records copies a row only if its file differs from the table in its columns or delimiter.
func (x builder) records() {
	starts, ends := x.spans()
	f := x.file
	if f.aligned {
		copy(starts, x.starts)
		last := x.stride - 1
		if f.json {
			last = 0
		}
		for row := range ends {
			ends[row] = x.ends[row*x.stride+last]
		}
		return
	}
	for row := range starts {
		starts[row] = int32(len(x.text))
		for i, column := range f.at {
			if i > 0 {
				x.text = append(x.text, x.table.files[0].syntax.Delimiter)
			}
			if column >= 0 {
				x.appendCell(row, column)
			}
		}
		ends[row] = int32(len(x.text))
	}
}

func (x builder) rawCells() {
	starts, ends := x.spans()
	if x.file.syntax == x.table.files[0].syntax {
		x.locate(x.column, starts, ends)
		return
	}
	for row := range starts {
		starts[row] = int32(len(x.text))
		x.appendCell(row, x.column)
		ends[row] = int32(len(x.text))
	}
}

func (x builder) appendCell(row, column int) {
	x.text = x.table.requote(x.text, x.slice(x.cell(row, column)), x.table.files[0].syntax.Delimiter,
		x.file.syntax.Delimiter)
}

func (x builder) texts() {
	starts, ends := x.spans()
	x.locate(x.column, starts, ends)
	run := cell.Run{Text: x.text, Starts: starts, Ends: ends}
	x.scratch.odd = run.Unquote(x.scratch.odd[:0])
	for _, row := range x.scratch.odd {
		from, to, quoted := bounds(x.slice(starts[row], ends[row]), x.file.syntax.Trim)
		starts[row], ends[row] = starts[row]+int32(from), starts[row]+int32(to)
		if from == to && !quoted {
			x.setNull(int(row))
		}
	}
	if x.index.Escapes || x.index.NonASCII || len(x.table.Nulls) > 0 {
		x.normalize(starts, ends)
	}
}

// normalize undoubles quotes, brings text to NFC and finds the markers of NULL. Text that then
// differs from its bytes is written after the chunk.
func (x builder) normalize(starts, ends []int32) {
	escapes, nonASCII, nulls := x.index.Escapes, x.index.NonASCII, x.table.Nulls
	watching := x.field.compared && x.watch().seen.Load()&seenNoBreak == 0
	for row, start := range starts {
		text, size := x.slice(start, ends[row]), len(x.text)
		if escapes && x.text[start-1] == '"' && strings.Contains(text, `"`) {
			x.text = appendUndoubled(x.text, text)
			text = asString(x.text[size:])
		}
		if nonASCII && !isASCII(x.text, start, ends[row]) && isUnusual(text) {
			if watching && hasNoBreak(text) {
				watching = false
				x.tellNoBreak(row, text)
			}
			if norm.NFC.QuickSpanString(text) < len(text) {
				size = len(x.text)
				x.text = append(x.text, norm.NFC.String(text)...)
				text = asString(x.text[size:])
			}
		}
		if len(x.text) > size {
			starts[row], ends[row], x.v.Ascending = int32(size), int32(len(x.text)), false
		}
		if slices.Contains(nulls, text) {
			x.setNull(row)
		}
	}
}

func appendUndoubled(dst []byte, text string) []byte {
	for {
		n := strings.IndexByte(text, '"') + 1
		if n == 0 {
			return append(dst, text...)
		}
		dst, text = append(dst, text[:n]...), text[min(n+1, len(text)):]
	}
}

func (x builder) presence(text bool) {
	v := x.v
	v.Form, v.Data, v.Bounded = vec.Ints, x.lanes(1), true
	watching := x.field.guessed
	for row := range v.Len {
		raw := x.slice(x.cell(row, x.column))
		if text {
			if _, ok := x.table.Text(raw); !ok {
				x.setNull(row)
			}
		} else if word := wordOf(raw); x.table.isNull(word) {
			x.setNull(row)
		} else if watching {
			watching = !x.watchText(row, word)
		}
	}
}

func (x builder) booleans() {
	v, run := x.v, x.run()
	v.Form, v.Data, v.Bounded, v.Max = vec.Ints, x.lanes(1), true, 1
	truths := v.Data.Bytes
	run.Booleans(truths)
	for row, word := range x.unread(truths) {
		if b, ok := cell.LooseBool(word); !ok {
			x.reject(row, notBoolean)
		} else if b {
			truths[row] = 1
		}
	}
	for row := range cell.UnreadRows(truths) {
		truths[row] = 0
	}
}
