// Package predicate converts the text of a SQL expression to a postfix [Vector].
//
// Conversion is the shunting-yard algorithm: one pass, in linear time, without recursion.
// A [Grammar] drives it with a table of operators, which a caller can change. Names and types
// are not looked at here; every token keeps its [Span], so that a later phase can point at it.
package predicate
