// Package kernel holds the inner loops of the batch machine. Each comes in plain Go, and on
// amd64 also in AVX2, written by the programs in the gen folder. The commonest have an AVX-512 form too.
//
// A kernel takes a live mask, which has no bit set past the last row. One that makes a mask
// clears the rows that are not live; one that makes lanes may leave anything in them. Kernels
// know nothing of NULL, and integers wrap: the machine rules out overflow beforehand.
//
// Assembly runs over whole words of 64 rows and the Go twin finishes the tail, so no kernel
// touches memory past the end of a slice.
package kernel

import "unsafe"

//go:generate go run -C gen . -pkg kernel -out ../loops_amd64.s -stubs ../loops_amd64.go

// A Level is a set of CPU instructions. Its methods are the kernels.
type Level uint8

// The levels. A CPU that has one has all those before it.
const (
	Go     Level = iota
	AVX2         // with FMA, BMI1, BMI2, POPCNT and PCLMULQDQ
	AVX512       // F, BW, DQ and VL
	levels
)

// String returns the level's name.
func (l Level) String() string { return [...]string{"go", "avx2", "avx512"}[l] }

// An Op names a loop.
type Op uint8

// The loops that callers choose among, and then those that have a method of their own.
const (
	Greater Op = iota // for Compare
	Equal
	Above // Greater, for unsigned lanes of 8 bytes
	FloatGreater
	FloatEqual
	FloatAtLeast

	Add // for Compute
	Sub
	Mul
	Quo // truncated, in 4-byte lanes only; anything over zero is the least int32
	BitAnd
	BitOr
	BitXor
	ShiftLeft // by the width or more gives 0
	ShiftRight

	Year // for DatePart
	Month
	Day
	DayOfYear
	MonthAndDay // 32 for each month since January of year 0, plus the day

	Nearest // for FromFloat: to even, for a float that then fits
	Sign

	And // for Combine
	Or
	AndNot

	within
	floatWithin
	floatFrom
	floatUpTo
	bitCount
	lookup
	shortLookup
	divide
	affine
	fill
	blend
	to32
	to64
	toFloat
	bounds
	among
	hash
	remainder
	shortQuo
	shortRem
	longProduct
	ratio
	fromPairs
	fromSingles
	maskBits
	shiftBits
	addMonths
	days
	clock
	ops
)

// A loop is a kernel in assembly. It trusts that words is positive and that its slices are long enough.
type loop func(dst, a, b *byte, live *uint64, words int, k0, k1 int64)

// A loopTable finds the assembly of one level by its Op and the width of its lanes.
type loopTable [ops][9]loop

// vector runs op's assembly, if there is any, on the whole words of a, and returns how many rows that did.
// The caller has checked the lengths of dst and b.
func (l Level) vector(op Op, dst []byte, a Lanes, b []byte, live []uint64, k0, k1 int64) int {
	run, words := loops[l][op][a.Width], a.Len()/64
	if run == nil || words == 0 {
		return 0
	}
	run(unsafe.SliceData(dst), unsafe.SliceData(a.Bytes), unsafe.SliceData(b), &live[:words][0], words, k0, k1)
	return words * 64
}
