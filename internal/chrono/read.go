package chrono

import (
	"unicode/utf8"

	"github.com/wherec/wherec/internal/arith"
)

// This file reads a time by a picture, as TO_DATE and TO_TIMESTAMP do. As in PostgreSQL, any
// separator matches any other, spaces are free, and the text or the picture may end first.

// A pictureReader gathers the parts of a time. One that is 0 was not given.
type pictureReader struct {
	reader
	parts     [parts]int64
	strict    bool // FX: each character of the picture takes exactly one of the text
	spare     int  // spaces and separators that the text had beyond the picture's
	minus     bool // the last separator was a minus, which may be the sign of an offset
	twelve    bool // hours are on a clock of twelve
	shortYear bool // the year has two digits or fewer, to which a century may be added
	iso       bool // a part of an ISO week date was met
	civil     bool // a part of an ordinary date was met
	places    int  // of a second, to which the time is rounded
	offset    int64
	ok        bool
}

// Read returns the time that a text gives.
func (p Picture) Read(text string) (Reading, bool) {
	r := pictureReader{reader: reader{text}, places: 6, ok: true}
	var room step
	for i, s := 0, p.next(&room); s != nil && r.rest != "" && r.ok; i, s = i+1, p.next(&room) {
		if !r.strict && s.part != exact && (s.part != noPart || i == 0) {
			r.spare += r.spaces()
		}
		if s.part == noPart {
			r.character(s)
			continue
		}
		r.field(s, s.compact || s.suffix != noLetters || !p.startsWithDigit())
		if !r.strict {
			r.spare, r.minus = r.spaces(), false
		}
	}
	days, isDate := r.days()
	clock, isClock := r.clock()
	t := Reading{Day: days, Wall: rounded(days*Day+clock, r.places), HasOffset: r.offset != 0}
	t.Offset = r.offset * (r.parts[offsetHours]*Hour + r.parts[offsetMinutes]*Minute)
	isOffset := arith.Magnitude(r.parts[offsetHours]) < 16 && uint64(r.parts[offsetMinutes]) < 60
	return t, r.ok && isDate && isClock && isOffset && (!r.iso || !r.civil) && InCalendar(t.Wall)
}

// rounded returns a time at so many places of a second. As in PostgreSQL, a half goes away from the year 2000.
func rounded(t int64, places int) int64 {
	if places == 6 {
		return t
	}
	unit := arith.Pow10(6 - places)
	half := unit / 2
	if t < Days(2000, 1, 1)*Day {
		half--
	}
	return arith.FloorDiv(t+half, unit) * unit
}

// startsWithDigit reports whether the next step takes one, so that a number before it must keep to its width.
func (p Picture) startsWithDigit() bool {
	var room step
	s := p.next(&room)
	return s != nil && (s.part.isNumber() || s.part == noPart && isDigit(s.literal[0]))
}

func isSeparator(c byte) bool {
	return isSpace(c) || ' ' < c && c < 0x7F && !isLetter(c) && !isDigit(c)
}

// character matches a character of the picture.
func (r *pictureReader) character(s *step) {
	switch {
	case !r.strict && !s.quoted && isSeparator(s.literal[0]):
		r.minus = r.peek() == '-'
		r.spare += len(r.take(isSeparator, 1)) - 1
	case !r.strict && r.spare > 0:
		r.spare--
	default:
		_, size := utf8.DecodeRuneInString(r.rest)
		r.rest = r.rest[size:]
	}
}

// set records a part, which must agree with any earlier value for it.
func (r *pictureReader) set(p part, n int64) {
	r.ok = r.ok && (r.parts[p] == 0 || r.parts[p] == n)
	r.parts[p] = n
}

func (r *pictureReader) field(s *step, greedy bool) {
	switch s.part {
	case isoYear, isoWeek, isoDayOfYear, isoWeekday:
		r.iso = true
	case year, month, monthName, romanMonth, weekOfMonth, weekOfYear, dayOfYear, dayOfMonth, weekday:
		r.civil = true
	default:
	}
	switch s.part {
	case exact:
		r.strict = true
	case monthName:
		r.set(month, r.name(monthNames[:], s.width))
	case romanMonth:
		r.set(month, r.name(romanMonths[:], s.width))
	case dayName:
		r.set(weekday, r.name(dayNames[:], s.width))
	case meridiem:
		r.set(meridiem, r.name(meridiems[s.width-2:s.width], s.width)-1)
		r.twelve = true
	case era:
		r.set(era, r.name(eras[s.width-2:s.width], s.width)-1)
	case offsetHours:
		signed := r.peek() == '+' || r.peek() == '-'
		r.offset = r.sign()
		if !signed && r.minus && r.spare >= 0 {
			r.offset = -1
		}
		n, _ := r.integer(2, greedy)
		r.set(offsetHours, n)
	case utcOffset, zoneName:
		r.ok = false
	default:
		r.numeric(s, greedy)
	}
}

// name consumes the longest of some names, each cut to a width, and returns its number from 1.
func (r *pictureReader) name(names []string, width int) (n int64) {
	best := r.reader
	for i, name := range names {
		ahead := r.reader
		if ahead.skipFold(name[:min(len(name), width)]) && len(ahead.rest) < len(best.rest) {
			best, n = ahead, int64(i+1)
		}
	}
	r.reader, r.ok = best, r.ok && n > 0
	return n
}

// integer consumes a number of so many bytes, or of any length. It also returns how many it took.
func (r *pictureReader) integer(width int, greedy bool) (n int64, size int) {
	before := len(r.rest)
	r.spaces()
	start := len(r.rest)
	sign, most := r.sign(), 18
	if !greedy {
		most = width - (start - len(r.rest))
	}
	n, digits := r.number(most)
	r.ok = r.ok && digits > 0 && n < 1<<31 && (greedy || digits == most)
	return sign * n, before - len(r.rest)
}

func (r *pictureReader) numeric(s *step, greedy bool) {
	n, size := r.integer(s.width, greedy)
	switch s.part {
	case hour12:
		r.twelve = true
		r.set(hour24, n)
	case subsecond:
		r.set(subsecond, n*arith.Pow10(6-min(size, s.width)))
	case fraction:
		r.places = s.width
		r.set(subsecond, n*arith.Pow10(6-min(size, 6)))
	case year, isoYear:
		r.shortYear = s.width <= 2
		if s.width < 4 && size < 4 {
			n = nearestYear(n)
		}
		r.set(year, n)
	case weekday:
		r.set(weekday, (n+5)%7+1) // from Monday, as the others count
	case isoWeekday:
		r.set(weekday, n)
	case isoDayOfYear:
		r.set(dayOfYear, n)
	case quarter: // it says too little to use
	case offsetMinutes:
		r.offset |= 1 // ahead of UTC, unless the hours had a minus
		r.set(s.part, n)
	default:
		r.set(s.part, n)
	}
	if s.suffix != noLetters {
		r.take(func(byte) bool { return true }, len("th"))
	}
}

// nearestYear completes a year of three digits or fewer, to be near 2020.
func nearestYear(n int64) int64 {
	switch {
	case n < 70, 100 <= n && n < 520:
		return n + 2000
	case n < 100:
		return n + 1900
	}
	return n + 1000
}

func (r *pictureReader) clock() (micros int64, ok bool) {
	p := &r.parts
	hours, minutes, seconds := p[secondOfDay]/3600, p[secondOfDay]/60%60, p[secondOfDay]%60
	hours, minutes, seconds = given(p[hour24], hours), given(p[minute], minutes), given(p[second], seconds)
	if r.twelve {
		if hours < 1 || hours > 12 {
			return 0, false
		}
		hours = hours%12 + 12*p[meridiem]
	}
	ok = uint64(hours) < 24 && uint64(minutes) < 60 && uint64(seconds) < 60 && uint64(p[subsecond]) < Second
	return hours*Hour + minutes*Minute + seconds*Second + p[subsecond], ok
}

func given(n, otherwise int64) int64 {
	if n != 0 {
		return n
	}
	return otherwise
}

func (r *pictureReader) year() int64 {
	y, c := r.parts[year], r.parts[century]
	switch {
	case c > 0 && y == 0:
		y = c*100 - 99
	case c > 0 && r.shortYear:
		y = (c-1)*100 + given(y%100, 100)
	}
	if r.parts[era] == 1 {
		y = -y
	}
	if y < 0 {
		return y + 1
	}
	return y
}

func (r *pictureReader) days() (days int64, ok bool) {
	p, y := &r.parts, r.year()
	if y < 0 || y > 9999 {
		return 0, false
	}
	nth, date := p[dayOfYear], p[dayOfMonth]
	if p[weekOfYear] != 0 {
		nth = p[weekOfYear]*7 - 6
	}
	if p[weekOfMonth] != 0 {
		date = given(date, p[weekOfMonth]*7-6)
	}
	switch {
	case p[julianDay] != 0:
		days = p[julianDay] - JulianEpoch
	case p[isoWeek] != 0:
		days = firstMonday(y) + (p[isoWeek]-1)*7 + given(p[weekday], 1) - 1
	case nth != 0 && r.iso:
		days = firstMonday(y) + nth - 1
	case nth != 0 && (p[month] <= 1 || date <= 1):
		return fromDayOfYear(y, nth, p[month], date)
	default:
		m, d := given(p[month], 1), given(date, 1)
		return Days(y, m, d), IsDate(y, m, d)
	}
	return days, FirstDay <= days && days <= LastDay
}

// fromDayOfYear returns the nth day of a year. As in PostgreSQL, a month or a date past the first
// stands in place of that day's own.
func fromDayOfYear(year, nth, month, date int64) (days int64, ok bool) {
	days = Days(year, 1, nth)
	if nth < 1 || days >= Days(year+1, 1, 1) {
		return 0, false
	}
	_, ownMonth, ownDate := Civil(days)
	if month <= 1 {
		month = ownMonth
	}
	if date <= 1 {
		date = ownDate
	}
	return Days(year, month, date), IsDate(year, month, date)
}
