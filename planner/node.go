package planner

import (
	"slices"

	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/internal/collation"
	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// This file holds the nodes of a plan, and the ways to walk them.

// A Node is a constant, a column, or a function of other nodes. Conversions are explicit: a
// function's arguments already have the types that it needs.
//
// A chain such as a+b+c+… nests without limit in its first argument, so code that walks a plan
// must not recurse there: use [Node.Walk] or [Node.Spine].
type Node struct {
	Func  *value.Function // nil for a constant or a column
	Args  []*Node
	Value value.Value // a constant's
	Read  int         // a column's index in [Plan.Reads]; -1 for other nodes
	Span  predicate.Span
	Type  value.Type

	traits        trait
	domain        op.Domain           // what its TEXT stands for
	wall          bool                // as a TIMESTAMP, it is a wall-clock time and not an instant
	collation     collation.Collation // if COLLATE has named one for it, or for a text that it is made from
	table, column int32
	size, depth   int32 // the nodes in the tree, and how far a walk along spines recurses
	token         int32 // the token that it stands for, from 1; 0 if the planner added it
}

type trait uint16

const (
	impure      trait = 1 << iota // it calls a caller's function that is not declared pure
	fallible                      // it calls a caller's function that is
	loose                         // its type is a guess that a use may overrule
	literal                       // a NULL as typed, or text that converts if it is wholly a number or a date
	open                          // a chain that may still grow, and is not yet folded or rewritten
	row                           // a row value, which only a comparison takes
	comparison                    // as typed, it is a comparison
	period                        // INTERVAL n unit, whose unit is in Value, until it is known whether it moves a date
	array                         // ARRAY[…], or a parameter's list, whose Value is TRUE for a nil slice
	quantifier                    // ANY(…), or ALL(…) if its Value is TRUE
	labelled                      // an argument whose name is in Value
	distributed                   // a CASE that a comparison has been moved into
	spelled                       // a Loose column that is cast to text, and so is meant as it is written
	adapts                        // a text that is read as a number or a time where it meets one
)

// pending are the traits of a node that is no value, and waits for an operator that takes it.
const pending = row | period | array | quantifier | labelled

func (n *Node) is(t trait) bool { return n.traits&t != 0 }

// IsConstant reports whether n is a constant.
func (n *Node) IsConstant() bool { return n.Args == nil && n.Func == nil && n.Read < 0 }

// IsColumn reports whether n is a column.
func (n *Node) IsColumn() bool { return n.Read >= 0 }

// CanFail reports whether n calls a caller's own function that is not declared pure, and so must
// not run on rows that an earlier term or branch has ruled out.
func (n *Node) CanFail() bool { return n.is(impure) }

// Op returns the name of n's built-in function, and "" if it has none.
func (n *Node) Op() string {
	if n.Func == nil || n.Func.Custom() {
		return ""
	}
	return n.Func.Name()
}

// def returns the definition of n's function, which is empty for a constant or a column.
func (n *Node) def() *builtin.Definition { return builtin.Of(n.Func) }

func (n *Node) code() op.Code { return n.def().Code }

func (n *Node) isNull() bool { return n.IsConstant() && n.Value.IsNull() }

func (n *Node) isTextLiteral() bool { return n.is(literal) && n.Type == value.Text }

// isNonNullConstant reports whether each of the nodes is a constant other than NULL.
func isNonNullConstant(nodes ...*Node) bool {
	for _, n := range nodes {
		if !n.IsConstant() || n.Value.IsNull() {
			return false
		}
	}
	return true
}

func (n *Node) sameColumn(m *Node) bool {
	return n.IsColumn() && m.IsColumn() && n.table == m.table && n.column == m.column && n.Type == m.Type
}

// Spine appends n, its first argument, that one's first argument and so on to dst.
func (n *Node) Spine(dst []*Node) []*Node {
	for dst = append(dst, n); len(n.Args) > 0; dst = append(dst, n) {
		n = n.Args[0]
	}
	return dst
}

// Walk visits every node of n's tree, each after its arguments.
func (n *Node) Walk(visit func(*Node)) {
	var room [8]*Node
	for _, n := range slices.Backward(n.Spine(room[:0])) {
		for j := 1; j < len(n.Args); j++ {
			n.Args[j].Walk(visit)
		}
		visit(n)
	}
}

// A Range is the values between two bounds. A NULL bound is no bound.
type Range struct {
	Low, High         value.Value
	OpenLow, OpenHigh bool // the bound itself is outside
}

// Range reports whether n only tests that its first argument lies within constant bounds.
func (n *Node) Range() (r Range, ok bool) {
	if len(n.Args) < 2 || len(n.Args) > 3 || !isNonNullConstant(n.Args[1:]...) {
		return r, false
	}
	d, bound := n.def(), n.Args[1].Value
	switch d.Code {
	case op.Equal:
		return Range{Low: bound, High: bound}, true
	case op.Less, op.LessOrEqual:
		return Range{High: bound, OpenHigh: d.Code == op.Less}, true
	case op.Greater, op.GreaterOrEqual:
		return Range{Low: bound, OpenLow: d.Code == op.Greater}, true
	case op.Between:
		return Range{bound, n.Args[2].Value, d.OpenLow, d.OpenHigh}, true
	}
	return r, false
}

func (r Range) intersect(s Range) Range {
	if c := value.Compare(s.Low, r.Low); c > 0 || c == 0 && s.OpenLow {
		r.Low, r.OpenLow = s.Low, s.OpenLow
	}
	if c := value.Compare(s.High, r.High); !s.High.IsNull() && (r.High.IsNull() || c < 0 || c == 0 && s.OpenHigh) {
		r.High, r.OpenHigh = s.High, s.OpenHigh
	}
	return r
}

func (r Range) isEmpty() bool {
	if r.Low.IsNull() || r.High.IsNull() {
		return false
	}
	c := value.Compare(r.Low, r.High)
	return c > 0 || c == 0 && (r.OpenLow || r.OpenHigh)
}
