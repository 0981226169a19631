package chrono

import (
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/wherec/wherec/internal/arith"
)

// This file is time zones: finding one by its name, and going between instants and its wall clock.

// A Zone is a place's clock. It is safe for concurrent use.
type Zone struct {
	name     string
	location *time.Location // nil if the offset is fixed
	offset   int64

	lookups atomic.Int32
	periods atomic.Pointer[periods] // made once the zone proves to be in use for rows
}

// UTC is the zone whose wall clock reads the instant.
var UTC = &Zone{name: "UTC"}

// ZoneOf returns the zone of a location, which is [UTC] for nil and for a clock that always agrees with UTC's.
func ZoneOf(location *time.Location) *Zone {
	if location == nil {
		return UTC
	}
	z := &Zone{name: location.String(), location: location}
	switch offset, from, until := z.Period(0); {
	case InCalendar(from) || InCalendar(until):
		return z
	case offset == 0:
		return UTC
	default:
		return &Zone{name: string(AppendOffset(nil, offset)), offset: offset}
	}
}

// Name returns what the zone was loaded by.
func (z *Zone) Name() string { return z.name }

// Offset returns how far the clock is ahead of UTC at an instant.
func (z *Zone) Offset(instant int64) int64 {
	if z.location == nil {
		return z.offset
	}
	offset, _, _ := z.Period(instant)
	return offset
}

func (z *Zone) at(instant int64) time.Time {
	return time.Unix(arith.FloorDiv(instant, Second), 0).In(z.location)
}

// forever is further from 1970 than any time of the calendar.
const forever = 1 << 62

// Period returns the offset at an instant of the calendar, and a range of instants around it that all have it.
func (z *Zone) Period(instant int64) (offset, from, until int64) {
	if z.location == nil {
		return z.offset, -forever, forever
	}
	if p := z.periods.Load(); p == nil && z.lookups.Add(1) == lookupsPerIndex {
		z.periods.Store(z.index())
	} else if p != nil && uint64(instant-firstIndexed) < indexedSpan {
		return p.at(instant)
	}
	return z.lookUp(instant)
}

// lookUp is Period by package time, which works a recent year's changes out from a rule each time.
func (z *Zone) lookUp(instant int64) (offset, from, until int64) {
	t := z.at(instant)
	_, seconds := t.Zone()
	start, end := t.ZoneBounds()
	from, until = -forever, forever
	if !start.IsZero() && start.Unix() > -forever/Second {
		from = start.Unix() * Second
	}
	if !end.IsZero() && end.Unix() < forever/Second {
		until = end.Unix() * Second
	}
	if until <= instant { // past its table, package time ends a leap year's last period a day early
		until += Day
	}
	return int64(seconds) * Second, from, until
}

// Wall returns what the clock reads at an instant.
func (z *Zone) Wall(instant int64) int64 { return instant + z.Offset(instant) }

// Instant returns when the clock reads wall. As in PostgreSQL, a reading that comes twice is the
// later one, and one that is skipped is taken on the clock as it was before.
func (z *Zone) Instant(wall int64) int64 {
	before, after, change := z.change(wall)
	if wall-after >= change {
		return wall - after
	}
	return wall - before
}

// FirstInstant returns when the clock first reaches wall, as MySQL has it.
func (z *Zone) FirstInstant(wall int64) int64 {
	before, after, change := z.change(wall)
	if wall-before < change {
		return wall - before
	}
	return max(wall-after, change+wall-arith.FloorDiv(wall, Second)*Second)
}

// change returns the instant within a day of wall at which the offset changes, and the offsets on
// its two sides. If there is none, the two are equal.
func (z *Zone) change(wall int64) (before, after, change int64) {
	before, _, change = z.Period(wall - Day)
	if change > wall+Day {
		return before, before, -forever
	}
	after = z.Offset(wall + Day)
	if before == after {
		return before, before, -forever
	}
	return before, after, change
}

// Abbreviation returns what the zone is called at an instant, such as CEST, or "" for a bare offset.
func (z *Zone) Abbreviation(instant int64) string {
	if z.location != nil {
		name, _ := z.at(instant).Zone()
		return name
	}
	if z.offset == 0 {
		return "UTC"
	}
	return ""
}

// Zones remembers the zones that have been loaded, so that a row does not read a file. It is safe
// for concurrent use. The zero Zones is empty, and a nil one remembers nothing.
type Zones struct {
	recent [2]atomic.Pointer[Zone] // most calls name one or two zones
	mutex  sync.RWMutex
	byName map[string]*Zone // nil for a name that is no zone
}

// maxZones is above the number of IANA's names, and bounds what a column of other texts can cost.
const maxZones = 4096

// Add makes a zone the meaning of its name.
func (c *Zones) Add(z *Zone) { c.remember(z.name, z) }

func (c *Zones) remember(name string, z *Zone) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.byName == nil {
		c.byName = map[string]*Zone{}
	}
	if len(c.byName) < maxZones {
		c.byName[name] = z
	}
	for i := range c.recent {
		if c.recent[i].CompareAndSwap(nil, z) {
			break
		}
	}
}

// Load returns the zone with an IANA name, or with an offset such as +02:00, or nil.
func (c *Zones) Load(name string) *Zone {
	if name == UTC.name {
		return UTC
	}
	if len(name) > 64 {
		return nil
	}
	if c == nil {
		return load(strings.Clone(name))
	}
	for i := range c.recent {
		if z := c.recent[i].Load(); z != nil && z.name == name {
			return z
		}
	}
	c.mutex.RLock()
	z, known := c.byName[name]
	c.mutex.RUnlock()
	if !known {
		kept := strings.Clone(name)
		z = load(kept)
		c.remember(kept, z)
	}
	return z
}

func load(name string) *Zone {
	if offset, ok := parseOffset(name); ok {
		return &Zone{name: name, offset: offset}
	}
	if location := LoadLocation(name); location != nil {
		return &Zone{name: name, location: location}
	}
	return nil
}

// LoadLocation returns the location with an IANA name, in any case, or with an offset
// such as +02:00. It is nil if there is none.
func LoadLocation(name string) *time.Location {
	if offset, ok := parseOffset(name); ok {
		return time.FixedZone(name, int(offset/Second))
	}
	isLocal := strings.HasPrefix(strings.ToLower(name), "local") // which would make an answer depend on the machine
	if name == "" || !isLetter(name[0]) || strings.Contains(name, ".") || isLocal {
		return nil
	}
	for _, spelling := range []string{name, ianaSpelling(name), strings.ToUpper(name)} {
		if location, err := time.LoadLocation(spelling); err == nil {
			return location
		}
	}
	return nil
}

// irregularWords are those of IANA's names that are not one capital and then small letters.
var irregularWords = [...]string{
	"US", "GB", "IN", "ACT", "LHI", "NSW", "GMT", "UCT", "UTC", "au", "es", "of",
	"BajaNorte", "BajaSur", "ComodRivadavia", "DeNoronha", "DumontDUrville", "EasterIsland", "McMurdo",
}

// ianaSpelling puts each word of a name in the case that the zone's file would have.
func ianaSpelling(name string) string {
	var spelled []byte
	for r := (reader{strings.ToLower(name)}); r.rest != ""; {
		word := r.word()
		i := slices.IndexFunc(irregularWords[:], func(w string) bool { return strings.EqualFold(w, word) })
		switch {
		case i >= 0:
			spelled = append(spelled, irregularWords[i]...)
		case word != "":
			spelled = append(append(spelled, word[0]&^0x20), word[1:]...)
		default:
			spelled, r.rest = append(spelled, r.rest[0]), r.rest[1:]
		}
	}
	return string(spelled)
}

// parseOffset reads ±h, ±hhmm or ±h:mm[:ss], up to 16 hours. The last form needs no sign.
func parseOffset(text string) (micros int64, ok bool) {
	r := reader{text}
	sign := r.sign()
	start := r
	switch n, digits := r.number(4); {
	case r.peek() == ':':
		r = start
		micros, ok = r.clock()
	case len(start.rest) == len(text):
	case digits > 2:
		micros, ok = r.packedClock(n * 100)
	case digits > 0:
		micros, ok = n*Hour, true
	}
	return sign * micros, ok && r.rest == "" && micros < 16*Hour && micros%Second == 0
}

// AppendOffset appends ±hh:mm, with seconds if there are any.
func AppendOffset(dst []byte, micros int64) []byte {
	if micros >= 0 {
		dst = append(dst, '+')
	}
	dst = AppendClock(dst, micros)
	if micros%Minute == 0 {
		return dst[:len(dst)-len(":00")]
	}
	return dst
}

// abbreviations are the commonest of those that PostgreSQL takes for a fixed offset, in hours.
var abbreviations = [...]struct {
	name  string
	hours int64
}{
	{"Z", 0}, {"UTC", 0}, {"GMT", 0}, {"UCT", 0}, {"ZULU", 0}, {"WET", 0}, {"BST", 1}, {"CET", 1}, {"MET", 1},
	{"CEST", 2}, {"EET", 2}, {"EEST", 3}, {"HKT", 8}, {"JST", 9}, {"KST", 9}, {"AEST", 10}, {"AEDT", 11},
	{"NZST", 12}, {"NZDT", 13}, {"EST", -5}, {"EDT", -4}, {"CST", -6}, {"CDT", -5}, {"MST", -7}, {"MDT", -6},
	{"PST", -8}, {"PDT", -7}, {"AKST", -9}, {"AKDT", -8}, {"HST", -10},
}

func abbreviation(name string) (micros int64, ok bool) {
	for i := 0; i < len(abbreviations) && 0 < len(name) && len(name) <= 4; i++ {
		if strings.EqualFold(abbreviations[i].name, name) {
			return abbreviations[i].hours * Hour, true
		}
	}
	return 0, false
}

// AppendPostgresZone appends the name for [Zones.Load] of what PostgreSQL means by a name. There
// CET has no summer time, and +02 and UTC+2 are behind UTC, as in POSIX.
func AppendPostgresZone(dst []byte, name string) []byte {
	if offset, ok := abbreviation(name); ok {
		if offset == 0 {
			return append(dst, UTC.name...)
		}
		return AppendOffset(dst, offset)
	}
	r := reader{name}
	r.word()
	if offset, ok := parseOffset(r.rest); ok {
		return AppendOffset(dst, -offset)
	}
	return append(dst, name...)
}

// HasOffset reports whether the text of a time ends in an offset from UTC, or in Z, UTC or GMT.
func HasOffset(text string) bool {
	_, clock, _ := strings.Cut(text, ":")
	return strings.ContainsAny(clock, "+-ZzUuGg")
}
