package exec

import (
	"context"
	"errors"
	"io"
	"iter"
	"time"

	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/exec/internal/join"
	"github.com/wherec/wherec/exec/internal/vec"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/predicate"
)

// ErrMemoryLimit ends a join whose smaller sides would not fit: see [WithMemoryLimit].
var ErrMemoryLimit = join.ErrMemoryLimit

// A Query filters and joins any number of tables. It is safe for concurrent use.
//
// Each way to run it takes a source for each of its tables, in order. It streams the largest,
// holds the others, and works on every core. One table, a semi join and an anti join keep the
// first table's order; other joins have one order for given tables and sizes.
//
// An error in the streamed table comes after the rows before it, and not at all if the limit is
// met first. A limit, a failed write or the end of the context stops a run at once, even while
// a cursor is blocked.
//
// A run that stops early first waits for the cursors that are in Next, so that their source may then be
// closed. When a loop over [Query.Batches] is left, it waits for those of a source of known size until
// they return or the context ends. Otherwise it takes a cursor to be blocked after a quarter of a second,
// and only Batches waits at all for a source of unknown size.
type Query struct {
	plan     *planner.Query
	settings join.Settings
	err      error   // why it cannot run
	origin   *origin // nil if it was made from its plan
}

// NewQuery returns the query that runs a plan. Of the options, only those for threads, memory
// and kernels still matter.
func NewQuery(plan *planner.Query, options ...Option) *Query {
	c, err := configure(options)
	if plan == nil || plan.Root == nil {
		plan, err = &planner.Query{}, errors.New("the query has no plan")
	}
	return &Query{plan: plan, settings: c.joinSettings(), err: err}
}

func (c *config) joinSettings() join.Settings {
	return join.Settings{Level: c.level, Threads: c.threads, Memory: c.memory}
}

// CompileJoin compiles the rows of the tables that pass a predicate. Any kind but
// [predicate.Inner] takes two tables. A fault in the text is a [*predicate.Error]. If it has
// parameters and [WithParams] is not given, it is only checked, and [Query.Bind] gives a query that runs.
func CompileJoin(where string, kind predicate.Join, tables []planner.Table, options ...Option) (*Query, error) {
	o, err := joinOrigin(where, kind, tables, options)
	if err != nil {
		return nil, err
	}
	return o.compile()
}

// CompileSelect compiles a statement, which package predicate/tidb parses. The plan's From says
// which of the tables it takes. Its parameters may be left to [Query.Bind], as for [CompileJoin].
func CompileSelect(statement *predicate.Select, tables []planner.Table, options ...Option) (*Query, error) {
	o, err := selectOrigin(statement, tables, options)
	if err != nil {
		return nil, err
	}
	return o.compile()
}

// Bind returns the query with new values for all its parameters, and a new reading of the clock.
// It plans again without parsing again, and keeps the Limit and Offset that q's plan has now.
func (q *Query) Bind(args ...any) (*Query, error) {
	o, err := q.rebound(args)
	if err != nil {
		return nil, err
	}
	next, err := o.compile()
	if err != nil {
		return nil, err
	}
	next.plan.Limit, next.plan.Offset = q.plan.Limit, q.plan.Offset
	return next, nil
}

// Plan returns the query's tables, the columns that it reads, its outputs and its warnings.
func (q *Query) Plan() *planner.Query { return q.plan }

// refusal returns why the query cannot run, or nil.
func (q *Query) refusal(ctx context.Context) error {
	switch {
	case q.plan == nil:
		return errNotCompiled
	case ctx == nil:
		return errors.New("the context is nil")
	}
	return q.err
}

func (q *Query) run(sources []column.Source) *join.Run { return join.New(q.plan, q.settings, sources) }

// Count returns the number of rows in the result, without making them.
func (q *Query) Count(ctx context.Context, sources ...column.Source) (int64, error) {
	if err := q.refusal(ctx); err != nil {
		return 0, err
	}
	return q.run(sources).Count(ctx)
}

// Write writes the result to w, and returns the number of rows written. encode appends a run of
// rows to dst. It is called on several goroutines at once, but its bytes reach w in order.
func (q *Query) Write(
	ctx context.Context, w io.Writer, encode func(dst []byte, rows *Rows) ([]byte, error), sources ...column.Source,
) (int64, error) {
	if err := q.refusal(ctx); err != nil {
		return 0, err
	}
	if w == nil || encode == nil {
		return 0, errors.New("writing needs a writer and a function that encodes, but one is nil")
	}
	return q.run(sources).Write(ctx, w, func(dst []byte, rows *join.Rows) ([]byte, error) {
		return encode(dst, (*Rows)(rows))
	})
}

// Batches yields the result, with a column for each output. The batches are the caller's to keep.
// An error is the last thing yielded.
func (q *Query) Batches(ctx context.Context, sources ...column.Source) iter.Seq2[column.Batch, error] {
	return func(yield func(column.Batch, error) bool) {
		if err := q.refusal(ctx); err != nil {
			yield(column.Batch{}, err)
			return
		}
		q.run(sources).Batches(ctx, yield)
	}
}

// Stream is like [Query.Batches], as a stage between iterators. It holds every table but the first
// (in a right join of two tables, but the second).
// It works on the calling goroutine and never reads ahead, so a table may use one batch's memory
// for the next; one that can block should obey ctx itself.
func (q *Query) Stream(ctx context.Context, tables ...iter.Seq2[column.Batch, error]) iter.Seq2[column.Batch, error] {
	sources := make([]column.Source, len(tables))
	for i, batches := range tables {
		if batches != nil {
			sources[i] = join.Sequence(batches)
		}
	}
	return q.Batches(ctx, sources...)
}

// Rows is a run of a query's result. It and its vectors last until the function that got it returns.
type Rows join.Rows

// Len returns the number of rows.
func (r *Rows) Len() int { return (*join.Rows)(r).Len() }

// Column returns, for each row, what one column of a table's batches holds, or NULL where an outer
// join found no partner. It may be any column, even one after the table's own that no term reads.
// For one that the batches lack, it is the zero Vector.
func (r *Rows) Column(table, slot int) column.Vector {
	if r.Len() == 0 { // the zero Rows belongs to no query
		return column.Vector{}
	}
	return column.Vector(vec.Seal(*(*join.Rows)(r).Column(table, slot)))
}

// Output returns the values of one of the query's outputs.
func (r *Rows) Output(i int) column.Vector {
	return column.Vector(vec.Seal(*(*join.Rows)(r).Output(i)))
}

// A Step is a part of the way that a query runs: a table, a join, or one of their terms.
type Step struct {
	Name    string   // "stream", "hold", "hash join" and so on; for a term, where it runs
	Detail  string   // the table, the comparisons that a join's index answers, or the term
	Listing []string // the programs that run its terms

	// After [Query.Analyze]: the rows that it took and gave, and its time on all threads together.
	// A join's time takes in that of its terms, but not that of its inputs.
	In, Out int64
	Time    time.Duration

	// Estimate is, after [Query.Analyze], the Out that the planner expected of a join for its In.
	Estimate int64

	Terms  []*Step // its terms, or a term's own parts
	Inputs []*Step // of a join: the rows that probe, and the table that is held; the last step also has any subqueries
}

// Explain returns the last step of the plan. It asks the sources only for their sizes, so a run,
// which knows how many rows pass each table's filter, may join them in another order.
func (q *Query) Explain(sources ...column.Source) (*Step, error) {
	if err := q.refusal(context.Background()); err != nil {
		return nil, err
	}
	report, err := q.run(sources).Explain()
	return stepOf(report), err
}

// Analyze counts the rows of the result, and returns the last step of what it ran.
func (q *Query) Analyze(ctx context.Context, sources ...column.Source) (*Step, error) {
	if err := q.refusal(ctx); err != nil {
		return nil, err
	}
	report, err := q.run(sources).Analyze(ctx)
	return stepOf(report), err
}

func stepOf(r *join.Report) *Step {
	if r == nil {
		return nil
	}
	s := &Step{
		Name: r.Name, Detail: r.Detail, Listing: r.Listing,
		In: r.In, Out: r.Out, Time: r.Time, Estimate: r.Estimate,
	}
	for _, term := range r.Terms {
		s.Terms = append(s.Terms, stepOf(term))
	}
	for _, input := range r.Inputs {
		s.Inputs = append(s.Inputs, stepOf(input))
	}
	return s
}

// HasKeys reports whether the query joins two tables on at least one equality.
func (q *Query) HasKeys() bool { return q.plan != nil && q.err == nil && join.Keys(q.plan) != nil }

// Keys returns bytes for each row in a batch of table 0 or 1, such that rows can be partners only
// if their bytes are equal. An engine can shuffle on them and run the query on each share.
// A row whose key is NULL, and so has no partner, gets nil.
func (q *Query) Keys(table int, b column.Batch) ([][]byte, error) {
	if !q.HasKeys() || table < 0 || table > 1 {
		return nil, errors.New("keys need table 0 or 1 of a query that joins two tables on an equality")
	}
	return q.run(nil).Keys(table, b)
}
