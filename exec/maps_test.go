package exec_test

import (
	"math"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/exec/internal/fixture"
	"github.com/wherec/wherec/planner/value"
)

// asGoValue returns v in one of the forms that a map may hold it in.
func asGoValue(g fixture.Gen, v value.Value) any {
	units, _, isScaled := v.Scaled()
	switch t := v.Type(); {
	case g.IntN(8) == 0 || t.IsTime() || t.IsExact() && !isScaled:
		return v
	case t == value.Bigint && g.IntN(2) == 0 && int64(int(units)) == units:
		return int(units)
	case t.IsExact() && decimal.NewFromFloat(v.Float()).Equal(v.Decimal()):
		return v.Float()
	}
	return v.Any()
}

func TestMapsEqualScalarEvaluator(t *testing.T) {
	eachTable(func(g fixture.Gen, _, trials int) {
		rows, _ := g.Table(20)
		for range trials / 2 {
			text := g.Predicate(1 + g.IntN(3))
			f := must(exec.Compile(text, fixture.Schema()))
			for i, want := range oracle(t, text, rows) {
				row := map[string]any{}
				for j, c := range fixture.Schema() {
					if v := rows[i][j]; !v.IsNull() || g.IntN(2) == 0 {
						row[c.Name] = asGoValue(g, v)
					}
				}
				if must(f.MatchMap(row)) != want.Bool() || !sameTruth(must(f.EvalMap(row)), want) {
					t.Fatalf("%s: want %v for %#v", text, want, row)
				}
			}
		}
	})
}

// Match searches some lists where they lie, and Eval writes every one out as text.
func TestListsInPlaceEqualListsAsText(t *testing.T) {
	type names []string
	type holder struct {
		X     any
		List  any
		Names names
		IDs   *[]int64
	}
	lists := []any{
		nil, []any(nil), []any{}, []any{"a", "b"}, []any{"a", nil}, []any{"3", 3.0}, []any{3.0, 0.1}, []any{3, 4}, []any{math.Inf(1)},
		[]any{[]any{"a"}}, []string(nil), []string{}, []string{"", "a", "é\"\\"}, names{"b"}, &[]string{"a"}, []int{3, -1},
		[]int64{3, 1 << 60}, []float64{0.1}, []byte("{a}"), "{a,3}", `["b"]`, [2]string{"a", "b"},
	}
	for _, where := range []string{
		"'a' = ANY(list)", "'a' <> ALL(list)", "'' = ANY(list)", `'é"\' = ANY(list)`, "3 = ANY(list)", "NOT 3 = ANY(list)",
		"0.1 = ANY(list)", "1e-1 = ANY(list)", "3e0 <> ALL(list)", "3.5e0 = ANY(list)", "x + 0 = ANY(list)", "x + 0 <> ALL(list)",
		"LOWER(x) = ANY(list)", "LOWER(x) <> ALL(list)", "'a' < ANY(list)", "CARDINALITY(list) = 2", "CARDINALITY(list) < 1",
		"CARDINALITY(list) IS NULL", "'b' <> ALL(names) OR CARDINALITY(names) = 2", "3 = ANY(ids) OR CARDINALITY(ids) = 0",
	} {
		maps, structs := must(exec.Compile(where, nil, exec.WithOpenSchema())), must(exec.CompileStruct[holder](where))
		for _, list := range lists {
			for _, x := range []any{nil, 3.0, 0.1} {
				row, h := map[string]any{"x": x, "list": list}, &holder{X: x, List: list}
				h.Names, _ = list.([]string)
				if ids, ok := list.([]int64); ok {
					h.IDs = &ids
				}
				want, err := maps.EvalMap(row)
				if got := says(maps.MatchMap(row)); got != says(want.Bool(), err) {
					t.Errorf("%s, for %#v: got %s, want %v, %v", where, row, got, want, err)
				}
				want, err = structs.Eval(h)
				if got := says(structs.Match(h)); got != says(want.Bool(), err) {
					t.Errorf("%s, for %#v: got %s, want %v, %v", where, h, got, want, err)
				}
			}
		}
	}
}

func TestAKeyWithinAPathMayHaveDots(t *testing.T) {
	const where = `labels."k8s.io/app" = 'web' AND meta.notes."a.b".c = 1`
	type pod struct {
		Labels map[string]string
		Meta   map[string]any
	}
	p := pod{
		Labels: map[string]string{"k8s": "no", "k8s.io/app": "web"},
		Meta:   map[string]any{"notes": map[string]any{"a.b": map[string]any{"c": 1}}},
	}
	if !must(must(exec.CompileStruct[pod](where)).Match(&p)) {
		t.Error("the struct does not pass")
	}
	f, row := must(exec.Compile(where, nil, exec.WithOpenSchema())), map[string]any{"labels": p.Labels, "meta": p.Meta}
	if !must(f.MatchMap(row)) || !must(f.EvalMap(row)).Bool() {
		t.Error("the map does not pass")
	}
}

func TestCommonListsDoNotAllocate(t *testing.T) {
	const where = "'b' = ANY(tags) AND CARDINALITY(tags) = 2 AND 7 <> ALL(ids)"
	type post struct {
		Tags []string
		IDs  []int
	}
	maps, structs := must(exec.Compile(where, nil, exec.WithOpenSchema())), must(exec.CompileStruct[post](where))
	row, p := map[string]any{"tags": []any{"a", "b"}, "ids": []any{1.0}}, post{[]string{"a", "b"}, []int{1}}
	if n := testing.AllocsPerRun(5, func() {
		if !must(maps.MatchMap(row)) || !must(structs.Match(&p)) {
			t.Error("the row does not pass")
		}
	}); n > 0 {
		t.Errorf("%v allocations", n)
	}
}
