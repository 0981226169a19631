package planner

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/internal/op"
)

// This file arranges the words and the arguments of one node as SQL text, by its operation's [op.Layout].

// A layout is how a function is written around its arguments.
type layout struct {
	level       op.Level
	first, rest op.Level // the loosest forms that may stand bare as the first argument, and as the others
	open, close string   // before the first argument and after the last
	joints      []string // between the arguments; the last one repeats
}

func infix(level op.Level, joints ...string) layout {
	return layout{level: level, first: level, rest: level + 1, joints: joints}
}

func enclosed(open, closing string, joints ...string) layout {
	return layout{level: op.Tightest, open: open, close: closing, joints: joints}
}

// layout returns how to write n, and its arguments in the order that they are written.
func (w *sqlWriter) layout(n *Node) (layout, []*Node) {
	if n.Func == nil {
		return w.leaf(n), nil
	}
	if n.isPlaceholder() {
		name := n.Args[0].Value.Text()
		if _, err := strconv.Atoi(name); err == nil {
			return enclosed("$"+name, ""), nil
		}
		return enclosed(":"+name, ""), nil
	}
	not := ""
	if n.code() == op.Not && hasNegatedForm(n.Args[0]) {
		n, not = n.Args[0], "NOT "
	}
	d, args := n.def(), w.arguments(n)
	switch {
	case d.OpenLow || d.OpenHigh: // only a column's tests are fused, so it is short enough to write twice
		return openRangeLayout(d), []*Node{args[0], args[1], args[0], args[2]}
	case d.Layout.Form == op.TrimForm && len(args) == 2:
		return enclosed("TRIM("+cmp.Or(d.Qualifier, "BOTH")+" ", ")", " FROM "), []*Node{args[1], args[0]}
	}
	return formLayout(d, not, len(args)), args
}

// formLayout lays out a call of d on so many arguments. not is "NOT " for its negated form.
func formLayout(d *builtin.Definition, not string, args int) layout {
	symbol, level := cmp.Or(d.Layout.Symbol, d.Name), d.Layout.Level
	l := enclosed(d.Name+"(", ")", ", ")
	switch d.Layout.Form {
	case op.CallForm:
		l.open = symbol + "("
	case op.InfixForm:
		if args > 1 {
			l = infix(level, " "+symbol+" ")
		}
		if d.Code == op.And {
			l.rest = level // a fused range is written as two terms
		}
	case op.PrefixForm:
		l = layout{level: level, first: level, open: symbol}
	case op.TestForm:
		l = layout{level: op.CompareLevel, first: op.CompareLevel, close: " IS " + not + symbol}
	case op.IdenticalForm:
		l = infix(op.CompareLevel, " <=> ")
		if not != "" {
			l.joints[0] = " IS DISTINCT FROM "
		}
	case op.ListForm:
		l = layout{level: op.LikeLevel, first: op.LikeLevel, joints: []string{" " + not + "IN (", ", "}, close: ")"}
	case op.LikeForm:
		l = infix(op.LikeLevel, " "+not+symbol+" ", " ESCAPE ")
	case op.RegexpForm:
		l.open = "REGEXP_LIKE("
		if args == 2 {
			l = infix(op.LikeLevel, " "+not+symbol+" ")
		}
	case op.BetweenForm:
		l = infix(op.LikeLevel, " "+not+symbol+" ", " AND ")
		l.level = op.BetweenLevel
	case op.IntervalForm:
		l = infix(op.SumLevel, " "+symbol+" INTERVAL ")
		l.close = " " + d.Qualifier
	case op.CastForm:
		l.close = " AS " + d.Qualifier + ")"
		if symbol == "::" {
			l = layout{level: op.Tightest, first: op.Tightest, close: symbol + d.Qualifier}
		}
	case op.AnyForm:
		joint := " " + d.Qualifier + " ANY("
		l = layout{level: op.CompareLevel, first: op.BitOrLevel, joints: []string{joint}, close: ")"}
		if d.Layout.Symbol != "" {
			l.joints, l.close = []string{joint + d.Layout.Symbol + "[", ", "}, "])"
		}
	case op.UnitForm:
		l.open += d.Qualifier + ", "
	case op.FromForm, op.TrimForm:
		if d.Qualifier != "" {
			l.open += d.Qualifier + " FROM "
		}
	case op.CaseForm:
		l = caseLayout(d.Lazy == op.BySubject, args)
	case op.MemberForm:
		l = layout{level: op.LikeLevel, first: op.LikeLevel, joints: []string{" MEMBER OF ("}, close: ")"}
	case op.RowForm:
		l = rowLayout(d, args)
	}
	return l
}

func hasNegatedForm(n *Node) bool {
	switch d := n.def(); d.Layout.Form {
	case op.ListForm, op.LikeForm, op.TestForm, op.IdenticalForm:
		return true
	case op.BetweenForm:
		return !d.OpenLow && !d.OpenHigh
	case op.RegexpForm:
		return len(n.Args) == 2
	}
	return false
}

// openRangeLayout writes a BETWEEN that leaves out a bound as two comparisons.
func openRangeLayout(d *builtin.Definition) layout {
	above, below := " >= ", " <= "
	if d.OpenLow {
		above = " > "
	}
	if d.OpenHigh {
		below = " < "
	}
	l := infix(op.CompareLevel, above, " AND ", below)
	l.level = op.AndLevel
	return l
}

func caseLayout(simple bool, args int) layout {
	l := enclosed("CASE WHEN ", " END")
	if simple {
		l.open, l.joints, args = "CASE ", []string{" WHEN "}, args-1
	}
	l.joints = append(l.joints, slices.Repeat([]string{" THEN ", " WHEN "}, args/2)...)
	l.joints[len(l.joints)-1] = " ELSE " // which is reached only if an argument is left over
	return l
}

func rowLayout(d *builtin.Definition, args int) layout {
	l := enclosed("(", ")", slices.Repeat([]string{", "}, args-1)...)
	if d.Width == 1 {
		l.open = "ROW("
	}
	for i := d.Width; i < args; i += d.Width {
		l.joints[i-1] = "), " + l.open
	}
	l.level, l.joints[d.Width-1] = op.CompareLevel, ") "+d.Layout.Symbol+" "+l.open
	if d.Code == op.RowIn {
		l.level, l.joints[d.Width-1], l.close = op.LikeLevel, ") IN ("+l.open, "))"
	}
	return l
}
