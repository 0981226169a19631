package planner_test

import (
	"fmt"

	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

func ExampleScope_Predicate() {
	scope := planner.Scope{Tables: []planner.Table{{Columns: []planner.Column{{Name: "qty", Type: value.Bigint}}}}}
	v, _ := predicate.Parse("NOT (qty <> 1 + 1 AND 3 <> qty) OR qty = NULL")
	p, _ := scope.Predicate(v)
	fmt.Println(p.SQL(p.Root))
	fmt.Println(p.Warnings[0])
	// Output:
	// qty IN (2, 3)
	// 1:36: a comparison with NULL is never true; write IS NULL or IS NOT NULL
}
