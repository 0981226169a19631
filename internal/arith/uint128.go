package arith

import (
	"math"
	"math/bits"
	"strconv"
)

// This file holds magnitudes of 128 bits, on which signed multiplication, division and printing rest.

// A Uint128 is Hi * 2^64 + Lo.
type Uint128 struct{ Hi, Lo uint64 }

// IsZero reports whether x is 0.
func (x Uint128) IsZero() bool { return x.Hi|x.Lo == 0 }

// Less reports whether x < y, without a branch.
func (x Uint128) Less(y Uint128) bool {
	_, borrow := bits.Sub64(x.Lo, y.Lo, 0)
	_, borrow = bits.Sub64(x.Hi, y.Hi, borrow)
	return borrow != 0
}

// BitLen returns the number of bits that x needs.
func (x Uint128) BitLen() int {
	if x.Hi == 0 {
		return bits.Len64(x.Lo)
	}
	return 64 + bits.Len64(x.Hi)
}

// Sub returns x - y, for a y no greater than x.
func (x Uint128) Sub(y Uint128) Uint128 {
	lo, borrow := bits.Sub64(x.Lo, y.Lo, 0)
	return Uint128{x.Hi - y.Hi - borrow, lo}
}

// MulAdd returns the low 128 bits of x*times + plus. It is for a reader that counts its digits.
func (x Uint128) MulAdd(times, plus uint64) Uint128 {
	hi, lo := bits.Mul64(x.Lo, times)
	lo, carry := bits.Add64(lo, plus, 0)
	return Uint128{x.Hi*times + hi + carry, lo}
}

// Product returns all 256 bits of x * y.
func (x Uint128) Product(y Uint128) (hi, lo Uint128) {
	aHi, aLo := bits.Mul64(x.Lo, y.Lo)
	bHi, bLo := bits.Mul64(x.Hi, y.Lo)
	cHi, cLo := bits.Mul64(x.Lo, y.Hi)
	dHi, dLo := bits.Mul64(x.Hi, y.Hi)
	second, carry := bits.Add64(aHi, bLo, 0)
	third, carry := bits.Add64(bHi, dLo, carry)
	dHi += carry
	second, carry = bits.Add64(second, cLo, 0)
	third, carry = bits.Add64(third, cHi, carry)
	return Uint128{dHi + carry, third}, Uint128{second, aLo}
}

// QuoRem64 divides x by a y that is not zero.
func (x Uint128) QuoRem64(y uint64) (q Uint128, r uint64) {
	r = x.Hi
	if r >= y {
		q.Hi, r = r/y, r%y
	}
	q.Lo, r = bits.Div64(r, x.Lo, y)
	return q, r
}

// QuoRem divides x by a y that is not zero.
func (x Uint128) QuoRem(y Uint128) (q, r Uint128) {
	if y.Hi == 0 {
		q, r.Lo = x.QuoRem64(y.Lo)
		return q, r
	}
	// Dividing half of x by the top 64 bits of y gives the quotient, or one more.
	shift := uint(bits.LeadingZeros64(y.Hi))
	q.Lo, _ = bits.Div64(x.Hi>>1, x.Hi<<63|x.Lo>>1, y.Hi<<shift|y.Lo>>(64-shift))
	q.Lo = max(q.Lo>>(63-shift), 1) - 1
	r = x.Sub(y.MulAdd(q.Lo, 0))
	if !r.Less(y) {
		q.Lo, r = q.Lo+1, r.Sub(y)
	}
	return q, r
}

// GCD returns the greatest common divisor of x and y.
func (x Uint128) GCD(y Uint128) Uint128 {
	for !y.IsZero() {
		_, r := x.QuoRem(y)
		x, y = y, r
	}
	return x
}

// Signed returns x or -x, and whether it fits. The least Int128 counts as not fitting.
func (x Uint128) Signed(negative bool) (Int128, bool) {
	n := Int128{int64(x.Hi), x.Lo}
	if negative {
		n = n.Neg()
	}
	return n, x.Hi <= math.MaxInt64
}

// Append appends the decimal digits of x.
func (x Uint128) Append(dst []byte) []byte {
	if x.Hi == 0 {
		return strconv.AppendUint(dst, x.Lo, 10)
	}
	first, last := x.QuoRem64(1e18)
	dst = first.Append(dst)
	end := len(dst) - 1
	digit := dst[end]
	dst = strconv.AppendUint(dst[:end], 1e18+last, 10) // the leading 1 keeps the zeros after it
	dst[end] = digit
	return dst
}

// Over returns the float64 nearest to x / y, for a y that is not zero.
func (x Uint128) Over(y Uint128) float64 {
	if x.IsZero() {
		return 0
	}
	// Long division draws 63 or 64 bits, the last of which also records whether any are left.
	xLen, yLen := x.BitLen(), y.BitLen()
	x, y = x.shiftLeft(uint(128-xLen)), y.shiftLeft(uint(128-yLen))
	q, _ := bits.Div64(x.Hi>>1, x.Hi<<63|x.Lo>>1, y.Hi) // too great by at most 2
	wantHi, wantLo := Uint128{Lo: x.Hi >> 1}, Uint128{x.Hi<<63 | x.Lo>>1, x.Lo << 63}
	hi, lo := y.Product(Uint128{Lo: q})
	for wantHi.Less(hi) || wantHi == hi && wantLo.Less(lo) {
		q--
		hi, lo = y.Product(Uint128{Lo: q})
	}
	if lo != wantLo {
		q |= 1
	}
	return float64(q) * math.Float64frombits(uint64(1023+xLen-yLen-63)<<52)
}

func (x Uint128) shiftLeft(n uint) Uint128 {
	if n >= 64 {
		return Uint128{Hi: x.Lo << (n - 64)}
	}
	return Uint128{x.Hi<<n | x.Lo>>(64-n), x.Lo << n}
}
