package predicate

import (
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// This file measures quoted text, and says what it stands for.

// quotedLength measures the quoted text that starts s, in which a doubled quote stands for one.
func quotedLength(s string, backslashes bool) (n int, open bool) {
	for i := 1; i < len(s); i++ {
		switch {
		case s[i] == '\\' && backslashes:
			i++
		case s[i] != s[0]:
		case i+1 < len(s) && s[i+1] == s[0]:
			i++
		default:
			return i + 1, false
		}
	}
	return len(s), true
}

// unquote returns what a closed quotation stands for.
func unquote(s string, backslashes bool) string {
	quote, s := s[0], s[1:len(s)-1]
	if strings.IndexByte(s, quote) < 0 && (!backslashes || strings.IndexByte(s, '\\') < 0) {
		return s
	}
	out := make([]byte, 0, len(s))
	for i := 0; i < len(s); i++ {
		b := s[i]
		if b == quote {
			i++
		} else if b == '\\' && backslashes {
			i++
			b = s[i]
			if k := strings.IndexByte("0bnrtZ", b); k >= 0 {
				b = "\x00\b\n\r\t\x1a"[k]
			} else if b == '%' || b == '_' { // these keep their backslash, for LIKE to see
				out = append(out, '\\')
			}
		}
		out = append(out, b)
	}
	return string(out)
}

// startsEscapeString reports whether s starts with PostgreSQL's E'…'.
func startsEscapeString(s string) bool { return len(s) > 1 && s[1] == '\'' && upper(s[0]) == 'E' }

// unescape returns what a closed E'…' stands for, and whether that is text.
func unescape(s string) (_ string, ok bool) {
	s = s[2 : len(s)-1]
	out := make([]byte, 0, len(s))
	for s != "" {
		switch s[0] {
		case '\'':
			out, s = append(out, '\''), s[2:]
		case '\\':
			out, s, ok = appendEscape(out, s[1:])
			if !ok {
				return "", false
			}
		default:
			out, s = append(out, s[0]), s[1:]
		}
	}
	return string(out), utf8.Valid(out)
}

// appendEscape reads the escape that follows a backslash.
func appendEscape(out []byte, s string) (_ []byte, rest string, ok bool) {
	if i := strings.IndexByte("bfnrt", s[0]); i >= 0 {
		return append(out, "\b\f\n\r\t"[i]), s[1:], true
	}
	if n, size := leadingNumber(s, 8, 3); size > 0 {
		return append(out, byte(n)), s[size:], true
	}
	if n, size := leadingNumber(s[1:], 16, 2); size > 0 && s[0] == 'x' {
		return append(out, byte(n)), s[1+size:], true
	}
	if upper(s[0]) != 'U' {
		return append(out, s[0]), s[1:], true
	}
	r, rest := codePoint(s)
	if utf16.IsSurrogate(r) && strings.HasPrefix(rest, `\u`) {
		var low rune
		low, rest = codePoint(rest[1:])
		r = utf16.DecodeRune(r, low)
		return utf8.AppendRune(out, r), rest, r != utf8.RuneError
	}
	return utf8.AppendRune(out, r), rest, utf8.ValidRune(r)
}

// codePoint reads u and four hexadecimal digits, or U and eight. It is negative if some are missing.
func codePoint(s string) (r rune, rest string) {
	digits := pick(s[0] == 'u', 4, 8)
	n, size := leadingNumber(s[1:], 16, digits)
	return pick(size == digits, rune(n), -1), s[1+size:]
}

// leadingNumber reads as many digits as s starts with, up to the most.
func leadingNumber(s string, base, most int) (n uint64, size int) {
	for size = min(most, len(s)); size > 0; size-- {
		if n, err := strconv.ParseUint(s[:size], base, 32); err == nil {
			return n, size
		}
	}
	return 0, 0
}

// dollarTag returns the $$ or $tag$ that starts s, or "".
func dollarTag(s string) string {
	if s[0] != '$' || isDigit(s, 1) {
		return ""
	}
	for i := 1; i < len(s) && nameBytes[s[i]]; i++ {
		if s[i] == '$' {
			return s[:i+1]
		}
	}
	return ""
}

// dollarLength measures text that runs from a dollar tag to the next like it.
func dollarLength(s string) (n int, open bool) {
	tag := dollarTag(s)
	body, _, closed := strings.Cut(s[len(tag):], tag)
	return min(len(body)+2*len(tag), len(s)), !closed
}
