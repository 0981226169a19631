package predicate

import (
	"iter"
	"math"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Lexeme is a piece of source text, as the scanner cuts it.
type Lexeme struct {
	Span  Span
	Class Class
	Open  bool // the text ended before its quote or comment did
}

// A Class says what a [Lexeme] looks like.
type Class uint8

// The classes of lexeme.
const (
	InvalidLexeme   Class = iota
	NameLexeme            // a word that the grammar does not know
	KeywordLexeme         // a word that it knows, which may still name a column
	QuotedLexeme          // a name in quotes
	NumberLexeme          // without a sign
	StringLexeme          // with its quotes
	ParameterLexeme       // ?, $1 or :name
	SymbolLexeme          // an operator, a bracket or other punctuation
	CommentLexeme         // without the end of its line
	endLexeme
)

// Lexemes yields all of text but its white space, whether or not it is a valid expression.
// An editor can colour a line with it, and see that a bracket, quote or comment is still open.
func (g *Grammar) Lexemes(text string) iter.Seq[Lexeme] {
	text = text[:min(len(text), math.MaxInt32)]
	return func(yield func(Lexeme) bool) {
		var l lexeme
		for g.scan(text, &l); l.Class != endLexeme && yield(l.Lexeme); {
			g.scan(text, &l)
		}
	}
}

// A lexeme is a [Lexeme] with its key in the grammar.
type lexeme struct {
	Lexeme
	key key
}

func (l *lexeme) isWord() bool { return l.Class == NameLexeme || l.Class == KeywordLexeme }
func (l *lexeme) isName() bool { return l.isWord() || l.Class == QuotedLexeme }

// scan replaces l with the lexeme that follows it in src.
func (g *Grammar) scan(src string, l *lexeme) {
	start := int(l.Span.End)
	for start < len(src) && src[start] == ' ' {
		start++
	}
	if start < len(src) && (src[start] < ' ' || src[start] >= utf8.RuneSelf) {
		start = len(src) - len(strings.TrimLeftFunc(src[start:], isSpace))
	}
	s, n := src[start:], 0
	l.key, l.Open = unknown, false
	switch {
	case s == "":
		l.Class = endLexeme
	case isDigit(s, 0), s[0] == '.' && isDigit(s, 1) && !endsInName(src[:start]):
		l.Class, n = scanNumber(s)
	case nameBytes[s[0]] && s[0] != '$', s[0] >= utf8.RuneSelf && nameLength(s) > 0:
		l.Class, n = NameLexeme, nameLength(s)
		if l.key = g.keyword(s[:n]); l.key != unknown {
			l.Class = KeywordLexeme
		}
	default:
		n = g.scanPunctuation(s, l)
	}
	l.Span = Span{int32(start), int32(start + n)}
}

// scanPunctuation classifies the lexeme that starts s, which is no word or number, and returns its length.
func (g *Grammar) scanPunctuation(s string, l *lexeme) (n int) {
	switch b := s[0]; {
	case b == '\'', b == '"' && g.mysqlStrings:
		l.Class = StringLexeme
		n, l.Open = quotedLength(s, g.mysqlStrings)
		return n
	case b == '"', b == '`':
		l.Class = QuotedLexeme
		n, l.Open = quotedLength(s, false)
		return n
	case b == '?':
		l.Class = ParameterLexeme
		return 1
	case b == '$' && isDigit(s, 1), b == ':' && nameLength(s[1:]) > 0:
		l.Class = ParameterLexeme
		return 1 + nameLength(s[1:])
	case strings.HasPrefix(s, "--") && (len(s) == 2 || s[2] <= ' '):
		l.Class = CommentLexeme
		if n = strings.IndexAny(s, "\r\n"); n < 0 {
			return len(s)
		}
		return n
	case strings.HasPrefix(s, "/*"):
		body, _, closed := strings.Cut(s[2:], "*/")
		l.Class, l.Open = CommentLexeme, !closed
		return min(len(body)+len("/**/"), len(s))
	}
	for _, k := range g.byFirst[s[0]].keys {
		if text := g.symbols[k].text; len(text) == 1 || strings.HasPrefix(s, text) {
			l.Class, l.key = SymbolLexeme, k
			return len(text)
		}
	}
	l.Class = InvalidLexeme
	_, n = utf8.DecodeRuneInString(s)
	return n
}

// scanNumber measures the number that starts s. As in MySQL, digits that run into letters are a name.
func scanNumber(s string) (Class, int) {
	whole := skipDigits(s, 0)
	n := whole
	if n < len(s) && s[n] == '.' {
		n = skipDigits(s, n+1)
	}
	if n+1 < len(s) && upper(s[n]) == 'E' {
		exponent := n + 1
		if s[exponent] == '+' || s[exponent] == '-' {
			exponent++
		}
		if isDigit(s, exponent) {
			n = skipDigits(s, exponent)
		}
	}
	if tail := nameLength(s[n:]); tail > 0 && n == whole {
		return NameLexeme, n + tail
	}
	return NumberLexeme, n
}

func isDigit(s string, i int) bool { return i < len(s) && s[i]-'0' < 10 }

func skipDigits(s string, i int) int {
	for isDigit(s, i) {
		i++
	}
	return i
}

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

var nameBytes = func() (table [256]bool) {
	for b := range byte(utf8.RuneSelf) {
		table[b] = upper(b)-'A' < 26 || b-'0' < 10 || b == '_' || b == '$'
	}
	return table
}()

func nameLength(s string) int {
	n := 0
	for n < len(s) && nameBytes[s[n]] {
		n++
	}
	if n < len(s) && s[n] >= utf8.RuneSelf {
		return len(s) - len(strings.TrimLeftFunc(s[n:], isNameRune))
	}
	return n
}

// isNameRune allows marks and joiners, without which many scripts cannot be written.
func isNameRune(r rune) bool {
	if r < utf8.RuneSelf {
		return nameBytes[r]
	}
	return unicode.In(r, unicode.Letter, unicode.Mark, unicode.Number, unicode.Join_Control) || r == '・' || r == '·'
}

func endsInName(s string) bool {
	r, _ := utf8.DecodeLastRuneInString(s)
	return isNameRune(r) || r == '"' || r == '`'
}

// isSpace allows the byte-order mark with which some editors begin a file.
func isSpace(r rune) bool { return unicode.IsSpace(r) || r == '\uFEFF' }
