// Package lists serves the readers of rows that hold lists. There is no SQL type for a list: a
// plan reads one as TEXT that holds a JSON array.
package lists

import (
	"math"
	"strconv"

	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/internal/jsonscan"
	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// A Use is what a plan does with one mention of a column.
type Use struct {
	NullTest bool
	AsList   bool       // it is the list of ANY, ALL or CARDINALITY
	Sought   value.Type // what its elements are compared with; Null if they are not
}

// EachUse visits each mention of a column in a plan.
func EachUse(plan *planner.Plan, visit func(column *planner.Node, use Use)) {
	if plan.Root.IsColumn() {
		visit(plan.Root, Use{})
	}
	inherited := listCarriers(plan.Root)
	plan.Root.Walk(func(n *planner.Node) {
		for i, arg := range n.Args {
			if !arg.IsColumn() {
				continue
			}
			use, carries := inherited[n]
			if !carries {
				use = useOf(n, i)
			}
			visit(arg, use)
		}
	})
}

// useOf returns what a call itself does with its argument i.
func useOf(call *planner.Node, i int) Use {
	d := builtin.Of(call.Func)
	use := Use{NullTest: d.Code == op.IsNull, AsList: d.TakesList && i == len(call.Args)-1}
	if use.AsList && i > 0 {
		use.Sought = call.Args[0].Type
	}
	return use
}

// listCarriers finds the calls that stand between a list and the function that takes it, and
// returns that function's use for each.
func listCarriers(root *planner.Node) map[*planner.Node]Use {
	carriers := map[*planner.Node]Use{}
	root.Walk(func(n *planner.Node) {
		if !builtin.Of(n.Func).TakesList {
			return
		}
		last := len(n.Args) - 1
		for pending := []*planner.Node{n.Args[last]}; len(pending) > 0; pending = pending[1:] {
			if inner := pending[0]; carriesList(inner) {
				carriers[inner] = useOf(n, last)
				pending = append(pending, inner.Args...)
			}
		}
	})
	return carriers
}

// carriesList reports whether a call gives a list if it is given one: COALESCE does, and so do the
// calls that the planner puts round a list for a collation.
func carriesList(n *planner.Node) bool {
	code := builtin.Code(n.Func)
	foldsSigma := code == op.Replace && n.Args[1].Value.Text() == "ς" && n.Args[2].Value.Text() == "σ"
	return code == op.Coalesce || code == op.CollationKeys || foldsSigma
}

// CanHold reports whether a list with elements of one type may hold a value of another. Null is any type.
func CanHold(element, sought value.Type) bool {
	return element == value.Null || element.IsNumber() == sought.IsNumber() && element.IsTime() == sought.IsTime()
}

// AppendElement appends a value to a list whose opening bracket has been written.
func AppendElement(text []byte, v value.Value) []byte {
	if text[len(text)-1] != '[' {
		text = append(text, ',')
	}
	switch t := v.Type(); {
	case t == value.Null:
		return append(text, "null"...)
	case t == value.Text:
		return jsonscan.AppendString(text, v.Text())
	case t == value.Boolean:
		return strconv.AppendBool(text, v.Bool())
	case t.IsNumber() && (t != value.Double || !math.IsInf(v.Float(), 0)):
		return v.Append(text)
	}
	return jsonscan.AppendString(text, v.String())
}
