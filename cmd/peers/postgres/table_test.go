package postgres

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"time"

	"github.com/wherec/wherec/cmd/peers/internal/difftest"
	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// A field is a column of the random table. Its values also serve as literals.
type field struct {
	name, declared string // in PostgreSQL
	kind           kind
	stored         value.Type
	random         func(*rand.Rand) string
}

// now is the time on wherec's clock.
var now = time.Date(2024, 3, 30, 23, 30, 45, 0, time.UTC)

// zones has clocks that change by an hour on each side of the equator, by half an hour, and at midnight.
var zones = []string{"Europe/Oslo", "America/New_York", "Asia/Kolkata", "Australia/Lord_Howe", "America/Havana", "UTC"}

var fields = []field{
	{"b", "boolean", 'B', value.Boolean, oneOf("true|false")},
	{"k", "int", 'i', value.Bigint, ints(4)},
	{"i", "int", 'i', value.Bigint, ints(40)},
	{"l", "bigint", 'I', value.Bigint, ints(300, math.MinInt64, math.MaxInt64, math.MinInt32, math.MaxInt32, 1<<53+1,
		1<<32)},
	{"price", "numeric", 'N', value.Decimal, func(r *rand.Rand) string {
		return value.OfScaled(25*r.Int64N(81)-1000,
			2).String()
	}},
	{"rate", "numeric", 'N', value.Decimal, func(r *rand.Rand) string {
		return value.OfScaled(r.Int64N(6001)-3000,
			3).String()
	}},
	{"f", "float8", 'F', value.Double, func(r *rand.Rand) string { return fmt.Sprint(float64(r.IntN(81)-40) / 8) }},
	{"g", "float8", 'F', value.Double, oneOf("0|0.1|0.2|0.3|-1|1|2.5|1e-7|1.005|0.00001|123456789012345|1e15|-1e30|1e3")},
	{"s", "text", 'S', value.Text, texts(4, `a|b|a|A| |é|É|%|_|日|😀|'|\|.`)},
	{"u", "text", 'S', value.Text, texts(7, "a|b|ab|.| |B|1|22|\n")},
	{"w", "text", 'W', value.Text, oneOf(`1|0|12| -7 |+3|2.5|1e2|.5|40000|3000000000|t|No|of|o|TRUE|y|x||1 2`)},
	{"d", "date", 'D', value.Date, dates},
	{"z", "timestamptz", 'Z', value.Timestamp, func(r *rand.Rand) string { return timestamps(r) + "Z" }},
	{"y", "timestamptz", 'Z', value.Timestamp, func(r *rand.Rand) string { return timestamps(r) + "Z" }},
	{"stamp", "text", 'm', value.Text, timestamps},
	{"loose", "text", 'h', value.Text, looseTimestamps},
	{"clock", "text", 't', value.Text, oneOf("0:00|9:05|09:05:00.25|12:00|12:00 AM|1:30 pm|23:59:59.999999|24:00|0930|25:00|9:60|x")},
	{"span", "text", 'v', value.Text, intervals},
	{"place", "text", 'o', value.Text, oneOf(strings.Join(zones, "|") + "|asia/tokyo|CET|EST|utc|UTC+3|-02:30|+5")},
	{"id16", "text", 'u', value.Text, oneOf("a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11|{A0EEBC999C0B4EF8BB6D6BB9BD380A11}|" +
		"0000-0000-0000-0000-0000-0000-0000-00ff|a0eebc99|g0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11")},
	{"tags", "text[]", 'L', value.Text, oneOf(`{}|{a}|{a,b,ab}|{ "a b" , A }|{a,NULL}|{"",é}|{"\\","NULL"}|{{a,b},{B,.}}`)},
	{"doc", "text", 'j', value.Text, oneOf(`{"a": 1, "b": "x"}|{"a": {"b": [1, 2, "é"]}, "c": null}|[1, "a", [2], {"a": true}]|` +
		`{"b": "a\"b", "a": [1.5, 2]}|[]|{}|"a"|7|null|{"a": {"b": 7}}|{"a": }`)},
}

func pick[T any](r *rand.Rand, from ...T) T { return difftest.Pick(r, from...) }

func oneOf(choices string) func(*rand.Rand) string {
	split := strings.Split(choices, "|")
	return func(r *rand.Rand) string { return pick(r, split...) }
}

func ints(reach int64, edges ...int64) func(*rand.Rand) string {
	return func(r *rand.Rand) string {
		if len(edges) > 0 && r.IntN(8) == 0 {
			return fmt.Sprint(pick(r, edges...))
		}
		return fmt.Sprint(r.Int64N(2*reach+1) - reach)
	}
}

func texts(most int, pieces string) func(*rand.Rand) string {
	piece := oneOf(pieces)
	return func(r *rand.Rand) string {
		var s strings.Builder
		for range r.IntN(most + 1) {
			s.WriteString(piece(r))
		}
		return s.String()
	}
}

// dates favours those on which the zones' clocks change, and the ends of months and of ISO years.
func dates(r *rand.Rand) string {
	if r.IntN(3) == 0 {
		return now.AddDate(0, 0, r.IntN(2000)-1000).Format(time.DateOnly)
	}
	return oneOf("2024-03-10|2024-03-30|2024-03-31|2024-04-06|2024-04-07|2024-10-05|2024-10-06|2024-10-27|2024-11-03|" +
		"2024-01-31|2024-02-29|2021-01-03|2024-12-30|1969-12-31|2000-12-31|2040-12-31")(r)
}

func timestamps(r *rand.Rand) string {
	if r.IntN(3) == 0 {
		return dates(r) + time.UnixMicro(r.Int64N(86400e6)).UTC().Format(" 15:04:05.999999")
	}
	return fmt.Sprintf("%s %02d:%s", dates(r), pick(r, 0, 0, 1, 2, 2, 4, 5, 6, 12, 14, 15, 23),
		pick(r, "00", "15", "30", "59:59.5"))
}

func looseTimestamps(r *rand.Rand) string {
	t, _ := time.Parse(time.DateOnly, dates(r)) // it is one
	date := t.Format(pick(r, "2006-01-02", "2006/1/2", "20060102", "Jan 2, 2006", "2 January 2006", "01/02/2006",
		"2006-02-01"))
	return date + oneOf("| 10:00| 2:30:15.25| 11:05 PM| 24:00| 10:00+02| 10:00:00 -0530| 01:00Z| 10:00 UTC| 10:00 PST| 02:30 Europe/Oslo| 10:61")(r)
}

func intervals(r *rand.Rand) string {
	if r.IntN(4) == 0 {
		return oneOf("0|90|1.5|01:30|-1:02:03.5|2 3:04|1-2|-1-2 3 days|100:00:00|2:03.5|P1Y2M3DT4H5M6.5S|PT90M|P2W|@ 1 day ago|" +
			"1 day -1 hour|24 hours|30 days|1 day 1 day|1 dya|1:60||day")(r)
	}
	var parts []string
	for _, unit := range []string{"year|y|years", "mon|months", "week|w", "day|days|d", "hour|h|hrs",
		"min|minutes|m", "s|seconds", "ms", "us"} {
		if r.IntN(5) == 0 {
			parts = append(parts, oneOf("1|1|2|3|12|45|-1|-7|1.5|0.25|-2.7|+4")(r)+pick(r, " ", " ", "")+oneOf(unit)(r))
		}
	}
	if parts == nil {
		return "1 day"
	}
	return strings.Join(parts, " ")
}

func (f field) parse(text string) (v value.Value) {
	switch f.stored {
	case value.Boolean:
		v = value.OfBool(text == "true")
	case value.Text:
		v = value.OfText(text)
	case value.Date, value.Timestamp:
		v, _ = value.ParseTime(text)
	default:
		v, _ = value.ParseNumber(text)
	}
	return v
}

// vector stores values unboxed, so that the machine's fast paths run.
func (f field) vector(values []value.Value) column.Vector {
	n := len(values)
	units, floats, texts, bools := make([]int64, n), make([]float64, n), make([]string, n), make([]bool, n)
	for i, v := range values {
		units[i], _, _ = v.Scaled()
		floats[i], texts[i], bools[i] = v.Float(), v.Text(), v.Bool()
		if f.stored == value.Decimal {
			units[i] = v.Decimal().Shift(3).IntPart()
		}
	}
	return map[value.Type]column.Vector{
		value.Boolean: column.Bools(bools), value.Bigint: column.Ints(units), value.Decimal: column.Decimals(units, 3),
		value.Double: column.Floats(floats), value.Text: column.Strings(texts),
		value.Date: column.Dates(units), value.Timestamp: column.Timestamps(units),
	}[f.stored]
}

func schema() (s exec.Schema) {
	for _, f := range fields {
		s = append(s, planner.Column{Name: f.name, Type: f.stored})
	}
	return s
}

// loadTable makes a random table, as a batch and as the server's table t. A NULL in the batch lies
// over an ordinary value, which must not show through.
func loadTable(s server, r *rand.Rand) column.Batch {
	rows := make([]string, 65+r.IntN(8))
	for i := range rows {
		rows[i] = fmt.Sprint(i)
	}
	declared := "id int"
	var vectors []column.Vector
	for _, f := range fields {
		values, valid := make([]value.Value, len(rows)), make([]uint64, (len(rows)+63)/64)
		nullable := r.IntN(4) > 0
		for i := range rows {
			text := f.random(r)
			values[i] = f.parse(text)
			if nullable && r.IntN(10) == 0 {
				rows[i] += ", NULL"
			} else {
				rows[i] += ", " + quote(text)
				valid[i/64] |= 1 << (i % 64)
			}
		}
		if !nullable {
			valid = nil
		}
		declared, vectors = declared+", "+f.name+" "+f.declared, append(vectors, f.vector(values).WithValid(valid))
	}
	s.must("DROP TABLE IF EXISTS t; CREATE TABLE t (" + declared + "); INSERT INTO t VALUES (" + strings.Join(rows,
		"), (") + ")")
	return column.NewBatch(vectors...)
}
