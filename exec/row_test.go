package exec_test

import (
	"slices"
	"testing"

	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/exec/internal/fixture"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

func sameTruth(got, want value.Value) bool { return got.String() == want.String() }

// asDriverGives returns a row as MySQL's driver does when it has no types: all in bytes.
func asDriverGives(row []value.Value) (given []any) {
	for _, v := range row {
		switch {
		case v.IsNull():
			given = append(given, nil)
		case v.Type().IsTime() && uint(v.Time().Year()) > 9999:
			given = append(given, v.Time())
		default:
			given = append(given, v.Append([]byte{}))
		}
	}
	return given
}

func TestRowMachineEqualsScalarEvaluator(t *testing.T) {
	schema := fixture.Schema()
	left, right := planner.Table{Name: "l", Columns: schema[:5]}, planner.Table{Name: "r", Columns: schema[5:]}
	eachTable(func(g fixture.Gen, n, trials int) {
		rows, _ := g.Table(min(n, 40))
		for range trials {
			text := g.Predicate(1 + g.IntN(4))
			want := oracle(t, text, rows)
			for _, option := range []exec.Option{nil, exec.WithoutRewrites()} {
				f, pair := must(exec.Compile(text, schema, option)), must(exec.CompilePair(text, left, right, option))
				for i, row := range rows {
					passes := []bool{must(f.Match(row)), must(pair.Match(row[:5], row[5:]))}
					truths := []value.Value{must(f.Eval(row)), must(pair.Eval(row[:5], row[5:]))}
					if i%8 == 0 {
						given, parts := asDriverGives(row), must(f.Why(row))
						passes = append(passes, must(f.MatchAny(given)), must(pair.MatchAny(given[:5], given[5:])))
						truths = append(truths, must(f.EvalAny(given)), parts[len(parts)-1].Value)
					}
					if slices.Contains(passes, !want[i].Bool()) || slices.ContainsFunc(truths, func(v value.Value) bool { return !sameTruth(v, want[i]) }) {
						t.Fatalf("%s: got %v and %v, want %v for %v", text, passes, truths, want[i], row)
					}
				}
			}
		}
	})
}

func must[T any](x T, err error) T {
	if err != nil {
		panic(err)
	}
	return x
}
