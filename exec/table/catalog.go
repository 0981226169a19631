package table

import (
	"errors"
	"maps"
	"slices"
	"sync"
	"time"

	"golang.org/x/text/unicode/norm"

	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/internal/textual"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// This file plans a query. Names and literals go to NFC first, since the cells of a text file do.

// Filter plans the rows of a table that pass a predicate in the standard grammar.
// A fault in the text is a [*predicate.Error].
func Filter(where string, t Table) (*Query, error) {
	v, err := predicate.Parse(where)
	if err != nil {
		return nil, err
	}
	return Catalog{Tables: []Named{{Table: t}}}.Join(predicate.Inner, v)
}

// A Catalog is all that a query may refer to, and the way to run it.
type Catalog struct {
	// Tables may have a name twice, for a statement that reads one stream twice: each mention then
	// takes a table of its own.
	Tables  []Named
	Scope   planner.Scope // the parameters, functions and clock; its Tables are not used
	Options []exec.Option // for threads, memory and kernels
}

// Join plans the rows of all the tables that pass a predicate, as [planner.Scope.Join] does.
// A column with no name of its own is headed by its name, and among several tables by theirs too.
func (c Catalog) Join(kind predicate.Join, where predicate.Vector, items ...predicate.Item) (*Query, error) {
	if c.readsText() {
		where, items = normalVector(where), normalItems(items)
	} else {
		where.Tokens, items = slices.Clone(where.Tokens), slices.Clone(items)
	}
	statement := &predicate.Select{Where: where, Items: items}
	return c.newQuery(statement, func(scope *planner.Scope) (*planner.Query, error) {
		plan, err := scope.Join(kind, where, items...)
		if err != nil {
			return nil, err
		}
		for i := range plan.Outputs {
			if out := &plan.Outputs[i]; out.Name == "" && out.Table >= 0 {
				t := plan.Tables[out.Table]
				out.Name = t.Columns[out.Column].Name
				if len(plan.Tables) > 1 && kind.Pairs() {
					out.Name = t.Name + "." + out.Name
				}
			}
		}
		return plan, nil
	})
}

// Select plans a statement, which package predicate/tidb parses.
func (c Catalog) Select(statement *predicate.Select) (*Query, error) {
	if c.readsText() {
		statement = normalStatement(statement)
	}
	return c.newQuery(statement, func(scope *planner.Scope) (*planner.Query, error) {
		tables := scope.Tables
		var distinct []int
		scope.Tables = nil
		for i, t := range tables {
			if !slices.ContainsFunc(scope.Tables, func(known planner.Table) bool { return known.Name == t.Name }) {
				scope.Tables, distinct = append(scope.Tables, t), append(distinct, i)
			}
		}
		plan, err := scope.Select(statement)
		if err != nil {
			return nil, err
		}
		for i, at := range plan.From {
			plan.From[i] = distinct[at]
			for next := distinct[at] + 1; next < len(tables) && slices.Contains(plan.From[:i], plan.From[i]); next++ {
				if tables[next].Name == scope.Tables[at].Name {
					plan.From[i] = next
				}
			}
		}
		return plan, nil
	})
}

// A binder plans a query over the tables as a scope describes them.
type binder func(*planner.Scope) (*planner.Query, error)

func (c Catalog) newQuery(statement *predicate.Select, bind binder) (*Query, error) {
	if slices.ContainsFunc(c.Tables, func(t Named) bool { return t.Table == nil }) {
		return nil, errors.New("a table is nil")
	}
	c.Tables = slices.Clone(c.Tables)
	if c.readsText() {
		c.Scope.Params = normalParams(c.Scope.Params)
		c.Scope.Args = normalArgs(c.Scope.Args)
	}
	if c.Scope.Now == nil {
		c.Scope.Now = time.Now
	}
	c.Scope.Now = sync.OnceValue(c.Scope.Now) // every plan of one query has the same time
	q := &Query{catalog: c, bind: bind}
	if statement != nil {
		q.vectors, q.from = statement.Vectors(), statement.From
		q.star = !slices.ContainsFunc(statement.Items, func(item predicate.Item) bool {
			return item.Kind != predicate.StarItem
		})
	}
	if err := q.replan(); err != nil {
		return nil, err
	}
	return q, nil
}

// readsText reports whether the query's text must go to NFC. Other tables keep their cells as they are.
func (c Catalog) readsText() bool {
	return len(c.Tables) == 0 || slices.ContainsFunc(c.Tables, func(t Named) bool {
		_, ok := t.Table.(textual.Table)
		return ok
	})
}

func normalParams(params map[string]value.Value) map[string]value.Value {
	params = maps.Clone(params)
	for name, v := range params {
		if v.Type() == value.Text {
			params[name] = value.OfText(norm.NFC.String(v.Text()))
		}
	}
	return params
}

func normalArgs(args map[string]any) map[string]any {
	args = maps.Clone(args)
	for name, arg := range args {
		switch arg := arg.(type) {
		case string:
			args[name] = norm.NFC.String(arg)
		case []string:
			args[name] = mapped(arg, norm.NFC.String)
		}
	}
	return args
}

// normalVector and the functions after it return copies, which a query keeps to plan again.
func normalVector(v predicate.Vector) predicate.Vector {
	v.Tokens = slices.Clone(v.Tokens)
	for i := range v.Tokens {
		if t := &v.Tokens[i]; t.Kind == predicate.String || t.Kind == predicate.Column {
			t.Name, t.Qualifier = norm.NFC.String(t.Name), norm.NFC.String(t.Qualifier)
		}
	}
	return v
}

func normalItems(items []predicate.Item) []predicate.Item {
	return mapped(items, func(item predicate.Item) predicate.Item {
		item.Table, item.Expr = norm.NFC.String(item.Table), normalVector(item.Expr)
		return item
	})
}

func normalStatement(statement *predicate.Select) *predicate.Select {
	if statement == nil {
		return nil
	}
	s := *statement
	s.Items, s.Where = normalItems(s.Items), normalVector(s.Where)
	s.From = mapped(s.From, func(from predicate.From) predicate.From {
		from.Table, from.Alias = norm.NFC.String(from.Table), norm.NFC.String(from.Alias)
		from.On, from.Using = normalVector(from.On), mapped(from.Using, norm.NFC.String)
		from.Outer, from.Inner = mapped(from.Outer, normalVector), mapped(from.Inner, normalVector)
		return from
	})
	return &s
}

func mapped[T any](list []T, f func(T) T) []T {
	list = slices.Clone(list)
	for i := range list {
		list[i] = f(list[i])
	}
	return list
}
