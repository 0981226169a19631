package machine

import (
	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

const (
	second, minute, hour, day = 1e6, 60e6, 3600e6, 86400e6 // in microseconds

	// Date functions are NULL outside the years 0 to 9999, which their definitions see to.
	firstDay, lastDay = -719528, 2932896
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

// datePart splits days with no branch, in a calendar whose years start in March, so that the
// leap day comes last, and which starts 400 years before year 0, so that nothing is negative.
func (c calc) datePart(op string, days ints) ints {
	if days.lost {
		return days
	}
	const start = firstDay + 60 - 146097
	split := func(days int32) (year, dayOfYear uint32) {
		n := 4*uint32(days-start) + 3
		century, rest := n/146097, n%146097|3
		return 100*century + rest/1461, rest % 1461 / 4
	}
	out := ints{Lanes: c.buffer(4), hi: 9999, bounded: true}
	src := kernel.As[int32](c.lanes(days, 4))
	switch dst := kernel.As[uint32](out.Lanes)[:len(src)]; op {
	case "YEAR":
		for i := range src {
			year, d := split(src[i])
			dst[i] = year - 400 + uint32(kernel.Bit(d >= 306))
		}
	case "DAY":
		for i := range src {
			_, d := split(src[i])
			dst[i] = (5*d+2)%153/5 + 1
		}
	case "DAYOFYEAR":
		for i := range src {
			year, d := split(src[i])
			leap := uint32(kernel.Bit(year%4 == 0) & (kernel.Bit(year%100 != 0) | kernel.Bit(year%400 == 0)))
			dst[i] = d + 60 + leap - uint32(kernel.Bit(d >= 306))*(365+leap)
		}
	default:
		for i := range src {
			_, d := split(src[i])
			dst[i] = (5*d+461)/153 - 12*uint32(kernel.Bit(d >= 306))
		}
		if op == "QUARTER" {
			return c.quo(c.add(out, fixed(2)), fixed(3))
		}
	}
	return out
}
