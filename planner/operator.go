package planner

import (
	"strings"

	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// This file finds what an operator or a call means: syntax, a caller's function, or an operation
// in the library of the token's dialect.

// The names of tokens that are syntax, and have no function of their own.
const (
	unaryPlus  = "POS"
	rowValue   = "ROW"
	interval   = "INTERVAL"
	arrayValue = "ARRAY"
	namedValue = "=>"
	atTimeZone = "AT TIME ZONE"
	overlap    = "&&"
)

func (b *binder) operator(t *predicate.Token, args []*Node) *Node {
	library := builtin.LibraryOf(t.Dialect)
	if t.Name == "BINARY" && t.Kind == predicate.Operator {
		collate := *t
		collate.Name, collate.Qualifier = "COLLATE", "BINARY"
		t = &collate
	}
	name, negated := positive(t.Name)
	entry := library.Entry(name)
	at := b.extent(t, args, builtin.Of(entry).Layout.Form == op.ListForm)
	if f := b.callersFunction(t, entry); f != nil {
		return b.apply(t.Name, f, args, at)
	}
	if len(args) == 2 && args[1].is(quantifier) && t.Kind == predicate.Operator {
		return b.quantified(t, args[0], args[1], at)
	}
	written := len(args)
	if builtin.Code(entry) == op.In {
		args = spliceLists(args)
	}
	var n *Node
	switch {
	case len(args) == 1 && written > 1:
		n = b.inEmptyList(args[0], at)
	case isContainment(name, args):
		n = b.containment(name, args, at)
	case entry != nil:
		b.warnComparison(builtin.Of(entry), negated, args, at)
		n = b.operation(t, name, entry, args, at)
	default:
		n = b.syntax(t, name, args, at)
	}
	switch {
	case n == nil:
		return b.unknownFunction(library, name, t.Span)
	case negated:
		return b.chain(op.Not, b.list(n), at)
	}
	return n
}

// syntax binds a token that has no function of its own. It returns nil if the name means nothing.
func (b *binder) syntax(t *predicate.Token, name string, args []*Node, at predicate.Span) (n *Node) {
	switch {
	case name == unaryPlus && len(args) == 1:
		n = b.operand(args[0])
		n.Span = at
	case name == rowValue && len(args) > 0:
		n = b.pending(row, args, at)
	case name == interval && len(args) == 1:
		n = b.period(t, args, at)
	case name == namedValue && len(args) == 1:
		n = b.pending(labelled, args, at)
		n.Value = value.OfText(t.Qualifier)
	case name == arrayValue && t.Qualifier != "":
		n = b.array(args, at)
	case (name == "ANY" || name == "SOME" || name == "ALL") && len(args) > 0:
		n = b.quantifier(name == "ALL", args, at)
	case name == atTimeZone && len(args) == 2:
		n = b.atTimeZone(args[0], args[1], at)
	case name == "TIMEZONE" && len(args) == 2:
		n = b.atTimeZone(args[1], args[0], at)
	case name == "ARRAY_LENGTH" && len(args) == 2:
		n = b.arrayLength(t, args, at)
	case patternTranslations[name] != "" && len(args) > 1:
		n = b.postgresMatch(name, args, at)
	}
	return n
}

// named returns a built-in function by its canonical name.
func named(name string) *value.Function {
	return builtin.LibraryOf(predicate.StandardDialect).Entry(name)
}

// applyNamed is apply for a built-in operation that the planner itself has chosen.
func (b *binder) applyNamed(name string, at predicate.Span, args ...*Node) *Node {
	return b.apply(name, named(name), b.list(args...), at)
}

// positive takes the NOT out of a name such as NOT IN or IS NOT NULL.
func positive(name string) (_ string, negated bool) {
	switch {
	case name == "IS DISTINCT FROM":
		return "<=>", true
	case name == "IS NOT DISTINCT FROM":
		return "<=>", false
	case strings.HasPrefix(name, "IS NOT "):
		return "IS " + name[len("IS NOT "):], true
	}
	return strings.CutPrefix(name, "NOT ")
}

// callersFunction returns the caller's own function for a token, or nil. It hides a built-in one
// only where it is called by name, and an operator means it only if it means nothing else.
func (b *binder) callersFunction(t *predicate.Token, entry *value.Function) *value.Function {
	for _, f := range b.Functions {
		if f != nil && strings.EqualFold(f.Name(), t.Name) && !b.isSyntax(t, entry) {
			return f
		}
	}
	return nil
}

// isSyntax reports whether a token was written in a way that has a meaning of its own.
func (b *binder) isSyntax(t *predicate.Token, entry *value.Function) bool {
	switch {
	case t.Kind == predicate.Operator:
		return entry != nil || t.Name == unaryPlus
	case t.Name == rowValue: // the span of a call by name would start at that name
		return uint(t.Span.Start) < uint(len(b.source)) && b.source[t.Span.Start] == '('
	}
	return t.Qualifier != "" || builtin.Of(entry).Layout.Form == op.CaseForm && builtin.Of(entry).Name == t.Name
}

// operation binds a call of a library's entry, which the token named.
func (b *binder) operation(
	t *predicate.Token, name string, entry *value.Function, args []*Node, at predicate.Span,
) *Node {
	if (name == "#>" || name == "#>>") && len(args) == 2 {
		args[1] = b.arrayAsText(args[1])
	}
	if t.Dialect == predicate.PostgresDialect {
		if n := b.postgresCall(t, builtin.Code(entry), args, at); n != nil {
			return n
		}
		entry = b.forPostgres(t, entry, args)
	}
	if n := b.shorthand(t, args, at); n != nil {
		return n
	}
	d := builtin.Of(entry)
	if n := b.byTypes(t, d, args, at); n != nil {
		return n
	}
	switch {
	case (d.Code == op.And || d.Code == op.Or || d.Code == op.Concat) && len(args) > 0,
		d.Code == op.Not && len(args) == 1:
		return b.chain(d.Code, args, at)
	case d.Code == op.Collate && len(args) == 1:
		return b.markCollation(b.variant(t.Dialect, name, t.Qualifier, t.Span), args[0], at)
	case d.Code == op.Cardinality && len(args) == 1 && args[0].is(array):
		return b.constant(value.OfInt(int64(len(args[0].Args))), at)
	case d.Code == op.IsNull && len(args) == 1 && args[0].is(array):
		return b.constant(value.OfBool(args[0].Value.Bool()), at)
	case d.Clock:
		return b.readClock(name, entry, args, at)
	case (d.Code == op.Add || d.Code == op.Subtract) && len(args) == 2 && (args[0].is(period) || args[1].is(period)),
		d.Layout.Form == op.IntervalForm:
		return b.shift(d.Code, args, at)
	case len(args) > 1 && args[0].is(row):
		return b.compareRows(d, args, at)
	case t.Qualifier != "" || d.Qualify != nil:
		entry = b.variant(t.Dialect, name, t.Qualifier, t.Span)
	}
	f := entry
	if t.Dialect != predicate.MySQLDialect || builtin.Code(entry) != op.Substring { // MySQL's takes no pattern
		f = b.overload(entry, args)
	}
	if t.Kind == predicate.Call {
		f = b.bounded(f)
	}
	n := b.apply(name, f, args, at)
	if d.Opposite != op.None {
		n.traits |= comparison
	}
	if t.Dialect == predicate.PostgresDialect && n.Type == value.Bigint && !n.IsColumn() && isNumericInPostgres(name) {
		if len(args) > 0 && args[0].Type == value.Double { // as in SIGN
			return b.cast(n, value.Double)
		}
		n.Type = value.Decimal
	}
	return n
}

// byTypes binds an operation whose meaning depends on what its arguments are, as that of + does.
// It returns nil for a call that is to be applied as it stands.
func (b *binder) byTypes(t *predicate.Token, d *builtin.Definition, args []*Node, at predicate.Span) *Node {
	switch code := d.Code; {
	case code == op.Cast && len(args) == 1:
		return b.explicitCast(t.Dialect, t.Qualifier, args[0], at)
	case code == op.Extract && len(args) == 1:
		return b.extract(t, args[0], at)
	case code == op.Age && len(args) == 1:
		return b.applyNamed(d.Name, at, b.today(at), args[0])
	case code == op.MakeInterval:
		return b.makeInterval(args, at)
	case len(args) < d.Min || len(args) > d.Max && d.Max >= 0 || len(args) == 0:
		return nil
	case code == op.Add, code == op.Subtract, code == op.Multiply, code == op.Divide, code == op.Negate,
		code == op.DateAdd, code == op.DateSub:
		return b.arithmetic(t.Dialect, code, args, at)
	case d.Echoes && d.Params[0] == value.ComparedParam:
		return b.pickInterval(d, args, at)
	}
	return b.timeFunction(d, args, at)
}

// overload returns the operation that f stands for, given its arguments.
func (b *binder) overload(f *value.Function, args []*Node) *value.Function {
	d, name := builtin.Of(f), ""
	if d.Overload == nil && d.OverloadByValue == nil {
		return f
	}
	types, values := b.types[:0], b.values[:0]
	for _, arg := range args {
		types, values = append(types, arg.Type), append(values, arg.Value)
	}
	if d.Overload != nil {
		name = d.Overload(types)
	} else {
		name = d.OverloadByValue(values)
	}
	if name == "" {
		return f
	}
	return named(name)
}

// variant returns a built-in function with its type, unit or variant, or nil after recording why
// there is none.
func (b *binder) variant(dialect predicate.Dialect, name, qualifier string, at predicate.Span) *value.Function {
	f, err := builtin.LibraryOf(dialect).Lookup(name, qualifier)
	if err != nil {
		b.fail(predicate.BadArgument, at, "%v", err)
	}
	return f
}

// qualified is variant for an operation that the planner itself has chosen.
func (b *binder) qualified(code op.Code, qualifier string, at predicate.Span) *value.Function {
	return b.variant(predicate.StandardDialect, builtin.Function(code).Name(), qualifier, at)
}

// pending holds arguments for the operator that comes next.
func (b *binder) pending(t trait, args []*Node, at predicate.Span) *Node {
	n := b.node(at)
	n.Args, n.traits = args, t
	for i, arg := range args {
		args[i] = b.operand(arg)
	}
	return n
}
