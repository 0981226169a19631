package machine

import (
	"math"
	"math/bits"

	"github.com/wherec/wherec/exec/internal/kernel"
)

// ints is an integer for each live row. Its arithmetic never wraps: bounds on the operands
// usually rule overflow out and pick the narrowest kernel; if not, a checked loop runs; and if
// that overflows the result is lost, as is all that is computed from it.
type ints struct {
	kernel.Lanes       // of width 0 for a constant, which is lo
	lo, hi       int64 // if bounded
	bounded      bool
	lost         bool
}

var (
	one    = fixed(1)
	powers = [...]int64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18}
)

func fixed(n int64) ints { return ints{lo: n, hi: n, bounded: true} }

// power returns 10^n.
func power(n int) ints {
	if n >= len(powers) {
		return ints{lost: true}
	}
	return fixed(powers[n])
}

func (x *ints) isFixed() bool { return x.Width == 0 }
func (x *ints) isOne() bool   { return x.Width == 0 && x.lo == 1 && !x.lost }

func (x *ints) at(i int) int64 {
	if x.isFixed() {
		return x.lo
	}
	return x.At(i)
}

func add(a, b int64) (int64, bool)      { return a + b, (a+b > a) == (b > 0) }
func subtract(a, b int64) (int64, bool) { return a - b, (a-b < a) == (b > 0) }

func multiply(a, b int64) (int64, bool) {
	hi, lo := bits.Mul64(uint64(a), uint64(b))
	return int64(lo), int64(hi)-a>>63&b-b>>63&a == int64(lo)>>63
}

func checked(op kernel.Op, a, b int64) (int64, bool) {
	switch op {
	case kernel.Add:
		return add(a, b)
	case kernel.Sub:
		return subtract(a, b)
	}
	return multiply(a, b)
}

// A calc does arithmetic on the rows of a window that are live and not NULL.
type calc struct {
	*Machine
	rows []uint64
}

// bound measures x's bounds if it has none.
func (c calc) bound(x *ints) {
	if x.bounded || x.lost {
		return
	}
	scratch := c.buffer(8).Bytes
	c.used--
	if x.lo, x.hi = c.level.Bounds(x.Lanes, c.rows, scratch[:cap(scratch)]); x.lo > x.hi {
		x.lo, x.hi = 0, 0
	}
	x.bounded = true
}

// lanes returns x at a width of 4 or 8 bytes.
func (c calc) lanes(x ints, width int) kernel.Lanes {
	if x.Width == width {
		return x.Lanes
	}
	dst := c.buffer(width)
	if x.isFixed() {
		c.level.Fill(dst, c.rows, x.lo)
	} else {
		c.level.Resize(dst, c.rows, x.Lanes)
	}
	return dst
}

// width returns a width of 4 or 8 bytes that holds x.
func (x *ints) width() int {
	if x.isFixed() {
		return max(4, kernel.WidthFor(x.lo, x.lo))
	}
	return max(4, x.Width)
}

func (c calc) mul(a, b ints) ints { return c.compute(kernel.Mul, a, b) }
func (c calc) add(a, b ints) ints { return c.compute(kernel.Add, a, b) }
func (c calc) sub(a, b ints) ints { return c.compute(kernel.Sub, a, b) }

// compute adds, subtracts or multiplies. The result may be one of the operands.
func (c calc) compute(op kernel.Op, a, b ints) ints {
	switch {
	case a.lost || b.lost:
		return ints{lost: true}
	case op == kernel.Mul && b.isOne():
		return a
	case op == kernel.Mul && a.isOne():
		return b
	}
	c.bound(&a)
	c.bound(&b)
	out := ints{lo: math.MaxInt64, hi: math.MinInt64, bounded: true}
	for _, corner := range [...][2]int64{{a.lo, b.lo}, {a.lo, b.hi}, {a.hi, b.lo}, {a.hi, b.hi}} {
		n, ok := checked(op, corner[0], corner[1])
		if !ok {
			return c.computeChecked(op, a, b)
		}
		out.lo, out.hi = min(out.lo, n), max(out.hi, n)
	}
	if a.isFixed() && b.isFixed() {
		return out
	}
	width := max(4, kernel.WidthFor(out.lo, out.hi), a.Width, b.Width)
	if !a.isFixed() && !b.isFixed() {
		x, y := c.lanes(a, width), c.lanes(b, width)
		out.Lanes = c.resultFor(x, a.Width)
		c.level.Compute(op, out.Lanes, c.rows, x, y)
		return out
	}
	times, plus := int64(1), b.lo
	if a.isFixed() {
		if plus, a = a.lo, b; op == kernel.Sub {
			times = -1
		}
	} else if op == kernel.Sub {
		plus = -plus
	}
	if op == kernel.Mul {
		times, plus = plus, 0
	}
	x := c.lanes(a, width)
	out.Lanes = c.resultFor(x, a.Width)
	c.level.Affine(out.Lanes, c.rows, x, times, plus)
	return out
}

// resultFor returns room for a result: x itself, if it is a copy made from another width.
func (c calc) resultFor(x kernel.Lanes, was int) kernel.Lanes {
	if x.Width != was {
		return x
	}
	return c.buffer(x.Width)
}

func (c calc) computeChecked(op kernel.Op, a, b ints) ints {
	out := ints{Lanes: c.buffer(8)}
	dst, x, y := kernel.As[int64](out.Lanes), kernel.As[int64](c.lanes(a, 8)), kernel.As[int64](c.lanes(b, 8))
	for i := range kernel.Rows(c.rows) {
		var ok bool
		if dst[i], ok = checked(op, x[i], y[i]); !ok {
			return ints{lost: true}
		}
	}
	return out
}

// quo divides, towards zero. No row of b is zero.
func (c calc) quo(a, b ints) ints {
	if a.lost || b.lost || b.isOne() {
		return c.mul(a, b)
	}
	c.bound(&a)
	if c.bound(&b); a.lo == math.MinInt64 && b.lo < 0 {
		return ints{lost: true} // it might be divided by -1
	}
	out := ints{lo: min(a.lo, 0), hi: max(a.hi, 0), bounded: true}
	if b.lo > 0 {
		out.lo, out.hi = out.lo/b.lo, out.hi/b.lo
	} else {
		out.lo, out.hi = min(out.lo, -out.hi), max(out.hi, -max(out.lo, -math.MaxInt64))
	}
	if a.isFixed() && b.isFixed() && b.lo != 0 {
		return fixed(a.lo / b.lo)
	}
	if kernel.WidthFor(min(a.lo, b.lo, out.lo), max(a.hi, b.hi, out.hi)) <= 4 {
		x := c.lanes(a, 4)
		if out.Lanes = c.resultFor(x, a.Width); b.isFixed() && b.lo > 0 {
			c.level.Divide(out.Lanes, c.rows, x, int32(b.lo))
		} else {
			c.level.Compute(kernel.Quo, out.Lanes, c.rows, x, c.lanes(b, 4))
		}
		return out
	}
	out.Lanes = c.buffer(8)
	dst, x, y := kernel.As[int64](out.Lanes), kernel.As[int64](c.lanes(a, 8)), kernel.As[int64](c.lanes(b, 8))
	for i := range kernel.Rows(c.rows) {
		dst[i] = x[i] / y[i]
	}
	return out
}

// quoRem also returns what quo leaves, which has the sign of a.
func (c calc) quoRem(a, b ints) (q, r ints) {
	c.bound(&a)
	c.bound(&b)
	if q = c.quo(a, b); q.lost {
		return q, q
	}
	// The product lies between 0 and a, so it needs no check whatever the bounds of its factors.
	width := max(q.width(), a.width(), b.width())
	out := ints{Lanes: c.buffer(width), bounded: true}
	if b.isFixed() {
		c.level.Affine(out.Lanes, c.rows, c.lanes(q, width), b.lo, 0)
	} else {
		c.level.Compute(kernel.Mul, out.Lanes, c.rows, c.lanes(q, width), c.lanes(b, width))
	}
	c.level.Compute(kernel.Sub, out.Lanes, c.rows, c.lanes(a, width), out.Lanes)
	most := max(max(b.hi, 1)-1, ^b.lo)
	out.lo, out.hi = max(min(a.lo, 0), -most), min(max(a.hi, 0), most)
	return q, out
}

func (c calc) rem(a, b ints) ints {
	_, r := c.quoRem(a, b)
	return r
}

// linear returns x*times + plus.
func (c calc) linear(x ints, times, plus int64) ints {
	return c.add(c.mul(x, fixed(times)), fixed(plus))
}

// pick returns b in the rows of mask and a in the others.
func (c calc) pick(mask []uint64, a, b ints) ints {
	if a.lost || b.lost || a.isFixed() && b.isFixed() && a.lo == b.lo {
		return ints{lo: a.lo, hi: a.hi, bounded: true, lost: a.lost || b.lost}
	}
	width := max(a.width(), b.width())
	x := c.lanes(a, width)
	out := ints{Lanes: c.resultFor(x, a.Width), lo: min(a.lo, b.lo), hi: max(a.hi, b.hi), bounded: a.bounded && b.bounded}
	if a.Width == width {
		copy(out.Bytes, x.Bytes)
	}
	c.level.Blend(out.Lanes, mask, calc{c.Machine, mask}.lanes(b, width))
	return out
}

// between sets dst to the rows where lo <= x <= hi.
func (c calc) between(dst []uint64, x ints, lo, hi int64) {
	switch {
	case x.bounded && lo <= x.lo && x.hi <= hi:
		copy(dst, c.rows)
	case x.bounded && (hi < x.lo || x.hi < lo):
		clear(dst)
	default:
		c.level.Within(dst, c.rows, x.Lanes, lo, hi)
	}
}

// test sets dst to the rows where a op b, for kernel.Greater or kernel.Equal.
func (c calc) test(op kernel.Op, dst []uint64, a, b ints) {
	switch {
	case a.isFixed() && op == kernel.Equal:
		c.between(dst, b, a.lo, a.lo)
	case b.isFixed() && op == kernel.Equal:
		c.between(dst, a, b.lo, b.lo)
	case a.isFixed() && a.lo > math.MinInt64:
		c.between(dst, b, math.MinInt64, a.lo-1)
	case b.isFixed() && b.lo < math.MaxInt64:
		c.between(dst, a, b.lo+1, math.MaxInt64)
	case a.isFixed() || b.isFixed():
		clear(dst)
	case a.Width == b.Width:
		c.level.Compare(op, dst, c.rows, a.Lanes, b.Lanes)
	default:
		width := max(a.width(), b.width())
		c.level.Compare(op, dst, c.rows, c.lanes(a, width), c.lanes(b, width))
	}
}

// sign returns -1 where x is negative and 1 elsewhere.
func (c calc) sign(x ints) ints {
	if x.isFixed() {
		return fixed(x.lo>>63 | 1)
	}
	negative := c.mask()
	if c.test(kernel.Greater, negative, fixed(0), x); kernel.IsEmpty(negative) {
		return one
	}
	return c.pick(negative, one, fixed(-1))
}
