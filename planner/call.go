package planner

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// This file makes the node for a call: its arguments checked and converted, and the call folded
// or rewritten where it can be.

// chain binds an operator whose rewriting waits until the whole run of it is known, so that a
// run of any length is one node and costs linear time.
func (b *binder) chain(code op.Code, args []*Node, at predicate.Span) *Node {
	f := builtin.Function(code)
	param := f.Param(0, len(args))
	if code == op.Or {
		b.warnBareAlternative(args)
	}
	n := args[0]
	if n.is(open) && n.code() == code && code != op.Not && !b.Verbatim {
		args = args[1:]
	} else {
		n = b.node(at)
		n.Func, n.Type, n.traits, n.Args = f, f.Result(nil), open, args[:0]
	}
	for _, arg := range args {
		if param == value.TextParam || !arg.is(open) || arg.Type != value.Boolean {
			arg = b.convert(b.operand(arg), param)
		}
		n.adopt(arg, len(n.Args) > 0 || !b.Verbatim)
		n.Args = append(n.Args, arg)
	}
	n.Span = at
	return n
}

// adopt accounts for a new argument of n. A walk recurses into it if it is nested.
func (n *Node) adopt(arg *Node, nested bool) {
	n.traits |= arg.traits & (impure | fallible)
	n.size += arg.size
	if arg.Type == value.Text {
		n.collation = cmp.Or(n.collation, arg.collation)
	}
	n.depth = max(n.depth, arg.depth)
	if nested {
		n.depth = max(n.depth, arg.depth+1)
	}
}

// operand finishes n for use as a plain value.
func (b *binder) operand(n *Node) *Node {
	switch {
	case n.is(row):
		return b.fail(predicate.TypeMismatch, n.Span, "a row value can only be compared with another of the same length")
	case n.is(period):
		return b.periodValue(n)
	case n.is(array):
		const message = "%s is a list, and not one value; write x = ANY(list)"
		return b.fail(predicate.TypeMismatch, n.Span, message, b.quote(n.Span))
	case n.is(quantifier):
		return b.fail(predicate.TypeMismatch, n.Span, "ANY and ALL must follow a comparison, LIKE, ILIKE or ~")
	case n.is(labelled):
		const message = "only MAKE_INTERVAL takes arguments by name; \"at least\" is written >="
		return b.fail(predicate.Unsupported, n.Span, message)
	case !n.is(open) || b.Verbatim:
		return n
	case n.Type == value.Text:
		return b.call(b.bounded(n.Func), n.Args, n.Span)
	}
	return b.logic(n, false, false)
}

// apply checks and converts the arguments of f, which was called by name, and calls it.
func (b *binder) apply(name string, f *value.Function, args []*Node, at predicate.Span) *Node {
	if f == nil {
		return b.constant(value.Value{}, at)
	}
	if least, most := f.Arity(); len(args) < least || most >= 0 && len(args) > most {
		return b.fail(predicate.BadArgument, at, "%s takes %s, not %d", name, arity(least, most), len(args))
	}
	for i, arg := range args {
		args[i] = b.operand(arg)
	}
	b.settleReadings(args)
	traits := b.coerce(f, args, at)
	if b.err != nil {
		return b.constant(value.Value{}, at)
	}
	n := b.fuseJSON(b.collatedCall(b.onJSON(f, args), args, at))
	if n.Func == f {
		n.traits |= traits
	}
	return n
}

func arity(least, most int) string {
	switch {
	case most < 0:
		return fmt.Sprintf("%d or more arguments", least)
	case least != most:
		return fmt.Sprintf("%d to %d arguments", least, most)
	case least == 1:
		return "1 argument"
	}
	return fmt.Sprintf("%d arguments", least)
}

// build calls a built-in function on arguments that already have its types.
func (b *binder) build(code op.Code, at predicate.Span, args ...*Node) *Node {
	return b.call(builtin.Function(code), b.list(args...), at)
}

// call makes the node for f on arguments that have its types, folded or rewritten if it can be.
func (b *binder) call(f *value.Function, args []*Node, at predicate.Span) *Node {
	d := builtin.Of(f)
	if !b.Verbatim {
		if n := b.rewrite(d, args, at); n != nil {
			return n
		}
	}
	n := b.node(at)
	n.Args = args
	types, values, constant := b.types[:0], b.values[:0], b.constants[:0]
	fixed, null := 0, false
	for i, arg := range args {
		n.adopt(arg, i > 0)
		types, values = append(types, arg.Type), append(values, arg.Value)
		constant = append(constant, arg.IsConstant())
		if arg.IsConstant() {
			fixed, null = fixed+1, null || arg.Value.IsNull()
		}
	}
	n.Type = f.Result(types)
	f, err := f.Prepare(values, constant)
	if err != nil {
		return b.fail(predicate.BadArgument, args[min(1, len(args)-1)].Span, "%s", printable(err.Error()))
	}
	switch n.Type {
	case value.Text:
		n.domain = domainOf(f, args)
	case value.Timestamp:
		n.wall = givesWallClock(f, args)
	default:
	}
	switch {
	case d.Name == placeholder: // it stands for a constant, so its place in the order does not matter
		n.Func, n.traits = f, n.traits|fallible
	case !d.Pure():
		n.Func, n.traits = f, n.traits|impure
	case !b.Verbatim && (fixed == len(args) || null && f.Strict()):
		v, err := f.Call(values)
		if err != nil { // a caller's function, which is to fail only if a row comes to it
			n.Func, n.traits = f, n.traits|impure
			break
		}
		n.Value, n.Args, n.traits, n.size, n.depth = v, nil, 0, 1, 0
	case d.Declared:
		n.Func, n.traits = f, n.traits|fallible
	default:
		n.Func = f
	}
	if d.Adapts || d.Lazy != op.Eager && n.Type == value.Text && slices.ContainsFunc(args, (*Node).canAdapt) {
		n.traits |= adapts
	}
	return n
}
