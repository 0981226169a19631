package kernel

import (
	"math"
	"math/bits"
)

// Compute sets dst to a op b. All three have one width, 4 or 8, and may be the same lanes.
func (l Level) Compute(op Op, dst Lanes, live []uint64, a, b Lanes) {
	n := a.Len()
	from := l.vector(op, dst.Bytes[:len(a.Bytes)], a, b.Bytes[:len(a.Bytes)], live, 0, 0)
	switch dst, a, b = dst.Slice(from, n), a.Slice(from, n), b.Slice(from, n); {
	case op == Quo:
		q, x, y := As[int32](dst), As[int32](a), As[int32](b)
		for i := range x {
			if y[i] == 0 {
				q[i] = math.MinInt32
			} else {
				q[i] = x[i] / y[i]
			}
		}
	case op >= FloatAdd:
		computeGo(op-FloatAdd+Add, As[float64](dst), As[float64](a), As[float64](b))
	case a.Width == 4:
		computeGo(op, As[int32](dst), As[int32](a), As[int32](b))
	default:
		computeGo(op, As[int64](dst), As[int64](a), As[int64](b))
	}
}

func computeGo[T int32 | int64 | float64](op Op, dst, a, b []T) {
	switch dst, b = dst[:len(a)], b[:len(a)]; op {
	case Add:
		for i := range a {
			dst[i] = a[i] + b[i]
		}
	case Sub:
		for i := range a {
			dst[i] = a[i] - b[i]
		}
	case Mul:
		for i := range a {
			dst[i] = a[i] * b[i]
		}
	default:
		for i := range a {
			dst[i] = a[i] / b[i]
		}
	}
}

// Affine sets dst to x*times + plus. Both have one width, 4 or 8.
func (l Level) Affine(dst Lanes, live []uint64, x Lanes, times, plus int64) {
	from := l.vector(affine, dst.Bytes[:len(x.Bytes)], x, nil, live, times, plus)
	if x.Width == 4 {
		affineGo(As[int32](dst)[from:], As[int32](x)[from:], int32(times), int32(plus))
	} else {
		affineGo(As[int64](dst)[from:], As[int64](x)[from:], times, plus)
	}
}

func affineGo[T int32 | int64](dst, x []T, times, plus T) {
	dst = dst[:len(x)]
	for i := range x {
		dst[i] = x[i]*times + plus
	}
}

// Divide sets dst to x / by, truncated, for lanes of 4 bytes and a positive divisor. It multiplies
// by a reciprocal that is rounded up by too little to change any quotient.
func (l Level) Divide(dst Lanes, live []uint64, x Lanes, by int32) {
	shift := 31 + bits.Len32(uint32(by-1))
	magic := (1<<shift + int64(by) - 1) / int64(by)
	from := l.vector(divide, dst.Bytes[:len(x.Bytes)], x, nil, live, magic, int64(shift))
	q := As[int32](dst)[from:]
	for i, n := range As[int32](x)[from:] {
		sign := int64(n >> 31)
		q[i] = int32((int64(n)^sign-sign)*magic>>(shift&63) ^ sign - sign)
	}
}

// Fill sets dst, of width 4 or 8, to k.
func (l Level) Fill(dst Lanes, live []uint64, k int64) {
	rest := dst.Slice(l.vector(fill, dst.Bytes, dst, nil, live, k, 0), dst.Len())
	Go.Affine(rest, nil, rest, 0, k)
}

// Blend copies the rows in mask from x to dst, and keeps the rest. Both have one width, 4 or 8.
func (l Level) Blend(dst Lanes, mask []uint64, x Lanes) {
	from := l.vector(blend, dst.Bytes[:len(x.Bytes)], x, nil, mask, 0, 0)
	if mask = mask[from/64 : Words(x.Len())]; x.Width == 4 {
		BlendSlices(As[int32](dst)[from:], mask, As[int32](x)[from:])
	} else {
		BlendSlices(As[int64](dst)[from:], mask, As[int64](x)[from:])
	}
}

// BlendSlices copies the rows in mask from x to dst.
func BlendSlices[T any](dst []T, mask []uint64, x []T) {
	for i := range Rows(mask) {
		dst[i] = x[i]
	}
}

// Resize copies integers from x to dst, which has another width.
func (l Level) Resize(dst Lanes, live []uint64, x Lanes) {
	from := 0
	dst = dst.Slice(0, x.Len())
	switch dst.Width {
	case 1:
		convertGo(As[int8](dst), x)
	case 2:
		convertGo(As[int16](dst), x)
	case 4:
		from = l.vector(to32, dst.Bytes, x, nil, live, 0, 0)
		convertGo(As[int32](dst)[from:], x.Slice(from, x.Len()))
	default:
		from = l.vector(to64, dst.Bytes, x, nil, live, 0, 0)
		convertGo(As[int64](dst)[from:], x.Slice(from, x.Len()))
	}
}

// ToFloat converts the integers in x to the nearest float64s.
func (l Level) ToFloat(dst Lanes, live []uint64, x Lanes) {
	from := l.vector(toFloat, dst.Slice(0, x.Len()).Bytes, x, nil, live, 0, 0)
	convertGo(As[float64](dst)[from:], x.Slice(from, x.Len()))
}

func convertGo[T Integer | float64](dst []T, x Lanes) {
	switch x.Width {
	case 1:
		copyAs(dst, As[int8](x))
	case 2:
		copyAs(dst, As[int16](x))
	case 4:
		copyAs(dst, As[int32](x))
	default:
		copyAs(dst, As[int64](x))
	}
}

func copyAs[T Integer | float64, S Integer](dst []T, x []S) {
	dst = dst[:len(x)]
	for i := range x {
		dst[i] = T(x[i])
	}
}

// Bounds returns bounds on the live rows of x, which must have some: the least and the greatest
// integer in the words that they are in, or in more words. It writes 128 bytes of scratch.
func (l Level) Bounds(x Lanes, live []uint64, scratch []byte) (lo, hi int64) {
	hi, lo = Limits(x.Width)
	from := l.vector(bounds, scratch[:128], x, nil, live, lo, hi)
	if from > 0 {
		lo, _ = boundsGo(Lanes{scratch[:64], x.Width}, lo, hi)
		_, hi = boundsGo(Lanes{scratch[64:128], x.Width}, lo, hi)
	}
	for n := x.Len(); from < n; from += 64 {
		if x.Width < 4 || live[from/64] != 0 {
			lo, hi = boundsGo(x.Slice(from, min(from+64, n)), lo, hi)
		}
	}
	return lo, hi
}

func boundsGo(x Lanes, lo, hi int64) (int64, int64) {
	switch x.Width {
	case 1:
		return extend(As[int8](x), lo, hi)
	case 2:
		return extend(As[int16](x), lo, hi)
	case 4:
		return extend(As[int32](x), lo, hi)
	}
	return extend(As[int64](x), lo, hi)
}

func extend[T Integer](x []T, lo, hi int64) (int64, int64) {
	for _, n := range x {
		lo, hi = min(lo, int64(n)), max(hi, int64(n))
	}
	return lo, hi
}
