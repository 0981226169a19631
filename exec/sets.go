package exec

import (
	"cmp"
	"context"
	"iter"
	"sync"

	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// Sets is the conditional set operations on two tables, in which a row of the first counts as
// being in the second if some row there passes a predicate with it. Each operation stops reading
// as soon as its answer is known. It is safe for concurrent use.
type Sets struct {
	semi, anti Query
}

// CompileSets compiles a predicate over two tables. A fault in the text is a [*predicate.Error].
func CompileSets(where string, first, second planner.Table, options ...Option) (*Sets, error) {
	o, err := joinOrigin(where, predicate.Semi, []planner.Table{first, second}, options)
	if err != nil {
		return nil, err
	}
	return compileSets(*o)
}

func compileSets(o origin) (*Sets, error) {
	clock, now := o.config.scope.Now, sync.OnceValue(o.config.readClock) // both plans have the same time
	var queries [2]Query
	for i, kind := range []predicate.Join{predicate.Semi, predicate.Anti} {
		own := o
		own.kind, own.config.scope.Now = kind, now
		q, err := own.compile()
		if err != nil {
			return nil, err
		}
		own.config.scope.Now, q.settings.StopEarly = clock, true
		queries[i] = *q
	}
	return &Sets{queries[0], queries[1]}, nil
}

// Bind returns the operations with new values for all their parameters, and a new reading of the clock.
func (s *Sets) Bind(args ...any) (*Sets, error) {
	o, err := s.semi.rebound(args)
	if err != nil {
		return nil, err
	}
	return compileSets(*o)
}

// Plan returns the columns that the operations read, and the predicate's warnings.
func (s *Sets) Plan() *planner.Query { return s.semi.plan }

// Member reports whether a row of the first table, with a value for each column, is in the second.
func (s *Sets) Member(ctx context.Context, row []value.Value, second column.Source) (bool, error) {
	if err := s.semi.refusal(ctx); err != nil {
		return false, err
	}
	columns := s.Plan().Tables[0].Columns
	if len(row) < len(columns) {
		return false, misshapen("the row has %d values, but the table has %d columns", len(row), len(columns))
	}
	b := column.Batch{Rows: 1, Columns: make([]column.Vector, len(row))}
	for _, read := range s.Plan().Reads {
		if read.Table == 0 && read.Slot < len(row) {
			b.Columns[read.Slot] = column.Values(cmp.Or(row[read.Slot].Type(), read.Type), row[read.Slot:][:1])
		}
	}
	first, err := column.NewTable(b)
	if err != nil {
		return false, err
	}
	return s.semi.hasRow(ctx, smallest{first.Source()}, second)
}

// smallest is a source that a join holds.
type smallest struct{ column.Source }

func (smallest) Size() int64 { return 0 }

// Subset reports whether every row of first is in second.
func (s *Sets) Subset(ctx context.Context, first, second column.Source) (bool, error) {
	missing, err := s.anti.hasRow(ctx, first, second)
	return !missing && err == nil, err
}

// Intersection yields the rows of first that are in second, in order, as [Query.Batches] does.
func (s *Sets) Intersection(ctx context.Context, first, second column.Source) iter.Seq2[column.Batch, error] {
	return s.semi.Batches(ctx, first, second)
}

// Difference yields the rows of first that are not in second.
func (s *Sets) Difference(ctx context.Context, first, second column.Source) iter.Seq2[column.Batch, error] {
	return s.anti.Batches(ctx, first, second)
}

// hasRow reports whether the result has a row.
func (q *Query) hasRow(ctx context.Context, sources ...column.Source) (bool, error) {
	if err := q.refusal(ctx); err != nil {
		return false, err
	}
	plan := *q.plan
	plan.Limit = 1
	n, err := (&Query{plan: &plan, settings: q.settings}).Count(ctx, sources...)
	return n > 0, err
}
