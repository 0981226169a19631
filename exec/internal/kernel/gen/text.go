package main

import (
	asm "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// find keeps the places where text has the four bytes of k0 at the four 16-bit offsets of k1.
func (c *isa) find() {
	k := c.begin("find", 1)
	k.isa = &isa{size: 32} // each unaligned load of 64 bytes would cross a cache line
	bytes, offsets := param("k0"), param("k1")
	var want [4]reg.VecVirtual
	var offset [4]reg.GPVirtual
	for i := range want {
		want[i], offset[i] = k.broadcast(1, bytes), asm.GP64()
		asm.MOVWQZX(offsets.(reg.GPVirtual).As16(), offset[i])
		asm.SHRQ(op.U8(8), bytes)
		asm.SHRQ(op.U8(16), offsets)
	}
	zero := k.constant(1, 0)
	k.test(1, 1, false, func(start int) reg.GPVirtual {
		differs := func(i int) op.Op {
			return k.apply(asm.VXORPS, want[i], op.Mem{Base: k.a, Index: offset[i], Scale: 1, Disp: start})
		}
		either := k.apply(asm.VORPS, k.apply(asm.VORPS, differs(0), differs(1)), k.apply(asm.VORPS, differs(2), differs(3)))
		return k.bits(1, equal(1), either, zero)
	})
}

// halves broadcasts the low and the high 32 bits of a parameter.
func (c *isa) halves(name string) (low, high reg.VecVirtual) {
	r := param(name)
	low = c.broadcast(4, r)
	asm.SHRQ(op.U8(32), r)
	return low, c.broadcast(4, r)
}

// probe keeps the rows where the text at b has certain bytes at the offset in a. k0 holds the
// bytes and their mask; k1, what to add to each offset and the last offset that may be loaded.
func (c *isa) probe() {
	k := c.begin("probe", 4)
	want, mask := k.halves("k0")
	shift, last := k.halves("k1")
	k.test(4, 1, false, func(offset int) reg.GPVirtual {
		wanted := k.apply(asm.VPADDD, shift, at(k.a, offset))
		safe := k.apply(asm.VPMINUD, wanted, last)
		beyond := k.apply(asm.VPSLLD, k.apply(asm.VPSUBD, wanted, safe), op.U8(3))
		found := k.apply(asm.VPSRLVD, k.gather(k.b, safe, 1), beyond)
		return k.bits(4, equal(4), k.apply(asm.VANDPS, found, mask), want)
	})
}

// seek moves each position in a, taken as at most k0, to the next bit of b, by at most 56.
// It is scalar, because a gather and a count of zeros in vectors are no quicker.
func (c *isa) seek() {
	k := c.begin("seek", 4)
	last, stop, row := param("k0"), asm.GP64(), asm.GP64()
	asm.MOVQ(op.U64(1<<56), stop)
	k.loop(256, 256, 0, func() {
		asm.XORQ(row, row)
		asm.Label("rows")
		for offset := 0; offset < 32; offset += 4 {
			position, ahead, bit := asm.GP64(), asm.GP64(), asm.GP64()
			asm.MOVL(at(k.a, offset).Idx(row, 1), position.As32())
			asm.CMPQ(position, last)
			asm.CMOVQHI(last, position)
			asm.MOVQ(position, ahead)
			asm.SHRQ(op.U8(3), ahead)
			asm.MOVQ(position, bit)
			asm.ANDQ(op.U8(7), bit)
			asm.SHRXQ(bit, at(k.b, 0).Idx(ahead, 1), ahead)
			asm.ORQ(stop, ahead)
			asm.TZCNTQ(ahead, ahead)
			asm.ADDQ(ahead, position)
			asm.MOVL(position.As32(), at(k.dst, offset).Idx(row, 1))
		}
		asm.ADDQ(op.U8(32), row)
		asm.CMPQ(row, op.U32(256))
		asm.JB(op.LabelRef("rows"))
	}, nil)
}
