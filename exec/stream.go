package exec

import (
	"cmp"
	"context"
	"errors"
	"iter"

	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/exec/internal/machine"
	"github.com/wherec/wherec/exec/internal/vec"
)

// This file makes a filter a stage between iterators of batches.

// Stream is a stage of a pipeline: for each batch that has rows that pass, it yields those rows,
// with all their columns. A batch that it yields shares text and dictionaries with its source, and
// lasts until the next is asked for.
//
// It works on the calling goroutine, and obeys ctx even within a batch. An error, whether from in,
// from a batch or from ctx, is the last thing that it yields.
func (f *Filter) Stream(ctx context.Context, in iter.Seq2[column.Batch, error]) iter.Seq2[column.Batch, error] {
	return func(yield func(column.Batch, error) bool) {
		if ctx == nil || in == nil {
			yield(column.Batch{}, errors.New("a stream needs a context and a sequence of batches, but one is nil"))
			return
		}
		s := stage{Filter: f}
		err := cmp.Or(f.batches.refusal(), context.Cause(ctx))
		if err == nil {
			for b, failure := range in {
				err = cmp.Or(failure, context.Cause(ctx))
				if err == nil {
					b, err = s.filter(ctx, b)
				}
				if err == nil && b.Rows > 0 && !yield(b, nil) {
					return
				}
				err = cmp.Or(err, context.Cause(ctx))
				if err != nil {
					break
				}
			}
		}
		// A source that obeys the same context may have ended early without saying why.
		if err := cmp.Or(err, context.Cause(ctx)); err != nil {
			yield(column.Batch{}, err)
		}
	}
}

// A stage holds the memory that one stream reuses.
type stage struct {
	*Filter
	mask    []uint64
	rows    []int32
	buffers []vec.Buffer
	columns []column.Vector
}

func (s *stage) filter(ctx context.Context, b column.Batch) (_ column.Batch, err error) {
	s.mask, err = s.maskUntil(ctx.Done(), s.mask, b)
	if errors.Is(err, machine.ErrStopped) {
		err = context.Cause(ctx)
	}
	if err != nil {
		return b, err
	}
	for i := range b.Columns { // the filter has checked only those that it reads
		if v := vec.Open((*vec.Sealed)(&b.Columns[i])); v.Form != vec.Absent {
			if err := v.Fits(v.Type, b.Rows); err != nil {
				return b, s.blame(i, err)
			}
		}
	}
	passed := kernel.Count(s.mask)
	if passed == 0 || passed == b.Rows {
		b.Rows = passed
		return b, nil
	}
	s.rows = kernel.AppendRows(s.rows[:0], s.mask)
	buffers, columns := vec.Resize(&s.buffers, len(b.Columns)), vec.Resize(&s.columns, len(b.Columns))
	for i := range b.Columns {
		columns[i] = column.Vector{}
		if v := vec.Open((*vec.Sealed)(&b.Columns[i])); v.Len > 0 {
			columns[i] = column.Vector(vec.Seal(*buffers[i].Gather(v, s.rows)))
		}
	}
	return column.Batch{Rows: passed, Columns: columns}, nil
}

func (s *stage) blame(i int, err error) error {
	if schema := s.plan.Tables[0].Columns; i < len(schema) {
		return &column.DataError{Column: schema[i].Name, Err: err}
	}
	return misshapen("column %d %w", i, err)
}
