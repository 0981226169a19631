package machine

import (
	"math"

	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/exec/internal/vec"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// floats returns the lanes of a DOUBLE.
func (m *Machine) floats(s *slot) kernel.Lanes {
	if s.kind == constant {
		return m.fillFloats(s.konst.Float())
	}
	return s.Data
}

func (m *Machine) fillFloats(f float64) kernel.Lanes {
	return calc{m, m.live}.lanes(fixed(int64(math.Float64bits(f))), 8)
}

// setFloats stores x in s, with NULL for each NaN.
func (m *Machine) setFloats(s *slot, x kernel.Lanes) {
	rows := m.known(s)
	m.level.Compare(kernel.FloatEqual, m.ownValid(s), rows, x, x)
	s.Form, s.Data = vec.Floats, x
}

func (m *Machine) floatArithmetic(op string, out *slot, args []*slot) bool {
	var loop kernel.Op
	switch op {
	case "+":
		loop = kernel.FloatAdd
	case "-":
		loop = kernel.FloatSub
	case "*", "NEG", "ABS":
		loop = kernel.FloatMul
	case "/":
		loop = kernel.FloatDiv
	default:
		return len(args) == 1 && m.floatFunction(op, out, args[0])
	}
	rows, x, dst := m.strict(out, args...), m.floats(args[0]), m.buffer(8)
	var y kernel.Lanes
	if len(args) == 2 {
		y = m.floats(args[1])
	} else {
		y = m.fillFloats(-1)
	}
	m.level.Compute(loop, dst, rows, x, y)
	switch special := m.mask(); op {
	case "/":
		m.level.FloatWithin(special, rows, y, 0, 0)
		m.andNot(m.ownValid(out), rows, special)
	case "ABS":
		m.level.Within(special, rows, x, 0, math.MaxInt64) // the sign bit is clear
		m.level.Blend(dst, special, x)
	}
	m.setFloats(out, dst)
	return true
}

// floatFunction runs those that most CPUs have one instruction for.
func (m *Machine) floatFunction(op string, out, arg *slot) bool {
	m.strict(out, arg)
	x, dst := kernel.As[float64](m.floats(arg)), kernel.As[float64](m.buffer(8))
	each := func(f func(float64) float64) {
		for i, n := range x {
			dst[i] = f(n)
		}
	}
	switch op {
	case "FLOOR":
		each(math.Floor)
	case "CEIL":
		each(math.Ceil)
	case "ROUND":
		each(math.RoundToEven)
	case "SQRT":
		each(math.Sqrt)
	default:
		return false
	}
	m.setFloats(out, kernel.LanesOf(dst))
	return true
}

// cast has fast paths for the conversions that the planner adds, and between dates and timestamps.
func (m *Machine) cast(n *planner.Node, out, x *slot) bool {
	c, e := calc{m, m.strict(out, x)}, x.exact()
	switch to := n.Func.Qualifier(); {
	case x.kind == truth && to == "SIGNED":
		return m.setExact(out, m.asNumber(x.bits))
	case x.has(vec.Floats) && to == "BOOLEAN":
		out.kind = truth
		m.level.FloatWithin(out.bits, c.rows, x.Data, 0, 0)
		m.andNot(out.bits, c.rows, out.bits)
		return true
	case !x.has(vec.Ints):
		return false
	case x.Type.IsExact() && to == "BOOLEAN":
		out.kind = truth
		m.nonZero(out.bits, c.rows, x.Data)
		return true
	case x.Type.IsExact() && to == "DOUBLE":
		return c.toFloats(out, e.num, c.mul(e.den, power(e.scale)))
	case x.Type.IsTime() && out.Type == value.Date:
		return m.setExact(out, whole(c.days(x)))
	case x.Type == value.Date && to == "TIMESTAMP":
		return m.setExact(out, whole(c.mul(c.days(x), fixed(day))))
	}
	return false
}

// toFloats divides as floats, which rounds correctly while both sides convert exactly.
func (c calc) toFloats(out *slot, num, den ints) bool {
	const exactly = 1 << 53
	if !den.isOne() {
		c.bound(&num)
		if c.bound(&den); den.lost || den.hi > exactly || num.lo < -exactly || num.hi > exactly {
			return false
		}
	}
	convert := func(x ints) kernel.Lanes {
		if x.isFixed() {
			return c.fillFloats(float64(x.lo))
		}
		dst := c.buffer(8)
		c.level.ToFloat(dst, c.rows, c.lanes(x, x.width()))
		return dst
	}
	if out.Form, out.Data = vec.Floats, convert(num); !den.isOne() {
		c.level.Compute(kernel.FloatDiv, out.Data, c.rows, out.Data, convert(den))
	}
	return true
}
