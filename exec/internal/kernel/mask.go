package kernel

import (
	"iter"
	"math/bits"
)

// Combine sets dst to a op b, word by word.
func (l Level) Combine(op Op, dst, a, b []uint64) {
	a, b = a[:len(dst)], b[:len(dst)]
	const block = 8 // the words in 64 bytes
	from := 0
	if run := loops[l][op][8]; run != nil && len(dst) >= block {
		run(&LanesOf(dst).Bytes[0], &LanesOf(a).Bytes[0], &LanesOf(b).Bytes[0], nil, len(dst)/block, 0, 0)
		from = len(dst) / block * block
	}
	for i := from; i < len(dst); i++ {
		switch op {
		case And:
			dst[i] = a[i] & b[i]
		case Or:
			dst[i] = a[i] | b[i]
		default:
			dst[i] = a[i] &^ b[i]
		}
	}
}

// SetAll makes mask hold the first n rows, and returns it at the length for n.
func SetAll(mask []uint64, n int) []uint64 {
	mask = mask[:Words(n)]
	for i := range mask {
		mask[i] = ^uint64(0)
	}
	if n%64 != 0 {
		mask[n/64] = 1<<(n%64) - 1
	}
	return mask
}

// Count returns the number of rows in mask.
func Count(mask []uint64) (n int) {
	for _, word := range mask {
		n += bits.OnesCount64(word)
	}
	return n
}

// IsEmpty reports whether mask has no row.
func IsEmpty(mask []uint64) bool {
	for _, word := range mask {
		if word != 0 {
			return false
		}
	}
	return true
}

// Rows yields the rows in mask, in order. The loop may change the words that it has reached.
func Rows(mask []uint64) iter.Seq[int] {
	return func(yield func(int) bool) {
		for w, word := range mask {
			for ; word != 0; word &= word - 1 {
				if !yield(w*64 + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// AppendRows appends the rows in mask to dst.
func AppendRows[T Integer](dst []T, mask []uint64) []T {
	for i := range Rows(mask) {
		dst = append(dst, T(i))
	}
	return dst
}
