package exec_test

import (
	"context"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"
	"testing"

	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

func lastFailure(batches iter.Seq2[column.Batch, error]) string {
	var last error
	for _, err := range batches {
		last = err
	}
	return fmt.Sprint(last)
}

func allSay(t *testing.T, want string, failures ...string) {
	t.Helper()
	for i, got := range failures {
		if !strings.Contains(got, want) {
			t.Errorf("call %d: got %s, want %s", i, got, want)
		}
	}
}

func TestZeroValuesAreErrors(t *testing.T) {
	var (
		f       exec.Filter
		pair    exec.PairFilter
		structs exec.StructFilter[lineItem]
		e       exec.Expression
		q       exec.Query
		sets    exec.Sets
		b       column.Batch
	)
	ctx := t.Context()
	allSay(t, "nothing was compiled",
		failure(f.Match(nil)), failure(f.EvalAny(nil)), failure(f.Why(nil)), failure(f.Bind()), failure(f.Mask(nil, b)),
		lastFailure(f.Stream(ctx, repeatBatch(b, 0))), failure(pair.Match(nil, nil)), failure(structs.Match(new(lineItem))),
		failure(e.Values(nil, b)), failure(q.Count(ctx)), failure(q.Explain()), failure(q.Analyze(ctx)),
		failure(q.Write(ctx, nil, nil)), lastFailure(q.Stream(ctx)), failure(sets.Member(ctx, nil, nil)),
		failure(sets.Subset(ctx, nil, nil)), lastFailure(sets.Difference(ctx, nil, nil)))
	allSay(t, "has no plan", failure(exec.NewQuery(nil).Explain()), failure(exec.NewQuery(new(planner.Query)).Explain()))
	if v := new(exec.Rows).Column(0, 0); v.Len() != 0 || q.HasKeys() || sets.Plan() != nil {
		t.Error("a zero value is not empty")
	}
}

func TestNilArgumentsAreErrors(t *testing.T) {
	var none context.Context
	f, source := must(exec.Compile("qty > 5", stock)), new(column.Table).Source()
	q := must(exec.CompileJoin("qty > 5", predicate.Inner, []planner.Table{{Columns: stock}}))
	allSay(t, " is nil",
		lastFailure(f.Stream(none, repeatBatch(column.Batch{}, 1))), lastFailure(f.Stream(t.Context(), nil)),
		failure(q.Count(none, source)), failure(q.Analyze(none, source)), lastFailure(q.Batches(none, source)),
		failure(q.Write(t.Context(), io.Discard, nil, source)), failure(exec.CompileSelect(nil, nil)))
}

func TestAColumnWithNoTypeHoldsOnlyNull(t *testing.T) {
	f := must(exec.Compile("qty > 5", exec.Schema{{Name: "qty"}}))
	text := column.Strings([]string{"1"})
	allSay(t, "the schema says NULL",
		failure(f.Match([]value.Value{value.OfText("1")})), failure(f.MatchAny([]any{"1"})), failure(f.Count(column.NewBatch(text))))
	if must(f.MatchAny([]any{nil})) || must(f.Count(column.NewBatch(text.WithValid([]uint64{0})))) != 0 {
		t.Error("NULL passed")
	}
}

func TestAPlanThatLacksItsColumnsIsRefused(t *testing.T) {
	pair := *must(exec.CompilePair("b.qty > 5", planner.Table{Name: "a", Columns: stock}, planner.Table{Name: "b", Columns: stock})).Plan()
	pair.Tables = pair.Tables[1:]
	allSay(t, "needs the plan", failure(exec.NewFilter(&pair)), failure(exec.NewFilter(&planner.Plan{Root: pair.Root, Tables: pair.Tables})))
}

func TestAQueryKeepsItsOwnSchema(t *testing.T) {
	tables := []planner.Table{{Name: "a", Columns: slices.Clone(stock)}}
	q := must(exec.CompileJoin("qty > 5", predicate.Inner, tables))
	clear(tables[0].Columns)
	if got := q.Plan().Tables[0].Columns[0].Name; got != "qty" {
		t.Errorf("the first column is %q", got)
	}
}
