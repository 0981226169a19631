package csv_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/exec/csv"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/predicate"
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

func ExampleTable_Schema() {
	table, err := csv.Open(csv.Options{}, "../../testdata/store.csv")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = table.Close() }()
	filter, _ := exec.Compile("Category = 'dairy' AND Units > 5", table.Schema())
	for batch, err := range filter.Stream(context.Background(), table.All()) {
		if err != nil {
			panic(err)
		}
		fmt.Println(batch.Rows, batch.Columns[1].Value(0))
	}
	// Output: 1 butter
}

func ExampleTable_Schema_join() {
	want, _ := csv.OpenReader(csv.Options{}, "want.csv", strings.NewReader("item,qty\npear,4\nsaw,2\n"))
	defer func() { _ = want.Close() }()
	have, _ := csv.OpenReader(csv.Options{}, "have.csv", strings.NewReader("item,qty\nsaw,1\npear,9\n"))
	defer func() { _ = have.Close() }()
	tables := []planner.Table{{Name: "want", Columns: want.Schema()}, {Name: "have", Columns: have.Schema()}}
	query, _ := exec.CompileJoin("want.item = have.item AND want.qty <= have.qty", predicate.Inner, tables)
	for batch, err := range query.Stream(context.Background(), want.All(), have.All()) {
		if err != nil {
			panic(err)
		}
		fmt.Println(batch.Rows, batch.Columns[0].Value(0), batch.Columns[3].Value(0))
	}
	// Output: 1 pear 9
}
