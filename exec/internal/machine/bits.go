package machine

import (
	"math"
	"math/bits"
	"slices"

	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/internal/arith"
	"github.com/wherec/wherec/internal/op"
)

// This file holds the operations on the 64 bits of an integer. In here, ints are only bits, and
// their bounds say something only if they are not negative.

var bitPaths = []path{
	unsignedBits(op.BitAnd, kernel.BitAnd), signedBits(op.SignedAnd, kernel.BitAnd),
	unsignedBits(op.BitOr, kernel.BitOr), signedBits(op.SignedOr, kernel.BitOr),
	unsignedBits(op.BitXor, kernel.BitXor), signedBits(op.SignedXor, kernel.BitXor),
	unsignedBits(op.BitNot, kernel.BitXor), signedBits(op.SignedNot, kernel.BitXor),
	unsignedBits(op.ShiftLeft, kernel.ShiftLeft), unsignedBits(op.ShiftRight, kernel.ShiftRight),
	onWords(op.SignedShiftLeft, func(c calc, a, b ints) ints { return c.bitwise(kernel.ShiftLeft, a, c.sixBits(b)) }),
	onWords(op.SignedShiftRight, calc.shiftWithSign),
	onWords(op.BitCount, func(c calc, a, _ ints) ints {
		out := c.result(4, 0, 64)
		c.level.BitCount(out.Lanes, c.rows, c.lanes(a, 8))
		return out
	}),
}

// onWords is the path for an operation on one word or two. A missing second is all ones.
func onWords(code op.Code, compute func(c calc, a, b ints) ints) path {
	return path{
		name: "bits", ops: ops(code), takes: areExact,
		run: func(m *Machine, _ *instruction, out *slot, args []*slot) bool {
			c := calc{m, m.strict(out, args...)}
			a, b := c.word(args[0].exact()), fixed(-1)
			if len(args) == 2 {
				b = c.word(args[1].exact())
			}
			return !a.lost && !b.lost && m.setExact(out, whole(compute(c, a, b)))
		},
	}
}

func unsignedBits(code op.Code, loop kernel.Op) path {
	return onWords(code, func(c calc, a, b ints) ints { return c.unsigned(c.bitwise(loop, a, b)) })
}

func signedBits(code op.Code, loop kernel.Op) path {
	return onWords(code, func(c calc, a, b ints) ints { return c.bitwise(loop, a, b) })
}

func (c calc) sixBits(count ints) ints {
	if count.isFixed() {
		return fixed(count.lo & 63)
	}
	return c.maskBits(count, 63, 0)
}

// shiftWithSign shifts ones into a negative number, which is to shift zeros into its complement.
func (c calc) shiftWithSign(a, count ints) ints {
	sign := c.highWords(a)
	shifted := c.bitwise(kernel.ShiftRight, c.bitwise(kernel.BitXor, a, sign), c.sixBits(count))
	return c.bitwise(kernel.BitXor, shifted, sign)
}

// word rounds a number to 64 bits, or loses it if some row does not fit.
func (c calc) word(e exact) ints {
	if e.isLost() {
		return lost
	}
	x := c.round(op.Round, e, 0).num
	if x.lost || !x.wide {
		return x
	}
	fitting := c.mask()
	c.betweenWide(fitting, x, arith.Widen(math.MinInt64), arith.Int128{Lo: math.MaxUint64})
	switch {
	case !slices.Equal(fitting, c.rows):
		return lost
	case x.Width == 0:
		return fixed(x.lo)
	}
	return ints{Lanes: x.Lanes}
}

// unsigned returns the numbers that words stand for.
func (c calc) unsigned(x ints) ints {
	c.bound(&x)
	if x.lo >= 0 {
		return x
	}
	return words{c.lowWords(x), c.lowWords(zero)}.ints()
}

// setBits returns the bits that may be set in some row.
func (x *ints) setBits() uint64 {
	switch {
	case x.isFixed():
		return uint64(x.lo)
	case x.inside(0, math.MaxInt64):
		return 1<<bits.Len64(uint64(x.hi)) - 1
	}
	return math.MaxUint64
}

// holding returns ints, as yet without lanes, in which only so many bits are set.
func holding(set uint64) ints { return ints{hi: int64(set), bounded: set <= math.MaxInt64} }

// widthOfBits returns a width that holds an operand and a result.
func widthOfBits(x *ints, set uint64) int {
	if x.Width <= 4 && x.setBits()|set <= math.MaxInt32 {
		return 4
	}
	return 8
}

func (c calc) bitwise(loop kernel.Op, a, b ints) ints {
	isShift := loop == kernel.ShiftLeft || loop == kernel.ShiftRight
	if a.isFixed() && !isShift {
		a, b = b, a
	}
	for _, x := range [...]*ints{&a, &b} {
		if x.Width <= 4 { // which costs little, and may keep the work in narrow lanes
			c.bound(x)
		}
	}
	set := a.setBits() | b.setBits()
	switch {
	case b.isFixed() && isShift:
		return c.shiftBits(a, loop, uint8(min(uint64(b.lo), 64)))
	case b.isFixed() && loop == kernel.BitAnd:
		return c.maskBits(a, b.lo, 0)
	case b.isFixed() && loop == kernel.BitOr:
		return c.maskBits(a, ^b.lo, b.lo)
	case b.isFixed():
		return c.maskBits(a, -1, b.lo)
	case loop == kernel.BitAnd:
		set = a.setBits() & b.setBits()
	case loop == kernel.ShiftRight:
		set = 1<<bits.Len64(a.setBits()) - 1
	case loop == kernel.ShiftLeft:
		set = math.MaxUint64
	}
	out := holding(set)
	out.Lanes = c.pairwise(loop, a, b, max(widthOfBits(&a, set), widthOfBits(&b, set)))
	return out
}

// maskBits returns x&keep ^ flip.
func (c calc) maskBits(x ints, keep, flip int64) ints {
	set := x.setBits()&uint64(keep) | uint64(flip)
	out, width := holding(set), 8
	if x.Width <= 4 && set <= math.MaxInt32 {
		width = 4
	}
	lanes := c.lanes(x, width)
	out.Lanes = c.resultFor(lanes, x.Width)
	c.level.MaskBits(out.Lanes, c.rows, lanes, keep, flip)
	return out
}

func (c calc) shiftBits(x ints, direction kernel.Op, by uint8) ints {
	left, right := by, uint8(0)
	if direction == kernel.ShiftRight {
		left, right = 0, by
	}
	set := x.setBits() << left >> right
	out, lanes := holding(set), c.lanes(x, widthOfBits(&x, set))
	out.Lanes = c.resultFor(lanes, x.Width)
	c.level.ShiftBits(out.Lanes, c.rows, lanes, left, right)
	return out
}
