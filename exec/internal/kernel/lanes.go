package kernel

import (
	"math/bits"
	"unsafe"
)

// Integer is a signed integer that lanes may hold.
type Integer interface {
	~int8 | ~int16 | ~int32 | ~int64 | ~int
}

// Element is anything that lanes may hold.
type Element interface {
	Integer | ~uint32 | ~uint64 | ~float64 | ~bool
}

// Lanes is a run of numbers of one width, seen as bytes, so that the width is chosen at run time.
type Lanes struct {
	Bytes []byte
	Width int // 1, 2, 4 or 8
}

// LanesOf returns lanes that share x's memory.
func LanesOf[T Element](x []T) Lanes {
	width := int(unsafe.Sizeof(*new(T)))
	return Lanes{unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(x))), len(x)*width), width}
}

// As returns the memory of x as a slice of T.
func As[T Element](x Lanes) []T {
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(x.Bytes))), len(x.Bytes)/int(unsafe.Sizeof(*new(T))))
}

// Len returns the number of lanes.
func (x Lanes) Len() int { return len(x.Bytes) >> bits.TrailingZeros(uint(x.Width)) }

// Slice returns lanes from to to-1.
func (x Lanes) Slice(from, to int) Lanes { return Lanes{x.Bytes[from*x.Width : to*x.Width], x.Width} }

// At returns the integer in lane i.
func (x Lanes) At(i int) int64 {
	switch x.Width {
	case 1:
		return int64(int8(x.Bytes[i]))
	case 2:
		return int64(As[int16](x)[i])
	case 4:
		return int64(As[int32](x)[i])
	}
	return As[int64](x)[i]
}

// WidthFor returns the narrowest width that holds every integer from lo to hi.
func WidthFor(lo, hi int64) int {
	width := 1
	for m := max(^lo, hi); width < 8 && m >= 1<<(8*width-1); {
		width *= 2
	}
	return width
}

// Limits returns the least and the greatest integer of a width.
func Limits(width int) (lo, hi int64) {
	lo = -1 << (8*width - 1)
	return lo, ^lo
}

// Words returns the length of a mask of n rows. Row i is bit i%64 of word i/64, as in Arrow.
func Words(n int) int { return (n + 63) / 64 }
