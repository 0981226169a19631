package join

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"math"
	"slices"
	"strconv"
	"sync/atomic"
	"time"

	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/exec/internal/ordered"
	"github.com/wherec/wherec/exec/internal/vec"
	"github.com/wherec/wherec/planner/value"
)

// This file reads a table on every core, filters it, and hands its rows on.

const (
	window     = 1 << 16   // the most rows filtered between two looks at the context
	smallTable = 256 << 10 // bytes that are about one worker's share of a source
)

// A scan is a table and its filter, and its rows once they are held.
type scan struct {
	meter
	table  int
	source column.Source
	filter *program
	padded bool         // an outer join may put NULLs in place of its row
	read   atomic.Int64 // its rows before the filter

	held     bool
	rows     int
	columns  []*vec.Vec // by slot
	counted  float64    // the share of read that estimates go by, so that none counts a filter twice
	reducers []string   // the tables in which some of its rows proved to have no partner
}

func (r *Run) newScan(table int, source column.Source) *scan {
	return &scan{table: table, source: source, counted: 1, filter: r.compile(r.query.Filter(table))}
}

// A stage takes a run of rows, which lasts until it returns.
type stage func(*Rows) error

// A batchWork runs one batch, and emits what it makes.
type batchWork = func(ctx context.Context, b column.Batch, emit func(piece) error) error

// A consumer takes the pieces in order.
type consumer = ordered.Consumer[piece]

// A piece is what a worker makes of some of a batch.
type piece struct {
	rows    int64
	bytes   *[]byte
	batches []column.Batch
	marked  []int32
	lent    *Rows // only to a consumer that borrows
}

// A Sequence is a source that is read on the calling goroutine, and never ahead of its use.
type Sequence iter.Seq2[column.Batch, error]

// Cursor is never called.
func (Sequence) Cursor() column.Cursor { return nil }

// Size says that the size is not known.
func (Sequence) Size() int64 { return -1 }

func oneRow() Sequence {
	return func(yield func(column.Batch, error) bool) { yield(column.Batch{Rows: 1}, nil) }
}

// stream passes the rows of s that pass its filter, at most size at a time, to the stage that start
// makes for each worker. With a size of 0 the rows are only counted.
func (r *Run) stream(ctx context.Context, s *scan, size int, start func(*worker) stage, c consumer) error {
	if s.filter.never() {
		return ctx.Err()
	}
	source, threads := s.source, r.Threads
	if s.held {
		source = s.windows(threads)
		threads = min(threads, max(kernel.Words(s.rows), 1))
	} else if n := source.Size(); n >= 0 && n < 4<<10 {
		threads = 1
	}
	if err := ordered.RefuseSpent(source); err != nil {
		return err
	}
	if batches, ok := source.(Sequence); ok {
		work := r.newWorker().scanner(s, size, start)
		for b, err := range batches {
			if ctx.Err() != nil {
				break
			}
			if err = cmp.Or(work(ctx, b, c.Take), err); err != nil {
				return err
			}
		}
		return ctx.Err()
	}
	if !s.held {
		c.Patience = func() time.Duration { return r.patience(source) }
	}
	return ordered.Run(ctx, threads, func() ordered.Worker[column.Batch, piece] {
		w, cursor := r.newWorker(), source.Cursor()
		return ordered.Worker[column.Batch, piece]{Work: w.scanner(s, size, start), Next: func() (column.Batch, int, error) {
			defer w.charge(w.charge(&s.meter))
			return cursor.Next()
		}}
	}, c)
}

// grace is how long a cursor may be in Next before it counts as blocked.
const grace = 250 * time.Millisecond

// patience returns how long a run that has stopped waits for the cursors of a source to leave Next, so that
// the caller may then free what they read. A source of unknown size may be a pipe, which blocks for ever.
func (r *Run) patience(source column.Source) time.Duration {
	switch sized := source.Size() >= 0; {
	case sized && r.abandoned.Load():
		return math.MaxInt64
	case sized || r.yields:
		return grace
	}
	return 0
}

// scanner returns the function that runs one batch of s through the worker's stages.
func (w *worker) scanner(s *scan, size int, start func(*worker) stage) batchWork {
	next, filter, fresh := start(w), s.filter, !s.held
	all, some := w.newRows(), w.newRows()
	var columns []*vec.Vec
	var picks []int32
	run := func(from, n int) error {
		all.span(s.table, from, n)
		var mask []uint64
		var late error
		passed := n
		if fresh && filter != nil {
			mask, late = w.pass(filter, all)
			passed = kernel.Count(mask)
		}
		if fresh {
			s.count(w, n, passed)
			s.read.Add(int64(n))
		}
		if size == 0 {
			return cmp.Or(w.add(int64(passed)), late)
		}
		for at := 0; at < n && passed == n; at += size {
			if err := cmp.Or(next(some.span(s.table, from+at, min(size, n-at))), w.ctx.Err()); err != nil {
				return err
			}
		}
		if passed < n {
			picks = kernel.AppendRows(slices.Grow(picks[:0], passed+passed/8), mask)
			for part := range slices.Chunk(picks, size) {
				if err := cmp.Or(next(some.pick(all, part)), w.ctx.Err()); err != nil {
					return err
				}
			}
		}
		return late
	}
	return func(ctx context.Context, b column.Batch, emit func(piece) error) (err error) {
		defer w.charge(w.charge(&s.meter))
		w.ctx, w.emit, columns = ctx, emit, columns[:0]
		for i := range b.Columns {
			columns = append(columns, open(&b.Columns[i]))
		}
		if s.table >= 0 && b.Rows != 0 {
			w.tables[s.table], err = columns, w.check(s.table, columns, b.Rows)
		}
		for from := 0; from < b.Rows && err == nil; from += window {
			err = cmp.Or(run(from, min(window, b.Rows-from)), ctx.Err())
		}
		if err != nil && w.refused {
			return err
		}
		return cmp.Or(w.send(), err)
	}
}

func open(v *column.Vector) *vec.Vec { return vec.Open((*vec.Sealed)(v)) }

func seal(v *vec.Vec) column.Vector { return column.Vector(vec.Seal(*v)) }

// A misfit is a fault in the data of one table among several.
type misfit struct {
	table string
	fault *column.DataError
}

func (m misfit) Error() string {
	return fmt.Sprintf("column %s of table %s %v", m.fault.Column, m.table, m.fault.Err)
}

func (m misfit) Unwrap() error { return m.fault }

// check returns an error unless a batch of a table is safe to read, and has what the query needs.
func (r *Run) check(table int, columns []*vec.Vec, rows int) error {
	if rows < 0 || rows > math.MaxInt32 {
		return &column.DataError{Err: fmt.Errorf("a batch of table %s has %d rows", r.name(table), rows)}
	}
	fits := func(slot, index int, t value.Type, loose bool) error {
		v := &vec.Vec{}
		if slot < len(columns) {
			v = columns[slot]
		}
		err := v.Serves(t, loose, rows)
		if err == nil {
			return nil
		}
		name := strconv.Itoa(slot + 1)
		if columns := r.query.Tables[table].Columns; index < len(columns) {
			name = columns[index].Name
		}
		return misfit{r.name(table), &column.DataError{Column: name, Err: err}}
	}
	var err error
	for _, read := range r.query.Reads {
		if read.Table == table && err == nil {
			err = fits(read.Slot, read.Column, read.Type, r.query.Tables[table].Columns[read.Column].Loose)
		}
	}
	for _, o := range r.needs {
		if o.Table == table && err == nil {
			err = fits(o.Column, o.Column, value.Null, true) // any type will do
		}
	}
	for slot, v := range columns {
		if v.Form != vec.Absent && err == nil && r.payload {
			err = fits(slot, slot, value.Null, true)
		}
	}
	return err
}
