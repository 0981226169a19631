package exec_test

import (
	"fmt"
	"log"

	"github.com/pingcap/tidb/pkg/parser"
	"github.com/pingcap/tidb/pkg/parser/ast"
	_ "github.com/pingcap/tidb/pkg/parser/test_driver" // or the driver that the engine already links

	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/predicate"
	"github.com/wherec/wherec/predicate/tidb"
)

func ExampleCompileVector() {
	const text = "SELECT * FROM stock WHERE stock.qty > ? AND city LIKE 'O%'"
	statement, _ := parser.New().ParseOneStmt(text, "", "")
	vector, err := tidb.Lower(statement.(*ast.SelectStmt).Where, text, predicate.MySQL())
	if err != nil {
		log.Fatal(err)
	}
	filter, _ := exec.CompileVector(vector, stock, exec.WithTableName("stock"), exec.WithParams(5))
	fmt.Println(filter.MatchAny([]any{9, "Oslo"}))
	// Output: true <nil>
}
