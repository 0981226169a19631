package exec_test

import (
	"strings"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/exec/csv"
)

func set[T any](t *testing.T, global *T, to T) {
	was := *global
	t.Cleanup(func() { *global = was })
	*global = to
}

// It must not be parallel: the settings are the whole program's.
func TestTheHostsDecimalSettingsChangeNothing(t *testing.T) {
	set(t, &decimal.UseScientificNotation, true)
	set(t, &decimal.TrimTrailingZeros, false)
	set(t, &decimal.MaxDecodeExponent, 2)
	set(t, &decimal.DivisionPrecision, 1)
	set(t, &decimal.Zero, decimal.New(7, 0))

	const long = "12345678901234567890.1234567"
	for text, want := range map[string]string{
		"10000000000 * 10000000000":                 "100000000000000000000",
		"CONCAT(10000000000 * 10000000000)":         "100000000000000000000",
		long + "000":                                long,
		"CAST('" + long + "' AS DECIMAL(40, 10))":   long,
		"100000000000000000000 / 3":                 "33333333333333333333.3333333333333333",
		"ROUND(100000000000000000000 / 7, 3) % 1.0": "0.286",
	} {
		v := must(must(exec.CompileExpression(text, nil)).Values(nil, column.Batch{Rows: 1}))[0]
		again := must(must(exec.CompileExpression(v.SQL(), nil)).Values(nil, column.Batch{Rows: 1}))[0]
		if v.String() != want || again.String() != want || again.Type() != v.Type() {
			t.Errorf("%s: got %v, and %v from %s; want %s", text, v, again, v.SQL(), want)
		}
	}

	huge := strings.Repeat("9", 40) + ".12345"
	table := must(csv.OpenReader(csv.Options{}, "t", strings.NewReader("n\n"+huge+"\n")))
	for b, err := range table.All() {
		if b := must(b, err); b.Rows > 0 && b.Columns[0].Value(0).String() != huge {
			t.Errorf("the cell %s is read as %v", huge, b.Columns[0].Value(0))
		}
	}
}
