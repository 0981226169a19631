package cell

import (
	"math/bits"
	"net/netip"
	"strings"
	"unicode/utf8"
	"unsafe"

	"github.com/wherec/wherec/internal/arith"
)

// This file reads one number, with any decimal mark and thousands separator.

const (
	// MaxDigits is the most digits that 128 bits always hold.
	MaxDigits = 38

	// maxExponent covers every DOUBLE, and keeps an exact 1e999999999 from filling memory.
	maxExponent = 400

	ones = 0x0101010101010101
)

// A Number is ±(Hi·2^64 + Lo) / 10^Scale, unless it has more than MaxDigits digits.
type Number struct {
	arith.Uint128
	Scale    int
	Digits   int
	Negative bool
	Exponent bool // it was written with one
}

// Mark returns the decimal mark of a locale, or a byte that UTF-8 lacks if it has no single one.
func (h Locale) Mark() byte { return [...]byte{0xff, '.', ',', 0xff}[h&Either] }

// Parse reads a number that has no thousands separators.
func (n *Number) Parse(s string, mark byte) bool {
	*n = Number{}
	i := 0
	if s != "" && (s[0] == '-' || s[0] == '+') {
		n.Negative, i = s[0] == '-', 1
	}
	i = n.digits(s, i)
	if i < len(s) && s[i] == mark {
		end := n.digits(s, i+1)
		n.Scale, i = end-i-1, end
	}
	if i == len(s) || n.Digits == 0 {
		return n.Digits > 0
	}
	if s[i]|0x20 != 'e' || i+1 == len(s) {
		return false
	}
	sign := s[i+1]
	i++
	if sign == '-' || sign == '+' {
		i++
	}
	exponent := 0
	for _, b := range []byte(s[i:]) {
		exponent = exponent*10 + int(b-'0')
		if !isDigit(b) || exponent > maxExponent {
			return false
		}
	}
	if sign == '-' {
		exponent = -exponent
	}
	n.Scale, n.Exponent = n.Scale-exponent, true
	return i < len(s)
}

// digits takes in the digits from s[i] on, eight at a time, and returns where they end.
func (n *Number) digits(s string, i int) int {
	sum, from := n.Uint128, i
	for count := 8; count == 8 && i < len(s); i += count {
		x := word(s, i) ^ ones*'0'
		count = bits.TrailingZeros64(nonDigits(x)) >> 3
		sum = sum.MulAdd(arith.UnsignedPow10(count), eightDigits(x<<uint(64-8*count)))
	}
	n.Uint128, n.Digits = sum, n.Digits+i-from
	return i
}

// word returns the eight bytes from s[i] on, the first lowest, with zeros past the end.
func word(s string, i int) (w uint64) {
	if len(s) >= 8 {
		at := min(i, len(s)-8)
		return load(unsafe.Pointer(unsafe.StringData(s)), at) >> (8 * uint(i-at) & 63)
	}
	for j := len(s) - 1; j >= i; j-- {
		w = w<<8 | uint64(s[j])
	}
	return w
}

// nonDigits sets the top bit of each byte of x that is over 9. Bits above a byte past ASCII mean nothing.
func nonDigits(x uint64) uint64 { return (x + ones*0x76 | x) & (ones * 0x80) }

// eightDigits returns the number whose digits are x's bytes, the first lowest.
func eightDigits(x uint64) uint64 {
	x = x * (10<<8 + 1) >> 8 & 0x00ff00ff00ff00ff
	x = x * (100<<16 + 1) >> 16 & 0x0000ffff0000ffff
	return x * (10000<<32 + 1) >> 32
}

// Plain appends the number s as JSON spells it, with the same digits. It fails if s is not a
// number under the locale h.
func Plain(dst []byte, s string, h Locale) ([]byte, bool) {
	start := len(dst)
	if r, size := utf8.DecodeRuneInString(s); r == '+' {
		s = s[size:]
	} else if r == '-' || r == '−' {
		dst, s = append(dst, '-'), s[size:]
	}
	whole := digitRun(s)
	first := strings.TrimLeft(s[:whole], "0")
	dst = append(dst, first...)
	if first == "" {
		dst = append(dst, '0')
	}
	s = s[whole:]

	// Groups have three digits, or as in India two before the last.
	if separator := separatorAt(s, h); separator != "" && 1 <= whole && whole <= 3 && len(first) == whole {
		size := 0
		for strings.HasPrefix(s, separator) {
			s = s[len(separator):]
			previous := size
			size = digitRun(s)
			if size != 3 && (size != 2 || previous == 3 || whole == 3 || separator != ",") {
				return dst, false
			}
			dst, s = append(dst, s[:size]...), s[size:]
		}
		if size != 3 {
			return dst, false
		}
	}
	places := 0
	if s != "" && s[0] == h.Mark() {
		places = digitRun(s[1:])
		if places > 0 {
			dst = append(append(dst, '.'), s[1:1+places]...)
		}
		s = s[1+places:]
	}
	if whole+places == 0 || s != "" && s[0]|0x20 != 'e' {
		return dst, false
	}
	dst = append(dst, s...)
	var n Number
	return dst, s == "" || n.Parse(unsafe.String(&dst[start], len(dst)-start), '.')
}

// separatorAt returns the thousands separator that s starts with, if any.
func separatorAt(s string, h Locale) string {
	switch r, size := utf8.DecodeRuneInString(s); r {
	case rune((h ^ Either).Mark()), ' ', '\'', '’', '\u00a0', '\u202f', '\u2009':
		if r != 0xff {
			return s[:size]
		}
	}
	return ""
}

// Marks returns the locales under which s is a number: none if all read it alike.
func Marks(s string) (h Locale, ok bool) {
	var n Number
	if n.Parse(s, '.') && !n.Exponent && n.Scale != 3 { // the commonest cases, quickly
		return Locale(min(strings.IndexByte(s, '.')+1, 1)) * Point, true
	}
	var room [48]byte
	if !strings.ContainsAny(s, ".,") {
		_, ok = Plain(room[:0], s, 0)
		return 0, ok
	}
	for _, locale := range [...]Locale{Point, Comma} {
		if _, ok := Plain(room[:0], s, locale); ok {
			h |= locale
		}
	}
	return h, h != 0
}

// IsCode reports whether the number s is likelier a code, which must keep its spelling: a postal
// code with a leading zero, a telephone number such as +4722334455, or an IP address.
func IsCode(s string) bool {
	if len(s) > 1 && s[0] == '0' && isDigit(s[1]) || len(s) > 10 && s[0] == '+' && digitRun(s[1:]) == len(s)-1 {
		return true
	}
	if len(s) < 13 || s[len(s)-4] != '.' || s[len(s)-8] != '.' {
		return false
	}
	_, err := netip.ParseAddr(s)
	return err == nil
}
