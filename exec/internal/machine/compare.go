package machine

import (
	"math/bits"

	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// This file holds the comparisons of two values that both vary.

var comparisons = ops(op.Equal, op.NotEqual, op.Less, op.LessOrEqual, op.Greater, op.GreaterOrEqual, op.Identical)

var comparePaths = []path{
	{name: "compare", ops: comparisons, run: (*Machine).compare},
	{name: "among", ops: ops(op.Between), run: (*Machine).among},
	{name: "among", ops: ops(op.In), takes: someVary, run: (*Machine).among},
}

func someVary(n *planner.Node) bool { return !restAreConstant(n) }

// order sets dst to the rows where a stands to b in one of the given ways, and reports whether it
// has a fast path for them. NULL is already ruled out, so every comparison is > or =, swapped or negated.
func (c calc) order(holds op.Outcomes, dst []uint64, a, b *slot) bool {
	negated := bits.OnesCount8(uint8(holds)) == 2
	if negated {
		holds = ^holds & (op.Below | op.Same | op.Above)
	}
	equal := holds == op.Same
	if holds == op.Below {
		a, b = b, a
	}
	loop, floatLoop := kernel.Greater, kernel.FloatGreater
	if equal {
		loop, floatLoop = kernel.Equal, kernel.FloatEqual
	}
	used := c.used
	switch {
	case a.kind == truth && b.kind == truth:
		for i := range dst {
			if equal {
				dst[i] = c.rows[i] &^ (a.bits[i] ^ b.bits[i])
			} else {
				dst[i] = c.rows[i] & a.bits[i] &^ b.bits[i]
			}
		}
	case a.Type == value.Double:
		c.level.Compare(floatLoop, dst, c.rows, c.floats(a), c.floats(b))
	case a.Type == value.Text:
		c.orderText(equal, dst, a, b)
	case !c.orderExact(loop, dst, a.exact(), b.exact()):
		return false
	}
	c.used = used
	if negated {
		c.andNot(dst, c.rows, dst)
	}
	return true
}

// orderExact sets dst to the rows where a op b, unless that takes more than 128 bits.
func (c calc) orderExact(op kernel.Op, dst []uint64, a, b exact) bool {
	x, y, _ := c.align(a, b)
	if x.lost || y.lost {
		return false
	}
	c.test(op, dst, x, y)
	return true
}

// keep sets dst to the rows that pass.
func (c calc) keep(dst []uint64, pass func(i int) bool) {
	for w, rows := range c.rows {
		var passed uint64
		for ; rows != 0; rows &= rows - 1 {
			bit := bits.TrailingZeros64(rows) & 63
			passed |= kernel.Bit(pass(w<<6|bit)) << bit
		}
		dst[w] = passed
	}
}

func (m *Machine) compare(in *instruction, out *slot, args []*slot) bool {
	d, a, b := definition(in.node), args[0], args[1]
	out.kind = truth
	if !(calc{m, m.strict(out, a, b)}).order(d.Holds, out.bits, a, b) {
		return false
	}
	if d.Code == op.Identical {
		x, y := m.known(a), m.known(b)
		for i, live := range m.live {
			out.bits[i] |= live &^ (x[i] | y[i])
		}
		out.Valid = nil
	}
	return true
}

// among is BETWEEN, as an AND of comparisons with the first argument, or IN, as an OR of them.
func (m *Machine) among(in *instruction, out *slot, args []*slot) bool {
	d, x := definition(in.node), args[0]
	isList := d.Code == op.In
	decided, unknown, passed, rows := m.mask(), m.mask(), m.mask(), m.mask()
	clear(decided)
	clear(unknown)
	for i, y := range args[1:] {
		decides := op.Same
		if !isList {
			decides = misses(d, i)
		}
		masksOut := m.masksOut
		m.and(rows, m.known(x), m.known(y))
		m.andNot(rows, rows, decided)
		if !(calc{m, rows}).order(decides, passed, x, y) {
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
	out.kind = truth
	if isList {
		copy(out.bits, decided)
	} else {
		m.andNot(out.bits, out.Valid, decided)
	}
	return true
}

// misses returns the ways in which a value misses bound 0 or bound 1 of a BETWEEN.
func misses(between *builtin.Definition, bound int) op.Outcomes {
	side, open := op.Below, between.OpenLow
	if bound == 1 {
		side, open = op.Above, between.OpenHigh
	}
	if open {
		return side | op.Same
	}
	return side
}
