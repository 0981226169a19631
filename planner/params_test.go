package planner_test

import (
	"testing"
	"time"

	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// checkValues evaluates each expression on the row of testdata/dialects.txt.
func checkValues(t *testing.T, scope planner.Scope, want map[string]string) {
	t.Helper()
	columns, row := dialectRow()
	scope.Tables = []planner.Table{{Columns: columns}}
	for text, want := range want {
		if _, got := evaluate(scope, predicate.Standard(), text, row); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestOnlyANilListIsNull(t *testing.T) {
	args := map[string]any{"some": []int{1, 2}, "empty": []int{}, "none": []int(nil)}
	checkValues(t, planner.Scope{Args: args}, map[string]string{
		":some IS NULL OR n = ANY(:some)":        "FALSE",
		":empty IS NULL OR n = ANY(:empty)":      "FALSE",
		":none IS NULL OR n = ANY(:none)":        "TRUE",
		":none::int[] IS NULL":                   "TRUE",
		":some IS NOT NULL AND n NOT IN (:none)": "TRUE",
		"ARRAY[NULL] IS NULL":                    "FALSE",
	})
}

func TestAParameterWithoutAValueMayBeAListOfRows(t *testing.T) {
	scope := shopScope()
	scope.Functions = []*value.Function{value.Func("?", []value.Type{value.Text}, value.Null, nil)}
	tested := predicate.Apply("ROW", predicate.Field("", "qty"), predicate.Field("", "city"))
	p, err := scope.Predicate(predicate.Apply("IN", tested, predicate.Apply("?", predicate.Literal("1"))))
	if err != nil || len(p.Reads) != 2 || p.Root.CanFail() {
		t.Errorf("got %+v, %v", p, err)
	}
}

// The planner binds each of these as another function than its name's.
func TestTextBytesBoundsFormatsAndJSON(t *testing.T) {
	scope := planner.Scope{Limits: planner.Limits{TextBytes: 12}, Zone: time.FixedZone("", 3600)}
	checkValues(t, scope, map[string]string{
		"TO_CHAR(at, 'HH24')":                 "'00'",
		"TO_CHAR(at, 'J J')":                  "NULL",
		"TO_CHAR(span::interval, 'US US US')": "NULL",
		"FROM_UNIXTIME(n, '%M')":              "'January'",
		"FROM_UNIXTIME(n, '%M %W')":           "NULL",
		"JSON_ARRAY(JSON_ARRAY(n))":           "'[[7]]'",
		"JSON_ARRAY(JSON_ARRAY(n), s, s)":     "NULL",
	})
}
