package predicate

import (
	"database/sql/driver"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"
)

// This file builds vectors without parsing, for an engine that holds a tree of its own.
// Nothing here fails: what is wrong with a built vector is an error when it is planned.

// Field returns the vector for a column, whose table may be "". Both names are data, never SQL.
func Field(table, name string) Vector {
	return operand(Token{Kind: Column, Qualifier: table, Name: name})
}

// Param returns the vector for the parameter :name, or for a ? if the name is "".
func Param(name string) Vector {
	if name == "" {
		return operand(Token{Kind: Parameter, Name: "1", Text: "?"})
	}
	return operand(Token{Kind: Parameter, Name: name})
}

// Literal returns the vector for nil, a boolean, a number, a string, a []byte, a [time.Time], a
// decimal.Decimal, a value.Value, a [driver.Valuer], or a pointer to one of them.
func Literal(x any) Vector { return literal(x, 0) }

// badLiteral is the kind of a token whose Name says why [Literal] could not make one.
const badLiteral Kind = math.MaxUint8

// decimal is what this package, which has no dependencies, needs of a decimal.Decimal.
type decimal interface {
	Exponent() int32
	StringFixed(places int32) string
}

func literal(x any, depth int) Vector {
	const maxIndirection = 16 // it ends a cycle of pointers or Valuers
	r := reflect.ValueOf(x)
	if x == nil || (r.Kind() == reflect.Pointer || r.Kind() == reflect.Slice) && r.IsNil() {
		return operand(Token{Kind: Keyword, Name: "NULL"})
	}
	switch x := x.(type) {
	case time.Time:
		return operand(Token{Kind: Timestamp, Name: x.UTC().Format("2006-01-02 15:04:05.999999Z")})
	case decimal:
		if e := x.Exponent(); -1000 <= e && e <= 1000 {
			return number(x.StringFixed(max(-e, 0)))
		}
		return operand(Token{Kind: badLiteral, Name: "a decimal's exponent is past the limit of 1000"})
	case interface {
		SQL() string
		Text() string
	}:
		if text := x.Text(); text != "" {
			return operand(Token{Kind: String, Name: text})
		}
		if v, err := Parse(x.SQL()); err == nil {
			return v
		}
	case driver.Valuer:
		inner, err := valueOf(x)
		if err != nil {
			return operand(Token{Kind: badLiteral, Name: fmt.Sprintf("reading a %T: %v", x, err)})
		}
		if depth < maxIndirection {
			return literal(inner, depth+1)
		}
	}
	if r.Kind() == reflect.Pointer && depth < maxIndirection {
		return literal(r.Elem().Interface(), depth+1)
	}
	return plainLiteral(r)
}

// valueOf returns what x stands for. A decimal.NullDecimal gives its number, where its method would give text.
func valueOf(x driver.Valuer) (inner any, err error) {
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("panic: %v", p)
		}
	}()
	inner, err = x.Value()
	r := reflect.Indirect(reflect.ValueOf(x))
	if inner != nil && r.Kind() == reflect.Struct && r.Type().Name() == "NullDecimal" && r.NumField() > 0 {
		if number, ok := reflect.TypeAssert[decimal](r.Field(0)); ok {
			return number, err
		}
	}
	return inner, err
}

func plainLiteral(r reflect.Value) Vector {
	switch {
	case r.Kind() == reflect.Bool:
		return operand(Token{Kind: Keyword, Name: pick(r.Bool(), "TRUE", "FALSE")})
	case r.CanInt():
		return number(strconv.FormatInt(r.Int(), 10))
	case r.CanUint():
		return number(strconv.FormatUint(r.Uint(), 10))
	case r.CanFloat() && math.IsNaN(r.Float()):
		return Literal(nil)
	case r.CanFloat() && math.IsInf(r.Float(), 0):
		return Apply("*", Literal(math.Copysign(1e308, r.Float())), Literal(10.0))
	case r.CanFloat():
		return number(strconv.FormatFloat(r.Float(), 'e', -1, 64))
	case r.Kind() == reflect.String:
		return operand(Token{Kind: String, Name: r.String()})
	case r.Kind() == reflect.Slice && r.Type().Elem().Kind() == reflect.Uint8:
		return operand(Token{Kind: String, Name: string(r.Bytes())})
	case r.Kind() == reflect.Slice:
		return operand(Token{Kind: badLiteral, Name: fmt.Sprintf("a Go %v is no literal: bind it to a Param", r.Type())})
	}
	return operand(Token{Kind: badLiteral, Name: fmt.Sprintf("a Go %v has no SQL type", r.Type())})
}

func number(text string) Vector {
	digits, negative := strings.CutPrefix(text, "-")
	v := operand(Token{Kind: Number, Name: digits})
	if negative {
		return Apply("NEG", v)
	}
	return v
}

func operand(t Token) Vector {
	t.Text = t.spelling()
	t.Span.End = int32(len(t.Text))
	return Vector{Source: t.Text, Tokens: []Token{t}}
}

// Apply returns the vector that applies an operator or a function to arguments, which may have been
// built or parsed, under any grammars. The name is one that [Token] lists, or a function's, and
// means what it does in the standard grammar. A qualifier follows it in square brackets, as in
// Apply("CAST[DATE]", x), and x = ANY(list) is Apply("=", x, Apply("ANY", list)).
//
// AND and OR take any number of arguments, and an empty vector is TRUE. The ? and $n of each
// argument are numbered on from those before it, while a :name is shared. The result's source
// holds its arguments', so errors quote them as they were written.
//
// Apply copies its arguments, so give it all the terms of a long AND or OR at once.
func Apply(name string, args ...Vector) Vector {
	t := Token{Kind: Call, Args: int32(len(args))}
	name, qualifier, _ := strings.Cut(strings.ToUpper(name), "[")
	t.Name, t.Qualifier = pick(name == "!=", "<>", name), strings.TrimSuffix(qualifier, "]")
	chained := t.Name == "AND" || t.Name == "OR"
	switch {
	case chained && len(args) == 0:
		return Literal(t.Name == "AND")
	case chained && len(args) == 1:
		return args[0].spelled()
	case chained:
		t.Args = 2
	case len(args) == 1 && (t.Name == "-" || t.Name == "+"):
		t.Name = pick(t.Name == "-", "NEG", "POS")
	case t.Name == "ARRAY":
		t.Qualifier = squareBrackets
	}
	if isOperator(t.Name, int(t.Args)) {
		t.Kind, t.Postfix = Operator, t.Args == 1 && (strings.HasPrefix(t.Name, "IS ") || t.Name == "COLLATE")
	}
	t.Text = t.spelling()

	var b builder
	for i, arg := range args {
		b.piece(&t, pick(chained, min(i, 1), i))
		b.argument(arg.spelled(), t.Kind == Operator)
		if chained && i > 0 {
			b.tokens = append(b.tokens, t)
		}
	}
	if !chained {
		b.piece(&t, len(args))
		b.tokens = append(b.tokens, t)
	}
	return Vector{Source: b.source.String(), Tokens: b.tokens}
}

// isOperator reports whether the standard grammar writes a call on so many arguments as an operator.
func isOperator(name string, args int) bool {
	switch strings.TrimPrefix(strings.Replace(name, "IS NOT ", "IS ", 1), "NOT ") {
	case "NOT", "NEG", "POS", "IS NULL", "IS TRUE", "IS FALSE", "COLLATE":
		return args == 1
	case "+", "-", "*", "/", "%", "DIV", "<<", ">>", "&", "|", "=", "<>", "<", "<=", ">", ">=", "<=>",
		"AND", "OR", "XOR", "IS DISTINCT FROM", "REGEXP", "->", "->>", "MEMBER OF", "AT TIME ZONE":
		return args == 2
	case "LIKE", "ILIKE", "SIMILAR TO":
		return args == 2 || args == 3
	case "BETWEEN", "BETWEEN SYMMETRIC":
		return args == 3
	case "IN":
		return args >= 2
	}
	return false
}

// A builder joins vectors, and their sources.
type builder struct {
	source    strings.Builder
	tokens    []Token
	positions int // how many the parameters so far take
}

// piece writes the text that follows the first done arguments of t, and keeps t's span.
func (b *builder) piece(t *Token, done int) {
	start := b.source.Len()
	text := callPiece
	if t.Kind == Operator {
		text = operatorPiece
	}
	b.source.WriteString(text(t, done))
	t.place(done, b.source.String(), start)
}

func (b *builder) argument(v Vector, ofOperator bool) {
	bracketed := ofOperator && v.Tokens[len(v.Tokens)-1].Kind == Operator
	b.source.WriteString(pick(bracketed, "(", ""))
	shift, before := int32(b.source.Len()), b.positions
	b.source.WriteString(v.Source)
	if strings.Contains(v.Source, "--") || strings.Contains(v.Source, "#") {
		b.source.WriteByte('\n') // which ends a comment
	}
	b.source.WriteString(pick(bracketed, ")", ""))
	for _, t := range v.Tokens {
		t.Span = Span{t.Span.Start + shift, t.Span.End + shift}
		if t.Kind == Parameter {
			if position, err := strconv.Atoi(t.Name); err == nil {
				t.Name, b.positions = strconv.Itoa(before+position), max(b.positions, before+position)
				t.Text = "$" + t.Name // a ? could not stand beside another argument's $n
			}
		}
		b.tokens = append(b.tokens, t)
	}
}

// place brings t's span up to date, now that the text after its first done arguments has been
// written at the end of source, from start.
func (t *Token) place(done int, source string, start int) {
	switch at := strings.Index(source[start:], t.Text); {
	case t.Kind != Operator && done == 0:
		t.Span = Span{int32(start), int32(len(source))}
	case t.Kind != Operator:
		t.Span.End = int32(len(source))
	case done <= 1 && at >= 0:
		t.Span = Span{int32(start + at), int32(start + at + len(t.Text))}
	}
}

// spelled returns v with a source, which it writes if v was put together from bare tokens.
func (v Vector) spelled() Vector {
	switch {
	case len(v.Tokens) == 0:
		return Literal(true)
	case v.Source != "":
		return v
	}
	v.Tokens = withText(slices.Clone(v.Tokens))
	v.Source, _ = v.infix(nil, true)
	return v
}

// withText gives each of the tokens its Text.
func withText(tokens []Token) []Token {
	for i := range tokens {
		t := &tokens[i]
		t.Postfix = t.Postfix || t.Text == "" && t.Args == 1 && strings.HasPrefix(t.Name, "IS ")
		t.Text = t.spelling()
	}
	return tokens
}

// spelling returns t's Text, or else how the standard grammar writes it.
func (t *Token) spelling() string {
	if t.Text != "" {
		return t.Text
	}
	switch quoted := "'" + strings.ReplaceAll(t.Name, "'", "''") + "'"; {
	case t.Kind == Column && t.Qualifier != "":
		return quoteName(t.Qualifier) + "." + quoteName(t.Name)
	case t.Kind == Column:
		return quoteName(t.Name)
	case t.Kind == String:
		return quoted
	case t.Kind == Date:
		return "DATE " + quoted
	case t.Kind == Timestamp:
		return "TIMESTAMP " + quoted
	case t.Kind == Parameter:
		return pick(strings.Trim(t.Name, "0123456789") == "", "$", ":") + t.Name
	case t.Kind == badLiteral:
		return "…"
	case t.Kind == Operator && (t.Name == "NEG" || t.Name == "POS"):
		return pick(t.Name == "NEG", "-", "+")
	case t.Kind == Operator && t.Name == "CONCAT":
		return "||"
	}
	return t.Name
}

func quoteName(name string) string {
	if name != "" && quoteUnlessPlain(name) == name && !looksLikeSyntax(&Token{Text: name}) {
		if v, err := Parse(name); err == nil && v.Tokens[0].Kind == Column {
			return name
		}
	}
	return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
}
