package planner

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/wherec/wherec/internal/chrono"
	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// This file runs a postfix vector on a stack of nodes, and binds its operands.

// maxRecursion bounds the depth of a walk over a plan. The converter never makes a vector this
// deep, since each level of nesting passes through fewer than 16 precedences; other makers might.
const maxRecursion = 16 * predicate.MaxDepth

// A binder runs postfix vectors on a stack of nodes. It records the first error and goes on
// with NULL in place of the faulty part, so that only bind has to look.
type binder struct {
	Scope
	names
	source   string
	err      error
	warnings []Warning
	now      value.Value
	zone     *chrono.Zone // nil for UTC
	zones    *chrono.Zones
	tokens   int // so far, under limits
	readings map[*Node]reading
	bytes    map[*Node]string // what each hexadecimal literal is as text

	// inStatement binds the tokens that mean something else in a statement, and returns nil for the others.
	inStatement func(t *predicate.Token, args []*Node) *Node

	nodes []Node  // unused room for nodes
	lists []*Node // and for their arguments

	// Room for what call hands to a function.
	types     [4]value.Type
	values    [4]value.Value
	constants [4]bool
}

func newBinder(s *Scope) *binder {
	b := &binder{Scope: *s}
	b.setZone(s.Zone)
	return b
}

func (b *binder) fail(kind predicate.ErrorKind, at predicate.Span, format string, args ...any) *Node {
	if b.err == nil {
		b.err = &predicate.Error{Kind: kind, Span: at, Source: b.source, Message: fmt.Sprintf(format, args...)}
	}
	return b.constant(value.Value{}, at)
}

// predicate binds a WHERE or ON clause.
func (b *binder) predicate(v predicate.Vector) (*Node, error) {
	if len(v.Tokens) == 0 {
		return b.constant(value.OfBool(true), predicate.Span{}), nil
	}
	n := b.bind(v)
	if n.code() == op.Concat || n.is(pending) {
		n = b.operand(n)
	}
	whole := n.Span
	n = b.convert(n, value.TruthParam)
	if !b.Verbatim && b.err == nil {
		n = b.logic(n, false, true)
		b.warnNever(n, whole)
	}
	return n, b.err
}

func (b *binder) expression(v predicate.Vector) (*Node, error) {
	n := b.instant(b.operand(b.bind(v)))
	return n, b.err
}

func (b *binder) bind(v predicate.Vector) *Node {
	if v.Source == "" && len(v.Tokens) > 0 {
		v = predicate.Apply("AND", v) // which writes a source for errors to quote
	}
	b.source = v.Source
	if len(b.Tables) > MaxTables {
		const message = "%d tables are past the limit of %d"
		return b.fail(predicate.LimitExceeded, predicate.Span{}, message, len(b.Tables), MaxTables)
	}
	b.checkVector(v)
	if b.err != nil {
		return b.constant(value.Value{}, predicate.Span{})
	}
	b.nodes, b.lists = make([]Node, len(v.Tokens)+2), make([]*Node, len(v.Tokens)+8)
	stack := make([]*Node, 0, 16)
	for i := range v.Tokens {
		t := &v.Tokens[i]
		if t.Args < 0 || int(t.Args) > len(stack) {
			return b.fail(predicate.OperandExpected, t.Span, "operand expected")
		}
		base := len(stack) - int(t.Args)
		b.warnTrap(v.Tokens, t, stack[base:])
		n := b.token(t, b.list(stack[base:]...))
		b.checkDigits(n)
		if n.depth > maxRecursion {
			b.fail(predicate.LimitExceeded, t.Span, "nesting is past the limit of %d levels", predicate.MaxDepth)
		}
		if b.err != nil {
			b.blameCall(v.Tokens[i:])
			return b.constant(value.Value{}, t.Span)
		}
		if n.token == 0 {
			n.token = int32(i + 1)
		}
		stack = append(stack[:base], n)
	}
	switch len(stack) {
	case 0:
		return b.fail(predicate.OperandExpected, predicate.Span{}, "operand expected")
	case 1:
		return stack[0]
	}
	return b.fail(predicate.OperatorExpected, stack[1].Span, "operator expected")
}

func (b *binder) token(t *predicate.Token, args []*Node) *Node {
	if b.inStatement != nil {
		if n := b.inStatement(t, args); n != nil {
			return n
		}
	}
	if t.Kind == predicate.Subquery {
		return b.fail(predicate.Unsupported, t.Span, "a subquery is not supported here: only in a SELECT statement")
	}
	if t.Kind == predicate.Operator || t.Kind == predicate.Call {
		return b.operator(t, args)
	}
	if len(args) > 0 {
		return b.fail(predicate.OperatorExpected, t.Span, "operator expected")
	}
	var v value.Value
	var ok bool
	switch t.Kind {
	case predicate.Column:
		if n := b.bareClock(t); n != nil {
			return n
		}
		return b.column(t)
	case predicate.Number:
		if t.Dialect == predicate.PostgresDialect && strings.ContainsAny(t.Name, "eE") {
			return b.exactLiteral(t)
		}
		if v, ok = value.ParseNumber(t.Name); !ok {
			return b.fail(predicate.BadArgument, t.Span, "the number %s is out of range", b.quote(t.Span))
		}
	case predicate.String:
		if t.Qualifier != "" {
			return b.typedLiteral(t)
		}
		v = value.OfText(t.Name)
	case predicate.Keyword:
		if t.Name != "NULL" {
			v = value.OfBool(t.Name == "TRUE")
		}
	case predicate.Date, predicate.Timestamp:
		return b.timeLiteral(t)
	case predicate.Parameter:
		return b.parameter(t)
	default:
		return b.fail(predicate.Unsupported, t.Span, "%s", printable(cmp.Or(t.Name, "unknown kind of token")))
	}
	n := b.constant(v, t.Span)
	if n.Type == value.Text || t.Kind == predicate.Keyword && v.IsNull() {
		n.traits = literal
	}
	return n
}

func (b *binder) node(at predicate.Span) *Node {
	if len(b.nodes) == 0 {
		b.nodes = make([]Node, 8)
	}
	n := &b.nodes[0]
	b.nodes = b.nodes[1:]
	n.Read, n.Span, n.size = -1, at, 1
	return n
}

// list copies nodes into a slice that an append cannot overrun.
func (b *binder) list(nodes ...*Node) []*Node {
	if len(nodes) == 0 {
		return nil
	}
	if len(b.lists) < len(nodes) {
		b.lists = make([]*Node, max(len(nodes), 16))
	}
	list := b.lists[:len(nodes):len(nodes)]
	b.lists = b.lists[len(nodes):]
	for i, n := range nodes { //nolint:staticcheck // copy is a call, which costs more than these few stores
		list[i] = n
	}
	return list
}

func (b *binder) constant(v value.Value, at predicate.Span) *Node {
	n := b.node(at)
	n.Value, n.Type = v, v.Type()
	return n
}

// extent returns the span of an operator with its arguments and the brackets round them.
func (b *binder) extent(t *predicate.Token, args []*Node, isList bool) predicate.Span {
	if len(args) == 0 {
		return t.Span
	}
	first, last := b.bracketed(args[0].Span), args[len(args)-1].Span
	if isList && len(args) > 2 {
		last = args[1].Span.Cover(last)
		last.Start = b.bracketed(args[1].Span).Start
		last.End = b.bracketed(args[len(args)-1].Span).End
	}
	return t.Span.Cover(first).Cover(b.bracketed(last))
}

func (b *binder) bracketed(s predicate.Span) predicate.Span {
	for text := b.source; 0 <= s.Start && s.Start <= s.End && int(s.End) <= len(text); {
		i, j := int(s.Start)-1, int(s.End)
		for j < len(text) && text[j] <= ' ' {
			j++
		}
		if j == len(text) || text[j] != ')' {
			break
		}
		for i >= 0 && text[i] <= ' ' {
			i--
		}
		if i < 0 || text[i] != '(' {
			break
		}
		s = predicate.Span{Start: int32(i), End: int32(j + 1)}
	}
	return s
}

// quote returns the source of a span, shortened to fit in a message.
func (b *binder) quote(s predicate.Span) string {
	const most = 40
	if s.Start < 0 || s.Start >= s.End || int(s.End) > len(b.source) {
		return "this"
	}
	text := b.source[s.Start:s.End]
	if len(text) > most {
		text = strings.ToValidUTF8(text[:most], "") + "…"
	}
	return printable(text)
}
