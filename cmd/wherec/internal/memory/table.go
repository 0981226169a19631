package memory

import (
	"bytes"
	"context"
	"encoding/binary"
	"slices"

	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// This file is the rows that a store holds, as tables that queries can read.

// A Table is the batches of a [column.Table], so all but the last are equally long.
type Table []column.Batch

// Rows returns the number of rows.
func (t Table) Rows() int {
	if len(t) == 0 {
		return 0
	}
	return (len(t)-1)*t[0].Rows + t[len(t)-1].Rows
}

// Value returns a cell, counting rows from 0. Row -1 is the absent side of an outer join.
func (t Table) Value(row, slot int) value.Value {
	if row < 0 {
		return value.Value{}
	}
	return t[row/t[0].Rows].Columns[slot].Value(row % t[0].Rows)
}

// Pick returns a table of some of the rows.
func (t Table) Pick(rows []int) (Table, error) {
	if len(rows) == 0 {
		return nil, nil
	}
	b := column.Batch{Rows: len(rows), Columns: slices.Clone(t[0].Columns)}
	for slot := range b.Columns {
		if v := &b.Columns[slot]; v.Len() > 0 {
			values := make([]value.Value, len(rows))
			for i, row := range rows {
				values[i] = t.Value(row, slot)
			}
			*v = column.Values(v.Type(), values)
		}
	}
	picked, err := column.NewTable(b)
	if err != nil {
		return nil, err
	}
	return picked.Batches(), nil
}

// A Set is a table for each of a plan's.
type Set []Table

// Values returns what a plan reads from one row of each table.
func (s Set) Values(plan *planner.Plan, rows []int) []value.Value {
	values := make([]value.Value, len(plan.Reads))
	for i, read := range plan.Reads {
		values[i] = s[read.Table].Value(rows[read.Table], read.Slot)
	}
	return values
}

// Sources returns a new source of each table's rows.
func (s Set) Sources() []column.Source { return s.sources(false) }

func (s Set) sources(numbered bool) []column.Source {
	sources := make([]column.Source, len(s))
	for i, t := range s {
		sources[i] = column.NewSource(t...)
		if numbered && len(t) > 0 {
			sources[i] = &numbering{Source: sources[i], step: t[0].Rows}
		}
	}
	return sources
}

// First returns, for each of a query's first results, the row that each table gave to it, or -1.
func (s Set) First(ctx context.Context, query planner.Query, most int, options ...exec.Option) ([][]int, error) {
	if query.Limit < 0 || query.Limit > int64(most) {
		query.Limit = int64(most)
	}
	encode := func(dst []byte, rows *exec.Rows) ([]byte, error) {
		vectors := make([]column.Vector, len(s))
		for i, t := range s {
			if len(t) > 0 && query.Joins[i].Pairs() {
				vectors[i] = rows.Column(i, len(t[0].Columns))
			}
		}
		for row := range rows.Len() {
			for i := range vectors {
				n, _, _ := vectors[i].Value(row).Scaled() // 0 for NULL
				dst = binary.LittleEndian.AppendUint64(dst, uint64(n))
			}
		}
		return dst, nil
	}
	var numbers bytes.Buffer
	count, err := exec.NewQuery(&query, options...).Write(ctx, &numbers, encode, s.sources(true)...)
	if err != nil {
		return nil, err
	}
	results := make([][]int, count)
	for i := range results {
		for range s {
			results[i] = append(results[i], int(binary.LittleEndian.Uint64(numbers.Next(8)))-1)
		}
	}
	return results, nil
}

// A numbering adds a last column, which counts the rows from 1.
type numbering struct {
	column.Source
	step int // the rows in each batch but the last
}

func (s *numbering) Cursor() column.Cursor { return s }

func (s *numbering) Next() (column.Batch, int, error) {
	b, place, err := s.Source.Cursor().Next()
	numbers := make([]int, b.Rows)
	for i := range numbers {
		numbers[i] = place*s.step + i + 1
	}
	b.Columns = append(slices.Clip(b.Columns), column.Ints(numbers))
	return b, place, err
}
