package predicate

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// This file reads what stands where an operand is due.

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
		if c.atSubquery() {
			c.subquery()
		} else if opened := c.word(); opened {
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
	if c.grammar.postgres() && c.next.key == keyDot {
		c.skipCatalogOfCall()
	}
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
	case keyword == keyInterval && c.isIntervalLiteral():
		c.literalOf("INTERVAL", span)
	case keyword == keyInterval && c.operandFollows():
		c.open(interval, span, keyword)
		return true
	case c.now.key.reserved(), (keyword == keyFrom || keyword == keyWhere) && c.next.Class == NameLexeme:
		c.failOperand()
	case c.next.key == keyOpen:
		return c.call()
	case c.symbol(c.next.key).prefix != nil && c.symbol(c.next.key).prefix.form == labelled:
		c.advance()
		c.push(c.symbol(c.now.key).prefix, span.Start)
		c.top().qualifier = span
		return true
	case keyword == keyCurrentDate, keyword == keyCurrentTimestamp:
		c.emit(Call, span, c.symbol(keyword).text, c.symbol(keyword).text)
	case c.next.key == keyOpenSquare && c.spells(&c.now, "ARRAY"):
		return c.array()
	case c.next.Class == StringLexeme, keyword == keyTimestamp:
		c.typedLiteral()
	default:
		c.column()
	}
	return false
}

// skipCatalogOfCall passes over pg_catalog and its dot, if a call comes after them.
func (c *converter) skipCatalogOfCall() {
	saved := c.cursor
	c.skipCatalog()
	if !c.now.isWord() || c.next.key != keyOpen {
		c.cursor = saved
	}
}

// operandFollows tells a keyword that comes before an operand from a column of the same name.
func (c *converter) operandFollows() bool {
	after, next := c.afterNext(), c.symbol(c.next.key)
	if c.next.isWord() && after.key == keyDot {
		return true // a table's name
	}
	switch c.next.key {
	case keyOpen, keyNull, keyTrue, keyFalse, keyCase:
		return true
	case keyFrom, keyAs, keyEnd:
		return false
	case keyMod: // an operator, unless it is called
		return after.key == keyOpen
	}
	if c.next.Class == SymbolLexeme {
		return next.prefix != nil || next.joinsPrefixes()
	}
	isOperator := slices.ContainsFunc(next.infix, func(op *spelling) bool {
		if len(op.rest) > 0 {
			return op.rest[0] == after.key
		}
		return op.Rank != 0 || after.key != keyOpen // ISNULL(a) is a call
	})
	return !isOperator && (next.prefix != nil || c.next.Class < SymbolLexeme && !c.next.key.reserved())
}

// primaryFollows is operandFollows for a word that is a column if a sign, a clause or an alias follows.
func (c *converter) primaryFollows() bool {
	if c.next.Class == SymbolLexeme {
		return c.next.key == keyOpen
	}
	startsClause := c.embedded && slices.ContainsFunc(clauses, func(word string) bool { return c.spells(&c.next, word) })
	return c.operandFollows() && !startsClause && !c.mayBeAlias()
}

// clauses are the words that may follow an expression in a statement.
var clauses = strings.Fields("WHERE LIMIT JOIN INNER CROSS ON GROUP ORDER")

// mayBeAlias reports whether the current word and the next lexeme could be a whole item of a
// select list: a column and its alias.
func (c *converter) mayBeAlias() bool {
	after := c.afterNext().key
	return c.embedded && len(c.stack) == 1 && len(c.output) == 0 && (after == keyComma || after == keyFrom)
}

// column reads a name of any number of parts. All but the last are its Qualifier.
func (c *converter) column() {
	text := c.typed(c.now.Span)
	if text[0] == '0' && c.bareBytes(text) {
		return
	}
	t := c.emit(Column, c.now.Span, text, c.content())
	if c.next.key != keyDot {
		return
	}
	parts, spelled, spaced := make([]string, 0, 4), append(make([]string, 0, 4), text), false
	for c.err == nil && c.accept(keyDot) {
		if t.Name == "" {
			c.fail(Malformed, t.Span, "a table's name cannot be empty")
		}
		c.advance()
		if !c.now.isName() {
			c.fail(OperandExpected, c.now.Span, "operand expected: a column's name must follow the dot")
		}
		parts, spelled = append(parts, t.Name), append(spelled, c.typed(c.now.Span))
		spaced = spaced || c.now.Span.Start != t.Span.End+1
		t.Name, t.Span.End = c.content(), c.now.Span.End
	}
	t.Text, t.Qualifier = c.typed(t.Span), strings.Join(parts, ".")
	if spaced {
		t.Text = strings.Join(spelled, ".")
	}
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
	switch text[0] {
	case '$':
		tag := len(dollarTag(text))
		return text[tag : len(text)-tag]
	case 'E', 'e':
		content, ok := unescape(text)
		if !ok {
			const message = `invalid character: the escapes do not spell UTF-8; a code point is written \uXXXX`
			c.fail(InvalidCharacter, c.now.Span, message)
		}
		return content
	}
	return unquote(text, c.now.Class == StringLexeme && c.grammar.mysql())
}

func (c *converter) checkDigits(number string) {
	if len(number) <= MaxDigits {
		return
	}
	mantissa, _, _ := strings.Cut(strings.ToUpper(number), "E")
	if n := len(mantissa) - strings.Count(mantissa, "."); n > MaxDigits {
		const message = "the number has %d digits, past the limit of %d digits"
		c.fail(LimitExceeded, c.now.Span, fmt.Sprintf(message, n, MaxDigits))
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
		name = strings.TrimLeft(name, "0")
		if name == "" || len(name) > 9 || skipDigits(name, 0) < len(name) {
			c.fail(Malformed, c.now.Span, "a parameter is written ?, :name, or $1, $2 and so on")
		}
	}
	if c.numbered && c.marks > 0 {
		c.fail(Malformed, c.now.Span, "parameters cannot be written both as ? and as $1: choose one")
	}
	return name
}
