package main

import (
	"sync"

	asm "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A finding is the result of comparing one vector: in AVX-512 a bit for each lane, and in AVX2 a
// vector whose lanes are all ones or all zeros.
type finding = reg.Register

// bits compares x with y.
func (c *isa) bits(compare instruction, x, y op.Op) finding {
	if !c.wide() {
		return c.apply(compare, x, y)
	}
	r, mask := asm.GP64(), asm.K()
	compare(y, x, mask)
	asm.KMOVQ(mask, r)
	return r
}

// both returns the lanes that are in two findings.
func (c *isa) both(x, y finding) finding {
	if !c.wide() {
		return c.apply(asm.VANDPS, x, y)
	}
	asm.ANDQ(y, x)
	return x
}

// rowBits returns a bit for each lane of the vectors that start at an offset, and the bytes that those cover.
//
// Moving bits out of a vector is slow, so AVX2 first packs as many findings as make 32 rows into
// one. Packing works within each half of a vector, and a shuffle then puts the rows in order.
func (k *kernel) rowBits(w, offset int, each func(offset int) finding) (_ reg.Register, covered int) {
	if k.wide() {
		return each(offset), k.size
	}
	var pack func(offset, vectors int) finding
	pack = func(offset, vectors int) finding {
		if vectors == 1 {
			return each(offset)
		}
		first := pack(offset, vectors/2)
		return k.apply(asm.VPACKSSWB, first, pack(offset+vectors/2*k.size, vectors/2))
	}
	rows, v := asm.GP64(), pack(offset, w)
	switch w {
	case 2:
		asm.VPERMQ(op.U8(0b11011000), v, v)
	case 4:
		asm.VPERMD(v, k.load(interleaved()), v)
	case 8:
		asm.VPERMQ(op.U8(0b11011000), v, v)
		asm.VPSHUFB(alternating(), v, v)
	}
	asm.VPMOVMSKB(v, rows.As32())
	return rows, w * k.size
}

// interleaved is the order of 32-bit lanes that takes them from each half in turn.
var interleaved = sync.OnceValue(func() op.Mem {
	table := asm.GLOBL("interleaved", asm.RODATA|asm.NOPTR)
	for lane := range 8 {
		asm.DATA(4*lane, op.U32(lane/2+lane%2*4))
	}
	return table
})

// alternating is the order of bytes that takes pairs of them from each 64 bits of a half in turn.
var alternating = sync.OnceValue(func() op.Mem {
	table := asm.GLOBL("alternating", asm.RODATA|asm.NOPTR)
	for pair := range 16 {
		from := pair%8/2*2 + pair%2*8
		asm.DATA(2*pair, op.U16(from|(from+1)<<8))
	}
	return table
})

// test writes a kernel that only keeps rows.
func (k *kernel) test(w, operands int, negate bool, each func(offset int) finding) {
	k.loop(8, 64*w, 64*w*(operands-1), func() { k.keep(w, negate, each) }, nil)
}

// keep keeps the live rows that are found, or the others if negate. each compares the vector at an offset.
func (k *kernel) keep(w int, negate bool, each func(offset int) finding) {
	all, step := k.rowBits(w, 0, each)
	for offset := step; offset < 64*w; offset += step {
		part, _ := k.rowBits(w, offset, each)
		asm.SHLQ(op.U8(offset/w), part)
		asm.ORQ(part, all)
	}
	if negate {
		asm.NOTQ(all)
	}
	asm.ANDQ(all, k.word)
}

func (c *isa) pairwise(name string, w int, compare instruction) {
	k := c.begin(name, w)
	k.test(w, 2, false, func(offset int) finding { return k.bits(compare, k.load(at(k.a, offset)), at(k.b, offset)) })
}

func (c *isa) tests(w int) {
	c.pairwise("Greater", w, greater(w))
	c.pairwise("Equal", w, equal(w))

	// The caller biases k0 and k1 so that one signed comparison finds the rows outside the range.
	k := c.begin("within", w)
	start, span := k.broadcast(w, param("k0")), k.broadcast(w, param("k1"))
	k.test(w, 1, true, func(offset int) finding {
		return k.bits(greater(w), k.apply(sub(w), k.load(at(k.a, offset)), start), span)
	})
}

func (c *isa) floatTests() {
	const equal, atMost, atLeast, above = 0x00, 0x12, 0x1d, 0x1e // ordered and quiet: NaN fails
	compare := func(predicate op.U8) instruction {
		return func(ops ...op.Op) { asm.VCMPPD(append([]op.Op{predicate}, ops...)...) }
	}
	c.pairwise("FloatGreater", 8, compare(above))
	c.pairwise("FloatEqual", 8, compare(equal))

	k := c.begin("floatWithin", 8)
	low, high := k.broadcast(8, param("k0")), k.broadcast(8, param("k1"))
	k.test(8, 1, false, func(offset int) finding {
		x := k.load(at(k.a, offset))
		return k.both(k.bits(compare(atLeast), x, low), k.bits(compare(atMost), x, high))
	})
	if c.wide() {
		return
	}
	c.pairwise("FloatAtLeast", 8, compare(atLeast))
	oneSided := func(name string, predicate op.U8) {
		k := c.begin(name, 8)
		bound := k.broadcast(8, param("k0"))
		k.test(8, 1, false, func(offset int) finding { return k.bits(compare(predicate), bound, at(k.a, offset)) })
	}
	oneSided("floatFrom", atMost)
	oneSided("floatUpTo", atLeast)
}

// lookups test bit x-k0 of the table at b.
func (c *isa) lookups() {
	// For bytes the table is 32 bytes, in two shuffles: an index with its top bit set gives zero.
	k := c.begin("lookup", 1)
	half := func(offset int) reg.VecVirtual {
		v := k.vector()
		if k.wide() {
			asm.VBROADCASTI32X4(at(k.b, offset), v)
		} else {
			asm.VBROADCASTI128(at(k.b, offset), v)
		}
		return v
	}
	lower, upper, base := half(0), half(16), k.broadcast(1, param("k0"))
	powers := k.constant(8, 0x8040201008040201)
	c7, c31, c16, c112 := k.constant(1, 7), k.constant(1, 31), k.constant(1, 16), k.constant(1, 112)
	k.test(1, 1, false, func(offset int) finding {
		i := k.apply(asm.VPSUBB, k.load(at(k.a, offset)), base)
		j := k.apply(asm.VANDPS, k.apply(asm.VPSRLW, i, op.U8(3)), c31)
		found := k.apply(asm.VORPS,
			k.apply(asm.VPSHUFB, lower, k.apply(asm.VPADDB, j, c112)),
			k.apply(asm.VPSHUFB, upper, k.apply(asm.VPSUBB, j, c16)))
		bit := k.apply(asm.VPSHUFB, powers, k.apply(asm.VANDPS, i, c7))
		return k.bits(equal(1), k.apply(asm.VANDPS, found, bit), bit)
	})

	// For 32 bits it is gathered, at an index of at most k1. A table of 32 bytes stays in a register instead.
	c.wordLookup("lookup", func(k *kernel) func(reg.VecVirtual) reg.VecVirtual {
		return func(index reg.VecVirtual) reg.VecVirtual { return k.gather(k.b, index, 4) }
	})
	c.wordLookup("shortLookup", func(k *kernel) func(reg.VecVirtual) reg.VecVirtual {
		table := k.vector()
		asm.VMOVUPS(at(k.b, 0), table.AsY())
		return func(index reg.VecVirtual) reg.VecVirtual { return k.apply(asm.VPERMD, index, table) }
	})
}

// wordLookup writes a lookup for lanes of 32 bits. reader readies a way to read the table in as many bits.
func (c *isa) wordLookup(name string, reader func(*kernel) func(index reg.VecVirtual) reg.VecVirtual) {
	k := c.begin(name, 4)
	base, last, one, c31 := k.broadcast(4, param("k0")), k.broadcast(4, param("k1")), k.constant(4, 1), k.constant(4, 31)
	read := reader(k)
	k.test(4, 1, false, func(offset int) finding {
		i := k.apply(asm.VPMINUD, k.apply(asm.VPSUBD, k.load(at(k.a, offset)), base), last)
		found := read(k.apply(asm.VPSRLD, i, op.U8(5)))
		bit := k.apply(asm.VPSLLVD, one, k.apply(asm.VANDPS, i, c31))
		return k.bits(equal(4), k.apply(asm.VANDPS, found, bit), bit)
	})
}

func (c *isa) masks() {
	names := []string{"And", "Or", "AndNot"}
	for i, do := range []instruction{asm.VANDPS, asm.VORPS, asm.VANDNPS} {
		k := c.begin(names[i], 8)
		k.live = nil
		k.loop(64, 64, 64, func() {
			for offset := 0; offset < 64; offset += k.size {
				asm.VMOVUPS(k.apply(do, k.load(at(k.b, offset)), at(k.a, offset)), at(k.dst, offset))
			}
		}, nil)
	}
}
