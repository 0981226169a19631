package main

import (
	"math"

	asm "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// datePart follows its Go twin, with k0 the quarter days at 1970. It divides by multiplying as
// float32s, or as 16-bit integers, which a test shows to be exact for every day of the calendar.
func (c *isa) datePart(name string) {
	k := c.begin(name, 4)
	start, table, offsets := k.broadcast(4, param("k0")), asm.GLOBL("numbers"+name+c.name, asm.RODATA|asm.NOPTR), map[uint32]int{}
	number := func(n uint32) reg.VecVirtual { // there are too many to keep in registers
		if _, ok := offsets[n]; !ok {
			offsets[n] = 4 * len(offsets)
			asm.DATA(offsets[n], op.U32(n))
		}
		v := k.vector()
		asm.VPBROADCASTD(table.Offset(offsets[n]), v)
		return v
	}
	with := func(do instruction, x reg.VecVirtual, n uint32) reg.VecVirtual { return k.apply(do, x, number(n)) }
	down := func(x reg.VecVirtual, bits op.U8) reg.VecVirtual { return k.apply(asm.VPSRLD, x, bits) }
	divide := func(x reg.VecVirtual, by uint32) (quotient, rest reg.VecVirtual) {
		f, quotient := k.vector(), k.vector()
		asm.VCVTDQ2PS(x, f)
		asm.VCVTTPS2DQ(with(asm.VMULPS, f, math.Float32bits(reciprocal(by))), quotient)
		return quotient, k.apply(asm.VPSUBD, x, with(asm.VPMULLD, quotient, by))
	}
	k.compute(4, 1, func(offset int) reg.VecVirtual {
		century, rest := divide(k.apply(asm.VPADDD, k.apply(asm.VPSLLD, k.load(at(k.a, offset)), op.U8(2)), start), 146097)
		year, rest := divide(with(asm.VORPS, rest, 3), 1461)
		sinceMarch := down(rest, 2)
		if name == "Year" {
			nextYear := down(with(asm.VPADDD, sinceMarch, 512-306), 9)
			return with(asm.VPSUBD, k.apply(asm.VPADDD, k.apply(asm.VPADDD, year, nextYear), with(asm.VPMULLW, century, 100)), 400)
		}
		// The high half counts months from March as 3, and the low half days, 2141 to each.
		both := with(asm.VPADDD, with(asm.VPMADDWD, sinceMarch, 2141), 197913)
		if name == "Day" {
			return with(asm.VPADDD, down(with(asm.VPMULHUW, both, 62690), 11), 1)
		}
		month := with(asm.VPSUBD, down(both, 16), 1)
		return with(asm.VPADDD, k.apply(asm.VPMINUD, month, with(asm.VPSUBD, month, 12)), 1)
	})
}

// reciprocal returns the least float32 that is not below 1/n.
func reciprocal(n uint32) float32 {
	f := 1 / float32(n)
	if float64(f)*float64(n) < 1 {
		return math.Nextafter32(f, 1)
	}
	return f
}
