package planner

import (
	"slices"
	"strings"

	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// This file writes a plan back as text in the standard grammar.

// SQL returns n, which is part of p, as text in the standard grammar that means the same over
// the same tables. Columns have their table's name if there are several tables, and parameters
// appear as their values. The grammar has no literal for bytes that are not UTF-8 or for a year
// past 9999, so text with such a parameter does not parse. The text is empty if n is nil, or
// reads a column that p's tables lack.
func (p *Plan) SQL(n *Node) string {
	if n == nil || !p.hasColumnsOf(n) {
		return ""
	}
	w := sqlWriter{plan: p}
	for _, r := range p.Reads {
		if c := &p.Tables[r.Table].Columns[r.Column]; r.Type == value.Text && c.Loose {
			w.looseText, w.retypedText = true, w.retypedText || c.Type != value.Text
		}
	}
	w.write(n, op.Loosest)
	return w.String()
}

func (p *Plan) hasColumnsOf(n *Node) bool {
	has := !slices.ContainsFunc(p.Reads, func(r Read) bool {
		return uint(r.Table) >= uint(len(p.Tables)) || uint(r.Column) >= uint(len(p.Tables[r.Table].Columns))
	})
	n.Walk(func(n *Node) {
		if n.IsColumn() {
			has = has && int(n.table) < len(p.Tables) && int(n.column) < len(p.Tables[n.table].Columns)
		}
	})
	return has
}

type sqlWriter struct {
	strings.Builder
	plan  *Plan
	names map[place]string

	// Whether the plan reads a Loose column as text, and one whose guessed type is another.
	looseText, retypedText bool
}

// write writes n where nothing looser than least may stand. It goes down the first arguments
// opening each form, and back up closing them.
func (w *sqlWriter) write(n *Node, least op.Level) {
	type begun struct {
		layout
		args []*Node
	}
	var spine []begun
	for {
		l, args := w.layout(n)
		if l.level < least {
			l.open, l.close = "("+l.open, l.close+")"
		}
		if strings.HasPrefix(l.open, "-") && strings.HasSuffix(w.String(), "-") {
			w.WriteByte(' ') // two would look like a comment
		}
		w.WriteString(l.open)
		spine = append(spine, begun{l, args})
		if len(args) == 0 {
			break
		}
		n, least = args[0], l.first
	}
	for _, b := range slices.Backward(spine) {
		for i := 1; i < len(b.args); i++ {
			w.WriteString(b.joints[min(i, len(b.joints))-1])
			w.write(b.args[i], b.rest)
		}
		w.WriteString(b.close)
	}
}

// arguments returns n's arguments without the conversions that planning the text will put back,
// and with one for text that it would take for a number or a date.
func (w *sqlWriter) arguments(n *Node) []*Node {
	converted := func(arg *Node) bool { return arg.isNull() || arg.token == 0 && isPlainCast(arg.def()) }
	var settled [value.ChosenParam + 1]bool // whether some argument of the kind has the type of its own accord
	for i, arg := range n.Args {
		p := n.Func.Param(i, len(n.Args))
		hasOneType := p == value.TruthParam || p == value.FloatParam || p == value.TextParam
		settled[p] = settled[p] || !converted(arg) || hasOneType
	}
	args := slices.Clone(n.Args)
	for i, arg := range args {
		switch p := n.Func.Param(i, len(args)); {
		case p == value.AnyParam && n.def().Layout.Form != op.RowForm:
		case arg.IsConstant() && (p == value.AnyParam || p >= value.ComparedParam) && w.wouldConvert(arg):
			args[i] = &Node{Func: builtin.Function(op.ToText), Args: []*Node{arg}, Read: -1}
		case p == value.AnyParam || !converted(arg) || !settled[p] && (p >= value.ComparedParam || !arg.Type.IsExact()):
		case arg.isNull():
			args[i] = &Node{Read: -1}
		case p != value.ChosenParam:
			args[i] = arg.Args[0]
		}
	}
	return args
}

// isPlainCast reports whether d is one of the conversions that the planner inserts to suit a parameter.
func isPlainCast(d *builtin.Definition) bool {
	return d.IsCast() && d.Layout.Symbol == "" && d.Domain == op.PlainText
}

// wouldConvert reports whether a constant, written as a literal, might change how a loose column is read.
func (w *sqlWriter) wouldConvert(n *Node) bool {
	_, isNumber := value.ParseNumber(n.Value.Text())
	_, isTime := value.ParseTime(n.Value.Text())
	return (isNumber || isTime) && (w.retypedText || w.looseText && !n.is(literal))
}

func (w *sqlWriter) leaf(n *Node) layout {
	switch {
	case n.IsColumn():
		return enclosed(w.column(place{n.table, n.column}), "")
	case n.isNull() && n.Type != value.Null:
		return enclosed("CAST(NULL AS "+n.Type.String()+")", "")
	}
	text := n.Value.SQL()
	if text[0] != '(' {
		return enclosed(text, "")
	}
	text = text[1 : len(text)-1]
	if strings.Contains(text, " ") {
		return layout{level: op.SumLevel, open: text}
	}
	return layout{level: op.SignLevel, open: text}
}

func (w *sqlWriter) column(p place) string {
	name, ok := w.names[p]
	if !ok {
		table := &w.plan.Tables[p.table]
		name = quoteName(table.Columns[p.column].Name)
		if len(w.plan.Tables) > 1 && table.Name != "" {
			name = quoteName(table.Name) + "." + name
		}
		if w.names == nil {
			w.names = map[place]string{}
		}
		w.names[p] = name
	}
	return name
}

// quoteName leaves a name bare only if the converter reads it so in any company.
func quoteName(name string) string {
	v, err := predicate.Standard().Parse(name)
	isColumn := err == nil && len(v.Tokens) == 1 && v.Tokens[0].Kind == predicate.Column
	if isColumn && v.Tokens[0].Name == name && v.Infix() == name && name[0] > '9' {
		return name
	}
	return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
}
