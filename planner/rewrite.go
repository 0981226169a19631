package planner

import (
	"slices"

	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// repeatable reports whether a rewrite may use n more than once. The bound on its size keeps
// a plan linear in its source.
func (n *Node) repeatable() bool { return n.size <= 4 && !n.is(custom) }

// mirror returns the comparison that has its operands the other way round, or "" for another operator.
func mirror(op string) string {
	switch op {
	case "=", "<>", "<=>":
		return op
	case "<":
		return ">"
	case "<=":
		return ">="
	case ">":
		return "<"
	case ">=":
		return "<="
	}
	return ""
}

// rewrite returns a simpler node with the same value as f(args), or nil.
func (b *binder) rewrite(f *value.Function, args []*Node, at predicate.Span) *Node {
	switch op := f.Name(); {
	case mirror(op) != "" && args[0].IsConstant() && !args[1].IsConstant():
		return b.build(mirror(op), at, args[1], args[0])
	case op == "<=>" && args[1].isNull():
		return b.build("IS NULL", at, args[0])
	case op == "CAST" && f.Qualifier() == "TEXT" && args[0].Type == value.Text:
		args[0].traits &^= loose | literal
		return args[0]
	case op == "IN" && len(args) == 2:
		return b.build("=", at, args...)
	case op == "NULLIF" && args[0].repeatable() && !args[0].IsConstant():
		null := b.cast(b.constant(value.Value{}, at), args[0].Type)
		return b.build("CASE", at, b.build("=", at, args...), null, args[0])
	case op == "CASE OF" && len(args[0].Args) == 0:
		for i := 1; i+1 < len(args); i += 2 {
			args[i] = b.build("=", args[i].Span, args[0], args[i])
		}
		return b.build("CASE", at, args[1:]...)
	case op == "BETWEEN" && f.Qualifier() == "" && args[0].repeatable() && !isNonNullConstant(args[1], args[2]):
		// Each half can then go to the table that it needs, or to an index.
		halves := b.list(b.build(">=", at, args[0], args[1]), b.build("<=", at, args[0], args[2]))
		return b.chain("AND", halves, at)
	case mirror(op) != "" && args[0].Op() == "CASE" && args[1].IsConstant():
		return b.compareLabels(op, args[0], args[1], at)
	case mirror(op) != "" && op != "<=>" && args[1].Type == value.Timestamp && isNonNullConstant(args[1]):
		return b.compareDays(op, args[0], args[1], at)
	}
	return nil
}

// compareLabels moves a comparison into a CASE whose results are constants, where it folds, or
// columns of text, which then need not be copied.
func (b *binder) compareLabels(op string, choice, other *Node, at predicate.Span) *Node {
	args := slices.Clone(choice.Args)
	if len(args)%2 == 0 {
		args = append(args, b.cast(b.constant(value.Value{}, at), choice.Type))
	}
	for i, arg := range args {
		if i%2 == 0 && i+1 < len(args) {
			continue
		}
		if !arg.IsConstant() && (!arg.IsColumn() || arg.Type != value.Text) {
			return nil
		}
		args[i] = b.build(op, arg.Span, arg, other)
	}
	return b.build("CASE", at, args...)
}

// compareDays compares a date with a constant timestamp in days, so that no row is converted.
func (b *binder) compareDays(op string, x, limit *Node, at predicate.Span) *Node {
	const day = 24 * 60 * 60 * 1e6
	micros, _, _ := limit.Value.Scaled()
	if x.Op() != "CAST" || x.Args[0].Type != value.Date || micros < 0 {
		return nil
	}
	if micros%day != 0 {
		switch op {
		case "<", "<=":
			op = "<="
		case ">", ">=":
			op = ">"
		default:
			return nil
		}
	}
	return b.build(op, at, x.Args[0], b.constant(value.OfDate(micros/day), limit.Span))
}
