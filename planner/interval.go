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

// This file makes intervals, and moves times by them.

// period binds INTERVAL n unit. A compound unit, such as HOUR_MINUTE, becomes an amount of its last.
func (b *binder) period(t *predicate.Token, args []*Node, at predicate.Span) *Node {
	n, unit := b.pending(period, args, at), t.Qualifier
	if amount := builtin.LibraryOf(t.Dialect).Entry(unit + "_AMOUNT"); amount != nil {
		text := args[0]
		if text.IsConstant() && text.Type == value.Decimal && strings.Trim(b.quote(text.Span), "-.0123456789") == "" {
			text = b.textLiteral(b.quote(text.Span), text.Span) // 1.30 is an hour and a half, not 1.3
		}
		args[0], unit = b.apply(interval, amount, b.list(text), at), unit[strings.IndexByte(unit, '_')+1:]
	}
	n.Value = value.OfText(unit)
	isPostgres := t.Dialect == predicate.PostgresDialect
	quoted := args[0].is(literal) && strings.Contains(args[0].Value.Text(), ".")
	if unit != "SECOND" && (isPostgres || quoted) { // MySQL rounds a number, but cuts the fraction from text
		args[0] = b.applyNamed("TRUNCATE", at, args[0], b.constant(value.OfInt(0), at))
	}
	if !isPostgres {
		return n
	}
	return b.periodValue(n)
}

// periodValue makes an interval of INTERVAL n unit.
func (b *binder) periodValue(n *Node) *Node {
	f := b.qualified(op.DateAdd, n.Value.Text(), n.Span)
	if f == nil {
		return b.constant(value.Value{}, n.Span)
	}
	unit, amount := builtin.Of(f).Unit, b.convert(n.Args[0], value.IntegerParam)
	if unit.Micros != chrono.Second {
		amount = b.apply("CAST", builtin.Function(op.ToSigned), b.list(amount), amount.Span)
	}
	one := chrono.Interval{Months: unit.Months, Days: unit.Micros / chrono.Day, Micros: unit.Micros % chrono.Day}
	return b.build(op.IntervalTimes, n.Span, b.intervalConstant(one, n.Span), amount)
}

func (b *binder) intervalConstant(i chrono.Interval, at predicate.Span) *Node {
	n := b.constant(value.OfText(string(i.Append(nil))), at)
	n.domain = op.Interval
	return n
}

// makeInterval binds a call of MAKE_INTERVAL that has arguments by name, and returns nil for any other.
func (b *binder) makeInterval(args []*Node, at predicate.Span) *Node {
	names := []string{"YEARS", "MONTHS", "WEEKS", "DAYS", "HOURS", "MINS", "SECS"}
	if len(args) == 0 || len(args) > len(names) || !args[len(args)-1].is(labelled) {
		return nil
	}
	ordered, place := make([]*Node, len(names)), 0
	for i, arg := range args {
		place = i
		if arg.is(labelled) {
			place, arg = slices.Index(names, arg.Value.Text()), arg.Args[0]
		}
		if place < 0 || ordered[place] != nil {
			const message = "MAKE_INTERVAL takes each of years, months, weeks, days, hours, mins and secs at most once"
			return b.fail(predicate.BadArgument, args[i].Span, message)
		}
		ordered[place] = arg
	}
	if len(args) == 1 { // as a multiple of a constant, it can be added without making its text
		n := b.pending(period, ordered[place:place+1], at)
		n.Value = value.OfText([]string{"YEAR", "MONTH", "WEEK", "DAY", "HOUR", "MINUTE", "SECOND"}[place])
		return b.periodValue(n)
	}
	for i := range ordered {
		if ordered[i] == nil {
			ordered[i] = b.constant(value.OfInt(0), at)
		}
	}
	return b.applyNamed("MAKE_INTERVAL", at, ordered...)
}

// shift binds MySQL's date arithmetic, in which a DATE that moves by whole days stays one.
func (b *binder) shift(code op.Code, args []*Node, at predicate.Span) *Node {
	if code == op.Add && args[0].is(period) {
		args[0], args[1] = args[1], args[0]
	}
	switch code {
	case op.Add:
		code = op.DateAdd
	case op.Subtract:
		code = op.DateSub
	}
	if code != op.DateAdd && code != op.DateSub || len(args) != 2 || !args[1].is(period) {
		return b.fail(predicate.TypeMismatch, at, "write date + INTERVAL n unit, or DATE_ADD(date, INTERVAL n unit)")
	}
	return b.move(code, args[0], args[1].Args[0], args[1].Value.Text(), at, args[1].Span)
}

func (b *binder) move(code op.Code, t, amount *Node, unit string, at, unitAt predicate.Span) *Node {
	return b.apply(builtin.Function(code).Name(), b.qualified(code, unit, unitAt), b.list(t, amount), at)
}

// addInterval moves a time by an interval, and gives a TIMESTAMP. A constant interval, or a whole
// multiple of one, becomes a step of date arithmetic for each of its parts.
func (b *binder) addInterval(t, i *Node, at predicate.Span) *Node {
	b.allowTimes(t)
	t = b.convert(t, value.TimeParam)
	steps, times, ok := b.stepsOf(i)
	if !ok {
		return b.applyNamed("ADD_INTERVAL", at, t, i)
	}
	for _, s := range steps {
		code := op.DateAdd
		if s.amount < 0 {
			code, s.amount = op.DateSub, -s.amount
		}
		amount := b.constant(value.OfInt(s.amount), i.Span)
		switch {
		case times != nil && s.amount == 1:
			amount = times
		case times != nil:
			amount = b.build(op.Multiply, i.Span, times, amount)
		}
		t = b.move(code, t, amount, s.unit, at, i.Span)
	}
	return b.cast(t, value.Timestamp)
}

// A shiftStep is a part of a constant interval.
type shiftStep struct {
	amount int64
	unit   string
}

// stepsOf takes apart an interval that is a constant, or so many times a constant.
func (b *binder) stepsOf(n *Node) (steps []shiftStep, times *Node, ok bool) {
	sign := int64(1)
	if n.code() == op.IntervalTimes && n.Args[1].Value.Type() == value.Bigint && n.Args[1].Value.Float() == -1 {
		n, sign = n.Args[0], -1
	}
	if n.code() == op.IntervalTimes && n.Args[1].Type == value.Bigint {
		n, times = n.Args[0], n.Args[1]
	}
	i, ok := chrono.ParseInterval(n.Value.Text())
	if !ok || b.Verbatim || max(i.Micros, -i.Micros-1) > 1<<60 {
		return nil, nil, false
	}
	if times != nil && b.zone != nil && (i.Months != 0 || i.Days != 0) {
		// A step of no days would still go by the wall clock, and so leave an hour that comes twice.
		return nil, nil, false
	}
	clock := shiftStep{sign * i.Micros, "MICROSECOND"}
	for k, length := range []int64{chrono.Second, chrono.Minute, chrono.Hour} {
		if i.Micros%length == 0 {
			clock = shiftStep{sign * i.Micros / length, []string{"SECOND", "MINUTE", "HOUR"}[k]}
		}
	}
	steps = []shiftStep{{sign * i.Months, "MONTH"}, {sign * i.Days, "DAY"}, clock}
	steps = slices.DeleteFunc(steps, func(s shiftStep) bool { return s.amount == 0 })
	return steps, times, len(steps) == 1 || len(steps) > 1 && (times == nil || times.repeatable())
}
