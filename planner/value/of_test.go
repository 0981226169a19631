package value_test

import (
	"database/sql"
	"database/sql/driver"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/wherec/wherec/planner/value"
)

type panicky struct{}

func (panicky) Value() (driver.Value, error) { panic("broken") }

func TestOf(t *testing.T) {
	type label string
	var cycle any
	cycle = &cycle
	for _, c := range []struct {
		in   any
		want string
	}{
		{nil, "NULL"}, {true, "TRUE"}, {int8(-3), "(-3)"}, {uint64(math.MaxUint64), "18446744073709551615"},
		{float32(0.5), "0.5e0"}, {math.NaN(), "NULL"}, {label("x"), "'x'"}, {[]byte{}, "''"}, {[]byte(nil), "NULL"},
		{sql.RawBytes("r"), "'r'"}, {new(7), "7"}, {new(new("s")), "'s'"}, {(*sql.NullInt64)(nil), "NULL"},
		{sql.NullString{}, "NULL"}, {&sql.Null[int32]{V: 4, Valid: true}, "4"}, {value.OfDate(1), "DATE '1970-01-02'"},
		{new(decimal.New(150, -2)), "1.5"}, {decimal.NewNullDecimal(decimal.New(2, 0)), "2.0"}, {decimal.Decimal{}, "0.0"},
		{time.Unix(-1, 999).In(time.FixedZone("", 3600)), "TIMESTAMP '1969-12-31 23:59:59'"},
		{time.Unix(1<<55, 0), "error: out of range"}, {decimal.New(1, math.MaxInt32), "error: limit"},
		{struct{}{}, "error: no SQL type"}, {cycle, "error: no SQL type"}, {panicky{}, "error: broken"},
	} {
		v, err := value.Of(c.in)
		if part, ok := strings.CutPrefix(c.want, "error: "); ok && err != nil && strings.Contains(err.Error(), part) {
			continue
		}
		if err != nil || v.SQL() != c.want {
			t.Errorf("Of(a %T) = %s, %v; want %s", c.in, v.SQL(), err, c.want)
		}
	}
	if v := value.OfDecimal(decimal.New(1, math.MinInt32)); !v.IsNull() {
		t.Error("OfDecimal took an exponent past the limit")
	}
}

func TestParse(t *testing.T) {
	for text, want := range map[string]string{
		"+5": "5", "-9223372036854775808": "(-9223372036854775807 - 1)", "9223372036854775808": "9223372036854775808",
		"-.50": "(-0.5)", "5.": "5.0", "1.00000000000000000000000": "1.0", "+92233720368547758.090": "92233720368547758.09",
		"1E3": "1000e0", "1e-999": "0e0", "1e999": "", "": "", "-": "", ".": "", "e1": "", "1e": "", "1e1_0": "",
		"1.2.3": "",
		"0x10":  "", "inf": "", " 1": "", strings.Repeat("9", 1001): "",

		"2024-02-29": "DATE '2024-02-29'", "2024-2-9": "DATE '2024-02-09'",
		"2024-02-29T01:02Z":           "TIMESTAMP '2024-02-29 01:02:00'",
		"2024-02-29 01:02:03.50-0130": "TIMESTAMP '2024-02-29 02:32:03.5'",
		"2024-02-29 01:02:03 +01":     "TIMESTAMP '2024-02-29 00:02:03'",
		"1900-02-29":                  "", "2024-00-01": "", "2024-04-31": "", "24-01-01": "", "2024-01-01 ": "", "2024-01-01 24:00": "",
		"2024-01-01 01:02:60": "", "2024-01-01 01:02:03.": "", "2024-01-01 01:02x": "", "9999-12-31 23:59-01:00": "",
	} {
		v, ok := value.ParseNumber(text)
		if !ok {
			v, ok = value.ParseTime(text)
		}
		if ok != (want != "") || ok && v.SQL() != want {
			t.Errorf("%.40q: got %s, %v; want %q", text, v.SQL(), ok, want)
		}
	}
}

func TestReadingAndWritingDoNotAllocate(t *testing.T) {
	inputs := []any{int64(1000), int32(1000), 1.5, "text", []byte("bytes"), true, time.Unix(0, 0), new(1000),
		decimal.New(1999, -2)}
	buf := make([]byte, 0, 64)
	if n := testing.AllocsPerRun(10, func() {
		for _, x := range inputs {
			v, _ := value.Of(x)
			_ = v.AppendKey(v.Append(buf))
		}
		v, _ := value.ParseNumber("-0.12345678901234567")
		v.Float()
		value.ParseTime("2024-02-29T01:02:03.5+01:00")
	}); n != 0 {
		t.Errorf("%v allocations", n)
	}
}
