package exec

import (
	"errors"
	"slices"

	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/predicate"
)

// This file keeps what a query was compiled from, so that it can be planned again.

// An origin is a parsed statement, or else a predicate and a kind of join, with its tables and options.
type origin struct {
	config    config
	statement *predicate.Select
	isSelect  bool
	where     predicate.Vector
	kind      predicate.Join
}

func newOrigin(tables []planner.Table, options []Option) (*origin, error) {
	c, err := configure(options)
	for _, t := range tables { // the caller may reuse its slices
		c.scope.Tables = append(c.scope.Tables, planner.Table{Name: t.Name, Columns: slices.Clone(t.Columns)})
	}
	return &origin{config: c}, err
}

func joinOrigin(where string, kind predicate.Join, tables []planner.Table, options []Option) (*origin, error) {
	o, err := newOrigin(tables, options)
	if err != nil {
		return nil, err
	}
	o.kind = kind
	o.where, err = o.config.grammar.Parse(where)
	return o, err
}

func selectOrigin(statement *predicate.Select, tables []planner.Table, options []Option) (*origin, error) {
	o, err := newOrigin(tables, options)
	o.statement, o.isSelect = statement, true
	return o, err
}

// compile plans the query, and refuses a value that none of its parameters takes. With no values
// at all for its parameters, that only checks it.
func (o *origin) compile() (*Query, error) {
	planned, vectors := *o, o.vectors()
	unbound := allowUnbound(&planned.config.scope, vectors...)
	if unbound != nil && o.isSelect {
		planned.statement = selectWithPlaceholders(*o.statement)
	} else if unbound != nil {
		planned.where = withPlaceholders(o.where)
	}
	plan, err := planned.plan()
	if err != nil {
		return nil, err
	}
	if err := checkParams(o.config.scope.Params, vectors...); err != nil {
		return nil, err
	}
	return &Query{plan: plan, settings: o.config.joinSettings(), err: unbound, origin: o}, nil
}

// vectors returns every expression of the query.
func (o *origin) vectors() []predicate.Vector {
	if o.statement != nil {
		return o.statement.Vectors()
	}
	return []predicate.Vector{o.where}
}

func (o *origin) plan() (*planner.Query, error) {
	if o.isSelect {
		return o.config.scope.Select(o.statement)
	}
	return o.config.scope.Join(o.kind, o.where)
}

// rebound returns the query's origin with other values for its parameters.
func (q *Query) rebound(args []any) (_ *origin, err error) {
	switch {
	case q.plan == nil:
		return nil, errNotCompiled
	case q.origin == nil:
		return nil, errors.New("a query made from a plan has no parameters to bind")
	}
	o := *q.origin
	err = o.config.setParams(args)
	return &o, err
}
