// Package exec compiles a WHERE clause and runs it over column batches, rows, structs and joins.
//
// What it compiles is immutable and safe for concurrent use. A fault in a predicate is a
// [*predicate.Error]. A compiled predicate cannot fail on a row: an error from running one comes
// from data that does not fit the schema, a caller's own function, or cancellation.
package exec

import (
	"slices"

	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/exec/internal/machine"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/predicate"
)

// A Schema is the columns of a table, in the order that its batches and rows hold them.
type Schema []planner.Column

// A Filter is a compiled predicate over one table.
type Filter struct {
	vector predicate.Vector
	config config
	batches
}

// Compile compiles the text of a WHERE clause.
func Compile(where string, schema Schema, options ...Option) (*Filter, error) {
	c, err := configure(options)
	if err != nil {
		return nil, err
	}
	v, err := c.grammar.Parse(where)
	if err != nil {
		return nil, err
	}
	return newFilter(v, c.over(schema))
}

// CompileVector compiles a predicate that is already in postfix form.
func CompileVector(v predicate.Vector, schema Schema, options ...Option) (*Filter, error) {
	c, err := configure(options)
	if err != nil {
		return nil, err
	}
	return newFilter(v, c.over(schema))
}

func (c config) over(schema Schema) config {
	c.scope.Tables = []planner.Table{{Name: c.name, Columns: slices.Clone(schema)}}
	return c
}

func newFilter(v predicate.Vector, c config) (*Filter, error) {
	plan, err := c.scope.Predicate(v)
	if err != nil {
		return nil, err
	}
	return &Filter{vector: v, config: c, batches: batches{plan: plan, program: machine.Compile(c.level, plan.Root)}}, nil
}

// Plan returns the typed plan, with its warnings and the columns that it reads.
func (f *Filter) Plan() *planner.Plan { return f.plan }

// Mask returns a mask of the rows that pass: row i is bit i%64 of word i/64, as in Arrow.
// It reuses the memory of dst, which may be nil.
func (f *Filter) Mask(dst []uint64, b column.Batch) ([]uint64, error) {
	err := f.run(b, func(r *runner) error {
		dst = allRows(dst, b.Rows)
		return r.Select(r.in, b.Rows, dst)
	})
	if err != nil {
		return dst[:0], err
	}
	return dst, nil
}

// Rows returns the numbers of the rows that pass, in order. It reuses the memory of dst, which may be nil.
func (f *Filter) Rows(dst []int, b column.Batch) ([]int, error) {
	dst = dst[:0]
	err := f.run(b, func(r *runner) error {
		err := r.selectAll(b.Rows)
		if err == nil {
			dst = kernel.AppendRows(dst, r.mask)
		}
		return err
	})
	return dst, err
}

// Count returns how many rows pass.
func (f *Filter) Count(b column.Batch) (n int, err error) {
	err = f.run(b, func(r *runner) error {
		err := r.selectAll(b.Rows)
		if err == nil {
			n = kernel.Count(r.mask)
		}
		return err
	})
	return n, err
}
