package value

import (
	"cmp"
	"math"
	"math/big"

	"github.com/wherec/wherec/internal/arith"
)

// This file is arithmetic on exact numbers. Each operation tries 64 bits, then 128 (wide.go), and
// then fractions of any size.

// exact returns a number as an exact one: a DOUBLE by its shortest digits. Anything else is NULL.
func (v Value) exact() Value {
	switch {
	case v.tag.typ < Double:
		return v
	case v.tag.typ > Double || math.IsInf(v.Float(), 0):
		return Value{}
	}
	if f := v.Float(); f == math.Trunc(f) && math.Abs(f) < 1<<53 {
		return OfInt(int64(f))
	}
	return ofShortestDigits(v.Float())
}

func (v Value) nearestFloat() float64 {
	const lossless = 1 << 53
	if v.tag.typ > Double {
		return 0
	}
	if v.ptr == nil {
		den, ok := arith.Mul(max(v.den, 1), arith.Pow10(v.tag.scale))
		if ok && (den == 1 || arith.Magnitude(v.n) <= lossless && (v.den == 0 || den <= lossless)) {
			return float64(v.n) / float64(den) // only one step rounds
		}
	}
	if r, ok := v.ratio(); ok {
		if f, ok := r.nearestFloat(); ok {
			return f
		}
	}
	f, _ := v.fraction().rat().Float64()
	return f
}

func (v Value) sign() int {
	switch {
	case v.isWide():
		return int(v.den>>63 | 1)
	case v.ptr != nil:
		return v.fraction().num.Sign()
	}
	return cmp.Compare(v.n, 0)
}

// scaledLike returns n / 10^scale, as a BIGINT if neither operand is a DECIMAL.
func scaledLike(n int64, scale uint8, a, b Value) Value {
	return Value{n: n, tag: tag{typ: max(a.tag.typ, b.tag.typ, Bigint), scale: scale}}
}

// quotient returns n / 10^scale / den in lowest terms, for a positive den. It has no
// denominator if int64 can hold its digits.
func quotient(n int64, scale uint8, den int64) Value {
	common := int64(arith.GCD(arith.Magnitude(n), uint64(den)))
	v := Value{n: n / common, den: den / common, tag: tag{typ: Decimal, scale: scale}}
	for places := uint8(0); places+scale <= maxScale && arith.Pow10(maxScale)%v.den == 0; places++ {
		if arith.Pow10(places)%v.den == 0 {
			if n, ok := arith.Mul(v.n, arith.Pow10(places)/v.den); ok {
				return OfScaled(n, int(scale+places))
			}
			break
		}
	}
	return v
}

// align returns a and b as x and y over the one denominator 10^scale * den.
func align(a, b Value) (x, y int64, scale uint8, den int64, ok bool) {
	if a.ptr != nil || b.ptr != nil {
		return 0, 0, 0, 0, false
	}
	scale = max(a.tag.scale, b.tag.scale)
	x, xOK := arith.Mul(a.n, arith.Pow10(scale-a.tag.scale))
	y, yOK := arith.Mul(b.n, arith.Pow10(scale-b.tag.scale))
	den, ok = max(a.den, 1), xOK && yOK
	if ok && a.den != b.den {
		x, xOK = arith.Mul(x, max(b.den, 1))
		y, yOK = arith.Mul(y, den)
		den, ok = arith.Mul(den, max(b.den, 1))
	}
	return x, y, scale, den, ok && xOK && yOK
}

func compareExact(a, b Value) int {
	if x, y, _, _, ok := align(a, b); ok {
		return cmp.Compare(x, y)
	}
	if order, ok := compareWide(a, b); ok {
		return order
	}
	if s, t := a.sign(), b.sign(); s != t {
		return cmp.Compare(s, t)
	}
	return a.fraction().compare(b.fraction())
}

func negate(v Value) Value {
	if v.ptr != nil || v.n == math.MinInt64 {
		return multiply(v, OfInt(-1))
	}
	v.n, v.tag.typ = -v.n, max(v.tag.typ, Bigint)
	return v
}

func add(a, b Value) Value {
	x, y, scale, den, ok := align(a, b)
	switch sum, fits := arith.Add(x, y); {
	case !ok || !fits:
		if v, ok := addWide(a, b); ok {
			return v
		}
		return a.fraction().add(b.fraction()).value()
	case den > 1:
		return quotient(sum, scale, den)
	default:
		return scaledLike(sum, scale, a, b)
	}
}

func subtract(a, b Value) Value { return add(a, negate(b)) }

func multiply(a, b Value) Value {
	n, ok := arith.Mul(a.n, b.n)
	den, denOK := arith.Mul(max(a.den, 1), max(b.den, 1))
	switch scale := a.tag.scale + b.tag.scale; {
	case !ok || !denOK || scale > maxScale || a.ptr != nil || b.ptr != nil:
		if v, ok := multiplyWide(a, b); ok {
			return v
		}
		return a.fraction().mul(b.fraction()).value()
	case den > 1:
		return quotient(n, scale, den)
	default:
		return scaledLike(n, scale, a, b)
	}
}

func divide(a, b Value) Value {
	if !b.Bool() {
		return Value{}
	}
	if x, y, _, _, ok := align(a, b); ok && min(x, y) > math.MinInt64 {
		return quotient(x*int64(b.sign()), 0, max(y, -y))
	}
	if v, ok := divideWide(a, b); ok {
		return v
	}
	return a.fraction().mul(b.fraction().inverse()).value()
}

// divideWhole is DIV, which takes a DOUBLE by its shortest digits as MySQL does.
func divideWhole(a, b Value) Value {
	a, b = a.exact(), b.exact()
	if a.IsNull() || !b.Bool() {
		return Value{}
	}
	if x, y, _, _, ok := align(a, b); ok && x > math.MinInt64 {
		return OfInt(x / y)
	}
	if x, y, ok := alignWide(a, b); ok {
		q, _ := x.num.QuoRem(y.num)
		return whole(OfScaled128(q.Hi, q.Lo, 0), towardZero)
	}
	f, g := a.fraction(), b.fraction()
	q, _ := times(f.num, g.den).QuoRem(times(g.num, f.den), 0)
	return whole(OfDecimal(q), towardZero)
}

// remainder has the sign of a.
func remainder(a, b Value) Value {
	x, y, scale, den, ok := align(a, b)
	switch {
	case !b.Bool():
		return Value{}
	case ok && den == 1:
		return scaledLike(x%y, scale, a, b)
	case ok:
		return quotient(x%y, scale, den)
	}
	if x, y, ok := alignWide(a, b); ok {
		_, x.num = x.num.QuoRem(y.num)
		if v, ok := x.value(); ok {
			return v
		}
	}
	f, g := a.fraction(), b.fraction()
	_, r := times(f.num, g.den).QuoRem(times(g.num, f.den), 0)
	num, common := cancel(r, new(big.Int).Mul(f.den, g.den))
	return fraction{num, common}.value()
}

// A rounding says where a number between two steps goes. down and up equal the sign of the
// remainder that makes them leave the truncated result.
type rounding int

const (
	down       rounding = -1
	up         rounding = 1
	towardZero rounding = 2
	nearest    rounding = 3 // a half goes away from zero
)

// maxPlaces bounds the digits that rounding draws from a quotient, and that text or a caller may supply.
const maxPlaces = 1000

// round returns an exact number at so many decimal places, which may be negative.
func round(v Value, places int64, mode rounding) Value {
	places = max(-2*maxDigits, min(places, 2*maxDigits))
	if (v.isWide() || v.ptr == nil && v.den == 0) && places >= int64(v.tag.scale) {
		return v
	}
	if drop := int64(v.tag.scale) - places; v.ptr == nil && max(drop, -drop, places, -places) <= maxScale {
		n, nOK := arith.Mul(v.n, arith.Pow10(max(-drop, 0)))
		step, stepOK := arith.Mul(max(v.den, 1), arith.Pow10(max(drop, 0)))
		if nOK && stepOK {
			q, r := n/step, n%step
			if sign := cmp.Compare(r, 0); sign == int(mode) || mode == nearest && 2*arith.Magnitude(r) >= uint64(step) {
				q += int64(sign)
			}
			if q, ok := arith.Mul(q, arith.Pow10(max(-places, 0))); ok {
				return scaledLike(q, uint8(max(places, 0)), v, v)
			}
		}
	}
	if rounded, ok := roundWide(v, places, mode); ok {
		return rounded
	}
	f := v.fraction()
	if f.ends() && places >= -int64(f.num.Exponent()) {
		return v
	}
	if !f.ends() {
		places = min(places, maxPlaces)
	}
	// Only whole numbers are rounded up or down, so far past the first digit the answer is zero.
	if top := int64(f.num.NumDigits()) + int64(f.num.Exponent()) + 2; places < 0 && -places > top {
		return scaledLike(0, 0, v, v)
	}
	return OfDecimal(f.round(int32(places), mode))
}

// ended returns an exact number whose digits end, as [Value.Decimal] has them.
func (v Value) ended() Value {
	if _, _, _, ok := v.Scaled128(); ok {
		return v
	}
	if r, ok := v.ratio(); ok {
		if digits, ok := r.value(); ok && (digits.isWide() || digits.den == 0) {
			return digits
		}
		// From 1e-7 on, 16 places hold 10 significant digits.
		if math.Abs(v.Float()) > 1e-7 && !r.ends() {
			return round(v, 16, nearest)
		}
	}
	if f := v.fraction(); v.ptr == nil || !f.ends() {
		return OfDecimal(f.decimal())
	}
	return v
}

// whole rounds an exact number to an integer, which is a BIGINT if it fits.
func whole(v Value, mode rounding) Value {
	v = round(v, 0, mode)
	if v.ptr == nil && !v.IsNull() {
		return OfInt(v.n / arith.Pow10(v.tag.scale))
	}
	return v
}

// integer rounds any number as MySQL does: a DOUBLE to even, the rest away from zero.
func (v Value) integer() Value {
	if v.tag.typ != Double {
		return whole(v, nearest)
	}
	switch f := math.RoundToEven(v.Float()); {
	case -1<<63 <= f && f < 1<<63:
		return OfInt(int64(f))
	case 0 < f && f < 1<<64:
		return ofUint(uint64(f))
	}
	return v.exact()
}

// count rounds a number to a position, length or amount. One that is past any text or calendar
// is clamped, so that sums of a few cannot overflow.
func (v Value) count() int64 {
	const limit = 1 << 60
	if v.tag.typ != Bigint {
		n := v.integer()
		if n.tag.typ != Bigint {
			return limit * int64(Compare(v, OfInt(0)))
		}
		v = n
	}
	return max(-limit, min(v.n, limit))
}

func ofUint(n uint64) Value {
	if n > math.MaxInt64 {
		return OfScaled128(0, n, 0)
	}
	return OfInt(int64(n))
}
