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

// candidates is the one kernel that works on a single row. Masks keep its loads within the text.
func (c *isa) candidates() {
	asm.TEXT("candidates"+c.name, asm.NOSPLIT, "func(text, part string) uint64")
	asm.Doc("candidates" + c.name + " has a bit for each of at most 64 places where text has part's first, middle and last bytes.")
	asm.Pragma("noescape")
	text, starts := asm.Load(asm.Param("text").Base(), asm.GP64()), asm.Load(asm.Param("text").Len(), asm.GP64())
	part, last := asm.Load(asm.Param("part").Base(), asm.GP64()), asm.Load(asm.Param("part").Len(), asm.GP64())
	first, middle, hits, inside, found := asm.GP64(), asm.GP64(), asm.GP64(), asm.K(), asm.K()
	asm.XORQ(first, first)
	asm.DECQ(last)
	asm.SUBQ(last, starts)
	asm.CMOVQLT(first, starts)
	asm.MOVQ(last, middle)
	asm.SHRQ(op.U8(1), middle)
	asm.MOVQ(op.I32(-1), hits)
	asm.BZHIQ(starts, hits, hits)
	asm.KMOVQ(hits, inside)
	asm.KMOVQ(inside, found)
	for _, offset := range []reg.Register{first, middle, last} {
		want, got := c.vector(), c.vector()
		asm.VPBROADCASTB(at(part, 0).Idx(offset, 1), want)
		asm.VMOVDQU8_Z(at(text, 0).Idx(offset, 1), inside, got)
		asm.VPCMPEQB(want, got, found, found)
	}
	asm.KMOVQ(found, hits)
	asm.Store(hits, asm.ReturnIndex(0))
	asm.VZEROUPPER()
	asm.RET()
}
