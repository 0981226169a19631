package table

import (
	"io"
	"slices"
	"strings"

	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/internal/chrono"
	"github.com/wherec/wherec/internal/grid"
	"github.com/wherec/wherec/internal/terminal"
	"github.com/wherec/wherec/internal/textual"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// This file lays out a row of output. A cell from a text file is copied as bytes, and parsed only
// where the format has types of its own.

// An Output says how rows are written. The zero Output keeps the form of the first table.
type Output struct {
	Format Format
	Width  int // if it is positive, Aligned rows are clipped to so many columns
}

// A Format is a way to write rows.
type Format uint8

// The formats.
const (
	Same    Format = iota // that of the first table: its own delimiter, or JSONL; else CSV
	CSV                   // with commas
	TSV                   // with tabs
	JSONL                 // an object for each row
	Aligned               // columns for a terminal, with control characters escaped
	Excel                 // CSV with a byte-order mark and CRLF, in which no cell is a formula
)

// A part is a run of a row: one value, one raw cell, or a whole record of a table.
type part struct {
	before string        // the delimiter or key
	absent string        // what stands for NULL
	source textual.Table // nil unless the part is raw
	table  int           // negative if the value is computed
	slot   int           // in the table's batches, or among the outputs if computed
	column int           // negative for a whole record
}

// An encoder writes the rows of one plan.
type encoder struct {
	format    Format
	delimiter byte
	parts     []part
	end       string
	plan      *planner.Query
	star      bool            // the query asks for all the columns, and does not list them
	zone      *chrono.Zone    // in which timestamps are shown
	sources   []textual.Table // by table; nil for one that is not text

	raw   func(dst []byte, p *part, cell string) []byte
	typed func(dst []byte, v value.Value) []byte
}

// newEncoder returns an encoder of the query's outputs, and adds to the requests the fields that it needs.
func newEncoder(q *Query, format Format, requests []Request) *encoder {
	e := &encoder{plan: q.plan, star: q.star, sources: make([]textual.Table, len(requests))}
	e.zone = chrono.ZoneOf(q.catalog.Scope.Zone)
	for i := range e.sources {
		e.sources[i], _ = q.table(i).(textual.Table)
	}
	e.setFormat(format)
	outputs := q.plan.Outputs
	if e.format == JSONL && e.isWholeLine() {
		fields := &requests[0].Fields
		e.parts, e.end = []part{{source: e.sources[0], slot: len(*fields), column: -1, absent: "{}"}}, "\n"
		*fields = append(*fields, Field{Kind: textual.RawRecord, Type: value.Text})
		return e
	}
	if e.format == JSONL && len(outputs) == 0 {
		e.end = "{}\n"
	}
	var keys []string
	if e.format == JSONL {
		keys = jsonKeys(outputs)
	}
	for i := 0; i < len(outputs); i++ {
		out := outputs[i]
		p := part{table: out.Table, slot: i, column: out.Column}
		if e.format == JSONL {
			p.before, p.absent = keys[i], "null"
		} else if i > 0 {
			p.before = string(e.delimiter)
		}
		if out.Table >= 0 {
			field := Field{textual.RawCell, out.Column, value.Text}
			p.source = e.sources[out.Table]
			if p.source == nil {
				field = Field{Typed, out.Column, out.Type}
			} else if n := e.recordAt(i); n > 0 {
				field.Kind, p.column, p.absent = textual.RawRecord, -1, strings.Repeat(string(e.delimiter), n-1)
				i += n - 1
			}
			fields := &requests[out.Table].Fields
			p.slot, *fields = len(*fields), append(*fields, field)
		}
		e.parts = append(e.parts, p)
	}
	return e
}

func (e *encoder) setFormat(format Format) {
	e.format, e.delimiter, e.end = format, ',', "\n"
	if len(e.sources) > 0 && e.sources[0] != nil {
		// Excel splits at commas or semicolons, by its locale, and at nothing else.
		if first := e.sources[0].Delimiter(); first == 0 && format == Same {
			e.format = JSONL
		} else if format == Same || format == Excel && first == ';' {
			e.delimiter = first
		}
	}
	e.raw, e.typed = e.appendCell, e.appendValue
	switch e.format {
	case TSV:
		e.delimiter = '\t'
	case Excel:
		e.raw, e.end = e.appendDefusedCell, "\r\n"
	case Aligned:
		e.raw, e.typed, e.delimiter = appendShownCell, appendShownValue, '\t'
	case JSONL:
		e.raw, e.typed, e.end = appendJSONCell, appendJSONValue, "}\n"
	}
}

// isWholeLine reports whether the outputs are the columns of the first table, and that is JSON Lines.
func (e *encoder) isWholeLine() bool {
	if len(e.sources) == 0 || e.sources[0] == nil || e.sources[0].Delimiter() != 0 {
		return false
	}
	columns := e.plan.Tables[0].Columns
	for i, out := range e.plan.Outputs {
		if out.Table != 0 || out.Column != i || out.Name != columns[i].Name {
			return false
		}
	}
	return len(e.plan.Outputs) == len(columns) && e.star
}

// recordAt returns how many outputs from i on are a record of their table that can be copied whole, or 0.
func (e *encoder) recordAt(i int) int {
	outputs := e.plan.Outputs[i:]
	table := outputs[0].Table
	n := len(e.plan.Tables[table].Columns)
	if e.format > TSV || e.sources[table].Delimiter() != e.delimiter || len(outputs) < n {
		return 0
	}
	for column, out := range outputs[:n] {
		if out.Table != table || out.Column != column {
			return 0
		}
	}
	return n
}

// A body takes what encode gives. The heading waits for the first rows or for Flush.
type body interface {
	io.Writer
	Flush() error
}

func (e *encoder) body(w io.Writer, width int) body {
	switch e.format {
	case Aligned:
		columns := make([]grid.Column, len(e.plan.Outputs))
		for i, out := range e.plan.Outputs {
			columns[i] = grid.Column{Name: out.Name, Right: out.Type.IsNumber() && out.Type != value.Boolean}
		}
		return grid.New(w, width, columns...)
	case JSONL:
		return &headed{w: w}
	}
	return &headed{w, e.heading()}
}

type headed struct {
	w       io.Writer
	heading []byte // nil once it is written
}

func (h *headed) Write(rows []byte) (int, error) {
	if err := h.Flush(); err != nil {
		return 0, err
	}
	return h.w.Write(rows)
}

func (h *headed) Flush() (err error) {
	if h.heading != nil {
		_, err = h.w.Write(h.heading)
		h.heading = nil
	}
	return err
}

// encode appends some rows. It is safe for concurrent use.
func (e *encoder) encode(dst []byte, rows *exec.Rows) ([]byte, error) {
	var room [8]column.Vector
	vectors := slices.Grow(room[:0], len(e.parts))
	for _, p := range e.parts {
		if p.table < 0 {
			vectors = append(vectors, rows.Output(p.slot))
		} else {
			vectors = append(vectors, rows.Column(p.table, p.slot))
		}
	}
	for row := range rows.Len() {
		for i := range e.parts {
			p := &e.parts[i]
			dst = append(dst, p.before...)
			switch v := vectors[i].Value(row); {
			case v.IsNull():
				dst = append(dst, p.absent...)
			case p.source == nil && v.Type() == value.Timestamp:
				micros, _, _ := v.Scaled()
				dst = e.typed(dst, value.OfTimestamp(e.zone.Wall(micros)))
			case p.source == nil:
				dst = e.typed(dst, v)
			case p.column < 0:
				dst = append(dst, v.Text()...)
			default:
				dst = e.raw(dst, p, v.Text())
			}
		}
		dst = append(dst, e.end...)
	}
	return dst, nil
}

func appendShownCell(dst []byte, p *part, cell string) []byte {
	text, _ := p.source.Text(cell)
	return terminal.AppendEscaped(dst, text)
}

func appendShownValue(dst []byte, v value.Value) []byte {
	if v.Type() == value.Text {
		return terminal.AppendEscaped(dst, v.Text())
	}
	return v.Append(dst)
}
