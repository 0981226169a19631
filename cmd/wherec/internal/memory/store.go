// Package memory holds the columns that predicates use, so that they can be run again and again
// without reading a file.
package memory

import (
	"context"
	"fmt"
	"slices"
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
	columns      map[table.Field][]column.Vector // by batch
	cells        map[Cell]value.Value
	shape        Table // the batches without their columns
	read         bool
	mayHaveTimes bool // its dates may have a time of day

	// Which rows are bad depends on the columns in use, so once any is skipped, columns that
	// were read apart no longer line up. Only these, which were read together, are then held.
	together []table.Field
}

func newFile(mayHaveTimes bool) *file {
	return &file{columns: map[table.Field][]column.Vector{}, cells: map[Cell]value.Value{}, mayHaveTimes: mayHaveTimes}
}

// New returns an empty store, which reads on so many threads, or on every core if that is 0.
func New(con *console.Console, threads int) *Store {
	return &Store{con: con, threads: threads, files: map[tables.Reader]*file{}}
}

// Forget drops what is held of a table.
func (s *Store) Forget(t *tables.Table) { delete(s.files, t.Reader) }

func (s *Store) file(t *tables.Table) *file {
	if s.files[t.Reader] == nil {
		text, ok := t.Rows.(textual.Table)
		s.files[t.Reader] = newFile(ok && !text.Rereadable()) // a pipe gives one try
	}
	return s.files[t.Reader]
}

// A Planner plans a job over some tables.
type Planner func(tables.Set) (*job.Job, error)

// Load plans a job, and reads those of its columns that are not yet held. It first plans as if no
// date had a time of day, which keeps dates two bytes wide, and plans again if one may have.
func (s *Store) Load(ctx context.Context, set tables.Set, plan Planner) (*job.Job, Set, error) {
	asDates := slices.Clone(set)
	for i, t := range set {
		if text, ok := t.Rows.(textTable); ok && !s.file(t).mayHaveTimes {
			asDates[i] = new(*t)
			asDates[i].Rows = wholeDays{text}
		}
	}
	j, err := plan(asDates)
	if err != nil {
		return nil, nil, err
	}
	held, replan := make(Set, len(j.Tables)), false
	err = j.Run(func(requests []table.Request) (err error) {
		for i, r := range requests {
			s.zone = r.Zone
			f := s.file(j.Tables[i])
			told := slices.Equal(f.together, r.Fields)
			held[i], err = f.load(ctx, j.Tables[i], r.Fields, s)
			dated := slices.ContainsFunc(r.Fields, func(field table.Field) bool { return field.Type == value.Date })
			if (err != nil || f.together != nil) && dated && !f.mayHaveTimes && ctx.Err() == nil {
				*f, replan = *newFile(true), true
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
	if replan {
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
		*f = *newFile(f.mayHaveTimes)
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
