package chrono

import (
	"math/rand/v2"
	"strings"
	"testing"
	"time"
	_ "time/tzdata"
)

// intervalCases has what PostgreSQL 15 writes for each text, or "" if it refuses the text.
var intervalCases = [][2]string{
	{"1 year 2 mons 3 days 04:05:06.5", "1 year 2 mons 3 days 04:05:06.5"},
	{"1.5 years", "1 year 6 mons"}, {"1.5 months", "1 mon 15 days"}, {"1.5w", "10 days 12:00:00"},
	{"-1 day +2 Hours", "-1 days +02:00:00"}, {"@ 1 min ago", "-00:01:00"}, {"90", "00:01:30"}, {"0", "00:00:00"},
	{"2 3:04", "2 days 03:04:00"}, {"-1-2", "-1 years -2 mons"}, {"2:03.5", "00:02:03.5"}, {"100:00", "100:00:00"},
	{"P1Y2M3DT4H5M6S", "1 year 2 mons 3 days 04:05:06"}, {"1 century", "100 years"},
	{"", ""}, {"day", ""}, {"1 dya", ""}, {"1 day 2 days", ""}, {"1.5 s 1 ms", ""}, {"1:60", ""}, {"1 quarter", ""},
	{"3000000000 days", ""}, {"99999999999999999999 us", ""}, {"P", ""}, {"P1", ""},
}

func TestParseInterval(t *testing.T) {
	for _, c := range intervalCases {
		got := ""
		if i, ok := ParseInterval(c[0]); ok {
			got = string(i.Append(nil))
		}
		if got != c[1] {
			t.Errorf("%q: got %q, want %q", c[0], got, c[1])
		}
	}
}

// FuzzInterval demands that what is read is written as text that reads back the same.
func FuzzInterval(f *testing.F) {
	for _, c := range intervalCases {
		f.Add(c[0], 1.5)
	}
	f.Add("2024-02-29 1:30 pm +02", -1e18)
	f.Fuzz(func(t *testing.T, text string, factor float64) {
		checkClocks(t, text)
		i, ok := ParseInterval(text)
		if !ok {
			return
		}
		all := []Interval{i}
		if scaled, ok := i.Scaled(factor, false); ok {
			all = append(all, scaled)
		}
		for _, i := range all {
			written := string(i.Append(nil))
			if back, ok := ParseInterval(written); !ok || back != i {
				t.Fatalf("%q gives %+v, which is written %q and read back as %+v, %v", text, i, written, back, ok)
			}
			if moved, ok := i.AddTo(0, UTC); ok && !InCalendar(moved) {
				t.Fatalf("%q moves a time to %d", text, moved)
			}
		}
	})
}

func checkClocks(t *testing.T, text string) {
	if micros, ok := ParseSpan(text); ok {
		if back, ok := ParseSpan(string(AppendClock(nil, micros))); !ok || back != micros {
			t.Fatalf("%q gives the time %d, which reads back as %d", text, micros, back)
		}
	}
	if micros, ok := ParseClock(text); ok && (micros < 0 || micros > Day) {
		t.Fatalf("%q gives the time of day %d", text, micros)
	}
	if reading, ok := ParseTimestamp(text); ok && uint64(reading.Wall-reading.Day*Day) > Day {
		t.Fatalf("%q gives %+v", text, reading)
	}
}

// FuzzPicture writes and reads by any format. Before any format, one that holds a whole time must
// still write it so that it reads back.
func FuzzPicture(f *testing.F) {
	f.Add(`Dy, FMDDth Month YYYY "at" HH12:MI:SS.MS p.m.`, "Sat, 2nd March 2024 at 01:04:05.678 p.m.", int64(0))
	f.Add("FXIYYY-IW-ID TZH:TZM CC RM J", "2020-53-7 -02:30 21 I 2459218", int64(-1e16))
	f.Add("YYDDD SSSS BC", "24366 86399 AD", int64(2e17))
	whole := CutPicture("YYYY-MM-DD HH24:MI:SS.US BC ")
	f.Fuzz(func(t *testing.T, format, text string, micros int64) {
		picture := PictureOf(format)
		if reading, ok := picture.Read(text); ok &&
			(!InCalendar(reading.Wall) || uint64(reading.Wall-reading.Day*Day) >= Day) {
			t.Fatalf("%q reads %q as %+v", format, text, reading)
		}
		_, _ = picture.AppendInterval(nil, Interval{int64(int32(micros)), int64(int32(micros >> 7)), micros})
		if !InCalendar(micros) {
			return
		}
		written := picture.AppendTime(whole.AppendTime(nil, micros, nil), micros, UTC)
		if once := CutPicture(format).AppendTime(nil, micros, UTC); !strings.HasSuffix(string(written), string(once)) {
			t.Fatalf("%q writes %q, but %q if it is cut once", format, written, once)
		}
		if len(written) > 32+9*len(format) {
			t.Fatalf("%q writes %d bytes", format, len(written))
		}
		if back, ok := whole.Read(string(written)); !ok || back.Wall != micros {
			t.Fatalf("%d is written %q, and read back as %+v", micros, written, back)
		}
	})
}

func TestZonesAgreeWithPackageTime(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for name := range strings.FieldsSeq("Europe/Oslo America/Havana Australia/Lord_Howe Pacific/Apia Asia/Kolkata") {
		location := LoadLocation(name)
		zone := ZoneOf(location)
		for range 3000 {
			_, _, change := zone.Period((r.Int64N(240) - 85) * 367 * Day) // which passes both ends of the index
			instant := min(change, 160*365*Day) + r.Int64N(6*Hour) - 3*Hour
			_, seconds := time.UnixMicro(instant).In(location).Zone()
			wall := zone.Wall(instant)
			first, last := zone.FirstInstant(wall), zone.Instant(wall)
			if wall != instant+int64(seconds)*Second || zone.Wall(first) != wall || zone.Wall(last) != wall ||
				first > last || first != instant && last != instant {
				t.Fatalf("%s: %d reads %d, which comes first at %d and last at %d", name, instant, wall, first, last)
			}
		}
		if zone.periods.Load() == nil {
			t.Errorf("%s was never indexed", name)
		}
	}
}

func TestZoneOf(t *testing.T) {
	if ZoneOf(nil) != UTC || ZoneOf(time.UTC) != UTC || ZoneOf(time.FixedZone("x", 0)) != UTC {
		t.Error("a zone with no offset is not UTC")
	}
	if name := ZoneOf(time.FixedZone("", -5400)).Name(); name != "-01:30" {
		t.Errorf("got %q", name)
	}
	for _, name := range []string{"", "Local", "localtime", "../UTC", "/etc/localtime", "Mars/Olympus", "+16:00"} {
		if new(Zones).Load(name) != nil {
			t.Errorf("%q is a zone", name)
		}
	}
}

func TestZoneNamesInAnyCase(t *testing.T) {
	for _, name := range []string{
		"Europe/Oslo", "US/Eastern", "Etc/UTC", "Etc/GMT+5", "EST5EDT", "America/Port-au-Prince",
		"Africa/Dar_es_Salaam", "Europe/Isle_of_Man", "Antarctica/McMurdo", "Australia/NSW", "America/Indiana/Knox",
	} {
		for _, typed := range []string{strings.ToLower(name), strings.ToUpper(name)} {
			if location := LoadLocation(typed); location == nil || !strings.EqualFold(location.String(), name) {
				t.Errorf("%q is %v, want %s", typed, location, name)
			}
		}
	}
}

func TestReadByPicture(t *testing.T) {
	for _, c := range [][3]string{ // the text, the format, and what PostgreSQL 15 reads, if anything
		{"2024 07.000400", "YYYY SS.FF3", "2024-01-01 00:00:07"},
		{"2024 07.123456", "YYYY SS.FF4", "2024-01-01 00:00:07.1235"},
		{"2024 07.5", "YYYY SS.FF3", "2024-01-01 00:00:07.5"},
		{"2024 07.25", "YYYY SS.FF1", "2024-01-01 00:00:07.3"},
		{"1990 07.25", "YYYY SS.FF1", "1990-01-01 00:00:07.2"},
		{"2024 59.9999", "YYYY SS.FF3", "2024-01-01 00:01:00"},
		{"2024 1207", "YYYY FF2SS", "2024-01-01 00:00:07.12"},
		{"2024 07.0004", "YYYY SS.MS", "2024-01-01 00:00:07.004"},
		{"2024 07.1234567", "YYYY SS.FF3"},
		{"2024 075", "YYYY DDD", "2024-03-15 00:00:00"},
		{"2024-03 075", "YYYY-MM DDD", "2024-03-15 00:00:00"},
		{"2024 15 075", "YYYY DD DDD", "2024-03-15 00:00:00"},
		{"2024-04 16", "YYYY-MM WW", "2024-04-15 00:00:00"},
		{"2023 366", "YYYY DDD"},
		{"Mon 2 2024-01-08", "Dy D YYYY-MM-DD", "2024-01-08 00:00:00"},
		{"Mon 1 2024-01-08", "Dy D YYYY-MM-DD"},
	} {
		got := ""
		if reading, ok := PictureOf(c[1]).Read(c[0]); ok {
			got = time.UnixMicro(reading.Wall).UTC().Format("2006-01-02 15:04:05.999999")
		}
		if got != c[2] {
			t.Errorf("%q as %q is %q, want %q", c[0], c[1], got, c[2])
		}
	}
}
