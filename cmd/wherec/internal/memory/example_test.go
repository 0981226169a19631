package memory_test

import (
	"fmt"

	"github.com/wherec/wherec/cmd/wherec/internal/memory"
	"github.com/wherec/wherec/exec/column"
)

func ExampleTable_Pick() {
	table := memory.Table{column.NewBatch(column.Ints([]int{10, 20})), column.NewBatch(column.Ints([]int{30}))}
	picked, err := table.Pick([]int{0, 2})
	fmt.Println(table.Rows(), picked.Rows(), picked.Value(1, 0), err)
	// Output: 3 2 30 <nil>
}
