package exec_test

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

func failure[T any](_ T, err error) string { return fmt.Sprint(err) }

func repeatBatch(b column.Batch, times int) func(func(column.Batch, error) bool) {
	return func(yield func(column.Batch, error) bool) {
		for range times {
			if !yield(b, nil) {
				return
			}
		}
	}
}

func TestMismatchedBatchIsAnError(t *testing.T) {
	qty, city := column.Ints([]int{1, 9}), column.Strings([]string{"a", "b"})
	both, one := must(exec.Compile("qty > 5 AND city <> 'x'", stock)), must(exec.Compile("qty > 5", stock))
	for want, b := range map[string]column.Batch{
		"has 1 columns":       column.NewBatch(qty),
		"has -1 rows":         {Rows: -1, Columns: []column.Vector{qty, city}},
		"not from 0 to 2147":  {Rows: math.MaxInt, Columns: []column.Vector{qty, city}},
		"the batch has 99":    {Rows: 99, Columns: []column.Vector{qty, city}},
		`"city" has 1 rows`:   column.NewBatch(qty, column.Strings([]string{"a"})),
		"is missing":          column.NewBatch(column.Vector{}, city),
		"schema says BIGINT":  column.NewBatch(column.Floats([]float64{1, 2}), city),
		"has scale 19":        column.NewBatch(column.Decimals([]int{1, 2}, 19), city),
		"validity mask":       column.NewBatch(qty.WithValid([]uint64{}), city),
		"within its 1 bytes":  column.NewBatch(qty, column.Text([]int32{0, 1, 2}, []byte("a"))),
		"within its 2 bytes":  column.NewBatch(qty, column.Text([]int32{0, 2, 1}, []byte("ab"))),
		"has code -1":         column.NewBatch(qty, column.Dictionary([]int8{0, -1}, city)),
		"not a plain vector":  column.NewBatch(qty, column.Dictionary([]int8{0, 1}, column.Dictionary([]int8{0, 1}, city))),
		"has a TEXT in row 1": column.NewBatch(column.Values(value.Bigint, []value.Value{{}, value.OfText("1")}), city),
	} {
		got := []string{failure(both.Mask(nil, b)), failure(both.Rows(nil, b)), failure(both.Count(b)), "nothing from the stream"}
		for _, err := range one.Stream(t.Context(), repeatBatch(b, 1)) {
			got[3] = fmt.Sprint(err)
		}
		if slices.ContainsFunc(got, func(s string) bool { return !strings.Contains(s, want) }) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestDriversValuesConvertOrFail(t *testing.T) {
	for _, c := range []struct {
		t       value.Type
		given   any
		literal string // empty for an error
	}{
		{value.Boolean, int64(1), "TRUE"}, {value.Boolean, []byte{0}, "FALSE"}, {value.Boolean, int64(2), ""},
		{value.Bigint, 3.0, "3"}, {value.Bigint, "1.5", ""}, {value.Bigint, true, ""}, {value.Bigint, []byte{}, ""},
		{value.Bigint, uint64(math.MaxUint64), "18446744073709551615"}, {value.Decimal, 0.1, "0.1"}, {value.Double, 2, "2e0"},
		{value.Date, time.Date(2024, 2, 29, 0, 0, 0, 0, time.FixedZone("", 3600)), "'2024-02-29'"}, {value.Date, "0000-00-00", ""},
		{value.Date, "2024-02-29 10:00:00", ""}, {value.Timestamp, "2024-02-29", "'2024-02-29'"},
		{value.Text, 5, ""}, {value.Text, struct{}{}, ""}, {value.Text, sql.NullString{}, "NULL"},
	} {
		f := must(exec.Compile("x <=> "+cmp.Or(c.literal, "NULL"), exec.Schema{{Name: "x", Type: c.t}}))
		if pass, err := f.MatchAny([]any{c.given}); pass != (c.literal != "") || (err == nil) != pass {
			t.Errorf("%#v as %v: got %v, %v", c.given, c.t, pass, err)
		}
	}
}

func TestMisuseIsAnError(t *testing.T) {
	row, batch := []value.Value{value.OfInt(1), value.OfText("a")}, column.NewBatch(column.Ints([]int{1}), column.Strings([]string{"a"}))
	unbound := must(exec.Compile("qty > ? AND city = :city", stock))
	panics := exec.WithFunctions(value.Func1("f", func(int64) (bool, error) { panic("oh") }))
	custom := must(exec.Compile("f(qty)", stock, panics))
	for _, c := range [][2]string{
		{failure(unbound.Match(row)), "1:7: parameter 1 has no value"},
		{failure(unbound.Why(row)), "parameter 1 has no value"},
		{failure(unbound.Count(column.Batch{})), "parameter 1 has no value"},
		{unbound.Plan().SQL(unbound.Plan().Root) + ": " + unbound.Plan().Prune().String(), "qty > $1 AND city = :city: some rows"},
		{failure(exec.Compile("qyt > ?", stock)), "unknown column qyt"},
		{failure(unbound.Bind(1)), "no value is given for parameter city"},
		{failure(unbound.Bind(1, 2, sql.Named("city", "a"))), "parameter 2"},
		{failure(unbound.Bind(1, sql.Named("town", "a"))), `":town"`},
		{failure(unbound.Bind("a", sql.Named("city", "a"))), "cannot compare"},
		{failure(custom.Match(row)), "f: panic: oh"},
		{failure(custom.Count(batch)), "f: panic: oh"},
		{failure(custom.Match(row[:1])), "the row has 1 values"},
		{failure(must(exec.Compile("qty > 0", stock)).Match([]value.Value{value.OfFloat(1), {}})), "schema says BIGINT"},
		{failure(must(exec.Compile("city LIKE 'a%'", stock)).Match([]value.Value{{}, value.OfInt(1)})), "schema says TEXT"},
		{failure(exec.NewFilter(&planner.Plan{})), "needs the plan"},
	} {
		if !strings.Contains(c[0], c[1]) {
			t.Errorf("got %s, want %s", c[0], c[1])
		}
	}
	for _, where := range []string{"qty > 1 AND f(qty)", "city || 'x' = 'b' AND f(qty) AND qty = 1", "qty = 1 OR f(qty)", "IF(qty = 1, TRUE, f(qty))", "COALESCE(qty = 1, f(qty))",
		"CASE qty + 1 WHEN 1 THEN f(qty) WHEN 2 THEN TRUE WHEN f(qty) THEN TRUE ELSE f(qty) END",
	} {
		f := must(exec.Compile(where, stock, panics))
		if got := failure(f.Match(row)) + failure(f.Eval(row)) + failure(f.Why(row)) + failure(f.Count(batch)); got != strings.Repeat("<nil>", 4) {
			t.Errorf("%s called the function on a row that was ruled out: %s", where, got)
		}
	}
}

func TestStreamStopsWhenCancelled(t *testing.T) {
	_, _, batch := lineItems(100)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var errs []error
	for _, err := range must(exec.Compile("quantity < 9", lineSchema)).Stream(ctx, repeatBatch(batch, 1000)) {
		errs = append(errs, err)
		cancel()
	}
	if len(errs) != 2 || errs[0] != nil || !errors.Is(errs[1], context.Canceled) {
		t.Errorf("got %v", errs)
	}
}

func TestGoroutinesShareAFilter(t *testing.T) {
	items, rows, batch := lineItems(300)
	for _, p := range linePredicates {
		f, structs := must(exec.Compile(p.where, lineSchema)), must(exec.CompileStruct[lineItem](p.where))
		var group sync.WaitGroup
		for range 4 {
			group.Go(func() {
				passed := must(f.Rows(nil, batch))
				for i, row := range rows {
					if want := slices.Contains(passed, i); must(f.Match(row)) != want || must(f.Eval(row)).Bool() != want || must(structs.Match(&items[i])) != want {
						t.Errorf("%s: row %d", p.name, i)
					}
				}
				for b, err := range must(f.Bind()).Stream(t.Context(), repeatBatch(batch, 2)) {
					if err != nil || b.Rows != len(passed) || b.Columns[10].Value(b.Rows-1).Text() != items[passed[b.Rows-1]].Comment {
						t.Errorf("%s: the stream gave %d rows and %v", p.name, b.Rows, err)
					}
				}
			})
		}
		group.Wait()
	}
}

func TestLongChainsRunAndPrintFlat(t *testing.T) {
	row := []value.Value{value.OfInt(1), value.OfText("a")}
	for _, c := range [][3]string{{"qty", " + 1", " = 100001"}, {"FALSE", " OR qty = 5", " OR qty = 1"}, {"qty", " = qty", ""}} {
		f := must(exec.Compile(c[0]+strings.Repeat(c[1], 100_000)+c[2], stock, exec.WithoutRewrites()))
		_, err := predicate.Parse(f.Plan().SQL(f.Plan().Root))
		if !must(f.Match(row)) || err != nil || f.Plan().Prune() == planner.NoRows {
			t.Errorf("%v failed: %.100v", c, err)
		}
	}
}
