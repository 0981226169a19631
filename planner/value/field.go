package value

import (
	"math"

	"github.com/wherec/wherec/internal/arith"
	"github.com/wherec/wherec/internal/chrono"
	"github.com/wherec/wherec/internal/op"
)

// This file holds PostgreSQL's functions that take a time apart by its fields, and put one together.

var fieldFunctions = []definition{
	computing(floorTime, []role{aUnit, aTime, aZone}, definition{
		Code: op.DateTrunc, Name: "DATE_TRUNC", Usage: "DATE_TRUNC(unit, t[, zone])",
		Help:   "the start of the unit, from `'microseconds'` to `'millennium'`; a week starts on Monday",
		Result: Timestamp, Zone: op.InZone,
	}),
	monotonicWithoutZone(computing(floorTime, []role{aTime, aUnit, aZone}, definition{
		Code: op.TimeFloor, Name: "TIME_FLOOR", Unlisted: true,
		Result: Timestamp, Zone: op.InZone,
	})),
	computing(func(s *setting, a []Value) Value { return toDouble(timeField(s, a)) }, []role{aField, aTime}, definition{
		Code: op.DatePart, Name: "DATE_PART", Usage: "DATE_PART(field, t)",
		Help: "a unit's field as a DOUBLE, or `'dow'`, `'isodow'`, `'doy'`, `'isoyear'`, `'julian'`, `'epoch'`, " +
			"`'timezone'`, `'timezone_hour'` or `'timezone_minute'`; the week is ISO's, and seconds keep their fraction",
		Result: Double,
	}),
	computing(timeField, []role{aTime, aField, aZone}, definition{
		Code: op.TimeField, Name: "TIME_FIELD", Unlisted: true,
		Result: Decimal, Zone: op.InZone,
	}),
	{
		Name:  "MAKE_DATE",
		Usage: "MAKE_DATE(year, month, day)", Help: "that date; the year −1 is 1 BC",
		Params: []Param{IntegerParam, IntegerParam, IntegerParam}, Result: Date,
		Values: makeDate,
	},
	{
		Name:  "MAKE_TIME",
		Usage: "MAKE_TIME(hour, minute, seconds)", Help: "that time of day",
		Params: []Param{IntegerParam, IntegerParam, FloatParam}, Result: Text, Domain: op.TimeOfDay,
		Append: func(dst []byte, a []Value) ([]byte, bool) {
			clock, ok := makeClock(a)
			return chrono.AppendClock(dst, clock), ok
		},
	},
	{
		Name:  "MAKE_TIMESTAMP",
		Usage: "MAKE_TIMESTAMP(year, month, day, hour, minute, seconds)", Help: "the two together",
		Params: []Param{IntegerParam, IntegerParam, IntegerParam, IntegerParam, IntegerParam, FloatParam},
		Result: Timestamp,
		Values: func(a []Value) Value {
			date := makeDate(a)
			clock, ok := makeClock(a[3:])
			return timestampIf(date.n*day+clock, ok && !date.IsNull())
		},
	},
}

// monotonicWithoutZone lets the planner narrow and prune by a call that is given no zone. A
// clock that goes back across midnight returns to an earlier day.
func monotonicWithoutZone(d definition) definition {
	prepare := d.Prepare
	d.Prepare = func(d *definition, a []Value, constant []bool) (bool, error) {
		if len(a) < len(d.Params) {
			d.Monotonic = op.InFirst
		}
		return prepare(d, a, constant)
	}
	return d
}

// floorTime keeps the offset within a day, so that each of two hours that read alike stays itself.
func floorTime(s *setting, a []Value) Value {
	t, inside := s.timeOf(a)
	unit, ok := s.fieldOf(a)
	zone := s.zoneOf(a, aZone)
	if !inside || !ok || zone == nil {
		return Value{}
	}
	offset := zone.Offset(t)
	start := unit.Floor(t + offset)
	if unit < chrono.DayOfMonth {
		return timestampAt(start - offset)
	}
	return timestampAt(zone.Instant(start))
}

func timeField(s *setting, a []Value) Value {
	t, inside := s.timeOf(a)
	field, ok := s.fieldOf(a)
	zone := s.zoneOf(a, aZone)
	if !inside || !ok || zone == nil {
		return Value{}
	}
	offset := zone.Offset(t)
	n, scale := field.Of(t+offset, offset)
	if field == chrono.Julian {
		_, clock := chrono.Split(t + offset)
		return quotient(n*day+clock, 0, day)
	}
	return OfScaled(n, scale)
}

func makeDate(a []Value) Value {
	year, month, date := a[0].count(), a[1].count(), a[2].count()
	if year < 0 {
		year++
	} else if year == 0 {
		return Value{}
	}
	if !chrono.IsDate(year, month, date) {
		return Value{}
	}
	return OfDate(daysOf(year, month, date))
}

func makeClock(a []Value) (micros int64, ok bool) {
	hours, minutes, seconds := a[0].count(), a[1].count(), math.RoundToEven(a[2].Float()*second)
	if uint64(hours) > 24 || uint64(minutes) > 59 || seconds < 0 || seconds > minute {
		return 0, false
	}
	micros = hours*hour + minutes*minute + int64(seconds)
	return micros, micros <= day
}

// ofInt128 returns n / 10^scale.
func ofInt128(n arith.Int128, scale int) Value { return OfScaled128(n.Hi, n.Lo, scale) }
