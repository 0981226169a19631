package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	wherebeam "github.com/wherec/wherec/exec/beam"
	"github.com/wherec/wherec/exec/csv"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// This file reads CSV files into a collection of rows.

func init() {
	register.DoFn3x1[context.Context, string, func(wherebeam.Row), error](&readFn{})
	register.Emitter1[wherebeam.Row]()
}

// A source is the files of one table, and the columns of the first.
type source struct {
	planner.Table
	files []string
}

// withTable opens a file on any of Beam's file systems.
func withTable(ctx context.Context, file string, options csv.Options, use func(*csv.Table) error) (err error) {
	fs, err := filesystem.New(ctx, file)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, fs.Close()) }()
	r, err := fs.OpenRead(ctx, file)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, r.Close()) }()
	table, err := csv.OpenReader(options, file, r)
	if err != nil {
		return err
	}
	return errors.Join(use(table), table.Close())
}

// sample resolves an argument of the form [ALIAS=]GLOB.
func sample(ctx context.Context, arg string, types map[string]value.Type) (s source, err error) {
	alias, glob, ok := strings.Cut(arg, "=")
	if !ok || strings.ContainsAny(alias, `/\`) {
		glob = arg
		alias, _, _ = strings.Cut(path.Base(arg), ".")
	}
	fs, err := filesystem.New(ctx, glob)
	if err != nil {
		return s, err
	}
	s.Name = alias
	s.files, err = fs.List(ctx, glob)
	if err := errors.Join(err, fs.Close()); err != nil {
		return s, err
	}
	if len(s.files) == 0 {
		return s, fmt.Errorf("no file matches %s", glob)
	}
	err = withTable(ctx, slices.Min(s.files), csv.Options{Types: types}, func(table *csv.Table) error {
		for _, c := range table.Columns() {
			if c.Type == value.Null { // later rows may hold anything
				c.Type = value.Text
			}
			s.Columns = append(s.Columns, planner.Column{Name: c.Name, Type: c.Type})
		}
		return nil
	})
	return s, err
}

// read returns the table's rows. Each has the values that the query reads, NULL for the others,
// and last its cells as they were written.
func (src source) read(s beam.Scope, query *planner.Query, table int) wherebeam.Table {
	fn := &readFn{Types: make([]int, len(src.Columns))}
	for _, c := range src.Columns {
		fn.Names = append(fn.Names, c.Name)
	}
	for _, read := range query.Reads {
		if read.Table == table {
			fn.Types[read.Column] = int(read.Type)
		}
	}
	s = s.Scope("read " + src.Name)
	return wherebeam.Table{
		Name:   src.Name,
		Schema: append(slices.Clip(src.Columns), planner.Column{Name: "\x00line", Type: value.Text}),
		Rows:   beam.ParDo(s, fn, beam.Reshuffle(s, beam.CreateList(s, src.files))),
	}
}

// A readFn reads whole files: only a reader that starts at the top knows which line ends are in quotes.
type readFn struct {
	Names []string
	Types []int // a value.Type for each; Null if it is not read
}

func (f *readFn) ProcessElement(ctx context.Context, file string, emit func(wherebeam.Row)) error {
	return withTable(ctx, file, csv.Options{}, func(table *csv.Table) error {
		columns, n := table.Columns(), len(f.Names)
		fields := make([]csv.Field, 2*n)
		for i, name := range f.Names {
			at := slices.IndexFunc(columns, func(c csv.Column) bool { return c.Name == name })
			if at < 0 || len(columns) != n {
				return fmt.Errorf("%s does not have the columns of the table's first file: %q", file, f.Names)
			}
			fields[n+i] = csv.RawCell(at)
			if f.Types[i] != int(value.Null) {
				fields[i] = csv.Typed(at, value.Type(f.Types[i]))
			}
		}
		source, err := table.Source(fields...)
		if err != nil {
			return err
		}
		for cursor := source.Cursor(); ; {
			batch, _, err := cursor.Next()
			if errors.Is(err, io.EOF) {
				return nil
			} else if err != nil {
				return err
			}
			for r := range batch.Rows {
				row, line := make([]value.Value, n+1), []byte(nil)
				for i := range n {
					row[i] = batch.Columns[i].Value(r)
					if row[i].Type() == value.Text {
						row[i] = value.OfText(strings.Clone(row[i].Text())) // the next batch reuses its memory
					}
					line = table.AppendCell(append(line, ','), batch.Columns[n+i].Value(r).Text(), ',')
				}
				row[n] = value.OfText(string(line[1:]))
				emit(wherebeam.NewRow(row...))
			}
		}
	})
}
