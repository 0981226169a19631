package planner

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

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
	w.write(n, loosest)
	return w.String()
}

func (p *Plan) hasColumnsOf(n *Node) bool {
	has := true
	n.Walk(func(n *Node) {
		if n.IsColumn() {
			has = has && int(n.table) < len(p.Tables) && int(n.column) < len(p.Tables[n.table].Columns)
		}
	})
	return has
}

// How tightly each form binds, as in the standard grammar.
const (
	loosest = iota
	orLevel
	xorLevel
	andLevel
	notLevel
	compareLevel
	betweenLevel // its upper bound would take a LIKE or IN that followed
	likeLevel
	bitOrLevel
	bitAndLevel
	shiftLevel
	sumLevel
	productLevel
	concatLevel
	signLevel
	tightest
)

var infixLevels = map[string]int{
	"OR": orLevel, "XOR": xorLevel, "AND": andLevel, "|": bitOrLevel, "&": bitAndLevel, "<<": shiftLevel, ">>": shiftLevel,
	"=": compareLevel, "<>": compareLevel, "<": compareLevel, "<=": compareLevel, ">": compareLevel, ">=": compareLevel, "<=>": compareLevel,
	"+": sumLevel, "-": sumLevel, "*": productLevel, "/": productLevel, "%": productLevel, "DIV": productLevel,
}

// A layout is how a function is written around its arguments.
type layout struct {
	level       int
	first, rest int      // the loosest forms that may stand bare as the first argument, and as the others
	open, close string   // before the first argument and after the last
	joints      []string // between the arguments; the last one repeats
}

func infix(level int, joints ...string) layout {
	return layout{level: level, first: level, rest: level + 1, joints: joints}
}

func enclosed(open, closing string, joints ...string) layout {
	return layout{level: tightest, open: open, close: closing, joints: joints}
}

type sqlWriter struct {
	strings.Builder
	plan  *Plan
	names map[place]string
}

// write writes n where nothing looser than least may stand. It goes down the first arguments
// opening each form, and back up closing them.
func (w *sqlWriter) write(n *Node, least int) {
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
		if spine = append(spine, begun{l, args}); len(args) == 0 {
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

func (w *sqlWriter) layout(n *Node) (layout, []*Node) {
	if n.Func == nil {
		return w.leaf(n), nil
	}
	if n.Func.Name() == "?" && len(n.Args) == 1 { // how package exec plans a parameter that has no value yet
		name := n.Args[0].Value.Text()
		if _, err := strconv.Atoi(name); err == nil {
			return enclosed("$"+name, ""), nil
		}
		return enclosed(":"+name, ""), nil
	}
	not := ""
	if n.Op() == "NOT" && hasNegatedForm(n.Args[0]) {
		n, not = n.Args[0], "NOT "
	}
	op, qualifier, args := n.Op(), n.Func.Qualifier(), w.arguments(n)
	l := enclosed(n.Func.Name()+"(", ")", ", ")
	switch {
	case op == "<=>" && not != "":
		l = infix(compareLevel, " IS DISTINCT FROM ")
	case infixLevels[op] != 0:
		if l = infix(infixLevels[op], " "+op+" "); op == "AND" {
			l.rest = andLevel // a fused range is written as two terms
		}
	case op == "NOT":
		l = layout{level: notLevel, first: notLevel, open: "NOT "}
	case op == "NEG":
		l = layout{level: signLevel, first: signLevel, open: "-"}
	case op == "CONCAT" && len(args) > 1:
		l = infix(concatLevel, " || ")
	case strings.HasPrefix(op, "IS "):
		l = layout{level: compareLevel, first: compareLevel, close: " IS " + not + op[len("IS "):]}
	case op == "IN":
		l = layout{level: likeLevel, first: likeLevel, joints: []string{" " + not + "IN (", ", "}, close: ")"}
	case op == "REGEXP" && len(args) > 2:
		l.open = "REGEXP_LIKE("
	case op == "LIKE", op == "ILIKE", op == "REGEXP":
		l = infix(likeLevel, " "+not+op+" ", " ESCAPE ")
	case op == "BETWEEN" && qualifier == "":
		l = infix(likeLevel, " "+not+"BETWEEN ", " AND ")
		l.level = betweenLevel
	case op == "BETWEEN": // only a column's tests are fused, so it is short enough to write twice
		above, below := map[byte]string{'(': " > ", '[': " >= "}, map[byte]string{')': " < ", ']': " <= "}
		l, args = infix(compareLevel, above[qualifier[0]], " AND ", below[qualifier[1]]), []*Node{args[0], args[1], args[0], args[2]}
		l.level = andLevel
	case op == "DATE_ADD", op == "DATE_SUB":
		l = infix(sumLevel, map[string]string{"DATE_ADD": " + ", "DATE_SUB": " - "}[op]+"INTERVAL ")
		l.close = " " + qualifier
	case op == "CAST":
		l.close = " AS " + qualifier + ")"
	case op == "TIMESTAMPDIFF":
		l.open += qualifier + ", "
	case op == "EXTRACT", op == "TRIM" && qualifier != "" && len(args) == 1:
		l.open += qualifier + " FROM "
	case op == "TRIM" && len(args) == 2:
		l, args = enclosed("TRIM("+cmp.Or(qualifier, "BOTH")+" ", ")", " FROM "), []*Node{args[1], args[0]}
	case op == "CASE", op == "CASE OF":
		l = caseLayout(op == "CASE OF", len(args))
	case strings.HasPrefix(op, "ROW "):
		l = rowLayout(op[len("ROW "):], qualifier, len(args))
	}
	return l, args
}

func hasNegatedForm(n *Node) bool {
	switch n.Op() {
	case "IN", "LIKE", "ILIKE", "IS NULL", "IS TRUE", "IS FALSE", "<=>":
		return true
	}
	return n.Op() == "BETWEEN" && n.Func.Qualifier() == "" || n.Op() == "REGEXP" && len(n.Args) == 2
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

func rowLayout(op, qualifier string, args int) layout {
	width, _ := strconv.Atoi(qualifier)
	l := enclosed("(", ")", slices.Repeat([]string{", "}, args-1)...)
	if l.level = compareLevel; width == 1 {
		l.open = "ROW("
	}
	for i := width; i < args; i += width {
		l.joints[i-1] = "), " + l.open
	}
	if l.joints[width-1] = ") " + op + " " + l.open; op == "IN" {
		l.level, l.joints[width-1], l.close = likeLevel, ") IN ("+l.open, "))"
	}
	return l
}

// arguments returns n's arguments without the conversions that planning the text will put back,
// and with one for text that it would take for a number or a date.
func (w *sqlWriter) arguments(n *Node) []*Node {
	converted := func(arg *Node) bool { return arg.isNull() || arg.token == 0 && arg.Op() == "CAST" }
	var settled [value.ChosenParam + 1]bool // whether some argument of the kind has the type of its own accord
	for i, arg := range n.Args {
		p := n.Func.Param(i, len(n.Args))
		settled[p] = settled[p] || !converted(arg) || p == value.TruthParam || p == value.FloatParam || p == value.TextParam
	}
	args := slices.Clone(n.Args)
	for i, arg := range args {
		switch p := n.Func.Param(i, len(args)); {
		case p == value.AnyParam && !strings.HasPrefix(n.Op(), "ROW "):
		case arg.IsConstant() && (p == value.AnyParam || p >= value.ComparedParam) && w.wouldConvert(arg):
			toText, _ := value.Lookup("CAST", "TEXT")
			args[i] = &Node{Func: toText, Args: []*Node{arg}, Read: -1}
		case p == value.AnyParam || !converted(arg) || !settled[p] && (p >= value.ComparedParam || !arg.Type.IsExact()):
		case arg.isNull():
			args[i] = &Node{Read: -1}
		case p != value.ChosenParam:
			args[i] = arg.Args[0]
		}
	}
	return args
}

// wouldConvert reports whether a constant, written as a literal, might change how a loose column is read.
func (w *sqlWriter) wouldConvert(n *Node) bool {
	_, isNumber := value.ParseNumber(n.Value.Text())
	_, isTime := value.ParseTime(n.Value.Text())
	return (isNumber || isTime) && slices.ContainsFunc(w.plan.Reads, func(r Read) bool {
		c := w.plan.Tables[r.Table].Columns[r.Column]
		return r.Type == value.Text && c.Loose && (c.Type != value.Text || !n.is(literal))
	})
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
	if text = text[1 : len(text)-1]; strings.Contains(text, " ") {
		return layout{level: sumLevel, open: text}
	}
	return layout{level: signLevel, open: text}
}

func (w *sqlWriter) column(p place) string {
	name, ok := w.names[p]
	if !ok {
		table := &w.plan.Tables[p.table]
		if name = quoteName(table.Columns[p.column].Name); len(w.plan.Tables) > 1 && table.Name != "" {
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
	if err == nil && len(v.Tokens) == 1 && v.Tokens[0].Kind == predicate.Column && v.Tokens[0].Name == name && v.Infix() == name && name[0] > '9' {
		return name
	}
	return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
}
