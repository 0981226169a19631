package cell

import (
	"encoding/binary"
	"math/bits"
	"unsafe"
)

// Margin is how many bytes a Run's text must have before its first cell and after its last.
const Margin = 16

// A Run is the cells of one column: Text[Starts[i]:Ends[i]]. Its methods read the commonest
// spellings without a branch on the data, and append to odd the rows that they leave unread.
type Run struct {
	Text         []byte
	Starts, Ends []int32
}

// load returns the eight bytes at p+i, the first lowest.
func load(p unsafe.Pointer, i int) uint64 {
	b := (*[8]byte)(unsafe.Add(p, i))
	return binary.LittleEndian.Uint64(b[:])
}

// Decimals reads numbers of up to eight bytes after the sign as digits[i] / 10^scales[i].
func (r Run) Decimals(digits []int64, scales []uint8, mark byte, odd []int32) []int32 {
	text := unsafe.Pointer(unsafe.SliceData(r.Text))
	ends, digits, scales := r.Ends[:len(r.Starts)], digits[:len(r.Starts)], scales[:len(r.Starts)]
	marks := ones * uint64(mark^'0')
	for i, start := range r.Starts {
		var minus int64
		if *(*byte)(unsafe.Add(text, start)) == '-' {
			minus = 1
		}
		size := uint64(int64(ends[i]-start) - minus)
		x := (load(text, int(ends[i])-8) ^ ones*'0') & (^uint64(0) << (-(8 * size) & 63))
		point := nonDigits(x) >> 7
		at := point * 0xff
		if (size-1)>>3|point&(point-1)|(x^marks)&at != 0 || size == point>>56 {
			odd = append(odd, int32(i))
			continue
		}
		before := point - min(point, 1)
		x = x&before<<8 | x&^(before|at)
		digits[i] = int64(eightDigits(x)) ^ -minus + minus
		scales[i] = uint8(point * 0x0706050403020100 >> 56)
	}
	return odd
}

// Dates reads dates of the form 2024-01-31, as days.
func (r Run) Dates(days []int64, odd []int32) []int32 {
	text := unsafe.Pointer(unsafe.SliceData(r.Text))
	ends, days := r.Ends[:len(r.Starts)], days[:len(r.Starts)]
	for i, start := range r.Starts {
		x := load(text, int(start)) ^ 0x2d30302d30303030 // 0000-00-
		dashes := x & 0xff0000ff00000000
		x = x&0xffffffff | x>>8&0xffff00000000 | (load(text, int(start)+2)^ones*'0')&0xffff000000000000
		pairs := x * (10<<8 + 1) >> 8
		year, month, day := uint32(pairs&0xff*100+pairs>>16&0xff), uint32(pairs>>32&0xff), uint32(pairs>>48&0xff)
		if dashes|nonDigits(x)|uint64(ends[i]-start-10)|uint64(month>>4) != 0 || day-1 >= uint32(months[month&15].length) {
			odd = append(odd, int32(i))
			continue
		}
		days[i] = dayNumber(year, month, day)
	}
	return odd
}

// Unquote moves each span inside its quotes. The odd rows are empty or may have spaces around them.
func (r Run) Unquote(odd []int32) []int32 {
	text := unsafe.Pointer(unsafe.SliceData(r.Text))
	ends := r.Ends[:len(r.Starts)]
	for i, start := range r.Starts {
		end := ends[i]
		first, last := *(*byte)(unsafe.Add(text, start)), *(*byte)(unsafe.Add(text, end-1))
		if start == end || first <= ' ' || last <= ' ' {
			odd = append(odd, int32(i))
			continue
		}
		var quote int32
		if first == '"' {
			quote = 1
		}
		r.Starts[i], ends[i] = start+quote, end-quote
	}
	return odd
}

// Range returns the least and the greatest of x, or zeros.
func Range[T uint8 | int64](x []T) (least, most T) {
	if len(x) == 0 {
		return 0, 0
	}
	lo, hi := int64(x[0]), int64(x[0])
	for _, n := range x {
		lo, hi = min(lo, int64(n)), max(hi, int64(n))
	}
	return T(lo), T(hi)
}

// Align brings every number to the given scale, which is at most 18, and notes that in scales.
// It stops, and returns false, at one that would overflow.
func Align(digits []int64, scales []uint8, scale uint8) bool {
	scales = scales[:len(digits)]
	for i, n := range digits {
		by := Pow10[scale-scales[i]]
		if hi, lo := bits.Mul64(uint64(max(n, -n)), by); hi|lo>>63 != 0 {
			return false
		}
		digits[i], scales[i] = n*int64(by), scale
	}
	return true
}
