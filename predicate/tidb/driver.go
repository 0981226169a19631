package tidb

import "github.com/pingcap/tidb/pkg/parser/ast"

func init() { standInForDriver() }

// standInForDriver fills the hooks without which TiDB refuses to make a parser. They are never
// called for a skeleton, which holds no literal. A real driver wins in either order of
// initialisation: its hooks are left alone here, and it overwrites these.
func standInForDriver() {
	if ast.NewValueExpr != nil {
		return
	}
	// This is what TiDB does to a host that parses without a driver.
	const forgotten = "no parser driver: import github.com/pingcap/tidb/pkg/parser/test_driver, or TiDB's own"
	ast.NewValueExpr = func(any, string, string) ast.ValueExpr { panic(forgotten) }
	ast.NewParamMarkerExpr = func(int) ast.ParamMarkerExpr { panic(forgotten) }
	ast.NewHexLiteral = func(string) (any, error) { panic(forgotten) }
	ast.NewBitLiteral = ast.NewHexLiteral
}
