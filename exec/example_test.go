package exec_test

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"log"
	"time"

	"github.com/shopspring/decimal"

	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

var stock = exec.Schema{{Name: "qty", Type: value.Bigint}, {Name: "city", Type: value.Text}}

func ExampleCompile() {
	schema := exec.Schema{{Name: "qty", Type: value.Bigint}, {Name: "city", Type: value.Text}}
	filter, err := exec.Compile("qty > 5 AND city <> 'Rome'", schema)
	if err != nil {
		log.Fatal(err)
	}
	batch := column.NewBatch(column.Ints([]int32{9, 2, 7, 8}), column.Strings([]string{"Oslo", "Oslo", "Rome", "Lima"}))
	fmt.Println(filter.Rows(nil, batch))
	// Output: [0 3] <nil>
}

func ExampleFilter_Mask() {
	filter, _ := exec.Compile("qty > 5", stock)
	mask, err := filter.Mask(nil, column.NewBatch(column.Ints([]int8{9, 2, 7, 8}), column.Vector{}))
	fmt.Printf("%04b %v\n", mask, err)
	// Output: [1101] <nil>
}

func ExampleFilter_Stream() {
	scan := func(yield func(column.Batch, error) bool) {
		yield(column.NewBatch(column.Ints([]int{2, 9}), column.Strings([]string{"Oslo", "Lima"})), nil)
	}
	filter, _ := exec.Compile("qty > 5", stock)
	for batch, err := range filter.Stream(context.Background(), scan) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(batch.Rows, batch.Columns[1].Value(0))
	}
	// Output: 1 Lima
}

func ExampleFilter_Match() {
	filter, _ := exec.Compile("qty > 5 AND city <> 'Rome'", stock)
	fmt.Println(filter.Match([]value.Value{value.OfInt(9), value.OfText("Oslo")}))
	fmt.Println(filter.MatchAny([]any{[]byte("9"), "Rome"}))
	fmt.Println(filter.EvalAny([]any{int64(9), nil}))
	fmt.Println(filter.MatchAny([]any{"nine", "Oslo"}))
	// Output:
	// true <nil>
	// false <nil>
	// NULL <nil>
	// false column "qty" holds the TEXT "nine", but the schema says BIGINT
}

func ExampleCompilePair() {
	want, have := planner.Table{Name: "want", Columns: stock}, planner.Table{Name: "have", Columns: stock}
	filter, _ := exec.CompilePair("want.city = have.city AND want.qty <= have.qty", want, have)
	fmt.Println(filter.MatchAny([]any{3, "Oslo"}, []any{9, "Oslo"}))
	// Output: true <nil>
}

func ExampleCompileStruct() {
	type Order struct {
		Price  decimal.Decimal `db:"unit_price"`
		Placed time.Time
		Coupon sql.NullString
	}
	filter, _ := exec.CompileStruct[Order]("unit_price > 9.99 AND YEAR(placed) = 2024 AND coupon IS NULL")
	order := Order{Price: decimal.New(1250, -2), Placed: time.Date(2024, 2, 29, 0, 0, 0, 0, time.UTC)}
	fmt.Println(filter.Match(&order))
	// Output: true <nil>
}

func ExampleFilter_Bind() {
	prepared, _ := exec.Compile("qty > ? AND city = :city", stock)
	for _, city := range []string{"Oslo", "' OR TRUE -- "} {
		filter, _ := prepared.Bind(5, sql.Named("city", city))
		fmt.Println(filter.MatchAny([]any{9, "Oslo"}))
	}
	// Output:
	// true <nil>
	// false <nil>
}

func ExampleWithFunctions() {
	country := value.Func1("country", func(city string) (string, error) {
		if city == "Oslo" {
			return "NO", nil
		}
		return "", errors.New("no such city")
	})
	filter, _ := exec.Compile("country(city) = 'NO'", stock, exec.WithFunctions(country))
	fmt.Println(filter.MatchAny([]any{9, "Oslo"}))
	fmt.Println(filter.MatchAny([]any{9, "Atlantis"}))
	// Output:
	// true <nil>
	// false country: no such city
}

func ExampleFilter_Plan() {
	want, have := planner.Table{Name: "want", Columns: stock}, planner.Table{Name: "have", Columns: stock}
	filter, _ := exec.CompilePair("NOT (have.qty < 2 * 5 OR want.city <> have.city)", want, have)
	plan := filter.Plan()
	for _, read := range plan.Reads {
		fmt.Println("reads column", read.Column, "of table", read.Table)
	}
	for _, term := range plan.Terms() {
		fmt.Println(plan.SQL(term.Node), "needs", term.Tables)
	}
	// Output:
	// reads column 0 of table 1
	// reads column 1 of table 0
	// reads column 1 of table 1
	// have.qty >= 10 needs [1]
	// want.city = have.city needs [0 1]
}

func ExampleFilter_Plan_prune() {
	filter, _ := exec.Compile("qty BETWEEN 10 AND 20", stock)
	for _, bounds := range [][2]int64{{1, 9}, {5, 15}, {12, 18}} {
		qty := planner.Stats{Min: value.OfInt(bounds[0]), Max: value.OfInt(bounds[1]), Nulls: 0, NullsKnown: true}
		fmt.Println(filter.Plan().Prune(planner.Block{Rows: 1000, Columns: []planner.Stats{qty}}))
	}
	// Output:
	// no rows
	// some rows
	// all rows
}

func ExampleFilter_Why() {
	filter, _ := exec.Compile("qty > 5 AND city IS NULL", stock)
	parts, _ := filter.Why([]value.Value{value.OfInt(9), value.OfText("Oslo")})
	for _, part := range parts {
		fmt.Println(part.Span, part.Text, "is", part.Value)
	}
	// Output:
	// {0 3} qty is 9
	// {6 7} 5 is 5
	// {0 7} qty > 5 is TRUE
	// {12 16} city is Oslo
	// {12 24} city IS NULL is FALSE
	// {0 24} qty > 5 AND city IS NULL is FALSE
}
