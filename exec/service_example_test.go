package exec_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"time"

	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

func ExampleFilter_MatchMap() {
	var event map[string]any
	if err := json.Unmarshal([]byte(`{"total": 19.9, "buyer": {"city": "Oslo"}, "tags": ["gift"]}`), &event); err != nil {
		log.Fatal(err)
	}
	const where = "total > 9.99 AND buyer.city = 'Oslo' AND 'gift' = ANY(tags) AND coupon IS NULL"
	filter, _ := exec.Compile(where, nil, exec.WithOpenSchema())
	fmt.Println(filter.MatchMap(event))
	// Output: true <nil>
}

func ExampleCompileStruct_nested() {
	type Address struct{ City string }
	type Customer struct {
		Home, Work *Address
		Tags       []string
	}
	filter, _ := exec.CompileStruct[Customer]("home.city = 'Oslo' AND work.city IS NULL AND 'new' = ANY(tags)")
	fmt.Println(filter.Match(&Customer{Home: &Address{"Oslo"}, Tags: []string{"new"}}))
	// Output: true <nil>
}

func ExampleFilter_Bind_list() {
	prepared, _ := exec.Compile("qty IN (?) AND city <> ALL(?)", stock)
	filter, _ := prepared.Bind([]int{4, 9}, []string{})
	fmt.Println(filter.MatchAny([]any{9, "Oslo"}))
	// Output: true <nil>
}

func ExampleQuery_Bind() {
	tables := []planner.Table{{Name: "want", Columns: stock}, {Name: "have", Columns: stock}}
	prepared, _ := exec.CompileJoin("want.qty < have.qty AND have.city IN (?)", predicate.Inner, tables)
	query, _ := prepared.Bind([]string{"Oslo", "Rome"})
	rows := column.NewBatch(column.Ints([]int{2, 5, 9}), column.Strings([]string{"Oslo", "Lima", "Rome"}))
	fmt.Println(query.Count(context.Background(), column.NewSource(rows), column.NewSource(rows)))
	// Output: 2 <nil>
}

func ExampleExpression_Bind() {
	prepared, _ := exec.CompileExpression("qty * ?", stock)
	doubled, _ := prepared.Bind(2)
	fmt.Println(doubled.Values(nil, column.NewBatch(column.Ints([]int{2, 9}), column.Vector{})))
	// Output: [4 18] <nil>
}

func ExampleWithTimeZone() {
	schema := exec.Schema{{Name: "placed", Type: value.Timestamp}, {Name: "city", Type: value.Text}}
	zone := time.FixedZone("JST", 9*60*60)
	const where = "HOUR(placed) = 9 AND city = 'OSAKA'"
	filter, _ := exec.Compile(where, schema, exec.WithTimeZone(zone), exec.WithIgnoreCase())
	fmt.Println(filter.MatchAny([]any{time.Date(2024, 3, 1, 0, 30, 0, 0, time.UTC), "Osaka"}))
	// Output: true <nil>
}

func ExampleWithFunctions_pure() {
	initial := value.Func1("initial", func(s string) (string, error) { return s[:min(1, len(s))], nil }).Pure()
	filter, _ := exec.Compile("initial(city) = 'L'", stock, exec.WithFunctions(initial))
	oslo := planner.Stats{Min: value.OfText("Oslo"), Max: value.OfText("Oslo"), NullsKnown: true}
	fmt.Println(filter.Plan().Prune(planner.Block{Rows: 1000, Columns: []planner.Stats{{}, oslo}}))
	// Output: no rows
}

func ExampleFilter_MatchAny_badData() {
	filter, _ := exec.Compile("qty > 5", stock)
	_, err := filter.MatchAny([]any{"nine", "Oslo"})
	if bad, ok := errors.AsType[*column.DataError](err); ok {
		fmt.Println("skip the row, and report", bad.Column)
	}
	// Output: skip the row, and report qty
}

func ExampleCompileVector_built() {
	policy := predicate.Apply("IN", predicate.Field("", "city"), predicate.Param(""), predicate.Literal("Rome"))
	asked, _ := predicate.Parse("qty > ?")
	both := predicate.Apply("AND", policy, asked)
	fmt.Println(both.Infix())
	filter, _ := exec.CompileVector(both, stock, exec.WithParams("Oslo", 5))
	fmt.Println(filter.MatchAny([]any{9, "Oslo"}))
	// Output:
	// ((city IN ($1, 'Rome')) AND (qty > $2))
	// true <nil>
}

func ExampleNewFilter_remainder() {
	filter, _ := exec.Compile("LOWER(city) = 'oslo' AND qty > LENGTH(city)", stock)
	oslo := planner.Stats{Min: value.OfText("Oslo"), Max: value.OfText("Oslo"), NullsKnown: true}
	rest, err := filter.Plan().Remainder(planner.Block{Columns: []planner.Stats{{}, oslo}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(rest.SQL(rest.Root))
	filter, _ = exec.NewFilter(rest)
	fmt.Println(filter.Rows(nil, column.NewBatch(column.Ints([]int{9, 2}), column.Vector{})))
	// Output:
	// qty > 4
	// [0] <nil>
}

func ExampleWithLimits() {
	guarded := []exec.Option{
		exec.WithLimits(planner.Limits{Tokens: 200, Depth: 16, TextBytes: 4096, Digits: 40}),
		exec.WithOnlyFunctions("LOWER", "LENGTH", "COALESCE"),
	}
	_, err := exec.Compile("REPEAT(city, 1e9) = ''", stock, guarded...)
	fmt.Println(err)
	// Output: 1:1: REPEAT is not allowed here; the functions are LOWER, LENGTH, COALESCE
}

func ExampleFilter_Plan_pushdown() {
	filter, _ := exec.Compile("qty > 5 AND SOUNDEX(city) = 'O240'", stock)
	where, args, rest, err := filter.Plan().Pushdown(predicate.MySQLDialect)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("SELECT qty, city FROM stock WHERE "+where, args)
	local, _ := exec.NewFilter(rest)
	fmt.Println(local.MatchAny([]any{9, "Oslo"}))
	// Output:
	// SELECT qty, city FROM stock WHERE (`qty` > ?) [5]
	// true <nil>
}
