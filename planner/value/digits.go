package value

import (
	"bytes"
	"math"
	"math/bits"
	"strconv"
	"strings"

	"github.com/wherec/wherec/internal/arith"
	"github.com/wherec/wherec/internal/op"
)

// This file holds the functions of a number's digits, in any base.

var digitFunctions = []definition{
	{
		Code: op.Trunc, Name: "TRUNC",
		Usage: "TRUNC(x[, n])", Help: "`x` cut to `n` places, by default none",
		Params: []Param{NumberParam, IntegerParam}, Optional: 1,
		Derive:    func(args []Type) Type { return max(args[0], Decimal) },
		Values:    rounded(towardZero, math.Trunc),
		Monotonic: op.InFirst, MonotonicOn: Type.IsExact,
	},
	{
		Code: op.BitCount, Name: "BIT_COUNT",
		Usage: "BIT_COUNT(n)", Help: "how many of its 64 bits are set",
		Params: []Param{IntegerParam}, Result: Bigint,
		Values: bitCount,
	},
	{
		Name:  "BIN",
		Usage: "BIN(n)", Help: "the 64 bits of its whole part, in base 2",
		Params: []Param{IntegerParam}, Result: Text, Adapts: true,
		Append: func(dst []byte, a []Value) ([]byte, bool) { return appendWord(dst, wholePart(a[0]), 2) },
	},
	{
		Name:  "OCT",
		Usage: "OCT(n)", Help: "the same in base 8",
		Params: []Param{IntegerParam}, Result: Text, Adapts: true,
		Append: func(dst []byte, a []Value) ([]byte, bool) { return appendWord(dst, wholePart(a[0]), 8) },
	},
	{
		Name: "HEX_OF_NUMBER", Unlisted: true,
		Usage: "HEX(n)", Help: "the 64 bits of the nearest integer, in base 16",
		Params: []Param{IntegerParam}, Result: Text,
		Append: func(dst []byte, a []Value) ([]byte, bool) { return appendWord(dst, a[0], 16) },
		Layout: op.Layout{Symbol: "HEX"},
	},
	{
		Name:   "CONV",
		Usage:  "CONV(s, from, to)",
		Help:   "the digits that `s` starts with, in another base up to 36; a negative base is signed",
		Params: []Param{TextParam, IntegerParam, IntegerParam}, Result: Text, Adapts: true,
		Append: appendInOtherBase,
	},
	{
		Name:  "FORMAT",
		Usage: "FORMAT(x, n)", Help: "rounded to `n` places, up to 30, with commas: `1,234.50`",
		Params: []Param{NumberParam, IntegerParam}, Result: Text,
		Append: appendGrouped,
	},
}

func bitCount(a []Value) Value {
	word, fits := a[0].word()
	if !fits {
		return Value{}
	}
	return OfInt(int64(bits.OnesCount64(word)))
}

func wholePart(v Value) Value {
	if v.tag.typ == Double {
		return OfFloat(math.Trunc(v.Float()))
	}
	return whole(v, towardZero)
}

func appendWord(dst []byte, v Value, base uint64) ([]byte, bool) {
	word, fits := v.word()
	return appendInBase(dst, word, base), fits
}

func appendInBase(dst []byte, n, base uint64) []byte {
	start := len(dst)
	dst = strconv.AppendUint(dst, n, int(base))
	for i := start; i < len(dst); i++ {
		dst[i] = upperDigits[digitValue(dst[i])]
	}
	return dst
}

func appendInOtherBase(dst []byte, a []Value) ([]byte, bool) {
	s, from, to := a[0].Text(), a[1].count(), a[2].count()
	fromBase, toBase := arith.Magnitude(from), arith.Magnitude(to)
	if s == "" || min(fromBase, toBase) < 2 || max(fromBase, toBase) > 36 {
		return dst, false
	}
	n := readInBase(s, fromBase, from < 0)
	if to < 0 && int64(n) < 0 {
		dst, n = append(dst, '-'), -n
	}
	return appendInBase(dst, n, toBase), true
}

// readInBase returns the 64 bits of the number that s starts with. One that is too great becomes
// the nearest that fits, as in MySQL.
func readInBase(s string, base uint64, signed bool) (n uint64) {
	s, negative := strings.CutPrefix(strings.TrimLeft(s, " \t\n\v\f\r"), "-")
	if !negative {
		s = strings.TrimPrefix(s, "+")
	}
	overflow := false
	for ; s != "" && uint64(digitValue(s[0])) < base; s = s[1:] {
		high, low := bits.Mul64(n, base)
		n = low + uint64(digitValue(s[0]))
		overflow = overflow || high != 0 || n < low
	}
	switch {
	case signed && negative && (overflow || n > 1<<63):
		return 1 << 63
	case signed && !negative && (overflow || n > math.MaxInt64):
		return math.MaxInt64
	case overflow:
		return math.MaxUint64
	case negative:
		return -n
	}
	return n
}

func appendGrouped(dst []byte, a []Value) ([]byte, bool) {
	places, start := int(min(max(a[1].count(), 0), 30)), len(dst)
	v := a[0]
	switch x, scale := v.Float(), math.Pow10(places); {
	case v.tag.typ != Double:
		dst = round(v, int64(places), nearest).Append(dst)
	case math.IsInf(x, 0):
		return dst, false
	case math.IsInf(x*scale, 0):
		dst = strconv.AppendFloat(dst, x, 'f', -1, 64)
	default:
		dst = appendAtMostPlaces(dst, math.RoundToEven(x*scale)/scale, places)
	}
	end := len(dst)
	integer, fraction, _ := bytes.Cut(dst[start:end], []byte("."))
	for i, c := range integer {
		dst = append(dst, c)
		if rest := len(integer) - 1 - i; c != '-' && rest > 0 && rest%3 == 0 {
			dst = append(dst, ',')
		}
	}
	if places > 0 {
		dst, _ = appendCopies(append(append(dst, '.'), fraction...), "0", int64(places-len(fraction)))
	}
	return append(dst[:start], dst[end:]...), true
}

// appendAtMostPlaces appends the shortest digits of x, or fewer.
func appendAtMostPlaces(dst []byte, x float64, places int) []byte {
	shortest := strconv.AppendFloat(dst, x, 'f', -1, 64)
	if _, fraction, _ := bytes.Cut(shortest[len(dst):], []byte(".")); len(fraction) <= places {
		return shortest
	}
	return strconv.AppendFloat(dst, x, 'f', places, 64)
}
