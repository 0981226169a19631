package planner

import (
	"slices"

	"github.com/wherec/wherec/internal/param"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// This file binds parameters: single values, lists, and Go values whose reading depends on the
// column that they meet.

// A reading is another value that a parameter has beside some columns: see [param.Arg].
type reading struct {
	date, field value.Value
	columns     map[int]bool
}

// placeholder is the function that package exec calls in place of a parameter without a value.
const placeholder = "?"

func (n *Node) isPlaceholder() bool { return n.def().Name == placeholder && len(n.Args) == 1 }

func (b *binder) parameter(t *predicate.Token) *Node {
	x, isGo := b.Args[t.Name]
	if !isGo {
		v, ok := b.Params[t.Name]
		if !ok {
			return b.fail(predicate.UnknownName, t.Span, "no value is given for parameter %s", t.Name)
		}
		return b.given(v, t.Span)
	}
	arg, err := param.Of(x)
	if err != nil {
		return b.fail(predicate.BadArgument, t.Span, "parameter %s: %v", t.Name, err)
	}
	if len(b.nodes) < len(arg.Values) {
		b.nodes = make([]Node, len(arg.Values)+len(b.nodes))
	}
	nodes := make([]*Node, len(arg.Values))
	for i, v := range arg.Values {
		nodes[i] = b.given(v, t.Span)
		r := reading{element(arg.Dates, i), element(arg.Fields, i), arg.Columns}
		if r.date.IsNull() && r.field.IsNull() {
			continue
		}
		if b.readings == nil {
			b.readings = map[*Node]reading{}
		}
		b.readings[nodes[i]] = r
	}
	if !arg.IsList {
		return nodes[0]
	}
	if arg.Width > 0 {
		var rows []*Node
		for values := range slices.Chunk(nodes, arg.Width) {
			rows = append(rows, b.pending(row, values, t.Span))
		}
		nodes = rows
	}
	n := b.node(t.Span)
	n.Args, n.traits, n.depth, n.Value = nodes, array, 1, value.OfBool(arg.IsNil)
	return n
}

func element(values []value.Value, i int) value.Value {
	if i >= len(values) {
		return value.Value{}
	}
	return values[i]
}

// given returns a parameter's value, whose text converts as a string literal does.
func (b *binder) given(v value.Value, at predicate.Span) *Node {
	n := b.constant(v, at)
	if n.Type == value.Text {
		n.traits = literal
	}
	return n
}

// spliceLists returns the arguments of IN with each list replaced by its elements.
func spliceLists(args []*Node) []*Node {
	if len(args) == 0 || !slices.ContainsFunc(args[1:], func(n *Node) bool { return n.is(array) }) {
		return args
	}
	spliced := args[:1:1]
	for _, arg := range args[1:] {
		if arg.is(array) {
			spliced = append(spliced, arg.Args...)
		} else {
			spliced = append(spliced, arg)
		}
	}
	return spliced
}

// inEmptyList is FALSE even for NULL, as IN is for a subquery without rows.
func (b *binder) inEmptyList(tested *Node, at predicate.Span) *Node {
	if !tested.is(row) {
		b.operand(tested) // for its faults
	}
	return b.constant(value.OfBool(false), at)
}

// settleReadings gives the parameters among some operands the values that they have beside the others.
func (b *binder) settleReadings(operands []*Node) {
	if b.readings == nil {
		return
	}
	const small = 64 // nodes; searching only so many for a column keeps planning linear
	var columns []int
	dates, timestamps := false, false
	for _, n := range operands {
		if n.IsConstant() {
			continue
		}
		mayHaveTimes := n.is(loose) && !b.described(n).Certain
		dates = dates || n.Type == value.Date && !mayHaveTimes
		timestamps = timestamps || n.Type == value.Timestamp
		if n.size <= small && len(columns) < small {
			n.Walk(func(n *Node) {
				if n.IsColumn() {
					columns = append(columns, int(n.column))
				}
			})
		}
	}
	for _, n := range operands {
		switch r := b.readings[n]; {
		case !r.field.IsNull() && slices.ContainsFunc(columns, func(c int) bool { return r.columns[c] }):
			*n = *b.given(r.field, n.Span).at(n.token)
		case !r.date.IsNull() && dates && !timestamps:
			*n = *b.given(r.date, n.Span).at(n.token)
		}
		delete(b.readings, n)
	}
}

// settleColumn is settleReadings for one position of some row values.
func (b *binder) settleColumn(flat []*Node, picked []int) {
	if b.readings == nil {
		return
	}
	operands := make([]*Node, len(picked))
	for i, j := range picked {
		operands[i] = flat[j]
	}
	b.settleReadings(operands)
}

// at makes n stand for a token.
func (n *Node) at(token int32) *Node {
	n.token = token
	return n
}
