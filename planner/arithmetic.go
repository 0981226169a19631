package planner

import (
	"slices"
	"strings"

	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// This file finds what + - * and / mean when an operand is a date, a timestamp, a time of day or an interval.

// A quantity is what an operand of arithmetic is.
type quantity uint8

const (
	anyOther quantity = iota
	aNumber
	aDate
	aTimestamp
	aTimeOfDay
	anInterval
	someText // a literal or a column, which takes its meaning from the other operand
	aNull    // or a parameter that has no value yet
)

func quantityOf(n *Node) quantity {
	switch {
	case n.is(period), n.domain == op.Interval:
		return anInterval
	case n.is(pending):
		return anyOther
	case n.domain == op.TimeOfDay:
		return aTimeOfDay
	case n.Type == value.Date:
		return aDate
	case n.Type == value.Timestamp:
		return aTimestamp
	case n.Type.IsNumber():
		return aNumber
	case n.Type == value.Null && !n.is(loose):
		return aNull
	}
	return someText
}

func (q quantity) isTime() bool   { return q == aDate || q == aTimestamp }
func (q quantity) isLength() bool { return q == aTimeOfDay || q == anInterval }

// arithmetic returns nil for an operation on plain numbers, and for MySQL's t + INTERVAL n unit.
func (b *binder) arithmetic(dialect predicate.Dialect, code op.Code, args []*Node, at predicate.Span) *Node {
	if !slices.ContainsFunc(args, func(n *Node) bool { return n.Type.IsTime() || n.isLength() || n.is(period) }) {
		if code == op.Divide && dialect == predicate.PostgresDialect {
			return b.divideInPostgres(args, at)
		}
		return nil
	}
	x, y := args[0], args[len(args)-1]
	if (code == op.DateAdd || code == op.DateSub) && !quantityOf(y).isLength() {
		return nil
	}
	switch code {
	case op.Add, op.DateAdd:
		return b.sum(dialect, op.Add, x, y, at)
	case op.Subtract, op.DateSub:
		return b.sum(dialect, op.Subtract, x, y, at)
	case op.Negate:
		y = b.constant(value.OfInt(-1), at)
	case op.Multiply:
		if quantityOf(y).isLength() {
			x, y = y, x
		}
	default:
	}
	switch {
	case !quantityOf(x).isLength():
		return nil
	case quantityOf(y).isLength():
		const message = "an interval can be scaled only by a number; there is EXTRACT(EPOCH FROM interval)"
		return b.fail(predicate.TypeMismatch, at, message)
	case code == op.Divide:
		return b.applyNamed("INTERVAL_OVER", at, x, y)
	}
	return b.applyNamed("INTERVAL_TIMES", at, x, y)
}

// sum binds + or -.
func (b *binder) sum(dialect predicate.Dialect, code op.Code, x, y *Node, at predicate.Span) *Node {
	p, q := quantityOf(x), quantityOf(y)
	if y.is(period) && !p.isLength() || x.is(period) && !q.isLength() && code == op.Add {
		return nil
	}
	x, y = b.operand(x), b.operand(y)
	x = b.resolveText(x, q, code == op.Subtract, false)
	y = b.resolveText(y, quantityOf(x), code == op.Subtract, true)
	p, q = quantityOf(x), quantityOf(y)
	if code == op.Add && (q.isTime() && !p.isTime() || q == aTimeOfDay && p == anInterval) {
		x, y, p, q = y, x, q, p
	}
	switch {
	case b.err != nil:
		return x
	case p == aNull || q == aNull:
		n := b.applyNamed("INTERVAL_SUM", at, x, y) // which stands for any strict call
		n.Type, n.domain = value.Null, op.PlainText
		return n
	case p.isTime() && q.isLength():
		return b.addInterval(x, b.signed(code, y), at)
	case p.isLength() && q.isLength():
		return b.sumOfLengths(dialect, code, x, y, at)
	case dialect == predicate.MySQLDialect: // there a date is its digits, as in 20240229 + 1
		return nil
	case p == aDate && y.Type == value.Bigint && code == op.Add:
		return b.move(op.DateAdd, x, y, "DAY", at, at)
	case p == aDate && y.Type == value.Bigint:
		return b.move(op.DateSub, x, y, "DAY", at, at)
	case p == aDate && q == aDate && code == op.Subtract:
		x.traits, y.traits = x.traits&^loose, y.traits&^loose
		return b.build(op.DateDiff, at, x, y)
	case p.isTime() && q.isTime() && code == op.Subtract:
		return b.apply("-", builtin.Function(op.Elapsed), b.list(x, y), at)
	}
	const message = "cannot work out %s %s %s; a time takes + INTERVAL n unit, and a date also whole days"
	return b.fail(predicate.TypeMismatch, at, message,
		typeName(x), builtin.Function(code).Name(), typeName(y))
}

func typeName(n *Node) string {
	if name := domainTypes[n.domain]; name != "" {
		return name
	}
	return n.Type.String()
}

func (b *binder) signed(code op.Code, interval *Node) *Node {
	if code == op.Add {
		return interval
	}
	return b.build(op.IntervalTimes, interval.Span, interval, b.constant(value.OfInt(-1), interval.Span))
}

// sumOfLengths adds or subtracts intervals and times of day. A time of day goes round the clock, except in MySQL.
func (b *binder) sumOfLengths(dialect predicate.Dialect, code op.Code, x, y *Node, at predicate.Span) *Node {
	isClock := x.domain == op.TimeOfDay && y.domain == op.Interval
	if isClock && dialect != predicate.MySQLDialect {
		return b.applyNamed("CLOCK_PLUS", at, x, b.signed(code, y))
	}
	return b.build(op.IntervalSum, at, x, b.signed(code, y))
}

// resolveText converts text to what it can be beside the other operand of + or -.
func (b *binder) resolveText(n *Node, other quantity, subtracts, isSecond bool) *Node {
	if quantityOf(n) != someText {
		return n
	}
	mayBeTime := subtracts && other.isTime() || other.isLength() && (!subtracts || !isSecond)
	if mayBeTime && b.seemsTime(n, other) {
		return b.convert(n, value.TimeParam)
	}
	if v, _ := parseAs(n, value.Bigint); v.Type() == value.Bigint && other == aDate {
		return b.convert(n, value.IntegerParam)
	}
	if n.is(literal) && other == aTimeOfDay && subtracts && !b.constantAs("TIME", n.Value).IsNull() {
		return b.inDomain(n, op.TimeOfDay)
	}
	if other.isTime() && subtracts && !isSecond || !n.is(literal|loose) && !n.canAdapt() {
		return b.fail(predicate.TypeMismatch, n.Span,
			"%s is TEXT; convert it with ::timestamp, ::date, ::time or ::interval", b.quote(n.Span))
	}
	return b.inDomain(n, op.Interval)
}

// seemsTime reports whether text is better read as a date or a timestamp than as an interval.
func (b *binder) seemsTime(n *Node, other quantity) bool {
	if n.canAdapt() {
		return true
	}
	if n.is(loose) {
		return other.isLength() || n.Type == value.Null || b.described(n).Resembles.IsTime()
	}
	if strings.Trim(n.Value.Text(), "0123456789") != "" || other.isLength() {
		b.respellTime(n)
	}
	_, ok := parseAs(n, value.Timestamp)
	return ok
}
