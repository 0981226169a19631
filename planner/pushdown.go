package planner

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// This file writes the terms of a predicate that mean exactly the same in MySQL or PostgreSQL.
// Whatever it does not name is left to run here.

// Pushdown splits a predicate between a database and this package. The dialect is
// [predicate.MySQLDialect], which serves MariaDB too, or [predicate.PostgresDialect].
//
// where is a condition for that server, with a placeholder for each of args, and is TRUE if no
// term can be sent. A row passes p just if it passes both where and rest, whose root is TRUE if
// every term was sent. That holds under any collation, provided that the server's columns have the
// names and types of p's, that text is UTF-8, and that the session is in UTC. Any SQL mode will do
// but MariaDB's EMPTY_STRING_IS_NULL.
func (p *Plan) Pushdown(dialect predicate.Dialect) (where string, args []any, rest *Plan, err error) {
	w := remoteWriter{plan: p}
	switch dialect {
	case predicate.MySQLDialect:
		w.server = &mySQL
	case predicate.PostgresDialect:
		w.server = &postgres
	default:
		return "", nil, nil, fmt.Errorf("%v is no database's: use MySQLDialect or PostgresDialect", dialect)
	}
	if !p.isPredicate() {
		return "", nil, nil, errors.New("only the plan of a predicate can be pushed down")
	}
	var sent []string
	var kept []*Node
	for _, term := range p.Terms() {
		before := len(w.args)
		w.refused = false
		text := w.write(term.Node, 0)
		if w.refused || len(w.args) > maxPlaceholders {
			w.args, kept = w.args[:before], append(kept, term.Node)
		} else {
			sent = append(sent, text)
		}
	}
	if sent == nil {
		sent = []string{"TRUE"}
	}
	left := *p
	b := newBinder(&Scope{Verbatim: true})
	left.Root = b.build(op.And, p.Root.Span, append(kept, b.constant(value.OfBool(true), p.Root.Span))...)
	rest, err = left.Remainder()
	return strings.Join(sent, " AND "), w.args, rest, err
}

const (
	maxPlaceholders = 65535 // in both servers' protocols
	maxRemoteDepth  = 32    // well within their stacks
)

// A remoteWriter brackets every operator, so that no precedence or SQL mode can matter.
type remoteWriter struct {
	*server
	plan    *Plan
	args    []any
	refused bool // the term would not mean the same
}

func (w *remoteWriter) refuse() string {
	w.refused = true
	return ""
}

func (w *remoteWriter) write(n *Node, depth int) string {
	switch {
	case w.refused || depth > maxRemoteDepth:
		return w.refuse()
	case n.IsColumn():
		return fmt.Sprintf(cmp.Or(w.reads[n.Type], "%s"), w.column(n))
	case n.IsConstant():
		return w.constant(n)
	}
	arg := func(i int) string { return w.write(n.Args[i], depth+1) }
	joined := func(from int, joint string) string {
		texts := make([]string, 0, len(n.Args))
		for i := from; i < len(n.Args); i++ {
			texts = append(texts, arg(i))
		}
		return strings.Join(texts, joint)
	}
	if column, key := w.roundedKey(n); key != nil {
		between := " BETWEEN "
		if n.code() == op.NotEqual {
			between = " NOT BETWEEN "
		}
		return "(" + w.write(column, depth+1) + between + w.write(key, depth+1) + " AND " + w.write(key, depth+1) + ")"
	}
	switch d := n.def(); d.Code {
	case op.And, op.Or, op.NotEqual, op.Less, op.LessOrEqual, op.Greater, op.GreaterOrEqual:
		return "(" + joined(0, " "+d.Name+" ") + ")"
	case op.Equal:
		return "(" + w.forIndex(n) + joined(0, " = ") + ")"
	case op.In:
		return "(" + w.forIndex(n) + arg(0) + " IN (" + joined(1, ", ") + "))"
	case op.Xor:
		return "(" + joined(0, " <> ") + ")"
	case op.Identical:
		return "(" + joined(0, w.identical) + ")"
	case op.Not:
		return "(NOT " + arg(0) + ")"
	case op.IsNull, op.IsTrue, op.IsFalse:
		if x := n.Args[0]; x.IsColumn() && x.Type != value.Double {
			return "(" + w.column(x) + " " + d.Name + ")"
		}
		return "(" + arg(0) + " " + d.Name + ")"
	case op.Between:
		if slices.ContainsFunc(n.Args, (*Node).isNull) { // MySQL would compare the other two as floats
			break
		}
		if d.OpenLow || d.OpenHigh { // only a column's tests are fused, so it is short enough to write twice
			joints := openRangeLayout(d).joints
			return "(" + arg(0) + joints[0] + arg(1) + joints[1] + arg(0) + joints[2] + arg(2) + ")"
		}
		return "(" + arg(0) + " BETWEEN " + joined(1, " AND ") + ")"
	case op.Like:
		return w.like(n)
	case op.Coalesce:
		if w.keepsDigits(n) {
			return "COALESCE(" + joined(0, ", ") + ")"
		}
	case op.Add, op.Subtract, op.Multiply:
		if n.Type.IsExact() && w.keepsDigits(n) {
			return "(" + fmt.Sprintf(w.widened, arg(0)) + " " + d.Name + " " + arg(1) + ")"
		}
	case op.Year, op.Month, op.Day, op.Hour, op.Minute:
		if x := n.Args[0]; x.IsColumn() && (x.Type == value.Timestamp || d.Code != op.Hour && d.Code != op.Minute) {
			return "EXTRACT(" + d.Name + " FROM " + arg(0) + ")"
		}
	case op.ToDouble:
		if x := n.Args[0]; x.IsColumn() && x.Type == value.Bigint {
			return w.cast(arg(0), value.Double)
		}
	case op.ToDate, op.ToTimestamp:
		if n.Args[0].Type.IsTime() {
			return w.cast(arg(0), n.Type)
		}
	default:
	}
	return w.refuse()
}

// roundedKey returns the sides of a test for equality that the server might get wrong, or nils.
// To look a constant up in an index, MySQL rounds it to the column's type, and so finds 2 for 2.25
// and a whole second for a fraction. It does not round the ends of a range.
func (w *remoteWriter) roundedKey(n *Node) (column, key *Node) {
	code := n.code()
	if !w.roundsKeys || len(n.Args) != 2 || code != op.Equal && code != op.NotEqual && code != op.In {
		return nil, nil
	}
	column, key = n.Args[0], n.Args[1]
	if key.IsColumn() {
		column, key = key, column
	}
	if !column.IsColumn() || key.Type != value.Decimal && key.Type != value.Timestamp {
		return nil, nil
	}
	varies := false
	key.Walk(func(n *Node) { varies = varies || n.IsColumn() })
	if varies {
		return nil, nil
	}
	return column, key
}

// keepsDigits reports whether the server computes n without overflow or rounding. MySQL's exact
// numbers end at 65 digits, and a plan does not know how many a DECIMAL column has.
func (w *remoteWriter) keepsDigits(n *Node) bool {
	const columnDigits = 20
	if !n.Type.IsExact() {
		return true
	}
	digits := 0
	n.Walk(func(n *Node) {
		switch {
		case n.Type == value.Decimal && w.server == &mySQL:
			digits += w.digits + 1
		case n.IsColumn():
			digits += columnDigits
		case n.IsConstant():
			digits += len(n.Value.String())
		default:
			digits++
		}
	})
	return digits <= w.digits
}

func (w *remoteWriter) column(n *Node) string {
	table := &w.plan.Tables[n.table]
	c := &table.Columns[n.column]
	if c.Loose || c.Type == value.Null {
		return w.refuse()
	}
	if len(w.plan.Tables) > 1 && table.Name != "" {
		return w.name(table.Name) + "." + w.name(c.Name)
	}
	return w.name(c.Name)
}

func (w *remoteWriter) name(name string) string {
	if name == "" || len(name) > w.nameBytes || !isPortable(name) || strings.Contains(name, `\`) {
		return w.refuse()
	}
	return w.quote + strings.ReplaceAll(name, w.quote, w.quote+w.quote) + w.quote
}

// forIndex returns a plain test of a text column, which an index can answer, and then AND. The
// exact test that follows implies it under every collation.
func (w *remoteWriter) forIndex(n *Node) string {
	notASCII := func(n *Node) bool { return strings.ContainsFunc(n.Value.Text(), func(r rune) bool { return r > '~' }) }
	x, list := n.Args[0], n.Args[1:]
	if !x.IsColumn() || x.Type != value.Text || !isNonNullConstant(list...) || slices.ContainsFunc(list, notASCII) {
		return ""
	}
	placeholders := make([]string, len(list))
	for i, c := range list {
		placeholders[i] = w.constant(c)
	}
	return fmt.Sprintf(w.indexed, w.column(x)) + " IN (" + strings.Join(placeholders, ", ") + ") AND "
}

// like sends a constant pattern with ! for its escape, which no SQL mode treats specially.
func (w *remoteWriter) like(n *Node) string {
	escape := `\`
	if len(n.Args) > 2 {
		escape = n.Args[2].Value.Text()
	}
	if !n.Args[0].IsColumn() || !isNonNullConstant(n.Args[1:]...) || escape == "%" || escape == "_" {
		return w.refuse()
	}
	var pattern strings.Builder
	text, escaped := n.Args[1].Value.Text(), false
	for _, r := range text {
		switch {
		case !escaped && string(r) == escape:
			escaped = true
			continue
		case r == '!' || escaped && (r == '%' || r == '_'):
			pattern.WriteByte('!')
		}
		pattern.WriteRune(r)
		escaped = false
	}
	if escaped || !isPortable(text) {
		return w.refuse()
	}
	subject := fmt.Sprintf(w.matched, w.column(n.Args[0]))
	return "(" + subject + " LIKE " + w.placeholder(pattern.String(), value.Text) + " ESCAPE '!')"
}
