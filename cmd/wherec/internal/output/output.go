// Package output writes a query's rows. A cell from a file is copied as bytes, and parsed only
// where the format has types of its own.
package output

import (
	"io"
	"slices"
	"strings"

	"github.com/wherec/wherec/cmd/wherec/internal/grid"
	"github.com/wherec/wherec/cmd/wherec/internal/tables"
	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/exec/csv"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// A Format is a way to write rows.
type Format uint8

// The formats. All but Same are in the order of [Names].
const (
	Same Format = iota // CSV with the first table's delimiter
	CSV
	TSV
	JSONL
	Table
	Excel
)

// Names returns the names of the formats, from CSV on.
func Names() []string { return []string{"csv", "tsv", "jsonl", "table", "excel"} }

// A part is a run of a row: one cell, or a whole record of a table.
type part struct {
	before string        // the delimiter or key
	absent string        // what stands for NULL
	source *tables.Table // nil if the value is computed
	table  int
	slot   int // in the table's batches, or among the outputs if computed
	column int // negative for a whole record
	typ    value.Type
}

// An Encoder writes the rows of one query.
type Encoder struct {
	format    Format
	delimiter byte
	parts     []part
	end       string
	outputs   []planner.Output
	tables    tables.Set

	raw      func(dst []byte, p *part, cell string) []byte
	computed func(dst []byte, v value.Value) []byte
}

// NewEncoder returns an encoder of these outputs, and adds to each table's fields the raw ones that it needs.
func NewEncoder(format Format, outputs []planner.Output, set tables.Set, fields [][]csv.Field) *Encoder {
	e := &Encoder{format: format, delimiter: ',', end: "\n", outputs: outputs, tables: set}
	if len(set) > 0 {
		// Excel splits at commas or semicolons, by its locale, and at nothing else.
		if first := set[0].Dialect().Delimiter; format == Same || format == Excel && first == ';' {
			e.delimiter = first
		}
	}
	e.raw, e.computed = e.appendCell, e.appendValue
	var keys []string
	switch format {
	case TSV:
		e.delimiter = '\t'
	case Excel:
		e.raw, e.end = e.appendDefusedCell, "\r\n"
	case Table:
		e.raw, e.computed, e.delimiter = appendShownCell, appendShownValue, '\t'
	case JSONL:
		e.raw, e.computed, e.end, keys = appendJSONCell, appendJSONValue, "}\n", jsonKeys(outputs)
	}
	for i := 0; i < len(outputs); i++ {
		out := outputs[i]
		p := part{table: out.Table, slot: i, column: out.Column, typ: out.Type}
		if format == JSONL {
			p.before, p.absent = keys[i], "null"
		} else if i > 0 {
			p.before = string(e.delimiter)
		}
		if out.Table >= 0 {
			p.source = set[out.Table]
			p.typ = p.source.Schema.Columns[out.Column].Type
			field := csv.RawCell(out.Column)
			if n := len(p.source.Schema.Columns); format <= TSV && p.source.Dialect().Delimiter == e.delimiter && isRecord(outputs[i:], n) {
				field, p.column, p.absent = csv.RawRecord(), -1, strings.Repeat(string(e.delimiter), n-1)
				i += n - 1
			}
			p.slot, fields[out.Table] = len(fields[out.Table]), append(fields[out.Table], field)
		}
		e.parts = append(e.parts, p)
	}
	return e
}

// isRecord reports whether the outputs start with all n columns of a table, in order.
func isRecord(outputs []planner.Output, n int) bool {
	for i := range n {
		if i >= len(outputs) || outputs[i].Table != outputs[0].Table || outputs[i].Column != i {
			return false
		}
	}
	return true
}

// A Body takes what Encode gives. The heading waits for the first rows or for Flush,
// so that a run which fails before any row writes nothing.
type Body interface {
	io.Writer
	Flush() error
}

// Body returns the writer of the result. An aligned table is fitted to the width, if that is positive.
func (e *Encoder) Body(w io.Writer, width int) Body {
	if e.format == Table {
		columns := make([]grid.Column, len(e.parts))
		for i, p := range e.parts {
			columns[i] = grid.Column{Name: e.outputs[i].Name, Right: p.typ.IsNumber() && p.typ != value.Boolean}
		}
		return grid.New(w, width, columns...)
	}
	if e.format == JSONL {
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

// Encode appends some rows. It is safe for concurrent use.
func (e *Encoder) Encode(dst []byte, rows *exec.Rows) ([]byte, error) {
	var room [8]column.Vector
	vectors := slices.Grow(room[:0], len(e.parts))
	for _, p := range e.parts {
		if p.source == nil {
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
			case p.source == nil:
				dst = e.computed(dst, v)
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
	return grid.AppendEscaped(dst, text)
}

func appendShownValue(dst []byte, v value.Value) []byte {
	if v.Type() == value.Text {
		return grid.AppendEscaped(dst, v.Text())
	}
	return v.Append(dst)
}
