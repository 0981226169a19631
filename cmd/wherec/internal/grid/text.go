package grid

import (
	"strconv"
	"unicode"
	"unicode/utf8"

	"github.com/rivo/uniseg"
)

// Escape returns s with whatever could drive a terminal, or reorder its line, spelled as in Go.
func Escape(s string) string {
	if isPlain(s) {
		return s
	}
	return string(AppendEscaped(nil, s))
}

// AppendEscaped appends what [Escape] returns.
func AppendEscaped(dst []byte, s string) []byte {
	if isPlain(s) {
		return append(dst, s...)
	}
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		if r == utf8.RuneError && size == 1 || unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp) {
			var room [16]byte
			quoted := strconv.AppendQuoteToASCII(room[:0], s[:size])
			dst = append(dst, quoted[1:len(quoted)-1]...)
		} else {
			dst = append(dst, s[:size]...)
		}
		s = s[size:]
	}
	return dst
}

func isPlain(s string) bool {
	for i := range len(s) {
		if s[i] < ' ' || s[i] > '~' {
			return false
		}
	}
	return true
}

// Width returns how many columns of a terminal some escaped text takes.
func Width(s string) int {
	if isPlain(s) {
		return len(s)
	}
	return uniseg.StringWidth(s)
}

// Clip returns escaped text that is at most so wide, ending in an ellipsis if it was cut.
func Clip(s string, width int) string {
	kept, used := 0, 0
	for rest, state := s, -1; rest != ""; {
		var w int
		_, rest, w, state = uniseg.FirstGraphemeClusterInString(rest, state)
		if used += w; used > width {
			return s[:kept] + "…"
		} else if used < width {
			kept = len(s) - len(rest)
		}
	}
	return s
}
