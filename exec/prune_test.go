package exec_test

import (
	"slices"
	"testing"

	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/exec/internal/fixture"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// describe returns true statistics for rows, some of them loose or missing.
func describe(g fixture.Gen, rows [][]value.Value) planner.Block {
	b := planner.Block{Rows: int64(len(rows) * min(g.IntN(8), 1))}
	for i, c := range fixture.Schema() {
		var known []value.Value
		for _, row := range rows {
			if !row[i].IsNull() {
				known = append(known, row[i])
			}
		}
		s := planner.Stats{Nulls: int64(len(rows) - len(known)), NullsKnown: g.IntN(8) > 0}
		if g.IntN(8) == 0 {
			known = append(known, g.Value(c.Type, g.IntN(4)))
		}
		if len(known) > 0 && g.IntN(8) > 0 {
			s.Min = slices.MinFunc(known, value.Compare)
		}
		if len(known) > 0 && g.IntN(8) > 0 {
			s.Max = slices.MaxFunc(known, value.Compare)
		}
		b.Columns = append(b.Columns, s)
	}
	return b
}

func TestPruningNeverDropsOrPassesWrongly(t *testing.T) {
	verdicts := map[planner.Verdict]int{}
	eachTable(func(g fixture.Gen, _, trials int) {
		rows, _ := g.Table(48)
		for range trials {
			text := g.Predicate(1 + g.IntN(3))
			want := oracle(t, text, rows)
			for _, option := range []exec.Option{nil, exec.WithoutRewrites()} {
				plan := must(exec.Compile(text, fixture.Schema(), option)).Plan()
				for from, to := 0, 1; to < len(rows); from, to = to, to+1+g.IntN(8) {
					block := describe(g, rows[from:to])
					verdict := plan.Prune(block)
					verdicts[verdict]++
					for i := from; i < to && verdict != planner.SomeRows; i++ {
						if want[i].Bool() != (verdict == planner.AllRows) {
							t.Fatalf("%s: %v of %v, but it is %v for %v", text, verdict, block, want[i], rows[i])
						}
					}
				}
			}
		}
	})
	if some := verdicts[planner.SomeRows]; verdicts[planner.NoRows] < some/4 || verdicts[planner.AllRows] < some/20 {
		t.Errorf("too few blocks were decided for the test to mean much: %v", verdicts)
	}
}
