package planner

import (
	"slices"
	"time"

	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// This file holds what PostgreSQL's dialect needs beyond its library of names.

// patternTranslations gives, for each operator that is a REGEXP, the function that makes its pattern.
var patternTranslations = map[string]string{"~": "PG_PATTERN", "~*": "PG_PATTERN_CI", "SIMILAR TO": "SIMILAR_PATTERN"}

// setTrims are what TRIM means when it is told what to remove: any of those characters.
var setTrims = map[string]string{"": "BTRIM", "BOTH": "BTRIM", "LEADING": "LTRIM_ANY", "TRAILING": "RTRIM_ANY"}

// postgresMatch binds an operator on a text, one of PostgreSQL's patterns, and perhaps an option.
func (b *binder) postgresMatch(operator string, args []*Node, at predicate.Span) *Node {
	return b.applyNamed("REGEXP", at, args[0], b.applyNamed(patternTranslations[operator], args[1].Span, args[1:]...))
}

// postgresCall binds a call of a name that the library cannot translate alone. For any other it returns nil.
func (b *binder) postgresCall(t *predicate.Token, code op.Code, args []*Node, at predicate.Span) *Node {
	switch {
	case code == op.Trim && len(args) == 2 && setTrims[t.Qualifier] != "":
		return b.applyNamed(setTrims[t.Qualifier], at, args...)
	case code == op.Regexp && (len(args) == 2 || len(args) == 3):
		return b.postgresMatch("~", args, at)
	case isAmong(t.Name, "BIT_COUNT CHAR FORMAT JSON_OBJECT"):
		const message = "PostgreSQL's %s is not supported; the other grammars have MySQL's"
		return b.fail(predicate.Unsupported, t.Span, message, t.Name)
	case t.Kind == predicate.Operator && t.Name == "CONCAT" && slices.ContainsFunc(args, (*Node).isJSON):
		const message = "|| would merge JSON, which is not supported; to join texts, take them out with ->> or ::text"
		return b.fail(predicate.Unsupported, at, message)
	}
	return nil
}

// forPostgres returns the entry that a token means, and spells the arguments that it takes as text.
func (b *binder) forPostgres(t *predicate.Token, entry *value.Function, args []*Node) *value.Function {
	isCall := t.Kind == predicate.Call
	if !isCall && t.Name == "CONCAT" { // the operator, unlike the function, is NULL for a NULL
		entry = builtin.Function(op.Concat)
	}
	b.dropTimesOfDay(entry, args)
	for i, arg := range args {
		spelledOtherwise := (arg.Type == value.Boolean || arg.Type == value.Double) && !arg.is(loose)
		if !spelledOtherwise || entry.Param(i, len(args)) != value.TextParam {
			continue
		}
		if builtin.Of(entry).Overload != nil {
			continue // which must see the type
		}
		args[i] = b.castValue(t.Dialect, "TEXT", b.operand(arg), arg.Span)
		if isCall && arg.Type == value.Boolean { // a function has t and f
			args[i] = b.build(op.Left, arg.Span, args[i], b.constant(value.OfInt(1), arg.Span))
		}
	}
	return entry
}

// dropTimesOfDay reads a string that is compared only with dates as a date, as PostgreSQL does:
// day >= '2024-03-01 10:00' holds on 1 March. Each bound of a BETWEEN meets only the tested value.
func (b *binder) dropTimesOfDay(f *value.Function, args []*Node) {
	var dates []*Node
	var texts []int
	for i, arg := range args {
		switch {
		case f.Param(i, len(args)) != value.ComparedParam || arg.is(literal) && arg.isNull():
		case arg.isTextLiteral():
			texts = append(texts, i)
		case arg.Type == value.Date:
			dates = append(dates, arg)
		case i == 0 || builtin.Code(f) != op.Between:
			return
		}
	}
	if len(dates) == 0 {
		return
	}
	for _, i := range texts {
		literal := *args[i]
		b.respellTime(&literal)
		t, _ := value.ParseTime(literal.Value.Text())
		if t.Type() != value.Timestamp || literal.wall && t.Time().Truncate(24*time.Hour).Equal(t.Time()) {
			continue
		}
		args[i] = b.folded(b.castValue(predicate.PostgresDialect, "DATE", args[i], literal.Span))
		for _, date := range dates {
			date.traits &^= loose // a cell with a time of day must now overturn the guess
		}
		dates = nil
	}
}

// isNumericInPostgres reports whether a function gives a whole number that is no integer there,
// so that dividing it keeps the fraction.
func isNumericInPostgres(name string) bool {
	return slices.Contains([]string{"FLOOR", "CEIL", "CEILING", "ROUND", "TRUNC", "SIGN", "DIV"}, name)
}

// divideInPostgres binds /, which drops the fraction if both operands are integers.
func (b *binder) divideInPostgres(args []*Node, at predicate.Span) *Node {
	for i, arg := range args {
		args[i] = b.convert(b.operand(arg), value.NumberParam)
	}
	if args[0].Type == value.Bigint && args[1].Type == value.Bigint {
		return b.build(op.DivideWhole, at, args...)
	}
	return b.applyNamed("/", at, args...)
}

// exactLiteral returns a number with an exponent as the exact one that it spells.
func (b *binder) exactLiteral(t *predicate.Token) *Node {
	v := b.constantAs("NUMERIC", value.OfText(t.Name))
	if v.IsNull() {
		return b.fail(predicate.BadArgument, t.Span, "the number %s is out of range", b.quote(t.Span))
	}
	return b.constant(v, t.Span)
}
