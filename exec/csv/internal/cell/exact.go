package cell

import (
	"bytes"
	"math/bits"
	"slices"
)

// Numbers is a column of exact numbers in 128 bits, each with a scale of its own.
type Numbers struct {
	Low    []int64
	Excess []int64 // what each high word has beyond the sign of the low one; empty while that is nothing
	Scales []uint8 // or Unread
}

// Reset makes room for n numbers.
func (x *Numbers) Reset(n int) {
	x.Low, x.Scales, x.Excess = slices.Grow(x.Low[:0], n)[:n], slices.Grow(x.Scales[:0], n)[:n], x.Excess[:0]
}

func (x *Numbers) excess() []int64 {
	if len(x.Excess) == 0 {
		x.Excess = slices.Grow(x.Excess, len(x.Low))[:len(x.Low)]
		clear(x.Excess)
	}
	return x.Excess
}

// Set stores n, and reports whether it fits.
func (x *Numbers) Set(row int, n *Number) bool {
	if n.Digits-min(n.Scale, 0) > MaxDigits || n.Scale > MaxDigits {
		return false
	}
	hi, lo, _ := scaleUp(n.Hi, n.Lo, -n.Scale)
	hi, lo = negateIf(hi, lo, n.Negative)
	x.Low[row], x.Scales[row] = int64(lo), uint8(max(n.Scale, 0))
	if more := int64(hi) - int64(lo)>>63; more != 0 || len(x.Excess) > 0 {
		x.excess()[row] = more
	}
	return true
}

// Align brings the numbers to the greatest of their scales, which it returns. If they then need
// 128 bits it also returns their high words, and it fails if they need more.
func (x *Numbers) Align() (scale int, high []int64, ok bool) {
	if len(x.Scales) == 0 {
		return 0, nil, true
	}
	most := x.Scales[0]
	aligned := bytes.Count(x.Scales, x.Scales[:1]) == len(x.Scales)
	if !aligned {
		most = slices.Max(x.Scales)
	}
	wide := most > 18 || slices.ContainsFunc(x.Excess, func(n int64) bool { return n != 0 })
	if !wide && (aligned || x.alignLow(most)) {
		return int(most), nil, true
	}
	high = x.excess()
	for row, n := range x.Low {
		high[row] += n >> 63
		if places := int(most - x.Scales[row]); places > 0 {
			negative := high[row] < 0
			hi, lo := negateIf(uint64(high[row]), uint64(n), negative)
			if hi, lo, ok = scaleUp(hi, lo, places); !ok {
				return 0, nil, false
			}
			hi, lo = negateIf(hi, lo, negative)
			high[row], x.Low[row] = int64(hi), int64(lo)
		}
	}
	return int(most), high, true
}

// alignLow is Align within 64 bits. It stops at a number that would overflow.
func (x *Numbers) alignLow(scale uint8) bool {
	low, scales := x.Low, x.Scales[:len(x.Low)]
	for i, n := range low {
		by := Pow10[scale-scales[i]]
		if hi, lo := bits.Mul64(uint64(max(n, -n)), by); hi|lo>>63 != 0 {
			return false
		}
		low[i], scales[i] = n*int64(by), scale
	}
	return true
}

// scaleUp multiplies by 10^places if that is positive, and reports whether the product fits in 127 bits.
func scaleUp(hi, lo uint64, places int) (_, _ uint64, ok bool) {
	var lost uint64
	for ; places > 0; places -= 19 {
		by := Pow10[min(places, 19)]
		over, top := bits.Mul64(hi, by)
		var carry uint64
		hi, lo = bits.Mul64(lo, by)
		hi, carry = bits.Add64(hi, top, 0)
		lost |= over | carry
	}
	return hi, lo, lost|hi>>63 == 0
}

func negateIf(hi, lo uint64, negative bool) (_, _ uint64) {
	if !negative {
		return hi, lo
	}
	lo, borrow := bits.Sub64(0, lo, 0)
	return -hi - borrow, lo
}
