package jsonscan

import (
	"encoding/binary"
	"math/bits"
	"strings"
)

// This file is JSON's grammar. Each function takes the offset at which something should start, and
// returns the offset after it, or the complement of the offset of a fault, which is negative.

// byteAt returns 0, which is sound nowhere in JSON, for an offset outside the text.
func byteAt(text string, i int) byte {
	if uint(i) < uint(len(text)) {
		return text[i]
	}
	return 0
}

func skipSpace(text string, i int) int {
	const spaces uint64 = 1<<' ' | 1<<'\t' | 1<<'\n' | 1<<'\r'
	for uint(i) < uint(len(text)) && text[i] <= ' ' && spaces>>(text[i]&63)&1 != 0 {
		i++
	}
	return i
}

// skipValue takes the number of arrays and objects that are open around the value.
func skipValue(text string, i, depth int) int {
	switch c := byteAt(text, i); c {
	case '"':
		return skipString(text, i)
	case '[', '{':
		return skipBrackets(text, i, depth+1)
	case 't':
		return skipWord(text, i, "true")
	case 'f':
		return skipWord(text, i, "false")
	case 'n':
		return skipWord(text, i, "null")
	}
	return skipNumber(text, i)
}

func skipBrackets(text string, i, depth int) int {
	if depth > MaxDepth {
		return ^i
	}
	closer := text[i] + 2 // for both kinds of bracket
	i = skipSpace(text, i+1)
	if byteAt(text, i) == closer {
		return i + 1
	}
	for {
		if closer == '}' {
			_, i = skipKey(text, i)
		}
		if i >= 0 {
			i = skipSpace(text, skipValue(text, i, depth))
		}
		switch c := byteAt(text, i); {
		case c == ',':
			i = skipSpace(text, i+1)
		case c == closer:
			return i + 1
		case i < 0:
			return i
		default:
			return ^i
		}
	}
}

// skipKey returns the end of a key, and the start of the value after its colon.
func skipKey(text string, i int) (end, value int) {
	if byteAt(text, i) != '"' {
		return 0, ^i
	}
	end = skipString(text, i)
	if end < 0 {
		return 0, end
	}
	i = skipSpace(text, end)
	if byteAt(text, i) != ':' {
		return 0, ^i
	}
	return end, skipSpace(text, i+1)
}

func skipWord(text string, i int, word string) int {
	if !strings.HasPrefix(text[i:], word) {
		return ^i
	}
	return i + len(word)
}

func skipNumber(text string, i int) int {
	if byteAt(text, i) == '-' {
		i++
	}
	if byteAt(text, i) == '0' {
		i++
	} else {
		i = skipDigits(text, i)
	}
	if byteAt(text, i) == '.' {
		i = skipDigits(text, i+1)
	}
	if byteAt(text, i)|0x20 != 'e' {
		return i
	}
	if c := byteAt(text, i+1); c == '+' || c == '-' {
		i++
	}
	return skipDigits(text, i+1)
}

// skipDigits needs at least one.
func skipDigits(text string, i int) int {
	start := i
	for ; i >= 0 && i+8 <= len(text); i += 8 {
		if others := nonDigits(text[i : i+8]); others != 0 {
			i += bits.TrailingZeros64(others) >> 3
			break
		}
	}
	for uint(i) < uint(len(text)) && text[i]-'0' <= 9 {
		i++
	}
	if i == start {
		return ^i
	}
	return i
}

// nonDigits returns a word whose lowest set bit is in the first of eight bytes that is not a digit.
func nonDigits(s string) uint64 {
	w := binary.LittleEndian.Uint64([]byte(s)) ^ '0'*ones
	return (w + (0x80-10)*ones | w) & tops
}

const ones, tops = 0x0101010101010101, 0x8080808080808080

// skipString starts at the opening quote.
func skipString(text string, i int) int {
	for i++; ; {
		if i+8 <= len(text) {
			special := specialBytes(text[i : i+8])
			if special == 0 {
				i += 8
				continue
			}
			i += bits.TrailingZeros64(special) >> 3
		}
		switch c := byteAt(text, i); {
		case c == '"':
			return i + 1
		case c < ' ':
			return ^i
		case c != '\\':
			i++
		case strings.IndexByte(escapeLetters, byteAt(text, i+1)) >= 0:
			i += 2
		case codeUnit(text[i:]) >= 0:
			i += len(`\u0000`)
		default:
			return ^i
		}
	}
}

// specialBytes returns a word whose lowest set bit is in the first of eight bytes that is a quote,
// a backslash or a control character.
func specialBytes(s string) uint64 {
	w := binary.LittleEndian.Uint64([]byte(s))
	// Flipping bit 1 puts the quote next above the control characters, which stay among themselves.
	return ((w ^ 2*ones - 0x21*ones) | (w ^ '\\'*ones - ones)) &^ w & tops
}
