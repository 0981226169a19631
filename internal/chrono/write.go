package chrono

import "github.com/wherec/wherec/internal/arith"

// This file writes a time or an interval by a picture, as TO_CHAR does.

// The figures of a time or an interval are all that a picture can show.
type figures struct {
	days, year, month, date int64
	clock                   int64
	offset                  int64
	zone                    string
}

// AppendTime appends an instant of the calendar as a zone's clock shows it. With no zone it is a
// wall-clock time, whose offset is zero and whose zone has no name.
func (p Picture) AppendTime(dst []byte, t int64, zone *Zone) []byte {
	var f figures
	if zone != nil {
		f.offset, f.zone = zone.Offset(t), zone.Abbreviation(t)
	}
	f.days, f.clock = Split(t + f.offset)
	f.year, f.month, f.date = Civil(f.days)
	var room step
	for s := p.next(&room); s != nil; s = p.next(&room) {
		dst = f.append(dst, s, true)
	}
	return dst
}

// AppendInterval appends an interval. It fails for a pattern that needs a calendar.
func (p Picture) AppendInterval(dst []byte, i Interval) (_ []byte, ok bool) {
	f := figures{year: i.Months / 12, month: i.Months % 12, date: i.Days, clock: i.Micros}
	var room step
	for s := p.next(&room); s != nil; s = p.next(&room) {
		switch {
		case s.part <= year, s.part == month, s.part == dayOfMonth, s.part == meridiem, s.part == exact:
			dst = f.append(dst, s, false)
		default:
			return dst, false
		}
	}
	return dst, true
}

func (f *figures) append(dst []byte, s *step, hasEra bool) []byte {
	if !s.part.isNumber() {
		return f.appendWord(dst, s)
	}
	n, digits := f.number(s.pattern, hasEra), s.width
	if s.compact && s.part != subsecond && s.part != fraction && s.part != offsetMinutes || s.part == secondOfDay {
		digits = 1
	}
	if n < 0 && s.part == dayOfMonth { // of an interval, whose sign takes a place here alone
		digits--
	}
	dst = appendPadded(dst, n, digits)
	if s.suffix == noLetters || s.part == offsetMinutes {
		return dst
	}
	suffix, last := "th", arith.Magnitude(n)%10
	if last <= 3 && arith.Magnitude(n)/10%10 != 1 {
		suffix = [...]string{"th", "st", "nd", "rd"}[last]
	}
	return appendCased(dst, suffix, s.suffix)
}

func (f *figures) number(p pattern, hasEra bool) int64 {
	showYear := func(n int64) int64 {
		if hasEra && n <= 0 {
			n = 1 - n
		}
		if p.width < 4 {
			return n % arith.Pow10(p.width)
		}
		return n
	}
	switch p.part {
	case hour12:
		if hours := f.clock / Hour % 12; hours != 0 {
			return hours
		}
		return 12
	case hour24:
		return f.clock / Hour
	case minute:
		return f.clock / Minute % 60
	case second:
		return f.clock / Second % 60
	case subsecond, fraction:
		return f.clock % Second / arith.Pow10(6-p.width)
	case secondOfDay:
		return f.clock / Second
	case year:
		return showYear(f.year)
	case isoYear:
		y, _ := ISOWeek(f.days)
		return showYear(y)
	case month:
		return f.month
	case dayOfMonth:
		return f.date
	case offsetMinutes:
		return int64(arith.Magnitude(f.offset) / Minute % 60)
	default:
		return f.calendarNumber(p.part)
	}
}

func (f *figures) calendarNumber(p part) int64 {
	switch p {
	case century:
		return Centuries.ofDay(f.days)
	case quarter:
		return (f.month + 2) / 3
	case weekOfMonth:
		return (f.date + 6) / 7
	case weekOfYear:
		return (DayOfYear.ofDay(f.days) + 6) / 7
	case isoWeek:
		return Weeks.ofDay(f.days)
	case dayOfYear:
		return DayOfYear.ofDay(f.days)
	case isoDayOfYear:
		return (Weeks.ofDay(f.days)-1)*7 + Weekday(f.days)
	case weekday:
		return Weekday(f.days)%7 + 1
	case isoWeekday:
		return Weekday(f.days)
	case julianDay:
		return f.days + JulianEpoch
	default:
		return 0
	}
}

func (f *figures) appendWord(dst []byte, s *step) []byte {
	switch s.part {
	case monthName:
		return s.appendName(dst, monthNames[f.month-1])
	case romanMonth:
		return s.appendName(dst, romanMonths[f.month-1])
	case dayName:
		return s.appendName(dst, dayNames[Weekday(f.days)-1])
	case meridiem:
		return appendCased(dst, either(meridiems, s.width, f.clock%Day >= 12*Hour), s.letters)
	case era:
		return appendCased(dst, either(eras, s.width, f.year <= 0), s.letters)
	case zoneName:
		return appendCased(dst, f.zone, s.letters)
	case offsetHours, utcOffset:
		return f.appendOffset(dst, s)
	default:
		return append(dst, s.literal...)
	}
}

// either chooses between two words, with or without their points.
func either(words [4]string, width int, second bool) string {
	if second {
		return words[width-1]
	}
	return words[width-2]
}

func (f *figures) appendOffset(dst []byte, s *step) []byte {
	sign, digits, size := byte('+'), 2, int64(arith.Magnitude(f.offset))
	if f.offset < 0 {
		sign = '-'
	}
	if s.compact && s.part == utcOffset {
		digits = 1
	}
	dst = appendPadded(append(dst, sign), size/Hour, digits)
	if s.part == utcOffset && size%Hour != 0 {
		return appendPadded(append(dst, ':'), size/Minute%60, 2)
	}
	return dst
}

// appendName cuts or pads a name to the step's width.
func (s *step) appendName(dst []byte, name string) []byte {
	name = name[:min(len(name), s.width)]
	dst = appendCased(dst, name, s.letters)
	if s.compact {
		return dst
	}
	return append(dst, "         "[:s.width-len(name)]...)
}

func appendCased(dst []byte, word string, letters letterCase) []byte {
	for i := range len(word) {
		switch c := word[i]; {
		case letters == small:
			dst = append(dst, toLower(c))
		case letters == capitals && isLetter(c):
			dst = append(dst, c&^0x20)
		default:
			dst = append(dst, c)
		}
	}
	return dst
}
