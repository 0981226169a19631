package exec_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

func TestEveryKindOfFilterBindsAndSaysWhy(t *testing.T) {
	type item struct{ N int }
	schema := exec.Schema{{Name: "n", Type: value.Bigint}}
	one := must(must(exec.Compile("n ^ 1 = ?", schema, exec.WithGrammar(predicate.MySQL()))).Bind(2))
	structs := must(must(exec.CompileStruct[item]("n - 1 = ?")).Bind(2))
	pair := must(must(exec.CompilePair("l.n - r.n = ?", planner.Table{Name: "l", Columns: schema}, planner.Table{Name: "r", Columns: schema})).Bind(2))
	for i, parts := range [][]exec.Part{
		must(one.WhyAny([]any{3})), must(structs.Why(&item{3})),
		must(pair.Why([]value.Value{value.OfInt(3)}, []value.Value{value.OfInt(1)})), must(pair.WhyAny([]any{3}, []any{"1"})),
	} {
		var values []value.Value
		for _, part := range parts {
			values = append(values, part.Value)
		}
		if got := fmt.Sprint(values); got != "[3 1 2 2 TRUE]" {
			t.Errorf("filter %d: got %s", i, got)
		}
	}
	if got := must(pair.EvalAny([]any{3}, []any{nil})); !got.IsNull() {
		t.Errorf("got %v, want NULL", got)
	}
}

func TestIntersection(t *testing.T) {
	schema := exec.Schema{{Name: "n", Type: value.Bigint}}
	source := func(n ...int) column.Source { return must(column.NewTable(column.NewBatch(column.Ints(n)))).Source() }
	sets := must(exec.CompileSets("a.n = b.n", planner.Table{Name: "a", Columns: schema}, planner.Table{Name: "b", Columns: schema}))
	var got []value.Value
	for b, err := range sets.Intersection(t.Context(), source(3, 1, 2), source(2, 2, 3)) {
		for i := range must(b, err).Rows {
			got = append(got, b.Columns[0].Value(i))
		}
	}
	if fmt.Sprint(got) != "[3 2]" {
		t.Errorf("got %v", got)
	}
}

func TestWhatWasNeverSetUpIsAnError(t *testing.T) {
	untyped := must(exec.CompileJoin("n > 5", predicate.Inner, []planner.Table{{Columns: exec.Schema{{Name: "n"}}}}))
	_, values := untyped.Count(t.Context(), must(column.NewTable(column.NewBatch(column.Strings([]string{"1"})))).Source())
	_, grammar := exec.Compile("1 > 0", nil, exec.WithGrammar(new(predicate.Grammar)))
	_, statement := new(planner.Scope).Select(nil)
	for want, err := range map[string]error{"column n": values, "grammar is empty": grammar, "statement is nil": statement} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
