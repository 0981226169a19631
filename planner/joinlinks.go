package planner

import (
	"math"
	"slices"

	"github.com/wherec/wherec/planner/value"
)

// This file finds the comparisons in a term that an index can answer.

// A Link is the comparison "Held Op Probe", where Held reads only the table that is being joined
// and Probe only the tables before it. Op is one of = <=> < <= > >=.
type Link struct {
	Held  *Node
	Op    string
	Probe *Node
}

func (l Link) isKey() bool { return l.Op == "=" || l.Op == "<=>" }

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
func (b *binder) term(n *Node, top bool) *term {
	t := &term{node: n, needs: tablesOf(n)}
	if t.needs.empty() || t.needs.sole() >= 0 {
		return t
	}
	var branches []*Node
	switch op := n.Op(); op {
	case "OR":
		branches = operands(nil, n, "OR")
	case "IN":
		for _, choice := range n.Args[1:min(len(n.Args), maxBranches+2)] {
			branches = append(branches, b.build("=", n.Span, n.Args[0], choice))
		}
	case "BETWEEN":
		t.inexact = n.Func.Qualifier() != "" // it has an open end
		t.links = t.both(b.relate(t, n.Args[0], ">=", n.Args[1]), b.relate(t, n.Args[0], "<=", n.Args[2]))
	case "=", "<=>", "<", "<=", ">", ">=":
		t.links = b.relate(t, n.Args[0], op, n.Args[1])
	}
	if top && len(branches) <= maxBranches && !n.CanFail() {
		for _, branch := range branches {
			var terms []*term
			for _, n := range operands(nil, branch, "AND") {
				terms = append(terms, b.term(n, false))
			}
			t.branches = append(t.branches, terms)
		}
	}
	return t
}

// branchUnequal makes "x <> y" an OR of < and >, in a semi or anti join that has nothing better to
// sort by. A row with no partner would otherwise try every row of its key, all of them equal to it.
func (b *binder) branchUnequal(terms []*term, table int) {
	sorts := func(t *term) bool {
		return t.branches != nil || slices.ContainsFunc(t.links, func(l link) bool { return !l.isKey() })
	}
	if slices.ContainsFunc(terms, sorts) {
		return
	}
	for _, t := range terms {
		n := t.node
		if n.Op() != "<>" || n.CanFail() {
			continue
		}
		x, y := n.Args[0], n.Args[1]
		if tablesOf(x).has(table) {
			x, y = y, x
		}
		// Tables often ascend, and then the subquery's first row is below nearly every other.
		above, below := b.term(b.build(">", n.Span, x, y), false), b.term(b.build("<", n.Span, x, y), false)
		if hasLink(above.links, table) {
			t.branches = [][]*term{{above}, {below}}
			return
		}
	}
}

// relate returns the links that follow from "x op y", and marks t inexact if the links of
// a table do not say all of that.
func (b *binder) relate(t *term, x *Node, op string, y *Node) (links []link) {
	if y.Op() == "ABS" && x.Op() != "ABS" {
		x, op, y = y, mirror(op), x
	}
	inX, inY := tablesOf(x), tablesOf(y)
	if table := inX.sole(); table >= 0 && !inY.has(table) {
		links = append(links, link{Link{x, op, y}, table})
	}
	if table := inY.sole(); table >= 0 && !inX.has(table) {
		links = append(links, link{Link{y, mirror(op), x}, table})
	}
	switch {
	case t.node.CanFail() || op == "<=>" || b.Verbatim || inX.sole() >= 0 && inY.sole() >= 0:
	case x.Op() == "ABS" && inX.sole() < 0 && op[0] != '>' && x.size+y.size <= maxSolved && x.Args[0].Op() != "ABS" && y.Op() != "ABS":
		if op == "=" {
			op, t.inexact = "<=", true
		}
		return t.both(b.relate(t, x.Args[0], op, y), b.relate(t, x.Args[0], mirror(op), b.build("NEG", y.Span, y)))
	case x.Type == value.Double && links == nil:
		return b.solveDoubles(t, x, op, y)
	case x.Type.IsExact() && x.size+y.size <= maxSolved:
		return b.solve(t, links, x, op, y)
	}
	return links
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
func (b *binder) add(s *sum, n *Node, minus bool) {
	since := func(x *Node) *Node { // the distance of a time from a fixed one, in n's unit
		epoch := b.constant(value.OfDate(0), n.Span)
		if n.Op() == "DATEDIFF" {
			return b.call(n.Func, b.list(x, epoch), x.Span)
		}
		return b.call(n.Func, b.list(epoch, x), x.Span)
	}
	switch op := n.Op(); {
	case tablesOf(n).sole() >= 0:
		s.parts = append(s.parts, summand{n, minus})
	case op == "+" || op == "-":
		b.add(s, n.Args[0], minus)
		b.add(s, n.Args[1], minus != (op == "-"))
	case op == "NEG":
		b.add(s, n.Args[0], !minus)
	case op == "DATEDIFF":
		s.parts = append(s.parts, summand{since(n.Args[0]), minus}, summand{since(n.Args[1]), !minus})
	case op == "TIMESTAMPDIFF": // each of the three distances is truncated
		s.parts, s.slack = append(s.parts, summand{since(n.Args[1]), minus}, summand{since(n.Args[0]), !minus}), s.slack+2
	default:
		s.parts = append(s.parts, summand{n, minus})
	}
}

// solve adds a link for each table that exact arithmetic can bring to one side of "x op y",
// unless it has one already.
func (b *binder) solve(t *term, links []link, x *Node, op string, y *Node) []link {
	var s sum
	b.add(&s, x, false)
	b.add(&s, y, true)
	t.inexact = t.inexact || s.slack > 0
	for _, first := range s.parts {
		table := tablesOf(first.node).sole()
		if table < 0 || hasLink(links, table) {
			continue
		}
		var held, probe *Node
		for _, p := range s.parts {
			if tablesOf(p.node).sole() == table {
				held = b.plus(held, p.node, p.minus != first.minus)
			} else {
				probe = b.plus(probe, p.node, p.minus == first.minus)
			}
		}
		if probe == nil || tablesOf(probe).has(table) {
			continue
		}
		for _, op := range widened(op, first.minus, s.slack > 0) {
			bound := probe
			if s.slack > 0 {
				bound = b.plus(probe, b.constant(value.OfInt(s.slack), x.Span), op[0] == '>')
			}
			links = append(links, link{Link{held, op, bound}, table})
		}
	}
	return links
}

// widened returns op, mirrored if flip is set. If its bound is inexact, it returns the
// inequalities that include the bound.
func widened(op string, flip, inexact bool) []string {
	if flip {
		op = mirror(op)
	}
	switch {
	case !inexact:
		return []string{op}
	case op == "=":
		return []string{"<=", ">="}
	}
	return []string{op[:1] + "="}
}

// plus returns x + y or x - y, where a nil x is zero.
func (b *binder) plus(x, y *Node, minus bool) *Node {
	switch {
	case x == nil && minus:
		return b.build("NEG", y.Span, y)
	case x == nil:
		return y
	case minus:
		return b.build("-", x.Span.Cover(y.Span), x, y)
	}
	return b.build("+", x.Span.Cover(y.Span), x, y)
}

// solveDoubles returns links for "u - v op constant". Moving v across changes how the sum rounds,
// so the bound is moved outwards by more than any rounding, and the term still runs.
func (b *binder) solveDoubles(t *term, x *Node, op string, y *Node) (links []link) {
	const rounding, largest = 1e-15, 1e290 // below largest, adding the constant cannot overflow
	if x.Op() != "-" || !isNonNullConstant(y) || math.Abs(y.Value.Float()) > largest {
		return nil
	}
	double := func(f float64) *Node { return b.constant(value.OfFloat(f), y.Span) }
	for i, held := range x.Args {
		other, k, table := x.Args[1-i], y.Value.Float()*float64(1-2*i), tablesOf(held).sole()
		if table < 0 || tablesOf(other).has(table) {
			continue
		}
		margin := b.plus(b.build("*", x.Span, b.build("ABS", x.Span, other), double(rounding)), double(math.Abs(k)*rounding), false)
		for _, op := range widened(op, i == 1, true) {
			links = append(links, link{Link{held, op, b.plus(b.plus(other, double(k), false), margin, op[0] == '>')}, table})
		}
		t.inexact = true
	}
	return links
}
