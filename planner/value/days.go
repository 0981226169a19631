package value

import (
	"math"
	"time"

	"github.com/wherec/wherec/internal/op"
)

// This file holds MySQL's functions that name days, number them and their weeks, and make them
// from numbers.

var dayFunctions = []definition{
	timePart(func(days, _ int64) int64 { return weekdayOf(days, true) }, definition{
		Name: "WEEKDAY", Daily: always, Help: "from 0, which is Monday, to 6",
	}),
	timePart(func(days, _ int64) int64 { _, week := isoWeeks.week(days); return week }, definition{
		Name: "WEEKOFYEAR", Daily: always, Help: "the week of ISO 8601, which is mode 3",
	}),
	{
		Name: "WEEK_IN_MODE", Unlisted: true, Layout: op.Layout{Symbol: "WEEK"},
		Usage: "WEEK(t, mode)", Help: "the week, by the table below",
		Params: []Param{TimeParam, IntegerParam}, Result: Bigint,
		Values:   inWeekMode(0, func(_, week int64) int64 { return week }),
		SeesNull: true, Daily: always,
	},
	{
		Name:  "YEARWEEK",
		Usage: "YEARWEEK(t[, mode])", Help: "the week's year and the week, which is never 0, as in 202409",
		Params: []Param{TimeParam, IntegerParam}, Optional: 1, Result: Bigint,
		Values:   inWeekMode(noWeekZero, func(year, week int64) int64 { return year*100 + week }),
		SeesNull: true, Daily: always,
	},
	ofDay(func(days int64) Value { return OfText(dayName(days)) }, definition{
		Name: "DAYNAME", Result: Text, Help: "`Monday` and so on",
	}),
	ofDay(func(days int64) Value { return OfText(time.Month(monthOf(days, 0)).String()) }, definition{
		Name: "MONTHNAME", Result: Text, Help: "`January` and so on",
	}),
	ofDay(lastDayOfMonth, definition{Name: "LAST_DAY", Result: Date,
		Help: "the month's last day", Monotonic: op.InEach}),
	{
		Name:   "MAKEDATE",
		Usage:  "MAKEDATE(year, n)",
		Help:   "the `n`th day from the start of a year; years below 100 are from 1970 to 2069",
		Params: []Param{IntegerParam, IntegerParam}, Result: Date,
		Values: nthDayOfYear,
	},
	timePart(func(days, _ int64) int64 { return days - firstDay }, definition{
		Name: "TO_DAYS", Daily: always, Help: "the days since the year 0 began", Monotonic: op.InEach,
	}),
	timePart(func(days, clock int64) int64 { return ((days-firstDay)*day + clock) / second }, definition{
		Name: "TO_SECONDS", Help: "the whole seconds since then", Monotonic: op.InEach,
	}),
	{
		Name:  "FROM_DAYS",
		Usage: "FROM_DAYS(n)", Help: "the day with that number, from the year 1",
		Params: []Param{IntegerParam}, Result: Date,
		Values:    func(a []Value) Value { return dateFromYearOne(a[0].count() + firstDay) },
		Monotonic: op.InEach,
	},
	{
		Code: op.UnixTimestamp, Name: "UNIX_TIMESTAMP",
		Usage:  "UNIX_TIMESTAMP([t])",
		Help:   "the seconds since 1970 began in UTC, by default to now; 0 before that and after 3001-01-18",
		Params: []Param{TimeParam}, Result: Decimal, Zone: op.OnInstants,
		Values: unixSeconds,
	},
	{
		Code: op.FromUnixTime, Name: "FROM_UNIXTIME",
		Usage:  "FROM_UNIXTIME(n[, format])",
		Help:   "the time so many seconds into that range, perhaps through `DATE_FORMAT`",
		Params: []Param{IntegerParam}, Result: Timestamp, Zone: op.OnInstants,
		Values:    fromUnixSeconds,
		Monotonic: op.InEach,
	},
}

func always([]Value) bool { return true }

// ofDay completes the definition of a function of a time's day.
func ofDay(f func(days int64) Value, d definition) definition {
	d.Usage, d.Params, d.Daily = d.Name+"(t)", []Param{TimeParam}, always
	d.Values = func(a []Value) Value {
		if !inCalendar(a[0]) {
			return Value{}
		}
		days, _ := a[0].split()
		return f(days)
	}
	return d
}

// weekdayOf counts from 0, which is Monday or Sunday.
func weekdayOf(days int64, fromMonday bool) int64 {
	if fromMonday {
		days--
	}
	return dayOfWeek(days, 0) - 1
}

func dayName(days int64) string { return time.Weekday(weekdayOf(days, false)).String() }

// A weekMode is one of MySQL's eight ways to number weeks.
type weekMode int64

const (
	mondayFirst weekMode = 1 << iota
	noWeekZero           // a week that two years share is counted in one of them
	otherStart           // week 1 is the first whole one from Monday, or the first with four days from Sunday

	isoWeeks = mondayFirst | noWeekZero
)

// weekOne returns the day on which a year's week 1 starts.
func (m weekMode) weekOne(year int64) int64 {
	anchor := daysOf(year, 1, 7) // which is always in the first whole week
	if (m&mondayFirst != 0) != (m&otherStart != 0) {
		anchor -= 3 // as the 4th is in the first with four days
	}
	return anchor - weekdayOf(anchor, m&mondayFirst != 0)
}

func (m weekMode) week(days int64) (year, week int64) {
	year = yearOf(days, 0)
	switch {
	case m&noWeekZero == 0:
	case days < m.weekOne(year):
		year--
	case days >= m.weekOne(year+1):
		year++
	}
	return year, (days + 7 - m.weekOne(year)) / 7
}

// inWeekMode makes a function of a time and a mode, for which NULL is 0.
func inWeekMode(always weekMode, f func(year, week int64) int64) body {
	return func(a []Value) Value {
		if a[0].IsNull() || !inCalendar(a[0]) {
			return Value{}
		}
		mode := always
		if len(a) > 1 && !a[1].IsNull() {
			mode |= weekMode(a[1].count())
		}
		days, _ := a[0].split()
		return OfInt(f(mode.week(days)))
	}
}

func lastDayOfMonth(days int64) Value {
	year, month, date := civil(days)
	return OfDate(days - date + daysIn(year, month))
}

// fullYear reads a year of two digits.
func fullYear(year int64) int64 { return 1970 + (year+30)%100 }

func nthDayOfYear(a []Value) Value {
	year, n := a[0].count(), a[1].count()
	if year < 0 || year > 9999 || n < 1 {
		return Value{}
	}
	if year < 100 {
		year = fullYear(year)
	}
	return dateFromYearOne(daysOf(year, 1, 1) + n - 1)
}

func dateFromYearOne(days int64) Value {
	if days < firstDay+366 || days > lastDay {
		return Value{}
	}
	return OfDate(days)
}

// unixEnd is where MySQL's range of Unix times ends.
const unixEnd = 32536771200 * second

func unixSeconds(a []Value) Value {
	micros, ok := a[0].micros()
	switch {
	case !ok:
		return Value{}
	case micros < second || micros >= unixEnd:
		micros = 0
	}
	return OfScaled(micros, 6)
}

func fromUnixSeconds(a []Value) Value {
	micros := a[0].secondsAsMicros()
	return timestampIf(micros, a[0].Float() >= 0 && micros < unixEnd)
}

// secondsAsMicros rounds a number of seconds to microseconds. One that is far past the calendar is clamped.
func (v Value) secondsAsMicros() int64 {
	const limit = 1e12
	x := v.Float()
	if v.tag.typ == Double || math.Abs(x) > limit {
		seconds, fraction := math.Modf(max(-limit, min(x, limit)))
		return int64(seconds)*second + int64(math.Round(fraction*second))
	}
	return multiply(round(v, 6, nearest), OfInt(second)).count()
}
