package table

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"

	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/internal/textual"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// This file runs a query: it works out what to ask of each table, and hands the sources to package exec.

var errNotPlanned = errors.New("nothing was planned: the zero Query cannot run")

// A Query is a plan and its tables. It works on every core, but serves one caller at a time.
//
// The type of a column in a text file is a guess from its first rows. If a later cell shows that
// the guess was wrong, a run plans again and starts over, so that the answer does not depend on
// where that cell stands. Where it cannot, because the table is a stream or rows that would now
// differ have been handed over, the error names the cell.
type Query struct {
	catalog Catalog
	bind    binder
	vectors []predicate.Vector // all that bind plans
	from    []predicate.From
	star    bool // it has no list of outputs but *
	plan    *planner.Query
}

// Plan returns the latest plan, with its outputs and warnings. Its From counts in [Catalog.Tables].
// Its Limit and Offset may be changed between runs.
func (q *Query) Plan() *planner.Query { return q.plan }

// table returns the plan's table i.
func (q *Query) table(i int) Table { return q.catalog.Tables[q.plan.From[i]].Table }

// Run is for a caller that scans the tables itself. It calls run with a request for each table of
// the plan, to be passed to that table's Scan as it is, and calls it again under a new plan if its
// error shows that a guess was wrong.
func (q *Query) Run(run func([]Request) error) error {
	if q.plan == nil {
		return errNotPlanned
	}
	for {
		requests := q.requests()
		err := run(requests)
		if err == nil {
			return nil
		}
		again, fault := q.revise(err, hasGuess(requests))
		if !again {
			return cmp.Or(fault, err)
		}
	}
}

// requests returns what the plan reads of each table, by slot.
func (q *Query) requests() []Request {
	requests := make([]Request, len(q.plan.Tables))
	for i, t := range q.plan.Tables {
		fields := make([]Field, len(t.Columns))
		requests[i] = Request{Fields: fields, Skip: skipper(q.plan, i), Zone: q.catalog.Scope.Zone}
		for _, root := range q.plan.Filter(i) {
			term := q.plan.Plan
			term.Root = root
			requests[i].Terms = append(requests[i].Terms, &term)
		}
	}
	guessed := q.guessedReads()
	for i, r := range q.plan.Reads {
		fields := &requests[r.Table].Fields
		for len(*fields) <= r.Slot {
			*fields = append(*fields, Field{})
		}
		(*fields)[r.Slot] = Field{Typed, r.Column, r.Type}
		if guessed[i] {
			(*fields)[r.Slot].Kind = textual.Guessed
		}
	}
	return requests
}

// skipper prunes a table by the terms that a run tests on it alone, before any join.
func skipper(plan *planner.Query, table int) func(planner.Block) bool {
	terms := plan.Filter(table)
	if len(terms) == 0 {
		return nil
	}
	return func(b planner.Block) bool {
		blocks, term := make([]planner.Block, len(plan.Tables)), plan.Plan
		blocks[table] = b
		for _, term.Root = range terms {
			if term.Prune(blocks...) == planner.NoRows {
				return true
			}
		}
		return false
	}
}

func (q *Query) scan(requests []Request) ([]column.Source, error) {
	sources := make([]column.Source, len(requests))
	for i, r := range requests {
		var err error
		if sources[i], err = q.table(i).Scan(r); err != nil {
			return nil, err
		}
	}
	return sources, nil
}

// Count returns the number of rows in the result, without making them.
func (q *Query) Count(ctx context.Context) (rows int64, err error) {
	err = q.Run(func(requests []Request) error {
		sources, err := q.scan(requests)
		if err == nil {
			rows, err = exec.NewQuery(q.plan, q.catalog.Options...).Count(ctx, sources...)
		}
		return err
	})
	return rows, err
}

// Write writes the heading and the rows, and returns how many rows there were. A run that fails
// before its first row writes nothing.
func (q *Query) Write(ctx context.Context, w io.Writer, out Output) (rows int64, err error) {
	if w == nil {
		return 0, errors.New("the writer is nil")
	}
	if out.Format > Excel {
		return 0, fmt.Errorf("there is no output format %d", out.Format)
	}
	var r replay
	err = q.Run(func(requests []Request) error {
		e := newEncoder(q, out.Format, requests)
		sources, err := q.scan(requests)
		if err != nil {
			return err
		}
		if r.sent == 0 {
			r.body = e.body(w, out.Width)
		}
		r.restart(hasGuess(requests))
		rows, err = exec.NewQuery(q.plan, q.catalog.Options...).Write(ctx, &r, e.encode, sources...)
		return r.end(err)
	})
	if r.body != nil && (err == nil || rows > 0) {
		err = cmp.Or(err, r.flush())
	}
	return rows, err
}

// heldRows is how many rows [Query.Batches] holds back while a guess may yet prove wrong.
const heldRows = 1 << 16

// Batches yields the result, with a column for each output. The batches are the caller's to keep.
// An error is the last thing yielded.
func (q *Query) Batches(ctx context.Context) iter.Seq2[column.Batch, error] {
	return func(yield func(column.Batch, error) bool) {
		var held []column.Batch
		var late error // after rows have been yielded, when it is too late to start over
		stopped := false
		release := func() {
			for _, b := range held {
				stopped = stopped || !yield(b, nil)
			}
			held = nil
		}
		err := q.Run(func(requests []Request) error {
			plan, rows := q.withOutputs(requests), 0
			held = nil
			sources, err := q.scan(requests)
			if err != nil {
				return err
			}
			holding := hasGuess(requests)
			for b, err := range exec.NewQuery(plan, q.catalog.Options...).Batches(ctx, sources...) {
				if err != nil && holding {
					return err
				}
				if err != nil {
					late = err
					break
				}
				held, rows = append(held, b), rows+b.Rows
				if !holding || rows > heldRows {
					holding = false
					release()
				}
				if stopped {
					break
				}
			}
			return nil
		})
		release()
		if err = cmp.Or(err, late); err != nil && !stopped {
			yield(column.Batch{}, err)
		}
	}
}

// withOutputs adds to the requests a typed field for each column in the result, and returns the
// plan that takes its outputs from those.
func (q *Query) withOutputs(requests []Request) *planner.Query {
	plan, restartable := *q.plan, q.canRestart()
	plan.Outputs, plan.Tables = slices.Clone(plan.Outputs), slices.Clone(plan.Tables)
	for i := range plan.Outputs {
		out := &plan.Outputs[i]
		if out.Table < 0 {
			continue
		}
		fields := requests[out.Table].Fields
		want := Field{Typed, out.Column, cmp.Or(out.Type, value.Text)}
		if !plan.Tables[out.Table].Columns[out.Column].Loose {
			fields[out.Column] = Field{Typed, out.Column, out.Type}
			continue
		}
		if restartable && isSampled(q.table(out.Table)) {
			want.Kind = textual.Guessed
		}
		out.Column, out.Type = len(fields), want.Type
		requests[out.Table].Fields = append(requests[out.Table].Fields, want)
	}
	return &plan
}

func hasGuess(requests []Request) bool {
	return slices.ContainsFunc(requests, func(r Request) bool {
		return slices.ContainsFunc(r.Fields, func(f Field) bool { return f.Kind == textual.Guessed })
	})
}
