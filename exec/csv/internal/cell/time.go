package cell

import (
	"strings"
	"time"

	"github.com/wherec/wherec/internal/arith"
)

// This file reads one date or timestamp, in any usual spelling.

// Day is the length of a day in microseconds.
const Day = 24 * 60 * 60 * 1e6

// A Stamp is a date as it was written, with its time of day if it had one.
type Stamp struct {
	parts    [3]int
	sizes    [3]int // digits in each part; 0 for a month's name
	clock    int64  // microseconds after midnight, less the zone's offset
	HasClock bool
	Dotted   bool // as in 31.01.2024, which is not written month first
}

// Parse reads three parts, of which one may name a month, and then a time of day.
func (t *Stamp) Parse(s string, order Locale) bool {
	*t = Stamp{}
	if n := digitRun(s); order&Declared != 0 && (n == 8 || n == 6) {
		t.sizes = [3]int{2, 2, n - 4}
		if order&YearFirst != 0 {
			t.sizes = [3]int{n - 4, 2, 2}
		}
		for i, size := range t.sizes {
			t.parts[i], s = atoi(s[:size]), s[size:]
		}
		return t.parseClock(s)
	}
	if s != "" && !isDigit(s[0]) {
		s = cutWeekday(s)
	}
	var separators [2]byte
	for i := range t.parts {
		n := digitRun(s)
		t.sizes[i] = n
		if n == 0 && i < 2 {
			t.parts[i], n = monthName(s)
		} else if n <= 4 {
			t.parts[i] = atoi(s[:n])
		}
		if n == 0 || t.sizes[i] > 4 || t.sizes[i] == 3 {
			return false
		}
		// 31JAN2024, as SAS and Stata write it, has no separators.
		s = s[n:]
		joined := s != "" && (i == 0 && isLetter(s[0]) || i == 1 && separators[0] == 0 && isDigit(s[0]))
		if i < 2 && !joined {
			if s == "" || strings.IndexByte("-/. ,", s[0]) < 0 {
				return false
			}
			separators[i], s = s[0], strings.TrimPrefix(s[1:], " ")
		}
	}
	named := t.sizes[0] == 0 || t.sizes[1] == 0
	if !named && (separators[0] != separators[1] || separators[0] == ',' || separators[0] == ' ' && order&Declared == 0) {
		return false
	}
	t.Dotted = separators[0] == '.'
	return t.parseClock(s)
}

func atoi(digits string) (n int) {
	for i := range len(digits) {
		n = n*10 + int(digits[i]-'0')
	}
	return n
}

// cutWeekday removes the day of the week, whole or in three letters, from the start of a date.
func cutWeekday(s string) string {
	name, rest, _ := strings.Cut(s, " ")
	name = strings.TrimSuffix(name, ",")
	for d := time.Sunday; d <= time.Saturday; d++ {
		if isOneOf(name, d.String(), d.String()[:3]) {
			return rest
		}
	}
	return s
}

// monthName reads an English month, whole or cut short, and returns its number and length.
func monthName(s string) (month, n int) {
	for n < len(s) && isLetter(s[n]) {
		n++
	}
	for m := time.January; m <= time.December && n >= 3; m++ {
		if name := m.String(); n <= len(name) && strings.EqualFold(s[:n], name[:n]) {
			return int(m), n
		}
	}
	return 0, 0
}

// parseClock reads what follows the date: nothing, or h:mm[:ss[.f]] [AM|PM] [zone].
func (t *Stamp) parseClock(s string) bool {
	if s == "" {
		return true
	}
	s = strings.TrimPrefix(s, ",")
	if s == "" || s[0] != ' ' && s[0]|0x20 != 't' {
		return false
	}
	s = strings.TrimLeft(s[1:], " ")
	n := digitRun(s)
	if n < 1 || n > 2 {
		return false
	}
	hour := atoi(s[:n])
	minute, s, ok := sixtieths(s[n:])
	if !ok {
		return false
	}
	second, s, ok := sixtieths(s)
	micros := 0
	if ok && len(s) > 1 && (s[0] == '.' || s[0] == ',') && isDigit(s[1]) {
		n = digitRun(s[1:])
		kept := min(n, 7)
		micros, s = (atoi(s[1:1+kept])*int(arith.UnsignedPow10(7-kept))+5)/10, s[1+n:]
	}
	offset := 0
	if s != "" {
		var half string
		s, half = cutAny(strings.TrimLeft(s, " \u202f"), "AM", "PM")
		if half != "" {
			if hour < 1 || hour > 12 {
				return false
			}
			hour %= 12
			if half == "PM" {
				hour += 12
			}
		}
		if offset, ok = zone(strings.TrimPrefix(s, " ")); !ok {
			return false
		}
	}
	t.clock, t.HasClock = int64((hour*60+minute-offset)*60+second)*1e6+int64(micros), true
	return hour < 24
}

// sixtieths reads a colon and two digits, or leaves s as it is.
func sixtieths(s string) (n int, rest string, ok bool) {
	if len(s) < 3 || s[0] != ':' || s[1]-'0' > 5 || !isDigit(s[2]) {
		return 0, s, false
	}
	return atoi(s[1:3]), s[3:], true
}

// zone reads Z, UTC, ±hh, ±hhmm or ±hh:mm, as minutes east.
func zone(s string) (minutes int, ok bool) {
	s, _ = cutAny(s, "Z", "UTC", "GMT")
	if s == "" {
		return 0, true
	}
	sign, n := s[0], digitRun(s[1:])
	if sign != '+' && sign != '-' || n != 2 && n != 4 {
		return 0, false
	}
	hours, rest := atoi(s[1:3]), s[1+n:]
	minutes = atoi(s[3 : 1+n])
	if n == 2 {
		minutes, rest, _ = sixtieths(rest)
	}
	ok = rest == "" && hours < 24 && minutes < 60
	minutes += hours * 60
	if sign == '-' {
		minutes = -minutes
	}
	return minutes, ok
}

// Micros returns the time since 1970, taking the parts in the given order unless they show their own.
func (t *Stamp) Micros(order Locale) (int64, bool) {
	var y, m, d int // which part is which
	switch {
	case t.sizes[0] == 4, order&YearFirst != 0 && t.sizes[2] != 4:
		y, m, d = 0, 1, 2
	case t.sizes[0] == 0:
		y, m, d = 2, 0, 1
	case t.sizes[1] == 0, order&Either == DayFirst, t.parts[0] == t.parts[1]:
		y, m, d = 2, 1, 0
	case order&Either == MonthFirst:
		y, m, d = 2, 0, 1
	default:
		return 0, false
	}
	year := t.parts[y]
	if t.sizes[y] == 2 && order&Declared != 0 {
		year = 1969 + (year+31)%100 // as in POSIX: 69 is 1969, and 68 is 2068
	} else if t.sizes[y] != 4 {
		return 0, false
	}
	days, ok := civil(uint32(year), uint32(t.parts[m]), uint32(t.parts[d]))
	return days*Day + t.clock, ok && t.sizes[m] <= 2 && t.sizes[d] <= 2 && t.sizes[d] > 0
}

// NeedsOrder reports whether other dates of t's form may read either way, even if t does not.
func (t *Stamp) NeedsOrder() bool { return t.sizes[0] != 4 && t.sizes[0] > 0 && t.sizes[1] > 0 }

// Orders returns the orders under which t is a date: none if all read it alike.
func (t *Stamp) Orders() (h Locale, ok bool) {
	if _, ok := t.Micros(0); ok {
		return 0, true
	}
	for _, order := range [...]Locale{DayFirst, MonthFirst} {
		if _, ok := t.Micros(order); ok {
			h |= order
		}
	}
	return h, h != 0
}

// months holds the length of each month and its first day, in a year that starts in March.
var months = [16]struct{ length, start uint16 }{
	1: {31, 306}, {28, 337}, {31, 0}, {30, 31}, {31, 61}, {30, 92},
	{31, 122}, {31, 153}, {30, 184}, {31, 214}, {30, 245}, {31, 275},
}

// civil returns the days from 1970-01-01 to a date, if there is such a date.
func civil(year, month, day uint32) (int64, bool) {
	leap := month == 2 && day == 29 && year%4 == 0 && (year%100 != 0 || year%400 == 0)
	return dayNumber(year, month, day), month <= 12 && day-1 < uint32(months[month&15].length) || leap
}

func dayNumber(year, month, day uint32) int64 {
	year += 400 - (month-3)>>31 // 400 more keeps it from going below zero
	return int64(year*1461/4-year/100+year/400+uint32(months[month&15].start)+day) - 865566
}

// OrderOf returns the order of the parts in a format such as dmy, DD/MM/YYYY, %d.%m.%Y or 02/01/2006.
func OrderOf(format string) (Locale, bool) {
	// These words stand for the day of the week if a date follows, but not in Mon DD YYYY or day month year.
	word, rest, _ := strings.Cut(format, " ")
	if isOneOf(strings.TrimSuffix(word, ","), "Mon", "Monday", "Dy", "Day", "FMDay", "ddd", "dddd") {
		if order, ok := orderOfDate(rest); ok && strings.ContainsAny(rest, "yY6") {
			return order, true
		}
	}
	return orderOfDate(format)
}

func orderOfDate(format string) (Locale, bool) {
	format = strings.NewReplacer(
		"%F", "ymd", "%D", "mdy", "%b", "m", "%B", "m", "%e", "d", "%M", "", "iso", "ymd", "ISO", "ymd",
		"2006", "y", "06", "y", "01", "m", "January", "m", "Jan", "m", "02", "d", "15", "", "1", "m", "2", "d",
	).Replace(format)
	format = strings.NewReplacer("day", "d", "month", "m", "year", "y").Replace(strings.ToLower(format))
	order := ""
	for _, r := range format {
		if strings.ContainsRune("dmy", r) && !strings.ContainsRune(order, r) {
			order += string(r)
		}
	}
	h := map[string]Locale{"dmy": DayFirst, "d": DayFirst, "mdy": MonthFirst, "m": MonthFirst, "ymd": YearFirst}[order]
	if h != 0 && len(format) > 3 && strings.Trim(format, "%dmy") == "" {
		h |= Compact
	}
	return h | Declared, h != 0
}
