package planner

import (
	"slices"
	"strings"

	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/internal/textvalue"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// This file converts a call's arguments to the types that it needs.

// coerce converts each argument to what f needs. It returns the traits that the result inherits.
func (b *binder) coerce(f *value.Function, args []*Node, at predicate.Span) trait {
	d := builtin.Of(f)
	var rooms [3][4]int
	numbers, compared, chosen := rooms[0][:0], rooms[1][:0], rooms[2][:0]
	b.readArguments(f, args)
	for i, arg := range args {
		switch p := f.Param(i, len(args)); p {
		case value.ComparedParam:
			compared = append(compared, i)
		case value.ChosenParam:
			chosen = append(chosen, i)
		case value.NumberParam:
			numbers = append(numbers, i)
			fallthrough
		default:
			if p == value.TimeParam && !d.Echoes {
				b.allowTimes(arg)
			}
			args[i] = b.convert(arg, p)
		}
	}
	b.warnPercentArithmetic(args, numbers)
	if slices.ContainsFunc(numbers, func(i int) bool { return args[i].Type == value.Double }) {
		for _, i := range numbers {
			args[i] = b.cast(args[i], value.Double)
		}
	}
	switch {
	case d.Code == op.IsNull && args[0].IsColumn() && args[0].is(loose):
		args[0].Type, args[0].traits = value.Null, 0 // no cell can fail to parse
	case d.IsCast() && d.Result == value.Text && d.Code != op.ToClock:
		reread(args[0], value.Text)
		args[0].traits |= spelled
	case d.IsCast():
		if d.Result.IsNumber() {
			b.readAmounts(args[0])
		}
		args[0] = b.unquoted(args[0])
		b.allowTimes(args[0])
	}
	if len(compared) > 0 {
		b.compare(args, compared, d, at)
	}
	if len(chosen) > 0 {
		return b.choose(args, chosen)
	}
	return 0
}

// convert returns n as a parameter that does not depend on the other arguments.
func (b *binder) convert(n *Node, p value.Param) *Node {
	var want value.Type
	switch p {
	case value.TruthParam:
		want = value.Boolean
	case value.NumberParam, value.IntegerParam:
		want = value.Decimal
	case value.FloatParam:
		want = value.Double
	case value.TimeParam:
		want = value.Timestamp
		b.respellTime(n)
	case value.TextParam:
		reread(n, value.Text)
		return b.cast(n, value.Text)
	default:
		return n
	}
	n = b.adapt(n, want)
	if n.Type == want {
		n.traits &^= loose
		return n
	}
	if resembles := b.described(n).Resembles; n.Type == value.Text && resembles.IsNumber() && want.IsNumber() {
		reread(n, resembles)
	} else if !n.Type.IsTime() && !sameKind(n.Type, want) {
		reread(n, want)
	}
	n.traits &^= loose
	if v, ok := parseAs(n, want); ok {
		n.Value, n.Type = v, v.Type()
	}
	switch {
	case n.Type == value.Null || sameKind(n.Type, want) && (want == value.Boolean || want == value.Double):
		return b.cast(n, want)
	case n.Type == value.Boolean && want == value.Decimal:
		return b.cast(n, value.Bigint)
	case sameKind(n.Type, want):
		return n
	}
	need := "a number is needed" + castHint(n.Type, want)
	switch {
	case want == value.Boolean:
		need = "a condition is needed; compare it with something, or list alternatives as x IN (a, b)"
	case want == value.Timestamp:
		need = "a date or a timestamp is needed" + castHint(n.Type, want)
	case n.Type.IsTime():
		need = "a number is needed; for times there are + INTERVAL n DAY, DATEDIFF and EXTRACT"
	}
	return b.fail(predicate.TypeMismatch, n.Span, "%s is %s, but %s", b.quote(n.Span), typeName(n), need)
}

func castHint(from, to value.Type) string {
	switch {
	case from != value.Text:
		return ""
	case to.IsTime():
		return "; write a date as 'YYYY-MM-DD', or convert with CAST(… AS DATE)"
	}
	return "; convert with CAST(… AS DECIMAL(20, 6)) or CAST(… AS DOUBLE)"
}

// quotesHint tells of a date that was written without quotes, and so is a number.
func (b *binder) quotesHint(date, other *Node) string {
	text := b.quote(date.Span)
	separators := strings.Count(text, "-") + strings.Count(text, "/")
	isPacked := separators == 0 && len(text) == len("20240229")
	if other.Type.IsTime() && strings.Trim(text, "0123456789-/") == "" && (separators == 2 || isPacked) {
		return "; a date takes quotes: '" + text + "'"
	}
	return ""
}

// sameKind reports whether values of two types can be compared.
func sameKind(s, t value.Type) bool {
	return s == t || s.IsNumber() && t.IsNumber() || s.IsTime() && t.IsTime()
}

// parseAs converts a string literal that is wholly a value of t's kind.
func parseAs(n *Node, t value.Type) (value.Value, bool) {
	if !n.isTextLiteral() || t == value.Text {
		return value.Value{}, false
	}
	if t.IsNumber() {
		t = value.Decimal // the literal's own spelling says whether it is exact
	}
	return textvalue.Parse(n.Value.Text(), t)
}

// cast converts n to t, which the caller knows it can be.
func (b *binder) cast(n *Node, t value.Type) *Node {
	switch {
	case n.Type == t || n.Type.IsExact() && t.IsExact():
		return n
	case n.isNull():
		n.Type = t
		return n
	case n.Type == value.Timestamp:
		n = b.wallClock(n)
	}
	f := builtin.Function([...]op.Code{
		value.Boolean: op.ToBoolean, value.Bigint: op.ToSigned, value.Decimal: op.ToSigned, value.Double: op.ToDouble,
		value.Text: op.ToText, value.Date: op.ToDate, value.Timestamp: op.ToTimestamp,
	}[t])
	if !n.IsConstant() {
		return b.call(f, b.list(n), n.Span)
	}
	b.values[0] = n.Value
	if text, ok := b.bytes[n]; ok && t == value.Text {
		b.values[0] = value.OfText(text)
	}
	n.Value, _ = f.Call(b.values[:1]) // only a caller's function fails
	n.Type, n.traits, n.wall = t, 0, true
	return n
}

// common returns the one type to which the picked arguments can be promoted, and rereads loose
// ones to suit it. If there is none, it returns two arguments that clash.
//
// Firm types decide first. Failing those, the loose columns keep their guess if the string
// literals convert to it. Loose text beside a loose number or date is matched as text, but
// ordered as a number or date, where a stray cell is then an error and not a wrong row.
func (b *binder) common(args []*Node, picked []int, ordered bool) (t value.Type, one, other *Node) {
	var firm, guess, text *Node
	b.infer(args, picked, ordered)
	for _, i := range picked {
		switch n := args[i]; {
		case n.Type == value.Null || n.is(literal):
		case !n.is(loose):
			if firm != nil && !sameKind(firm.Type, n.Type) {
				return 0, firm, n
			}
			firm = n
		case n.Type == value.Text:
			if !b.described(n).Padded {
				text = n
			}
		case guess != nil && !sameKind(guess.Type, n.Type):
			return 0, guess, n
		default:
			guess = n
		}
	}
	kind := value.Text
	switch {
	case firm != nil:
		kind = firm.Type
	case guess != nil && (text == nil || ordered) && b.literalsFit(args, picked, guess, ordered):
		firm, kind = guess, guess.Type
	case guess != nil && text != nil:
		b.warn(ReadAsText, guess.Span, "%s is read as text, because %s is text", b.quote(guess.Span), b.quote(text.Span))
	case !slices.ContainsFunc(picked, func(i int) bool { return args[i].Type != value.Null }):
		return value.Null, nil, nil
	}
	t = kind
	for _, i := range picked {
		n := args[i]
		if v, ok := parseAs(n, kind); ok {
			n.Value, n.Type = v, v.Type()
		}
		switch {
		case sameKind(n.Type, kind) || n.Type == value.Null && !n.is(loose):
		case !n.is(loose) || n.Type.IsTime() && kind.IsNumber():
			return 0, firm, n
		case kind.IsTime():
			reread(n, value.Timestamp) // it holds any date too
		case kind.IsExact():
			reread(n, value.Decimal)
		default:
			reread(n, kind)
		}
		t = max(t, n.Type) // within a kind, the types are in order of width
	}
	return t, nil, nil
}

// compare promotes the picked arguments of a comparison to one type.
func (b *binder) compare(args []*Node, picked []int, d *builtin.Definition, at predicate.Span) {
	b.spellBytes(args, picked)
	b.readTimesOfDay(args, picked, d.Ordered, at)
	b.compareByMeaning(args, picked, d)
	if !d.Echoes {
		if b.compareJSON(args, picked) {
			return
		}
		b.adaptCompared(args, picked)
		for _, i := range picked {
			b.allowTimes(args[i])
		}
	}
	told := len(b.warnings)
	b.readCompared(args, picked, d.Ordered)
	t, one, other := b.common(args, picked, d.Ordered)
	if t == value.Text && len(b.warnings) == told && b.notated {
		b.warnText(args, picked, d.Ordered, at)
	}
	if other != nil {
		hint := castHint(one.Type, other.Type) + castHint(other.Type, one.Type) +
			b.quotesHint(one, other) + b.quotesHint(other, one)
		if other.Span.Start < one.Span.Start {
			one, other = other, one
		}
		b.fail(predicate.TypeMismatch, at, "cannot compare %s, which is %s, with %s, which is %s%s",
			b.quote(one.Span), one.Type, b.quote(other.Span), other.Type, hint)
		return
	}
	if t == value.Null && slices.ContainsFunc(picked, func(i int) bool { return args[i].is(loose) }) {
		t = value.Text
	}
	for _, i := range picked {
		if args[i].Type == value.Null {
			reread(args[i], t)
		}
		args[i].traits &^= loose
		args[i] = b.cast(args[i], t)
	}
	b.alignClocks(args, picked)
	if !d.Echoes && args[picked[0]].isPlainText() {
		b.collateCompared(args, picked, d.Ordered)
	}
}

// choose promotes the possible results of a choice to one type: text, if they have no other.
// A choice among loose columns is itself loose.
func (b *binder) choose(args []*Node, picked []int) trait {
	b.chooseJSON(args, picked)
	b.chooseByMeaning(args, picked)
	defer b.alignClocks(args, picked)
	t := value.Text
	b.readChoices(args, picked)
	if !slices.ContainsFunc(picked, func(i int) bool { return b.described(args[i]).Resembles == value.Text }) {
		before := len(b.warnings)
		if common, _, other := b.common(args, picked, false); other == nil {
			t = common
		}
		b.warnings = b.warnings[:before]
	}
	traits := loose
	for _, i := range picked {
		if t == value.Text || !args[i].Type.IsExact() || !t.IsExact() { // read so, a column needs no cast and stays loose
			reread(args[i], t)
		}
		args[i] = b.cast(args[i], t)
		if !args[i].is(loose) && !args[i].isNull() {
			traits = 0
		}
	}
	if !slices.ContainsFunc(picked, func(i int) bool { return args[i].is(loose) }) {
		return 0
	}
	return traits
}
