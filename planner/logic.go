package planner

import (
	"slices"

	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// logic returns n, or NOT n, with NOT pushed to the leaves and with AND and OR flat and
// simplified. Under where only TRUE matters, so NULL may become FALSE.
func (b *binder) logic(n *Node, negate, where bool) *Node {
	for n.Op() == "NOT" {
		n, negate = n.Args[0], !negate
	}
	op := connective(n, negate)
	if op == "" {
		return b.leaf(n, negate, where)
	}
	var room [8]*Node
	terms := b.gather(room[:0], n, op, negate, where)

	// TRUE decides an OR and drops out of an AND; FALSE the other way round.
	decisive := op == "OR"
	if terms = b.fuse(terms, op, where); terms == nil {
		return b.constant(value.OfBool(false), n.Span)
	}
	kept := terms[:0]
	for _, term := range terms {
		switch {
		case !isNonNullConstant(term):
			kept = append(kept, term)
		case term.Value.Bool() == decisive:
			return b.constant(term.Value, n.Span)
		}
	}
	switch len(kept) {
	case 0:
		return b.constant(value.OfBool(!decisive), n.Span)
	case 1:
		return kept[0]
	}
	return b.build(op, n.Span, kept...)
}

// connective returns AND or OR if that is what n, or NOT n, is at the top.
func connective(n *Node, negate bool) string {
	switch op := n.Op(); {
	case op != "AND" && op != "OR":
		return ""
	case negate == (op == "AND"):
		return "OR"
	}
	return "AND"
}

// gather appends the terms of n, which is a run of op.
func (b *binder) gather(terms []*Node, n *Node, op string, negate, where bool) []*Node {
	for _, term := range n.Args {
		negated := negate
		for term.Op() == "NOT" {
			term, negated = term.Args[0], !negated
		}
		if connective(term, negated) == op {
			terms = b.gather(terms, term, op, negated, where)
		} else if term = b.logic(term, negated, where); term.Op() == op {
			terms = append(terms, term.Args...)
		} else {
			terms = append(terms, term)
		}
	}
	return terms
}

func (b *binder) leaf(n *Node, negate, where bool) *Node {
	if where && neverTrue(n, negate) {
		return b.constant(value.OfBool(false), n.Span)
	}
	if !negate {
		return n
	}
	if op := opposite(n.Op()); op != "" {
		return b.build(op, n.Span, n.Args...)
	}
	return b.build("NOT", n.Span, n)
}

func neverTrue(n *Node, negate bool) bool {
	if negate {
		return n.isNull() || n.Op() == "IN" && slices.ContainsFunc(n.Args, (*Node).isNull)
	}
	if n.Op() == "BETWEEN" {
		r, ok := n.Range()
		return ok && r.isEmpty()
	}
	return n.isNull()
}

// opposite returns the comparison that is TRUE where op is FALSE, or "".
func opposite(op string) string {
	switch op {
	case "=":
		return "<>"
	case "<>":
		return "="
	case "<":
		return ">="
	case "<=":
		return ">"
	case ">":
		return "<="
	case ">=":
		return "<"
	}
	return ""
}

// A group is the terms of one AND or OR that test the same column against constants.
type group struct {
	column *Node
	isList bool
	at     int // where its first term stands
	terms  int
	span   predicate.Span
	bounds Range
	list   []*Node
}

// maxGroups bounds the search for a term's group, which keeps fusing linear.
const maxGroups = 32

// fuse merges the range tests of an AND into one for each column, its inequalities into NOT IN,
// and the equalities of an OR into IN. Under where, it returns nil for terms that contradict each other.
func (b *binder) fuse(terms []*Node, op string, where bool) []*Node {
	var room [4]group
	groups, kept := room[:0], terms[:0]
	for _, term := range terms {
		test, bounds, isList := fusible(term, op)
		if test == nil {
			kept = append(kept, term)
			continue
		}
		i := slices.IndexFunc(groups, func(g group) bool { return g.isList == isList && g.column.sameColumn(test.Args[0]) })
		if i < 0 {
			if kept = append(kept, term); len(groups) < maxGroups {
				groups = append(groups, group{test.Args[0], isList, len(kept) - 1, 1, term.Span, bounds, slices.Clip(test.Args)})
			}
			continue
		}
		g := &groups[i]
		if g.terms, g.span = g.terms+1, g.span.Cover(term.Span); isList {
			g.list = append(g.list, test.Args[1:]...)
		} else {
			g.bounds = g.bounds.intersect(bounds)
		}
	}
	for i := range groups {
		g := &groups[i]
		if where && op == "AND" && (g.bounds.isEmpty() || slices.ContainsFunc(kept, g.isNullTest)) {
			return nil
		}
		switch {
		case g.terms == 1:
		case !g.isList:
			kept[g.at] = b.within(g.column, g.bounds, g.span)
		default:
			kept[g.at] = b.leaf(b.build("IN", g.span, g.list...), op == "AND", where)
		}
	}
	return kept
}

func (g *group) isNullTest(n *Node) bool {
	return n.Op() == "IS NULL" && n.Args[0].IsColumn() && n.Args[0].table == g.column.table && n.Args[0].column == g.column.column &&
		(n.Args[0].Type == g.column.Type || g.column.Type != value.Text) // "NA" is NULL among numbers, but not as text
}

// fusible returns the test of a column that term is, if op can merge it with others.
func fusible(term *Node, op string) (test *Node, bounds Range, isList bool) {
	name := term.Op()
	if op == "AND" && name == "NOT" && term.Args[0].Op() == "IN" {
		term, name = term.Args[0], "<>"
	}
	if len(term.Args) < 2 || !term.Args[0].IsColumn() {
		return nil, bounds, false
	}
	if op == "AND" && name == "<>" || op == "OR" && (name == "=" || name == "IN") {
		if isNonNullConstant(term.Args[1:]...) {
			return term, bounds, true
		}
	} else if r, ok := term.Range(); ok && op == "AND" {
		return term, r, false
	}
	return nil, bounds, false
}

// within returns the test that x lies in r.
func (b *binder) within(x *Node, r Range, at predicate.Span) *Node {
	low, high := b.constant(r.Low, at), b.constant(r.High, at)
	switch {
	case r.Low.IsNull() && r.OpenHigh:
		return b.build("<", at, x, high)
	case r.Low.IsNull():
		return b.build("<=", at, x, high)
	case r.High.IsNull() && r.OpenLow:
		return b.build(">", at, x, low)
	case r.High.IsNull():
		return b.build(">=", at, x, low)
	}
	ends := ""
	switch {
	case r.OpenLow && r.OpenHigh:
		ends = "()"
	case r.OpenLow:
		ends = "(]"
	case r.OpenHigh:
		ends = "[)"
	}
	return b.call(b.function("BETWEEN", ends, at), b.list(x, low, high), at)
}
