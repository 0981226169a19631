package predicate

import "strings"

// call opens a function call. One without arguments goes straight to the output.
func (c *converter) call() (opened bool) {
	span, name := c.now.Span, strings.ToUpper(c.typed(c.now.Span))
	c.advance()
	if name != "CAST" && name != "EXTRACT" && name != "TIMESTAMPDIFF" && c.accept(")") {
		c.emit(Call, span.Cover(c.now.Span), name, name)
		return false
	}
	e := c.open(call, span, name)
	switch name {
	case "EXTRACT":
		e.Qualifier = c.unit("FROM", "EXTRACT is written EXTRACT(unit FROM date)")
	case "TIMESTAMPDIFF":
		e.Qualifier = c.unit(",", "TIMESTAMPDIFF is written TIMESTAMPDIFF(unit, start, end)")
	case "TRIM":
		c.trimSide(e)
	}
	return true
}

// unit reads the word that opens a call's arguments, and the separator after it.
func (c *converter) unit(separator, usage string) string {
	c.advance()
	word := c.now
	if !word.isWord() || !c.accept(separator) {
		c.fail(Malformed, word.Span, usage)
	}
	return strings.ToUpper(c.typed(word.Span))
}

// trimSide reads LEADING, TRAILING or BOTH, unless that is the name of the column to trim.
func (c *converter) trimSide(e *entry) {
	side := c.next.text
	if side != "LEADING" && side != "TRAILING" && side != "BOTH" {
		return
	}
	previous, now, next := c.previous, c.now, c.next
	c.advance()
	switch {
	case c.accept("FROM"):
		e.part = "FROM"
	case c.operandFollows():
		e.part = "BOTH"
	default:
		c.previous, c.now, c.next = previous, now, next
		return
	}
	if side != "BOTH" {
		e.Qualifier = side
	}
}

// takes reports whether a separator may follow the bracket's latest argument.
func (e *entry) takes(separator string) bool {
	switch e.form {
	case group, list:
		return separator == ","
	case choice:
		if e.part == "WHEN" {
			return separator == "THEN"
		}
		return separator == "WHEN" && e.part != "ELSE" || separator == "ELSE" && e.part == "THEN"
	case call:
		return e.callTakes(separator)
	default:
		return false
	}
}

func (e *entry) callTakes(separator string) bool {
	switch e.Name {
	case "CAST", "EXTRACT":
		return false
	case "TRIM":
		return separator == "FROM" && e.part != "FROM"
	case "POSITION":
		return e.Args == 0 && (separator == "IN" || separator == ",")
	case "SUBSTRING", "SUBSTR":
		if e.part == "FROM" || e.part == "FOR" {
			return separator == "FOR" && e.part == "FROM"
		}
		return separator == "," || separator == "FROM" && e.Args == 0
	}
	return separator == ","
}

// closer reads what follows an operand and is no operator: something that ends an argument,
// a bracket or the expression. It returns the rule that it applied.
func (c *converter) closer() (rule string) {
	i := len(c.stack) - 1
	for c.stack[i].form < sentinel && (c.stack[i].form != like || c.now.text != "ESCAPE") {
		i--
	}
	e := &c.stack[i]
	separates := e.form == like || e.takes(c.now.text)
	if !separates && !c.closes(e) {
		c.failCloser(e)
		return ""
	}
	for len(c.stack) > i+1 {
		c.pop()
	}
	e.Args++
	switch {
	case separates:
		if e.part = c.now.text; e.form == like {
			e.form = plain
		}
		c.rank--
		return "separator: pop to its owner"
	case e.form == sentinel:
		c.stack = c.stack[:i]
		return "end: pop all"
	case e.form == group && e.Args == 1:
		c.stack = c.stack[:i]
		return "close: pop to '('"
	case e.form == interval:
		e.Qualifier = strings.ToUpper(c.typed(c.now.Span))
	case e.Name == "CAST":
		e.Qualifier = c.typeName(e)
	case e.Name == "TRIM" && e.Args == 2:
		c.swapped = true
	}
	if e.Kind == Call {
		e.Span.End = c.now.Span.End
	}
	c.pop()
	return "close: pop to its opener, output"
}

// closes reports whether the current lexeme completes the bracket e.
func (c *converter) closes(e *entry) bool {
	text := c.now.text
	switch {
	case e.form == sentinel:
		return c.now.Class == endLexeme || c.embedded && c.mayFollow()
	case e.form == choice:
		return text == "END" && (e.part == "THEN" || e.part == "ELSE")
	case e.form == interval:
		return c.now.Class == NameLexeme
	case e.Name == "CAST":
		return text == "AS"
	}
	return text == ")" && e.part != "BOTH"
}

// mayFollow reports whether the current lexeme could belong to a statement around the expression.
func (c *converter) mayFollow() bool {
	switch c.now.text {
	case ",", ")", ";":
		return true
	case "COLLATE", "OVER", "ESCAPE":
		return false
	}
	return c.now.isName() && !c.now.reserved || c.now.Class == StringLexeme
}

// typeName reads the type of a CAST, and the call's closing bracket.
func (c *converter) typeName(e *entry) string {
	var words []string
	for c.next.isWord() && !c.next.reserved {
		c.advance()
		words = append(words, strings.ToUpper(c.typed(c.now.Span)))
	}
	name := strings.Join(words, " ")
	switch name {
	case "SIGNED INTEGER", "SIGNED INT", "UNSIGNED INTEGER", "UNSIGNED INT", "DOUBLE PRECISION":
		name = words[0]
	}
	valid := name != ""
	if valid && c.accept("(") {
		name += "(" + c.size()
		if c.accept(",") {
			name += "," + c.size()
		}
		name += ")"
		valid = c.accept(")")
	}
	if c.advance(); c.now.Class == endLexeme && valid {
		c.failCloser(e)
	} else if c.now.text != ")" || !valid {
		c.fail(Malformed, c.now.Span, castUsage)
	}
	return name
}

const castUsage = "CAST is written CAST(value AS type), with a type such as SIGNED, DECIMAL(5,2) or CHAR"

func (c *converter) size() string {
	c.advance()
	text := c.typed(c.now.Span)
	if text == "" || skipDigits(text, 0) < len(text) {
		c.fail(Malformed, c.now.Span, castUsage)
	}
	return text
}
