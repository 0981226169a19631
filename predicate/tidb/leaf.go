package tidb

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pingcap/tidb/pkg/parser/ast"
	"github.com/pingcap/tidb/pkg/parser/mysql"

	"github.com/wherec/wherec/predicate"
)

// leaf queues the operand that text spells, which the converter checks against its limits.
// The tree decides the value; the lexemes from first to last lend their spelling if they agree.
func (l *lowerer) leaf(text string, first, last int) {
	span := l.cover(first, last)
	v, err := l.grammar.Parse(text)
	if e := (*predicate.Error)(nil); errors.As(err, &e) {
		l.err = l.fail(e.Kind, span, e.Message)
		return
	}
	if typed := l.typed(span); typed != text {
		w, err := l.grammar.Parse(typed)
		if e := (*predicate.Error)(nil); errors.As(err, &e) && e.Kind == predicate.LimitExceeded {
			l.err = l.own(err, span.Start) // a driver may have rounded the number in silence
			return
		}
		if len(w.Tokens) == 1 && len(v.Tokens) == 1 && sameOperand(v.Tokens[0], w.Tokens[0]) {
			v = w
		}
	}
	for _, t := range v.Tokens { // a negative number is two
		t.Span = span
		l.emit(t)
	}
}

func sameOperand(a, b predicate.Token) bool {
	if a.Kind == predicate.Number && strings.Contains(a.Name, "e") && strings.ContainsAny(b.Name, "eE") {
		f, err := strconv.ParseFloat(b.Name, 64)
		return err == nil && b.Kind == a.Kind && a.Name == double(f)
	}
	return a.Kind == b.Kind && a.Name == b.Name && a.Qualifier == b.Qualifier
}

// double spells f with an exponent, which is what makes a literal DOUBLE.
func double(f float64) string { return strconv.FormatFloat(f, 'e', -1, 64) }

func truth(b bool) string { return strings.ToUpper(strconv.FormatBool(b)) }

func (l *lowerer) literal(n ast.ValueExpr) {
	text := ""
	switch v := n.GetValue().(type) {
	case nil:
		text = "NULL"
	case int64:
		text = strconv.FormatInt(v, 10)
		if mysql.HasIsBooleanFlag(n.GetType().GetFlag()) {
			text = truth(v != 0)
		}
	case uint64:
		text = strconv.FormatUint(v, 10)
	case float64:
		if !math.IsNaN(v) && !math.IsInf(v, 0) {
			text = double(v)
		}
	case string:
		text = l.quote(v)
	case fmt.Stringer: // each driver has a decimal type of its own
		if n.GetType().GetType() == mysql.TypeNewDecimal {
			text = v.String()
		}
	}
	if text == "" {
		l.unsupported(fmt.Sprintf("a literal of type %T", n.GetValue()))
		return
	}
	l.leaf(text, l.start(n), l.start(n))
}

func (l *lowerer) typedLiteral(keyword string, node ast.ExprNode) {
	if v, ok := node.(ast.ValueExpr); ok {
		if s, ok := v.GetValue().(string); ok {
			l.leaf(keyword+" "+l.quote(s), l.start(l.now.node), l.start(l.now.node)+1)
			return
		}
	}
	l.unsupported("a " + keyword + " literal that is not a string")
}

func (l *lowerer) quote(s string) string {
	if strings.Contains(s, `\`) {
		if _, err := l.grammar.Parse(`'\'`); err != nil { // backslashes escape
			s = strings.ReplaceAll(s, `\`, `\\`)
		}
	}
	return "'" + strings.ReplaceAll(s, "'", "''") + "'"
}

func (l *lowerer) column(n *ast.ColumnNameExpr) {
	quote := func(name ast.CIStr) string { return "`" + strings.ReplaceAll(name.O, "`", "``") + "`" }
	switch i := l.start(n); {
	case n.Name.Schema.O != "":
		l.unsupported("a name of three parts")
	case n.Name.Table.O != "":
		l.leaf(quote(n.Name.Table)+"."+quote(n.Name.Name), i, i+2)
	default:
		l.leaf(quote(n.Name.Name), i, i)
	}
}

// marker numbers a ? by its place in the text, since the parser does not set its order.
func (l *lowerer) marker(n ast.ParamMarkerExpr) {
	span := l.span(n)
	name, found := l.mark(int32(n.OriginTextPosition()))
	if l.text == "" {
		l.unmarked++
		name = strconv.Itoa(l.unmarked)
	} else if !found {
		const message = "the tree has a ? that the text does not: give all the text that was parsed"
		l.err = l.fail(predicate.Malformed, span, message)
	}
	l.emit(predicate.Token{Kind: predicate.Parameter, Span: span, Text: "?", Name: name})
}

// findEscapes pairs each ESCAPE with the last LIKE in the same brackets or CASE.
// It maps the first lexeme of the pattern to the escape's string.
func (s *source) findEscapes() map[int]int {
	escapes, patterns := map[int]int{}, []int{-1}
	for i := range s.lexemes {
		top := len(patterns) - 1
		switch word := s.word(i); {
		case s.spells(i-1, "."), s.spells(i+1, "."):
		case word == "(", word == "CASE":
			patterns = append(patterns, -1)
		case top > 0 && (word == ")" || word == "END" && s.endsOperand(i-1)):
			patterns = patterns[:top]
		case word == "LIKE", word == "ILIKE" && (s.endsOperand(i-1) || s.spells(i-1, "NOT")):
			patterns[top] = i + 1
		case word == "ESCAPE" && s.at(i+1).Class == predicate.StringLexeme && patterns[top] >= 0:
			escapes[patterns[top]] = i + 1
		}
	}
	return escapes
}

// endsOperand tells a keyword at i+1 from a column of the same name.
func (s *source) endsOperand(i int) bool {
	if s.at(i).Class == predicate.SymbolLexeme {
		return s.spells(i, ")")
	}
	return !slices.Contains(operandLeaders, s.word(i))
}

var operandLeaders = []string{
	"SELECT", "WHERE", "CASE", "WHEN", "THEN", "ELSE", "AND", "OR", "XOR", "NOT",
	"BETWEEN", "LIKE", "ILIKE", "REGEXP", "RLIKE", "DIV", "MOD", "INTERVAL", "FROM", "FOR", "IN",
}
