package kernel

import (
	"encoding/binary"
	"math/bits"
	"strings"
	"unsafe"
)

// Index is strings.Index for a part that is not empty. On a short text that tries one position at a
// time. This tries 8 by the part's first and last bytes, or with AVX-512 up to 64 without a loop.
func (l Level) Index(text, part string) int {
	const ones, longest = 0x0101010101010101, 128 // on a longer text, the worst case would matter
	starts := len(text) - len(part) + 1
	if l == AVX512 && 0 < starts && starts <= 64 {
		for hits := candidatesAVX512(text, part); hits != 0; hits &= hits - 1 {
			if i := bits.TrailingZeros64(hits); text[i:i+len(part)] == part {
				return i
			}
		}
		return -1
	}
	if starts < 8 || len(text) > longest {
		return strings.Index(text, part)
	}
	first, last := ones*uint64(part[0]), ones*uint64(part[len(part)-1])
	for at := 0; ; at = min(at+8, starts-8) {
		x := eight(text, at) ^ first | (eight(text, at+len(part)-1) ^ last)
		for hits := (x - ones) &^ x & (ones << 7); hits != 0; hits &= hits - 1 {
			if i := at + bits.TrailingZeros64(hits)/8; text[i:i+len(part)] == part {
				return i
			}
		}
		if at == starts-8 {
			return -1
		}
	}
}

func eight(s string, at int) uint64 {
	return binary.LittleEndian.Uint64((*[8]byte)(unsafe.Add(unsafe.Pointer(unsafe.StringData(s)), at))[:])
}

// InOrder reports whether text has each of the parts, none of them empty, after the one before.
func (l Level) InOrder(text string, parts []string) bool {
	for _, part := range parts {
		i := l.Index(text, part)
		if i < 0 {
			return false
		}
		text = text[i+len(part):]
	}
	return true
}
