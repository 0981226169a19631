package planner

import (
	"errors"
	"fmt"
	"strings"

	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// operator binds an operator or a call. The cases here are syntax that has no function of its own.
func (b *binder) operator(t *predicate.Token, args []*Node) *Node {
	at := b.extent(t, args)
	for _, f := range b.Functions {
		if f != nil && strings.EqualFold(f.Name(), t.Name) && (t.Kind == predicate.Call || !isBuiltIn(t.Name)) {
			return b.apply(t.Name, f, args, at)
		}
	}
	name, negated := positive(t.Name)
	var n *Node
	switch {
	case (name == "AND" || name == "OR" || name == "CONCAT") && len(args) > 0, name == "NOT" && len(args) == 1:
		n = b.chain(name, args, at)
	case name == "POS" && len(args) == 1:
		n = b.operand(args[0])
		n.Span = at
	case name == "ROW" && len(args) > 0:
		n = b.pending(row, args, at)
	case name == "INTERVAL" && len(args) == 1:
		n = b.pending(period, args, at)
		n.Value = value.OfText(t.Qualifier)
	case name == "NOW" || name == "CURRENT_TIMESTAMP" || name == "CURRENT_DATE" || name == "CURDATE":
		if len(args) > 0 {
			return b.fail(predicate.BadArgument, at, "%s takes no arguments", name)
		}
		if n = b.constant(b.clock(), at); strings.HasSuffix(name, "DATE") {
			n = b.cast(n, value.Date)
		}
	case len(args) == 2 && (args[0].is(period) || args[1].is(period)), name == "DATE_ADD", name == "DATE_SUB":
		n = b.shift(name, args, at)
	case len(args) > 1 && args[0].is(row):
		n = b.compareRows(name, args, at)
	default:
		b.warnComparison(name, negated, args, at)
		n = b.apply(name, b.function(name, t.Qualifier, t.Span), args, at)
		if opposite(name) != "" {
			n.traits |= comparison
		}
	}
	if negated {
		return b.chain("NOT", b.list(n), at)
	}
	return n
}

func isBuiltIn(name string) bool {
	_, err := value.Lookup(name, "")
	return err == nil
}

// positive takes the NOT out of a name such as NOT IN or IS NOT NULL.
func positive(name string) (_ string, negated bool) {
	switch {
	case name == "IS DISTINCT FROM":
		return "<=>", true
	case name == "IS NOT DISTINCT FROM":
		return "<=>", false
	case strings.HasPrefix(name, "IS NOT "):
		return "IS " + name[len("IS NOT "):], true
	}
	return strings.CutPrefix(name, "NOT ")
}

// function returns a built-in function, or nil after recording why there is none.
func (b *binder) function(name, qualifier string, at predicate.Span) *value.Function {
	f, err := value.Lookup(name, qualifier)
	if errors.Is(err, value.ErrUnknown) {
		known := value.Names()
		for _, f := range b.Functions {
			if f != nil {
				known = append(known, f.Name())
			}
		}
		b.fail(predicate.UnknownName, at, "unknown function %s%s", printable(name), suggest(name, known, ""))
	} else if err != nil {
		b.fail(predicate.BadArgument, at, "%v", err)
	}
	return f
}

// chain binds an operator whose rewriting waits until the whole run of it is known, so that a
// run of any length is one node and costs linear time.
func (b *binder) chain(name string, args []*Node, at predicate.Span) *Node {
	param := value.TruthParam
	if name == "CONCAT" {
		param = value.TextParam
	}
	if name == "OR" {
		b.warnBareAlternative(args)
	}
	n := args[0]
	if n.is(open) && n.Op() == name && name != "NOT" && !b.Verbatim {
		args = args[1:]
	} else {
		n = b.node(at)
		n.Func, n.Type, n.traits, n.Args = b.function(name, "", at), value.Boolean, open, args[:0]
	}
	for _, arg := range args {
		if param == value.TextParam || !arg.is(open) || arg.Type != value.Boolean {
			arg = b.convert(b.operand(arg), param)
		}
		n.adopt(arg, len(n.Args) > 0 || !b.Verbatim)
		n.Args = append(n.Args, arg)
	}
	if n.Span = at; param == value.TextParam {
		n.Type = value.Text
	}
	return n
}

// adopt accounts for a new argument of n. A walk recurses into it if it is nested.
func (n *Node) adopt(arg *Node, nested bool) {
	n.traits |= arg.traits & custom
	n.size += arg.size
	if n.depth = max(n.depth, arg.depth); nested {
		n.depth = max(n.depth, arg.depth+1)
	}
}

// pending holds arguments for the operator that comes next.
func (b *binder) pending(t trait, args []*Node, at predicate.Span) *Node {
	n := b.node(at)
	n.Args, n.traits = args, t
	for i, arg := range args {
		args[i] = b.operand(arg)
	}
	return n
}

// operand finishes n for use as a plain value.
func (b *binder) operand(n *Node) *Node {
	switch {
	case n.is(row):
		return b.fail(predicate.TypeMismatch, n.Span, "a row value can only be compared with another of the same length")
	case n.is(period):
		return b.fail(predicate.TypeMismatch, n.Span, "an INTERVAL can only be added to a date or subtracted from one")
	case !n.is(open) || b.Verbatim:
		return n
	case n.Type == value.Text:
		return b.call(n.Func, n.Args, n.Span)
	}
	return b.logic(n, false, false)
}

// shift binds date arithmetic.
func (b *binder) shift(name string, args []*Node, at predicate.Span) *Node {
	if name == "+" && args[0].is(period) {
		args[0], args[1] = args[1], args[0]
	}
	switch name {
	case "+":
		name = "DATE_ADD"
	case "-":
		name = "DATE_SUB"
	}
	if name != "DATE_ADD" && name != "DATE_SUB" || len(args) != 2 || !args[1].is(period) {
		return b.fail(predicate.TypeMismatch, at, "write date + INTERVAL n unit, or DATE_ADD(date, INTERVAL n unit)")
	}
	f := b.function(name, args[1].Value.Text(), args[1].Span)
	args[1] = args[1].Args[0]
	return b.apply(name, f, args, at)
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
	traits := b.coerce(f, args, at)
	if b.err != nil {
		return b.constant(value.Value{}, at)
	}
	n := b.call(f, args, at)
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
func (b *binder) build(name string, at predicate.Span, args ...*Node) *Node {
	return b.call(b.function(name, "", at), b.list(args...), at)
}

// call makes the node for f on arguments that have its types, folded or rewritten if it can be.
func (b *binder) call(f *value.Function, args []*Node, at predicate.Span) *Node {
	if !b.Verbatim && !f.Custom() {
		if n := b.rewrite(f, args, at); n != nil {
			return n
		}
	}
	n := b.node(at)
	n.Args = args
	types, values, constant := b.types[:0], b.values[:0], b.constants[:0]
	fixed, null := 0, false
	for i, arg := range args {
		n.adopt(arg, i > 0)
		types, values, constant = append(types, arg.Type), append(values, arg.Value), append(constant, arg.IsConstant())
		if arg.IsConstant() {
			fixed, null = fixed+1, null || arg.Value.IsNull()
		}
	}
	n.Type = f.Result(types)
	var err error
	if fixed > 0 {
		if f, err = f.Prepare(values, constant); err != nil {
			return b.fail(predicate.BadArgument, args[min(1, len(args)-1)].Span, "%s", printable(err.Error()))
		}
	}
	switch {
	case f.Custom():
		n.traits |= custom
	case !b.Verbatim && (fixed == len(args) || null && f.Strict()):
		n.Value, _ = f.Call(values) // only a caller's function fails
		n.Args, n.traits, n.size, n.depth = nil, 0, 1, 0
		return n
	}
	n.Func = f
	return n
}
