package machine

import (
	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

const (
	second, minute, hour, day = 1e6, 60e6, 3600e6, 86400e6 // in microseconds

	// Date functions are NULL outside the years 0 to 9999, which their definitions see to.
	firstDay, lastDay = kernel.FirstDay, kernel.LastDay
)

// inCalendar returns x, or loses it if some row may be outside the calendar, counted in units a day.
func (c calc) inCalendar(x ints, unit int64) ints {
	lo, hi := firstDay*unit, (lastDay+1)*unit-1
	if c.bound(&x); x.lost || lo <= x.lo && x.hi <= hi {
		return x
	}
	inside := c.mask() // the bounds may be those of NULL rows
	c.between(inside, x, lo, hi)
	c.andNot(inside, c.rows, inside)
	x.lo, x.hi, x.lost = max(x.lo, lo), min(x.hi, hi), !kernel.IsEmpty(inside)
	return x
}

// days returns the date of a DATE or TIMESTAMP.
func (c calc) days(s *slot) ints {
	if s.Type == value.Date {
		return c.inCalendar(s.exact().num, 1)
	}
	x := c.inCalendar(s.exact().num, day)
	if x.lost {
		return x
	}
	out := ints{Lanes: c.buffer(4), lo: firstDay, hi: lastDay, bounded: true}
	dst := kernel.As[int32](out.Lanes)
	for i, micros := range kernel.As[int64](c.lanes(x, 8)) {
		dst[i] = int32(uint64(micros-firstDay*day)/day) + firstDay
	}
	return out
}

func (m *Machine) calendar(n *planner.Node, out *slot, args []*slot) bool {
	c := calc{m, m.strict(out, args...)}
	var result ints
	switch op := n.Op(); op {
	case "DATEDIFF":
		result = c.sub(c.days(args[0]), c.days(args[1]))
	case "DATE_ADD", "DATE_SUB":
		result = c.shift(op, n.Func.Qualifier(), out.Type, args[0], args[1].exact())
	case "HOUR", "MINUTE", "SECOND":
		result = c.clockPart(op, args[0])
	case "DAYOFWEEK":
		const sunday = firstDay - 6
		result = c.add(c.rem(c.sub(c.days(args[0]), fixed(sunday)), fixed(7)), one)
	default:
		result = c.datePart(op, c.days(args[0]))
	}
	return m.setExact(out, whole(result))
}

// shift adds a whole number of units that have a fixed length.
func (c calc) shift(op, unit string, result value.Type, s *slot, amount exact) ints {
	var step int64
	switch unit {
	case "SECOND":
		step = second
	case "MINUTE":
		step = minute
	case "HOUR":
		step = hour
	case "DAY":
		step = day
	case "WEEK":
		step = 7 * day
	}
	if step == 0 || result != s.Type || amount.scale != 0 || !amount.den.isOne() {
		return ints{lost: true}
	}
	perDay := int64(day)
	if result == value.Date {
		step, perDay = step/day, 1
	}
	if op == "DATE_SUB" {
		step = -step
	}
	return c.inCalendar(c.add(c.inCalendar(s.exact().num, perDay), c.mul(amount.num, fixed(step))), perDay)
}

func (c calc) clockPart(op string, s *slot) ints {
	x := c.inCalendar(s.exact().num, day)
	if x.lost || s.Type != value.Timestamp {
		return ints{lost: true}
	}
	seconds := ints{Lanes: c.buffer(4), hi: day/second - 1, bounded: true}
	dst := kernel.As[int32](seconds.Lanes)
	for i, micros := range kernel.As[int64](c.lanes(x, 8)) {
		dst[i] = int32(uint64(micros-firstDay*day) % day / second)
	}
	switch op {
	case "HOUR":
		return c.quo(seconds, fixed(3600))
	case "MINUTE":
		seconds = c.quo(seconds, fixed(60))
	}
	return c.rem(seconds, fixed(60))
}

func (c calc) datePart(op string, days ints) ints {
	part := func(op kernel.Op, lo, hi int64) ints {
		x := c.lanes(days, 4)
		out := ints{Lanes: c.resultFor(x, days.Width), lo: lo, hi: hi, bounded: true}
		c.level.DatePart(op, out.Lanes, c.rows, x)
		return out
	}
	switch {
	case days.lost:
		return days
	case op == "YEAR":
		return part(kernel.Year, 0, 9999)
	case op == "MONTH":
		return part(kernel.Month, 1, 12)
	case op == "QUARTER":
		return c.quo(c.add(part(kernel.Month, 1, 12), fixed(2)), fixed(3))
	case op == "DAY":
		return part(kernel.Day, 1, 31)
	}
	year := part(kernel.Year, 0, 9999)
	before := func(every int64) ints { return c.quo(c.add(year, fixed(every-1)), fixed(every)) } // years, from 0
	leaps := c.add(c.sub(before(4), before(100)), before(400))
	return c.sub(c.sub(days, leaps), c.linear(year, 365, firstDay-1))
}
