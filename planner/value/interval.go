package value

import (
	"math"

	"github.com/wherec/wherec/internal/arith"
	"github.com/wherec/wherec/internal/chrono"
	"github.com/wherec/wherec/internal/op"
)

// This file holds the operations on intervals and times of day. Both are held as TEXT, and a time
// of day reads as the interval since midnight. The planner chooses among these for the operators,
// and for the usual shapes puts arithmetic on microseconds in their place.

var intervalFunctions = []definition{
	givingInterval(age, definition{
		Code: op.Age, Name: "AGE",
		Usage: "AGE([to,] from)", Help: "the interval in years, months and days; by default to today's midnight",
		Params: []Param{TimeParam, TimeParam},
	}),
	givingInterval(makeInterval, definition{
		Code: op.MakeInterval, Name: "MAKE_INTERVAL",
		Usage:    "MAKE_INTERVAL(years, months, weeks, days, hours, mins, secs)",
		Help:     "their sum; any may be left out, or given by name, as in `days => 3`",
		Params:   []Param{IntegerParam, IntegerParam, IntegerParam, IntegerParam, IntegerParam, IntegerParam, FloatParam},
		Optional: 6,
	}),
	givingInterval(elapsed, definition{
		Code: op.Elapsed, Name: "TIME_ELAPSED", Unlisted: true, Params: []Param{TimeParam, TimeParam}, Zone: op.OnEither,
	}),
	givingInterval(sumOfIntervals, definition{
		Code: op.IntervalSum, Name: "INTERVAL_SUM", Unlisted: true, Params: []Param{TextParam, TextParam},
	}),
	givingInterval(intervalTimes, definition{
		Code: op.IntervalTimes, Name: "INTERVAL_TIMES", Unlisted: true, Params: []Param{TextParam, IntegerParam},
	}),
	givingInterval(intervalOver, definition{
		Name: "INTERVAL_OVER", Unlisted: true, Params: []Param{TextParam, FloatParam},
	}),
	{
		Code: op.IntervalLength, Name: "INTERVAL_LENGTH", Unlisted: true,
		Params: []Param{TextParam}, Result: Bigint,
		Values: func(a []Value) Value { return intervalLength(a[0]) },
	},
	computing(addInterval, []role{aTime, anInterval, aZone}, definition{
		Code: op.AddInterval, Name: "ADD_INTERVAL", Unlisted: true, Result: Timestamp, Zone: op.InZone,
	}),
	computing(intervalField, []role{anInterval, anIntervalField}, definition{
		Name: "INTERVAL_FIELD", Unlisted: true, Result: Decimal,
	}),
	writing(floorInterval, []role{anInterval, anIntervalUnit}, definition{
		Name: "INTERVAL_FLOOR", Unlisted: true, Domain: op.Interval,
	}),
	choosingInterval("INTERVAL_GREATEST", +1), choosingInterval("INTERVAL_LEAST", -1),
	{
		Name: "INTERVAL_NULLIF", Unlisted: true,
		Params: []Param{TextParam, TextParam}, Result: Text,
		Values: func(a []Value) Value {
			if equal.holds(intervalLength(a[0]), intervalLength(a[1])).Bool() {
				return Value{}
			}
			return a[0]
		},
		SeesNull: true,
	},

	clockCast("CAST", toSpan),
	{
		Code: op.ClockOf, Name: "CLOCK_OF", Unlisted: true,
		Params: []Param{TimeParam}, Result: Bigint,
		Values: part(func(_, clock int64) int64 { return clock }),
	},
	{
		Name: "CLOCK_PLUS", Unlisted: true,
		Params: []Param{TextParam, TextParam}, Result: Text, Domain: op.TimeOfDay,
		Append: appendClockPlus,
	},
}

func givingInterval(f func(a []Value) (chrono.Interval, bool), d definition) definition {
	d.Result, d.Domain = Text, op.Interval
	d.Append = func(dst []byte, a []Value) ([]byte, bool) {
		i, ok := f(a)
		return i.Append(dst), ok
	}
	return d
}

func age(a []Value) (chrono.Interval, bool)     { return spanning(a, chrono.Age) }
func elapsed(a []Value) (chrono.Interval, bool) { return spanning(a, chrono.Elapsed) }

// spanning measures the time to its first argument from its second.
func spanning(a []Value, measure func(from, to int64) chrono.Interval) (chrono.Interval, bool) {
	to, toOK := a[0].micros()
	from, fromOK := a[1].micros()
	if !toOK || !fromOK {
		return chrono.Interval{}, false
	}
	return measure(from, to), true
}

func makeInterval(a []Value) (sum chrono.Interval, ok bool) {
	units := [...]chrono.Interval{{Months: 12}, {Months: 1}, {Days: 7}, {Days: 1}, {Micros: hour}, {Micros: minute}}
	for i, v := range a {
		var part chrono.Interval
		if i < len(units) {
			part, ok = units[i].Times(v.count())
		} else {
			part, ok = chrono.Interval{Micros: second}.Scaled(v.Float(), false)
		}
		if ok {
			sum, ok = sum.Plus(part)
		}
		if !ok {
			break
		}
	}
	return sum, ok
}

func sumOfIntervals(a []Value) (chrono.Interval, bool) {
	i, iOK := chrono.ParseInterval(a[0].Text())
	j, jOK := chrono.ParseInterval(a[1].Text())
	sum, ok := i.Plus(j)
	return sum, iOK && jOK && ok
}

func intervalTimes(a []Value) (chrono.Interval, bool) {
	i, ok := chrono.ParseInterval(a[0].Text())
	if !ok {
		return i, false
	}
	factor := a[1].Float()
	if factor == math.Trunc(factor) && math.Abs(factor) < 1<<60 {
		return i.Times(a[1].count())
	}
	return i.Scaled(factor, false)
}

func intervalOver(a []Value) (chrono.Interval, bool) {
	i, ok := chrono.ParseInterval(a[0].Text())
	if !ok {
		return i, false
	}
	return i.Scaled(a[1].Float(), true)
}

// intervalLength is the microseconds by which an interval compares, or NULL.
func intervalLength(v Value) Value {
	i, ok := chrono.ParseInterval(v.Text())
	if !ok {
		return Value{}
	}
	if n, fits := i.Length().Narrow(); fits {
		return OfInt(n)
	}
	return ofInt128(i.Length(), 0)
}

func addInterval(s *setting, a []Value) Value {
	t, inside := s.timeOf(a)
	i, ok := s.intervalOf(a)
	zone := s.zoneOf(a, aZone)
	if !inside || !ok || zone == nil {
		return Value{}
	}
	return timestampIf(i.AddTo(t, zone))
}

func intervalField(s *setting, a []Value) Value {
	i, isInterval := s.intervalOf(a)
	field, ok := s.fieldOf(a)
	if !isInterval || !ok {
		return Value{}
	}
	return ofInt128(i.Field(field))
}

func floorInterval(s *setting, dst []byte, a []Value) ([]byte, bool) {
	i, isInterval := s.intervalOf(a)
	unit, ok := s.fieldOf(a)
	if !isInterval || !ok {
		return dst, false
	}
	return i.Cut(unit).Append(dst), true
}

// choosingInterval defines GREATEST or LEAST, which passes over NULLs as PostgreSQL's do.
func choosingInterval(name string, sign int) definition {
	return definition{
		Name: name, Unlisted: true,
		Params: []Param{TextParam}, Repeats: true, Result: Text,
		Values:   func(a []Value) Value { return extreme(a, sign, intervalLength) },
		SeesNull: true,
	}
}

// clockCast defines a cast to TIME.
func clockCast(name string, convert func(Value) (micros int64, ok bool)) definition {
	return definition{
		Code: op.ToClock, Name: name, Qualifier: "TIME",
		Params: []Param{AnyParam}, Result: Text, Domain: op.TimeOfDay,
		Append: func(dst []byte, a []Value) ([]byte, bool) {
			micros, ok := convert(a[0])
			return chrono.AppendClock(dst, micros), ok
		},
		Layout: op.Layout{Form: op.CastForm},
	}
}

// toSpan converts to one of MySQL's times. A number is read as hhmmss.
func toSpan(v Value) (micros int64, ok bool) {
	switch {
	case v.tag.typ == Text:
		return chrono.ParseSpan(v.Text())
	case v.tag.typ.IsTime():
		_, clock := v.split()
		return clock, inCalendar(v)
	case math.Abs(v.Float()) >= 839_00_00:
		return 0, false
	}
	packed := int64(math.Round(v.Float() * second))
	minutes, seconds := packed/(100*second)%100, packed%(100*second)
	ok = arith.Magnitude(minutes) < 60 && arith.Magnitude(seconds) < minute
	return packed/(100_00*second)*hour + minutes*minute + seconds, ok
}

// appendClockPlus moves a time of day by an interval, round the clock.
func appendClockPlus(dst []byte, a []Value) ([]byte, bool) {
	sum, ok := sumOfIntervals(a)
	_, clock := chrono.Split(sum.Micros % day)
	return chrono.AppendClock(dst, clock), ok
}
