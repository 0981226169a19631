package tidb_test

import (
	"fmt"
	"log"

	"github.com/pingcap/tidb/pkg/parser"
	"github.com/pingcap/tidb/pkg/parser/ast"
	_ "github.com/pingcap/tidb/pkg/parser/test_driver" // or the driver that the host already links

	"github.com/wherec/wherec/predicate"
	"github.com/wherec/wherec/predicate/tidb"
)

func ExampleLower() {
	const text = "DELETE FROM orders WHERE qty > ? AND city NOT IN ('Oslo', 'Rome')"
	statement, err := parser.New().ParseOneStmt(text, "", "")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(tidb.Lower(statement.(*ast.DeleteStmt).Where, text, predicate.MySQL()))
	// Output: qty ? > city 'Oslo' 'Rome' NOT IN/3 AND <nil>
}

func ExampleParseSelect() {
	s, err := tidb.ParseSelect(`SELECT qty * price AS total FROM orders o
		WHERE qty ≥ 2 AND NOT EXISTS (SELECT 1 FROM refunds WHERE refunds.id = o.id)`, predicate.Standard())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(s.Items[0].Name, "is", s.Items[0].Expr)
	fmt.Println("where", s.Where)
	fmt.Println(s.From[1].Join, "join", s.From[1].Table, "on", s.From[1].On)
	// Output:
	// total is qty price *
	// where qty 2 ≥
	// anti join refunds on refunds.id o.id =
}
