package planner

import (
	"cmp"
	"slices"

	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// This file binds a statement's clauses into a query. The files join*.go plan its joins.

// A Query is a plan over any number of tables, with the columns of its result.
// Its Tables are those of FROM, named by their aliases, and its Root is the WHERE.
// Only Limit and Offset may be changed, and only before it runs.
type Query struct {
	Plan
	From      []int            // each table's index in the Scope
	Joins     []predicate.Join // how each table joins the others, once outer joins are simplified
	Outputs   []Output
	CountOnly bool  // the result is one row of COUNT(*), an output with no Value
	Limit     int64 // negative if there is none
	Offset    int64

	clauses
}

// An Output is a column of a query's result: a column of a table, which is not among the Reads
// unless a term needs it, or else a computed value.
type Output struct {
	Name          string
	Type          value.Type
	Table, Column int   // -1 if it is computed
	Value         *Node // nil unless it is computed
}

// Join plans the rows of all the scope's tables that pass where. Any kind but Inner takes two
// tables, and where is then its ON clause. With no items, the result has every column.
// An error is a [*predicate.Error].
func (s *Scope) Join(kind predicate.Join, where predicate.Vector, items ...predicate.Item) (*Query, error) {
	statement := &predicate.Select{Source: where.Source, Items: items, Where: where, Limit: -1}
	if len(items) == 0 {
		statement.Items = []predicate.Item{{Kind: predicate.StarItem}}
	}
	b := newQueryBinder(s, statement)
	b.flat = true
	for i, t := range s.Tables {
		statement.From, b.query.From = append(statement.From, predicate.From{Alias: t.Name}), append(b.query.From, i)
	}
	switch {
	case kind == predicate.Inner:
	case kind >= predicate.Mark:
		b.fail(predicate.Unsupported, predicate.Span{}, "two tables cannot have a join of kind %s", kind)
	case len(s.Tables) != 2:
		b.fail(predicate.Unsupported, predicate.Span{}, "a join of kind %s takes two tables, not %d", kind, len(s.Tables))
	default:
		statement.From[1].Join, statement.From[1].On, statement.Where = kind, where, predicate.Vector{Source: where.Source}
	}
	return b.finish()
}

// Select plans a statement over the tables that it names. An error is a [*predicate.Error].
func (s *Scope) Select(statement *predicate.Select) (*Query, error) {
	if statement == nil {
		return nil, &predicate.Error{Kind: predicate.Malformed, Message: "the statement is nil"}
	}
	b := newQueryBinder(s, statement)
	b.Tables = nil
	for _, from := range statement.From {
		i := b.findTable(s.Tables, from.Table, from.Span)
		if i < 0 {
			return nil, b.err
		}
		b.Tables, b.query.From = append(b.Tables, Table{from.Alias, s.Tables[i].Columns}), append(b.query.From, i)
	}
	return b.finish()
}

// A queryBinder binds the clauses of one statement, in the order that they are written.
type queryBinder struct {
	*binder
	statement *predicate.Select
	query     *Query
	flat      bool // a semi or anti join is no subquery: its names do not hide the others

	visible    []int             // the tables so far, other than subqueries'
	star       []place           // what * stands for
	fallbacks  map[place][]place // what a full join's USING puts in place of a column that is NULL
	on         []*Node           // by table
	subqueries map[int]*subquery // by table, for mark joins
}

func newQueryBinder(s *Scope, statement *predicate.Select) *queryBinder {
	b := &queryBinder{binder: newBinder(s), statement: statement, visible: []int{}, subqueries: map[int]*subquery{}}
	b.query, b.source = &Query{Limit: statement.Limit, Offset: statement.Offset}, statement.Source
	b.inStatement = b.statementToken
	return b
}

// statementToken binds a token that only a statement gives a meaning to, and returns nil for any other.
func (b *queryBinder) statementToken(t *predicate.Token, args []*Node) *Node {
	if t.Kind == predicate.Subquery {
		return b.markJoin(t, args)
	}
	if t.Kind == predicate.Column && t.Qualifier == "" && len(args) == 0 && len(b.fallbacks) > 0 {
		if p, ok := b.resolve(t); ok {
			return b.bareColumn(p, t.Span)
		}
	}
	return nil
}

func (b *queryBinder) finish() (*Query, error) {
	q := b.query
	if len(b.Tables) > MaxTables {
		b.fail(predicate.LimitExceeded, predicate.Span{}, "%d tables are past the limit of %d", len(b.Tables), MaxTables)
	}
	for _, from := range b.statement.From {
		q.Joins, b.on = append(q.Joins, from.Join), append(b.on, b.constant(value.OfBool(true), from.Span))
	}
	for i := 0; i < len(b.Tables) && b.err == nil; i++ {
		if q.Joins[i] != predicate.Mark {
			b.on[i] = b.from(i)
		}
	}
	b.see(b.visible)
	where, _ := b.predicate(b.statement.Where)
	for _, item := range b.statement.Items {
		b.item(item)
	}
	if b.err != nil {
		return nil, b.err
	}
	b.numberAll(where)
	b.source = b.statement.Source
	q.Plan = Plan{Root: where, Source: b.source, Tables: b.Tables, Reads: b.reads, Warnings: b.warnings}
	b.distribute(where)
	if b.err != nil {
		return nil, b.err
	}
	return q, nil
}

// numberAll gives every column of the statement its read, and so each computed output its final type.
func (b *queryBinder) numberAll(where *Node) {
	conditions, outputs := append(slices.Clone(b.on), where), b.query.Outputs
	for t := range b.on {
		if s := b.subqueries[t]; s != nil && s.possible != nil {
			conditions = append(conditions, s.possible)
		}
	}
	var values []*Node
	for _, o := range outputs {
		if o.Value != nil {
			values = append(values, o.Value)
		}
	}
	b.numberAround(func() {
		for _, n := range slices.Concat(conditions, values) {
			b.number(n)
		}
	})
	for i, o := range outputs {
		if o.Value != nil {
			outputs[i].Type = o.Value.Type
		}
	}
	b.simplifyMarks(conditions, values)
}

// findTable finds a table by its exact name, or else in any case. It returns -1 after an error.
func (b *binder) findTable(tables []Table, name string, at predicate.Span) int {
	for _, fold := range []bool{false, true} {
		named := func(t Table) bool { return sameName(t.Name, name, fold) }
		switch i := slices.IndexFunc(tables, named); {
		case i < 0:
		case slices.ContainsFunc(tables[i+1:], named):
			b.fail(predicate.AmbiguousName, at, "there are several tables called %s; give each its own alias", printable(name))
			return -1
		default:
			return i
		}
	}
	var names []string
	for _, t := range tables {
		names = append(names, t.Name)
	}
	b.fail(predicate.UnknownName, at, "unknown table %s%s", printable(name), suggest(name, names, "the tables are"))
	return -1
}

// from binds the condition on which table i joins.
func (b *queryBinder) from(i int) *Node {
	from := &b.statement.From[i]
	b.source = b.statement.Source
	switch {
	case from.Join > predicate.Mark, i == 0 && isBarrier(from.Join):
		return b.fail(predicate.Malformed, from.Span, "table %d cannot have a join of kind %s", i+1, from.Join)
	case !from.Join.Pairs() && !b.flat:
		return b.semiJoin(i, from)
	}
	if from.Alias != "" && slices.ContainsFunc(b.visible, func(t int) bool { return b.Tables[t].Name == from.Alias }) {
		return b.fail(predicate.AmbiguousName, from.Span,
			"there are several tables called %s; give each its own alias", printable(from.Alias))
	}
	b.see(append(slices.Clip(b.visible), i))
	on, _ := b.predicate(from.On)
	if from.Join.Pairs() {
		for j := range b.Tables[i].Columns {
			b.star = append(b.star, place{int32(i), int32(j)})
		}
		if len(from.Using) > 0 {
			on = b.using(i, from)
		}
		b.visible = append(b.visible, i)
	}
	return on
}

func (b *queryBinder) item(item predicate.Item) {
	if b.err != nil {
		return
	}
	q := b.query
	b.source = b.statement.Source
	switch tokens := item.Expr.Tokens; {
	case item.Kind == predicate.CountItem && len(b.statement.Items) > 1:
		b.fail(predicate.Unsupported, item.Span, "COUNT(*) beside other items is not supported")
	case item.Kind == predicate.CountItem:
		q.CountOnly, q.Outputs = true, append(q.Outputs, Output{item.Name, value.Bigint, -1, -1, nil})
	case item.Kind == predicate.StarItem:
		b.source = cmp.Or(item.Expr.Source, b.source)
		b.expand(item)
	case len(tokens) == 1 && tokens[0].Kind == predicate.Column:
		b.source = item.Expr.Source
		if p, ok := b.resolve(&tokens[0]); ok {
			b.output(item.Name, p, tokens[0].Qualifier == "", item.Span)
		}
	default:
		n, _ := b.expression(item.Expr)
		q.Outputs = append(q.Outputs, Output{item.Name, n.Type, -1, -1, n})
	}
}

// expand adds the columns of * or t.*. Among several tables, a heading names its table.
func (b *queryBinder) expand(item predicate.Item) {
	places := b.star
	if item.Table != "" {
		var tables []Table
		for _, t := range b.visible {
			tables = append(tables, b.Tables[t])
		}
		i := b.findTable(tables, item.Table, item.Span)
		if i < 0 {
			return
		}
		places = nil
		for j := range tables[i].Columns {
			places = append(places, place{int32(b.visible[i]), int32(j)})
		}
	} else if len(b.visible) == 0 && !b.flat {
		b.fail(predicate.Malformed, item.Span, "* needs a table: add FROM")
	}
	for _, p := range places {
		table := &b.Tables[p.table]
		name, bare := table.Columns[p.column].Name, item.Table == ""
		if len(b.visible) > 1 && table.Name != "" && (!bare || b.fallbacks[p] == nil) {
			name = table.Name + "." + name
		}
		b.output(name, p, bare, item.Span)
	}
}

// output adds a column to the result. Without its table's name, one of a full join's USING is computed.
func (b *queryBinder) output(name string, p place, bare bool, at predicate.Span) {
	if bare && b.fallbacks[p] != nil {
		n := b.bareColumn(p, at)
		b.query.Outputs = append(b.query.Outputs, Output{name, n.Type, -1, -1, n})
		return
	}
	t := b.Tables[p.table].Columns[p.column].Type
	b.query.Outputs = append(b.query.Outputs, Output{name, t, int(p.table), int(p.column), nil})
}
