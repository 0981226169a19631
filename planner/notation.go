package planner

import (
	"cmp"
	"slices"
	"strings"

	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/internal/chrono"
	"github.com/wherec/wherec/internal/notation"
	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// This file compares a Loose column as a person reads it. A literal that is spelled as the column
// is gets the column's reading, and where that cannot be done a warning names a cell.

// searchWidth bounds the arguments and the levels that are searched for a column, which keeps planning linear.
const searchWidth = 4

// origin returns the Loose column whose values n has: n itself, or one that it chooses among.
// If derived is set, n may also be a number or a time that is computed from the column.
func (b *binder) origin(n *Node, derived bool, depth int) *Column {
	if n.is(spelled) || n.domain != op.PlainText {
		return nil
	}
	if n.IsColumn() {
		if c := &b.Tables[n.table].Columns[n.column]; c.Notation != nil {
			return c
		}
		return nil
	}
	for i, arg := range n.Args[:min(len(n.Args), searchWidth)] {
		passes := n.Func != nil && (n.Func.Param(i, len(n.Args)) == value.ChosenParam ||
			n.def().Echoes && arg.Type == n.Type)
		computes := derived && n.Type != value.Text && n.Type != value.Boolean && sameKind(arg.Type, n.Type)
		if depth < searchWidth && (passes || computes) {
			if c := b.origin(arg, derived, depth+1); c != nil {
				return c
			}
		}
	}
	return nil
}

// firstOrigin returns the first of the picked arguments that comes from a Loose column, and that column.
func (b *binder) firstOrigin(args []*Node, picked []int) (int, *Column) {
	if b.notated {
		for _, i := range picked[:min(len(picked), searchWidth)] {
			if c := b.origin(args[i], true, 0); c != nil {
				return i, c
			}
		}
	}
	return 0, nil
}

// readLiteral converts a literal that is spelled in a notation, and reports whether it was.
func readLiteral(n *Node, cells *notation.Cells, t value.Type) bool {
	if !n.isTextLiteral() || cells.Parse == nil {
		return false
	}
	v, ok := cells.Parse(n.Value.Text(), t)
	if ok {
		n.wall = v.Type().IsTime() && !chrono.HasOffset(n.Value.Text())
		n.Value, n.Type, n.traits = v, v.Type(), 0
	}
	return ok
}

// fits reports whether n is anything but a text literal that fails to convert to t.
func (c *Column) fits(n *Node, t value.Type) bool {
	if !n.isTextLiteral() {
		return true
	}
	_, ok := parseAs(n, t)
	return ok || readLiteral(new(*n), c.Notation, t)
}

// readArguments converts the literals that a function takes as numbers or times, in the notation
// of a column beside them.
func (b *binder) readArguments(f *value.Function, args []*Node) {
	if !b.notated || len(args) > searchWidth || !slices.ContainsFunc(args, (*Node).isTextLiteral) {
		return
	}
	_, c := b.firstOrigin(args, []int{0, 1, 2, 3}[:len(args)])
	for i := 0; c != nil && i < len(args); i++ {
		switch f.Param(i, len(args)) {
		case value.NumberParam, value.FloatParam:
			readLiteral(args[i], c.Notation, value.Decimal)
		case value.TimeParam:
			readLiteral(args[i], c.Notation, value.Timestamp)
		}
	}
}

// readAmounts reads a column of amounts as numbers, since a cast of their text would give NULL.
func (b *binder) readAmounts(n *Node) {
	if c := b.origin(n, false, 0); c != nil && n.Type == value.Text && c.Notation.Amounts && c.Resembles.IsNumber() {
		reread(n, c.Resembles)
	}
}

// readChoices converts the literals among a choice's results, if its column already has their type.
func (b *binder) readChoices(args []*Node, picked []int) {
	at, c := b.firstOrigin(args, picked)
	if c == nil || args[at].Type == value.Text {
		return
	}
	if t := args[at].Type; !slices.ContainsFunc(picked, func(i int) bool { return !c.fits(args[i], t) }) {
		for _, i := range picked {
			readLiteral(args[i], c.Notation, t)
		}
	}
}

// readCompared brings the sides of a comparison to the type that a column among them seems to have,
// if every side can have it.
func (b *binder) readCompared(args []*Node, picked []int, ordered bool) {
	at, c := b.firstOrigin(args, picked)
	if c == nil {
		return
	}
	t := b.intended(c, args, picked, args[at].Type, ordered)
	refuses := func(i int) bool { return !b.canRead(args[i], c, t, ordered, 0) }
	if t == value.Text || t == value.Null || slices.ContainsFunc(picked, refuses) {
		return
	}
	b.warnUnits(c, args, picked, at, t)
	for _, i := range picked {
		args[i] = b.readAs(args[i], c, t)
	}
}

// readTimesOfDay casts a column of times such as 9:05 to TIME, if all that it meets can be one.
func (b *binder) readTimesOfDay(args []*Node, picked []int, ordered bool, at predicate.Span) {
	side, c := b.firstOrigin(args, picked)
	if c == nil || !c.Notation.TimesOfDay || args[side].Type != value.Text {
		return
	}
	stray := ""
	for _, i := range picked {
		n := args[i]
		switch own := b.origin(n, false, 0); {
		case n.Type == value.Null, n.domain == op.TimeOfDay:
		case own != nil && own.Notation.TimesOfDay:
			stray = cmp.Or(stray, own.Notation.Stray)
		case !n.isTextLiteral() || !strings.Contains(n.Value.Text(), ":") || b.constantIn(op.TimeOfDay, n.Value).IsNull():
			return
		}
	}
	switch name := b.quote(args[side].Span); {
	case stray != "" && !ordered:
		b.warn(ReadAsText, at, "%s is matched as text, because of cells such as %q; CAST(… AS TIME) makes those NULL",
			name, stray)
		return
	case stray != "":
		b.warn(ReadAsText, at, "%s is compared as times of day, so cells such as %q are NULL; "+
			"CAST(… AS CHAR) compares text", name, stray)
	}
	args[side] = b.inDomain(args[side], op.TimeOfDay)
}

// intended returns the type that a comparison means column c to have. Its side now has the given type.
func (b *binder) intended(c *Column, args []*Node, picked []int, now value.Type, ordered bool) value.Type {
	cells := c.Notation
	isDate := func(i int) bool {
		_, ok := parseAs(args[i], value.Date)
		return ok || args[i].Type.IsTime()
	}
	if c.Resembles.IsExact() && cells.Parse != nil && slices.ContainsFunc(picked, isDate) {
		if _, packed := cells.Parse(cells.Cell, value.Date); packed { // as 20240131 is
			return value.Timestamp
		}
	}
	switch {
	case now != value.Text:
		return now
	case c.Resembles.IsTime():
		return value.Timestamp
	case c.Padded && (!ordered || !cells.Misordered):
	case ordered, cells.Stray == "" && (cells.Amounts || c.Resembles == value.Boolean):
		return c.Resembles
	}
	return value.Text
}

// canRead reports whether readAs can give n the kind of t. A unit other than c's rules out nothing
// here, since a warning names it.
func (b *binder) canRead(n *Node, c *Column, t value.Type, ordered bool, depth int) bool {
	switch own := b.described(n); {
	case n.isTextLiteral():
		return c.fits(n, t)
	case n.Type == value.Null || sameKind(n.Type, t):
		return true
	case n.IsColumn():
		stray := own.Notation == nil || own.Notation.Stray != ""
		return n.is(loose) && !n.is(spelled) && (sameKind(own.Resembles, t) || own.Notation == c.Notation) &&
			(ordered || t.IsTime() || !stray)
	case n.code() != op.Coalesce && n.code() != op.Case || n.Type != value.Text || depth == searchWidth:
		return false
	}
	for i, arg := range n.Args {
		if n.Func.Param(i, len(n.Args)) == value.ChosenParam && !b.canRead(arg, c, t, ordered, depth+1) {
			return false
		}
	}
	return true
}

func (b *binder) readAs(n *Node, c *Column, t value.Type) *Node {
	switch {
	case n.isTextLiteral():
		readLiteral(n, c.Notation, t)
	case n.Type == value.Null || sameKind(n.Type, t):
	case n.isNull():
		n.Type = t
	case n.IsColumn():
		if own := b.described(n).Resembles; sameKind(own, t) && !t.IsTime() {
			t = own
		}
		n.Type = t
	default:
		for i, arg := range n.Args {
			if n.Func.Param(i, len(n.Args)) == value.ChosenParam {
				n.Args[i] = b.readAs(arg, c, t)
				n.Args[i].traits &^= loose
			}
		}
		f := builtin.Function(n.code())
		return b.apply(f.Name(), f, n.Args, n.Span)
	}
	return n
}

// warnUnits points at a side of a comparison whose unit is not that of column c, on side at.
func (b *binder) warnUnits(c *Column, args []*Node, picked []int, at int, t value.Type) {
	if !t.IsNumber() {
		return
	}
	for _, i := range picked {
		n, unit := args[i], ""
		other := b.origin(n, true, 0)
		if other != nil {
			unit = other.Notation.Unit
		} else if n.isTextLiteral() && strings.Contains(n.Value.Text(), c.Notation.Unit) || n.isNull() {
			continue
		}
		switch {
		case unit == c.Notation.Unit:
		case unit != "" && c.Notation.Unit != "":
			b.warn(MixedUnits, n.Span, "%s has amounts such as %q and %s such as %q, which are compared as bare numbers",
				b.quote(args[at].Span), c.Notation.Cell, b.quote(n.Span), other.Notation.Cell)
			return
		case unit == "%":
			b.warnPercent(n, other, args[at])
			return
		case c.Notation.Unit == "%":
			b.warnPercent(args[at], c, n)
			return
		}
	}
}

func (b *binder) warnPercent(n *Node, c *Column, bare *Node) {
	b.warn(MixedUnits, bare.Span, "%s has percentages such as %q, and %s has no %%: 45%% counts as 45, not as 0.45",
		b.quote(n.Span), c.Notation.Cell, b.quote(bare.Span))
}

// warnPercentArithmetic points at a percentage that is computed with a number of another kind.
func (b *binder) warnPercentArithmetic(args []*Node, numbers []int) {
	if len(numbers) != 2 || !b.notated {
		return
	}
	for side, i := range numbers {
		c, other := b.origin(args[i], false, 0), args[numbers[1-side]]
		if c == nil || c.Notation.Unit != "%" || other.IsConstant() {
			continue
		}
		if d := b.origin(other, true, 0); d == nil || d.Notation.Unit != "%" {
			b.warnPercent(args[i], c, other)
		}
	}
}

// warnText points at a comparison of text that a person would take for one of values.
func (b *binder) warnText(args []*Node, picked []int, ordered bool, at predicate.Span) {
	isDate := func(i int) bool {
		_, ok := parseAs(args[i], value.Date)
		return ok
	}
	for _, i := range picked[:min(len(picked), searchWidth)] {
		c := b.origin(args[i], false, 0)
		if c == nil {
			continue
		}
		n, name := c.Notation, b.quote(args[i].Span)
		switch {
		case n.Stray != "" && (c.Resembles == value.Boolean || ordered && c.Resembles != value.Text):
			b.warn(ReadAsText, at, "%s is compared as text, because of cells such as %q; make those NULL, "+
				"or write CAST(… AS CHAR) if text is meant", name, n.Stray)
		case ordered && (n.Misordered || n.TimesOfDay || c.Resembles != value.Text && !c.Padded),
			c.Resembles == value.Text && isForeignDate(n.Cell) && slices.ContainsFunc(picked, isDate):
			b.warn(ReadAsText, at, "%s is compared as text, with cells such as %q; convert them, "+
				"or write CAST(… AS CHAR) if text is meant", name, n.Cell)
		default:
			continue
		}
		return
	}
}

// isForeignDate reports whether a cell may be a date, but does not start as 2024-01 does.
func isForeignDate(cell string) bool {
	return strings.ContainsAny(cell, "0123456789") &&
		(len(cell) < 5 || cell[4] != '-' || strings.Trim(cell[:4], "0123456789") != "")
}
