package value

import "github.com/wherec/wherec/internal/op"

// This file holds the functions of dates and timestamps.

var timeFunctions = []definition{
	{
		Code: op.DateAdd, Name: "DATE_ADD",
		Spellings: []op.Spelling{
			{Name: "ADDDATE", Usage: "ADDDATE(t, days)"}, {Name: "TIMESTAMPADD", Usage: "TIMESTAMPADD(unit, n, t)"},
		},
		Usage:   "DATE_ADD(t, INTERVAL n unit)",
		Help:    "`t + INTERVAL n unit`; a day that the month lacks becomes its last; only seconds keep a fraction",
		Params:  []Param{TimeParam, IntegerParam},
		Qualify: qualifyShift(+1), Qualifiers: unitNames,
		Echoes: true, Monotonic: op.InFirst, Layout: op.Layout{Form: op.IntervalForm, Symbol: "+"},
	},
	{
		Code: op.DateSub, Name: "DATE_SUB", Spellings: []op.Spelling{{Name: "SUBDATE", Usage: "SUBDATE(t, days)"}},
		Usage: "DATE_SUB(t, INTERVAL n unit)", Help: "`t - INTERVAL n unit`",
		Params:  []Param{TimeParam, IntegerParam},
		Qualify: qualifyShift(-1), Qualifiers: unitNames,
		Echoes: true, Monotonic: op.InFirst, Layout: op.Layout{Form: op.IntervalForm, Symbol: "-"},
	},
	{
		Code: op.DateDiff, Name: "DATEDIFF",
		Usage: "DATEDIFF(to, from)", Help: "the days between two dates, whatever the time of day",
		Params: []Param{TimeParam, TimeParam}, Result: Bigint,
		Values:    daysBetween,
		Monotonic: op.InEach,
	},
	{
		Code: op.TimestampDiff, Name: "TIMESTAMPDIFF",
		Usage: "TIMESTAMPDIFF(unit, from, to)", Help: "the whole units between two times",
		Params: []Param{TimeParam, TimeParam}, Result: Bigint,
		Qualify: qualifyElapsed, Qualifiers: unitNames,
		Layout: op.Layout{Form: op.UnitForm},
	},
	{
		Code: op.Date, Name: "DATE",
		Usage: "DATE(t)", Help: "the day",
		Params: []Param{TimeParam}, Result: Date,
		Values:    func(a []Value) Value { return toDate(a[0]) },
		Monotonic: op.InEach,
	},

	timePart(yearOf, definition{Code: op.Year, Name: "YEAR", Help: "the year", Monotonic: op.InEach}),
	timePart(quarterOf, definition{Code: op.Quarter, Name: "QUARTER", Help: "from 1 to 4"}),
	timePart(monthOf, definition{Code: op.Month, Name: "MONTH", Help: "from 1 to 12"}),
	timePart(weekOf, definition{
		Code: op.Week, Name: "WEEK", Overload: withMore(1, "WEEK_IN_MODE"),
		Help: "from 0 to 53; the year's first Sunday starts week 1",
	}),
	timePart(dayOfMonth, definition{
		Code: op.Day, Name: "DAY", Spellings: []op.Spelling{{Name: "DAYOFMONTH"}}, Help: "from 1 to 31",
	}),
	timePart(dayOfWeek, definition{Code: op.DayOfWeek, Name: "DAYOFWEEK", Help: "from 1, which is Sunday, to 7"}),
	timePart(dayOfYear, definition{Code: op.DayOfYear, Name: "DAYOFYEAR", Help: "from 1 to 366"}),
	timePart(hourOf, definition{Code: op.Hour, Name: "HOUR", Help: "from 0 to 23"}),
	timePart(minuteOf, definition{Code: op.Minute, Name: "MINUTE", Help: "from 0 to 59"}),
	timePart(secondOf, definition{Code: op.Second, Name: "SECOND", Help: "from 0 to 59"}),
	timePart(microsecondOf, definition{Code: op.Microsecond, Name: "MICROSECOND", Help: "from 0 to 999,999"}),
	{
		Code: op.Extract, Name: "EXTRACT",
		Usage:   "EXTRACT(unit FROM t)",
		Help:    "the function of that name, or one of `DATE_PART`'s fields as an exact number",
		Qualify: func(_ *definition, unit string) error { return unknownUnit(unit) }, // see timePart
	},
	{
		Code: op.YearMonth, Name: "EXTRACT", Qualifier: "YEAR_MONTH",
		Usage: "EXTRACT(YEAR_MONTH FROM t)", Help: "the year and the month, as in 202402",
		Params: []Param{TimeParam}, Result: Bigint,
		Values: part(yearMonthOf),
		Layout: op.Layout{Form: op.FromForm},
	},
}

// timePart completes the definition of a function of a time's day and clock. One that is named
// for a unit is also what EXTRACT means by that unit.
func timePart(f func(days, clock int64) int64, d definition) definition {
	d.Usage, d.Params, d.Result, d.Values = d.Name+"(t)", []Param{TimeParam}, Bigint, part(f)
	if _, isUnit := units[d.Name]; isUnit {
		d.Spellings = append(d.Spellings, op.Spelling{Name: "EXTRACT", Qualifier: d.Name})
	}
	return d
}

// part makes a function of a time's day and clock.
//
//go:noinline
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

func hourOf(_, clock int64) int64        { return clock / hour }
func minuteOf(_, clock int64) int64      { return clock / minute % 60 }
func secondOf(_, clock int64) int64      { return clock / second % 60 }
func microsecondOf(_, clock int64) int64 { return clock % second }

func daysBetween(a []Value) Value {
	if !inCalendar(a[0]) || !inCalendar(a[1]) {
		return Value{}
	}
	to, _ := a[0].split()
	from, _ := a[1].split()
	return OfInt(to - from)
}
