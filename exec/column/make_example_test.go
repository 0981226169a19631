package column_test

import (
	"fmt"

	"github.com/wherec/wherec/exec/column"
)

func ExampleNewBatch() {
	batch := column.NewBatch(
		column.Decimals([]int16{1250, 99}, 2).WithValid([]uint64{0b01}),
		column.Dates([]int32{0, 19782}),
		column.Timestamps([]int64{1_500_000, -1}),
		column.Bools([]bool{true, false}),
		column.Text([]int32{0, 4, 8}, []byte("OsloLima")),
		column.Dictionary([]int8{1, 0}, column.Strings([]string{"no", "yes"})),
	)
	for _, c := range batch.Columns {
		fmt.Printf("%v: %v, %v\n", c.Type(), c.Value(0), c.Value(1))
	}
	// Output:
	// DECIMAL: 12.5, NULL
	// DATE: 1970-01-01, 2024-02-29
	// TIMESTAMP: 1970-01-01 00:00:01.5, 1969-12-31 23:59:59.999999
	// BOOLEAN: TRUE, FALSE
	// TEXT: Oslo, Lima
	// TEXT: yes, no
}
