package planner

import (
	"slices"
	"strconv"

	"github.com/wherec/wherec/predicate"
)

// maxExpanded is the longest list of rows that is tested one row at a time; a longer one is a set.
const maxExpanded = 16

// compareRows binds a comparison of row values, or an IN over them.
func (b *binder) compareRows(op string, rows []*Node, at predicate.Span) *Node {
	width := len(rows[0].Args)
	if op != "IN" && (len(rows) != 2 || mirror(op) == "") {
		return b.operand(rows[0])
	}
	var flat []*Node
	for _, r := range rows {
		if !r.is(row) || len(r.Args) != width {
			return b.fail(predicate.TypeMismatch, r.Span, "%s is not a row of %d values", b.quote(r.Span), width)
		}
		flat = append(flat, r.Args...)
	}
	picked := make([]int, len(rows))
	for position := range width {
		for i := range picked {
			picked[i] = i*width + position
		}
		b.compare(flat, picked, op, at)
	}
	if b.err != nil {
		return rows[0]
	}
	// Plain comparisons run on vectors and serve as join keys, but all except equality repeat operands.
	once := len(rows) == 2 && (op == "IN" || op == "=" || op == "<>" || op == "<=>")
	small := len(rows) <= maxExpanded && width <= maxExpanded && !slices.ContainsFunc(flat, func(n *Node) bool { return !n.repeatable() })
	if b.Verbatim || !once && !small {
		return b.call(b.function("ROW "+op, strconv.Itoa(width), at), flat, at)
	}
	if op != "IN" {
		return b.expandRows(op, flat[:width], flat[width:], at)
	}
	var choices []*Node
	for other := range slices.Chunk(flat[width:], width) {
		choices = append(choices, b.expandRows("=", flat[:width], other, at))
	}
	return b.chain("OR", choices, at)
}

func (b *binder) expandRows(op string, x, y []*Node, at predicate.Span) *Node {
	if op[0] == '=' || op == "<=>" || op == "<>" {
		terms := make([]*Node, len(x))
		for i := range x {
			terms[i] = b.build(op, at, x[i], y[i])
		}
		if op == "<>" {
			return b.chain("OR", terms, at)
		}
		return b.chain("AND", terms, at)
	}
	if len(x) == 1 {
		return b.build(op, at, x[0], y[0])
	}
	tie := b.chain("AND", b.list(b.build("=", at, x[0], y[0]), b.expandRows(op, x[1:], y[1:], at)), at)
	return b.chain("OR", b.list(b.build(op[:1], at, x[0], y[0]), tie), at)
}
