// Package tidb is the front end on TiDB's parser. [Lower] turns an expression that a host engine
// has already parsed into a postfix vector, and [ParseSelect] reads a SELECT statement.
//
// The package links no value driver, and reads literals only through [ast.ValueExpr], so it works
// beside whichever driver the host links. A host that calls TiDB's parser itself must link one.
package tidb
