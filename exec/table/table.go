// Package table runs predicates and statements over whole tables, and writes the rows that pass.
// It gives the answers of the wherec command, which is built on it.
//
// A [Table] is a schema and a way to scan some of its columns. Package csv makes one of a file,
// and [Memory] of batches. Only the columns in use are read, a column of a text file is read as
// the type that the predicate needs, and a cell is written out as it came in.
package table

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/exec/internal/vec"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// A Table is rows that a query can read.
type Table interface {
	// Schema returns the columns. The caller does not change them.
	Schema() []planner.Column
	// Scan returns the rows, with a vector in each batch for each field of the request.
	Scan(Request) (column.Source, error)
}

// A Request is what one run needs of a table.
type Request struct {
	Fields []Field

	// Skip reports whether the query can do without the rows of a block, going by its statistics.
	// A table that has none need not call it. It may be nil, and is safe for concurrent use.
	Skip func(planner.Block) bool

	// Terms are conditions on this table alone, which every row that the query needs meets. A table
	// may leave out the rows that fail one, and need not: the query tests them all again.
	Terms []*planner.Plan

	// Zone is where a time with no offset is read. Nil is UTC.
	Zone *time.Location
}

// A Field is what one vector of each batch holds.
type Field struct {
	Kind   FieldKind
	Column int
	Type   value.Type // the column's own, unless that is Loose: see [planner.Read]
}

// A FieldKind says how a [Field] is read. This module's own tables of text are asked for further
// kinds, which are private; any other table sees only these.
type FieldKind uint8

// The kinds of field.
const (
	Unused FieldKind = iota // the vector is left out
	Typed                   // a column's values
)

// A Named is a table under the name that predicates know it by. A lone table needs no name.
type Named struct {
	Name  string
	Table Table
}

// Memory returns the table whose columns are those of rows.
func Memory(schema []planner.Column, rows *column.Table) Table {
	return &memory{slices.Clone(schema), rows}
}

type memory struct {
	schema []planner.Column
	rows   *column.Table
}

func (m *memory) Schema() []planner.Column { return m.schema }

func (m *memory) Scan(r Request) (column.Source, error) {
	if m.rows == nil {
		return nil, errors.New("the table in memory is nil")
	}
	var batches []column.Batch
	for _, b := range m.rows.Batches() {
		if r.Skip != nil && r.Skip(blockOf(b)) {
			continue
		}
		picked := column.Batch{Rows: b.Rows, Columns: make([]column.Vector, len(r.Fields))}
		for slot, f := range r.Fields {
			if f.Kind == Unused {
				continue
			}
			if f.Kind != Typed || uint(f.Column) >= uint(len(b.Columns)) {
				return nil, fmt.Errorf("the table in memory has no values for column %d", f.Column)
			}
			picked.Columns[slot] = b.Columns[f.Column]
		}
		batches = append(batches, picked)
	}
	return column.NewSource(batches...), nil
}

// blockOf returns the bounds that a batch's integers, decimals and times carry.
func blockOf(b column.Batch) planner.Block {
	block := planner.Block{Rows: int64(b.Rows), Columns: make([]planner.Stats, len(b.Columns))}
	for i := range b.Columns {
		if v := vec.Open((*vec.Sealed)(&b.Columns[i])); v.Form == vec.Ints && v.Bounded {
			low, high := vec.Scalar(v.Type, v.Min, v.Scale), vec.Scalar(v.Type, v.Max, v.Scale)
			block.Columns[i] = planner.Stats{Min: low, Max: high, NullsKnown: v.Valid == nil}
		}
	}
	return block
}
