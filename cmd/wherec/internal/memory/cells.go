package memory

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/wherec/wherec/cmd/wherec/internal/tables"
	"github.com/wherec/wherec/exec/table"
	"github.com/wherec/wherec/internal/textual"
	"github.com/wherec/wherec/planner/value"
)

// This file fetches the few cells that are shown, which a store does not hold.

// A Cell is a place in a table, counted from 0.
type Cell struct{ Row, Column int }

// Cells returns at least these cells of a table that was loaded for these fields. Those of a text
// file are text, as they were written. It reads as far as the last that it has not met: holding
// every cell, to show ten rows, would cost far more.
func (s *Store) Cells(
	ctx context.Context, t *tables.Table, loaded []table.Field, cells []Cell,
) (map[Cell]value.Value, error) {
	f := s.file(t)
	if _, err := f.load(ctx, t, loaded, s); err != nil { // a self join may since have skipped other rows
		return nil, err
	}
	cells = slices.DeleteFunc(slices.Clone(cells), func(c Cell) bool {
		_, known := f.cells[c]
		return known || c.Row < 0
	})
	if len(cells) == 0 {
		return f.cells, nil
	}
	slices.SortFunc(cells, func(a, b Cell) int { return a.Row - b.Row })
	text, isText := t.Rows.(textual.Table)
	schema := t.Rows.Schema()
	fields := make([]table.Field, len(schema))
	for _, c := range cells {
		fields[c.Column] = table.Field{Kind: table.Typed, Column: c.Column, Type: schema[c.Column].Type}
		if isText {
			fields[c.Column].Kind, fields[c.Column].Type = textual.RawCell, value.Text
		}
	}
	// With the fields that were read together, the same bad rows are skipped.
	source, err := t.Rows.Scan(table.Request{Fields: append(fields, f.together...), Zone: s.zone})
	if err != nil {
		return nil, err
	}
	for cursor, start := source.Cursor(), 0; len(cells) > 0; {
		b, _, err := cursor.Next()
		for ; len(cells) > 0 && cells[0].Row < start+b.Rows; cells = cells[1:] {
			f.cells[cells[0]] = kept(b.Columns[cells[0].Column].Value(cells[0].Row-start), text)
		}
		start += b.Rows
		if errors.Is(err, io.EOF) {
			return nil, changed(t)
		}
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
	}
	return f.cells, nil
}

// kept returns a value that outlasts its batch. It is a raw cell of from, unless that is nil.
func kept(v value.Value, from textual.Table) value.Value {
	if v.Type() != value.Text {
		return v
	}
	text := v.Text()
	if from != nil {
		text, _ = from.Text(text)
	}
	return value.OfText(strings.Clone(text))
}
