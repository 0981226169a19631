package machine

import (
	"math/big"
	"math/bits"

	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/exec/internal/vec"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// exact is num / 10^scale / den for each row, where den is positive. Carrying the denominator
// keeps a quotient exact, and turns its comparison into multiplication.
type exact struct {
	num, den ints
	scale    int
}

func whole(x ints) exact { return exact{x, one, 0} }

func (e *exact) isLost() bool { return e.num.lost || e.den.lost }

// exact returns s, which is lost unless it is in 64-bit integers.
func (s *slot) exact() exact {
	switch {
	case s.has(vec.Ints):
		return exact{ints{Lanes: s.Data, lo: s.Min, hi: s.Max, bounded: s.Bounded}, s.den, s.Scale}
	case s.kind == constant:
		return s.fixed
	}
	return whole(ints{lost: true})
}

// exactConstant returns a constant, which is lost unless it is in 64-bit integers.
func (m *Machine) exactConstant(n *planner.Node) exact {
	units, scale, ok := n.Value.Scaled()
	switch {
	case ok:
		return exact{fixed(units), one, scale}
	case n.Value.IsNull():
		return whole(one) // it stands for no row, and is safe to divide by
	case !n.Type.IsExact():
		return whole(ints{lost: true})
	}
	e, ok := m.quotients[n]
	if !ok {
		num, den := n.Value.Ratio()
		ratio := new(big.Rat).Quo(num.Rat(), den.Rat())
		e = exact{fixed(ratio.Num().Int64()), fixed(ratio.Denom().Int64()), 0}
		e.num.lost = !ratio.Num().IsInt64() || !ratio.Denom().IsInt64()
		if m.quotients == nil {
			m.quotients = map[*planner.Node]exact{}
		}
		m.quotients[n] = e
	}
	return e
}

// setExact stores e in s, and reports whether it could.
func (m *Machine) setExact(s *slot, e exact) bool {
	if e.isLost() || e.scale >= len(powers) {
		return false
	}
	if e.num.isFixed() {
		e.num.Lanes = calc{m, m.live}.lanes(e.num, e.num.width())
	}
	s.kind, s.Form, s.Data, s.den, s.Scale = stored, vec.Ints, e.num.Lanes, e.den, e.scale
	s.Bounded, s.Min, s.Max = e.num.bounded, e.num.lo, e.num.hi
	return true
}

// asNumber returns 1 in the rows of mask and 0 in the others.
func (m *Machine) asNumber(mask []uint64) exact {
	return whole(calc{m, m.live}.pick(mask, fixed(0), one))
}

// align returns the numerators of a and b over the product of their denominators, at one scale.
func (c calc) align(a, b exact) (x, y ints, scale int) {
	scale = max(a.scale, b.scale)
	return c.mul(a.num, c.mul(b.den, power(scale-a.scale))), c.mul(b.num, c.mul(a.den, power(scale-b.scale))), scale
}

// choose returns b in the rows of mask and a in the others, which are among kept.
func (c calc) choose(mask, kept []uint64, a, b exact) exact {
	scale := max(a.scale, b.scale)
	x, y := calc{c.Machine, kept}.mul(a.num, power(scale-a.scale)), calc{c.Machine, mask}.mul(b.num, power(scale-b.scale))
	return exact{c.pick(mask, x, y), c.pick(mask, a.den, b.den), scale}
}

func (m *Machine) arithmetic(op string, out *slot, args []*slot) bool {
	if args[0].Type == value.Double {
		return m.floatArithmetic(op, out, args)
	}
	c := calc{m, m.strict(out, args...)}
	a, b := args[0].exact(), args[len(args)-1].exact()
	if a.isLost() || b.isLost() {
		return false
	}
	if op == "/" || op == "%" || op == "DIV" {
		zero := m.mask()
		if c.test(kernel.Equal, zero, b.num, fixed(0)); !kernel.IsEmpty(zero) {
			m.andNot(m.ownValid(out), c.rows, zero)
			c.rows = out.Valid
		}
	}
	switch op {
	case "+", "-", "%":
		x, y, scale := c.align(a, b)
		a.den, a.scale = c.mul(a.den, b.den), scale
		switch op {
		case "+":
			a.num = c.add(x, y)
		case "-":
			a.num = c.sub(x, y)
		default:
			a.num = c.rem(x, y)
		}
	case "*":
		a = exact{c.mul(a.num, b.num), c.mul(a.den, b.den), a.scale + b.scale}
	case "/":
		sign, shared := c.sign(b.num), min(a.scale, b.scale)
		a = exact{c.mul(a.num, c.mul(c.mul(b.den, power(b.scale-shared)), sign)), c.mul(a.den, c.mul(b.num, sign)), a.scale - shared}
	case "DIV":
		x, y, _ := c.align(a, b)
		a = whole(c.quo(x, y))
	case "&", "|":
		a = whole(c.bitwise(op, a, b))
	case "NEG":
		a.num = c.sub(fixed(0), a.num)
	case "ABS":
		a.num = c.mul(a.num, c.sign(a.num))
	case "GREATEST", "LEAST":
		if len(args) > 2 {
			return false
		}
		x, y, _ := c.align(a, b)
		if x.lost || y.lost {
			return false
		}
		if op == "GREATEST" {
			x, y = y, x
		}
		better := m.mask()
		c.test(kernel.Greater, better, x, y)
		a = c.choose(better, c.rows, a, b)
	default:
		if len(args) == 1 {
			b = whole(fixed(0))
		}
		a = c.round(op, a, b)
	}
	return m.setExact(out, a)
}

// bitwise computes & or | on whole numbers that are not negative.
func (c calc) bitwise(op string, a, b exact) ints {
	c.bound(&a.num)
	if c.bound(&b.num); a.scale+b.scale > 0 || !a.den.isOne() || !b.den.isOne() || min(a.num.lo, b.num.lo) < 0 {
		return ints{lost: true}
	}
	loop, out := kernel.And, ints{Lanes: c.buffer(8), hi: min(a.num.hi, b.num.hi), bounded: true}
	if op == "|" {
		loop, out.hi = kernel.Or, 1<<bits.Len64(uint64(a.num.hi|b.num.hi))-1
	}
	c.level.Combine(loop, kernel.As[uint64](out.Lanes), kernel.As[uint64](c.lanes(a.num, 8)), kernel.As[uint64](c.lanes(b.num, 8)))
	return out
}

// round computes FLOOR, CEIL, ROUND or TRUNCATE, to a constant number of places after the point.
func (c calc) round(op string, a, places exact) exact {
	if !places.num.isFixed() || !places.den.isOne() || places.scale != 0 || uint64(places.num.lo) >= uint64(len(powers)) {
		return whole(ints{lost: true})
	}
	scale := int(places.num.lo)
	shared := min(scale, a.scale)
	num, den := c.mul(a.num, power(scale-shared)), c.mul(a.den, power(a.scale-shared))
	if num.lost || den.lost || den.isOne() {
		return exact{num, den, scale}
	}
	// Division goes towards zero, so push each row away from zero by as much as it should carry.
	switch op {
	case "ROUND":
		num = c.add(num, c.mul(c.sign(num), c.quo(den, fixed(2))))
	case "FLOOR":
		num = c.add(num, c.mul(c.quo(c.sub(c.sign(num), one), fixed(2)), c.sub(den, one)))
	case "CEIL":
		num = c.add(num, c.mul(c.quo(c.add(c.sign(num), one), fixed(2)), c.sub(den, one)))
	}
	return exact{c.quo(num, den), one, scale}
}
