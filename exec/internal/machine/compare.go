package machine

import (
	"math"

	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/exec/internal/vec"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// order sets dst to the rows where a op b, and reports whether it has a fast path for them.
// NULL is already ruled out, so every comparison is > or =, swapped or negated.
func (c calc) order(op string, dst []uint64, a, b *slot) bool {
	equal := op == "=" || op == "<>" || op == "<=>"
	if op == "<" || op == ">=" {
		a, b = b, a
	}
	loop := kernel.Greater
	if equal {
		loop = kernel.Equal
	}
	used := c.used
	switch {
	case a.kind == truth && b.kind == truth:
		for i := range dst {
			if dst[i] = c.rows[i] & a.bits[i] &^ b.bits[i]; equal {
				dst[i] = c.rows[i] &^ (a.bits[i] ^ b.bits[i])
			}
		}
	case a.Type == value.Double:
		c.level.Compare(loop-kernel.Greater+kernel.FloatGreater, dst, c.rows, c.floats(a), c.floats(b))
	case a.Type == value.Text:
		c.orderText(equal, dst, a, b)
	case a.has(vec.Wide) && b.has(vec.Wide) && a.Scale == b.Scale:
		c.keep(dst, func(i int) bool { return equal && a.wide(i) == b.wide(i) || !equal && b.wide(i).less(a.wide(i)) })
	default:
		x, y, _ := c.align(a.exact(), b.exact())
		if x.lost || y.lost {
			return false
		}
		c.test(loop, dst, x, y)
	}
	if c.used = used; op == "<>" || op == "<=" || op == ">=" {
		c.andNot(dst, c.rows, dst)
	}
	return true
}

// keep sets dst to the rows that pass.
func (c calc) keep(dst []uint64, pass func(i int) bool) {
	clear(dst)
	for i := range kernel.Rows(c.rows) {
		dst[i>>6] |= kernel.Bit(pass(i)) << (i & 63)
	}
}

func (m *Machine) compare(op string, out, a, b *slot) bool {
	out.kind = truth
	if !(calc{m, m.strict(out, a, b)}).order(op, out.bits, a, b) {
		return false
	}
	if op == "<=>" {
		x, y := m.known(a), m.known(b)
		for i, live := range m.live {
			out.bits[i] |= live &^ (x[i] | y[i])
		}
		out.Valid = nil
	}
	return true
}

// among is BETWEEN, as an AND of comparisons with the first argument, or IN, as an OR of them.
func (m *Machine) among(n *planner.Node, out *slot, args []*slot) bool {
	isList, x := n.Op() == "IN", args[0]
	decided, unknown, passed, rows := m.mask(), m.mask(), m.mask(), m.mask()
	clear(decided)
	clear(unknown)
	for i, y := range args[1:] {
		op := "="
		if !isList {
			op = failsBound(n.Func.Qualifier(), i)
		}
		masksOut := m.masksOut
		if m.and(rows, m.known(x), m.known(y)); !(calc{m, rows}).order(op, passed, x, y) {
			return false
		}
		m.masksOut = masksOut
		for w, live := range m.live {
			decided[w] |= passed[w]
			unknown[w] |= live &^ rows[w]
		}
	}
	m.andNot(unknown, unknown, decided)
	m.andNot(m.ownValid(out), m.live, unknown)
	if out.kind = truth; isList {
		copy(out.bits, decided)
	} else {
		m.andNot(out.bits, out.Valid, decided)
	}
	return true
}

// failsBound returns the comparison by which a value misses the lower or the upper bound of a BETWEEN.
func failsBound(ends string, upper int) string {
	open := ends != "" && ends[upper] == "()"[upper]
	return [2][2]string{{"<", "<="}, {">", ">="}}[upper][kernel.Bit(open)]
}

// within tests x against constant bounds.
func (m *Machine) within(pc int32, out, x *slot) bool {
	n, c := m.code[pc].node, calc{m, m.strict(out, x)}
	memo := &m.memo(pc).bounds
	if memo.scale != x.Scale {
		memo.prepare(n, x.Scale)
	}
	switch out.kind = truth; {
	case x.has(vec.Ints) && x.den.isOne():
		c.between(out.bits, ints{Lanes: x.Data, lo: x.Min, hi: x.Max, bounded: x.Bounded}, memo.lo, memo.hi)
	case x.has(vec.Floats):
		m.level.FloatWithin(out.bits, c.rows, x.Data, memo.floatLo, memo.floatHi)
	case x.has(vec.Wide):
		lo, hi := memo.wideLo, memo.wideHi
		c.keep(out.bits, func(i int) bool { return kernel.Bit(x.wide(i).less(lo))|kernel.Bit(hi.less(x.wide(i))) == 0 })
	default:
		return m.withinPlainly(n, out, x)
	}
	if memo.outside {
		m.andNot(out.bits, c.rows, out.bits)
	}
	return true
}

// withinPlainly pushes the bounds and compares with them.
func (m *Machine) withinPlainly(n *planner.Node, out, x *slot) (ok bool) {
	args := [3]*slot{x}
	for i, bound := range n.Args[1:] {
		args[i+1] = m.push(bound.Type)
		m.constant(args[i+1], bound)
	}
	if m.height -= len(n.Args) - 1; len(n.Args) == 2 {
		return m.compare(n.Op(), out, x, args[1])
	}
	return m.among(n, out, args[:])
}

// A scaledRange is a range in a column's own units, with both ends inside.
type scaledRange struct {
	scale            int
	outside          bool
	lo, hi           int64
	wideLo, wideHi   int128
	floatLo, floatHi float64
}

func (s *scaledRange) prepare(n *planner.Node, scale int) {
	r, outside, _ := rangeOf(n)
	*s = scaledRange{scale: scale, outside: outside}
	switch n.Args[0].Type {
	case value.Double:
		s.floatLo, s.floatHi = vec.FloatBounds(r)
	case value.Text:
	default:
		s.wideLo, s.wideHi = scaledBound(r.Low, scale, r.OpenLow, 1), scaledBound(r.High, scale, r.OpenHigh, -1)
		var loFits, hiFits bool
		s.lo, loFits = s.wideLo.narrow()
		s.hi, hiFits = s.wideHi.narrow()
		if !loFits && s.lo > 0 || !hiFits && s.hi < 0 {
			s.lo, s.hi = math.MaxInt64, math.MinInt64
		}
	}
}

func (m *Machine) logic(op string, out *slot, args []*slot) bool {
	x := args[0]
	switch out.kind = truth; op {
	case "NOT":
		m.andNot(out.bits, m.strict(out, x), x.bits)
	case "IS NULL":
		m.andNot(out.bits, m.live, m.known(x))
	case "IS TRUE":
		copy(out.bits, x.bits)
	case "IS FALSE":
		m.andNot(out.bits, m.known(x), x.bits)
	default:
		clear(out.bits)
		for w, rows := range m.strict(out, args...) {
			for _, x := range args {
				out.bits[w] ^= x.bits[w] & rows
			}
		}
	}
	return true
}
