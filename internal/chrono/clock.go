package chrono

import (
	"math"
	"strings"

	"github.com/wherec/wherec/internal/arith"
)

// This file reads and writes times of day, and timestamps as people spell them.

// AppendClock appends microseconds as [-]hh:mm:ss, with as much of a fraction as they need.
func AppendClock(dst []byte, micros int64) []byte {
	if micros < 0 {
		dst = append(dst, '-')
	}
	size := arith.Magnitude(micros)
	dst = append(appendPadded(dst, int64(size/Hour), 2), ':')
	dst = append(appendPadded(dst, int64(size/Minute%60), 2), ':')
	dst = appendPadded(dst, int64(size/Second%60), 2)
	fraction, digits := int64(size%Second), 6
	if fraction == 0 {
		return dst
	}
	for ; fraction%10 == 0; digits-- {
		fraction /= 10
	}
	return appendPadded(append(dst, '.'), fraction, digits)
}

// MaxSpan is the greatest of MySQL's times, 838:59:59.
const MaxSpan = 839*Hour - Second

// ParseSpan reads one of MySQL's times, which may be negative or longer than a day:
// [-][days ]h:m[:s[.f]] or [-]hhmmss[.f]. It also takes whatever [ParseClock] does.
func ParseSpan(text string) (micros int64, ok bool) {
	r := reader{strings.TrimSpace(text)}
	sign := r.sign()
	start := r
	n, digits := r.number(7)
	switch {
	case digits > 0 && r.peek() == ':':
		r = start
		micros, ok = r.clock()
	case digits > 0 && r.skip(' '):
		micros, ok = r.clock()
		micros += n * Day
	case digits > 0:
		micros, ok = r.packedClock(n)
	}
	if !ok || r.rest != "" {
		return ParseClock(text)
	}
	return sign * micros, micros <= MaxSpan
}

// ParseClock reads a time of day from 00:00 to 24:00, perhaps with AM or PM, or that of a timestamp.
// An offset from UTC is passed over.
func ParseClock(text string) (micros int64, ok bool) {
	r := reader{strings.TrimSpace(text)}
	if _, hasDate := r.date(); hasDate {
		r.spaces()
		r.skipFold("T")
	}
	micros, ok = r.timeOfDay()
	if _, hasOffset := r.offset(); !hasOffset && r.rest != "" {
		return 0, false
	}
	return micros, ok
}

// clock consumes h:m[:s[.f]], or m:s.f.
func (r *reader) clock() (micros int64, ok bool) {
	hours, digits := r.number(9)
	if digits == 0 || !r.skip(':') {
		return 0, false
	}
	minutes, digits := r.number(2)
	seconds := int64(0)
	switch {
	case r.peek() == '.':
		hours, minutes, seconds = 0, hours, minutes
	case digits > 0 && r.skip(':'):
		seconds, digits = r.number(2)
	}
	fraction, _ := r.fraction()
	micros = hours*Hour + minutes*Minute + seconds*Second + rint(fraction*Second)
	return micros, digits > 0 && minutes < 60 && seconds <= 60
}

// packedClock reads the digits hhmmss, and consumes any fraction after them.
func (r *reader) packedClock(n int64) (micros int64, ok bool) {
	fraction, _ := r.fraction()
	minutes, seconds := n/100%100, n%100
	return n/10000*Hour + minutes*Minute + seconds*Second + rint(fraction*Second), minutes < 60 && seconds < 60
}

func rint(f float64) int64 { return int64(math.RoundToEven(f)) }

// timeOfDay consumes a clock, hhmm or hhmmss, and any AM or PM.
func (r *reader) timeOfDay() (micros int64, ok bool) {
	start := *r
	switch n, digits := r.number(7); {
	case r.peek() == ':':
		*r = start
		micros, ok = r.clock()
	case digits == 4:
		micros, ok = r.packedClock(n * 100)
	case digits == 6:
		micros, ok = r.packedClock(n)
	}
	end := *r
	r.spaces()
	switch half := r.word(); {
	case strings.EqualFold(half, "AM"):
		return micros % (12 * Hour), ok && micros < 13*Hour
	case strings.EqualFold(half, "PM"):
		return micros%(12*Hour) + 12*Hour, ok && micros < 13*Hour
	}
	*r = end
	return micros, ok && micros <= Day
}

// offset consumes the rest of the text if it is an offset from UTC, or a zone's abbreviation.
func (r *reader) offset() (micros int64, ok bool) {
	r.spaces()
	if c := r.peek(); c == '+' || c == '-' {
		micros, ok = parseOffset(r.rest)
	} else {
		micros, ok = abbreviation(r.rest)
	}
	if ok {
		r.rest = ""
	}
	return micros, ok
}

// date consumes 2024-02-29, 2024/02/29, 20240229, 02/29/2024, 29 Feb 2024 or February 29, 2024.
// If none comes next, it consumes nothing.
func (r *reader) date() (days int64, ok bool) {
	start := *r
	var year, month, date int64
	switch n, digits := r.number(8); {
	case digits == 8:
		year, month, date = n/10000, n/100%100, n%100
	case digits == 4 && r.dateSeparator():
		year, month = n, r.month()
		date = r.dateField(1, 2)
	case digits == 0:
		month = r.month()
		date = r.dateField(1, 2)
		year = r.dateField(4, 4)
	case digits <= 2 && r.dateSeparator() && isLetter(r.peek()):
		date, month = n, r.month()
		year = r.dateField(4, 4)
	case digits <= 2:
		month = n
		date, _ = r.number(2)
		year = r.dateField(4, 4)
	}
	if !IsDate(year, month, date) {
		*r = start
		return 0, false
	}
	return Days(year, month, date), true
}

func (r *reader) dateSeparator() bool {
	isGap := func(c byte) bool { return c == ',' || c == ' ' }
	return r.skip('-') || r.skip('/') || r.skip('.') || len(r.take(isGap, 3)) > 0
}

// dateField consumes a separator and a number of so many digits. It is negative if there is none.
func (r *reader) dateField(fewest, most int) int64 {
	separated := r.dateSeparator()
	n, digits := r.number(most)
	if !separated || digits < fewest || isDigit(r.peek()) {
		return -1
	}
	return n
}

// month consumes a month's number, its name or the first three letters of that. It is 0 if there is none.
func (r *reader) month() int64 {
	if n, digits := r.number(2); digits > 0 {
		return n
	}
	word := r.word()
	for i, name := range monthNames {
		if strings.EqualFold(word, name) || strings.EqualFold(word, name[:3]) {
			return int64(i + 1)
		}
	}
	return 0
}

// A Reading is what a text says of a time: a wall clock, and perhaps where that clock is.
type Reading struct {
	Day       int64 // which 24:00 does not change
	Wall      int64
	Offset    int64 // ahead of UTC
	HasOffset bool
	Zone      string // in place of an offset: an IANA name, which has not been looked up
}

// ParseTimestamp reads a date, and then optionally a time of day, and an offset or a zone.
func ParseTimestamp(text string) (t Reading, ok bool) {
	r := reader{strings.TrimSpace(text)}
	days, ok := r.date()
	if !ok {
		return t, false
	}
	r.spaces()
	if len(r.rest) > 1 && isDigit(r.rest[1]) {
		r.skipFold("T")
	}
	if isDigit(r.peek()) {
		t.Wall, ok = r.timeOfDay()
	}
	t.Day, t.Wall = days, t.Wall+days*Day
	t.Offset, t.HasOffset = r.offset()
	t.Zone = r.rest
	isZone := isLetter(r.peek()) && strings.Contains(t.Zone, "/")
	return t, ok && InCalendar(t.Wall) && (t.Zone == "" || isZone)
}

// Instant returns the time in UTC. A reading that does not say where its clock is, is of the given zone.
func (t Reading) Instant(zones *Zones, zone *Zone) (_ int64, ok bool) {
	if t.HasOffset {
		return t.Wall - t.Offset, true
	}
	if t.Zone != "" {
		zone = zones.Load(t.Zone)
		if zone == nil {
			return 0, false
		}
	}
	return zone.Instant(t.Wall), true
}
