package row

import (
	"testing"
	"unsafe"

	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/predicate"
)

func TestValuesFromJSONTakeFastPaths(t *testing.T) {
	row := map[string]any{"n": 3.0, "x": 12.3456, "long": 100 / 7.0, "s": "Oslo", "o": map[string]any{"k": 1}, "tags": []any{"a"}}
	var columns []planner.Column
	for _, name := range []string{"n", "x", "long", "s", "o.k", "tags", "none"} {
		columns = append(columns, planner.Column{Name: name, Loose: true})
	}
	scope := planner.Scope{Tables: []planner.Table{{Columns: columns}}}
	for _, where := range []string{
		"long > 14.28", "n IN (1, 3)", "(x - 40) * (x - 40) * 0.5 + x < 400", "o.k + n = 4", "s = 'Oslo'",
		"s LIKE '%sl%'", "UPPER(s) > 'A'", "none IS NULL", "long IS NOT NULL", "'a' = ANY(tags)", "CARDINALITY(tags) = 1",
		"long > x AND long > 1 AND x > 1",
	} {
		postfix, err := predicate.Parse(where)
		if err != nil {
			t.Fatal(err)
		}
		plan, err := scope.Predicate(postfix)
		if err != nil {
			t.Fatal(err)
		}
		b := builder{paths: &paths}
		for _, read := range plan.Reads {
			b.fields = append(b.fields, Boxed(&columns[read.Column], read.Type, 0))
		}
		Keyed(plan.Root, b.fields)
		if test := b.condition(plan.Root, true); b.failed || b.general > 0 || test(unsafe.Pointer(&Map{Row: row})) != yes {
			t.Errorf("%s has no fast path that is sure that it is TRUE", where)
		}
	}
}
