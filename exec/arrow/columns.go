package arrow

import (
	"errors"
	"fmt"
	"slices"

	"github.com/apache/arrow-go/v18/arrow"

	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/exec/internal/lists"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// This file makes a column of each field of a schema, and finds it again in a record.

// A source is a field of the schema, or one inside a struct.
type source struct {
	name     string   // with dots between the parts of its path
	path     []string // the field's name, after those of the structs around it
	at       int      // where the schema has the first of them
	dataType arrow.DataType
	layout   layout
}

// sourcesOf returns the schema's fields, and then those inside them.
func sourcesOf(schema *arrow.Schema) []source {
	var sources []source
	for i, field := range schema.Fields() {
		sources = append(sources, source{field.Name, []string{field.Name}, i, field.Type, layoutOf(field.Type)})
	}
	for i := 0; i < len(sources); i++ {
		outer := sources[i]
		if t, ok := outer.dataType.(*arrow.StructType); ok {
			for _, field := range t.Fields() {
				name, path := outer.name+"."+field.Name, append(slices.Clip(outer.path), field.Name)
				if !schema.HasField(name) {
					sources = append(sources, source{name, path, outer.at, field.Type, layoutOf(field.Type)})
				}
			}
		}
	}
	return sources
}

// schemaOf makes a column with no SQL type Loose, so that a plan shows each use that it makes of it.
func schemaOf(sources []source) exec.Schema {
	schema := make(exec.Schema, len(sources))
	for i, s := range sources {
		schema[i] = planner.Column{Name: s.name, Type: s.layout.sql, Loose: s.layout.unsupported}
	}
	return schema
}

// refusal returns why a plan cannot read the source as a type, or "".
func (s *source) refusal(as value.Type, use lists.Use) string {
	element, isList := elementOf(s.dataType)
	switch {
	case !s.layout.unsupported || as == value.Null:
		return ""
	case !isList:
		return "which a predicate can only test for NULL; convert the array to numbers, strings or times first"
	case !use.AsList && !use.NullTest:
		return "which only ANY, ALL, CARDINALITY and IS NULL take"
	case use.Sought != value.Null && (element.unsupported || !lists.CanHold(element.sql, use.Sought)):
		return "whose elements cannot be compared with " + use.Sought.String()
	}
	return ""
}

// open finds the source in a record by its names, and opens r on it, to be read as a type.
func (s *source) open(r *reader, record arrow.RecordBatch, as value.Type) (entries int, err error) {
	at := s.at
	if at >= int(record.NumCols()) || record.ColumnName(at) != s.path[0] {
		found := record.Schema().FieldIndices(s.path[0])
		if len(found) == 0 {
			return 0, errors.New("is missing from the record")
		}
		if len(found) > 1 {
			return 0, fmt.Errorf("is in the record %d times, but must be there once", len(found))
		}
		at = found[0]
	}
	data, rows := record.Column(at).Data(), int(record.NumRows())
	r.outer = r.outer[:0]
	for _, name := range s.path[1:] {
		if data, err = r.enter(data, name, rows); err != nil {
			return 0, err
		}
	}
	element, _ := elementOf(data.DataType())
	if want, _ := elementOf(s.dataType); layoutOf(data.DataType()) != s.layout || element != want {
		return 0, fmt.Errorf("is %s, but the schema says %s", data.DataType(), s.dataType)
	}
	r.nullsOnly = s.layout.unsupported && as == value.Null
	return r.open(s.layout, data, rows)
}

// enter returns a field of a struct, whose NULLs and offset the reader will apply to it.
func (r *reader) enter(data arrow.ArrayData, name string, rows int) (arrow.ArrayData, error) {
	t, ok := data.DataType().(*arrow.StructType)
	if !ok {
		return nil, fmt.Errorf("lies in a %s, but the schema says a struct", data.DataType())
	}
	found := t.FieldIndices(name)
	if len(found) != 1 || found[0] >= len(data.Children()) {
		return nil, errors.New("is missing from its struct, or is there twice")
	}
	outer, err := r.locate(data, rows)
	r.outer = append(r.outer, outer)
	return data.Children()[found[0]], err
}

func (s *source) blame(err error) error { return &column.DataError{Column: s.name, Err: err} }
