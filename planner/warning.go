package planner

import (
	"fmt"
	"slices"

	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/internal/enum"
	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// This file warns of what is legal, but surely not meant.

// A Warning points at something that is legal but surely not what was meant.
type Warning struct {
	Kind    WarningKind
	Span    predicate.Span
	Source  string
	Message string
}

// A WarningKind classifies a [Warning].
type WarningKind uint8

// The kinds of warning.
const (
	ComparedWithNull  WarningKind = iota + 1 // x = NULL
	ChainedComparison                        // a < b < c
	NullInNotIn                              // x NOT IN (1, NULL)
	BareAlternative                          // x = 1 OR 2
	NeverTrue                                // x > 5 AND x < 3
	ReadAsText                               // a Loose column of numbers or dates is compared as text
	ForeignMeaning                           // it would mean something else in the engine that it seems to come from
	MixedUnits                               // amounts in two currencies, or a percentage and a bare number
)

// String returns the name of k's constant.
func (k WarningKind) String() string {
	return enum.Name(k, "WarningKind", "", "ComparedWithNull", "ChainedComparison", "NullInNotIn", "BareAlternative",
		"NeverTrue", "ReadAsText", "ForeignMeaning", "MixedUnits")
}

// maxWarnings keeps a generated predicate from burying its reader.
const maxWarnings = 20

// String returns "line:column: message".
func (w Warning) String() string {
	return (&predicate.Error{Span: w.Span, Source: w.Source, Message: w.Message}).Error()
}

func (b *binder) warn(kind WarningKind, at predicate.Span, format string, args ...any) {
	if len(b.warnings) < maxWarnings {
		b.warnings = append(b.warnings, Warning{kind, at, b.source, fmt.Sprintf(format, args...)})
	}
}

func (b *binder) warnComparison(d *builtin.Definition, negated bool, args []*Node, at predicate.Span) {
	if d.Code == op.In && negated && len(args) > 1 && slices.ContainsFunc(args[1:], (*Node).isNull) {
		b.warn(NullInNotIn, at, "NOT IN is never true when its list holds a NULL")
	}
	if d.Opposite == op.None || len(args) != 2 {
		return
	}
	switch x, y := args[0], args[1]; {
	case x.isNull() && x.is(literal) || y.isNull() && y.is(literal):
		b.warn(ComparedWithNull, at, "a comparison with NULL is never true; write IS NULL or IS NOT NULL")
	case x.is(comparison) && y.Type != value.Boolean && b.bracketed(x.Span) == x.Span:
		b.warn(ChainedComparison, at, "this compares the truth of %s, as 0 or 1, with %s; join two comparisons with AND",
			b.quote(x.Span), b.quote(y.Span))
	}
}

func (b *binder) warnBareAlternative(args []*Node) {
	if n := args[len(args)-1]; isNonNullConstant(n) && n.Type != value.Boolean && args[0].Type == value.Boolean {
		const message = "%s is a condition of its own here; to compare with several values, write x IN (a, b)"
		b.warn(BareAlternative, n.Span, message, b.quote(n.Span))
	}
}

// warnNever says that a predicate is never true, unless an earlier warning has said why.
func (b *binder) warnNever(n *Node, at predicate.Span) {
	explains := func(w Warning) bool { return w.Kind == ComparedWithNull || w.Kind == NullInNotIn }
	if n.IsConstant() && !n.Value.Bool() && !slices.ContainsFunc(b.warnings, explains) {
		b.warn(NeverTrue, at, "this predicate can never be true")
	}
}
