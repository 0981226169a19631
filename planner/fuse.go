package planner

import (
	"slices"

	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// This file merges the terms of an AND or an OR that test one column against constants.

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
func (b *binder) fuse(terms []*Node, connective op.Code, where bool) []*Node {
	var room [4]group
	groups, kept := room[:0], terms[:0]
	for _, term := range terms {
		test, bounds, isList := fusible(term, connective)
		if test == nil {
			kept = append(kept, term)
			continue
		}
		i := slices.IndexFunc(groups, func(g group) bool {
			return g.isList == isList && g.column.sameColumn(test.Args[0])
		})
		if i < 0 {
			kept = append(kept, term)
			if len(groups) < maxGroups {
				groups = append(groups, group{
					column: test.Args[0], isList: isList, at: len(kept) - 1, terms: 1,
					span: term.Span, bounds: bounds, list: slices.Clip(test.Args),
				})
			}
			continue
		}
		g := &groups[i]
		g.terms, g.span = g.terms+1, g.span.Cover(term.Span)
		if isList {
			g.list = append(g.list, test.Args[1:]...)
		} else {
			g.bounds = g.bounds.intersect(bounds)
		}
	}
	for i := range groups {
		g := &groups[i]
		if where && connective == op.And && (g.bounds.isEmpty() || slices.ContainsFunc(kept, g.isNullTest)) {
			return nil
		}
		switch {
		case g.terms == 1:
		case !g.isList:
			kept[g.at] = b.within(g.column, g.bounds, g.span)
		default:
			kept[g.at] = b.leaf(b.build(op.In, g.span, g.list...), connective == op.And, where)
		}
	}
	return kept
}

func (g *group) isNullTest(n *Node) bool {
	if n.code() != op.IsNull {
		return false
	}
	x := n.Args[0]
	sameNulls := x.Type == g.column.Type || g.column.Type != value.Text // "NA" is NULL among numbers, but not as text
	return x.IsColumn() && x.table == g.column.table && x.column == g.column.column && sameNulls
}

// fusible returns the test of a column that term is, if the connective can merge it with others.
func fusible(term *Node, connective op.Code) (test *Node, bounds Range, isList bool) {
	code := term.code()
	if connective == op.And && code == op.Not && term.Args[0].code() == op.In {
		term, code = term.Args[0], op.NotEqual
	}
	if len(term.Args) < 2 || !term.Args[0].IsColumn() {
		return nil, bounds, false
	}
	if connective == op.And && code == op.NotEqual || connective == op.Or && (code == op.Equal || code == op.In) {
		if isNonNullConstant(term.Args[1:]...) {
			return term, bounds, true
		}
	} else if r, ok := term.Range(); ok && connective == op.And {
		return term, r, false
	}
	return nil, bounds, false
}

// within returns the test that x lies in r.
func (b *binder) within(x *Node, r Range, at predicate.Span) *Node {
	low, high := b.constant(r.Low, at), b.constant(r.High, at)
	switch {
	case r.Low.IsNull() && r.OpenHigh:
		return b.build(op.Less, at, x, high)
	case r.Low.IsNull():
		return b.build(op.LessOrEqual, at, x, high)
	case r.High.IsNull() && r.OpenLow:
		return b.build(op.Greater, at, x, low)
	case r.High.IsNull():
		return b.build(op.GreaterOrEqual, at, x, low)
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
	return b.call(b.qualified(op.Between, ends, at), b.list(x, low, high), at)
}
