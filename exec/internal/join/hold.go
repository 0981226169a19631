package join

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/exec/internal/vec"
	"github.com/wherec/wherec/planner"
)

// This file reads a table into memory.

// keeps reports whether a held table needs a column.
func (r *Run) keeps(table, slot int) bool {
	return r.payload && r.query.Joins[table].Pairs() ||
		slices.ContainsFunc(r.query.Reads, func(read planner.Read) bool { return read.Table == table && read.Slot == slot }) ||
		slices.ContainsFunc(r.needs, func(o planner.Output) bool { return o.Table == table && o.Column == slot })
}

// hold reads the rows of s that pass its filter into memory. After an error in the table, it holds
// those before it.
func (r *Run) hold(ctx context.Context, s *scan, charged bool) error {
	var parts [][]*vec.Vec // by slot
	rows := 0
	_, lasting := s.source.(interface{ Lasting() })
	err := r.stream(ctx, s, window/8, func(w *worker) stage {
		return func(in *Rows) error {
			b := column.Batch{Rows: in.n, Columns: make([]column.Vector, len(w.tables[s.table]))}
			size := int64(0)
			for slot, v := range w.tables[s.table] {
				if v.Form != vec.Absent && r.keeps(s.table, slot) {
					v = in.Column(s.table, slot)
					if isWindow := in.spans(s.table) && in.first%64 == 0; !lasting || !isWindow || !isCompact(v) {
						v = vec.Concat(v)
					}
					b.Columns[slot], size = seal(v), size+v.Size()
				}
			}
			w.pending.batches = append(w.pending.batches, b)
			if !charged {
				return nil
			}
			return r.reserve(s.table, 2*size) // the parts, and then the whole
		}
	}, consumer{Take: func(p piece) error {
		for _, b := range p.batches {
			if rows+b.Rows >= math.MaxInt32 {
				return r.tooLarge(s.table, "rows", math.MaxInt32)
			}
			for slot := range b.Columns {
				if slot == len(parts) {
					parts = append(parts, nil)
				}
				if v := open(&b.Columns[slot]); v.Form != vec.Absent {
					parts[slot] = append(parts[slot], v)
				}
			}
			rows += b.Rows
		}
		return nil
	}})
	if err != nil && charged {
		return err
	}
	s.held, s.rows, s.columns = true, rows, make([]*vec.Vec, len(parts))
	return cmp.Or(r.each(ctx, len(parts), rows, func(slot int) {
		if s.columns[slot] = vec.Concat(parts[slot]...); s.columns[slot].Len != rows {
			s.columns[slot] = &vec.Vec{} // some batches lack it
		}
	}), err)
}

// isCompact reports whether v is numbers as a table in memory stores them, which a copy would not shrink.
func isCompact(v *vec.Vec) bool { return v.Bounded && (v.Form == vec.Ints || v.Form == vec.Floats) }

func (r *Run) tooLarge(table int, what string, most int) error {
	return fmt.Errorf("%w: table %s has more than %d %s to hold", ErrMemoryLimit, r.name(table), most, what)
}

// each calls do for 0 to n-1, on several goroutines if each call has many rows to work on.
func (r *Run) each(ctx context.Context, n, rows int, do func(i int)) error {
	var taken atomic.Int64
	work := func() {
		for i := int(taken.Add(1)) - 1; i < n && ctx.Err() == nil; i = int(taken.Add(1)) - 1 {
			do(i)
		}
	}
	var others sync.WaitGroup
	for range min(n, r.Threads, 1+rows/(8*r.chunk)) - 1 {
		others.Go(work)
	}
	work()
	others.Wait()
	return ctx.Err()
}

// retain drops the held rows whose mark is not as wanted. Unless read is set, only their number is kept.
func (s *scan) retain(marks []uint64, wanted, read bool) {
	if !wanted {
		all := kernel.SetAll(make([]uint64, len(marks)), s.rows)
		kernel.Go.Combine(kernel.AndNot, marks, all, marks)
	}
	s.rows = kernel.Count(marks)
	if !read {
		s.columns = nil
		return
	}
	rows := kernel.AppendRows(make([]int32, 0, s.rows), marks)
	s.columns = slices.Clone(s.columns)
	for slot, v := range s.columns {
		if v.Form != vec.Absent {
			s.columns[slot] = new(vec.Buffer).Gather(v, rows)
		}
	}
}

// windows returns the held rows as a source, in batches small enough to share out.
func (s *scan) windows(threads int) column.Source {
	var batches []column.Batch
	for from, step := 0, 64*min(kernel.Words(s.rows/(16*threads)+1), 128); from < s.rows; from += step {
		b := column.Batch{Rows: min(step, s.rows-from), Columns: make([]column.Vector, len(s.columns))}
		for slot, v := range s.columns {
			if v.Form != vec.Absent {
				open(&b.Columns[slot]).Window(v, from, from+b.Rows)
			}
		}
		batches = append(batches, b)
	}
	return column.NewSource(batches...)
}
