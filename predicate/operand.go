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
		if c.now.key == keyOpen {
			c.open(group, span, keyOpen)
			return "open: push"
		}
		c.failOperand()
	}
	c.rank++
	return "operand: output"
}

// word reads the operand that a word begins, or opens the construct that it begins.
func (c *converter) word() (opened bool) {
	span, keyword := c.now.Span, c.now.key
	switch {
	case c.next.key == keyDot:
		c.column()
	case keyword == keyNull, keyword == keyTrue, keyword == keyFalse:
		c.emit(Keyword, span, c.symbol(keyword).text, c.symbol(keyword).text)
	case keyword == keyCase:
		if c.accept(keyWhen) {
			c.open(choice, span, keyword).part = keyWhen
		} else {
			c.open(choiceOf, span, keyword)
		}
		return true
	case keyword == keyInterval && c.operandFollows():
		c.open(interval, span, keyword)
		return true
	case c.now.key.reserved(), (keyword == keyFrom || keyword == keyWhere) && c.next.Class == NameLexeme:
		c.failOperand()
	case c.next.key == keyOpen:
		return c.call()
	case keyword == keyCurrentDate, keyword == keyCurrentTimestamp:
		c.emit(Call, span, c.symbol(keyword).text, c.symbol(keyword).text)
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
	c.grammar.scan(&after, c.src)
	if c.next.isWord() && after.key == keyDot {
		return true // a table's name
	}
	switch c.next.key {
	case keyOpen, keyNull, keyTrue, keyFalse, keyCase:
		return true
	case keyFrom, keyAs, keyEnd:
		return false
	case keyNot:
		return !slices.ContainsFunc(c.symbol(c.next.key).infix, func(op *spelling) bool { return slices.Contains(op.rest, after.key) })
	case keyMod: // an operator, unless it is called
		return after.key == keyOpen
	}
	return c.symbol(c.next.key).prefix != nil || c.next.Class < SymbolLexeme && !c.next.key.reserved() && c.symbol(c.next.key).infix == nil
}

// typedLiteral reads a word that has a string after it.
func (c *converter) typedLiteral() {
	first := c.now
	word := c.typed(first.Span)
	if first.key != keyDate && first.key != keyTimestamp {
		if word = strings.ToUpper(word); word == "TIME" || word == "BINARY" || word[0] == '_' || first.Span.End == c.next.Span.Start {
			c.fail(Unsupported, first.Span.Cover(c.next.Span), "a literal of the form "+clip(word)+"'…' is not supported")
		}
		c.column() // and its alias, perhaps
		return
	}
	c.advance()
	span, capitals := first.Span.Cover(c.now.Span), c.symbol(first.key).text
	text := c.typed(span)
	if word != capitals || c.src[first.Span.End:c.now.Span.Start] != " " {
		text = capitals + " " + c.typed(c.now.Span)
	}
	c.emit(pick(first.key == keyDate, Date, Timestamp), span, text, c.content())
}

func (c *converter) column() {
	span := c.now.Span
	text := c.typed(span)
	t := c.emit(Column, span, text, c.content())
	if text[0] == '0' && isBinaryLiteral(text) {
		c.fail(Unsupported, span, "hexadecimal and binary literals are not supported: write the number in decimal")
	}
	if !c.accept(keyDot) {
		return
	}
	c.advance()
	t.Span.End, t.Qualifier, t.Name = c.now.Span.End, t.Name, c.content()
	switch {
	case !c.now.isName():
		c.fail(OperandExpected, c.now.Span, "operand expected: a column's name must follow the dot")
	case t.Qualifier == "":
		c.fail(Malformed, span, "a table's name cannot be empty")
	case c.next.key == keyDot:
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
