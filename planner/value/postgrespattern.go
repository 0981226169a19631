package value

import (
	"cmp"
	"strconv"
	"strings"
	"unicode/utf8"
)

// This file turns PostgreSQL's patterns into RE2's. The planner makes ~, ~* and SIMILAR TO a
// REGEXP of what these functions return, which it folds if the pattern is constant.

var postgresPatterns = []definition{
	translatingPattern("PG_PATTERN", false),
	translatingPattern("PG_PATTERN_CI", true),
	{
		Name: "SIMILAR_PATTERN", Unlisted: true,
		Params: []Param{TextParam, TextParam}, Optional: 1, Result: Text,
		Append: appendSimilar,
	},
}

// maxRespelled bounds a pattern or a format, and so the work of making at most [maxText] bytes of it.
const maxRespelled = maxText / 16

// translatingPattern defines a translation that takes a pattern, and perhaps flags.
func translatingPattern(name string, caseless bool) definition {
	return definition{
		Name: name, Unlisted: true, Params: []Param{TextParam, TextParam}, Optional: 1, Result: Text,
		Append: func(dst []byte, a []Value) ([]byte, bool) {
			return appendPostgresSource(dst, a[0].Text(), textOr(a, 1, ""), patternMode{caseless: caseless})
		},
		Prepare: func(_ *definition, a []Value, constant []bool) (changed bool, err error) {
			if len(a) > 1 && constant[1] {
				_, err = postgresRegexpSource("", a[1].Text())
			}
			return false, err
		},
	}
}

// A patternMode is what PostgreSQL's flags say of a regular expression.
type patternMode struct {
	caseless bool
	byLine   bool // neither . nor [^a] matches a line end
	anchors  bool // ^ and $ match at each line
	literal  bool // no character is special
}

func (m *patternMode) set(flag rune) (known bool) {
	switch flag {
	case 'c', 'i':
		m.caseless = flag == 'i'
	case 'm', 'n', 'p', 's', 'w':
		m.byLine, m.anchors = flag != 's' && flag != 'w', flag != 's' && flag != 'p'
	case 'q':
		m.literal = true
	default:
		return flag == 't'
	}
	return true
}

// setAll applies some flags, and reports whether it knows them all.
func (m *patternMode) setAll(flags string) (known bool) {
	for _, flag := range flags {
		if !m.set(flag) {
			return false
		}
	}
	return true
}

// takeEmbedded applies the flags with which a pattern starts, as in (?i), and returns the rest.
// It leaves those that it does not know to RE2.
func (m *patternMode) takeEmbedded(pattern string) string {
	for !m.literal && strings.HasPrefix(pattern, "(?") {
		flags, rest, closed := strings.Cut(pattern[len("(?"):], ")")
		mode := *m
		if !closed || !mode.setAll(flags) {
			break
		}
		*m, pattern = mode, rest
	}
	return pattern
}

// appendPostgresSource appends what RE2 compiles for a regular expression with PostgreSQL's flags.
func appendPostgresSource(dst []byte, pattern, flags string, mode patternMode) (_ []byte, ok bool) {
	if len(pattern) > maxRespelled || !mode.setAll(flags) {
		return dst, false
	}
	pattern = mode.takeEmbedded(pattern)
	for i, on := range [...]bool{mode.caseless, !mode.byLine, mode.anchors} {
		if on {
			dst = append(dst, '(', '?', "ism"[i], ')')
		}
	}
	if !mode.literal {
		return appendPostgresRegexp(dst, pattern, mode)
	}
	for i := range len(pattern) {
		if strings.IndexByte(`\.+*?()|[]{}^$`, pattern[i]) >= 0 {
			dst = append(dst, '\\')
		}
		dst = append(dst, pattern[i])
	}
	return dst, true
}

// These classes are written as they stand inside brackets. RE2 cannot negate one there, so two have
// their opposites spelled out.
const (
	wordClass = `\pL\p{Nd}_`

	// Most combining marks are left out. They cannot be named without U+0345, whose other case is ι.
	notWordClass = `\p{Nl}\p{No}\p{Pd}\p{Ps}\p{Pe}\p{Pi}\p{Pf}\p{Po}\pS\pZ\pC\p{Me}\x{300}-\x{344}\x{346}-\x{36F}` +
		`\x{203F}\x{2040}\x{2054}\x{FE00}-\x{FE0F}\x{FE33}\x{FE34}\x{FE4D}-\x{FE4F}\x{FF3F}`

	spaceClass    = `\t-\r \x{1680}\x{2000}-\x{2006}\x{2008}-\x{200A}\x{2028}\x{2029}\x{205F}\x{3000}`
	notSpaceClass = `\x00-\x08\x0E-\x1F!-\x{167F}\x{1681}-\x{1FFF}\x{2007}\x{200B}-\x{2027}\x{202A}-\x{205E}` +
		`\x{2060}-\x{2FFF}\x{3001}-\x{10FFFF}`

	graphicClass = `\pL\pM\pN\pP\pS\p{Cf}\p{Co}\xA0\x{2007}\x{202F}`
)

// postgresClasses are the named classes that take in more than ASCII there.
var postgresClasses = map[string]string{
	"[:word:]": wordClass, "[:alnum:]": `\pL\p{Nd}`, "[:alpha:]": `\pL`, "[:upper:]": `\p{Lu}`, "[:lower:]": `\p{Ll}`,
	"[:space:]": spaceClass, "[:punct:]": `\pP\pS\p{No}`, "[:cntrl:]": `\p{Cc}`,
	"[:graph:]": graphicClass, "[:print:]": graphicClass + `\p{Zs}`,
}

// An escapeTable has the escapes that RE2 spells otherwise, by the letter after the backslash.
type escapeTable map[byte]string

var (
	outsideBrackets = escapeTable{
		'w': "[" + wordClass + "]", 'W': "[^" + wordClass + "]",
		's': "[" + spaceClass + "]", 'S': "[^" + spaceClass + "]",
		'y': `\b`, 'Y': `\B`, 'm': `\b`, 'M': `\b`, 'Z': `\z`, 'b': `\x08`, 'B': `\\`, 'e': `\x1B`,
	}
	insideBrackets = escapeTable{
		'w': wordClass, 'W': notWordClass, 's': spaceClass, 'S': notSpaceClass, 'b': `\x08`, 'B': `\\`, 'e': `\x1B`,
	}
)

// append translates the escape whose backslash came before s.
func (t escapeTable) append(dst []byte, s string) (_ []byte, rest string) {
	if spelled, ok := t[s[0]]; ok {
		return append(dst, spelled...), s[1:]
	}
	if digits := codePointDigits(s); digits != "" {
		return append(append(append(dst, `\x{`...), digits...), '}'), s[1+len(digits):]
	}
	if s[0] >= utf8.RuneSelf {
		return dst, s
	}
	return append(dst, '\\', s[0]), s[1:]
}

// codePointDigits returns the hexadecimal digits of the escape that s starts with, if it has any:
// four after u, eight after U, and as many as there are after x.
func codePointDigits(s string) string {
	if strings.IndexByte("uUx", s[0]) < 0 {
		return ""
	}
	digits := s[1 : len(s)-len(strings.TrimLeft(s[1:], "0123456789abcdefABCDEF"))]
	switch {
	case s[0] == 'x':
		return digits
	case s[0] == 'u' && len(digits) >= 4:
		return digits[:4]
	case s[0] == 'U' && len(digits) >= 8:
		return digits[:8]
	}
	return ""
}

// appendPostgresRegexp appends a regular expression in RE2's spelling. What RE2 lacks, such as a
// back-reference, stays as it is, for RE2 to refuse.
func appendPostgresRegexp(dst []byte, pattern string, mode patternMode) (_ []byte, ok bool) {
	b := brackets{escape: `\`, caseless: mode.caseless, limit: len(dst) + maxText}
	for pattern != "" && len(dst) <= b.limit {
		switch {
		case strings.HasPrefix(pattern, "[[:<:]]"), strings.HasPrefix(pattern, "[[:>:]]"):
			dst, pattern = append(dst, `\b`...), pattern[len("[[:<:]]"):]
		case pattern[0] == '[':
			negated := strings.HasPrefix(pattern, "[^")
			dst, pattern = b.append(dst, pattern)
			if negated && mode.byLine {
				dst = appendToBrackets(dst, `\n`)
			}
		case pattern[0] == '\\' && len(pattern) > 1:
			dst, pattern = outsideBrackets.append(dst, pattern[1:])
		default:
			dst, pattern = append(dst, pattern[0]), pattern[1:]
		}
	}
	return dst, len(dst) <= b.limit
}

// brackets says how to translate the bracket expressions of a pattern.
type brackets struct {
	escape   string // what stands for a backslash, if anything does
	caseless bool
	limit    int // the length of the output past which to give up
}

// append translates the bracket expression that starts s, up to its closing bracket.
func (b brackets) append(dst []byte, s string) (_ []byte, rest string) {
	opening := len(s) - len(strings.TrimPrefix(strings.TrimPrefix(s[1:], "^"), "]"))
	dst, s = append(dst, s[:opening]...), s[opening:]
	for s != "" && len(dst) <= b.limit {
		switch item := namedItem(s); {
		case b.escape != "" && len(s) > len(b.escape) && strings.HasPrefix(s, b.escape):
			dst, s = insideBrackets.append(dst, s[len(b.escape):])
		case s[0] == ']':
			return dst, s
		case s[0] == '\\':
			dst, s = append(dst, `\\`...), s[1:]
		case item != "":
			dst, s = b.appendNamed(dst, item), s[len(item):]
		default:
			dst, s = append(dst, s[0]), s[1:]
		}
	}
	return dst, s
}

// namedItem returns the [:class:], [.character.] or [=character=] that starts s, or "".
func namedItem(s string) string {
	const longest = len("[.right-square-bracket.]")
	if len(s) < 2 || s[0] != '[' || strings.IndexByte(":.=", s[1]) < 0 {
		return ""
	}
	for end := len("[::]"); end <= min(len(s), longest); end++ {
		if s[end-2] == s[1] && s[end-1] == ']' {
			return s[:end]
		}
	}
	return ""
}

func (b brackets) appendNamed(dst []byte, item string) []byte {
	if b.caseless && (item == "[:upper:]" || item == "[:lower:]") {
		item = "[:alpha:]"
	}
	switch name := item[2 : len(item)-2]; {
	case item[1] == ':':
		return append(dst, cmp.Or(postgresClasses[item], item)...)
	case utf8.RuneCountInString(name) == 1:
		c, _ := utf8.DecodeRuneInString(name)
		return append(strconv.AppendInt(append(dst, `\x{`...), int64(c), 16), '}')
	}
	// A character's name becomes a class that RE2 refuses. As it stands, it would be read as its letters.
	return append(append(append(dst, "[:"...), item[1:len(item)-1]...), ":]"...)
}

// appendToBrackets adds an item at the end of a bracket expression, where a last - is itself.
func appendToBrackets(dst []byte, item string) []byte {
	if n := len(dst); dst[n-1] == '-' && dst[n-2] != '\\' {
		dst = append(dst[:n-1], `\-`...)
	}
	return append(dst, item...)
}

// appendSimilar translates a pattern of SIMILAR TO, which must match the whole text, has LIKE's
// % and _, and takes . ^ and $ as themselves. An escaped " only divides it into parts.
func appendSimilar(dst []byte, a []Value) ([]byte, bool) {
	pattern, escape := a[0].Text(), textOr(a, 1, `\`)
	if utf8.RuneCountInString(escape) > 1 || len(pattern) > maxRespelled {
		return dst, false
	}
	b := brackets{escape: escape, limit: len(dst) + maxText}
	dst = append(dst, "(?s)^(?:"...)
	for pattern != "" && len(dst) <= b.limit {
		switch c := pattern[0]; {
		case escape != "" && strings.HasPrefix(pattern, escape):
			pattern = pattern[len(escape):]
			if strings.HasPrefix(pattern, `"`) {
				dst, pattern = append(dst, ")(?:"...), pattern[1:]
			} else if pattern != "" {
				dst, pattern = outsideBrackets.append(dst, pattern)
			}
		case c == '[':
			dst, pattern = b.append(dst, pattern)
		case c == '%':
			dst, pattern = append(dst, ".*"...), pattern[1:]
		case c == '_':
			dst, pattern = append(dst, '.'), pattern[1:]
		case c == '(':
			dst, pattern = append(dst, "(?:"...), pattern[1:]
		case strings.IndexByte(`\.^$`, c) >= 0:
			dst, pattern = append(dst, '\\', c), pattern[1:]
		default:
			dst, pattern = append(dst, c), pattern[1:]
		}
	}
	dst = append(dst, ")$"...)
	return dst, len(dst) <= b.limit
}
