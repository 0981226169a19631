package planner

import (
	"math"
	"slices"
	"strings"

	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// This file holds a predicate to a caller's limits, and to the functions that the caller allows.

// Limits bound what a predicate may cost, for one that a stranger wrote. A field that is not
// positive leaves the built-in limit. Past any of them, planning fails with an error of kind
// [predicate.LimitExceeded], except as TextBytes says.
type Limits struct {
	Tokens int // operands, operators and calls; a list parameter is one
	Depth  int // calls and operators within each other; a chain such as a + b + c is one level
	Digits int // of an exact number that is written, or that constants make

	// TextBytes bounds a string literal, and what a function builds. A result that would be longer
	// than this, and than each of the function's arguments, is NULL.
	TextBytes int
}

// checkVector looks at the tokens, before any work is spent on them.
func (b *binder) checkVector(v predicate.Vector) {
	if b.Limits == (Limits{}) && b.Allowed == nil {
		return
	}
	type operand struct {
		depth    int
		operator bool
	}
	var stack []operand
	for i := 0; i < len(v.Tokens) && b.err == nil; i++ {
		t := &v.Tokens[i]
		base := len(stack) - int(t.Args)
		if t.Args < 0 || base < 0 {
			return // bind says so
		}
		if t.Kind == predicate.Call && t.Name == placeholder {
			continue
		}
		x := operand{operator: t.Kind == predicate.Operator}
		for j, arg := range stack[base:] {
			chained := j == 0 && arg.operator && x.operator && (t.Args > 1 || t.Postfix)
			if !chained {
				arg.depth++
			}
			x.depth = max(x.depth, arg.depth)
		}
		stack = append(stack[:base], x)
		b.tokens++
		b.checkLimit(b.tokens, b.Limits.Tokens, "tokens", t.Span)
		b.checkLimit(x.depth, b.Limits.Depth, "levels of nesting", t.Span)
		if t.Kind == predicate.String {
			b.checkLimit(len(t.Name), b.Limits.TextBytes, "bytes of text", t.Span)
		}
		if b.Allowed != nil && (t.Kind == predicate.Operator || t.Kind == predicate.Call) && !b.isAllowed(t) {
			hint := suggest(t.Name, b.Allowed, "the functions are")
			b.fail(predicate.Unsupported, t.Span, "%s is not allowed here%s", printable(t.Name), hint)
		}
	}
}

func (b *binder) checkLimit(n, limit int, of string, at predicate.Span) {
	if limit > 0 && n > limit {
		b.fail(predicate.LimitExceeded, at, "this is past the limit of %d %s", limit, of)
	}
}

// checkDigits looks at the value of a token, if it is a constant.
func (b *binder) checkDigits(n *Node) {
	if b.Limits.Digits <= 0 || !n.IsConstant() || !n.Value.Type().IsExact() {
		return
	}
	num, den := n.Value.Ratio()
	exponent := int(num.Exponent())
	digits := max(num.NumDigits()+max(exponent, 0), -exponent, den.NumDigits())
	b.checkLimit(digits, b.Limits.Digits, "digits", n.Span)
}

// alwaysAllowed holds the names of plain SQL that are syntax, or that no operator's family covers.
var alwaysAllowed = []string{unaryPlus, rowValue, interval, arrayValue, "ANY", "SOME", "ALL", "CAST", "LIKE", "ILIKE"}

// isAllowed reports whether a token is plain SQL, a caller's function, or one that the scope names.
func (b *binder) isAllowed(t *predicate.Token) bool {
	name, _ := positive(t.Name)
	library := builtin.LibraryOf(t.Dialect)
	entry := library.Entry(name)
	d := builtin.Of(entry)
	switch form := d.Layout.Form; {
	case b.callersFunction(t, entry) != nil:
		return true
	case slices.Contains(alwaysAllowed, name):
		return true
	case form == op.CaseForm && d.Name == name:
		return true
	case t.Kind == predicate.Operator && (entry == nil && strings.HasPrefix(name, "BETWEEN") || isPlainOperator(name)):
		return true
	}
	return slices.ContainsFunc(b.Allowed, func(allowed string) bool {
		allowed = strings.ToUpper(allowed)
		return allowed == name || entry != nil && builtin.Of(library.Entry(allowed)).Name == d.Name
	})
}

// isPlainOperator goes by the default library, in which no dialect has hidden the name's family.
func isPlainOperator(name string) bool {
	return slices.Contains([]string{"logic", "comparison", "choice", "arithmetic", "bits"}, builtin.Named(name).Family)
}

// bounded returns f, or a twin that builds no more text than the limit allows.
func (b *binder) bounded(f *value.Function) *value.Function {
	d := builtin.Of(f)
	switch {
	case b.Limits.TextBytes <= 0 || d.Append == nil || d.IsCast():
		return f
	case d.Code == op.Lower || d.Code == op.Upper || d.Code == op.Reverse: // nesting these never grows a text
		return f
	}
	return builtin.Bounded(f, min(b.Limits.TextBytes, math.MaxInt32))
}
