package value

import (
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/wherec/wherec/internal/op"
)

// This file holds the functions that pad, trim, repeat and otherwise edit a text.

var editFunctions = []definition{
	trimOfSet("BTRIM", "BTRIM", strings.Trim, "BTRIM(s[, x])", "without spaces, or any characters of `x`, at either end"),
	trimOfSet("LTRIM_ANY", "LTRIM", strings.TrimLeft, "LTRIM(s, x)", "the same at the start"),
	trimOfSet("RTRIM_ANY", "RTRIM", strings.TrimRight, "RTRIM(s, x)", "the same at the end"),
	{
		Name:  "LPAD",
		Usage: "LPAD(s, n[, x])", Help: "cut to `n` characters, or filled to `n` on the left with spaces or `x`",
		Params: padParams, Optional: 1, Result: Text,
		Append: padding{left: true}.append, Size: paddedSize,
	},
	{
		Name:  "RPAD",
		Usage: "RPAD(s, n[, x])", Help: "the same on the right",
		Params: padParams, Optional: 1, Result: Text,
		Append: padding{}.append, Size: paddedSize,
	},
	{
		Name: "PG_LPAD", Unlisted: true, Spellings: []op.Spelling{postgresName("LPAD")},
		Params: padParams, Optional: 1, Result: Text,
		Append: padding{left: true, lenient: true}.append, Size: paddedSize,
	},
	{
		Name: "PG_RPAD", Unlisted: true, Spellings: []op.Spelling{postgresName("RPAD")},
		Params: padParams, Optional: 1, Result: Text,
		Append: padding{lenient: true}.append, Size: paddedSize,
	},
	{
		Name:  "REPEAT",
		Usage: "REPEAT(s, n)", Help: "`n` copies",
		Params: []Param{TextParam, IntegerParam}, Result: Text,
		Append: func(dst []byte, a []Value) ([]byte, bool) { return appendCopies(dst, a[0].Text(), a[1].count()) },
		Size:   func(a []Value) int64 { return int64(len(a[0].Text())) * min(max(a[1].count(), 0), math.MaxInt32) },
	},
	{
		Name:  "SPACE",
		Usage: "SPACE(n)", Help: "`n` spaces",
		Params: []Param{IntegerParam}, Result: Text,
		Append: func(dst []byte, a []Value) ([]byte, bool) { return appendCopies(dst, " ", a[0].count()) },
		Size:   func(a []Value) int64 { return a[0].count() },
	},
	{
		Name:  "INSERT",
		Usage: "INSERT(s, from, n, x)", Help: "with `x` in place of `n` characters, if `from` is in `s`",
		Params: []Param{TextParam, IntegerParam, IntegerParam, TextParam}, Result: Text,
		Append: appendSpliced,
	},
	{
		Name:   "TRANSLATE",
		Usage:  "TRANSLATE(s, old, new)",
		Help:   "with each character of `old` changed to its partner in `new`, or dropped",
		Params: []Param{TextParam, TextParam, TextParam}, Result: Text,
		Append: appendTranslated,
	},
	{
		Name:  "INITCAP",
		Usage: "INITCAP(s)", Help: "each run of letters and digits in lower case, after a capital",
		Params: []Param{TextParam}, Result: Text,
		Append: appendCapitalised,
	},
	{
		Name:  "QUOTE",
		Usage: "QUOTE(s)", Help: "a literal in MySQL's grammar; the word `NULL` for NULL",
		Params: []Param{TextParam}, Result: Text,
		Append:   appendQuoted,
		SeesNull: true,
	},
	{
		Name:  "SOUNDEX",
		Usage: "SOUNDEX(s)", Help: "the first letter, and at least three digits for the consonants after it",
		Params: []Param{TextParam}, Result: Text,
		Append: appendSoundex,
	},
}

// trimOfSet defines a trim of single characters, which is written by the name symbol.
func trimOfSet(name, symbol string, cut func(s, set string) string, usage, help string) definition {
	return definition{
		Name: name, Unlisted: name != symbol, Usage: usage, Help: help,
		Params: []Param{TextParam, TextParam}, Optional: 1, Result: Text,
		Values: func(a []Value) Value { return OfText(cut(a[0].Text(), textOr(a, 1, " "))) },
		Layout: op.Layout{Symbol: symbol},
	}
}

// withMore is the Overload of a function that means another when it has more than n arguments.
func withMore(n int, name string) func([]Type) string {
	return func(args []Type) string {
		if len(args) > n {
			return name
		}
		return ""
	}
}

// textOr returns an optional argument that is a text.
func textOr(a []Value, i int, absent string) string {
	if i < len(a) {
		return a[i].Text()
	}
	return absent
}

// countOr returns an optional argument that is a count.
func countOr(a []Value, i int, absent int64) int64 {
	if i < len(a) {
		return a[i].count()
	}
	return absent
}

func appendCopies(dst []byte, s string, n int64) ([]byte, bool) {
	if s == "" || n <= 0 {
		return dst, true
	}
	if n > max(maxText/int64(len(s)), 1) {
		return dst, false
	}
	start, size := len(dst), int(n)*len(s)
	dst = append(slices.Grow(dst, size), s...)
	for len(dst)-start < size {
		dst = append(dst, dst[start:start+min(len(dst)-start, start+size-len(dst))]...)
	}
	return dst, true
}

var padParams = []Param{TextParam, IntegerParam, TextParam}

type padding struct {
	left    bool
	lenient bool // as in PostgreSQL, a negative length is 0, and an empty fill leaves a short text as it is
}

func paddedSize(a []Value) int64 {
	if textOr(a, 2, " ") == "" {
		return 0
	}
	return a[1].count()
}

func (p padding) append(dst []byte, a []Value) (_ []byte, ok bool) {
	s, n, fill := a[0].Text(), a[1].count(), textOr(a, 2, " ")
	missing, width := n-int64(utf8.RuneCountInString(s)), int64(utf8.RuneCountInString(fill))
	switch {
	case missing <= 0:
		return append(dst, s[:advance(s, n)]...), n >= 0 || p.lenient
	case width == 0 && p.lenient:
		return append(dst, s...), true
	case width == 0:
		return dst, true
	}
	start := len(dst)
	if !p.left {
		dst = append(dst, s...)
	}
	dst, ok = appendCopies(dst, fill, missing/width)
	dst = append(dst, fill[:advance(fill, missing%width)]...)
	if p.left {
		dst = append(dst, s...)
	}
	return dst, ok && len(dst)-start <= maxText
}

func appendSpliced(dst []byte, a []Value) ([]byte, bool) {
	s, from, n, x := a[0].Text(), a[1].count(), a[2].count(), a[3].Text()
	start := advance(s, from-1)
	// MySQL holds the position against the length in bytes, so that it may be just past a short text.
	if from < 1 || from > int64(len(s)) || start == len(s) && from-1 > int64(utf8.RuneCountInString(s)) {
		return append(dst, s...), true
	}
	rest := ""
	if n >= 0 {
		rest = s[start+advance(s[start:], n):]
	}
	if start+len(x)+len(rest) > max(maxText, len(s)) {
		return dst, false
	}
	return append(append(append(dst, s[:start]...), x...), rest...), true
}

func appendTranslated(dst []byte, a []Value) ([]byte, bool) {
	s, from, to := a[0].Text(), a[1].Text(), a[2].Text()
	limit := len(dst) + max(maxText, len(s))
	for s != "" && len(dst) <= limit {
		c := s[:advance(s, 1)]
		s = s[len(c):]
		if i := strings.Index(from, c); i >= 0 {
			rest := to[advance(to, int64(utf8.RuneCountInString(from[:i]))):]
			c = rest[:advance(rest, 1)]
		}
		dst = append(dst, c...)
	}
	return dst, len(dst) <= limit
}

func appendCapitalised(dst []byte, a []Value) ([]byte, bool) {
	inWord := false
	for _, c := range a[0].Text() {
		if inWord {
			dst = utf8.AppendRune(dst, unicode.ToLower(c))
		} else {
			dst = utf8.AppendRune(dst, unicode.ToUpper(c))
		}
		inWord = unicode.IsLetter(c) || unicode.IsDigit(c)
	}
	return dst, true
}

func appendQuoted(dst []byte, a []Value) ([]byte, bool) {
	if a[0].IsNull() {
		return append(dst, "NULL"...), true
	}
	start := len(dst)
	dst = append(dst, '\'')
	for _, c := range []byte(a[0].Text()) {
		if i := strings.IndexByte("'\\\x00\x1a", c); i >= 0 {
			dst, c = append(dst, '\\'), `'\0Z`[i]
		}
		dst = append(dst, c)
	}
	return append(dst, '\''), len(dst)-start < maxText
}

// appendSoundex is MySQL's variant, which drops the vowels before it merges equal digits, and
// takes every character from À up for a vowel.
func appendSoundex(dst []byte, a []Value) ([]byte, bool) {
	const digits = "01230120022455012623010202" // for A to Z
	length, last := 0, byte('0')
	for _, c := range a[0].Text() {
		digit := byte('0')
		switch {
		case uint32(c|0x20-'a') < 26:
			c &^= 0x20
			digit = digits[c-'A']
		case c < 'À':
			continue
		}
		switch {
		case length == 0:
			dst = utf8.AppendRune(dst, c)
		case digit != '0' && digit != last:
			dst = append(dst, digit)
		default:
			continue
		}
		length, last = length+1, digit
	}
	if length > 0 {
		dst = append(dst, "000"[:max(4-length, 0)]...)
	}
	return dst, true
}
