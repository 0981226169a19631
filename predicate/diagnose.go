package predicate

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/wherec/wherec/internal/terminal"
)

// This file says what is wrong with a text, and how to mend it.

// fail records a fault, unless there is one already.
func (c *converter) fail(kind ErrorKind, span Span, message string) {
	if c.err == nil {
		c.err = &Error{Kind: kind, Span: span, Source: c.src, Message: message}
	}
}

// failLexeme explains a lexeme that is invalid or still open.
func (c *converter) failLexeme() {
	span := c.now.Span
	text := c.typed(span)
	r, size := utf8.DecodeRuneInString(text)
	switch {
	case c.now.Class == CommentLexeme:
		c.fail(Unterminated, span, "unterminated comment: close it with */")
	case c.now.Class == StringLexeme && strings.ContainsAny(text, "‘’"):
		const message = "unterminated string: close it with a straight single quote; curly single quotes do not count"
		c.fail(Unterminated, span, message)
	case c.now.Class == StringLexeme && r == '$':
		c.fail(Unterminated, span, "unterminated string: close it with "+clip(dollarTag(text)))
	case c.now.Class == StringLexeme:
		r = pick(r == '"', r, '\'')
		const message = "unterminated string: close it with %c, and double any %[1]c inside it"
		c.fail(Unterminated, span, fmt.Sprintf(message, r))
	case c.now.Class == QuotedLexeme:
		c.fail(Unterminated, span, fmt.Sprintf("unterminated name: close it with %c", r))
	case strings.HasPrefix(text, "/*!"):
		c.fail(Unsupported, span, "an executable comment, /*! … */, is not supported")
	case r == utf8.RuneError && size == 1:
		c.fail(InvalidCharacter, span, fmt.Sprintf("invalid character %q: the text is not UTF-8", text))
	default:
		c.fail(InvalidCharacter, span, fmt.Sprintf("invalid character %q%s", r, characterHint(r)))
	}
}

func characterHint(r rune) string {
	switch {
	case strings.ContainsRune("‘’‚“”„«»´", r):
		return ": text takes straight single quotes, as in 'Oslo'"
	case strings.ContainsRune("−–—", r):
		return ": a minus is written -"
	case r == '#':
		return ": it starts a comment in the mysql grammar, and is XOR in postgres; " +
			"here a comment starts with -- and a space"
	case r == '@', r == '$', r == ':':
		return ": a parameter is written ?, $1 or :name"
	}
	return ""
}

// failOperand explains why the current lexeme is no operand.
func (c *converter) failOperand() {
	hint := ""
	switch top := c.top(); {
	case c.now.key == keySelect && top.form == sentinel && !c.embedded:
		c.fail(Unsupported, c.now.Span, "a SELECT statement is not an expression: give only what follows WHERE")
	case c.now.key == keySelect:
		c.fail(Unsupported, c.now.Span, subqueryUsage)
	case c.typed(c.now.Span) == "*" && top.form == call && top.args == 0 && c.next.key == keyClose:
		c.fail(Unsupported, top.span.Cover(c.next.Span),
			"the aggregate "+clip(strings.ToUpper(c.typed(top.span)))+"(*) is not supported in an expression")
	case c.now.key == keyWhere && top.form == sentinel && !c.embedded:
		hint = ": leave the word WHERE out"
	case c.now.key == keyOpenSquare:
		hint = ": a list takes round brackets, an array is ARRAY[…], and a name is quoted `like this`"
	case c.now.key.reserved():
		hint = ": if it is a column, write `" + c.typed(c.now.Span) + "`"
	}
	c.fail(OperandExpected, c.now.Span, "operand expected, found "+c.found()+hint)
}

// failCloser explains why the current lexeme cannot follow an operand inside the bracket e.
func (c *converter) failCloser(e *entry) {
	text, atEnd := c.symbol(c.now.key).text, c.now.Class == endLexeme || c.embedded && c.now.key == keySemicolon
	ends := atEnd || text == ")"
	switch {
	case text == "[":
		c.fail(Unsupported, c.now.Span, "a subscript is not supported: for an element of JSON, write doc -> 0")
	case c.typed(c.now.Span) == "?" && c.grammar.postgres():
		const message = "the operator ? is not supported: for a key of JSON, write doc -> 'key' IS NOT NULL"
		c.fail(Unsupported, c.now.Span, message)
	case e.form == array && ends:
		c.fail(MissingClose, Span{e.bracket, e.bracket + 1}, "missing ']' for this '['")
	case c.spells(&c.now, "OVERLAPS"):
		c.fail(Unsupported, c.now.Span, "OVERLAPS is not supported: write start1 < end2 AND start2 < end1")
	case text == "OVER":
		c.fail(Unsupported, c.now.Span, "a window function (OVER) is not supported")
	case c.symbol(c.now.key).infix != nil && (c.next.Class == InvalidLexeme || c.next.Open):
		c.advance() // which reports it
	case c.symbol(c.now.key).infix != nil:
		wanted := continuations(c.symbol(c.now.key).infix)
		c.fail(OperatorExpected, c.now.Span, "operator expected: "+text+" must be followed by "+wanted)
	case e.opener == keyCase && (ends || c.now.Class == KeywordLexeme):
		span := c.now.Span
		if ends {
			span = e.span
		}
		needs := map[key]string{unknown: "WHEN", keyWhen: "THEN", keyThen: "WHEN, ELSE or END", keyElse: "END"}[e.part]
		c.fail(Malformed, span, "CASE needs "+needs+" before "+c.found())
	case e.form == interval:
		quoted := "`" + c.typed(e.span) + "`"
		c.fail(Malformed, e.span, "INTERVAL needs a unit, as in INTERVAL 3 DAY; if it is a column, write "+quoted)
	case text == ")" && e.form == sentinel:
		c.fail(MissingOpen, c.now.Span, "missing '(' for this ')'")
	case atEnd:
		c.fail(MissingClose, Span{e.bracket, e.bracket + 1}, "missing ')' for this '('")
	case e.opener == keyCast && (ends || text == ","):
		c.fail(Malformed, c.now.Span, castUsage)
	case e.opener == keyTrim && (ends || text == ","):
		const message = "TRIM is written TRIM([LEADING|TRAILING|BOTH] [what] FROM text), or TRIM(text[, characters])"
		c.fail(Malformed, c.now.Span, message)
	case text == "ESCAPE":
		c.fail(Malformed, c.now.Span, "ESCAPE must follow the pattern of a LIKE")
	case e.form == call && len(c.output) > 0 && strings.EqualFold(c.output[len(c.output)-1].Text, "DISTINCT"):
		name := clip(strings.ToUpper(c.typed(e.span)))
		c.fail(Unsupported, e.span, "the aggregate "+name+"(DISTINCT …) is not supported")
	default:
		c.fail(OperatorExpected, c.now.Span, "operator expected, found "+c.found())
	}
}

// continuations lists what may follow the first word of some operators.
func continuations(ops []*spelling) string {
	var rests []string
	for _, op := range ops {
		_, rest, _ := strings.Cut(op.text, " ")
		rests = append(rests, rest)
	}
	slices.Sort(rests)
	return strings.Join(rests, ", ")
}

// found describes the current lexeme.
func (c *converter) found() string {
	if c.now.Class == endLexeme {
		return "the end"
	}
	return clip(c.typed(c.now.Span))
}

// clip makes a piece of the source short and harmless enough for a message.
func clip(s string) string {
	if short := fmt.Sprintf("%.30s", s); len(short) < len(s) {
		s = short + "…"
	}
	return terminal.Replace(s)
}
