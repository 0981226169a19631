package predicate

import (
	"slices"
	"strings"
)

// This file reads the names of types, character sets and collations, in each syntax that has one.

const (
	castUsage   = "CAST is written CAST(value AS type), with a type such as SIGNED, DECIMAL(5,2) or CHAR"
	suffixUsage = "a type must follow ::, such as int, numeric(5,2) or text"
)

// convertTypes are the words that make CONVERT(x, word) a cast, and not a call of a function.
var convertTypes = strings.Fields(`BINARY CHAR DATE DATETIME DECIMAL DOUBLE FLOAT INT INTEGER JSON NCHAR REAL
	SIGNED TIME UNSIGNED YEAR`)

// endsConversion reports whether the current lexeme ends the arguments of CONVERT or CHAR, and
// has a type or a character set after it.
func (c *converter) endsConversion(e *entry) bool {
	converts := e.opener == keyConvert && e.args == 0
	if c.now.key == keyComma {
		return converts && slices.Contains(convertTypes, strings.ToUpper(c.typed(c.next.Span)))
	}
	return c.spells(&c.now, "USING") && (converts || e.form == call && strings.EqualFold(c.typed(e.span), "CHAR"))
}

// conversion reads the end of a CAST, a CONVERT or a CHAR(… USING …), to its closing bracket.
func (c *converter) conversion(t *Token, e *entry) {
	switch {
	case !c.spells(&c.now, "USING"):
		t.Text, t.Name, t.Qualifier = "CAST", "CAST", c.typeName(castUsage)
		if c.acceptWords("CHARACTER", "SET") || c.acceptWords("CHARSET") {
			t.Qualifier = inCharacterSet(t.Qualifier, c.characterSet())
		}
	case e.opener == keyConvert:
		t.Text, t.Name, t.Qualifier = "CAST", "CAST", inCharacterSet("CHAR", c.characterSet())
	default:
		c.characterSet()
	}
	c.advance()
	if c.now.Class == endLexeme {
		c.failCloser(e)
	} else if c.now.key != keyClose {
		c.fail(Malformed, c.now.Span, castUsage)
	}
}

// characterSet reads the name of one. All text is UTF-8, so it refuses any other.
func (c *converter) characterSet() (name string) {
	c.advance()
	name = c.content()
	if !isUTF8(name) {
		c.fail(Unsupported, c.now.Span, "the character set "+c.found()+" is not supported: all text is utf8mb4")
	}
	return name
}

// inCharacterSet returns what a type is in a character set. In binary, CHAR is BINARY, which is
// compared by its bytes whatever the default collation.
func inCharacterSet(typeName, characterSet string) string {
	name, _, _ := strings.Cut(typeName, "(")
	if name == "CHAR" && strings.EqualFold(characterSet, "binary") {
		return "BINARY" + typeName[len(name):]
	}
	return typeName
}

func isUTF8(characterSet string) bool {
	return slices.Contains([]string{"UTF8", "UTF8MB3", "UTF8MB4", "BINARY"}, strings.ToUpper(characterSet))
}

// typeName reads the type that comes next, and returns it as one word with its sizes and any [].
// It takes no word that could not belong to the type, since an operator or an alias may follow.
func (c *converter) typeName(usage string) string {
	c.advance()
	c.skipCatalog()
	if !c.now.isWord() || c.now.key.reserved() {
		c.fail(Malformed, c.now.Span, usage)
	}
	return c.restOfType(usage)
}

// restOfType is typeName for a type whose first word is the current lexeme.
func (c *converter) restOfType(usage string) string {
	name, sizes := strings.ToUpper(c.typed(c.now.Span)), ""
	switch {
	case name == "DOUBLE":
		c.acceptWords("PRECISION")
	case (name == "SIGNED" || name == "UNSIGNED") && !c.acceptWords("INTEGER"):
		c.acceptWords("INT")
	case (name == "CHARACTER" || name == "CHAR") && c.acceptWords("VARYING"):
		name = "VARCHAR"
	}
	if c.accept(keyOpen) {
		sizes = "(" + c.size(usage)
		if c.accept(keyComma) {
			sizes += "," + c.size(usage)
		}
		sizes += ")"
		c.expect(keyClose, usage)
	}
	hasZone := name == "TIMESTAMP" || name == "TIME"
	if hasZone && !c.acceptWords("WITHOUT", "TIME", "ZONE") && c.acceptWords("WITH", "TIME", "ZONE") {
		name += "TZ"
	}
	if c.accept(keyOpenSquare) {
		sizes += squareBrackets
		c.expect(keyCloseSquare, usage)
	}
	return name + sizes
}

func (c *converter) size(usage string) string {
	c.advance()
	text := c.typed(c.now.Span)
	if text == "" || skipDigits(text, 0) < len(text) {
		c.fail(Malformed, c.now.Span, usage)
	}
	return text
}

func (c *converter) expect(k key, usage string) {
	c.advance()
	if c.now.key != k {
		c.fail(Malformed, c.now.Span, usage)
	}
}

// skipCatalog passes over the schema that holds PostgreSQL's own types, collations and functions.
func (c *converter) skipCatalog() {
	if c.spells(&c.now, "pg_catalog") && c.accept(keyDot) {
		c.advance()
	}
}

// collation reads the name that follows COLLATE, and returns it in capitals.
func (c *converter) collation() string {
	c.advance()
	c.skipCatalog()
	name := strings.ToUpper(c.content())
	if name == "" || c.now.key.reserved() || !c.now.isName() && c.now.Class != StringLexeme {
		c.fail(Malformed, c.now.Span, "a collation must follow COLLATE, such as NOCASE or utf8mb4_0900_ai_ci")
	}
	return name
}
