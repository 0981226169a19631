package value

import (
	"strconv"
	"strings"
	"time"

	"github.com/wherec/wherec/internal/arith"
	"github.com/wherec/wherec/internal/op"
)

// This file writes times in MySQL's formats, and dateparse.go reads them.

var dateFormatFunctions = []definition{
	{
		Name:  "DATE_FORMAT",
		Usage: "DATE_FORMAT(t, format)", Help: "the time as text; NULL for an empty format",
		Params: []Param{TimeParam, TextParam}, Result: Text, Adapts: true,
		Append: appendFormattedTime,
		Daily:  func(a []Value) bool { return byFormatParts(a) == "STR_TO_DAY" },
	},
	{
		Name:   "TIME_FORMAT",
		Usage:  "TIME_FORMAT(time, format)",
		Help:   "the same for a time of day; a date's numbers are 0, and its names give NULL",
		Params: []Param{AnyParam, TextParam}, Result: Text, Adapts: true,
		Append: appendFormattedClock,
	},
	{
		Name:   "STR_TO_DATE",
		Usage:  "STR_TO_DATE(s, format)",
		Help:   "the time that `s` starts with; a DATE or a time of day if a constant format has only that",
		Params: []Param{TextParam, TextParam}, Result: Timestamp, OverloadByValue: byFormatParts,
		Values: parseFormattedTime,
	},
	{
		Name: "STR_TO_DAY", Unlisted: true, Layout: op.Layout{Symbol: "STR_TO_DATE"},
		Params: []Param{TextParam, TextParam}, Result: Date,
		Values: parseFormattedDay,
	},
	{
		Name: "STR_TO_TIME", Unlisted: true, Layout: op.Layout{Symbol: "STR_TO_DATE"},
		Params: []Param{TextParam, TextParam}, Result: Text, Domain: op.TimeOfDay,
		Append: appendParsedClock,
	},
}

// The letters after % that stand for parts of a date, and of a time of day.
const dateLetters, clockLetters = "YymcMbdeDjWawUuVvXx", "HkhIlisSfprT"

// A moment is a time taken apart. In one that is only a time of day, the month is 0.
type moment struct{ days, year, month, date, clock int64 }

func appendFormattedTime(dst []byte, a []Value) ([]byte, bool) {
	if !inCalendar(a[0]) {
		return dst, false
	}
	var m moment
	m.days, m.clock = a[0].split()
	m.year, m.month, m.date = civil(m.days)
	return m.append(dst, a[1].Text())
}

func appendFormattedClock(dst []byte, a []Value) ([]byte, bool) {
	clock, ok := toSpan(a[0])
	if !ok {
		return dst, false
	}
	if clock < 0 {
		dst = append(dst, '-')
	}
	m := moment{clock: int64(arith.Magnitude(clock))}
	return m.append(dst, a[1].Text())
}

func (m *moment) append(dst []byte, format string) ([]byte, bool) {
	limit := len(dst) + maxText
	for i := 0; i < len(format) && len(dst) <= limit; i++ {
		if format[i] != '%' || i+1 == len(format) {
			dst = append(dst, format[i])
			continue
		}
		i++
		if m.month == 0 && strings.IndexByte("MbjWawUuVvXx", format[i]) >= 0 {
			return dst, false
		}
		dst = m.appendPart(dst, format[i])
	}
	return dst, format != "" && len(dst) <= limit
}

func (m *moment) appendPart(dst []byte, letter byte) []byte {
	switch letter {
	case 'M':
		return append(dst, time.Month(m.month).String()...)
	case 'b':
		return append(dst, time.Month(m.month).String()[:3]...)
	case 'W':
		return append(dst, dayName(m.days)...)
	case 'a':
		return append(dst, dayName(m.days)[:3]...)
	case 'D':
		return append(appendZeroPadded(dst, m.date, 1), ordinalSuffix(m.date)...)
	case 'p':
		return append(dst, "AP"[m.clock%day/(12*hour)], 'M')
	case 'r', 'T':
		dst, _ = m.append(dst, longForm(letter))
		return dst
	}
	n, width := m.number(letter)
	if width == 0 {
		return append(dst, letter)
	}
	return appendZeroPadded(dst, n, width)
}

// longForm spells out %r or %T.
func longForm(letter byte) string {
	if letter == 'r' {
		return "%h:%i:%s %p"
	}
	return "%H:%i:%s"
}

// number returns the part that a letter stands for and its fewest digits, which are 0 if there is none.
func (m *moment) number(letter byte) (n int64, width int) {
	switch letter {
	case 'Y':
		return m.year, 4
	case 'y':
		return m.year % 100, 2
	case 'm':
		return m.month, 2
	case 'c':
		return m.month, 1
	case 'd':
		return m.date, 2
	case 'e':
		return m.date, 1
	case 'j':
		return dayOfYear(m.days, 0), 3
	case 'w':
		return weekdayOf(m.days, false), 1
	case 'U', 'u', 'V', 'v':
		_, week := modeOfLetter(letter).week(m.days)
		return week, 2
	case 'X', 'x':
		year, _ := modeOfLetter(letter).week(m.days)
		return max(year, 0), 4
	case 'H':
		return m.clock / hour, 2
	case 'k':
		return m.clock / hour, 1
	case 'h', 'I':
		return (m.clock/hour+11)%12 + 1, 2
	case 'l':
		return (m.clock/hour+11)%12 + 1, 1
	case 'i':
		return minuteOf(0, m.clock), 2
	case 's', 'S':
		return secondOf(0, m.clock), 2
	case 'f':
		return m.clock % second, 6
	}
	return 0, 0
}

// modeOfLetter returns how U, V, X and their lower cases number weeks.
func modeOfLetter(letter byte) (mode weekMode) {
	if letter >= 'a' {
		mode |= mondayFirst
	}
	if letter|0x20 != 'u' {
		mode |= noWeekZero
	}
	return mode
}

func ordinalSuffix(n int64) string {
	if n/10 == 1 || n%10 > 3 {
		return "th"
	}
	return [...]string{"th", "st", "nd", "rd"}[n%10]
}

// appendZeroPadded takes a number that is not negative.
func appendZeroPadded(dst []byte, n int64, width int) []byte {
	if width == 2 && n < 100 {
		return append(dst, '0'+byte(n/10), '0'+byte(n%10))
	}
	for ; width > 1 && n < arith.Pow10(width-1); width-- {
		dst = append(dst, '0')
	}
	return strconv.AppendInt(dst, n, 10)
}
