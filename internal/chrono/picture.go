package chrono

import (
	"strings"
	"unicode/utf8"
)

// This file cuts one of PostgreSQL's formats, such as 'DD Mon YYYY', into the steps that write or
// read a time.

// A Picture is a format. Any text is one: what is no pattern stands for itself. A copy of it is
// also a place in its steps.
type Picture struct {
	steps  []step // those that have been cut already
	uncut  reader
	quoted bool
}

// PictureOf returns a picture that is cut into steps each time that it is used.
func PictureOf(format string) Picture { return Picture{uncut: reader{format}} }

// CutPicture returns one that is cut once.
func CutPicture(format string) (cut Picture) {
	p := PictureOf(format)
	var room step
	for s := p.next(&room); s != nil; s = p.next(&room) {
		cut.steps = append(cut.steps, *s)
	}
	return cut
}

// A step is a pattern, or else one character of the format.
type step struct {
	pattern
	literal string
	quoted  bool
	letters letterCase // of a name
	suffix  letterCase // TH or th, if the number is an ordinal
	compact bool       // FM: no padding
}

type letterCase uint8

const (
	noLetters letterCase = iota
	capitals
	titled
	small
)

// A pattern is a part of a time, and its usual number of digits or letters.
type pattern struct {
	part  part
	width int
}

type part uint8

// The parts. Those up to julianDay are numbers.
const (
	noPart part = iota
	hour12
	hour24
	minute
	second
	subsecond // MS and US
	fraction  // FF1 to FF6, which read more digits than their width, and round them
	secondOfDay
	year
	isoYear
	century
	quarter
	month
	weekOfMonth
	weekOfYear
	isoWeek
	dayOfYear
	isoDayOfYear
	dayOfMonth
	weekday // from 1, which is Sunday
	isoWeekday
	offsetMinutes
	julianDay

	monthName
	romanMonth
	dayName
	meridiem
	era
	offsetHours
	utcOffset
	zoneName
	exact // FX
	parts
)

func (p part) isNumber() bool { return noPart < p && p <= julianDay }

// patterns lists the spellings, each before any shorter one that starts it.
var patterns = [...]struct {
	spelling string
	pattern
}{
	{"YYYY", pattern{year, 4}}, {"YYY", pattern{year, 3}}, {"YY", pattern{year, 2}}, {"Y", pattern{year, 1}},
	{"MM", pattern{month, 2}}, {"MI", pattern{minute, 2}}, {"MS", pattern{subsecond, 3}}, {"US", pattern{subsecond, 6}},
	{"MONTH", pattern{monthName, 9}}, {"MON", pattern{monthName, 3}}, {"RM", pattern{romanMonth, 4}},
	{"DDD", pattern{dayOfYear, 3}}, {"DD", pattern{dayOfMonth, 2}},
	{"DAY", pattern{dayName, 9}}, {"DY", pattern{dayName, 3}}, {"D", pattern{weekday, 1}},
	{"HH24", pattern{hour24, 2}}, {"HH12", pattern{hour12, 2}}, {"HH", pattern{hour12, 2}},
	{"SSSSS", pattern{secondOfDay, 5}}, {"SSSS", pattern{secondOfDay, 4}}, {"SS", pattern{second, 2}},
	{"FF1", pattern{fraction, 1}}, {"FF2", pattern{fraction, 2}}, {"FF3", pattern{fraction, 3}},
	{"FF4", pattern{fraction, 4}}, {"FF5", pattern{fraction, 5}}, {"FF6", pattern{fraction, 6}},
	{"AM", pattern{meridiem, 2}}, {"PM", pattern{meridiem, 2}},
	{"A.M.", pattern{meridiem, 4}}, {"P.M.", pattern{meridiem, 4}},
	{"AD", pattern{era, 2}}, {"BC", pattern{era, 2}}, {"A.D.", pattern{era, 4}}, {"B.C.", pattern{era, 4}},
	{"IYYY", pattern{isoYear, 4}}, {"IYY", pattern{isoYear, 3}}, {"IY", pattern{isoYear, 2}}, {"IW", pattern{isoWeek, 2}},
	{"IDDD", pattern{isoDayOfYear, 3}}, {"ID", pattern{isoWeekday, 1}}, {"I", pattern{isoYear, 1}},
	{"WW", pattern{weekOfYear, 2}}, {"W", pattern{weekOfMonth, 1}},
	{"Q", pattern{quarter, 1}}, {"CC", pattern{century, 2}}, {"J", pattern{julianDay, 1}},
	{"TZH", pattern{offsetHours, 3}}, {"TZM", pattern{offsetMinutes, 2}}, {"TZ", pattern{zoneName, 2}},
	{"OF", pattern{utcOffset, 3}}, {"FX", pattern{exact, 0}},
}

// next moves on by a step, which it may put in the given room. It returns nil at the end.
func (p *Picture) next(room *step) *step {
	if len(p.steps) > 0 {
		s := &p.steps[0]
		p.steps = p.steps[1:]
		return s
	}
	r := &p.uncut
	for r.skip('"') {
		p.quoted = !p.quoted
	}
	*room = step{quoted: p.quoted}
	if !p.quoted {
		*room = r.pattern()
	}
	if room.part != noPart {
		return room
	}
	if len(r.rest) > 1 && (p.quoted || r.rest[1] == '"') {
		r.skip('\\')
	}
	_, size := utf8.DecodeRuneInString(r.rest)
	if size == 0 {
		return nil
	}
	room.literal, r.rest = r.rest[:size], r.rest[size:]
	return room
}

// pattern consumes a pattern with its modifiers. An FM before anything else is passed over.
func (r *reader) pattern() (s step) {
	s.compact = r.skipPattern("FM", false) != noLetters
	translated := !s.compact && r.skipPattern("TM", false) != noLetters
	for i := 0; i < len(patterns) && isLetter(r.peek()); i++ {
		p := &patterns[i]
		if p.spelling[0] != r.rest[0]&^0x20 {
			continue
		}
		isName := p.part == monthName || p.part == dayName
		if letters := r.skipPattern(p.spelling, isName); letters != noLetters {
			s.pattern, s.letters, s.compact = p.pattern, letters, s.compact || translated && isName
			s.suffix = r.skipPattern("TH", false)
			break
		}
	}
	return s
}

// skipPattern consumes a spelling that is all in one case, or that of a name with a capital first.
func (r *reader) skipPattern(spelling string, isName bool) letterCase {
	start := *r
	if !r.skipFold(spelling) {
		return noLetters
	}
	isCapital := func(c rune) bool { return 'A' <= c && c <= 'Z' }
	switch typed := start.rest[:len(spelling)]; {
	case typed == spelling:
		return capitals
	case !strings.ContainsFunc(typed, isCapital):
		return small
	case isName && !strings.ContainsFunc(typed[1:], isCapital):
		return titled
	}
	*r = start
	return noLetters
}

var (
	romanMonths = [...]string{"I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"}
	meridiems   = [...]string{"AM", "PM", "A.M.", "P.M."}
	eras        = [...]string{"AD", "BC", "A.D.", "B.C."}
)
