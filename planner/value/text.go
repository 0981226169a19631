package value

import (
	"strings"
	"unicode/utf8"
)

// Positions and lengths count characters, where a byte that is not UTF-8 is one character.

// maxText bounds the text that a function builds, since nested calls can double it each time.
// As in MySQL, a longer result is NULL.
const maxText = 64 << 20

// advance returns the offset after the first n characters of s, or len(s) if it has fewer.
func advance(s string, n int64) int {
	i := 0
	for ; n > 0 && i < len(s); n-- {
		if s[i] < utf8.RuneSelf {
			i++
		} else {
			_, size := utf8.DecodeRuneInString(s[i:])
			i += size
		}
	}
	return i
}

// retreat returns the offset of the last n characters of s, and whether it has that many.
func retreat(s string, n int64) (int, bool) {
	i := len(s)
	for ; n > 0 && i > 0; n-- {
		_, size := utf8.DecodeLastRuneInString(s[:i])
		i -= size
	}
	return i, n <= 0
}

func ofTexts(f func(string) string) body {
	return func(a []Value) Value { return OfText(f(a[0].Text())) }
}

func left(a []Value) Value {
	s := a[0].Text()
	return OfText(s[:advance(s, a[1].count())])
}

func right(a []Value) Value {
	i, _ := retreat(a[0].Text(), a[1].count())
	return OfText(a[0].Text()[i:])
}

// substring counts a negative position from the end. Position 0 is outside the text.
func substring(a []Value) Value {
	s, position := a[0].Text(), a[1].count()
	if position > 0 {
		s = s[advance(s, position-1):]
	} else if i, ok := retreat(s, -position); ok {
		s = s[i:]
	} else {
		s = ""
	}
	if len(a) > 2 {
		s = s[:advance(s, a[2].count())]
	}
	return OfText(s)
}

// substringIndex returns what is before the nth delimiter, or after the nth from the end.
func substringIndex(a []Value) Value {
	s, delimiter, n := a[0].Text(), a[1].Text(), a[2].count()
	if n == 0 || delimiter == "" {
		return OfText("")
	}
	if n < 0 {
		// Delimiters may overlap, so they are always found from the left.
		if n += int64(strings.Count(s, delimiter)); n < 0 {
			return a[0]
		}
		for ; n >= 0; n-- {
			_, s, _ = strings.Cut(s, delimiter)
		}
		return OfText(s)
	}
	for rest, found := s, true; found; n-- {
		if n == 0 {
			return OfText(s[:len(s)-len(rest)-len(delimiter)])
		}
		_, rest, found = strings.Cut(rest, delimiter)
	}
	return a[0]
}

// trim removes whole copies of a text, by default a space.
func trim(leading, trailing bool) body {
	return func(a []Value) Value {
		s, cut := a[0].Text(), " "
		if len(a) > 1 {
			cut = a[1].Text()
		}
		for more := leading && cut != ""; more; {
			s, more = strings.CutPrefix(s, cut)
		}
		for more := trailing && cut != ""; more; {
			s, more = strings.CutSuffix(s, cut)
		}
		return OfText(s)
	}
}

// join skips NULLs.
func join(separator string, a []Value) Value {
	size, longest := -len(separator), 0
	for _, v := range a {
		if !v.IsNull() {
			size, longest = size+len(separator)+len(v.Text()), max(longest, len(v.Text()))
		}
		if size > max(maxText, longest) {
			return Value{}
		}
	}
	var b strings.Builder
	b.Grow(max(size, 0))
	before := ""
	for _, v := range a {
		if !v.IsNull() {
			b.WriteString(before)
			b.WriteString(v.Text())
			before = separator
		}
	}
	return OfText(b.String())
}

func joinWithSeparator(a []Value) Value {
	if a[0].IsNull() {
		return a[0]
	}
	return join(a[0].Text(), a[1:])
}

func replace(a []Value) Value {
	s, from, to := a[0].Text(), a[1].Text(), a[2].Text()
	if from == "" {
		return a[0]
	}
	if growth := int64(len(to) - len(from)); growth > 0 {
		if n := int64(strings.Count(s, from)); n > 0 && int64(len(s))+n*growth > maxText {
			return Value{}
		}
	}
	return OfText(strings.ReplaceAll(s, from, to))
}

func reverse(s string) string {
	var b strings.Builder
	b.Grow(len(s))
	for s != "" {
		i, _ := retreat(s, 1)
		b.WriteString(s[i:])
		s = s[:i]
	}
	return b.String()
}

// locate returns the position of sought in s, at or after the position from, or 0.
func locate(sought, s string, from int64) Value {
	start := advance(s, from-1)
	i := strings.Index(s[start:], sought)
	if i >= 0 {
		if position := int64(utf8.RuneCountInString(s[:start+i])) + 1; from > 0 && position >= from {
			return OfInt(position)
		}
	}
	return OfInt(0)
}

func locateFrom(a []Value) Value {
	if len(a) > 2 {
		return locate(a[0].Text(), a[1].Text(), a[2].count())
	}
	return locate(a[0].Text(), a[1].Text(), 1)
}
