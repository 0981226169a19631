// Package memory holds the columns that predicates use, so that they can be run again and again
// without reading a file.
package memory

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/wherec/wherec/cmd/wherec/internal/console"
	"github.com/wherec/wherec/cmd/wherec/internal/job"
	"github.com/wherec/wherec/cmd/wherec/internal/tables"
	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/exec/table"
	"github.com/wherec/wherec/internal/textual"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// A Store keeps each column that has been read, under each type that it was read as.
type Store struct {
	con     *console.Console
	threads int
	zone    *time.Location // that of the session's jobs
	files   map[tables.Reader]*file
}

type file struct {
	columns map[table.Field][]column.Vector // by batch
	cells   map[int][]string                // by row
	shape   Table                           // the batches without their columns
	read    bool
	unsure  bool // its dates may have a time of day

	// Which rows are bad depends on the columns in use, so once any is skipped, columns that
	// were read apart no longer line up. Only these, which were read together, are then held.
	together []table.Field
}

func newFile(unsure bool) *file {
	return &file{columns: map[table.Field][]column.Vector{}, cells: map[int][]string{}, unsure: unsure}
}

// New returns an empty store, which reads on so many threads, or on every core if that is 0.
func New(con *console.Console, threads int) *Store {
	return &Store{con: con, threads: threads, files: map[tables.Reader]*file{}}
}

// Forget drops what is held of a table.
func (s *Store) Forget(t *tables.Table) { delete(s.files, t.Reader) }

func (s *Store) file(t *tables.Table) *file {
	if s.files[t.Reader] == nil {
		_, size := t.Progress()
		s.files[t.Reader] = newFile(size < 0) // a pipe gives one try
	}
	return s.files[t.Reader]
}

// Load plans a job, and reads those of its columns that are not yet held. It first plans as if no
// date had a time of day, which keeps dates two bytes wide, and plans again if one may have.
func (s *Store) Load(ctx context.Context, set tables.Set, plan func(tables.Set) (*job.Job, error)) (*job.Job, Set, error) {
	hopeful := slices.Clone(set)
	for i, t := range set {
		if text, ok := t.Rows.(textTable); ok && !s.file(t).unsure {
			hopeful[i] = new(*t)
			hopeful[i].Rows = wholeDays{text}
		}
	}
	j, err := plan(hopeful)
	if err != nil {
		return nil, nil, err
	}
	held, doubted := make(Set, len(j.Tables)), false
	err = j.Run(func(requests []table.Request) (err error) {
		for i, r := range requests {
			s.zone = r.Zone
			f := s.file(j.Tables[i])
			told := slices.Equal(f.together, r.Fields)
			held[i], err = f.load(ctx, j.Tables[i], r.Fields, s)
			dated := slices.ContainsFunc(r.Fields, func(field table.Field) bool { return field.Type == value.Date })
			if (err != nil || f.together != nil) && dated && !f.unsure && ctx.Err() == nil {
				*f, doubted = *newFile(true), true
				return nil
			}
			if err != nil {
				return err
			}
			if f.together != nil && !told {
				j.Tables[i : i+1].ReportSkipped(s.con)
			}
		}
		j.Loaded = requests
		return nil
	})
	if doubted {
		return s.Load(ctx, set, plan)
	}
	return j, held, err
}

type textTable interface {
	table.Table
	textual.Table
}

// wholeDays is a table whose dates are taken to have no time of day.
type wholeDays struct{ textTable }

func (w wholeDays) Schema() []planner.Column {
	columns := slices.Clone(w.textTable.Schema())
	for i := range columns {
		columns[i].Certain = true
	}
	return columns
}

func (f *file) load(ctx context.Context, t *tables.Table, fields []table.Field, s *Store) (Table, error) {
	if f.together != nil && !slices.Equal(f.together, fields) {
		*f = *newFile(f.unsure)
	}
	missing := slices.DeleteFunc(slices.Clone(fields), func(field table.Field) bool {
		return field.Kind == table.Unused || f.columns[field] != nil
	})
	if len(missing) > 0 || !f.read {
		source, err := t.Rows.Scan(table.Request{Fields: missing, Zone: s.zone})
		if err != nil {
			return nil, err
		}
		got, err := column.Collect(ctx, source, s.threads)
		if err != nil {
			return nil, err
		}
		if skipped, _ := t.Skipped(); skipped > 0 && f.read {
			f.together = []table.Field{}
			return f.load(ctx, t, fields, s)
		} else if skipped > 0 {
			f.together = slices.Clone(fields)
		} else if f.read && got.Rows() != f.shape.Rows() {
			return nil, changed(t)
		}
		f.read, f.shape = true, nil
		for _, b := range got.Batches() {
			f.shape = append(f.shape, column.Batch{Rows: b.Rows})
			for i, field := range missing {
				f.columns[field] = append(f.columns[field], b.Columns[i])
			}
		}
	}
	batches := slices.Clone(f.shape)
	for i := range batches {
		batches[i].Columns = make([]column.Vector, len(fields))
		for slot, field := range fields {
			if field.Kind != table.Unused {
				batches[i].Columns[slot] = f.columns[field][i]
			}
		}
	}
	return batches, nil
}

func changed(t *tables.Table) error { return fmt.Errorf("%s changed while it was being read", t.File) }

// Cells returns the text of at least these rows of a table that was loaded for these fields. It reads
// as far as the last that it has not met: holding every cell, to show ten rows, would cost far more.
func (s *Store) Cells(ctx context.Context, t *tables.Table, loaded []table.Field, rows []int) (map[int][]string, error) {
	f := s.file(t)
	if _, err := f.load(ctx, t, loaded, s); err != nil { // a self join may since have skipped other rows
		return nil, err
	}
	rows = slices.Compact(slices.Sorted(slices.Values(rows)))
	rows = slices.DeleteFunc(rows, func(row int) bool { return row < 0 || f.cells[row] != nil })
	if len(rows) == 0 {
		return f.cells, nil
	}
	text, isText := t.Rows.(textual.Table)
	fields := make([]table.Field, len(t.Schema.Columns))
	for c, described := range t.Schema.Columns {
		fields[c] = table.Field{Kind: table.Typed, Column: c, Type: described.Type}
		if isText {
			fields[c].Kind, fields[c].Type = table.RawCell, value.Text
		}
	}
	// With the fields that were read together, the same bad rows are skipped.
	source, err := t.Rows.Scan(table.Request{Fields: append(fields, f.together...)})
	if err != nil {
		return nil, err
	}
	for cursor, start := source.Cursor(), 0; len(rows) > 0; {
		b, _, err := cursor.Next()
		for ; len(rows) > 0 && rows[0] < start+b.Rows; rows = rows[1:] {
			for c := range fields {
				cell := ""
				v := b.Columns[c].Value(rows[0] - start)
				if isText {
					cell, _ = text.Text(v.Text())
				} else if !v.IsNull() {
					cell = v.String()
				}
				f.cells[rows[0]] = append(f.cells[rows[0]], strings.Clone(cell))
			}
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
