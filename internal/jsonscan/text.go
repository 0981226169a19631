package jsonscan

import (
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// This file converts between JSON strings and the texts that they stand for.

// The letters that may follow a backslash, but for u, and the bytes that they stand for.
const escapeLetters, escapedBytes = `"\/bfnrt`, "\"\\/\b\f\n\r\t"

// codeUnit returns the number in a \u escape at the start of s, or -1 if there is none.
func codeUnit(s string) (unit rune) {
	if len(s) < len(`\u0000`) || s[:2] != `\u` {
		return -1
	}
	for _, c := range []byte(s[2:6]) {
		switch {
		case c-'0' <= 9:
			unit = unit<<4 | rune(c-'0')
		case c|0x20-'a' < 6:
			unit = unit<<4 | rune(c|0x20-'a'+10)
		default:
			return -1
		}
	}
	return unit
}

// unescape reads the escape at the start of s. Half a surrogate pair is U+FFFD.
func unescape(s string) (c rune, rest string) {
	if s[1] != 'u' {
		return rune(escapedBytes[strings.IndexByte(escapeLetters, s[1])]), s[2:]
	}
	c, rest = codeUnit(s), s[6:]
	if !utf16.IsSurrogate(c) {
		return c, rest
	}
	c = utf16.DecodeRune(c, codeUnit(rest))
	if c != utf8.RuneError {
		rest = rest[6:]
	}
	return c, rest
}

// Plain returns the text of a string that has no escape, which is a part of it.
func Plain(quoted string) (text string, ok bool) {
	text = quoted[1 : len(quoted)-1]
	return text, strings.IndexByte(text, '\\') < 0
}

// AppendText appends the text that a string stands for. Bytes that are not UTF-8 are kept.
func AppendText(dst []byte, quoted string) []byte {
	for s := quoted[1 : len(quoted)-1]; ; {
		i := strings.IndexByte(s, '\\')
		if i < 0 {
			return append(dst, s...)
		}
		c, rest := unescape(s[i:])
		dst, s = utf8.AppendRune(append(dst, s[:i]...), c), rest
	}
}

// Spells reports whether a string stands for a text.
func Spells(quoted, text string) bool {
	s := quoted[1 : len(quoted)-1]
	for len(s) >= len(text) && s != "" && text != "" {
		if s[0] != '\\' {
			if s[0] != text[0] {
				return false
			}
			s, text = s[1:], text[1:]
			continue
		}
		c, rest := unescape(s)
		d, size := utf8.DecodeRuneInString(text)
		if c != d || size != utf8.RuneLen(c) {
			return false
		}
		s, text = rest, text[size:]
	}
	return s == "" && text == ""
}

// AppendString appends the string that stands for a text, with only the escapes that it needs.
func AppendString(dst []byte, text string) []byte {
	dst = append(dst, '"')
	plain := 0
	for i, c := range []byte(text) {
		if c < ' ' || c == '"' || c == '\\' {
			dst, plain = appendEscaped(append(dst, text[plain:i]...), c), i+1
		}
	}
	return append(append(dst, text[plain:]...), '"')
}

func appendEscaped(dst []byte, c byte) []byte {
	if c >= ' ' && c != '"' && c != '\\' {
		return append(dst, c)
	}
	if i := strings.IndexByte(escapedBytes, c); i >= 0 {
		return append(dst, '\\', escapeLetters[i])
	}
	return strconv.AppendUint(append(dst, '\\', 'u', '0', '0', '0'+c>>4), uint64(c&15), 16)
}

// appendNormalString is AppendString of the text that a string stands for.
func appendNormalString(dst []byte, quoted string) []byte {
	for {
		i := strings.IndexByte(quoted, '\\')
		if i < 0 {
			return append(dst, quoted...)
		}
		c, rest := unescape(quoted[i:])
		dst, quoted = append(dst, quoted[:i]...), rest
		if c < utf8.RuneSelf {
			dst = appendEscaped(dst, byte(c))
		} else {
			dst = utf8.AppendRune(dst, c)
		}
	}
}
