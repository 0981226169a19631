package planner

import (
	"math"
	"slices"

	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// This file finds the comparisons in a term that an index can answer.

// A Link is the comparison "Held Op Probe", where Held reads only the table that is being joined
// and Probe only the tables before it. Op is one of = <=> < <= > >=.
// Embedders need not use it: package exec does.
type Link struct {
	Held  *Node
	Op    string
	Probe *Node
}

func newLink(held *Node, comparison op.Code, probe *Node) Link {
	return Link{held, builtin.Function(comparison).Name(), probe}
}

func (l Link) holds() op.Outcomes { return builtin.Named(l.Op).Holds }

func (l Link) isKey() bool { return l.holds() == op.Same }

func holds(comparison op.Code) op.Outcomes { return builtin.Of(builtin.Function(comparison)).Holds }

func mirror(comparison op.Code) op.Code { return builtin.Of(builtin.Function(comparison)).Mirror }

// A link is a Link, and the table of its Held.
type link struct {
	Link
	table int
}

const (
	maxBranches = 64 // of an OR that is joined as a union; each takes an index
	maxSolved   = 64 // nodes in a comparison that is solved for each of its tables
)

// term analyses n. Only the top of a condition is searched for the branches of an OR.
func (b *queryBinder) term(n *Node, top bool) *term {
	t := &term{node: n, needs: b.tablesOf(n)}
	if t.needs.empty() || t.needs.sole() >= 0 {
		return t
	}
	var branches []*Node
	switch code := n.code(); code {
	case op.Or:
		branches = operands(nil, n, op.Or)
	case op.In:
		for _, choice := range n.Args[1:min(len(n.Args), maxBranches+2)] {
			branches = append(branches, b.build(op.Equal, n.Span, n.Args[0], choice))
		}
	case op.Between:
		t.inexact = n.def().OpenLow || n.def().OpenHigh
		low, high := b.relate(t, n.Args[0], op.GreaterOrEqual, n.Args[1]), b.relate(t, n.Args[0], op.LessOrEqual, n.Args[2])
		t.links = t.both(low, high)
	case op.Equal, op.Identical, op.Less, op.LessOrEqual, op.Greater, op.GreaterOrEqual:
		t.links = b.relate(t, n.Args[0], code, n.Args[1])
	}
	if t.links == nil {
		b.patterns(t)
	}
	if top && len(branches) <= maxBranches && !n.CanFail() {
		for _, branch := range branches {
			var terms []*term
			for _, n := range operands(nil, branch, op.And) {
				terms = append(terms, b.term(n, false))
			}
			t.branches = append(t.branches, terms)
		}
	}
	return t
}

// branchUnequal makes "x <> y" an OR of < and >, in a semi or anti join that has nothing better to
// sort by. A row with no partner would otherwise try every row of its key, all of them equal to it.
func (b *queryBinder) branchUnequal(terms []*term, table int) {
	sorts := func(t *term) bool {
		return t.branches != nil || slices.ContainsFunc(t.links, func(l link) bool { return !l.isKey() })
	}
	if slices.ContainsFunc(terms, sorts) {
		return
	}
	for _, t := range terms {
		n := t.node
		if n.code() != op.NotEqual || n.CanFail() {
			continue
		}
		x, y := n.Args[0], n.Args[1]
		if b.tablesOf(x).has(table) {
			x, y = y, x
		}
		// Tables often ascend, and then the subquery's first row is below nearly every other.
		above, below := b.term(b.build(op.Greater, n.Span, x, y), false), b.term(b.build(op.Less, n.Span, x, y), false)
		if hasLink(above.links, table) {
			t.branches = [][]*term{{above}, {below}}
			return
		}
	}
}

// relate returns the links that follow from "x op y", and marks t inexact if the links of
// a table do not say all of that.
func (b *queryBinder) relate(t *term, x *Node, code op.Code, y *Node) []link {
	if y.code() == op.Abs && x.code() != op.Abs {
		x, code, y = y, mirror(code), x
	}
	links, inX, inY := b.sides(x, code, y), b.tablesOf(x), b.tablesOf(y)
	if t.node.CanFail() || code == op.Identical || b.Verbatim || inX.sole() >= 0 && inY.sole() >= 0 {
		return links
	}
	small := x.size+y.size <= maxSolved
	isBand := x.code() == op.Abs && x.Args[0].code() != op.Abs && y.code() != op.Abs && !holds(code).Has(op.Above)
	var solved []link
	switch {
	case small && isBounded(x, code) && inX.sole() < 0:
		return b.relateEach(t, x, code, y)
	case small && isBounded(y, mirror(code)) && inY.sole() < 0:
		return b.relateEach(t, y, mirror(code), x)
	case isBand && small && inX.sole() < 0:
		solved = b.band(t, x.Args[0], code, y)
	case x.Type == value.Double && links == nil:
		solved = b.solveDoubles(t, x, code, y)
	case x.Type.IsExact() && small:
		solved = b.solve(t, links, x, code, y)
	default:
		solved = links
	}
	if solved == nil {
		return b.distance(t, x, code, y)
	}
	return solved
}

// isBounded reports whether "x op y" holds for each operand of x: a GREATEST is below y, or a LEAST above it.
func isBounded(x *Node, code op.Code) bool {
	return x.code() == op.Greatest && holds(code)&^op.Same == op.Below || x.code() == op.Least && holds(code)&^op.Same == op.Above
}

// relateEach is relate for each operand of x.
func (b *queryBinder) relateEach(t *term, x *Node, code op.Code, y *Node) (links []link) {
	t.inexact = true
	for _, operand := range x.Args {
		links = append(links, b.relate(t, operand, code, y)...)
	}
	return links
}

// sides returns a link for each side of "x op y" that has a table to itself.
func (b *queryBinder) sides(x *Node, code op.Code, y *Node) (links []link) {
	inX, inY := b.tablesOf(x), b.tablesOf(y)
	if table := inX.sole(); table >= 0 && !inY.has(table) {
		links = append(links, link{newLink(x, code, y), table})
	}
	if table := inY.sole(); table >= 0 && !inX.has(table) {
		links = append(links, link{newLink(y, mirror(code), x), table})
	}
	return links
}

// band is relate for "ABS(x) op y", where op is <, <= or =.
func (b *queryBinder) band(t *term, x *Node, code op.Code, y *Node) []link {
	if code == op.Equal {
		code, t.inexact = op.LessOrEqual, true
	}
	return t.both(b.relate(t, x, code, y), b.relate(t, x, mirror(code), b.build(op.Negate, y.Span, y)))
}

// both returns the links of two comparisons that make up t. It marks t inexact if a table has links
// from only one of them.
func (t *term) both(x, y []link) []link {
	for _, l := range slices.Concat(x, y) {
		t.inexact = t.inexact || !hasLink(x, l.table) || !hasLink(y, l.table)
	}
	return append(x, y...)
}

func hasLink(links []link, table int) bool {
	return slices.ContainsFunc(links, func(l link) bool { return l.table == table })
}

// A summand is an operand of a sum, and whether it is taken away.
type summand struct {
	node  *Node
	minus bool
}

// A sum is an exact expression taken apart, give or take slack.
type sum struct {
	parts []summand
	slack int64
}

// add takes apart the sums and differences in n that span several tables.
func (b *queryBinder) add(s *sum, n *Node, minus bool) {
	since := func(x *Node) *Node { // the distance of a time from a fixed one, in n's unit
		epoch := b.constant(value.OfDate(0), n.Span)
		if n.code() == op.DateDiff {
			return b.call(n.Func, b.list(x, epoch), x.Span)
		}
		return b.call(n.Func, b.list(epoch, x), x.Span)
	}
	switch code := n.code(); {
	case b.tablesOf(n).sole() >= 0:
		s.parts = append(s.parts, summand{n, minus})
	case code == op.Add || code == op.Subtract:
		b.add(s, n.Args[0], minus)
		b.add(s, n.Args[1], minus != (code == op.Subtract))
	case code == op.Negate:
		b.add(s, n.Args[0], !minus)
	case code == op.DateDiff:
		s.parts = append(s.parts, summand{since(n.Args[0]), minus}, summand{since(n.Args[1]), !minus})
	case code == op.TimestampDiff: // each of the three distances is truncated
		s.parts, s.slack = append(s.parts, summand{since(n.Args[1]), minus}, summand{since(n.Args[0]), !minus}), s.slack+2
	default:
		s.parts = append(s.parts, summand{n, minus})
	}
}

// solve adds a link for each table that exact arithmetic can bring to one side of "x op y",
// unless it has one already.
func (b *queryBinder) solve(t *term, links []link, x *Node, code op.Code, y *Node) []link {
	var s sum
	b.add(&s, x, false)
	b.add(&s, y, true)
	t.inexact = t.inexact || s.slack > 0
	for _, first := range s.parts {
		table := b.tablesOf(first.node).sole()
		if table < 0 || hasLink(links, table) {
			continue
		}
		var held, probe *Node
		for _, p := range s.parts {
			if b.tablesOf(p.node).sole() == table {
				held = b.plus(held, p.node, p.minus != first.minus)
			} else {
				probe = b.plus(probe, p.node, p.minus == first.minus)
			}
		}
		if probe == nil || b.tablesOf(probe).has(table) {
			continue
		}
		for _, code := range widened(code, first.minus, s.slack > 0) {
			bound := probe
			if s.slack > 0 {
				bound = b.plus(probe, b.constant(value.OfInt(s.slack), x.Span), holds(code).Has(op.Above))
			}
			links = append(links, link{newLink(held, code, bound), table})
		}
	}
	return links
}

// widened returns op, mirrored if flip is set. If its bound is inexact, it returns the
// inequalities that include the bound.
func widened(code op.Code, flip, inexact bool) []op.Code {
	if flip {
		code = mirror(code)
	}
	switch {
	case !inexact:
		return []op.Code{code}
	case code == op.Equal:
		return []op.Code{op.LessOrEqual, op.GreaterOrEqual}
	}
	return []op.Code{(holds(code) | op.Same).Comparison()}
}

// plus returns x + y or x - y, where a nil x is zero.
func (b *queryBinder) plus(x, y *Node, minus bool) *Node {
	switch {
	case x == nil && minus:
		return b.build(op.Negate, y.Span, y)
	case x == nil:
		return y
	case minus:
		return b.build(op.Subtract, x.Span.Cover(y.Span), x, y)
	}
	return b.build(op.Add, x.Span.Cover(y.Span), x, y)
}

// rounding is more than the relative error of a few steps of floating-point arithmetic.
const rounding = 1e-15

func (b *queryBinder) float(f float64, at predicate.Span) *Node {
	return b.constant(value.OfFloat(f), at)
}

// solveDoubles returns links for "u - v op constant". Moving v across changes how the sum rounds,
// so the bound is moved outwards by more than any rounding, and the term still runs.
func (b *queryBinder) solveDoubles(t *term, x *Node, code op.Code, y *Node) (links []link) {
	const largest = 1e290 // below this, adding the constant cannot overflow
	if x.code() != op.Subtract || !isNonNullConstant(y) || math.Abs(y.Value.Float()) > largest {
		return nil
	}
	for i, held := range x.Args {
		other, k, table := x.Args[1-i], y.Value.Float()*float64(1-2*i), b.tablesOf(held).sole()
		if table < 0 || b.tablesOf(other).has(table) {
			continue
		}
		drift := b.build(op.Multiply, x.Span, b.build(op.Abs, x.Span, other), b.float(rounding, y.Span))
		margin := b.plus(drift, b.float(math.Abs(k)*rounding, y.Span), false)
		for _, code := range widened(code, i == 1, true) {
			bound := b.plus(b.plus(other, b.float(k, y.Span), false), margin, holds(code).Has(op.Above))
			links = append(links, link{newLink(held, code, bound), table})
		}
		t.inexact = true
	}
	return links
}
