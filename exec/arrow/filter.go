// Package arrow filters Apache Arrow record batches in place.
//
// A column that is laid out as the batch machine wants it is read where it lies. Any other is
// converted a few thousand rows at a time, in pooled scratch space. Lengths, offsets and
// dictionary indexes are checked first, so a malformed record is an error.
package arrow

import (
	"errors"
	"fmt"
	"slices"

	"github.com/apache/arrow-go/v18/arrow"

	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/exec/internal/spare"
	"github.com/wherec/wherec/exec/internal/vec"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/predicate"
)

const (
	pieceRows    = 8192 // converted and filtered at a time, so that they stay in cache
	rowsPerEntry = 16   // a piece grows with its dictionaries, since terms run on them once a piece
)

var errNotCompiled = errors.New("nothing was compiled: the zero Filter cannot run")

// A Filter is a predicate compiled for the records of one schema. It is safe for concurrent use.
type Filter struct {
	filter  *exec.Filter // nil in the zero Filter
	fields  []arrow.Field
	layouts []layout
	scratch spare.List[scratch]
}

// scratch is one goroutine's space.
type scratch struct {
	readers []reader // one for each of the plan's Reads
	columns []column.Vector
}

// Compile compiles the text of a WHERE clause. The schema may have columns of any type, but it is
// a [*predicate.Error] to read one that has no SQL type, such as a list.
func Compile(where string, schema *arrow.Schema, options ...exec.Option) (*Filter, error) {
	if schema == nil {
		return nil, errors.New("the Arrow schema is nil")
	}
	f := &Filter{fields: schema.Fields(), layouts: make([]layout, schema.NumFields())}
	columns := make(exec.Schema, len(f.fields))
	for i, field := range f.fields {
		f.layouts[i] = layoutOf(field.Type)
		columns[i] = planner.Column{Name: field.Name, Type: f.layouts[i].sql}
	}
	return f.running(exec.Compile(where, columns, options...))
}

// Bind returns the filter with new values for its parameters, as [exec.Filter.Bind] does.
func (f *Filter) Bind(args ...any) (*Filter, error) {
	if f.filter == nil {
		return nil, errNotCompiled
	}
	return (&Filter{fields: f.fields, layouts: f.layouts}).running(f.filter.Bind(args...))
}

// running completes f with a compiled filter, unless that reads a column with no SQL type.
func (f *Filter) running(filter *exec.Filter, err error) (*Filter, error) {
	if f.filter = filter; err != nil {
		return nil, err
	}
	plan := f.Plan()
	plan.Root.Walk(func(n *planner.Node) {
		if err != nil || !n.IsColumn() {
			return
		}
		if i := plan.Reads[n.Read].Column; f.layouts[i].unsupported {
			err = &predicate.Error{Kind: predicate.TypeMismatch, Span: n.Span, Source: plan.Source, Message: fmt.Sprintf(
				"column %q has the Arrow type %s, which a predicate cannot read; cast it to a number, a string or a time",
				f.fields[i].Name, f.fields[i].Type)}
		}
	})
	if err != nil {
		return nil, err
	}
	return f, nil
}

// Plan returns the typed plan, with its warnings and the columns that it reads.
func (f *Filter) Plan() *planner.Plan {
	if f.filter == nil {
		return nil
	}
	return f.filter.Plan()
}

// Mask returns a mask of the rows that pass: row i is bit i%64 of word i/64, which on a
// little-endian machine is an Arrow bitmap. It reuses the memory of dst, which may be nil.
func (f *Filter) Mask(dst []uint64, record arrow.RecordBatch) ([]uint64, error) {
	if err := f.match(record); err != nil {
		return dst[:0], err
	}
	reads := f.Plan().Reads
	s := f.scratch.Get()
	if s == nil {
		s = &scratch{make([]reader, len(reads)), make([]column.Vector, len(f.fields))}
	}
	defer f.release(s)

	rows, piece := int(record.NumRows()), pieceRows
	for i, read := range reads {
		entries, err := s.readers[i].open(f.layouts[read.Column], record.Column(read.Column).Data(), rows)
		if err != nil {
			return dst[:0], f.blame(read.Column, err)
		}
		piece = max(piece, 64*kernel.Words(min(rows, rowsPerEntry*entries)))
	}
	dst = slices.Grow(dst[:0], kernel.Words(rows))[:kernel.Words(rows)]
	for from := 0; from < rows; from += piece {
		batch := column.Batch{Rows: min(piece, rows-from), Columns: s.columns}
		for i, read := range reads {
			if err := s.readers[i].read(from, batch.Rows); err != nil {
				return dst[:0], f.blame(read.Column, err)
			}
			s.columns[read.Slot] = column.Vector(vec.Seal(s.readers[i].Vec))
		}
		if _, err := f.filter.Mask(dst[from/64:], batch); err != nil {
			return dst[:0], err
		}
	}
	return dst, nil
}

// release pools s, which must not keep a record's buffers alive.
func (f *Filter) release(s *scratch) {
	for i, read := range f.Plan().Reads {
		s.readers[i].close()
		s.columns[read.Slot] = column.Vector{}
	}
	f.scratch.Put(s)
}

func (f *Filter) blame(column int, err error) error {
	return fmt.Errorf("column %q %w", f.fields[column].Name, err)
}

// match returns an error unless record has the schema's names and types.
func (f *Filter) match(record arrow.RecordBatch) error {
	if f.filter == nil {
		return errNotCompiled
	}
	if record == nil {
		return errors.New("the record is nil")
	}
	columns := record.Columns()
	if len(columns) != len(f.fields) || record.NumRows() < 0 {
		return fmt.Errorf("the record has %d rows and %d columns, but the schema has %d columns", record.NumRows(), len(columns), len(f.fields))
	}
	for i, c := range columns {
		if name := record.ColumnName(i); name != f.fields[i].Name {
			return f.blame(i, fmt.Errorf("is %q in the record", name))
		}
		if layoutOf(c.DataType()) != f.layouts[i] {
			return f.blame(i, fmt.Errorf("is %s, but the schema says %s", c.DataType(), f.fields[i].Type))
		}
	}
	return nil
}
