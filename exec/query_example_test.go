package exec_test

import (
	"context"
	"fmt"
	"log"

	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

var (
	events = planner.Table{Name: "e", Columns: []planner.Column{{Name: "what", Type: value.Text}, {Name: "hour", Type: value.Bigint}}}
	shifts = planner.Table{Name: "s", Columns: []planner.Column{
		{Name: "who", Type: value.Text}, {Name: "starts", Type: value.Bigint}, {Name: "ends", Type: value.Bigint},
	}}

	eventRows = column.NewBatch(column.Strings([]string{"alarm", "delivery", "audit"}), column.Ints([]int{3, 9, 15}))
	shiftRows = column.NewBatch(column.Strings([]string{"early", "late"}), column.Ints([]int{6, 14}), column.Ints([]int{14, 22}))
)

func ExampleQuery_Stream() {
	q, err := exec.CompileJoin("hour >= starts AND hour < ends", predicate.Left, []planner.Table{events, shifts})
	if err != nil {
		log.Fatal(err)
	}
	first := func(yield func(column.Batch, error) bool) { yield(eventRows, nil) }
	second := func(yield func(column.Batch, error) bool) { yield(shiftRows, nil) }
	for batch, err := range q.Stream(context.Background(), first, second) {
		if err != nil {
			log.Fatal(err)
		}
		for i := range batch.Rows {
			fmt.Println(batch.Columns[0].Value(i), batch.Columns[2].Value(i))
		}
	}
	// Output:
	// alarm NULL
	// delivery early
	// audit late
}

func ExampleSets() {
	sets, err := exec.CompileSets("hour BETWEEN starts AND ends", events, shifts)
	if err != nil {
		log.Fatal(err)
	}
	ctx := context.Background()
	first, _ := column.NewTable(eventRows)
	second, _ := column.NewTable(shiftRows)

	fmt.Println(sets.Member(ctx, []value.Value{value.OfText("lunch"), value.OfInt(12)}, second.Source()))
	fmt.Println(sets.Subset(ctx, first.Source(), second.Source()))
	for batch, err := range sets.Difference(ctx, first.Source(), second.Source()) {
		fmt.Println(batch.Columns[0].Value(0), err)
	}
	// Output:
	// true <nil>
	// false <nil>
	// alarm <nil>
}
