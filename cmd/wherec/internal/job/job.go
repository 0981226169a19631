// Package job turns the flags, the text of a predicate or a statement, and some open tables into
// a query that is ready to run.
package job

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/wherec/wherec/cmd/wherec/internal/tables"
	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/exec/table"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/predicate"
)

// A Job is a planned query and the tables that it reads.
type Job struct {
	*table.Query
	Tables tables.Set      // one for each table of the plan
	Unused []string        // the --param values that it has no place for
	Loaded []table.Request // what a store holds of each table, if the job runs from one

	options     []exec.Option
	memoryLimit int64
}

// Filter plans the rows of a table, or of the join of several, that pass a predicate.
func (o *Options) Filter(where predicate.Vector, set tables.Set) (*Job, error) {
	if o.Join != predicate.Inner && len(set) != 2 {
		return nil, fmt.Errorf("--join %s takes two tables, not %d", o.Join, len(set))
	}
	items, err := o.items(set)
	if err != nil {
		return nil, err
	}
	vectors := []predicate.Vector{where}
	for _, item := range items {
		vectors = append(vectors, item.Expr)
	}
	return o.plan(set, vectors, func(c table.Catalog) (*table.Query, error) { return c.Join(o.Join, where, items...) })
}

// Query plans a statement.
func (o *Options) Query(statement *predicate.Select, set tables.Set) (*Job, error) {
	return o.plan(set, statement.Vectors(), func(c table.Catalog) (*table.Query, error) { return c.Select(statement) })
}

// Expression plans an expression for its value, which [Job.Value] gives.
func (o *Options) Expression(v predicate.Vector, set tables.Set) (*Job, error) {
	return o.plan(set, []predicate.Vector{v}, func(c table.Catalog) (*table.Query, error) {
		// A column alone would be copied and not computed.
		if n := len(v.Tokens); n == 1 && v.Tokens[0].Kind == predicate.Column {
			plus := predicate.Token{Kind: predicate.Operator, Name: "POS", Args: 1, Span: v.Tokens[0].Span}
			v.Tokens = append(v.Tokens[:n:n], plus)
		}
		return c.Join(predicate.Inner, predicate.Vector{Source: v.Source}, predicate.Item{Expr: v})
	})
}

// Value returns the plan of the expression that [Options.Expression] was given.
func (j *Job) Value() *planner.Plan {
	plan := j.Plan().Plan
	plan.Root = j.Plan().Outputs[0].Value
	return &plan
}

// A binder plans a query over a catalog.
type binder func(table.Catalog) (*table.Query, error)

func (o *Options) plan(set tables.Set, vectors []predicate.Vector, bind binder) (*Job, error) {
	scope, unused, err := o.Scope(set, vectors...)
	if err != nil {
		return nil, err
	}
	catalog := table.Catalog{Scope: *scope, Options: o.Exec()}
	for _, t := range set {
		catalog.Tables = append(catalog.Tables, table.Named{Name: t.Alias, Table: t.Rows})
	}
	q, err := bind(catalog)
	if err != nil {
		return nil, set.SuggestHeader(err)
	}
	j := &Job{Query: q, Unused: unused, options: catalog.Options, memoryLimit: o.MemoryLimit}
	for _, at := range q.Plan().From {
		j.Tables = append(j.Tables, set[at])
	}
	return j, nil
}

// Compile returns the query for the plan as it stands.
func (j *Job) Compile(options ...exec.Option) *exec.Query {
	return exec.NewQuery(j.Plan(), slices.Concat(j.options, options)...)
}

// Sources starts a scan of each table.
func (j *Job) Sources(requests []table.Request) (sources []column.Source, err error) {
	sources = make([]column.Source, len(j.Tables))
	for i, t := range j.Tables {
		if sources[i], err = t.Rows.Scan(requests[i]); err != nil {
			return nil, err
		}
	}
	return sources, nil
}

// Count returns how many rows the result has.
func (j *Job) Count(ctx context.Context) (int64, error) {
	j.makeRoom(false)
	n, err := j.Query.Count(ctx)
	return n, advise(err)
}

// Write writes the heading and the rows, and returns how many rows there were.
func (j *Job) Write(ctx context.Context, w io.Writer, out table.Output) (int64, error) {
	j.makeRoom(true)
	n, err := j.Query.Write(ctx, w, out)
	return n, advise(err)
}

// advise names the flag that mends an error from the machine, which knows of no flags.
func advise(err error) error {
	if errors.Is(err, exec.ErrMemoryLimit) {
		return fmt.Errorf("%w (--memory-limit sets it)", err)
	}
	return err
}

// Formats returns the names of the output formats, from [table.CSV] on.
func Formats() []string { return []string{"csv", "tsv", "jsonl", "table", "excel"} }
