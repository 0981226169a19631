package mariadb

import (
	"database/sql"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/wherec/wherec/cmd/peers/internal/difftest"
	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// A field is a column of the random table. Its values also serve as literals.
type field struct {
	name, declared string // in MariaDB
	kind           kind
	whole, places  int // the most digits before and after the point
	random         func(*rand.Rand) value.Value
	store          func([]value.Value) column.Vector
}

// The fields have every width and layout of vector. Some hold no extreme value, so that the
// machine's fast paths are compared as well as its exact one.
var fields = []field{
	{
		"b", "BOOLEAN", 'B', 1, 0,
		func(r *rand.Rand) value.Value { return value.OfBool(r.IntN(2) == 0) },
		stored(column.Bools, value.Value.Bool),
	},
	{"k", "TINYINT", 'C', 1, 0, ints(4), stored(column.Ints, units[int8])},
	{"i8", "TINYINT", 'i', 3, 0, ints(12, math.MinInt8, math.MaxInt8, 63, 64), stored(column.Ints, units[int8])},
	{"i16", "SMALLINT", 'i', 5, 0, ints(300, math.MinInt16, math.MaxInt16), stored(column.Ints, units[int16])},
	{"i32", "INT", 'I', 10, 0, ints(20, math.MinInt32, math.MaxInt32, 1250, -150), stored(column.Ints, units[int32])},
	{
		"i64", "BIGINT", 'I', 19, 0,
		ints(20, math.MinInt64, math.MaxInt64, -math.MaxInt64, 1<<53+1, 1<<32),
		stored(column.Ints, units[int64]),
	},
	{
		"price", "DECIMAL(6,2)", 'n', 4, 2,
		decimals(2, ints(500, 250, -250, 100, 0, 50, 999999)),
		stored(scaled[int32](2), units[int32]),
	},
	{
		"rate", "DECIMAL(5,3)", 'n', 2, 3,
		decimals(3, ints(3000, 1005, 2500, -500, 0, 1000)),
		stored(scaled[int16](3), units[int16]),
	},
	{
		"fine", "DECIMAL(19,9)", 'N', 10, 9,
		decimals(9, ints(5e9, math.MinInt64, math.MaxInt64, 1, 1e9, 5e8)),
		stored(scaled[int64](9), units[int64]),
	},
	{
		"wide", "DECIMAL(24,2)", 'N', 22, 2,
		oneOf(parseNumber, "0", "1.5", "-2.25", "9223372036854775808", "-9999999999999999999999.99",
			"18446744073709551616", "3"),
		boxed,
	},
	{
		"f", "DOUBLE", 'F', 0, 0,
		func(r *rand.Rand) value.Value { return value.OfFloat(float64(r.IntN(81)-40) / 8) },
		stored(column.Floats, value.Value.Float),
	},
	{
		"g", "DOUBLE", 'F', 0, 0,
		oneOf(parseNumber, "0e0", "1e-1", "2e-1", "3e-1", "-1e0", "1e0", "25e-1", "1e-7", "1005e-3",
			"9007199254740992e0", "-1e30", "1e100", "1e-100", "1e3"),
		stored(column.Floats, value.Value.Float),
	},
	{
		"s", "VARCHAR(40)", 'S', 0, 0,
		texts(4, "a", "b", "a", "A", " ", "é", "É", "%", "_", "日", "😀", "'", `\`, "."),
		stored(column.Strings, value.Value.Text),
	},
	{"u", "VARCHAR(40)", 'S', 0, 0, texts(7, "a", "b", "ab", ".", " ", "B"), stored(spans, value.Value.Text)},
	{
		"w", "VARCHAR(40)", 'S', 0, 0,
		oneOf(value.OfText, "", "a", "a ", "A", "ab", "b", ".", "é", "a%", "_b"),
		stored(dictionary, value.Value.Text),
	},
	{"y", "VARCHAR(40)", 'Y', 0, 0, addresses, stored(spans, value.Value.Text)},
	{
		"z", "VARCHAR(40)", 'Z', 0, 0,
		texts(2, "a", "A", "á", "e", "É", "è", "ss", "ß", "ø", "O", "t", "m", "1", "_", "σ", "ς", "Σ", "я"),
		stored(spans, value.Value.Text),
	},
	{
		"j", "VARCHAR(4000)", 'J', 0, 0,
		func(r *rand.Rand) value.Value { return value.OfText(document(r, 3)) },
		stored(spans, value.Value.Text),
	},
	{
		"h", "VARCHAR(40)", 'h', 0, 0,
		oneOf(value.OfText, "00:00:00", "9:05", "12:00:00", "23:59:59.999999", "-01:30:00.5", "100:00:01",
			"1 2:03:04"),
		stored(dictionary, value.Value.Text),
	},
	{
		"d", "DATE", 'D', 0, 0,
		times(value.OfDate, 19780, 70, "1969-12-31", "1970-01-01", "2000-02-29", "2024-01-31", "2023-12-31"),
		stored(column.Dates, units[int16]),
	},
	{
		"e", "DATE", 'D', 0, 0,
		times(value.OfDate, 19780, 900, "1000-01-01", "9999-12-31", "1900-02-28", "1600-02-29", "2024-02-29"),
		stored(column.Dates, units[int32]),
	},
	{
		"m", "DATETIME(6)", 'M', 0, 0,
		times(value.OfTimestamp, now.UnixMicro(), 3e12, "1969-12-31 23:59:59.999999", "2024-02-29 00:00",
			"2024-01-31 12:00", "2024-02-29 12:30:45", "9999-12-31 23:59:59", "1000-01-01 00:00:00.5"),
		stored(column.Timestamps, units[int64]),
	},
	{
		"whole", "DATETIME", 'W', 0, 0, // no rule has this kind: only pushed terms read it
		oneOf(parseTime, "1970-01-01 00:00", "2024-02-29 12:30:45", "1000-01-01 00:00:01", "2024-01-31 12:00"),
		stored(column.Timestamps, units[int64]),
	},
}

func parseNumber(s string) value.Value {
	v, _ := value.ParseNumber(s)
	return v
}

func parseTime(s string) value.Value {
	v, _ := value.ParseTime(s)
	return v
}

func pick[T any](r *rand.Rand, from ...T) T { return difftest.Pick(r, from...) }

func oneOf(parse func(string) value.Value, texts ...string) func(*rand.Rand) value.Value {
	return func(r *rand.Rand) value.Value { return parse(pick(r, texts...)) }
}

func ints(reach int64, edges ...int64) func(*rand.Rand) value.Value {
	return func(r *rand.Rand) value.Value {
		if len(edges) > 0 && r.IntN(4) == 0 {
			return value.OfInt(pick(r, edges...))
		}
		return value.OfInt(r.Int64N(2*reach+1) - reach)
	}
}

func decimals(scale int, digits func(*rand.Rand) value.Value) func(*rand.Rand) value.Value {
	return func(r *rand.Rand) value.Value { return value.OfScaled(units[int64](digits(r)), scale) }
}

func texts(most int, pieces ...string) func(*rand.Rand) value.Value {
	return func(r *rand.Rand) value.Value {
		var s strings.Builder
		for range r.IntN(most + 1) {
			s.WriteString(pick(r, pieces...))
		}
		return value.OfText(s.String())
	}
}

func addresses(r *rand.Rand) value.Value {
	var parts []string
	joint, count := ".", pick(r, 2, 4, 4, 4, 5)
	if r.IntN(2) == 0 {
		joint, count = ":", pick(r, 3, 4, 5, 7, 8, 8)
	}
	for range count {
		parts = append(parts, pick(r, "0", "0", "0", "1", "10", "007", "255", "", "",
			pick(r, "256", "ffff", "A", "1.2.3.4")))
	}
	return value.OfText(strings.Join(parts, joint))
}

// document returns JSON whose numbers MySQL writes as they are written here: see [jsonText].
func document(r *rand.Rand, depth int) string {
	if depth == 0 || r.IntN(4) == 0 {
		return pick(r, "0", "1", "2", "-1", "2.5", "true", "false", "null", `""`, `"a"`, `"\u0061"`, `"é\n"`, `"1"`)
	}
	items, isObject := make([]string, r.IntN(4)), r.IntN(2) == 0
	for i := range items {
		items[i] = document(r, depth-1)
		if isObject {
			items[i] = pick(r, `"a":`, `"a" : `, `"b":`, `"aa":`, `"\u00e9":`) + items[i]
		}
	}
	if isObject {
		return "{" + strings.Join(items, ", ") + "}"
	}
	return "[" + strings.Join(items, ",") + "]"
}

func times(of func(int64) value.Value, middle, reach int64, edges ...string) func(*rand.Rand) value.Value {
	return func(r *rand.Rand) value.Value {
		if r.IntN(3) == 0 {
			return parseTime(pick(r, edges...))
		}
		return of(middle + r.Int64N(2*reach) - reach)
	}
}

func units[T column.Integer](v value.Value) T {
	n, _, _ := v.Scaled()
	return T(n)
}

func stored[T any](vector func([]T) column.Vector, unbox func(value.Value) T) func([]value.Value) column.Vector {
	return func(values []value.Value) column.Vector {
		x := make([]T, len(values))
		for i, v := range values {
			x[i] = unbox(v)
		}
		return vector(x)
	}
}

func scaled[T column.Integer](scale int) func([]T) column.Vector {
	return func(x []T) column.Vector { return column.Decimals(x, scale) }
}

func boxed(x []value.Value) column.Vector { return column.Values(value.Decimal, x) }

func spans(x []string) column.Vector {
	offsets, data := []int32{0}, []byte{}
	for _, s := range x {
		data = append(data, s...)
		offsets = append(offsets, int32(len(data)))
	}
	return column.Text(offsets, data)
}

func dictionary(x []string) column.Vector {
	var codes []int8
	var distinct []string
	seen := map[string]int8{}
	for _, s := range x {
		if _, ok := seen[s]; !ok {
			seen[s], distinct = int8(len(distinct)), append(distinct, s)
		}
		codes = append(codes, seen[s])
	}
	return column.Dictionary(codes, column.Strings(distinct))
}

// loadTable makes a random table, as a batch and as MariaDB's table t. A NULL in the batch lies
// over an ordinary value, which must not show through.
func loadTable(t *testing.T, db *sql.DB, r *rand.Rand) (schema exec.Schema, _ column.Batch) {
	rows := make([][]string, 65+r.IntN(100))
	var declared, inserted []string
	var vectors []column.Vector
	for _, f := range fields {
		values, valid := make([]value.Value, len(rows)), make([]uint64, (len(rows)+63)/64)
		nullable := r.IntN(4) > 0
		for i := range rows {
			values[i] = f.random(r)
			if nullable && r.IntN(8) == 0 {
				rows[i] = append(rows[i], "NULL")
			} else {
				rows[i] = append(rows[i], mysqlLiteral(values[i]))
				valid[i/64] |= 1 << (i % 64)
			}
		}
		if !nullable {
			valid = nil
		}
		vector := f.store(values).WithValid(valid)
		declared, vectors = append(declared, f.name+" "+f.declared), append(vectors, vector)
		schema = append(schema, planner.Column{Name: f.name, Type: vector.Type()})
	}
	for _, row := range rows {
		inserted = append(inserted, "("+strings.Join(row, ", ")+")")
	}
	// A fresh MyISAM table with no index is read in the order in which it was written.
	execute(t, db, "DROP TABLE IF EXISTS t")
	execute(t, db, "CREATE TABLE t ("+strings.Join(declared, ", ")+")")
	execute(t, db, "INSERT INTO t VALUES "+strings.Join(inserted, ", "))
	return schema, column.NewBatch(vectors...)
}

func mysqlLiteral(v value.Value) string { return strings.ReplaceAll(v.SQL(), `\`, `\\`) }
