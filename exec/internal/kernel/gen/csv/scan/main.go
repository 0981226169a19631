// Command scan writes the CSV scanner's kernel in AVX2 and AVX-512. It follows blocksGo, its twin
// in exec/csv/internal/scan, name for name.
package main

import (
	asm "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func main() {
	asm.ConstraintExpr("!purego")
	blocks("blocksAVX2", false)
	blocks("blocksAVX512", true)
	asm.Generate()
}

// The fields of a tally.
const (
	ends = 8 * iota
	records
	lines
	high
	escapes
	irregular
)

type kernel struct {
	wide      bool
	out, base reg.Register
	block     []reg.VecVirtual // the 64 bytes, in one vector or two
}

func blocks(name string, wide bool) {
	asm.TEXT(name, asm.NOSPLIT, "func(t *[6]uint64, ends *int32, text *byte, base, end int, delimiter uint64)")
	asm.Pragma("noescape")
	k := &kernel{wide: wide, out: param("ends"), base: param("base")}
	t, text := param("t"), param("text")
	asm.SUBQ(k.base, text)
	quotes, lfs, crs := k.bytes(number('"')), k.bytes(number('\n')), k.bytes(number('\r'))
	delimiters, seen, allOnes := k.bytes(param("delimiter")), k.bytes(number(0)), asm.XMM()
	asm.VMOVQ(number(1<<64-1), allOnes)
	flatten := k.flattenBits
	if wide {
		flatten = k.compressor()
	}
	end := asm.AllocLocal(8)
	asm.MOVQ(param("end"), end)
	open, lastQuote, lastOther, lastCR, lastEOL := number(0), number(0), number(0), number(0), number(1)

	asm.Label("block")
	for offset := 0; offset < 64; offset += int(seen.Size()) {
		v := k.vector()
		asm.VMOVUPS(op.Mem{Base: text, Index: k.base, Scale: 1, Disp: offset}, v)
		asm.VORPS(v, seen, seen)
		k.block = append(k.block, v)
	}
	asm.Comment("Count the lines.")
	cr, eol := k.equal(crs), k.equal(lfs)
	breaks := after(cr, lastCR)
	asm.ANDNQ(eol, breaks, breaks)
	asm.ORQ(cr, breaks)
	asm.ORQ(cr, eol)
	asm.POPCNTQ(breaks, breaks)
	asm.ADDQ(breaks, op.Mem{Base: t, Disp: lines})

	asm.Comment("A carry-less product with all ones marks the bytes after an odd number of quotes.")
	quote, inside, x := k.equal(quotes), asm.GP64(), asm.XMM()
	asm.VMOVQ(quote, x)
	asm.VPCLMULQDQ(op.U8(0), allOnes, x, x)
	asm.VMOVQ(x, inside)
	asm.XORQ(open, inside)
	asm.MOVQ(inside, open)
	asm.SARQ(op.U8(63), open)

	asm.Comment("Find the ends of records and cells.")
	cells := after(eol, lastEOL)
	asm.ORQ(inside, cells)
	asm.ANDNQ(eol, cells, cells)
	count := asm.GP64()
	asm.POPCNTQ(cells, count)
	asm.ADDQ(count, op.Mem{Base: t, Disp: records})
	delim := k.equal(delimiters)
	asm.ANDNQ(delim, inside, delim)
	asm.ORQ(delim, cells)

	asm.Comment("Give up if a quote touches an ordinary byte outside quotes.")
	other := eol
	asm.ORQ(delim, other)
	asm.ORQ(quote, other)
	asm.ORQ(inside, other)
	asm.NOTQ(other)
	afterQuote := after(quote, lastQuote)
	asm.ANDQ(quote, inside)
	asm.ANDQ(afterQuote, inside)
	asm.ORQ(inside, op.Mem{Base: t, Disp: escapes})
	asm.ANDQ(other, afterQuote)
	asm.ANDQ(after(other, lastOther), quote)
	asm.ORQ(afterQuote, quote)
	asm.JNZ(op.LabelRef("done"))

	flatten(cells)
	asm.ADDQ(op.U8(64), k.base)
	asm.CMPQ(k.base, end)
	asm.JLT(op.LabelRef("block"))

	asm.Label("done")
	asm.MOVQ(quote, op.Mem{Base: t, Disp: irregular})
	asm.SUBQ(param("ends"), k.out)
	asm.SHRQ(op.U8(2), k.out)
	asm.MOVQ(k.out, op.Mem{Base: t, Disp: ends})
	asm.MOVQ(k.topBits(seen), op.Mem{Base: t, Disp: high})
	asm.VZEROUPPER()
	asm.RET()
}

func param(name string) reg.Register { return asm.Load(asm.Param(name), asm.GP64()) }

func number(n uint64) reg.GPVirtual {
	r := asm.GP64()
	asm.MOVQ(op.U64(n), r)
	return r
}

// after returns x<<1 | last, and leaves x's top bit in last.
func after(x, last reg.Register) reg.GPVirtual {
	r := asm.GP64()
	asm.LEAQ(op.Mem{Base: last, Index: x, Scale: 2}, r)
	asm.MOVQ(x, last)
	asm.SHRQ(op.U8(63), last)
	return r
}

func (k *kernel) vector() reg.VecVirtual {
	if k.wide {
		return asm.ZMM()
	}
	return asm.YMM()
}

// bytes returns a vector with r's low byte in every lane.
func (k *kernel) bytes(r reg.Register) reg.VecVirtual {
	x, v := asm.XMM(), k.vector()
	asm.VMOVQ(r, x)
	asm.VPBROADCASTB(x, v)
	return v
}

func (k *kernel) topBits(v reg.VecVirtual) reg.GPVirtual {
	r := asm.GP64()
	if k.wide {
		mask := asm.K()
		asm.VPMOVB2M(v, mask)
		asm.KMOVQ(mask, r)
	} else {
		asm.VPMOVMSKB(v, r.As32())
	}
	return r
}

// equal returns a bit for each byte of the block that equals v's.
func (k *kernel) equal(v reg.VecVirtual) reg.GPVirtual {
	if k.wide {
		mask, r := asm.K(), asm.GP64()
		asm.VPCMPEQB(v, k.block[0], mask)
		asm.KMOVQ(mask, r)
		return r
	}
	var halves [2]reg.GPVirtual
	for i, half := range k.block {
		same := asm.YMM()
		asm.VPCMPEQB(v, half, same)
		halves[i] = k.topBits(same)
	}
	asm.SHLQ(op.U8(32), halves[1])
	asm.ORQ(halves[1], halves[0])
	return halves[0]
}

// advance moves the output past one end for each of the bits, and returns where they go.
func (k *kernel) advance(bits reg.Register) reg.Register {
	to, count := asm.GP64(), asm.GP64()
	asm.MOVQ(k.out, to)
	asm.POPCNTQ(bits, count)
	asm.LEAQ(op.Mem{Base: k.out, Index: count, Scale: 4}, k.out)
	return to
}

// flattenBits writes twelve ends at a time, needed or not, since a branch for each would mispredict.
func (k *kernel) flattenBits(bits reg.GPVirtual) {
	to := k.advance(bits)
	asm.Label("ends")
	for i := range 12 {
		at := asm.GP64()
		asm.TZCNTQ(bits, at)
		asm.ADDQ(k.base, at)
		asm.MOVL(at.As32(), op.Mem{Base: to, Disp: 4 * i})
		asm.BLSRQ(bits, bits)
	}
	asm.LEAQ(op.Mem{Base: to, Disp: 4 * 12}, to)
	asm.JNZ(op.LabelRef("ends"))
}

// compressor returns a flattener that packs the numbers of the set bits into bytes, with VBMI2,
// and widens them sixteen at a time.
func (k *kernel) compressor() func(bits reg.GPVirtual) {
	table := asm.GLOBL("byteNumbers", asm.RODATA|asm.NOPTR)
	for i := range uint64(8) {
		asm.DATA(8*int(i), op.U64(0x0706050403020100+i*0x0808080808080808))
	}
	numbers := asm.ZMM()
	asm.VMOVUPS(table, numbers)
	return func(bits reg.GPVirtual) {
		mask, packed, base, wide := asm.K(), asm.ZMM(), asm.ZMM(), asm.ZMM()
		asm.KMOVQ(bits, mask)
		asm.VPCOMPRESSB_Z(numbers, mask, packed)
		asm.VPBROADCASTD(k.base.(reg.GPVirtual).As32(), base)
		to := k.advance(bits)
		asm.Label("ends")
		asm.VPMOVZXBD(packed.AsX(), wide)
		asm.VPADDD(base, wide, wide)
		asm.VMOVUPS(wide, op.Mem{Base: to})
		asm.VALIGND(op.U8(4), packed, packed, packed)
		asm.ADDQ(op.U8(64), to)
		asm.CMPQ(to, k.out)
		asm.JCS(op.LabelRef("ends"))
	}
}
