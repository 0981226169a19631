package predicate

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// operand reads what stands where an operand is due, and returns the rule that it applied.
func (c *converter) operand() (rule string) {
	span := c.now.Span
	text := c.typed(span)
	switch c.now.Class {
	case NumberLexeme:
		c.checkDigits(text)
		c.emit(Number, span, text, text)
	case StringLexeme:
		c.emit(String, span, text, c.content())
	case ParameterLexeme:
		c.emit(Parameter, span, text, c.parameter(text))
	case QuotedLexeme:
		c.column()
	case NameLexeme, KeywordLexeme:
		if opened := c.word(); opened {
			return "open: push"
		}
	default:
		if c.now.text == "(" {
			c.open(group, span, "ROW")
			return "open: push"
		}
		c.failOperand()
	}
	c.rank++
	return "operand: output"
}

// word reads the operand that a word begins, or opens the construct that it begins.
func (c *converter) word() (opened bool) {
	span, keyword := c.now.Span, c.now.text
	switch {
	case c.next.text == ".":
		c.column()
	case keyword == "NULL", keyword == "TRUE", keyword == "FALSE":
		c.emit(Keyword, span, keyword, keyword)
	case keyword == "CASE":
		if c.accept("WHEN") {
			c.open(choice, span, "CASE").part = "WHEN"
		} else {
			c.open(choice, span, "CASE OF")
		}
		return true
	case keyword == "INTERVAL" && c.operandFollows():
		c.open(interval, span, "INTERVAL")
		return true
	case c.now.reserved, (keyword == "FROM" || keyword == "WHERE") && c.next.Class == NameLexeme:
		c.failOperand()
	case c.next.text == "(":
		return c.call()
	case keyword == "CURRENT_DATE", keyword == "CURRENT_TIMESTAMP":
		c.emit(Call, span, keyword, keyword)
	case c.next.Class == StringLexeme:
		c.typedLiteral()
	default:
		c.column()
	}
	return false
}

// operandFollows tells a keyword that comes before an operand from a column of the same name.
func (c *converter) operandFollows() bool {
	after := c.next
	c.grammar.scan(c.src, &after)
	if c.next.isWord() && after.text == "." {
		return true // a table's name
	}
	switch c.next.text {
	case "(", "NULL", "TRUE", "FALSE", "CASE":
		return true
	case "FROM", "AS", "END":
		return false
	case "NOT":
		return !slices.ContainsFunc(c.next.infix, func(op *spelling) bool { return slices.Contains(op.rest, after.text) })
	case "MOD": // an operator, unless it is called
		return after.text == "("
	}
	return c.next.prefix != nil || c.next.Class < SymbolLexeme && !c.next.reserved && c.next.infix == nil
}

// typedLiteral reads a word that has a string after it.
func (c *converter) typedLiteral() {
	first := c.now
	word, kind := strings.ToUpper(c.typed(first.Span)), Date
	switch {
	case word == "DATE":
	case word == "TIMESTAMP":
		kind = Timestamp
	case word == "TIME", word == "BINARY", word[0] == '_', first.Span.End == c.next.Span.Start:
		c.fail(Unsupported, first.Span.Cover(c.next.Span), "a literal of the form "+clip(word)+"'…' is not supported")
		return
	default:
		c.column()
		return
	}
	c.advance()
	c.emit(kind, first.Span.Cover(c.now.Span), "", c.content()).Text = c.capitalised(first)
}

// capitalised returns the text from a keyword to the current lexeme, copying it only if it must change.
func (c *converter) capitalised(keyword lexeme) string {
	if c.typed(keyword.Span) == keyword.text && c.src[keyword.Span.End:c.now.Span.Start] == " " {
		return c.typed(keyword.Span.Cover(c.now.Span))
	}
	return keyword.text + " " + c.typed(c.now.Span)
}

func (c *converter) column() {
	span := c.now.Span
	text := c.typed(span)
	t := c.emit(Column, span, text, c.content())
	if text[0] == '0' && isBinaryLiteral(text) {
		c.fail(Unsupported, span, "hexadecimal and binary literals are not supported: write the number in decimal")
	}
	if !c.accept(".") {
		return
	}
	c.advance()
	t.Span.End, t.Qualifier, t.Name = c.now.Span.End, t.Name, c.content()
	switch {
	case !c.now.isName():
		c.fail(OperandExpected, c.now.Span, "operand expected: a column's name must follow the dot")
	case t.Qualifier == "":
		c.fail(Malformed, span, "a table's name cannot be empty")
	case c.next.text == ".":
		c.fail(Unsupported, t.Span, "a name of three parts is not supported: write table.column")
	}
	if t.Text = c.typed(t.Span); c.now.Span.Start != span.End+1 {
		t.Text = text + "." + c.typed(c.now.Span)
	}
}

func isBinaryLiteral(s string) bool {
	return len(s) > 2 && (s[1] == 'x' && strings.Trim(s[2:], "0123456789abcdefABCDEF") == "" ||
		s[1] == 'b' && strings.Trim(s[2:], "01") == "")
}

// content returns the current lexeme without its quotes.
func (c *converter) content() string {
	text := c.typed(c.now.Span)
	if c.now.Open || c.now.Class != StringLexeme && c.now.Class != QuotedLexeme {
		return text
	}
	if !utf8.ValidString(text) {
		c.fail(InvalidCharacter, c.now.Span, "invalid character: the quoted text is not UTF-8")
	}
	return unquote(text, c.now.Class == StringLexeme && c.grammar.mysqlStrings)
}

func (c *converter) checkDigits(number string) {
	if len(number) <= MaxDigits {
		return
	}
	mantissa, _, _ := strings.Cut(strings.ToUpper(number), "E")
	if n := len(mantissa) - strings.Count(mantissa, "."); n > MaxDigits {
		c.fail(LimitExceeded, c.now.Span, fmt.Sprintf("the number has %d digits, past the limit of %d digits", n, MaxDigits))
	}
}

// parameter returns the Name of a parameter.
func (c *converter) parameter(text string) string {
	name := text[1:]
	switch text[0] {
	case '?':
		c.marks++
		name = strconv.Itoa(c.marks)
	case '$':
		c.numbered = true
		if name = strings.TrimLeft(name, "0"); name == "" || len(name) > 9 || skipDigits(name, 0) < len(name) {
			c.fail(Malformed, c.now.Span, "a parameter is written ?, :name, or $1, $2 and so on")
		}
	}
	if c.numbered && c.marks > 0 {
		c.fail(Malformed, c.now.Span, "parameters cannot be written both as ? and as $1: choose one")
	}
	return name
}
