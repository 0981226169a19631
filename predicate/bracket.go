package predicate

import "strings"

// call opens a function call. One without arguments goes straight to the output.
func (c *converter) call() (opened bool) {
	span, name := c.now.Span, c.now.key
	c.advance()
	if name != keyCast && name != keyExtract && name != keyTimestampDiff && c.accept(keyClose) {
		text := strings.ToUpper(c.typed(span))
		c.emit(Call, span.Cover(c.now.Span), text, text)
		return false
	}
	e := c.open(call, span, name)
	switch name {
	case keyExtract:
		e.qualifier = c.unit(keyFrom, "EXTRACT is written EXTRACT(unit FROM date)")
	case keyTimestampDiff:
		e.qualifier = c.unit(keyComma, "TIMESTAMPDIFF is written TIMESTAMPDIFF(unit, start, end)")
	case keyTrim:
		c.trimSide(e)
	}
	return true
}

// unit reads the word that opens a call's arguments, and the separator after it.
func (c *converter) unit(separator key, usage string) Span {
	c.advance()
	word := c.now
	if !word.isWord() || !c.accept(separator) {
		c.fail(Malformed, word.Span, usage)
	}
	return word.Span
}

// trimSide reads LEADING, TRAILING or BOTH, unless that is the name of the column to trim.
func (c *converter) trimSide(e *entry) {
	side := c.next.key
	if side != keyLeading && side != keyTrailing && side != keyBoth {
		return
	}
	previous, now, next := c.previous, c.now, c.next
	c.advance()
	switch {
	case c.accept(keyFrom):
		e.part = keyFrom
	case c.operandFollows():
		e.part = keyBoth
	default:
		c.previous, c.now, c.next = previous, now, next
		return
	}
	if side != keyBoth {
		e.qualifier = next.Span
	}
}

// takes reports whether a separator may follow the bracket's latest argument.
func (e *entry) takes(separator key) bool {
	switch e.form {
	case group, list:
		return separator == keyComma
	case choice, choiceOf:
		if e.part == keyWhen {
			return separator == keyThen
		}
		return separator == keyWhen && e.part != keyElse || separator == keyElse && e.part == keyThen
	case call:
		return e.callTakes(separator)
	default:
		return false
	}
}

func (e *entry) callTakes(separator key) bool {
	switch e.opener {
	case keyCast, keyExtract:
		return false
	case keyTrim:
		return separator == keyFrom && e.part != keyFrom
	case keyPosition:
		return e.args == 0 && separator == keyComma
	case keySubstring, keySubstr:
		if e.part == keyFrom || e.part == keyFor {
			return separator == keyFor && e.part == keyFrom
		}
		return separator == keyComma || separator == keyFrom && e.args == 0
	}
	return separator == keyComma
}

// closer reads what follows an operand and is no operator: something that ends an argument,
// a bracket or the expression. It returns the rule that it applied.
func (c *converter) closer() (rule string) {
	i := len(c.stack) - 1
	for c.stack[i].form < sentinel && (c.stack[i].form != like || c.now.key != keyEscape) {
		i--
	}
	e := &c.stack[i]
	separates := e.form == like || e.takes(c.now.key)
	if !separates && !c.closes(e) {
		c.failCloser(e)
		return ""
	}
	for len(c.stack) > i+1 {
		c.pop()
	}
	e.args++
	switch {
	case separates:
		if e.part = c.now.key; e.form == like {
			e.form = plain
		}
		c.rank--
		return "separator: pop to its owner"
	case e.form == sentinel:
		c.stack = c.stack[:i]
		return "end: pop all"
	case e.form == group && e.args == 1:
		c.stack = c.stack[:i]
		return "close: pop to '('"
	}
	c.complete(*e)
	return "close: pop to its opener, output"
}

// complete pops a bracket that has all its arguments, and so makes a token.
func (c *converter) complete(e entry) {
	t := c.pop()
	switch {
	case e.form == interval:
		t.Qualifier = strings.ToUpper(c.typed(c.now.Span))
	case e.opener == keyCast:
		t.Qualifier = c.typeName(&e)
	case e.qualifier != Span{}:
		t.Qualifier = strings.ToUpper(c.typed(e.qualifier))
	}
	if t.Kind == Call {
		t.Span.End = c.now.Span.End
	}
	c.swapped = c.swapped || e.opener == keyTrim && e.args == 2
}

// closes reports whether the current lexeme completes the bracket e.
func (c *converter) closes(e *entry) bool {
	switch {
	case e.form == sentinel:
		return c.now.Class == endLexeme || c.embedded && c.mayFollow()
	case e.form == choice, e.form == choiceOf:
		return c.now.key == keyEnd && (e.part == keyThen || e.part == keyElse)
	case e.form == interval:
		return c.now.Class == NameLexeme
	case e.opener == keyCast:
		return c.now.key == keyAs
	}
	return c.now.key == keyClose && e.part != keyBoth
}

// mayFollow reports whether the current lexeme could belong to a statement around the expression.
func (c *converter) mayFollow() bool {
	switch c.now.key {
	case keyComma, keyClose, keySemicolon:
		return true
	case keyCollate, keyOver, keyEscape:
		return false
	}
	return c.now.isName() && !c.now.key.reserved() || c.now.Class == StringLexeme
}

// typeName reads the type of a CAST, and the call's closing bracket.
func (c *converter) typeName(e *entry) string {
	var words []string
	for c.next.isWord() && !c.next.key.reserved() {
		c.advance()
		words = append(words, strings.ToUpper(c.typed(c.now.Span)))
	}
	name := strings.Join(words, " ")
	switch name {
	case "SIGNED INTEGER", "SIGNED INT", "UNSIGNED INTEGER", "UNSIGNED INT", "DOUBLE PRECISION":
		name = words[0]
	}
	valid := name != ""
	if valid && c.accept(keyOpen) {
		name += "(" + c.size()
		if c.accept(keyComma) {
			name += "," + c.size()
		}
		name += ")"
		valid = c.accept(keyClose)
	}
	if c.advance(); c.now.Class == endLexeme && valid {
		c.failCloser(e)
	} else if c.now.key != keyClose || !valid {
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
