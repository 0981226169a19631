// Package join runs a query: it holds the smaller tables, streams the largest, and pushes runs of
// its rows through one step for each held table.
//
//	scan ──► filter ──► step ──► step ──► … ──► output
//	                     │
//	           index finds candidate pairs ──► the machine runs the remainder
//
// No row is copied on the way: a [Rows] is lists of row numbers, and a column is gathered when
// a term or the output asks for it. The rows of the result are ordered by the streamed row, and
// then by each step's candidates, which depend only on the held table. So the order never depends
// on threads or on where batches end.
package join

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"

	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/predicate"
)

// Settings are what a caller may choose about a run.
type Settings struct {
	Level   kernel.Level
	Threads int   // 0 for every core
	Memory  int64 // 0 for most of the machine's
	Hasty   bool  // stop reading once the result is known, even with no limit

	// Tests lower these. 0 is the default.
	chunk, crowd int
}

// A Run is one execution of a query. Just one of its methods may be called.
type Run struct {
	Settings
	query   *planner.Query
	sources []column.Source
	analyze bool

	payload  bool             // the output may ask for any column that a batch has
	needs    []planner.Output // the output will ask for these
	counting bool             // the output wants only the number of rows
	wanted   atomic.Int64     // how many more rows the output can use
	total    int64            // the value of COUNT(*)

	start  planner.Start
	scans  []*scan // by table from -1
	turned *step
	steps  []*step
	used   atomic.Int64 // bytes held
	lock   sync.Mutex   // guards what workers add to programs and steps
}

// errEnough ends a scan whose rows can no longer change the result.
var errEnough = errors.New("enough rows")

// New returns a run of q over a source for each of its tables.
func New(q *planner.Query, s Settings, sources []column.Source) *Run {
	if s.Threads == 0 {
		s.Threads = runtime.GOMAXPROCS(0)
	}
	if s.chunk == 0 {
		s.chunk = 2048 // pairs, whose gathered columns fit the first-level cache
	}
	if s.crowd == 0 {
		s.crowd = 64 // rows of one key, past which an index within the key pays
	}
	return &Run{Settings: s, query: q, sources: sources}
}

// prepare chooses the table to stream, and returns the size of each.
func (r *Run) prepare() ([]int64, error) {
	q := r.query
	if len(r.sources) != len(q.Tables) {
		return nil, fmt.Errorf("the query has %d tables, but is given %d", len(q.Tables), len(r.sources))
	}
	sizes := make([]int64, len(q.Tables))
	r.scans = []*scan{r.newScan(-1, oneRow())}
	for t, source := range r.sources {
		if source == nil {
			return nil, fmt.Errorf("table %s has no source", r.name(t))
		}
		sizes[t], r.scans = source.Size(), append(r.scans, r.newScan(t, source))
	}
	if r.start = q.Start(sizes); r.start.Turned != nil {
		r.turned = r.newStep(*r.start.Turned)
	}
	return sizes, nil
}

// order plans the steps, given the rows of each table.
func (r *Run) order(rows []int64) {
	for _, s := range r.query.Steps(r.start, rows) {
		r.steps = append(r.steps, r.newStep(s))
	}
	if len(r.steps) > 0 && r.steps[0].Reversed {
		r.turned = r.steps[0]
	}
}

func (r *Run) scan(table int) *scan { return r.scans[table+1] }

// execute sends every row of the join to out.
func (r *Run) execute(ctx context.Context, out output) error {
	sizes, err := r.prepare()
	if err != nil {
		return err
	}
	first, rows := r.scan(r.start.First), make([]int64, len(sizes))
	if first.filter.never() && r.start.Turned == nil {
		return ctx.Err()
	}
	for t, kind := range r.query.Joins {
		marked := r.turned != nil && t == r.turned.Table
		if t == r.start.Second || t == r.start.First && !marked {
			continue
		}
		s := r.scan(t)
		if err := r.hold(ctx, s, true); err != nil {
			return err
		}
		if marked && r.turned.Kind != predicate.Left && s.rows > 0 {
			if err := r.mark(ctx, s); err != nil {
				return err
			}
		}
		if rows[t] = int64(s.rows); s.rows == 0 && (kind == predicate.Inner || kind == predicate.Semi) {
			return nil
		}
	}
	r.order(rows)

	// A small table comes in too few batches to share out, though joining it may be much work.
	var late error
	if t := first.table; t >= 0 && !first.held && len(r.steps) > 0 && r.Threads > 1 && uint64(sizes[t]) < uint64(r.Threads)*smallTable {
		late = r.hold(ctx, first, false)
	}
	size := r.chunk
	if r.counting && len(r.steps) == 0 {
		if size = 0; first.held {
			return out.Take(piece{rows: int64(first.rows)})
		}
	}
	if err := r.stream(ctx, first, size, r.pipeline(out, false), out.consumer); err != nil || late != nil {
		return cmp.Or(err, late)
	}
	if r.turned == nil || r.turned.Kind != predicate.Left {
		return nil
	}
	// The first side's rows that found no partner go through the same steps, beside NULLs.
	unmatched := r.scan(r.turned.Table)
	unmatched.retain(r.marks(), false, true)
	return r.stream(ctx, unmatched, r.chunk, r.pipeline(out, true), out.consumer)
}

// pipeline returns what makes a worker's chain of steps. With padded, rows enter as the first step's result.
func (r *Run) pipeline(out output, padded bool) func(*worker) stage {
	return func(w *worker) stage {
		next := func(rows *Rows) error { return out.stage(w, rows) }
		for i, s := range slices.Backward(r.steps) {
			p := s.newProber(w, next)
			p.counting = r.counting && i == len(r.steps)-1 && s.after == nil
			if next = p.push; padded && i == 0 {
				next = p.emit
			}
		}
		return next
	}
}

// mark runs a semi or anti join whose first side s is held. It streams the second side, notes
// which rows of s find a partner, and leaves in s those that the join keeps.
func (r *Run) mark(ctx context.Context, s *scan) error {
	marks, count, prefix := make([]uint64, kernel.Words(s.rows)), 0, 0
	semi, last, wanted := r.turned.Kind == predicate.Semi, len(r.sources) == 2, r.wanted.Load()
	start := func(w *worker) stage { return r.turned.newProber(w, nil).push }
	err := r.stream(ctx, r.scan(r.start.Second), r.chunk, start, consumer{Take: func(p piece) error {
		for _, row := range p.marked {
			count += int(^marks[row>>6] >> (row & 63) & 1)
			marks[row>>6] |= 1 << (row & 63)
		}
		for prefix < s.rows && marks[prefix>>6]>>(prefix&63)&1 != 0 {
			prefix++
		}
		// A count can use any rows, but other output needs the first.
		met := semi && last && (int64(prefix) >= wanted || r.counting && int64(count) >= wanted)
		if met || count == s.rows {
			return errEnough
		}
		return nil
	}})
	if err == nil {
		marks = r.marks()
	} else if !errors.Is(err, errEnough) {
		return err
	}
	s.retain(marks, semi, !r.counting || !last)
	r.turned.out.Store(int64(s.rows))
	return nil
}

// hasty reports whether the run stops reading once its result is known. Otherwise it reads on, to
// report any bad row.
func (r *Run) hasty() bool { return r.Hasty || r.query.Limit >= 0 }

// marks returns the held rows that any worker has marked.
func (r *Run) marks() []uint64 {
	marks := make([]uint64, kernel.Words(r.scan(r.turned.Table).rows))
	for _, p := range r.turned.probers {
		r.Level.Combine(kernel.Or, marks, marks, p.marks)
	}
	return marks
}

// name returns how messages speak of a table.
func (r *Run) name(table int) string {
	return cmp.Or(r.query.Tables[table].Name, strconv.Itoa(table+1))
}
