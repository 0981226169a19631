package value

import (
	"encoding/base64"
	"math/bits"
	"strings"
	"unicode/utf8"
	"unsafe"

	"github.com/wherec/wherec/internal/op"
)

// This file holds the functions between a text and the codes of its characters or bytes. A text
// may hold any bytes, so it also serves where MySQL has a binary string.

var encodingFunctions = []definition{
	{
		Name:  "BIT_LENGTH",
		Usage: "BIT_LENGTH(s)", Help: "eight times the number of bytes",
		Params: []Param{TextParam}, Result: Bigint,
		Values: func(a []Value) Value { return OfInt(8 * int64(len(a[0].Text()))) },
	},
	{
		Name:  "ASCII",
		Usage: "ASCII(s)", Help: "the first byte, or 0",
		Params: []Param{TextParam}, Result: Bigint,
		Values: func(a []Value) Value { return bigEndian(a[0].Text()[:min(len(a[0].Text()), 1)]) },
	},
	{
		Name:  "ORD",
		Usage: "ORD(s)", Help: "the bytes of the first character, as one number",
		Params: []Param{TextParam}, Result: Bigint,
		Values: func(a []Value) Value { return bigEndian(a[0].Text()[:advance(a[0].Text(), 1)]) },
	},
	{
		Name: "UNICODE", Spellings: []op.Spelling{postgresName("ASCII")},
		Usage: "UNICODE(s)", Help: "the code point of the first character, or 0",
		Params: []Param{TextParam}, Result: Bigint,
		Values: firstCodePoint,
	},
	{
		Name:  "CHR",
		Usage: "CHR(n)", Help: "the character with a code point above 0",
		Params: []Param{IntegerParam}, Result: Text,
		Append: appendCodePoint,
	},
	{
		Name:  "CHAR",
		Usage: "CHAR(n, …)", Help: "the bytes of those that are not NULL, up to four from each",
		Params: []Param{IntegerParam}, Repeats: true, Result: Text,
		Append:   appendBytesOf,
		SeesNull: true,
	},
	{
		Name:  "HEX",
		Usage: "HEX(s)", Help: "two hexadecimal digits for each byte",
		Params: []Param{TextParam}, Result: Text, Overload: hexOfNumber,
		Append: func(dst []byte, a []Value) ([]byte, bool) {
			if len(a[0].Text()) > maxText/2 {
				return dst, false
			}
			return appendHex(dst, bytesOf(a[0]), upperDigits), true
		},
	},
	{
		Name:  "UNHEX",
		Usage: "UNHEX(s)", Help: "the bytes that hexadecimal digits stand for",
		Params: []Param{TextParam}, Result: Text,
		Append: appendUnhexed,
	},
	{
		Name:  "TO_BASE64",
		Usage: "TO_BASE64(s)", Help: "in base 64, with 76 characters to a line",
		Params: []Param{TextParam}, Result: Text,
		Append: appendBase64,
	},
	{
		Name:  "FROM_BASE64",
		Usage: "FROM_BASE64(s)", Help: "the bytes that base 64 stands for, whatever space is in it",
		Params: []Param{TextParam}, Result: Text,
		Append: appendFromBase64,
	},
}

const upperDigits, lowerDigits = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ", "0123456789abcdef"

// bytesOf returns a text's own bytes, which must not be changed.
func bytesOf(v Value) []byte { return unsafe.Slice(unsafe.StringData(v.Text()), len(v.Text())) }

// digitValue returns what a digit or a letter is worth in base 36, and 36 for any other byte.
func digitValue(c byte) byte {
	switch {
	case c-'0' <= 9:
		return c - '0'
	case c|0x20-'a' < 26:
		return c | 0x20 - 'a' + 10
	}
	return 36
}

func bigEndian(s string) Value {
	var n int64
	for _, c := range []byte(s) {
		n = n<<8 | int64(c)
	}
	return OfInt(n)
}

func firstCodePoint(a []Value) Value {
	c, size := utf8.DecodeRuneInString(a[0].Text())
	if size == 0 {
		return OfInt(0)
	}
	return OfInt(int64(c))
}

func appendCodePoint(dst []byte, a []Value) ([]byte, bool) {
	n := a[0].count()
	return utf8.AppendRune(dst, rune(n)), 0 < n && n <= utf8.MaxRune && utf8.ValidRune(rune(n))
}

func appendBytesOf(dst []byte, a []Value) ([]byte, bool) {
	for _, v := range a {
		if v.IsNull() {
			continue
		}
		word, fits := v.word()
		if !fits {
			return dst, false
		}
		for shift := (bits.Len32(uint32(word)|1) - 1) &^ 7; shift >= 0; shift -= 8 {
			dst = append(dst, byte(word>>shift))
		}
	}
	return dst, true
}

func hexOfNumber(args []Type) string {
	if len(args) == 1 && args[0].IsNumber() {
		return "HEX_OF_NUMBER"
	}
	return ""
}

func appendHex(dst, src []byte, digits string) []byte {
	for _, c := range src {
		dst = append(dst, digits[c>>4], digits[c&15])
	}
	return dst
}

// appendUnhexed takes an odd number of digits to start with a 0.
func appendUnhexed(dst []byte, a []Value) ([]byte, bool) {
	var pair byte
	for s := a[0].Text(); s != ""; s = s[1:] {
		digit := digitValue(s[0])
		if digit >= 16 {
			return dst, false
		}
		pair = pair<<4 | digit
		if len(s)%2 == 1 {
			dst = append(dst, pair)
		}
	}
	return dst, true
}

func appendBase64(dst []byte, a []Value) ([]byte, bool) {
	const line = 76 / 4 * 3
	src := bytesOf(a[0])
	if len(src) > maxText/77*line {
		return dst, false
	}
	for ; len(src) > line; src = src[line:] {
		dst = append(base64.StdEncoding.AppendEncode(dst, src[:line]), '\n')
	}
	return base64.StdEncoding.AppendEncode(dst, src), true
}

// appendFromBase64 is not the library's decoder, which refuses spaces and allocates its errors.
func appendFromBase64(dst []byte, a []Value) ([]byte, bool) {
	const alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
	var held, symbols, pads uint
	for _, c := range []byte(a[0].Text()) {
		switch digit := strings.IndexByte(alphabet, c); {
		case digit >= 0 && pads == 0:
			held, symbols = held<<6|uint(digit), symbols+1
			if symbols%4 != 1 {
				dst = append(dst, byte(held>>(-symbols%4*2)))
			}
		case c == '=':
			pads++
		case c != ' ' && (c < '\t' || c > '\r'):
			return dst, false
		}
	}
	return dst, pads <= 2 && (symbols+pads)%4 == 0
}
