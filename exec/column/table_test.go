package column_test

import (
	"context"
	"math"
	"strings"
	"testing"

	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/exec/internal/fixture"
	"github.com/wherec/wherec/exec/internal/vec"
	"github.com/wherec/wherec/planner/value"
)

func TestATableHoldsWhatItWasGiven(t *testing.T) {
	for seed := range uint64(200) {
		g := fixture.New(seed)
		var want [][]value.Value
		var batches []column.Batch
		for range g.IntN(4) {
			rows, batch := g.Table(g.IntN(150))
			want, batches = append(want, rows...), append(batches, batch)
		}
		table, err := column.NewTable(batches...)
		if err != nil || table.Rows() != len(want) {
			t.Fatalf("seed %d: %v", seed, err)
		}
		for i, row := range want {
			for j, v := range row {
				if got := table.Batches()[0].Columns[j].Value(i); value.Compare(got, v) != 0 {
					t.Fatalf("seed %d: row %d, column %d is %s, want %s", seed, i, j, got, v)
				}
			}
		}
	}
}

func TestATableIsCompact(t *testing.T) {
	const n = 70000
	small, modes, names := make([]int64, n), make([]string, n), make([]string, n)
	for i := range n {
		small[i], modes[i], names[i] = int64(i%100), []string{"AIR", "SEA"}[i%2], value.OfInt(int64(i)).String()
	}
	table, err := column.NewTable(
		column.NewBatch(column.Decimals(small, 0), column.Strings(modes), column.Strings(names), column.Vector{}),
		column.NewBatch(column.Decimals([]int{-5}, 2), column.Strings(modes[:1]), column.Strings(names[:1]), column.Vector{}))
	if err != nil || len(table.Batches()) != 2 {
		t.Fatal(err)
	}
	last := table.Batches()[1]
	at := func(i int) *vec.Vec { return vec.Open((*vec.Sealed)(&last.Columns[i])) }
	if v := at(0); v.Data.Width != 2 || v.Scale != 2 || !v.Bounded || v.Min != -5 || v.Max != 9900 {
		t.Errorf("numbers have width %d, scale %d, bounds %d to %d", v.Data.Width, v.Scale, v.Min, v.Max)
	}
	if at(1).Form != vec.Codes || at(1).Data.Width != 1 || !at(2).Ascending || at(3).Form != vec.Absent {
		t.Errorf("the forms are %d, %d and %d", at(1).Form, at(2).Form, at(3).Form)
	}
	if got := last.Columns[2].Value(last.Rows - 2).Text(); got != "69999" {
		t.Errorf("row 69999 is %s", got)
	}
}

func TestATableRefusesBatchesThatDoNotFit(t *testing.T) {
	ints := column.Ints([]int{1, math.MaxInt32})
	for want, second := range map[string]column.Batch{
		"has 2 columns":     column.NewBatch(ints, ints),
		"missing from some": {Rows: 2, Columns: make([]column.Vector, 1)},
		"has -1 rows":       {Rows: -1, Columns: []column.Vector{ints}},
		"BIGINT in one batch and DATE in another": column.NewBatch(column.Dates([]int{1})),
		"has 2 rows": {Rows: 3, Columns: []column.Vector{ints}},
	} {
		if _, err := column.NewTable(column.NewBatch(ints), second); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

type noCursor struct{ column.Source }

func (noCursor) Cursor() column.Cursor { return nil }

func TestCollectRefusesNil(t *testing.T) {
	var none context.Context
	_, ofContext := column.Collect(none, new(column.Table).Source(), 1)
	_, ofSource := column.Collect(t.Context(), nil, 1)
	_, ofCursor := column.Collect(t.Context(), noCursor{}, 1)
	for _, err := range []error{ofContext, ofSource, ofCursor} {
		if err == nil || !strings.Contains(err.Error(), "nil") {
			t.Errorf("got %v", err)
		}
	}
}
