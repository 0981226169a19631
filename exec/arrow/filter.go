// Package arrow filters Apache Arrow record batches in place.
//
// A column that is laid out as the batch machine wants it is read where it lies. Any other is
// converted a few thousand rows at a time, in pooled scratch space. Lengths, offsets and
// dictionary indexes are checked first, so a malformed record is an error.
package arrow

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/memory"

	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/exec/internal/lists"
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

// A Filter is a predicate compiled for a schema. It takes any record that has the columns that it
// reads, under their names and with their types. It is safe for concurrent use.
type Filter struct {
	filter  *exec.Filter // nil in the zero Filter
	sources []source     // one for each column of the plan's table
	scratch spare.List[scratch]
}

// scratch is one goroutine's space.
type scratch struct {
	readers []reader // one for each of the plan's Reads
	columns []column.Vector
}

var errNoSchema = errors.New("the Arrow schema is nil")

// Compile compiles the text of a WHERE clause. A dotted path leads into a struct, and ANY, ALL and
// CARDINALITY take a list. A column of any type may be tested for NULL; any other use of one that
// has no SQL type is a [*predicate.Error].
func Compile(where string, schema *arrow.Schema, options ...exec.Option) (*Filter, error) {
	if schema == nil {
		return nil, errNoSchema
	}
	f := &Filter{sources: sourcesOf(schema)}
	return f.running(exec.Compile(where, schemaOf(f.sources), options...))
}

// CompileVector is [Compile] for a predicate that is already in postfix form.
func CompileVector(v predicate.Vector, schema *arrow.Schema, options ...exec.Option) (*Filter, error) {
	if schema == nil {
		return nil, errNoSchema
	}
	f := &Filter{sources: sourcesOf(schema)}
	return f.running(exec.CompileVector(v, schemaOf(f.sources), options...))
}

// Bind returns the filter with new values for its parameters, as [exec.Filter.Bind] does.
func (f *Filter) Bind(args ...any) (*Filter, error) {
	if f.filter == nil {
		return nil, errNotCompiled
	}
	return (&Filter{sources: f.sources}).running(f.filter.Bind(args...))
}

// running completes f with a compiled filter, unless that uses a column as its type does not allow.
func (f *Filter) running(filter *exec.Filter, err error) (*Filter, error) {
	if err != nil {
		return nil, err
	}
	f.filter = filter
	plan := f.Plan()
	lists.EachUse(plan, func(n *planner.Node, use lists.Use) {
		fault := &predicate.Error{Kind: predicate.TypeMismatch, Span: n.Span, Source: plan.Source}
		if i := plan.Reads[n.Read].Column; i >= len(f.sources) { // an open schema has added it
			fault.Kind = predicate.UnknownName
			fault.Message = fmt.Sprintf("the Arrow schema has no column %q", plan.Tables[0].Columns[i].Name)
		} else if why := f.sources[i].refusal(n.Type, use); why != "" {
			s := &f.sources[i]
			fault.Message = fmt.Sprintf("column %q has the Arrow type %s, %s", s.name, s.dataType, why)
		}
		if fault.Message != "" && err == nil {
			err = fault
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
	switch {
	case f.filter == nil:
		return dst[:0], errNotCompiled
	case record == nil:
		return dst[:0], &column.DataError{Err: errors.New("the record is nil")}
	case record.NumRows() < 0:
		return dst[:0], &column.DataError{Err: fmt.Errorf("the record has %d rows", record.NumRows())}
	}
	reads := f.Plan().Reads
	s := f.scratch.Get()
	if s == nil {
		s = &scratch{make([]reader, len(reads)), make([]column.Vector, len(f.Plan().Tables[0].Columns)+len(reads))}
	}
	defer f.release(s)

	rows, piece := int(record.NumRows()), pieceRows
	for i, read := range reads {
		entries, err := f.sources[read.Column].open(&s.readers[i], record, read.Type)
		if err != nil {
			return dst[:0], f.sources[read.Column].blame(err)
		}
		piece = max(piece, 64*kernel.Words(min(rows, rowsPerEntry*entries)))
	}
	dst = slices.Grow(dst[:0], kernel.Words(rows))[:kernel.Words(rows)]
	for from := 0; from < rows; from += piece {
		batch := column.Batch{Rows: min(piece, rows-from), Columns: s.columns}
		for i, read := range reads {
			if err := s.readers[i].read(from, batch.Rows); err != nil {
				return dst[:0], f.sources[read.Column].blame(err)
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

// Booleans is [Filter.Mask] as an Arrow array without NULLs, in memory from mem, which may be nil
// for the default. The caller releases it.
func (f *Filter) Booleans(mem memory.Allocator, record arrow.RecordBatch) (*array.Boolean, error) {
	mask, err := f.Mask(nil, record)
	if err != nil {
		return nil, err
	}
	if mem == nil {
		mem = memory.DefaultAllocator
	}
	bits := memory.NewResizableBuffer(mem)
	defer bits.Release()
	bits.Resize(8 * len(mask))
	for i, word := range mask {
		binary.LittleEndian.PutUint64(bits.Bytes()[8*i:], word)
	}
	data := array.NewData(arrow.FixedWidthTypes.Boolean, int(record.NumRows()), []*memory.Buffer{nil, bits}, nil, 0, 0)
	defer data.Release()
	return array.NewBooleanData(data), nil
}
