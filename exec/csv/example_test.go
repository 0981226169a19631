package csv_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/wherec/wherec/exec/csv"
)

func Example() {
	text := "Stock report\n\nitem;price;sold\npear;1,25;31.01.2024\nsaw;1.018,50;\n"
	table, err := csv.OpenReader(csv.Options{}, "stock.csv", strings.NewReader(text))
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = table.Close() }()
	for _, c := range table.Columns() {
		fmt.Println(c.Name, c.Type)
	}
	for batch, err := range table.All() {
		if err != nil {
			fmt.Println(err)
			return
		}
		for row := range batch.Rows {
			fmt.Println(batch.Columns[0].Value(row), batch.Columns[1].Value(row), batch.Columns[2].Value(row))
		}
	}
	// Output:
	// item TEXT
	// price DECIMAL
	// sold DATE
	// pear 1.25 2024-01-31
	// saw 1018.5 NULL
}
