package csv

import (
	"encoding/binary"
	"unicode/utf8"

	vectorutf8 "github.com/segmentio/asm/utf8"
)

// This file tells ASCII, UTF-8 and plainly normal text from other bytes.

const highBits = 0x8080808080808080

// isUTF8 is [utf8.Valid] with vectors. On text that is not all ASCII, that one takes longer than all the rest of a scan.
func isUTF8(text []byte) bool { return vectorutf8.Valid(text) }

// isMostlyUTF8 tells UTF-8, perhaps with a stray byte that will be reported, from another encoding.
func isMostlyUTF8(text []byte) bool {
	if isUTF8(text) {
		return true
	}
	balance := 0
	for _, r := range asString(text) {
		if r == utf8.RuneError {
			balance--
		} else if r >= utf8.RuneSelf {
			balance++
		}
	}
	return balance > 0
}

func firstNonASCII(text []byte) int {
	i := 0
	for i+8 <= len(text) && binary.LittleEndian.Uint64(text[i:])&highBits == 0 {
		i += 8
	}
	if last := len(text) - 8; last >= 0 && i > last && binary.LittleEndian.Uint64(text[last:])&highBits == 0 {
		return -1
	}
	for ; i < len(text); i++ {
		if text[i] >= utf8.RuneSelf {
			return i
		}
	}
	return -1
}

// isASCII reports whether text[from:to] is. It reads whole words, which a chunk's margin allows.
func isASCII(text []byte, from, to int32) bool {
	var seen uint64
	for ; from+8 < to; from += 8 {
		seen |= binary.LittleEndian.Uint64(text[from:])
	}
	seen |= binary.LittleEndian.Uint64(text[from:from+8]) &^ (^uint64(0) << (8 * (to - from)))
	return seen&highBits == 0
}

// isUnusual reports whether text may have a no-break space, or not be in NFC. It does not branch on
// a byte, since letters of one byte and of several come in no order that a CPU can guess.
func isUnusual(text string) bool {
	var seen byte
	for i := range len(text) {
		seen |= unusual[text[i]]
	}
	return seen != 0
}

// unusual has a 1 for the first byte of such a character. Those from U+00C0 to U+02FF are always in NFC, as
// are the basic Cyrillic letters and the common ideographs.
var unusual = func() (table [256]byte) {
	const safe = 0x1ff<<(0xc3-0xc0) | 3<<(0xd0-0xc0) | 0x3f<<(0xe4-0xc0)
	for i := range 64 {
		table[0xc0+i] = byte(^uint64(safe) >> i & 1)
	}
	return table
}()
