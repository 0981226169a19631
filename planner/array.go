package planner

import (
	"slices"
	"strings"

	"github.com/wherec/wherec/internal/arraytext"
	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/internal/jsonscan"
	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// This file binds arrays. One whose elements are known is no value: a test of it becomes IN, or a
// test of each element. One that comes from a row is TEXT.

// maxSpread is the most nodes in an operand that is repeated for each element of an array.
const maxSpread = 16

// array binds ARRAY[…], and flattens any that are in it.
func (b *binder) array(args []*Node, at predicate.Span) *Node {
	elements := make([]*Node, 0, len(args)) // not nil, or an empty one would pass for a constant
	for _, arg := range args {
		if !arg.is(array) {
			elements = append(elements, b.operand(arg))
			continue
		}
		if arg.depth >= maxDimensions {
			return b.fail(predicate.LimitExceeded, at, "an array has more than the limit of %d dimensions", maxDimensions)
		}
		elements = append(elements, arg.Args...)
	}
	n := b.node(at)
	n.Args, n.traits, n.depth = elements, array, 1
	for _, arg := range args {
		if arg.is(array) {
			n.depth = max(n.depth, arg.depth+1)
		}
	}
	return n
}

const maxDimensions = 6

// quantifier binds ANY(…) or ALL(…). Several arguments are the elements themselves.
func (b *binder) quantifier(all bool, args []*Node, at predicate.Span) *Node {
	if len(args) > 1 {
		args = b.list(b.array(args, at))
	}
	n := b.node(at)
	n.Args, n.traits, n.Value = args, quantifier, value.OfBool(all)
	return n
}

// elements returns those of an array, if they are known before there is a row.
func (b *binder) elements(n *Node) (elements []*Node, known bool) {
	if n.is(array) {
		return n.Args, true
	}
	if !n.IsConstant() || n.Value.Type() != value.Text {
		return nil, false
	}
	isArray := new(arraytext.Reader).Each(n.Value.Text(), func(text string, null bool) {
		element := b.textLiteral(strings.Clone(text), n.Span)
		if null {
			element.Value, element.Type = value.Value{}, value.Null
		}
		elements = append(elements, element)
	})
	if !isArray {
		b.fail(predicate.BadArgument, n.Span, "%s is not an array: write '{a,b}' or ARRAY['a', 'b']", b.quote(n.Span))
	}
	return elements, true
}

// castArray casts each element. An array that comes from a row is read as each use of it needs.
func (b *binder) castArray(dialect predicate.Dialect, target string, x *Node, at predicate.Span) *Node {
	elements, known := b.elements(x)
	if !known {
		return b.operand(x)
	}
	for i, element := range elements {
		isConstant := element.IsConstant()
		elements[i] = b.explicitCast(dialect, target, element, element.Span)
		if isConstant {
			elements[i] = b.folded(elements[i])
		}
	}
	n := b.array(elements, at)
	if x.is(array) {
		n.Value = x.Value
	}
	return n
}

// arrayAsText returns an array of constants as PostgreSQL writes it, and any other node as it is.
func (b *binder) arrayAsText(n *Node) *Node {
	if !n.is(array) || slices.ContainsFunc(n.Args, func(element *Node) bool { return !element.IsConstant() }) {
		return n
	}
	text := []byte{'{'}
	for i, element := range n.Args {
		if i > 0 {
			text = append(text, ',')
		}
		if element.isNull() {
			text = append(text, "NULL"...)
		} else {
			text = arraytext.AppendElement(text, element.Value.String())
		}
	}
	return b.textLiteral(string(text)+"}", n.Span)
}

// arrayLength binds ARRAY_LENGTH(array, 1), which is NULL for an empty array.
func (b *binder) arrayLength(t *predicate.Token, args []*Node, at predicate.Span) *Node {
	if value.Compare(args[1].Value, value.OfInt(1)) != 0 {
		return b.fail(predicate.Unsupported, args[1].Span, "ARRAY_LENGTH takes only the dimension 1")
	}
	cardinality := builtin.Function(op.Cardinality)
	count := b.operation(t, cardinality.Name(), cardinality, args[:1], at)
	return b.applyNamed("NULLIF", at, count, b.constant(value.OfInt(0), at))
}

// quantified binds x test ANY(array), and x test ALL(array) as NOT ANY of the opposite test.
func (b *binder) quantified(t *predicate.Token, x, q *Node, at predicate.Span) *Node {
	name, negated := positive(t.Name)
	all := q.Value.Bool()
	if opposite := builtin.Named(name).Opposite; all && opposite != op.None {
		name = builtin.Function(opposite).Name()
	} else if all {
		negated = !negated
	}
	n := b.anyPasses(name, negated, b.operand(x), q.Args[0], at)
	if all {
		return b.chain(op.Not, b.list(n), at)
	}
	return n
}

func (b *binder) anyPasses(test string, negated bool, x, list *Node, at predicate.Span) *Node {
	elements, known := b.elements(list)
	if translation := patternTranslations[test]; translation != "" && known {
		for i, element := range elements {
			elements[i] = b.applyNamed(translation, element.Span, element)
		}
		test = "REGEXP"
	}
	qualifier := test
	if negated {
		qualifier = "NOT " + test
	}
	if !known {
		return b.anyInText(qualifier, x, list, at)
	}
	f := b.variant(predicate.StandardDialect, "ANY ELEMENT", qualifier, at)
	switch {
	case f == nil || len(elements) == 0:
		return b.constant(value.OfBool(false), at)
	case test == "=":
		return b.applyNamed("IN", at, slices.Concat([]*Node{x}, elements)...)
	case builtin.Named(test).Opposite != op.None || x.size > maxSpread || x.is(impure) || b.Verbatim:
		return b.apply("ANY", f, slices.Concat([]*Node{x}, elements), at)
	}
	tests := make([]*Node, len(elements))
	for i, element := range elements {
		tests[i] = b.applyNamed(test, element.Span, x, element)
		if negated {
			tests[i] = b.chain(op.Not, b.list(tests[i]), element.Span)
		}
	}
	return b.chain(op.Or, tests, at)
}

func (b *binder) anyInText(test string, x, list *Node, at predicate.Span) *Node {
	list = b.operand(list)
	if list.Type != value.Text && list.Type != value.Null && !list.is(loose) {
		const message = "%s is %s, but an array is needed"
		return b.fail(predicate.TypeMismatch, list.Span, message, b.quote(list.Span), list.Type)
	}
	return b.apply("ANY", b.variant(predicate.StandardDialect, "ANY IN TEXT", test, at), b.list(x, list), at)
}

// spreadComparison rewrites x < ANY(…) and its kin as plain comparisons, or returns nil.
func (b *binder) spreadComparison(d *builtin.Definition, args []*Node, at predicate.Span) *Node {
	test, x, elements := builtin.Named(d.Qualifier), args[0], args[1:]
	byValue := func(m, n *Node) int { return value.Compare(m.Value, n.Value) }
	switch {
	case test.Opposite == op.None:
		return nil
	case test.Ordered && isNonNullConstant(elements...) && test.Holds.Has(op.Below):
		return b.build(test.Code, at, x, slices.MaxFunc(elements, byValue))
	case test.Ordered && isNonNullConstant(elements...):
		return b.build(test.Code, at, x, slices.MinFunc(elements, byValue))
	case x.size > maxSpread || x.is(impure):
		return nil
	}
	tests := make([]*Node, len(elements))
	for i, element := range elements {
		tests[i] = b.build(test.Code, element.Span, x, element)
	}
	return b.chain(op.Or, tests, at)
}

// isContainment reports whether an operator asks what one array holds of another, and not of JSON.
func isContainment(name string, args []*Node) bool {
	isArray := func(n *Node) bool {
		text := n.Value.Text()
		return n.is(array) ||
			n.is(literal) && strings.HasPrefix(text, "{") && jsonscan.Root(text) == "" && !strings.Contains(text, ":")
	}
	return len(args) == 2 && (name == overlap || (name == "@>" || name == "<@") && slices.ContainsFunc(args, isArray))
}

// containment binds @>, <@ or && as a search of one array for each element of the other.
func (b *binder) containment(name string, args []*Node, at predicate.Span) *Node {
	holder, held := args[0], args[1]
	if name == "<@" || name == overlap && !held.is(array) && !held.IsConstant() {
		holder, held = held, holder
	}
	sought, known := b.elements(held)
	holder = b.operand(b.arrayAsText(holder))
	if !known || holder.size > maxSpread || holder.is(impure) {
		const message = "%s is supported only between a column and the elements to find in it, as ARRAY[…]"
		return b.fail(predicate.Unsupported, at, message, name)
	}
	holder = b.convert(holder, value.TextParam)
	connective := op.And
	if name == overlap {
		connective = op.Or
	}
	tests := []*Node{b.constant(value.OfBool(connective == op.And), at)}
	for _, element := range sought {
		tests = append(tests, b.build(op.IsTrue, at, b.anyInText("=", element, holder, at)))
	}
	null := b.cast(b.constant(value.Value{}, at), value.Boolean)
	return b.build(op.Case, at, b.build(op.IsNull, at, holder), null, b.operand(b.chain(connective, tests, at)))
}
