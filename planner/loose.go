package planner

import (
	"fmt"
	"slices"
	"strings"

	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// This file decides what type to read a Loose column as, whose own type is only a guess.

// reread overrules the guessed type of a loose column, or of a choice among such columns.
func reread(n *Node, t value.Type) {
	if !n.is(loose) {
		return
	}
	n.Type = t
	for i, arg := range n.Args {
		if n.Func.Param(i, len(n.Args)) == value.ChosenParam {
			reread(arg, t)
			if arg.isNull() {
				arg.Type = t
			}
		}
	}
}

// described returns what the schema says of n, if it is a column.
func (b *binder) described(n *Node) Column {
	if !n.IsColumn() {
		return Column{}
	}
	return b.Tables[n.table].Columns[n.column]
}

// infer gives a loose column the type that it seems to have, where comparing it as text could
// pass over a wrong cell in silence: text that resembles dates, and in an ordering also text that
// resembles numbers or a column whose sample is empty. All that it meets must allow that type.
func (b *binder) infer(args []*Node, picked []int, ordered bool) {
	for _, i := range picked[:min(len(picked), 3)] {
		n, c := args[i], b.described(args[i])
		if !n.is(loose) || n.is(spelled) || n.Type != value.Text && n.Type != value.Null {
			continue
		}
		blank := n.Type == value.Null && ordered
		for _, t := range [...]value.Type{value.Decimal, value.Timestamp} {
			seems := sameKind(c.Resembles, t) && (t.IsTime() || ordered && !c.Padded)
			if (seems || blank) && !slices.ContainsFunc(picked, func(j int) bool { return !b.allows(args[j], t) }) {
				reread(n, max(t, c.Resembles))
				break
			}
		}
	}
}

func (b *binder) allows(n *Node, t value.Type) bool {
	_, converts := parseAs(n, t)
	return converts || n.Type == value.Null || sameKind(n.Type, t) || sameKind(b.described(n).Resembles, t)
}

// allowTimes reads a loose DATE as TIMESTAMP, since a row past the sample may have a time of day.
func (b *binder) allowTimes(n *Node) {
	if n.Type == value.Date && !b.described(n).Certain {
		reread(n, value.Timestamp)
	}
}

// literalsFit reports whether every string literal converts to the guessed type of a column,
// and is not a code, such as '007', that would then also match 7.
func (b *binder) literalsFit(args []*Node, picked []int, guess *Node, ordered bool) bool {
	for _, i := range picked {
		n := args[i]
		s := n.Value.Text()
		if !ordered && n.is(literal) && guess.Type.IsNumber() && len(s) > 1 && s[0] == '0' &&
			strings.Trim(s, "0123456789") == "" {
			b.warn(ReadAsText, n.Span, "%s is read as text, because %s has a leading zero", b.quote(guess.Span),
				b.quote(n.Span))
			return false
		}
		if _, ok := parseAs(n, guess.Type); ok || !n.is(literal) || n.isNull() {
			continue
		}
		_, isDate := parseAs(n, value.Date) // the column may hold a spreadsheet's day numbers
		if guess.Type.IsTime() && len(s) >= 10 && s[4] == '-' && s[7] == '-' {
			b.fail(predicate.BadArgument, n.Span, "%s is not a real date or time", b.quote(n.Span))
		} else if ordered || isDate || guess.Type.IsTime() && s != "" {
			b.warn(ReadAsText, n.Span, "%s is read as text, because %s is not %s%s",
				b.quote(guess.Span), b.quote(n.Span), kindName(guess.Type), b.cellHint(guess))
		}
		return false
	}
	return true
}

// cellHint names a cell of the column that n comes from, and a way to write a literal for it.
func (b *binder) cellHint(n *Node) string {
	c := b.origin(n, false, 0)
	switch {
	case c == nil:
		return ""
	case n.Type.IsTime():
		return fmt.Sprintf("; to compare with dates such as %q, write 'YYYY-MM-DD'", c.Notation.Cell)
	}
	return fmt.Sprintf(", as cells such as %q are", c.Notation.Cell)
}

func kindName(t value.Type) string {
	switch {
	case t.IsTime():
		return "a date"
	case t == value.Boolean:
		return "a boolean"
	}
	return "a number"
}

// shareNulls makes a test for NULL read a loose column as another use of it does, since "NA" is
// NULL in any type but text. Without such a use, or if it is text, a column keeps to its guess.
func (b *binder) shareNulls() {
	if len(b.loose) < 2 {
		return
	}
	used := map[place]value.Type{}
	for _, n := range b.loose {
		at, guess := place{n.table, n.column}, b.described(n).Type
		if n.Type == value.Text && guess == value.Null && used[at] == value.Null ||
			n.Type != value.Text && n.Type != value.Null {
			used[at] = n.Type
		}
	}
	for _, n := range b.loose {
		if n.Type == value.Null && !n.is(loose) {
			n.Type = used[place{n.table, n.column}]
		}
	}
	b.loose = nil
}
