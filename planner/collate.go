package planner

import (
	"strings"
	"unicode"

	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/internal/collation"
	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// This file spells out collations. COLLATE only marks its operand, and the mark passes up through
// functions of text. The operation that heeds it has its operands wrapped in calls, after which
// bytes are compared, so that sets, joins and pruning need know nothing of it.

func (n *Node) isPlainText() bool { return n.Type == value.Text && n.domain == op.PlainText }

// markCollation binds COLLATE. What is not text has no use for it, but MySQL allows it there.
func (b *binder) markCollation(f *value.Function, n *Node, at predicate.Span) *Node {
	n = b.operand(n)
	n.collation, n.Span = builtin.Of(f).Collation, at
	return n
}

// collationOf returns the collation under which some texts meet.
func (b *binder) collationOf(args []*Node, picked []int) collation.Collation {
	var marked *Node
	for _, i := range picked {
		switch n := args[i]; {
		case n.collation == 0:
		case marked == nil:
			marked = n
		case n.collation != marked.collation:
			b.fail(predicate.TypeMismatch, n.Span, "%s and %s have different collations: name only one",
				b.quote(marked.Span), b.quote(n.Span))
		}
	}
	switch {
	case marked != nil:
		return marked.collation
	case b.IgnoreCase:
		return collation.IgnoreCase
	}
	return collation.Binary
}

// collateCompared replaces texts that are to be compared with their keys.
func (b *binder) collateCompared(args []*Node, picked []int, ordered bool) {
	c := b.collationOf(args, picked)
	sigmas := c.Has(collation.NoCase) && !sigmaCannotMatter(args, picked)
	for _, i := range picked {
		n := args[i]
		switch {
		case c.Has(collation.Alphabetical) && ordered:
			n = b.wrap(op.CollationKey, n, c.String())
		case c != collation.Binary:
			n = b.equalityKey(n, c, sigmas)
		}
		n.collation, args[i] = 0, n
	}
}

// equalityKey uses the ordinary functions of text where it can, since those have fast paths.
func (b *binder) equalityKey(n *Node, c collation.Collation, sigmas bool) *Node {
	if c.Has(collation.NoPadding) {
		n = b.wrap(op.RightTrim, n)
	}
	switch {
	case c.Has(collation.NoAccents):
		return b.wrap(op.BaseLetters, n)
	case c.Has(collation.NoCase) && sigmas:
		return b.wrap(op.CollationKey, n, collation.IgnoreCase.String())
	case c.Has(collation.NoCase):
		return b.wrap(op.Lower, n)
	}
	return n
}

// sigmaCannotMatter reports whether LOWER will do to ignore case. It will not for σ and ς, which
// have one capital, unless only one text varies and the others have no sigma to meet one in it.
func sigmaCannotMatter(args []*Node, picked []int) bool {
	varying := 0
	for _, i := range picked {
		if !args[i].IsConstant() {
			varying++
		}
		if varying > 1 || strings.ContainsAny(args[i].Value.Text(), "σςΣ") {
			return false
		}
	}
	return true
}

// wrap calls a function of n and some constant texts.
func (b *binder) wrap(code op.Code, n *Node, texts ...string) *Node {
	args := []*Node{n}
	for _, s := range texts {
		args = append(args, b.text(s, n.Span))
	}
	return b.build(code, n.Span, args...)
}

func (b *binder) text(s string, at predicate.Span) *Node { return b.constant(value.OfText(s), at) }

// collatedCall is call for a function that heeds collations, other than by comparing its arguments.
func (b *binder) collatedCall(f *value.Function, args []*Node, at predicate.Span) *Node {
	d := builtin.Of(f)
	pair, c := []int{0, 1}, collation.Binary
	switch {
	case d.Layout.Form == op.AnyForm && args[0].isPlainText() && f.Param(0, len(args)) != value.ComparedParam:
		f = b.collateAny(f, args, at)
	case d.Collates == op.ByOrder:
		b.collateCompared(args, pair, true)
	case d.Collates != op.NotCollated:
		c = b.collationOf(args, pair)
	case d.Echoes && f.Param(0, len(args)) == value.ComparedParam && args[0].isPlainText():
		return b.collatedChoice(f, args, at)
	}
	switch {
	case !c.Has(collation.NoCase):
	case d.Collates == op.ByPattern:
		b.ignoreCaseInPattern(f, args)
	case c.Has(collation.NoAccents):
		b.checkEscape(d, args)
		args[0], args[1] = b.wrap(op.LetterForLetter, args[0]), b.wrap(op.LetterForLetter, args[1])
	case d.Layout.Form == op.LikeForm: // which cannot be put in lower case, since its escape may be a letter
		f = builtin.Function(op.ILike)
		if !args[1].IsConstant() || !sigmaCannotMatter(args, pair) {
			args[0], args[1] = b.wrap(op.Replace, args[0], "ς", "σ"), b.wrap(op.Replace, args[1], "ς", "σ")
		}
	default:
		sigmas := !sigmaCannotMatter(args, pair)
		for _, i := range pair {
			args[i] = b.equalityKey(args[i], collation.IgnoreCase, sigmas)
		}
	}
	return b.callInZone(f, args, at)
}

func (b *binder) checkEscape(d *builtin.Definition, args []*Node) {
	if d.Layout.Form != op.LikeForm || len(args) < 3 {
		return
	}
	isLetter := func(c rune) bool { return unicode.IsLetter(c) || unicode.IsDigit(c) }
	if escape := args[2]; !escape.IsConstant() || strings.ContainsFunc(escape.Value.Text(), isLetter) {
		b.fail(predicate.BadArgument, escape.Span,
			"under this collation ESCAPE must be a constant that is no letter or digit, such as '!'")
	}
}

// ignoreCaseInPattern puts the flag i before any that a regular expression has, which may overrule it.
func (b *binder) ignoreCaseInPattern(f *value.Function, args []*Node) {
	i, flag := 1, "(?i)"
	if at := builtin.Of(f).FlagsAt; 0 < at && at < len(args) {
		i, flag = at, "i"
	}
	args[i] = b.build(op.Concat, args[i].Span, b.text(flag, args[i].Span), args[i])
}

// collateAny prepares the arguments of an ANY whose elements are patterns or come from a row, and
// returns the function to call.
func (b *binder) collateAny(f *value.Function, args []*Node, at predicate.Span) *value.Function {
	d, c := builtin.Of(f), b.collationOf(args, everyIndex(args))
	name, _ := positive(d.Qualifier)
	switch test := builtin.Named(name); {
	case c == collation.Binary:
	case test.Collates == op.NotCollated:
		args[0], args[1] = b.wrap(op.CollationKey, args[0], c.String()), b.wrap(op.CollationKeys, args[1], c.String())
	case !c.Has(collation.NoCase):
	case test.Collates == op.ByLetters && !c.Has(collation.NoAccents):
		for i, arg := range args {
			args[i] = b.wrap(op.Replace, arg, "ς", "σ")
		}
		return b.variant(predicate.StandardDialect, d.Name, strings.Replace(d.Qualifier, name, "ILIKE", 1), at)
	case d.TakesList:
		const message = "%s cannot ignore case or accents in patterns from an array in a row: write COLLATE BINARY"
		b.fail(predicate.Unsupported, at, message, name)
	case test.Collates == op.ByLetters:
		for i, arg := range args {
			args[i] = b.wrap(op.LetterForLetter, arg)
		}
	default:
		for i := 1; i < len(args); i++ {
			args[i] = b.build(op.Concat, args[i].Span, b.text("(?i)", args[i].Span), args[i])
		}
	}
	return f
}

func everyIndex(args []*Node) []int {
	all := make([]int, len(args))
	for i := range all {
		all[i] = i
	}
	return all
}

// collatedChoice binds NULLIF, GREATEST and their kin, whose result is an argument and not its key.
func (b *binder) collatedChoice(f *value.Function, args []*Node, at predicate.Span) *Node {
	c := b.collationOf(args, everyIndex(args))
	switch isEmpty := isNonNullConstant(args[len(args)-1]) && args[len(args)-1].Value.Text() == ""; {
	case c == collation.Binary, c == collation.IgnoreCase && isEmpty && len(args) == 2:
		return b.call(f, args, at)
	case !builtin.Of(f).Ordered:
		return b.build(op.CollatedNullIf, at, args[0], args[1], b.text(c.String(), at))
	}
	for i, arg := range args {
		args[i] = b.wrap(op.AfterKey, arg, c.String())
	}
	return b.wrap(op.WithoutKey, b.call(f, args, at))
}
