package value

import "math"

// This file holds the functions of numbers that also take a DOUBLE, and the bit operators.

// arithmetic applies one of two definitions, by the type of its operands.
func arithmetic(exact func(a, b Value) Value, float func(a, b float64) float64) body {
	return func(a []Value) Value {
		if a[0].tag.typ == Double || a[1].tag.typ == Double {
			return OfFloat(float(a[0].Float(), a[1].Float()))
		}
		return exact(a[0], a[1])
	}
}

func divideFloats(a, b float64) float64 {
	if b == 0 {
		return math.NaN()
	}
	return a / b
}

func negation(a []Value) Value {
	if a[0].tag.typ == Double {
		return OfFloat(-a[0].Float())
	}
	return negate(a[0])
}

func absolute(a []Value) Value {
	if a[0].tag.typ == Double {
		return OfFloat(math.Abs(a[0].Float()))
	}
	if a[0].sign() < 0 {
		return negate(a[0])
	}
	return a[0]
}

// rounded is FLOOR, CEIL, ROUND or TRUNCATE. A DOUBLE is scaled, rounded and scaled back, as in MySQL.
func rounded(mode rounding, float func(float64) float64) body {
	return func(a []Value) Value {
		var places int64
		if len(a) > 1 {
			places = a[1].count()
		}
		switch {
		case a[0].tag.typ != Double && len(a) == 1:
			return whole(a[0], mode)
		case a[0].tag.typ != Double:
			return round(a[0], places, mode)
		}
		x, scale := a[0].Float(), math.Pow10(int(min(max(places, -places), 400)))
		switch {
		case math.IsInf(x, 0), places >= 0 && (x == 0 || math.IsInf(x*scale, 0)):
			return a[0]
		case places >= 0:
			return OfFloat(float(x*scale) / scale)
		case math.IsInf(scale, 0):
			return OfFloat(0)
		}
		return OfFloat(float(x/scale) * scale)
	}
}

func ofFloats(f func(float64) float64) body {
	return func(a []Value) Value { return OfFloat(f(a[0].Float())) }
}

// logarithm returns a logarithm that is NULL at zero, and exact at the powers of its base.
func logarithm(log func(float64) float64, base float64) func(float64) float64 {
	return func(x float64) float64 {
		if x <= 0 {
			return math.NaN()
		}
		shift := 0.0
		if x < 0x1p-1022 { // math.Log misreads subnormal numbers on some processors
			x, shift = x*0x1p54, log(0x1p54)
		}
		y := log(x) - shift
		if n := math.Round(y); base != 0 && shift == 0 && math.Abs(y-n) < 1e-12 && power(base, n) == x {
			return n
		}
		return y
	}
}

var ln = logarithm(math.Log, 0)

// logToBase is LOG(x) or LOG(base, x).
func logToBase(a []Value) Value {
	if len(a) == 1 {
		return OfFloat(ln(a[0].Float()))
	}
	return OfFloat(divideFloats(ln(a[1].Float()), ln(a[0].Float())))
}

func arctangent(a []Value) Value {
	if len(a) == 1 {
		return OfFloat(math.Atan(a[0].Float()))
	}
	return OfFloat(math.Atan2(a[0].Float(), a[1].Float()))
}

// power is math.Pow, save that a whole exponent is worked at twice the precision. math.Pow
// rounds at each multiplication, and so would make POW(10, -5) differ from 1e-5.
func power(x, y float64) float64 {
	rough := math.Pow(x, y)
	switch size := math.Abs(rough); {
	case x == 0 && y < 0:
		return math.NaN() // a division by zero
	case y != math.Trunc(y) || y == 2 || math.Abs(y) > 1<<30 || !(1e-290 < size && size < 1e290):
		return rough
	}
	product := func(a, aLow, b, bLow float64) (float64, float64) {
		high := float64(a * b)
		low := math.FMA(a, b, -high) + (a*bLow + aLow*b)
		return high + low, low - (high + low - high)
	}
	p, pLow, xLow := 1.0, 0.0, 0.0
	for n := int(math.Abs(y)); n > 0; n >>= 1 {
		if n&1 != 0 {
			p, pLow = product(p, pLow, x, xLow)
		}
		x, xLow = product(x, xLow, x, xLow)
	}
	if y >= 0 {
		return p
	}
	q := 1 / p
	return q + q*(math.FMA(-q, p, 1)-q*pLow)
}

// bitwise applies op to unsigned 64-bit operands, taking a negative one in two's complement.
func bitwise(op func(a, b uint64) uint64) body {
	return func(a []Value) Value {
		var operands [2]uint64
		for i, v := range a {
			if v = v.integer(); v.tag.typ == Bigint {
				operands[i] = uint64(v.n)
			} else if n := v.Decimal().BigInt(); !v.IsNull() && n.IsUint64() {
				operands[i] = n.Uint64()
			} else {
				return Value{}
			}
		}
		return ofUint(op(operands[0], operands[1]))
	}
}
