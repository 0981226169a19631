package planner

import (
	"strings"

	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/internal/chrono"
	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// This file binds the functions that take a field of a time, a time of day or an interval.

// timeFunction returns nil for a call that is to be applied as it stands.
func (b *binder) timeFunction(d *builtin.Definition, args []*Node, at predicate.Span) *Node {
	switch d.Code {
	case op.DatePart:
		return b.cast(b.field(args[0], b.operand(args[1]), at), value.Double)
	case op.DateTrunc:
		return b.floorTime(args, at)
	case op.FormatTime:
		return b.formatTime(args, at)
	case op.ConvertZone:
		n := b.applyNamed(d.Name, at, b.wallClock(b.asTimestamp(args[0])), args[1], args[2])
		n.wall = true
		return n
	case op.Hour, op.Minute, op.Second, op.Microsecond:
		return b.clockField(chrono.ParseField(d.Name), args[0], at)
	default:
		return nil
	}
}

// extract binds EXTRACT, unless it is one of MySQL's units of a date or a timestamp.
func (b *binder) extract(t *predicate.Token, x *Node, at predicate.Span) *Node {
	field := chrono.ParseField(t.Qualifier)
	mysqlUnit, _ := builtin.LibraryOf(t.Dialect).Lookup("EXTRACT", t.Qualifier) // which is nil if there is none
	isMySQL := mysqlUnit != nil && t.Dialect != predicate.PostgresDialect
	switch {
	case field == chrono.NoField:
		return nil
	case isMySQL && x.domain != op.Interval && !x.is(period):
		return b.clockField(field, x, at)
	}
	n := b.field(b.textLiteral(strings.ToLower(t.Qualifier), t.Span), b.operand(x), at)
	n.Type = value.Decimal
	return n
}

// clockField binds MySQL's HOUR, MINUTE, SECOND or MICROSECOND of a time of day, which have no
// sign. It returns nil for any other field or argument.
func (b *binder) clockField(field chrono.Field, x *Node, at predicate.Span) *Node {
	_, isDate := parseAs(x, value.Timestamp)
	isClock := x.is(literal) && !isDate && strings.Contains(x.Value.Text(), ":") &&
		!b.constantIn(op.TimeOfDay, x.Value).IsNull()
	if !x.isLength() && !isClock || field > chrono.Hours {
		return nil
	}
	micros, _ := field.Length()
	n := b.build(op.Abs, at, b.length(b.inDomain(x, op.TimeOfDay)))
	n = b.build(op.DivideWhole, at, n, b.constant(value.OfInt(micros), at))
	switch field {
	case chrono.Hours:
		return n
	case chrono.Microseconds:
		return b.build(op.Remainder, at, n, b.constant(value.OfInt(chrono.Second), at))
	default:
		return b.build(op.Remainder, at, n, b.constant(value.OfInt(60), at))
	}
}

// sharedFields are those that one of MySQL's functions also gives, and so has a fast path for.
var sharedFields = map[chrono.Field]string{
	chrono.Years: "YEAR", chrono.Quarters: "QUARTER", chrono.Months: "MONTH", chrono.DayOfMonth: "DAY",
	chrono.Hours: "HOUR", chrono.Minutes: "MINUTE", chrono.DayOfYear: "DAYOFYEAR",
}

// field returns one of PostgreSQL's fields as an exact number.
func (b *binder) field(name, x *Node, at predicate.Span) *Node {
	field := chrono.ParseField(name.Value.Text())
	inSeconds := func(micros *Node) *Node {
		return b.build(op.Multiply, at, micros, b.constant(value.OfScaled(1, 6), at))
	}
	switch {
	case field == chrono.Epoch && (x.code() == op.Elapsed || x.domain == op.TimeOfDay):
		return inSeconds(b.length(x))
	case field == chrono.DayOfMonth && x.code() == op.Elapsed && !b.Verbatim:
		return b.build(op.DivideWhole, at, b.length(x), b.constant(value.OfInt(chrono.Day), at))
	case x.isLength():
		return b.applyNamed("INTERVAL_FIELD", at, x, name)
	case sharedFields[field] != "":
		return b.applyNamed(sharedFields[field], at, x)
	case field == chrono.DayOfWeek:
		return b.build(op.Subtract, at, b.applyNamed("DAYOFWEEK", at, x), b.constant(value.OfInt(1), at))
	case field == chrono.Epoch:
		start := b.constant(value.OfTimestamp(0), at)
		return inSeconds(b.call(b.qualified(op.TimestampDiff, "MICROSECOND", at), b.list(start, b.asTimestamp(x)), at))
	}
	return b.applyNamed("TIME_FIELD", at, x, name)
}

// floorTime binds DATE_TRUNC with the time first, where the planner looks for it.
func (b *binder) floorTime(args []*Node, at predicate.Span) *Node {
	unit, x := args[0], b.operand(args[1])
	switch {
	case x.isLength() && len(args) == 2:
		return b.applyNamed("INTERVAL_FLOOR", at, x, unit)
	case len(args) == 3:
		return b.applyNamed("TIME_FLOOR", at, b.asInstant(x), unit, b.applyNamed("PG_ZONE", args[2].Span, args[2]))
	}
	isDate := x.Type == value.Date
	n := b.applyNamed("TIME_FLOOR", at, x, unit)
	if isDate { // which PostgreSQL takes for its midnight's instant
		return b.instant(n)
	}
	return n
}

// formatTime binds TO_CHAR. An instant is given its zone even in UTC, since a format may show that.
func (b *binder) formatTime(args []*Node, at predicate.Span) *Node {
	switch x := b.operand(args[0]); {
	case len(args) > 2:
		return nil
	case x.isLength():
		return b.apply("TO_CHAR", b.bounded(named("INTERVAL_TO_CHAR")), b.list(x, args[1]), at)
	case x.Type.IsNumber():
		return b.fail(predicate.Unsupported, at, "TO_CHAR of a number is not supported: there are ROUND and LPAD")
	case x.Type == value.Timestamp && x.wall:
		return nil
	default:
		f := b.bounded(b.knowingZone(builtin.Function(op.FormatTime)))
		return b.apply("TO_CHAR", f, b.list(b.asInstant(x), args[1], b.zoneName(at)), at)
	}
}
