package exec_test

import (
	"database/sql"
	"database/sql/driver"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/exec/internal/fixture"
	"github.com/wherec/wherec/planner/value"
)

type (
	cents   int64
	uuid    [2]byte
	boxed   struct{ text string }
	instant time.Time
	money   decimal.Decimal
	maybe   struct {
		N     int16
		Valid bool
	}
	broken struct{}
)

func (c cents) Value() (driver.Value, error)  { return fmt.Sprintf("%d.%02d", c/100, c%100), nil }
func (u uuid) Value() (driver.Value, error)   { return fmt.Sprintf("%x", u[:]), nil }
func (b *boxed) Value() (driver.Value, error) { return b.text, nil }
func (broken) Value() (driver.Value, error)   { return nil, errors.New("no value") }

// says returns an answer, or else the error, as text.
func says[T any](x T, err error) string {
	if err != nil {
		return err.Error()
	}
	return fmt.Sprint(x)
}

func equalsItself[T any](t *testing.T, x T, as value.Type) {
	t.Helper()
	type holder struct{ X T }
	for where, params := range map[string][]any{
		"x = ?": {x}, "? >= x": {&x}, "x IN (?)": {[]T{x, x}}, "x = ANY(?)": {[]any{nil, x}}, "(x, 1) = (?, 1)": {x},
		"CASE x WHEN ? THEN TRUE END": {x}, "COALESCE(x, x) BETWEEN $1 AND $1": {x},
	} {
		field := must(must(exec.CompileStruct[holder](where)).Bind(params...))
		cell := must(exec.Compile(where, exec.Schema{{Name: "x", Type: as}}, exec.WithParams(params...)))
		got := says(field.Match(&holder{x})) + says(field.Eval(&holder{x})) +
			says(cell.MatchAny([]any{x})) + says(cell.MatchMap(map[string]any{"x": &x}))
		if got != "trueTRUEtruetrue" {
			t.Errorf("%s, for the %T %v as %s: %s", where, x, x, as, got)
		}
	}
}

func TestAGoValueEqualsItself(t *testing.T) {
	equalsItself(t, cents(1250), value.Decimal)
	equalsItself(t, sql.Null[cents]{V: 1250, Valid: true}, value.Text)
	equalsItself(t, uuid{1, 2}, value.Text)
	equalsItself(t, [2]byte{1, 2}, value.Text)
	equalsItself(t, boxed{"a"}, value.Text)
	equalsItself(t, maybe{7, true}, value.Bigint)
	equalsItself(t, money(decimal.New(1250, -2)), value.Decimal)
	equalsItself(t, float32(0.1), value.Double)
	equalsItself(t, uint64(math.MaxUint64), value.Bigint)
	equalsItself[any](t, 2.5, value.Decimal)
	for _, hours := range []int{-11, 0, 14} {
		midnight := time.Date(2024, 3, 1, 0, 0, 0, 0, time.FixedZone("", 3600*hours))
		for _, as := range []value.Type{value.Date, value.Timestamp} {
			equalsItself(t, midnight, as)
			equalsItself(t, instant(midnight), as)
			equalsItself(t, sql.NullTime{Time: midnight, Valid: true}, as)
		}
	}
}

func TestAParameterIsAFieldOnlyBesideItsOwnType(t *testing.T) {
	type bill struct {
		Paid  cents
		Price decimal.Decimal
	}
	f := must(exec.CompileStruct[bill]("paid = 1250 AND paid = $1 AND price = $1", exec.WithParams(cents(1250))))
	if !must(f.Match(&bill{1250, decimal.New(1250, -2)})) {
		t.Errorf("it runs as %s", f.Plan().SQL(f.Plan().Root))
	}
}

func TestListParameters(t *testing.T) {
	many := make([]int32, 100_000)
	for i := range many {
		many[i] = int32(3 * i)
	}
	for _, c := range []struct {
		where string
		list  any
		want  string
	}{
		{"qty IN (?)", []int{4, 9}, "TRUE"},
		{"qty IN (1, ?, 2)", [1]string{"9"}, "TRUE"},
		{"qty IN (?)", many, "TRUE"},
		{"qty + 1 = ANY(?)", &many, "FALSE"},
		{"qty < ALL(?)", []float64{9.5, 10}, "TRUE"},
		{"qty NOT IN (?)", []any{1, nil}, "NULL"},
		{"NULL IN (?)", []int(nil), "FALSE"},
		{"NULL NOT IN (?)", []int{}, "TRUE"},
		{"qty <> ALL(?)", []int{}, "TRUE"},
		{"CARDINALITY(?) = 2", []int{1, 1}, "TRUE"},
		{"$1 IS NULL OR qty = ANY($1)", []int(nil), "TRUE"},
		{"$1 IS NULL OR qty = ANY($1)", []int{}, "FALSE"},
		{"city IN (?)", []byte("Oslo"), "TRUE"},
		{"city IN (?)", [][]byte{[]byte("Oslo")}, "TRUE"},
		{"(qty, city) IN (?)", [][]any{{1, "Oslo"}, {9, "Oslo"}}, "TRUE"},
		{"(qty, city) IN (?)", [][]any{}, "FALSE"},
		{"(qty, city) IN (?)", [][]any{{1, "Oslo"}, {9}}, "parameter 1: element 1: a list holds"},
		{"qty IN (?)", []any{1, make(chan int)}, "parameter 1: element 1: a Go chan int"},
		{"qty IN (?)", []string{"many"}, "1:1: cannot compare qty"},
		{"qty = ?", []int{9}, "1:7: ? is a list"},
		{"?", []int{9}, "1:1: ? is a list"},
	} {
		for _, option := range []exec.Option{nil, exec.WithoutRewrites()} {
			f, err := exec.Compile(c.where, stock, option)
			if err == nil {
				f, err = f.Bind(c.list)
			}
			got := fmt.Sprint(err)
			if err == nil {
				got = says(f.EvalAny([]any{9, "Oslo"}))
				n := must(f.Count(column.NewBatch(column.Ints([]int{9}), column.Strings([]string{"Oslo"}))))
				if (n == 1) != (got == "TRUE") {
					t.Errorf("%s: a row gives %s, but a batch %d", c.where, got, n)
				}
			}
			if !strings.HasPrefix(got, c.want) {
				t.Errorf("%s: got %s, want %s", c.where, got, c.want)
			}
		}
	}
}

func TestAnExpressionBinds(t *testing.T) {
	e := must(exec.CompileExpression("? + 1", nil))
	one := column.Batch{Rows: 1}
	allSay(t, "has no value", failure(e.Values(nil, one)))
	if got := says(must(must(e.Bind(1)).Bind(2.5)).Values(nil, one)); got != "[3.5]" {
		t.Errorf("got %s", got)
	}
}

func TestFieldsWithinFields(t *testing.T) {
	type person struct {
		Name   string `json:"called"`
		Boss   *person
		Home   struct{ Zip sql.NullInt32 }
		Labels map[string]string
		Extra  any
		Tags   []string
		Scores [2]float64
		Seen   []time.Time
		Team   []person
		ID     uuid
		Bad    *broken
		Done   chan int
	}
	full := person{
		Name: "Kim", Boss: &person{Boss: &person{Name: "Lee"}}, Labels: map[string]string{"app": "web"},
		Extra: map[string]any{"n": 2, "who": &person{Name: "Max"}}, Tags: []string{`a"b`, "\xff"},
		Scores: [2]float64{0.1, 7}, Seen: []time.Time{time.Unix(0, 0)}, Team: make([]person, 3), ID: uuid{1, 255},
		Bad: &broken{}, Done: make(chan int),
	}
	full.Home.Zip = sql.NullInt32{Int32: 150, Valid: true}
	for where, want := range map[string]string{
		"boss.boss.called = 'Lee'":              "TRUE NULL",
		`p.boss.called = '' AND "home.zip" > 9`: "TRUE NULL",
		"boss.boss.boss IS NULL":                "TRUE TRUE",
		"boss IS NULL OR done IS NULL":          "FALSE TRUE",
		"home IS NULL":                          "FALSE FALSE",
		"labels.app = 'web'":                    "TRUE NULL",
		"labels.App IS NULL":                    "TRUE TRUE",
		"extra.n > 1.5":                         "TRUE NULL",
		"extra.who.called LIKE 'M%'":            "TRUE NULL",
		`'a"b' = ANY(tags)`:                     "TRUE NULL",
		"tags IS NULL OR 'x' <> ALL(tags)":      "TRUE TRUE",
		"0.1e0 = ANY(scores)":                   "TRUE FALSE",
		"DATE '1970-01-01' = ANY(seen)":         "TRUE NULL",
		"CARDINALITY(team) = 3":                 "TRUE NULL",
		"id = '01ff'":                           "TRUE FALSE",
		"bad IS NULL":                           `column "Bad" cannot be read: reading a exec_test.broken: no value TRUE`,
		"boss.caled = ''":                       "did you mean Boss.called?",
		"labels.app > 1":                        "cannot compare",
		"boss = 1":                              `the field "Boss" has no SQL type`,
		"tags = 'a'":                            `the field "Tags" is a list`,
		"1 = ANY(tags)":                         "is a list of TEXT, which cannot be compared with BIGINT",
		"1 = ANY(team)":                         "whose elements have no SQL type",
	} {
		f, err := exec.CompileStruct[person](where, exec.WithTableName("p"))
		got := fmt.Sprint(err)
		if err == nil {
			got = says(f.Eval(&full)) + " " + says(f.Eval(&person{}))
			if pass, _ := f.Match(&full); pass != strings.HasPrefix(got, "TRUE") {
				t.Errorf("%s: Match gives %v, but Eval %s", where, pass, got)
			}
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", where, got, want)
		}
	}
}

func TestMapsWithAnOpenSchema(t *testing.T) {
	var row map[string]any
	err := json.Unmarshal([]byte(`{"n": 3, "m": 3.0, "x": 0.1, "y": 0.2, "tiny": 1e-7, "s": "a", "S": "b", "ok": true,
		"at": "2024-03-01T10:00:00+01:00", "o": {"p": {"q": 1}}, "a.b": 2, "none": null, "list": [1, 2.5, null]}`), &row)
	if err != nil {
		t.Fatal(err)
	}
	for where, want := range map[string]string{
		"n = m AND n > 2.5 AND n LIKE '3'":                   "TRUE",
		"x + y = 0.3 AND tiny * 10000000 = 1":                "TRUE",
		"s = 'a' AND S = 'b' AND ok AND s <> S":              "TRUE",
		"at > '2024-03-01 08:59' AND HOUR(at) = 9":           "TRUE",
		"o.p.q = 1 AND a.b = 2 AND o IS NOT NULL":            "TRUE",
		"none IS NULL AND missing IS NULL AND s.t.u IS NULL": "TRUE",
		"missing = 1": "NULL",
		"2.5 = ANY(list) AND CARDINALITY(list) = 3": "TRUE",
		"7 = ANY(list)": "NULL",
		"s > 1":         `column "s" holds the TEXT "a", but the predicate needs DECIMAL`,
		"list = 'a'":    `column "list" holds a list`,
		"o = 'a'":       `column "o" holds an object`,
	} {
		f := must(exec.Compile(where, nil, exec.WithOpenSchema()))
		got := says(f.EvalMap(row))
		pass, err := f.MatchMap(row)
		_, isBadData := errors.AsType[*column.DataError](err)
		if !strings.HasPrefix(got, want) || pass != (want == "TRUE") || isBadData != strings.HasPrefix(want, "column") {
			t.Errorf("%s: got %s, %v and %v; want %s", where, got, pass, err, want)
		}
	}
}

// A float from JSON stands for its shortest digits, by the quick way or the plain one.
func TestFloatsConvertToTheirShortestDigits(t *testing.T) {
	f, g := must(exec.Compile("d > 0", exec.Schema{{Name: "d", Type: value.Decimal}})), fixture.New(1)
	for range 5000 {
		x := float64(g.Int64()>>g.IntN(63)) / math.Pow10(g.IntN(20)) * float64(1-2*g.IntN(2))
		got := must(f.WhyMap(map[string]any{"d": x}))[0].Value
		if !got.Decimal().Equal(decimal.NewFromFloat(x)) {
			t.Fatalf("%v is read as %v", x, got)
		}
	}
}

// MatchMap tests some Go values without converting them, and EvalMap converts every one.
func TestMapShortcutsEqualConversion(t *testing.T) {
	values := []any{
		nil, 0, 3, -3, 1<<53 + 1, math.MinInt64, int64(3), 3.0, 0.1, 0.30000000000000004, 2.9999999999999996, 1e300,
		math.Copysign(0, -1), math.NaN(), math.Inf(1), "", "a", "3", true, []any{1},
	}
	var schemas []exec.Schema
	for _, t := range []value.Type{value.Null, value.Bigint, value.Decimal, value.Double, value.Text} {
		schemas = append(schemas, exec.Schema{{Name: "x", Type: t}})
	}
	for _, test := range []string{
		"= 3", "<> 3", "> 0", ">= 0.3", "< 0.1", "<= 0.1", "< 3", "> 9007199254740992", "< 0.30000000000000001", "= 0e0",
		"BETWEEN -3 AND 0.1", "NOT BETWEEN 0 AND 3", "> 1 / 3", "IS NULL", "IS NOT NULL", "= 'a'", "<> '3'", "IN ('', 'a')",
		"NOT IN ('a', 'b')", "IN ('a', NULL)", "NOT IN ('a', x)",
	} {
		for _, schema := range append(schemas, nil) {
			f, err := exec.Compile("x "+test, schema, exec.WithOpenSchema())
			for i := 0; i < len(values) && err == nil && len(f.Plan().Reads) > 0; i++ {
				row := map[string]any{"x": values[i]}
				want, wantErr := f.EvalMap(row)
				if got := says(f.MatchMap(row)); got != says(want.Bool(), wantErr) {
					t.Errorf("x %s as %v, for %#v: got %s, want %v, %v", test, schema, values[i], got, want, wantErr)
				}
			}
		}
	}
}
