package cell

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/wherec/wherec/exec/internal/kernel"
)

func ExamplePlain() {
	plain, ok := Plain(nil, "−1.234,50", Comma)
	fmt.Println(string(plain), ok)
	// Output: -1234.50 true
}

func TestSpellingsOfNumbers(t *testing.T) {
	for _, c := range [][3]string{ // as written, under Point, under Comma
		{"12", "12", "12"}, {"+007", "7", "7"}, {"-.5", "-0.5", ""}, {"5.", "5", ""}, {"1,5", "", "1.5"},
		{"1.234", "1.234", "1234"}, {"1,234", "1234", "1.234"}, {"0,234", "", "0.234"}, {"1234,567", "", "1234.567"},
		{"1,234,567.89", "1234567.89", ""}, {"12,34,567", "1234567", ""}, {"1,234,56", "", ""}, {"1,234,56,789", "", ""},
		{"1 234,5", "", "1234.5"}, {"1\u00a0234", "1234", "1234"}, {"1'234.5", "1234.5", ""}, {"1 234'567", "", ""},
		{"1,5E+03", "", "1.5E+03"}, {"1e400", "1e400", "1e400"}, {"1e999999999", "", ""}, {"1e", "", ""}, {"1e+", "", ""},
		{"", "", ""}, {"-", "", ""}, {".", "", ""}, {"e5", "", ""}, {"0x10", "", ""}, {"1_000", "", ""}, {"1.2.3", "", ""}, {"--1", "", ""},
	} {
		var want Locale
		for _, h := range []Locale{Point, Comma} {
			got, ok := Plain(nil, c[0], h)
			if ok != (c[h] != "") || ok && string(got) != c[h] {
				t.Errorf("Plain(%q, %c) = %q, %v; want %q", c[0], h.Mark(), got, ok, c[h])
			}
			if ok && c[1] != c[2] {
				want |= h
			}
		}
		if got, ok := Marks(c[0]); got != want || ok != (c[1]+c[2] != "") {
			t.Errorf("Marks(%q) = %v, %v; want %v", c[0], got, ok, want)
		}
	}
}

func TestSpellingsOfTimes(t *testing.T) {
	const day = "2024-01-31 00:00:00"
	for _, c := range [][3]string{ // as written, the format, the time
		{"2024-01-31", "", day}, {"2024/1/31", "", day}, {"31 Jan 2024", "", day}, {"Jan 31 2024", "", day},
		{"January 31, 2024", "", day}, {"31-JAN-2024", "", day}, {"31. Jan. 2024", "", day}, {"2024-Jan-31", "", day},
		{"31/01/2024", "dmy", day}, {"1/31/2024", "MM/DD/YYYY", day}, {"31.01.24", "%d.%m.%y", day}, {"24-01-31", "ymd", day},
		{"20240131", "%Y%m%d", day}, {"31-Jan-24", "%d-%b-%y", day}, {"31/01/2024", "02/01/2006", day}, {"2024-01-31", "dmy", day},
		{"1/31/69", "%m/%d/%y %H:%M", "1969-01-31 00:00:00"}, {"02/02/2024", "", "2024-02-02 00:00:00"},
		{"2024-01-31T01:30+01:30", "", day}, {"2024-01-30 19:00:00 -0500", "", day}, {"2024-01-31 02:00:00+02", "", day},
		{"2024-01-31 00:00:00 UTC", "", day}, {"1/31/2024, 12:00 AM", "mdy", day}, {"1/31/2024 1:05:09 pm", "mdy", "2024-01-31 13:05:09"},
		{"2024-01-31T00:00:00.1234565Z", "", day + ".123457"}, {"2000-02-29", "", "2000-02-29 00:00:00"},
		{"Wed 31/01/2024", "Mon 02/01/2006", day}, {"Wednesday, 1/31/2024", "dddd, M/d/yyyy", day},
		{"Wed 01/31/2024", "Dy MM/DD/YYYY", day}, {"31 01 2024", "day month year", day},
		{"Jan 31 24", "Mon DD YY", day}, {"January 31, 24", "January 2, 06", day},
		{"1900-02-29"}, {"2024-04-31"}, {"2024-13-01"}, {"2024-00-10"}, {"0000-00-00"}, {"03/01/2024"}, {"1/31/24"}, {"20240131"},
		{"2024-01/31"}, {"2024-01-31 24:00"}, {"2024-01-31 10:60"}, {"2024-01-31 13:00 PM"}, {"2024-01-31 10:00 EST"},
		{"2024-01-31T"}, {"2024-01-311"}, {"Jan Feb 2024"}, {"Janx 1 2024"}, {"31/01/2024", "mdy"},
	} {
		order, ok := OrderOf(c[1])
		if !ok {
			order = 0
		}
		var stamp Stamp
		got := ""
		if stamp.Parse(c[0], order) {
			if micros, ok := stamp.Micros(order); ok {
				got = time.UnixMicro(micros).UTC().Format("2006-01-02 15:04:05.999999")
			}
		}
		if got != c[2] {
			t.Errorf("%q as %q is %q, want %q", c[0], c[1], got, c[2])
		}
	}
}

// runOf lays the cells out among digits, which a careless parser would take in.
func runOf(level kernel.Level, cells []string) Run {
	r := Run{Level: level, Text: []byte(strings.Repeat("7", Margin))}
	for i, c := range cells {
		r.Starts, r.Ends = append(r.Starts, int32(len(r.Text))), append(r.Ends, int32(len(r.Text)+len(c)))
		r.Text = append(append(r.Text, c...), "7-."[i%3])
	}
	r.Text = append(r.Text, strings.Repeat("7", Margin)...)
	return r
}

// misprint changes one byte in some of the cells.
func misprint(r *rand.Rand, s string) string {
	if s == "" || r.IntN(6) > 0 {
		return s
	}
	const marks = "0123456789-+.,:/ e\xc3\xfe"
	i := r.IntN(len(s))
	return s[:i] + marks[r.IntN(len(marks)):][:r.IntN(2)] + s[i+1:]
}

func TestDecimalsAreExactAtEveryLevel(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 2))
	plain := regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)$`)
	for range 1500 {
		cells, longest := make([]string, r.IntN(40)), []int{3, 7, 15, 23, 37}[r.IntN(5)]
		for i := range cells {
			digits := fmt.Sprintf("%019d%019d", r.Uint64N(1e19), r.Uint64N(1e19))[:r.IntN(longest)]
			at := r.IntN(len(digits) + 1)
			cells[i] = misprint(r, "-"[r.IntN(2):]+digits[:at]+"."[r.IntN(2):]+digits[at:])
		}
		for level := range kernel.Best() + 1 {
			var got Numbers
			runOf(level, cells).Decimals(&got, '.')
			for i, c := range cells {
				if read := got.Scales[i] != Unread; read != plain.MatchString(c) {
					t.Fatalf("%v: %q: read is %v", level, c, read)
				} else if !read {
					continue
				}
				whole, places, _ := strings.Cut(c, ".")
				want, _ := new(big.Int).SetString(whole+places, 10)
				n := big.NewInt(got.excess()[i])
				n.Lsh(n, 64).Add(n, big.NewInt(got.Low[i]))
				if n.Cmp(want) != 0 || int(got.Scales[i]) != len(places) {
					t.Fatalf("%v: %q is %v at scale %d", level, c, n, got.Scales[i])
				}
			}
		}
	}
}

func TestFloatsAreTheNearest(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 3))
	cells := []string{"9007199254740993", "9007199254740992.5", "4503599627370496.5", "4503599627370497.5", "0.0", "18446744073709551615"}
	for range 30000 {
		f := r.NormFloat64() * math.Pow10(r.IntN(24)-8)
		cells = append(cells, misprint(r, strconv.FormatFloat(f, "ef"[r.IntN(2)], []int{-1, -1, 2, 5, 18}[r.IntN(5)], 64)))
	}
	for level := range kernel.Best() + 1 {
		var numbers Numbers
		run, exponents, floats := runOf(level, cells), make([]int8, len(cells)), make([]float64, len(cells))
		run.CutExponents(exponents)
		run.Decimals(&numbers, '.')
		run.Floats(floats, &numbers, exponents)
		quick := 0
		for i, c := range cells {
			if numbers.Scales[i] != Unread {
				if want, err := strconv.ParseFloat(c, 64); err != nil || math.Float64bits(floats[i]) != math.Float64bits(want) {
					t.Fatalf("%v: %q is %v, want %v, %v", level, c, floats[i], want, err)
				}
				quick++
			}
		}
		if quick < len(cells)/2 {
			t.Errorf("%v read only %d of %d", level, quick, len(cells))
		}
	}
}

func TestDatesEqualPackageTime(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 4))
	cells := []string{"0000-01-01", "9999-12-31", "2024-02-29", "2023-02-29", "2024-16-01", "", "2024-01-01 10:00:60"}
	for range 40000 {
		at := time.Date(r.IntN(9999), 1, r.IntN(366)+1, 0, 0, r.IntN(86400), 0, time.UTC)
		cells = append(cells, misprint(r, at.Format([]string{time.DateOnly, time.DateTime, time.RFC3339}[r.IntN(3)])))
	}
	for level := range kernel.Best() + 1 {
		run, days, status := runOf(level, cells), make([]int64, len(cells)), make([]uint8, len(cells))
		run.Dates(days, status)
		for i, c := range cells {
			day := c[:min(len(c), 10)]
			want, err := time.Parse(time.DateOnly, day)
			if read := status[i] != Unread; read != (err == nil && !strings.HasSuffix(day, "02-29")) || read && (days[i]*Day != want.UnixMicro() || (status[i] == HasClock) != (c != day)) {
				t.Fatalf("%v: %q is day %d with status %d", level, c, days[i], status[i])
			}
			if status[i] == HasClock {
				var stamp Stamp
				parsed := stamp.Parse(c, 0)
				micros, _ := stamp.Micros(0)
				if clock, ok := run.Clock(i); ok != parsed || ok && days[i]*Day+clock != micros {
					t.Fatalf("%v: the clock of %q is %d, %v", level, c, clock, ok)
				}
			}
		}
	}
}
