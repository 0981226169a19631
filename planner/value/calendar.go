package value

import (
	"errors"
	"fmt"
)

// Lengths of time in microseconds.
const (
	second = 1_000_000
	minute = 60 * second
	hour   = 60 * minute
	day    = 24 * hour
)

// The calendar is Gregorian throughout, and runs from 0000-01-01 to 9999-12-31.
const firstDay, lastDay = -719528, 2932896

// Counting years from March puts the leap day last, and counting from the year -400 keeps
// every term positive.
const (
	daysPerEra = 146097 // 400 years
	epoch      = 719468 + daysPerEra
)

func daysOf(year, month, date int64) int64 {
	months := (year+400)*12 + month - 3
	y := months / 12
	return y*365 + y/4 - y/100 + y/400 + (153*(months%12)+2)/5 + date - 1 - epoch
}

func civil(days int64) (year, month, date int64) {
	n := 4*uint64(days+epoch) + 3
	century, n := n/daysPerEra, n%daysPerEra|3
	y, dayOfYear := 100*century+n/1461, n%1461/4
	m := (5*dayOfYear + 2) / 153
	return int64(y+(m+2)/12) - 400, int64((m+2)%12 + 1), int64(dayOfYear - (153*m+2)/5 + 1)
}

func daysIn(year, month int64) int64 {
	if month != 2 {
		return 30 + (month+month/8)&1
	}
	return daysOf(year, 3, 1) - daysOf(year, 2, 1)
}

// split returns a DATE or TIMESTAMP as a day and the microseconds since its midnight.
func (v Value) split() (days, clock int64) {
	if v.tag.typ == Date {
		return v.n, 0
	}
	if days, clock = v.n/day, v.n%day; clock < 0 {
		return days - 1, clock + day
	}
	return days, clock
}

// timestampAt returns a TIMESTAMP, or NULL outside the calendar.
func timestampAt(micros int64) Value {
	if micros < firstDay*day || micros >= (lastDay+1)*day {
		return Value{}
	}
	return OfTimestamp(micros)
}

func inCalendar(v Value) bool {
	days, _ := v.split()
	return firstDay <= days && days <= lastDay
}

// part makes a function of a time's day and clock.
func part(f func(days, clock int64) int64) body {
	return func(a []Value) Value {
		if !inCalendar(a[0]) {
			return Value{}
		}
		return OfInt(f(a[0].split()))
	}
}

func yearOf(days, _ int64) int64      { y, _, _ := civil(days); return y }
func monthOf(days, _ int64) int64     { _, m, _ := civil(days); return m }
func dayOfMonth(days, _ int64) int64  { _, _, d := civil(days); return d }
func quarterOf(days, _ int64) int64   { return (monthOf(days, 0) + 2) / 3 }
func dayOfYear(days, _ int64) int64   { return days - daysOf(yearOf(days, 0), 1, 1) + 1 }
func dayOfWeek(days, _ int64) int64   { return (days%7+11)%7 + 1 } // Sunday is 1
func weekOf(days, _ int64) int64      { return (dayOfYear(days, 0) + 7 - dayOfWeek(days, 0)) / 7 }
func yearMonthOf(days, _ int64) int64 { y, m, _ := civil(days); return y*100 + m }

func daysBetween(a []Value) Value {
	if !inCalendar(a[0]) || !inCalendar(a[1]) {
		return Value{}
	}
	to, _ := a[0].split()
	from, _ := a[1].split()
	return OfInt(to - from)
}

// A unit is a length of time: so many microseconds, or else so many months.
type unit struct{ micros, months int64 }

const unitNames = "MICROSECOND, SECOND, MINUTE, HOUR, DAY, WEEK, MONTH, QUARTER or YEAR"

var units = map[string]unit{
	"MICROSECOND": {micros: 1}, "SECOND": {micros: second}, "MINUTE": {micros: minute},
	"HOUR": {micros: hour}, "DAY": {micros: day}, "WEEK": {micros: 7 * day},
	"MONTH": {months: 1}, "QUARTER": {months: 3}, "YEAR": {months: 12},
}

func unknownUnit(name string) error {
	if name == "" {
		return errors.New("a unit of time is missing: use " + unitNames)
	}
	return fmt.Errorf("unknown unit %q: use %s", name, unitNames)
}

// result is the type of a time of type t that has been moved by this unit.
func (u unit) result(t Type) Type {
	if t == Date && u.micros%day == 0 {
		return Date
	}
	return Timestamp
}

// move adds sign * amount units to a time. Only seconds may have a fraction. A day that the
// new month lacks becomes its last.
func (u unit) move(t, amount Value, sign int64) Value {
	step := u.micros + u.months
	if u.micros == second && amount.tag.typ != Bigint {
		if amount = amount.exact(); amount.IsNull() {
			return amount
		}
		amount, step = multiply(amount, OfInt(second)), 1
	}
	n, ok := mul64(sign*amount.count(), step)
	if !ok || !inCalendar(t) || magnitude(n) > 1<<60 {
		return Value{}
	}
	days, clock := t.split()
	if u.months != 0 {
		year, month, date := civil(days)
		if n += year*12 + month - 1; n < 0 || n >= 10000*12 {
			return Value{}
		}
		year, month = n/12, n%12+1
		days, n = daysOf(year, month, min(date, daysIn(year, month))), 0
	}
	v := timestampAt(days*day + clock + n)
	if !v.IsNull() && u.result(t.tag.typ) == Date {
		return OfDate(v.n / day)
	}
	return v
}

// elapsed counts the whole units from one time to another.
func (u unit) elapsed(a []Value) Value {
	if !inCalendar(a[0]) || !inCalendar(a[1]) {
		return Value{}
	}
	// position is a time on a scale where every month is 32 days long, if months are counted.
	position := func(t Value) int64 {
		days, clock := t.split()
		if u.months != 0 {
			year, month, date := civil(days)
			days = (year*12+month)*32 + date
		}
		return days*day + clock
	}
	return OfInt((position(a[1]) - position(a[0])) / (u.micros + u.months*32*day))
}
