package planner

import (
	"slices"
	"strconv"

	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/predicate"
)

// This file binds comparisons of row values.

// maxExpanded is the longest list of rows that is tested one row at a time; a longer one is a set.
const maxExpanded = 16

// compareRows binds a comparison of row values, or an IN over them.
func (b *binder) compareRows(d *builtin.Definition, rows []*Node, at predicate.Span) *Node {
	code, width := d.Code, len(rows[0].Args)
	if code != op.In && (len(rows) != 2 || d.Mirror == op.None) {
		return b.operand(rows[0])
	}
	if code == op.In && len(rows) == 2 && rows[1].isPlaceholder() { // it may yet be bound to a list of rows
		elements := make([]*Node, width)
		for i := range elements {
			elements[i] = new(*rows[1])
		}
		rows[1] = b.pending(row, elements, rows[1].Span)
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
		b.settleColumn(flat, picked)
		b.compare(flat, picked, d, at)
	}
	if b.err != nil {
		return rows[0]
	}
	// Plain comparisons run on vectors and serve as join keys, but all except equality repeat operands.
	once := len(rows) == 2 && !d.Ordered
	small := len(rows) <= maxExpanded && width <= maxExpanded &&
		!slices.ContainsFunc(flat, func(n *Node) bool { return !n.repeatable() })
	if b.Verbatim || !once && !small {
		return b.call(b.variant(predicate.StandardDialect, "ROW "+d.Name, strconv.Itoa(width), at), flat, at)
	}
	if code != op.In {
		return b.expandRows(code, flat[:width], flat[width:], at)
	}
	var choices []*Node
	for other := range slices.Chunk(flat[width:], width) {
		choices = append(choices, b.expandRows(op.Equal, flat[:width], other, at))
	}
	return b.chain(op.Or, choices, at)
}

func (b *binder) expandRows(code op.Code, x, y []*Node, at predicate.Span) *Node {
	d := builtin.Of(builtin.Function(code))
	if !d.Ordered {
		terms := make([]*Node, len(x))
		for i := range x {
			terms[i] = b.build(code, at, x[i], y[i])
		}
		if code == op.NotEqual {
			return b.chain(op.Or, terms, at)
		}
		return b.chain(op.And, terms, at)
	}
	if len(x) == 1 {
		return b.build(code, at, x[0], y[0])
	}
	tie := b.chain(op.And, b.list(b.build(op.Equal, at, x[0], y[0]), b.expandRows(code, x[1:], y[1:], at)), at)
	strictly := (d.Holds &^ op.Same).Comparison()
	return b.chain(op.Or, b.list(b.build(strictly, at, x[0], y[0]), tie), at)
}
