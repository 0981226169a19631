package tidb

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/pingcap/tidb/pkg/parser"
	"github.com/pingcap/tidb/pkg/parser/ast"
	"github.com/pingcap/tidb/pkg/parser/mysql"
	"github.com/pingcap/tidb/pkg/parser/opcode"
	"github.com/pingcap/tidb/pkg/parser/test_driver"

	"github.com/wherec/wherec/predicate"
)

var grammars = []*predicate.Grammar{predicate.Standard(), predicate.MySQL()}

const lead = "SELECT 1 FROM t WHERE "

// where has TiDB parse a statement, in the mode that goes with g.
func where(text string, g *predicate.Grammar) (ast.ExprNode, error) {
	p := parser.New()
	if g == predicate.Standard() {
		p.SetSQLMode(mysql.ModeANSIQuotes | mysql.ModePipesAsConcat | mysql.ModeNoBackslashEscapes)
	}
	statement, err := p.ParseOneStmt(text, "", "")
	if err != nil {
		return nil, err
	}
	return statement.(*ast.SelectStmt).Where, nil
}

func lower(t *testing.T, text string, g *predicate.Grammar) (predicate.Vector, error) {
	t.Helper()
	node, err := where(text, g)
	if err != nil {
		t.Fatalf("%.1000s: %v", text, err)
	}
	return Lower(node, text, g)
}

// meaning lists all that the planner reads of a vector, and how its operands were typed.
func meaning(v predicate.Vector) []predicate.Token {
	tokens := slices.Clone(v.Tokens)
	for i := range tokens {
		tokens[i].Span = predicate.Span{}
		if tokens[i].Kind == predicate.Operator {
			tokens[i].Text = ""
		}
	}
	return tokens
}

func checkSame(t *testing.T, text string, g *predicate.Grammar) {
	t.Helper()
	want, err := g.Parse(text)
	if err != nil {
		t.Fatalf("%.1000s: %v", text, err)
	}
	got, err := lower(t, lead+text, g)
	if err != nil || !slices.Equal(meaning(got), meaning(want)) {
		t.Fatalf("%.1000s\nTiDB: %.1000s, %v\nours: %.1000s", text, got, err, want)
	}
	if back, err := g.Parse(got.Infix()); err != nil || !slices.Equal(meaning(back), meaning(want)) {
		t.Fatalf("%.1000s prints as %.1000s: %v", text, got.Infix(), err)
	}
}

// productions is MySQL's grammar of expressions, with no precedence written in but that which makes
// a text valid: E is an expression, B a boolean primary, P a predicate, A arithmetic and S simple.
// The first of each list ends the recursion.
var productions = map[string][]string{
	"E": {"B", "B", "E AND E", "E && E", "E OR E", "E XOR E", "NOT E", "B IS TRUE", "B is not false", "B IS UNKNOWN",
		"B IS NOT UNKNOWN"},
	"B": {"P", "P", "P", "P", "B = P", "B <> P", "B != P", "B < P", "B <= P", "B > P", "B >= P", "B <=> P",
		"B IS NULL", "B is not null"},
	"P": {
		"A", "A", "A", "A", "A IN ( E )", "A NOT IN ( E , E )", "A BETWEEN A AND P", "A not between A and P",
		"A LIKE S", "A NOT ILIKE S",
		"A LIKE S ESCAPE '!'", "A ILIKE S ESCAPE ''", "A REGEXP S", "A NOT RLIKE S",
	},
	"A": {
		"S", "S", "S", "A + A", "A - A", "A * A", "A / A", "A % A", "A DIV A", "A mod A", "A ^ A", "A ^ A", "A & A",
		"A | A", "A << A", "A >> A",
		"( S + INTERVAL L DAY )", "( A * S - INTERVAL L MONTH + S )", "( INTERVAL L YEAR + S )",
	},
	"S": {
		"L", "L", "L", "L", "L", "L", "- S", "+ S", "~ S", "! S", "( E )", "( E )", "J", "J", "( E , E )", "ROW( E , E )",
		"CASE WHEN E THEN E END", "CASE E WHEN E THEN E WHEN E THEN E ELSE E END", "coalesce( E , E )",
		"IF( E , E , E )", "MOD( E , E )",
		"concat( E , E )", "left( E , E )", "PI()", "CURRENT_DATE", "now()", "CAST( E AS T )", "EXTRACT( YEAR FROM E )",
		"TIMESTAMPDIFF( HOUR , E , E )", "DATE_SUB( E , INTERVAL L WEEK )", "POSITION( A IN E )",
		"SUBSTRING( E FROM E FOR E )", "substr( E , E )",
		"TRIM( E )", "TRIM( E FROM E )", "TRIM( LEADING FROM E )", "TRIM( TRAILING E FROM E )", "TRIM( BOTH E FROM E )",
	},
	"T": {"SIGNED", "UNSIGNED INTEGER", "DECIMAL(5, 2)", "DOUBLE", "CHAR", "CHAR(3)", "DATE", "DATETIME",
		"DATETIME(0)", "DATETIME(3)", "TIME", "TIME(0)", "TIME(2)", "BINARY", "BINARY(2)", "JSON"},
	"L": {
		"a", "t.b", "`c d`", "größe", "year", `"x"`, "0", "42", "1.50", "2.5e-3", "9223372036854775808",
		"123456789012345678901234567890",
		"''", "'it''s'", `'a\\b\%'`, "NULL", "TRUE", "false", "?", "?", "DATE '2024-02-29'",
		"TIMESTAMP '2024-02-29 01:02:03'",
	},
}

func generate(r *rand.Rand, symbol string, depth int, g *predicate.Grammar) string {
	choices, known := productions[symbol]
	switch {
	case symbol == "J" && g == predicate.MySQL():
		choices = []string{"( E || E AND E )"}
	case symbol == "J":
		choices = []string{"S || S"}
	case !known:
		return symbol
	case depth <= 0 && symbol != "L" && symbol != "T":
		choices = choices[:1]
	}
	words := strings.Fields(choices[r.IntN(len(choices))])
	if len(words) > 1 {
		depth--
	}
	for i, word := range words {
		words[i] = generate(r, word, depth, g)
	}
	return strings.Join(words, " ")
}

func TestSameVectorFromBothParsers(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 3000 {
		for _, g := range grammars {
			checkSame(t, generate(r, "E", 1+r.IntN(5), g), g)
		}
	}
}

func TestPitfalls(t *testing.T) {
	for _, text := range []string{
		"a = -9223372036854775808",
		"2 ^ 3 ^ 2 = (2 ^ 3) ^ 2",
		"a LIKE 'x' ESCAPE '' AND b LIKE 'y' AND c LIKE (d LIKE 'z') ESCAPE ''",
		"a LIKE CASE WHEN end LIKE b THEN end END ESCAPE ''",
		"? IS NULL AND TRIM(? FROM ?) = INTERVAL ? DAY + ?",
		"TRUE = 1 AND 1e0 = 1.0",
		"a COLLATE utf8mb4_bin = b AND -a COLLATE utf8mb4_general_ci LIKE c",
		"CHAR(65, a) = CHAR(66 USING utf8mb4) AND INSERT(a, 1, 2, b) = c",
		"CONVERT(a USING utf8mb4) = CONVERT(b USING binary) AND CONVERT(a, TIME(0)) > TIME '10:00'",
		"a + 1 MEMBER OF (b) = c",
		"n = 0" + strings.Repeat(" OR n = 1", 20_000),
		strings.Repeat("NOT (", predicate.MaxDepth-1) + "a" + strings.Repeat(")", predicate.MaxDepth-1),
	} {
		for _, g := range grammars {
			checkSame(t, text, g)
		}
	}
	checkSame(t, `a LIKE b ESCAPE '\'`, predicate.Standard())
	checkSame(t, `a LIKE b ESCAPE '\\' AND a LIKE b ESCAPE ""`, predicate.MySQL())
}

func TestBinaryOperatorIsACast(t *testing.T) {
	if v, err := lower(t, lead+"BINARY a", predicate.MySQL()); err != nil || v.String() != "a CAST[BINARY]" {
		t.Errorf("got %s, %v", v, err)
	}
}

func TestMarksCountFromTheStatementsStart(t *testing.T) {
	v, err := lower(t, "SELECT ?, '?' FROM t WHERE a = ?", predicate.MySQL())
	if err != nil || v.Tokens[1].Kind != predicate.Parameter || v.Tokens[1].Name != "2" {
		t.Errorf("got %#v, %v", v, err)
	}
}

func TestLowerRefuses(t *testing.T) {
	for text, want := range map[string]string{
		"a AND SUM(b) > 1":               "1:29: the aggregate SUM",
		"a IN (SELECT 1)":                "1:23: IN with a subquery",
		"a = ANY (SELECT 1)":             "1:23: a subquery",
		"EXISTS (SELECT 1)":              "1:23: a subquery",
		"a = @v":                         "1:27: a variable",
		"CONVERT(a USING latin1)":        "1:23: the character set latin1",
		"a = 0x41":                       "1:27: a literal of type",
		"d.t.c":                          "1:23: a name of three parts",
		"CAST(a AS SIGNED ARRAY)":        "1:23: a CAST to an array",
		"MATCH (a) AGAINST ('x')":        "1:23: an expression of type",
		strings.Repeat("7", 66):          "1:23: the number has 66 digits",
		strings.Repeat("- ", 1001) + "1": "1:2023: the nesting is deeper",
	} {
		_, err := lower(t, lead+text, predicate.MySQL())
		if e, ok := errors.AsType[*predicate.Error](err); !ok || !strings.HasPrefix(e.Error(), want) {
			t.Errorf("%.40s: got %v, want %s", text, err, want)
		}
	}
}

// otherValue is the literal of a driver that this package has never seen.
type otherValue struct {
	ast.ValueExpr
	value any
}

func (v otherValue) GetValue() any { return v.value }

type otherDecimal string

func (d otherDecimal) String() string { return string(d) }

func TestTreeBuiltByHand(t *testing.T) {
	decimal := otherValue{ast.NewValueExpr(new(test_driver.MyDecimal), "", ""), otherDecimal("-1.50")}
	list := []ast.ExprNode{ast.NewParamMarkerExpr(0), decimal, ast.NewValueExpr(`it's \`, "", ""),
		ast.NewParamMarkerExpr(0)}
	var node ast.ExprNode = &ast.PatternInExpr{Expr: &ast.ColumnNameExpr{Name: &ast.ColumnName{Name: ast.NewCIStr("a`b")}}, List: list}
	v, err := Lower(node, "", predicate.MySQL())
	if want := "(`a``b` IN (?, (-1.50), 'it''s \\\\', ?))"; err != nil || v.Infix() != want || v.Tokens[5].Name != "2" {
		t.Errorf("got %s, %v; want %s", v.Infix(), err, want)
	}
	if _, err = Lower(node, "some other text", nil); err == nil {
		t.Error("a ? was numbered from the wrong text")
	}
	for range 100_000 {
		node = &ast.BinaryOperationExpr{Op: opcode.LogicOr, L: decimal, R: node}
	}
	for want, node := range map[string]ast.ExprNode{"limit": node, "nil": nil} {
		if _, err = Lower(node, "", nil); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestDrivers(t *testing.T) {
	value, marker, hex, bit := ast.NewValueExpr, ast.NewParamMarkerExpr, ast.NewHexLiteral, ast.NewBitLiteral
	defer func() {
		ast.NewValueExpr, ast.NewParamMarkerExpr, ast.NewHexLiteral, ast.NewBitLiteral = value, marker, hex, bit
	}()
	standInForDriver()
	if reflect.TypeOf(ast.NewValueExpr(1, "", "")) != reflect.TypeFor[*test_driver.ValueExpr]() {
		t.Error("the host's driver was replaced")
	}
	ast.NewValueExpr, ast.NewParamMarkerExpr, ast.NewHexLiteral, ast.NewBitLiteral = nil, nil, nil, nil
	standInForDriver()
	if _, err := ParseSelect("SELECT 1.5, 'x', ? FROM t WHERE EXISTS (SELECT 1 FROM u) LIMIT 1", nil); err != nil {
		t.Errorf("without a driver: %v", err)
	}
}

// BenchmarkTextToPostfix sets the converter beside TiDB's parser, reused, which needs a statement around the predicate.
func BenchmarkTextToPostfix(b *testing.B) {
	for _, c := range [][2]string{
		{"range", "shipdate >= DATE '1994-01-01' AND shipdate < DATE '1995-01-01' AND discount BETWEEN 0.05 AND 0.07 AND quantity < 24"},
		{"columns", "shipmode IN ('MAIL', 'SHIP') AND commitdate < receiptdate AND shipdate < commitdate"},
		{"arithmetic", "price * (1 - discount) * (1 + tax) > 50000"},
		{"disjunction", "(flag = 'A' AND quantity BETWEEN 1 AND 11) OR (flag = 'N' AND quantity BETWEEN 10 AND 20 AND tax < 0.04) OR (shipmode = 'AIR' AND price > 60000)"},
		{"nulls", "NOT (weight < 50 OR quantity > 40) OR weight IS NULL"},
		{"like", "comment LIKE '%special%requests%'"},
	} {
		b.Run(c[0]+"/wherec", func(b *testing.B) {
			for b.Loop() {
				if _, err := predicate.Parse(c[1]); err != nil {
					b.Fatal(err)
				}
			}
		})
		b.Run(c[0]+"/tidb", func(b *testing.B) {
			p, text := parser.New(), lead+c[1]
			for b.Loop() {
				if _, _, err := p.ParseSQL(text); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
