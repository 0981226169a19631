package planner

import (
	"slices"
	"strings"

	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/internal/chrono"
	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// This file makes values that are held as TEXT, such as intervals and times of day, meet other
// values and compare by what they mean.

var domainTypes = map[op.Domain]string{op.TimeOfDay: "TIME", op.Interval: "INTERVAL", op.UUID: "UUID"}

// isLength reports whether n is an interval or a time of day, which compare by their microseconds.
func (n *Node) isLength() bool { return n.domain == op.Interval || n.domain == op.TimeOfDay }

// domainOf returns the domain of a call's TEXT. A choice has the one that all its results share.
func domainOf(f *value.Function, args []*Node) (domain op.Domain) {
	d := builtin.Of(f)
	if d.Domain != op.PlainText || len(args) == 0 {
		return d.Domain
	}
	results := f.Param(len(args)-1, len(args))
	if results != value.ChosenParam && !d.Echoes {
		return op.PlainText
	}
	for i, arg := range args {
		switch {
		case f.Param(i, len(args)) != results || arg.isNull():
		case arg.domain == op.PlainText || domain != op.PlainText && arg.domain != domain:
			return op.PlainText
		default:
			domain = arg.domain
		}
	}
	return domain
}

// firstIn returns the first of the picked arguments that has a domain, or nil.
func firstIn(args []*Node, picked []int) *Node {
	for _, i := range picked {
		if args[i].domain != op.PlainText && domainTypes[args[i].domain] != "" {
			return args[i]
		}
	}
	return nil
}

// compareByMeaning converts the picked arguments of a comparison to the domain that one has, and
// then puts in their place what they compare by.
func (b *binder) compareByMeaning(args []*Node, picked []int, d *builtin.Definition) {
	model := firstIn(args, picked)
	if model == nil {
		b.respellLiterals(args, picked)
		return
	}
	for _, i := range picked {
		args[i] = b.inDomain(args[i], model.domain)
		if args[i].isLength() && !d.Echoes {
			args[i] = b.length(args[i])
		}
	}
}

// chooseByMeaning converts the text among the results of a choice to the domain that one has,
// unless some literal is not of it.
func (b *binder) chooseByMeaning(args []*Node, picked []int) {
	model := firstIn(args, picked)
	if model == nil {
		b.respellChosen(args, picked)
		return
	}
	fits := func(i int) bool {
		n := args[i]
		return n.domain == model.domain || n.isNull() || n.is(literal) && !b.constantIn(model.domain, n.Value).IsNull()
	}
	if !slices.ContainsFunc(picked, func(i int) bool { return !fits(i) }) {
		for _, i := range picked {
			args[i] = b.inDomain(args[i], model.domain)
		}
	}
}

// respellLiterals prepares the picked string literals for a time or a boolean that is among them.
func (b *binder) respellLiterals(args []*Node, picked []int) {
	hasTime := slices.ContainsFunc(picked, func(i int) bool { return args[i].Type.IsTime() })
	hasBoolean := slices.ContainsFunc(picked, func(i int) bool {
		return args[i].Type == value.Boolean && !args[i].is(loose)
	})
	for _, i := range picked {
		switch n := args[i]; {
		case !n.isTextLiteral():
		case hasTime:
			b.respellTime(n)
		case hasBoolean:
			if truth := b.constantAs("BOOLEAN", n.Value); !truth.IsNull() {
				n.Value, n.Type, n.traits = truth, value.Boolean, 0
			}
		default:
			n.wall = !chrono.HasOffset(n.Value.Text())
		}
	}
}

// respellChosen only notes offsets, since a result of a choice may be meant as text.
func (b *binder) respellChosen(args []*Node, picked []int) {
	for _, i := range picked {
		if n := args[i]; n.is(literal) {
			n.wall = !chrono.HasOffset(n.Value.Text())
		}
	}
}

// castToDomain returns the cast that reads text of a domain. For a time it is MySQL's, which takes more.
func (b *binder) castToDomain(domain op.Domain) *value.Function {
	return b.castTo(predicate.StandardDialect, domainTypes[domain], predicate.Span{})
}

func (b *binder) constantIn(domain op.Domain, v value.Value) value.Value {
	v, _ = b.castToDomain(domain).Call([]value.Value{v}) // only a caller's function fails
	return v
}

// constantAs applies one of PostgreSQL's casts.
func (b *binder) constantAs(target string, v value.Value) value.Value {
	v, _ = b.castTo(predicate.PostgresDialect, target, predicate.Span{}).Call([]value.Value{v})
	return v
}

// inDomain converts text to a domain. A literal that is not of it is an error, and a cell is NULL.
func (b *binder) inDomain(n *Node, domain op.Domain) *Node {
	name := domainTypes[domain]
	switch {
	case n.domain == domain || n.isLength() && domain != op.UUID || n.Type == value.Null && !n.is(loose):
		return n
	case n.Type != value.Text && n.Type != value.Null && (!n.is(loose) || domain != op.UUID):
		return b.fail(predicate.TypeMismatch, n.Span, "%s is %s, but what it meets is %s; convert one with :: or CAST",
			b.quote(n.Span), n.Type, name)
	case n.is(literal):
		converted := b.constant(b.constantIn(domain, n.Value), n.Span)
		if converted.isNull() {
			return b.fail(predicate.BadArgument, n.Span, "%s is not %s", b.quote(n.Span), describeType(name))
		}
		converted.domain = domain
		return converted
	}
	return b.call(b.castToDomain(domain), b.list(b.convert(b.unquoted(n), value.TextParam)), n.Span)
}

// length returns the microseconds of an interval or a time of day, without making its text if it can.
func (b *binder) length(n *Node) *Node {
	switch code := n.code(); {
	case b.Verbatim:
	case code == op.Elapsed:
		return b.call(b.qualified(op.TimestampDiff, "MICROSECOND", n.Span), b.list(n.Args[1], n.Args[0]), n.Span)
	case code == op.ToClock && n.Args[0].Type.IsTime():
		return b.build(op.ClockOf, n.Span, n.Args[0])
	case code == op.ToInterval && n.Args[0].Type == value.Text:
		n = n.Args[0]
	case code == op.IntervalTimes && n.Args[1].Type == value.Bigint && n.Args[0].code() != op.IntervalTimes:
		return b.build(op.Multiply, n.Span, n.Args[1], b.length(n.Args[0]))
	}
	return b.build(op.IntervalLength, n.Span, n)
}

// pickInterval binds GREATEST, LEAST or NULLIF of intervals. It returns nil for other arguments.
func (b *binder) pickInterval(d *builtin.Definition, args []*Node, at predicate.Span) *Node {
	if !slices.ContainsFunc(args, func(n *Node) bool { return n.domain == op.Interval || n.is(period) }) {
		return nil
	}
	for i, arg := range args {
		args[i] = b.inDomain(b.operand(arg), op.Interval)
	}
	n := b.applyNamed("INTERVAL_"+strings.TrimPrefix(d.Name, "PG_"), at, args...)
	n.domain = op.Interval
	return n
}
