// Command cell writes the kernels that read CSV cells as numbers and dates, four cells at a time
// in AVX2. Each cell has a 64-bit lane, and each eight bytes of it a vector, called a word here.
// Their twins are in exec/csv/internal/cell.
package main

import (
	"fmt"

	asm "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const ones = 0x0101010101010101

func main() {
	asm.ConstraintExpr("!purego")
	k := &kernel{constants: map[[2]uint64]op.Mem{}}
	for words := 1; words <= 3; words++ {
		k.decimals(words)
	}
	k.dates()
	asm.Generate()
}

type vector = reg.VecVirtual

type kernel struct {
	constants map[[2]uint64]op.Mem

	text, starts, ends, values, status, n, i reg.Register
}

func param(name string) reg.Register { return asm.Load(asm.Param(name), asm.GP64()) }

// begin opens a loop over n cells, which is a positive multiple of four.
func (k *kernel) begin(name, more string) {
	asm.TEXT(name, asm.NOSPLIT, "func(text *byte, starts, ends *int32, values *int64, status *uint8, n int"+more+")")
	asm.Pragma("noescape")
	k.text, k.starts, k.ends, k.values = param("text"), param("starts"), param("ends"), param("values")
	k.status, k.n, k.i = param("status"), param("n"), asm.GP64()
	asm.XORQ(k.i, k.i)
}

// end stores the values, and the low byte of each status, or 0xff where fault is not zero.
func (k *kernel) end(values, status, fault vector) {
	asm.VMOVDQU(values, k.at(k.values, 8))
	good := do(asm.VPCMPEQQ, fault, k.each(0))
	status = do(asm.VPOR, status, do(asm.VPANDN, good, k.each(0xff)))
	status = do(asm.VPSHUFB, status, k.each(0x0800))
	upper := asm.XMM()
	asm.VEXTRACTI128(op.U8(1), status, upper)
	asm.VPUNPCKLWD(upper, status.AsX(), upper)
	asm.VMOVD(upper, k.at(k.status, 1))
	asm.ADDQ(op.U8(4), k.i)
	asm.CMPQ(k.i, k.n)
	asm.JLT(op.LabelRef("cells"))
	asm.VZEROUPPER()
	asm.RET()
}

func (k *kernel) at(base reg.Register, size uint8) op.Mem {
	return op.Mem{Base: base, Index: k.i, Scale: size}
}

// table returns a constant with these sixteen bytes in each half.
func (k *kernel) table(low, high uint64) op.Mem {
	key := [2]uint64{low, high}
	if _, ok := k.constants[key]; !ok {
		k.constants[key] = asm.GLOBL(fmt.Sprintf("k%d", len(k.constants)), asm.RODATA|asm.NOPTR)
		for i := range 4 {
			asm.DATA(8*i, op.U64(key[i%2]))
		}
	}
	return k.constants[key]
}

func (k *kernel) each(n uint64) op.Mem { return k.table(n, n) }

// An instruction takes any number of operands in avo if AVX-512 has masked forms of it.
type instruction interface {
	func(a, b, c op.Op) | func(...op.Op)
}

// do returns x op y in a new register.
func do[F instruction](f F, x, y op.Op) vector {
	v := asm.YMM()
	if m, ok := x.(op.Mem); ok {
		asm.VMOVDQU(m, v)
		x, v = v, asm.YMM()
	}
	if fixed, ok := any(f).(func(a, b, c op.Op)); ok {
		fixed(y, x, v)
	} else {
		any(f).(func(...op.Op))(y, x, v)
	}
	return v
}

// sizes returns the cells' lengths, up to 255.
func (k *kernel) sizes() vector {
	x, v := asm.XMM(), asm.YMM()
	asm.VMOVDQU(k.at(k.ends, 4), x)
	asm.VPSUBD(k.at(k.starts, 4), x, x)
	asm.VPMOVZXDQ(x, v)
	return do(asm.VPMINUD, v, k.each(255))
}

// load returns two words from each cell's offset plus disp, with digits as their values.
func (k *kernel) load(offsets reg.Register, disp int) []vector {
	pair := [2]vector{asm.YMM(), asm.YMM()}
	for i := range 4 {
		offset := asm.GP64()
		asm.MOVL(k.at(offsets, 4).Offset(4*i), offset.As32())
		from := (op.Mem{Base: k.text, Index: offset, Scale: 1, Disp: disp})
		if i < 2 {
			asm.VMOVDQU(from, pair[i].AsX())
		} else {
			asm.VINSERTI128(op.U8(1), from, pair[i-2], pair[i-2])
		}
	}
	zeros := k.each(ones * '0')
	pair[0], pair[1] = do(asm.VPXOR, pair[0], zeros), do(asm.VPXOR, pair[1], zeros)
	return []vector{do(asm.VPUNPCKLQDQ, pair[0], pair[1]), do(asm.VPUNPCKHQDQ, pair[0], pair[1])}
}

// fold returns x op y, or y if there is no x yet.
func fold[F instruction](f F, x, y vector) vector {
	if x == nil {
		return y
	}
	return do(f, x, y)
}

// decimals reads numbers of up to so many words. The status is the scale; the values are the last
// sixteen digits and tops those before them, both with the sign.
func (k *kernel) decimals(words int) {
	k.begin(fmt.Sprintf("decimals%d", 8*words), ", mark uint64, tops *int64")
	tops, marks := param("tops"), asm.YMM()
	asm.VMOVQ(param("mark"), marks.AsX())
	asm.VPBROADCASTB(marks.AsX(), marks)
	asm.Label("cells")
	size := k.sizes()
	x := k.load(k.ends, -16)
	if words == 3 {
		x = append(k.load(k.ends, -24)[:1], x...)
	}
	x = x[len(x)-words:]
	reach := func(j int) op.Mem { return k.each(uint64(64 * (words - j))) } // bits from word j to the end
	// last marks the bytes of word j that are among a cell's last so many bits.
	last := func(j int, bits vector) vector {
		return do(asm.VPSLLVQ, k.each(ones*0xff), do(asm.VPSUBUSW, reach(j), bits))
	}

	asm.Comment("Clear the bytes before the cell, its sign and its mark. Only digits may be left.")
	bits := do(asm.VPSLLQ, size, op.U8(3))
	fault := do(asm.VPSUBUSW, size, k.each(uint64(8*words)))
	var minuses, places vector
	for j := range x {
		x[j] = do(asm.VPAND, x[j], last(j, bits))
		first := do(asm.VPSLLVQ, k.each(0xff), do(asm.VPSUBQ, reach(j), bits))
		minus := do(asm.VPAND, do(asm.VPCMPEQB, x[j], k.each(ones*('-'^'0'))), first)
		mark := do(asm.VPCMPEQB, x[j], marks)
		x[j] = do(asm.VPANDN, do(asm.VPOR, minus, mark), x[j])
		fault = do(asm.VPOR, fault, do(asm.VPSUBUSB, x[j], k.each(ones*9)))
		minuses = fold(asm.VPOR, minuses, minus)
		places = fold(asm.VPADDB, places, do(asm.VPAND, mark, k.each(0x0001020304050607+ones*uint64(32+8*(words-1-j)))))
	}
	asm.Comment("Each mark adds 32 and the number of bytes after it. There must be a digit, and at most one mark.")
	places = do(asm.VPSADBW, places, k.each(0))
	negative := do(asm.VPXOR, do(asm.VPCMPEQQ, minuses, k.each(0)), k.each(ones*0xff))
	fault = do(asm.VPOR, fault, do(asm.VPSRLQ, places, op.U8(6)))
	fault = do(asm.VPOR, fault, do(asm.VPCMPEQQ, do(asm.VPADDQ, size, negative), do(asm.VPSRLQ, places, op.U8(5))))

	asm.Comment("Move the digits before the mark into its place, and add them up.")
	bits = do(asm.VPSLLQ, do(asm.VPXOR, places, k.each(32)), op.U8(3))
	for j := words - 1; j >= 0; j-- {
		moved := do(asm.VPSLLQ, x[j], op.U8(8))
		if j > 0 {
			moved = do(asm.VPOR, moved, do(asm.VPSRLQ, x[j-1], op.U8(56)))
		}
		asm.VPBLENDVB(last(j, bits), x[j], moved, moved)
		fours := do(asm.VPMADDWD, do(asm.VPMADDUBSW, moved, k.each(0x010a010a010a010a)), k.each(0x0001006400010064))
		x[j] = do(asm.VPADDQ, do(asm.VPMULUDQ, fours, k.each(1e4)), do(asm.VPSRLQ, fours, op.U8(32)))
	}
	signed := func(v vector) vector { return do(asm.VPSUBQ, do(asm.VPXOR, v, negative), negative) }
	value := x[words-1]
	if words > 1 {
		value = do(asm.VPADDQ, value, do(asm.VPMULUDQ, x[words-2], k.each(1e8)))
	}
	if words > 2 {
		asm.VMOVDQU(signed(x[0]), k.at(tops, 8))
	}
	k.end(signed(value), do(asm.VPAND, places, k.each(31)), fault)
}

// dates reads the first ten bytes of each cell as 2024-01-31, and leaves out the 29th of February.
// The status is 1 if more follows.
func (k *kernel) dates() {
	k.begin("dates", "")
	asm.Label("cells")
	size, x := k.sizes(), k.load(k.starts, 0)
	fault := do(asm.VPAND, do(asm.VPXOR, x[0], k.each(ones*('-'^'0'))), k.each(0xff0000ff00000000))
	fault = do(asm.VPOR, fault, do(asm.VPSUBUSW, k.each(10), size))
	yearAndMonth := do(asm.VPSHUFB, x[0], k.table(0x8080060503020100, 0x80800e0d0b0a0908))
	digits := do(asm.VPOR, yearAndMonth, do(asm.VPSLLQ, x[1], op.U8(48)))
	fault = do(asm.VPOR, fault, do(asm.VPSUBUSB, digits, k.each(ones*9)))
	pairs := do(asm.VPMADDUBSW, digits, k.each(0x010a010a010a010a))
	year := do(asm.VPMADDWD, pairs, k.each(1<<16|100))
	month, day := do(asm.VPAND, do(asm.VPSRLQ, pairs, op.U8(32)), k.each(0xffff)), do(asm.VPSRLQ, pairs, op.U8(48))
	length := do(asm.VPSHUFB, k.table(0x1f1e1f1e1f1c1f00, 0x0000001f1e1f1e1f), month)
	fault = do(asm.VPOR, fault, do(asm.VPSUBUSW, month, k.each(12)))
	fault = do(asm.VPOR, fault, do(asm.VPSUBUSW, day, length))
	fault = do(asm.VPOR, fault, do(asm.VPCMPEQQ, day, k.each(0)))

	asm.Comment("Count the days as dayNumber does, in years that start in March.")
	times := func(v vector, by uint64, shift uint8) vector {
		return do(asm.VPSRLQ, do(asm.VPMULUDQ, v, k.each(by)), op.U8(shift))
	}
	early := do(asm.VPCMPGTQ, k.each(3), month)
	year = do(asm.VPADDQ, do(asm.VPADDQ, year, early), k.each(400))
	month = do(asm.VPADDQ, month, do(asm.VPAND, early, k.each(12)))
	century := times(year, 5243, 19)
	days := do(asm.VPADDQ, do(asm.VPSUBQ, times(year, 1461, 2), century), do(asm.VPSRLQ, century, op.U8(2)))
	start := times(do(asm.VPADDQ, month, k.each(1)), 1959, 6) // 30.6 days a month, and 122 too many
	days = do(asm.VPSUBQ, do(asm.VPADDQ, days, do(asm.VPADDQ, start, day)), k.each(865566+122))
	k.end(days, do(asm.VPMINUD, do(asm.VPXOR, size, k.each(10)), k.each(1)), fault)
}
