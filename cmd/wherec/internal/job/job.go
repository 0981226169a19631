// Package job turns the text of a predicate or a statement, and some open tables, into a query
// that is ready to run.
package job

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"golang.org/x/text/unicode/norm"

	"github.com/wherec/wherec/cmd/wherec/internal/output"
	"github.com/wherec/wherec/cmd/wherec/internal/tables"
	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/exec/csv"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/predicate"
)

// A Job is a planned query and the tables that it reads.
type Job struct {
	Plan   *planner.Query // its Limit may be changed between runs
	Tables tables.Set     // one for each of Plan.Tables
	Unused []string       // the --param values that it has no place for

	options []exec.Option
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
	scope, unused, err := o.Scope(set, vectors...)
	if err != nil {
		return nil, err
	}
	plan, err := scope.Join(o.Join, where, items...)
	if err != nil {
		return nil, err
	}
	for i, out := range plan.Outputs {
		if out.Name == "" && out.Table >= 0 {
			t := plan.Tables[out.Table]
			if plan.Outputs[i].Name = t.Columns[out.Column].Name; len(set) > 1 && o.Join <= predicate.Left {
				plan.Outputs[i].Name = t.Name + "." + t.Columns[out.Column].Name
			}
		}
	}
	return &Job{plan, set, unused, o.Exec()}, nil
}

// Query plans a statement. If it names a table twice, and the set has two with that alias, each
// is read once.
func (o *Options) Query(statement *predicate.Select, set tables.Set) (*Job, error) {
	for i := range statement.Items {
		item := &statement.Items[i]
		item.Table = norm.NFC.String(item.Table)
	}
	for i := range statement.From {
		from := &statement.From[i]
		from.Table, from.Alias = norm.NFC.String(from.Table), norm.NFC.String(from.Alias)
		for j, name := range from.Using {
			from.Using[j] = norm.NFC.String(name)
		}
	}
	scope, unused, err := o.Scope(set, Vectors(statement)...)
	if err != nil {
		return nil, err
	}
	plan, err := scope.Select(statement)
	if err != nil {
		return nil, err
	}
	j := &Job{Plan: plan, Unused: unused, options: o.Exec()}
	for _, at := range plan.From {
		var pick *tables.Table
		for _, t := range set {
			if t.Alias == scope.Tables[at].Name && (pick == nil || slices.Contains(j.Tables, pick)) {
				pick = t
			}
		}
		j.Tables = append(j.Tables, pick)
	}
	return j, nil
}

// Compile returns the query for the plan as it stands.
func (j *Job) Compile(options ...exec.Option) *exec.Query {
	return exec.NewQuery(j.Plan, slices.Concat(j.options, options)...)
}

// Fields returns what each table's batches must hold for the plan, by slot.
func (j *Job) Fields() [][]csv.Field {
	fields := make([][]csv.Field, len(j.Tables))
	for i, t := range j.Tables {
		fields[i] = make([]csv.Field, len(t.Schema.Columns))
	}
	for _, r := range j.Plan.Reads {
		for len(fields[r.Table]) <= r.Slot {
			fields[r.Table] = append(fields[r.Table], csv.Field{})
		}
		fields[r.Table][r.Slot] = csv.Typed(r.Column, r.Type)
	}
	return fields
}

// Sources starts reading each table for these fields.
func (j *Job) Sources(fields [][]csv.Field) (sources []column.Source, err error) {
	sources = make([]column.Source, len(j.Tables))
	for i, t := range j.Tables {
		if sources[i], err = t.Source(fields[i]...); err != nil {
			return nil, err
		}
	}
	return sources, nil
}

// Count returns how many rows the result has.
func (j *Job) Count(ctx context.Context) (int64, error) {
	sources, err := j.Sources(j.Fields())
	if err != nil {
		return 0, err
	}
	defer makeRoom(sources)()
	n, err := j.Compile().Count(ctx, sources...)
	return n, advise(err)
}

// Write writes the heading and the rows, and returns how many rows there were.
// An aligned table is fitted to the width, if that is positive.
func (j *Job) Write(ctx context.Context, w io.Writer, format output.Format, width int) (int64, error) {
	fields := j.Fields()
	encoder := output.NewEncoder(format, j.Plan.Outputs, j.Tables, fields)
	sources, err := j.Sources(fields)
	if err != nil {
		return 0, err
	}
	defer makeRoom(sources)()
	body := encoder.Body(w, width)
	n, err := j.Compile().Write(ctx, body, encoder.Encode, sources...)
	if err == nil || n > 0 {
		err = cmp.Or(err, body.Flush())
	}
	return n, advise(err)
}

// advise names the flag that mends an error from the machine, which knows of no flags.
func advise(err error) error {
	if errors.Is(err, exec.ErrMemoryLimit) {
		return fmt.Errorf("%w (--memory-limit sets it)", err)
	}
	return err
}
