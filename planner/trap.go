package planner

import (
	"slices"

	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/predicate"
)

// This file warns of text that was probably pasted from an engine where it means something else.

// warnTrap looks at the token t of a vector, which is about to take the given arguments.
func (b *binder) warnTrap(tokens []predicate.Token, t *predicate.Token, args []*Node) {
	if len(args) == 0 || t.Dialect == predicate.PostgresDialect {
		return
	}
	root := func(n *Node) *predicate.Token { return &tokens[max(n.token, 1)-1] }
	switch {
	case t.Qualifier != "":
		if t.Name == "CAST" && slices.Contains([]string{"NUMERIC", "DECIMAL", "DEC"}, t.Qualifier) {
			const message = "a bare %s has 10 digits and none after the point; " +
				"write %[1]s(20, 6), or x::numeric to keep every digit"
			b.warn(ForeignMeaning, t.Span, message, t.Qualifier)
		}
	case t.Kind != predicate.Operator || t.Dialect != predicate.StandardDialect:
	case t.Name == "NEG" && b.looksLikeComment(t.Span):
		at := predicate.Span{Start: t.Span.Start - 1, End: t.Span.End}
		b.warn(ForeignMeaning, at, "-- is two minus signs here; put a space after it to start a comment")
	case isTilde(t):
		if isBitOperator(root(args[0])) {
			b.warnTilde(t)
		}
	case len(args) == 2 && (isTilde(root(args[0])) || isTilde(root(args[1]))) && isBitOperator(t):
		for _, arg := range args {
			if isTilde(root(arg)) {
				b.warnTilde(root(arg))
			}
		}
	}
}

// looksLikeComment reports whether a minus is the second of two that follow a space and touch a word.
func (b *binder) looksLikeComment(minus predicate.Span) bool {
	i := int(minus.Start)
	if i < 2 || i+1 >= len(b.source) || b.source[i-1:i+1] != "--" || b.source[i-2] > ' ' {
		return false
	}
	return b.source[i+1] != '(' && b.source[i+1] != '-'
}

func isTilde(t *predicate.Token) bool { return t.Name == "NEG" && t.Text == "~" }

func isBitOperator(t *predicate.Token) bool {
	code := builtin.Code(builtin.LibraryOf(t.Dialect).Entry(t.Name))
	bitwise := []op.Code{op.BitAnd, op.BitOr, op.ShiftLeft, op.ShiftRight}
	return t.Kind == predicate.Operator && slices.Contains(bitwise, code)
}

func (b *binder) warnTilde(t *predicate.Token) {
	const message = "~ is negation here; to flip bits, write BITNOT(x), or choose the mysql or postgres grammar"
	b.warn(ForeignMeaning, t.Span, message)
}
