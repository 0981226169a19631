package machine

import (
	"math"
	"slices"

	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/exec/internal/vec"
	"github.com/wherec/wherec/internal/arith"
	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

// This file holds the conversions among numbers, and those between dates and timestamps.

var castPaths = []path{
	cast(ops(op.ToBoolean), is(value.Double), calc.floatsToTruth),
	cast(ops(op.ToBoolean), isNumeral, calc.exactToTruth),
	cast(ops(op.ToDouble), isNumeral, func(c calc, _ *builtin.Definition, out, x *slot) bool {
		out.Form, out.Data = vec.Floats, c.toFloats(x)
		return true
	}),
	castToExact(ops(op.ToSigned), is(value.Boolean), func(c calc, x *slot) ints { return c.asNumber(x.bits).num }),
	castToExact(ops(op.Sign), is(value.Double), calc.signOfFloats),
	castToExact(ops(op.ToDate, op.Date), value.Type.IsTime, calc.days),
	castToExact(ops(op.ToTimestamp), is(value.Date), calc.micros),
	cast(ops(op.ToSigned, op.ToUnsigned, op.ToDecimal), isNumeral, func(c calc, d *builtin.Definition, out, x *slot) bool {
		e := x.exact()
		return !e.isLost() && c.setWithinType(d, out, c.round(op.Round, e, d.Scale))
	}),
	cast(ops(op.ToSigned, op.ToUnsigned), is(value.Double), func(c calc, d *builtin.Definition, out, x *slot) bool {
		return c.setWithinType(d, out, whole(c.nearestIntegers(c.floats(x))))
	}),
	cast(ops(op.ToDecimal), is(value.Double), calc.floatsToDecimal),
}

func is(t value.Type) func(value.Type) bool { return func(u value.Type) bool { return u == t } }

func isNumeral(t value.Type) bool { return t == value.Bigint || t == value.Decimal }

// A conversion is a routine for a cast, which has already been made NULL where its operand is.
type conversion func(c calc, cast *builtin.Definition, out, x *slot) bool

// cast is the path for conversions from some types.
func cast(codes []op.Code, from func(value.Type) bool, convert conversion) path {
	return path{
		name: "cast", ops: codes,
		takes: func(n *planner.Node) bool { return from(n.Args[0].Type) },
		run: func(m *Machine, in *instruction, out *slot, args []*slot) bool {
			return convert(calc{m, m.strict(out, args[0])}, definition(in.node), out, args[0])
		},
	}
}

func castToExact(codes []op.Code, from func(value.Type) bool, convert func(c calc, x *slot) ints) path {
	return cast(codes, from, func(c calc, _ *builtin.Definition, out, x *slot) bool {
		return c.setExact(out, whole(convert(c, x)))
	})
}

func (c calc) floatsToTruth(_ *builtin.Definition, out, x *slot) bool {
	out.kind = truth
	c.level.FloatWithin(out.bits, c.rows, c.floats(x), 0, 0)
	c.andNot(out.bits, c.rows, out.bits)
	return true
}

func (c calc) exactToTruth(_ *builtin.Definition, out, x *slot) bool {
	e := x.exact()
	if e.isLost() {
		return false
	}
	out.kind = truth
	c.test(kernel.Equal, out.bits, e.num, zero)
	c.andNot(out.bits, c.rows, out.bits)
	return true
}

// setWithinType stores a rounded number, with NULL in the rows that a cast's type cannot hold.
func (c calc) setWithinType(cast *builtin.Definition, out *slot, e exact) bool {
	if e.isLost() {
		return false
	}
	lo, hi := arith.Widen(math.MinInt64), arith.Widen(math.MaxInt64)
	switch cast.Code {
	case op.ToUnsigned:
		lo, hi = arith.Int128{}, arith.Int128{Lo: math.MaxUint64}
	case op.ToDecimal:
		lo, hi = arith.Extreme(-1), arith.Extreme(1)
		if digits := cast.Precision - cast.Scale + e.scale; digits <= arith.MaxScale128 {
			hi, _ = arith.WidePow10(digits).Sub(arith.Widen(1))
			lo = hi.Neg()
		}
	}
	held := c.mask()
	c.betweenWide(held, e.num, lo, hi)
	copy(c.ownValid(out), held)
	if _, fits := hi.Narrow(); fits && e.num.wide && e.num.Width > 0 {
		e.num = ints{Lanes: e.num.Lanes} // the rows that are left need no high word
	}
	return c.setExact(out, e)
}

func (c calc) signOfFloats(x *slot) ints {
	out := c.result(4, -1, 1)
	c.level.FromFloat(kernel.Sign, out.Lanes, c.rows, c.floats(x))
	return out
}

// nearestIntegers rounds to even. It loses the result if some row needs more than 64 bits.
func (c calc) nearestIntegers(x kernel.Lanes) ints {
	small := c.mask()
	c.level.FloatWithin(small, c.rows, x, math.MinInt32, math.MaxInt32)
	if slices.Equal(small, c.rows) {
		out := ints{Lanes: c.buffer(4)}
		c.level.FromFloat(kernel.Nearest, out.Lanes, c.rows, x)
		return out
	}
	dst, floats := kernel.As[int64](c.buffer(8)), kernel.As[float64](x)
	for i := range kernel.Rows(c.rows) {
		if math.Abs(floats[i]) >= 1<<63 {
			return lost
		}
		dst[i] = int64(math.RoundToEven(floats[i]))
	}
	return ints{Lanes: kernel.LanesOf(dst)}
}

// floatsToDecimal rounds each DOUBLE itself, which agrees with rounding its shortest digits unless
// it is near a half. Those rows, and large ones, get the scalar definition.
func (c calc) floatsToDecimal(d *builtin.Definition, out, x *slot) bool {
	if d.Scale > arith.MaxScale64 {
		return false
	}
	dst, floats, factor := kernel.As[int64](c.buffer(8)), kernel.As[float64](c.floats(x)), math.Pow10(d.Scale)
	for i := range kernel.Rows(c.rows) {
		scaled := float64(floats[i] * factor)
		units := math.RoundToEven(scaled)
		if math.Abs(scaled-units) < 0.5-math.Abs(scaled)*0x1p-50 {
			dst[i] = int64(units)
			continue
		}
		c.pair[0] = value.OfFloat(floats[i])
		n, scale, isScaled := d.Values(c.pair[:1]).Scaled()
		if !isScaled || scale > d.Scale {
			return false
		}
		n, fits := arith.Mul(n, arith.Pow10(d.Scale-scale))
		if !fits {
			return false
		}
		dst[i] = n
	}
	return c.setWithinType(d, out, exact{ints{Lanes: kernel.LanesOf(dst)}, one, d.Scale})
}

// toFloats returns the float64 nearest to each row of a number.
func (c calc) toFloats(x *slot) kernel.Lanes {
	if x.Type == value.Double {
		return c.floats(x)
	}
	e, dst := x.exact(), c.buffer(8)
	num, den := e.num, c.mul(e.den, power(e.scale))
	convert := func(dst kernel.Lanes, n ints) kernel.Lanes {
		if n.isFixed() {
			c.level.Fill(dst, c.rows, int64(math.Float64bits(float64(n.lo))))
		} else {
			c.level.ToFloat(dst, c.rows, c.lanes(n, n.width()))
		}
		return dst
	}
	const lossless = 1 << 53
	floats := kernel.As[float64](dst)
	switch {
	case num.lost || den.lost:
		for i := range kernel.Rows(c.rows) {
			floats[i] = c.value(x, i).Float()
		}
	case !num.wide && den.isOne():
		convert(dst, num)
	case c.allBetween(num, -lossless, lossless) && c.allBetween(den, 0, lossless) && !num.wide && !den.wide:
		top, bottom := kernel.As[float64](convert(c.buffer(8), num)), kernel.As[float64](convert(c.buffer(8), den))
		c.level.Apply(&kernel.Step{Op: kernel.Quotient}, floats, top, bottom, c.rows, c.mask())
	case !num.wide && !den.wide && c.allBetween(den, 0, kernel.MaxRatioDivisor):
		c.level.Ratio(dst, c.rows, c.lanes(num, 8), convert(c.buffer(8), den))
	default:
		top, bottom := c.words(num), c.words(den)
		for i := range kernel.Rows(c.rows) {
			floats[i] = math.Copysign(top.at(i).Magnitude().Over(bottom.at(i).Magnitude()), float64(top.high[i]))
		}
	}
	return dst
}
