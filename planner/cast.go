package planner

import (
	"strings"

	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// This file binds the casts that a predicate spells out: CAST, CONVERT and ::.

func (b *binder) explicitCast(dialect predicate.Dialect, target string, x *Node, at predicate.Span) *Node {
	if element, isArray := strings.CutSuffix(target, "[]"); isArray {
		return b.castArray(dialect, element, x, at)
	}
	x = b.operand(x)
	if target == "BINARY" { // which is a text that is compared by its bytes
		return b.markCollation(b.qualified(op.Collate, target, at), b.castValue(dialect, "TEXT", x, at), at)
	}
	isText, source := x.isTextLiteral(), x.Span
	n := b.castValue(dialect, target, x, at)
	n.traits &^= literal
	if isText && n.isNull() && dialect == predicate.PostgresDialect {
		b.warn(ForeignMeaning, source, "the cast gives NULL, since %s is not %s", b.quote(source), describeType(target))
	}
	return n
}

// castTo returns the cast to a type. Each dialect takes the other's where it has none of its own.
func (b *binder) castTo(dialect predicate.Dialect, target string, at predicate.Span) *value.Function {
	library := builtin.LibraryOf(dialect)
	suffix, _ := library.Lookup("::", target) // which is nil if there is none
	if suffix != nil && dialect == predicate.PostgresDialect {
		return suffix
	}
	cast, _ := library.Lookup("CAST", target)
	if cast == nil && suffix != nil {
		return suffix
	}
	if cast == nil && dialect == predicate.PostgresDialect && !strings.Contains(target, "(") {
		const known = "int, bigint, numeric, float8, text, boolean, date, timestamp, timestamptz, time, interval, " +
			"uuid or jsonb"
		b.fail(predicate.BadArgument, at, "cannot CAST to %q: use %s", target, known)
	}
	return b.variant(dialect, "CAST", target, at)
}

func (b *binder) castValue(dialect predicate.Dialect, target string, x *Node, at predicate.Span) *Node {
	if name, places, sized := strings.Cut(target, "("); name == "TIMESTAMPTZ" || name == "TIME" || name == "TIMESTAMP" {
		if sized && (name != "TIMESTAMP" || dialect == predicate.PostgresDialect) {
			return b.castAtPlaces(dialect, name, "("+places, x, at)
		}
	}
	if target == "TIMESTAMPTZ" {
		return b.castToInstant(x, at)
	}
	f := b.castTo(dialect, target, at)
	if f == nil {
		return x
	}
	d := builtin.Of(f)
	isPostgres := d.Layout.Symbol == "::"
	if _, isBytes := b.bytes[x]; isBytes && d.Result == value.Text {
		x = b.cast(x, value.Text)
	}
	switch {
	case d.Result.IsTime() && isText(x) && (isPostgres && b.isTimeWord(x) || !isPostgres && b.zone != nil):
		x = b.castToInstant(x, x.Span)
	case isPostgres && x.Type.IsTime() && d.Result.IsNumber(),
		isPostgres && x.Type.IsNumber() && !x.is(loose) && d.Result.IsTime():
		return b.fail(predicate.TypeMismatch, at,
			"cannot cast %s, which is %s, to %s; there are EXTRACT(EPOCH FROM t) and TO_TIMESTAMP(n)",
			b.quote(x.Span), x.Type, target)
	case isPostgres && d.Result == value.Decimal && x.Type.IsExact():
		return b.applyNamed("*", at, x, b.constant(value.OfScaled(1, 0), at)) // which changes only the type
	case isPostgres && target == "TIMESTAMP" && x.Type == value.Timestamp:
		return b.wallClock(b.convert(x, value.TimeParam))
	case d.Code == op.ToClock && x.domain == op.Interval:
		return b.applyNamed("CLOCK_PLUS", at, b.constant(value.OfText("00:00"), at), x)
	case d.Domain != op.PlainText && d.Domain == x.domain && !x.IsConstant():
		return x
	case d.Code == op.ToInterval:
		x = b.convert(x, value.TextParam)
	case d.Code == op.ToClock && x.Type.IsTime(): // which stays a time, since its clock depends on the zone
	case d.Result == value.Text:
		reread(x, value.Text) // before the overload sees its type
	}
	n := b.apply("CAST", b.overload(f, b.list(x)), b.list(x), at)
	if isPostgres && d.Result == value.Timestamp {
		return b.wallClock(n)
	}
	return n
}

func isText(n *Node) bool { return n.Type == value.Text }

func (b *binder) isTimeWord(n *Node) bool {
	_, ok := b.timeWord(n.Value.Text())
	return ok
}

// castToInstant binds a cast to TIMESTAMP WITH TIME ZONE.
func (b *binder) castToInstant(x *Node, at predicate.Span) *Node {
	if !isText(x) {
		return b.asInstant(x)
	}
	if word, ok := b.timeWord(x.Value.Text()); ok {
		x.Value = value.OfText(word)
	}
	return b.applyNamed("TIMESTAMP_IN", at, x)
}

// castAtPlaces binds a cast to a time type that says how many places its seconds have.
func (b *binder) castAtPlaces(dialect predicate.Dialect, name, places string, x *Node, at predicate.Span) *Node {
	round := func(n *Node) *Node {
		return b.apply("CAST", b.castTo(dialect, "TIMESTAMP"+places, at), b.list(n), at)
	}
	if name != "TIME" {
		return round(b.castValue(dialect, name, x, at))
	}
	if !x.Type.IsTime() {
		x = b.addInterval(b.constant(value.OfDate(0), at), b.castValue(dialect, name, x, at), at)
	}
	return b.castValue(dialect, name, round(x), at)
}
