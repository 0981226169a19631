package value

import (
	"math"
	"slices"
	"strings"

	"github.com/wherec/wherec/internal/op"
	"github.com/wherec/wherec/internal/textvec"
)

// This file holds the functions of text. Positions and lengths count characters, where a byte that
// is not UTF-8 is one character.

var textFunctions = []definition{
	{
		Code: op.Length, Name: "LENGTH", Spellings: []op.Spelling{{Name: "OCTET_LENGTH"}},
		Usage: "LENGTH(s)", Help: "the number of bytes",
		Params: []Param{TextParam}, Result: Bigint,
		Values: func(a []Value) Value { return OfInt(int64(len(a[0].Text()))) },
	},
	{
		Code: op.CharLength, Name: "CHAR_LENGTH",
		Spellings: []op.Spelling{{Name: "CHARACTER_LENGTH"}, postgresName("LENGTH")},
		Usage:     "CHAR_LENGTH(s)", Help: "the number of characters",
		Params: []Param{TextParam}, Result: Bigint,
		Values: func(a []Value) Value { return OfInt(int64(textvec.Chars(a[0].Text()))) },
	},
	{
		Code: op.Lower, Name: "LOWER", Spellings: []op.Spelling{{Name: "LCASE"}},
		Usage: "LOWER(s)", Help: "each character in lower case",
		Params: []Param{TextParam}, Result: Text,
		Append: inCase(textvec.Lower),
	},
	{
		Code: op.Upper, Name: "UPPER", Spellings: []op.Spelling{{Name: "UCASE"}},
		Usage: "UPPER(s)", Help: "each character in upper case",
		Params: []Param{TextParam}, Result: Text,
		Append: inCase(textvec.Upper),
	},
	{
		Code: op.Trim, Name: "TRIM", Spellings: []op.Spelling{{Name: "TRIM", Qualifier: "BOTH"}},
		Usage: "TRIM([[BOTH] x FROM] s)", Help: "without spaces, or copies of `x`, at either end",
		Params: []Param{TextParam, TextParam}, Optional: 1, Result: Text,
		Values: trim(true, true),
		Layout: op.Layout{Form: op.TrimForm},
	},
	{
		Code: op.TrimLeading, Name: "TRIM", Qualifier: "LEADING",
		Usage: "TRIM(LEADING [x] FROM s)", Help: "the same at the start",
		Params: []Param{TextParam, TextParam}, Optional: 1, Result: Text,
		Values: trim(true, false),
		Layout: op.Layout{Form: op.TrimForm},
	},
	{
		Code: op.TrimTrailing, Name: "TRIM", Qualifier: "TRAILING",
		Usage: "TRIM(TRAILING [x] FROM s)", Help: "the same at the end",
		Params: []Param{TextParam, TextParam}, Optional: 1, Result: Text,
		Values: trim(false, true),
		Layout: op.Layout{Form: op.TrimForm},
	},
	{
		Code: op.LeftTrim, Name: "LTRIM", Overload: withMore(1, "LTRIM_ANY"),
		Usage: "LTRIM(s)", Help: "without spaces at the start",
		Params: []Param{TextParam}, Result: Text,
		Values: trim(true, false),
	},
	{
		Code: op.RightTrim, Name: "RTRIM", Overload: withMore(1, "RTRIM_ANY"),
		Usage: "RTRIM(s)", Help: "without spaces at the end",
		Params: []Param{TextParam}, Result: Text,
		Values: trim(false, true),
	},
	{
		Code: op.Substring, Name: "SUBSTRING", OverloadByValue: byPattern,
		Spellings: []op.Spelling{{Name: "SUBSTR", Usage: "SUBSTR(s FROM from [FOR n])"}, {Name: "MID"}},
		Usage:     "SUBSTRING(s, from[, n])", Help: "`n` characters; a negative position counts from the end",
		Params: []Param{TextParam, IntegerParam, IntegerParam}, Optional: 1, Result: Text,
		Values: substring,
	},
	{
		Code: op.SubstringIndex, Name: "SUBSTRING_INDEX",
		Usage: "SUBSTRING_INDEX(s, x, n)", Help: "what precedes the `n`th `x`, or follows the `-n`th from the end",
		Params: []Param{TextParam, TextParam, IntegerParam}, Result: Text,
		Values: substringIndex,
	},
	{
		Code: op.Left, Name: "LEFT",
		Usage: "LEFT(s, n)", Help: "the first `n` characters",
		Params: []Param{TextParam, IntegerParam}, Result: Text,
		Values: left,
	},
	{
		Code: op.Right, Name: "RIGHT",
		Usage: "RIGHT(s, n)", Help: "the last `n` characters",
		Params: []Param{TextParam, IntegerParam}, Result: Text,
		Values: right,
	},
	{
		Code: op.Reverse, Name: "REVERSE",
		Usage: "REVERSE(s)", Help: "the characters from last to first",
		Params: []Param{TextParam}, Result: Text,
		Append: reverse,
	},
	{
		Code: op.Concat, Name: "CONCAT",
		Usage: "CONCAT(a, …)", Help: "the texts joined",
		Params: []Param{TextParam}, Repeats: true, Result: Text,
		Append: func(dst []byte, a []Value) ([]byte, bool) { return join(dst, "", a) },
		Layout: op.Layout{Form: op.InfixForm, Level: op.ConcatLevel, Symbol: "||"},
	},
	{
		Code: op.ConcatWith, Name: "CONCAT_WS",
		Usage: "CONCAT_WS(separator, a, …)", Help: "those that are not NULL, joined by the separator",
		Params: []Param{TextParam, TextParam}, Repeats: true, Result: Text,
		Append:   joinWithSeparator,
		SeesNull: true,
	},
	{
		Code: op.Replace, Name: "REPLACE",
		Usage: "REPLACE(s, old, new)", Help: "with every `old` changed",
		Params: []Param{TextParam, TextParam, TextParam}, Result: Text,
		Append: replace, Size: replacedSize,
	},
	{
		Code: op.Locate, Name: "LOCATE", Collates: op.ByLetters,
		Spellings: []op.Spelling{{Name: "POSITION", Args: 2, Usage: "POSITION(x IN s)"}},
		Usage:     "LOCATE(x, s[, from])", Help: "where `x` first is, or 0",
		Params: []Param{TextParam, TextParam, IntegerParam}, Optional: 1, Result: Bigint,
		Values: locateFrom,
	},
	{
		Code: op.Instr, Name: "INSTR", Collates: op.ByLetters, Spellings: []op.Spelling{{Name: "STRPOS"}},
		Usage: "INSTR(s, x)", Help: "`LOCATE(x, s)`",
		Params: []Param{TextParam, TextParam}, Result: Bigint,
		Values: func(a []Value) Value { return locate(a[1].Text(), a[0].Text(), 1) },
	},
}

// maxText bounds the text that a function builds, since nested calls can double it each time.
// As in MySQL, a longer result is NULL.
const maxText = 64 << 20

// advance returns the offset after the first n characters of s, or len(s) if it has fewer.
func advance(s string, n int64) int {
	offset, _ := textvec.Advance(s, int(max(min(n, int64(len(s))), 0)))
	return offset
}

// retreat returns the offset of the last n characters of s, and whether it has that many.
func retreat(s string, n int64) (int, bool) {
	return textvec.Retreat(s, int(max(min(n, int64(len(s))+1), 0)))
}

// span returns a position or a length, which on any platform is past every text if it was before.
func (v Value) span() int { return int(max(-math.MaxInt, min(v.count(), math.MaxInt))) }

//go:noinline
func inCase(c textvec.Case) func(dst []byte, a []Value) ([]byte, bool) {
	return func(dst []byte, a []Value) ([]byte, bool) { return c.Append(dst, a[0].Text()), true }
}

func left(a []Value) Value { return OfText(textvec.Left(a[0].Text(), a[1].span())) }

func right(a []Value) Value { return OfText(textvec.Right(a[0].Text(), a[1].span())) }

func substring(a []Value) Value {
	s := textvec.From(a[0].Text(), a[1].span())
	if len(a) > 2 {
		s = textvec.Left(s, a[2].span())
	}
	return OfText(s)
}

func substringIndex(a []Value) Value {
	return OfText(textvec.Delimited(a[0].Text(), a[1].Text(), a[2].span()))
}

// trim removes whole copies of a text, by default a space.
//
//go:noinline
func trim(leading, trailing bool) body {
	return func(a []Value) Value {
		s, cut := a[0].Text(), " "
		if len(a) > 1 {
			cut = a[1].Text()
		}
		from, to := textvec.Trim(s, cut, leading, trailing)
		return OfText(s[from:to])
	}
}

// join skips NULLs.
func join(dst []byte, separator string, a []Value) ([]byte, bool) {
	size, longest := -len(separator), 0
	for _, v := range a {
		if !v.IsNull() {
			size, longest = size+len(separator)+len(v.Text()), max(longest, len(v.Text()))
		}
		if size > max(maxText, longest) {
			return dst, false
		}
	}
	dst = slices.Grow(dst, max(size, 0))
	before := ""
	for _, v := range a {
		if !v.IsNull() {
			dst = append(append(dst, before...), v.Text()...)
			before = separator
		}
	}
	return dst, true
}

func joinWithSeparator(dst []byte, a []Value) ([]byte, bool) {
	if a[0].IsNull() {
		return dst, false
	}
	return join(dst, a[0].Text(), a[1:])
}

// replacedSize is 0 unless the text can grow.
func replacedSize(a []Value) int64 {
	s, from, to := a[0].Text(), a[1].Text(), a[2].Text()
	if from == "" || len(to) <= len(from) {
		return 0
	}
	return int64(len(s)) + int64(strings.Count(s, from))*int64(len(to)-len(from))
}

func replace(dst []byte, a []Value) ([]byte, bool) {
	s, from, to := a[0].Text(), a[1].Text(), a[2].Text()
	if from == "" {
		return append(dst, s...), true
	}
	size := max(replacedSize(a), int64(len(s)))
	if size > max(maxText, int64(len(s))) {
		return dst, false
	}
	return textvec.AppendReplaced(slices.Grow(dst, int(size)+textvec.CopySlack), s, from, to), true
}

func reverse(dst []byte, a []Value) ([]byte, bool) {
	s := a[0].Text()
	dst = slices.Grow(dst, len(s))[:len(dst)+len(s)]
	textvec.Reverse(dst[len(dst)-len(s):], s)
	return dst, true
}

func locate(sought, s string, from int) Value { return OfInt(int64(textvec.Locate(sought, s, from))) }

func locateFrom(a []Value) Value {
	if len(a) > 2 {
		return locate(a[0].Text(), a[1].Text(), a[2].span())
	}
	return locate(a[0].Text(), a[1].Text(), 1)
}
