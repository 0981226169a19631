package exec

import (
	"database/sql"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/wherec/wherec/exec/internal/row"
	"github.com/wherec/wherec/internal/param"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// This file takes the values of parameters from a caller, and stands in for those that are yet to come.

// WithParams gives the values of the parameters, in any form that [value.Of] takes: in order for
// ? and $1, and as [sql.Named] for :name. A value is always data, never SQL.
// A missing value is an error, and so is one that no parameter takes.
//
// A slice or an array, other than one of bytes, is a list for IN (?), = ANY(?) or <> ALL(?).
// It may be empty. A list of lists holds rows, for (a, b) IN (?).
func WithParams(args ...any) Option {
	return func(c *config) {
		if err := c.setParams(args); err != nil {
			c.err = err
		}
	}
}

// setParams replaces the scope's parameters. Every one has an entry in Params, and one that is
// more than a value has another in Args.
func (c *config) setParams(args []any) error {
	c.scope.Params, c.scope.Args, c.valuers = make(map[string]value.Value, len(args)), nil, nil
	position := 0
	for _, x := range args {
		named, ok := x.(sql.NamedArg)
		if !ok {
			position++
			named = sql.Named(strconv.Itoa(position), x)
		}
		arg, err := param.Of(named.Value)
		if err != nil {
			return fmt.Errorf("parameter %s: %w", named.Name, err)
		}
		if _, twice := c.scope.Params[named.Name]; twice {
			return fmt.Errorf("parameter %s is given twice", named.Name)
		}
		c.setParam(named.Name, arg)
		if row.MayDifferAsField(named.Value) {
			c.valuers = append(c.valuers, named)
		}
	}
	return nil
}

func (c *config) setParam(name string, arg param.Arg) {
	c.scope.Params[name] = value.Value{}
	if !arg.IsList {
		c.scope.Params[name] = arg.Values[0]
	}
	if arg.IsPlain() {
		return
	}
	if c.scope.Args == nil {
		c.scope.Args = map[string]any{}
	}
	c.scope.Args[name] = arg
}

// readAsFields lets a parameter that has a Value method equal a struct's field of its own type,
// whose methods are not called.
func (c *config) readAsFields(members []row.Field) {
	for _, named := range c.valuers {
		if arg, err := param.Of(named.Value); err == nil && row.ReadAsFields(&arg, named.Value, members) {
			c.setParam(named.Name, arg)
		}
	}
	c.valuers = nil
}

// checkParams refuses a value that no parameter takes. $2 alone takes two, since they come in order.
func checkParams(values map[string]value.Value, vectors ...predicate.Vector) error {
	if len(values) == 0 {
		return nil
	}
	spare, positions := maps.Clone(values), 0
	for _, v := range vectors {
		for i := range v.Tokens {
			if t := &v.Tokens[i]; t.Kind == predicate.Parameter {
				delete(spare, t.Name)
				position, _ := strconv.Atoi(t.Name) // 0 for a name
				positions = max(positions, position)
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(spare)) {
		n, err := strconv.Atoi(name)
		if err != nil {
			return fmt.Errorf("a value is given for %q, but there is no such parameter", ":"+name)
		}
		if n > positions {
			return fmt.Errorf("a value is given for parameter %d, but there are only %d written as ? or $n", n, positions)
		}
	}
	return nil
}

// placeholder names the function that stands for a parameter until it is bound. Unlike NULL, a call
// that fails cannot be folded, so the plan keeps all its columns and says nothing about any row.
const placeholder = "?"

// allowUnbound does nothing, unless the vectors have parameters and the scope has no values at all.
// Then it lets the scope plan them [withPlaceholders], and returns why that plan cannot run.
func allowUnbound(scope *planner.Scope, vectors ...predicate.Vector) error {
	if scope.Params != nil {
		return nil
	}
	for _, v := range vectors {
		first := slices.IndexFunc(v.Tokens, func(t predicate.Token) bool { return t.Kind == predicate.Parameter })
		if first < 0 {
			continue
		}
		t := &v.Tokens[first]
		unbound := &predicate.Error{Kind: predicate.UnknownName, Span: t.Span, Source: v.Source,
			Message: "parameter " + t.Name + " has no value: give one with Bind or WithParams"}
		fail := func([]value.Value) (value.Value, error) { return value.Value{}, unbound }
		call := value.Func(placeholder, []value.Type{value.Text}, value.Null, fail)
		scope.Functions = append(slices.Clip(scope.Functions), call)
		return unbound
	}
	return nil
}

// withPlaceholders returns v with a call of the placeholder for each parameter.
func withPlaceholders(v predicate.Vector) predicate.Vector {
	tokens := v.Tokens
	v.Tokens = nil
	for _, t := range tokens {
		if t.Kind == predicate.Parameter {
			v.Tokens = append(v.Tokens, predicate.Token{Kind: predicate.String, Span: t.Span, Name: t.Name})
			t = predicate.Token{Kind: predicate.Call, Args: 1, Span: t.Span, Name: placeholder}
		}
		v.Tokens = append(v.Tokens, t)
	}
	return v
}

// selectWithPlaceholders is withPlaceholders for every expression of a statement.
func selectWithPlaceholders(s predicate.Select) *predicate.Select {
	each := func(vectors []predicate.Vector) (replaced []predicate.Vector) {
		for _, v := range vectors {
			replaced = append(replaced, withPlaceholders(v))
		}
		return replaced
	}
	s.Items, s.From, s.Where = slices.Clone(s.Items), slices.Clone(s.From), withPlaceholders(s.Where)
	for i := range s.Items {
		s.Items[i].Expr = withPlaceholders(s.Items[i].Expr)
	}
	for i := range s.From {
		from := &s.From[i]
		from.On, from.Outer, from.Inner = withPlaceholders(from.On), each(from.Outer), each(from.Inner)
	}
	return &s
}
