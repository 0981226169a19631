package predicate

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
)

// cases returns the fields of each line of a file in testdata.
func cases(t testing.TB, name string) (lines [][]string) {
	t.Helper()
	data, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(data)) {
		if line[0] != '#' {
			lines = append(lines, strings.Split(strings.TrimRight(line, "\r\n"), "\t"))
		}
	}
	return lines
}

func mustParse(t testing.TB, g *Grammar, text string) Vector {
	t.Helper()
	v, err := g.Parse(text)
	if err != nil {
		t.Fatalf("%.200s: %v", text, err)
	}
	return v
}

func TestPostfix(t *testing.T) {
	grammars := map[string][]*Grammar{
		"standard": {Standard()}, "mysql": {MySQL()}, "postgres": {Postgres()},
		"both": {Standard(), MySQL()}, "borrowed": {Standard(), Postgres()}, "all": {Standard(), MySQL(), Postgres()},
	}
	for _, c := range cases(t, "postfix.tsv") {
		for _, g := range grammars[c[0]] {
			v := mustParse(t, g, c[1])
			if v.String() != c[2] {
				t.Errorf("%s: got %s, want %s", c[1], v, c[2])
			}
			checkRoundTrip(t, g, v)
		}
	}
}

func TestErrors(t *testing.T) {
	kinds := strings.Fields("- OperatorExpected OperandExpected MissingOpen MissingClose InvalidCharacter Unterminated Malformed Unsupported")
	for _, c := range cases(t, "errors.tsv") {
		_, err := Parse(c[0])
		e, ok := errors.AsType[*Error](err)
		if !ok {
			t.Errorf("%s: got %v, want an Error", c[0], err)
		} else if at := e.Source[e.Span.Start:e.Span.End]; kinds[e.Kind] != c[1] || at != c[2] ||
			!strings.HasPrefix(e.Error(), c[3]) {
			t.Errorf("%s: got %s at %q, %v; want %q", c[0], kinds[e.Kind], at, e, c[1:])
		}
	}
}

func TestLastToken(t *testing.T) {
	for _, c := range []struct {
		g               *Grammar
		text            string
		kind            Kind
		name, qualifier string
		span            string
	}{
		{Standard(), `'it''s\n'`, String, `it's\n`, "", `'it''s\n'`},
		{MySQL(), `"a\"\n\%\_\\\q"""`, String, "a\"\n\\%\\_\\q\"", "", `"a\"\n\%\_\\\q"""`},
		{Standard(), ` "a""b".c `, Column, "c", `a"b`, `"a""b".c`},
		{MySQL(), "`a\\``b`", Column, "a\\`b", "", "`a\\``b`"},
		{Standard(), "\uFEFF\u00A0a\r\n-- note\r\n", Column, "a", "", "a"},
		{Standard(), "date '2024-02-29'", Date, "2024-02-29", "", "date '2024-02-29'"},
		{Standard(), `E'a\t\'b\101\x42\u00e9\uD83D\uDE00\q'`, String, "a\t'bABé😀q", "", `E'a\t\'b\101\x42\u00e9\uD83D\uDE00\q'`},
		{Postgres(), "$x$it's $$ $x$", String, "it's $$ ", "", "$x$it's $$ $x$"},
		{MySQL(), "0xa41", String, "0A41", "HEX", "0xa41"},
		{MySQL(), "b'100000001'", String, "0101", "HEX", "b'100000001'"},
		{Standard(), "s . t.c", Column, "c", "s.t", "s . t.c"},
		{Standard(), "a::numeric(5, 2)", Operator, "CAST", "NUMERIC(5,2)", "::numeric(5, 2)"},
		{Standard(), "$007", Parameter, "7", "", "$007"},
		{Standard(), ":größe", Parameter, "größe", "", ":größe"},
		{Standard(), "~a", Operator, "NEG", "", "~"},
		{MySQL(), "~a", Operator, "BITNOT", "", "~"},
		{Standard(), "a||b", Operator, "CONCAT", "", "||"},
		{MySQL(), "a||b", Operator, "OR", "", "||"},
		{Standard(), "a^b", Operator, "POW", "", "^"},
		{MySQL(), "a^b", Operator, "BITXOR", "", "^"},
		{Standard(), "a is  not unknown", Operator, "IS NOT NULL", "", "is  not unknown"},
		{Standard(), "a not in (1)", Operator, "NOT IN", "", "not in"},
		{Standard(), "(lower( a ))", Call, "LOWER", "", "lower( a )"},
		{Standard(), "cast(a as char(3))", Call, "CAST", "CHAR(3)", "cast(a as char(3))"},
	} {
		tokens := mustParse(t, c.g, c.text).Tokens
		got := tokens[len(tokens)-1]
		if got.Kind != c.kind || got.Name != c.name || got.Qualifier != c.qualifier || c.text[got.Span.Start:got.Span.End] != c.span {
			t.Errorf("%s: got %#v", c.text, got)
		}
	}
}

func TestMarksAreNumberedAsWritten(t *testing.T) {
	tokens := mustParse(t, Standard(), "TRIM(? FROM ?) = ?").Tokens
	if got := []string{tokens[0].Name, tokens[1].Name, tokens[3].Name}; !slices.Equal(got, []string{"2", "1", "3"}) {
		t.Errorf("got %v", got)
	}
}

func TestNestingLimit(t *testing.T) {
	for _, level := range [][2]string{
		{"(", ")"}, {"NOT ", ""}, {"-", ""}, {"NOT (", ")"}, {"f(", ")"}, {"a IN (", ")"}, {"a OR b AND c = 1 + (", ")"},
		{"CASE WHEN a THEN ", " END"}, {"(", " BETWEEN 1 AND 9)"}, {"TRIM(", " FROM a)"}, {"2 ^ ", ""}, {"a BETWEEN 1 AND ", ""},
	} {
		nest := func(n int) string { return strings.Repeat(level[0], n) + "1" + strings.Repeat(level[1], n) }
		mustParse(t, Standard(), nest(MaxDepth))
		past := MaxDepth + 1
		if level[1] == "" && strings.Contains(strings.TrimSpace(level[0]), " ") {
			past++ // the first of a chain that groups to the right is not yet nested
		}
		checkLimit(t, nest(past), "1000 levels")
	}
}

func TestOtherLimits(t *testing.T) {
	digits := strings.Repeat("7", MaxDigits-1)
	mustParse(t, Standard(), "7."+digits+"e+10")
	checkLimit(t, "77."+digits, "65 digits")
	padded := "1" + strings.Repeat(" ", MaxText-1)
	mustParse(t, Standard(), padded)
	checkLimit(t, padded+" ", "4 MiB")
}

func checkLimit(t *testing.T, text, limit string) {
	t.Helper()
	_, err := Parse(text)
	if e, ok := errors.AsType[*Error](err); !ok || e.Kind != LimitExceeded || !strings.Contains(e.Message, limit) {
		t.Errorf("%.40s: got %v, want the limit of %s", text, err, limit)
	}
}

func TestFlatChainsAreNotNesting(t *testing.T) {
	for _, term := range []string{" OR n = 1", " + n - (2)", " AND NOT n", " IS NULL = 1", " * -n"} {
		checkRoundTrip(t, Standard(), mustParse(t, Standard(), "n"+strings.Repeat(term, 5*MaxDepth)))
	}
}

func TestOneAllocation(t *testing.T) {
	const text = "t.day >= DATE '1994-01-01' AND NOT (mode IN ('MAIL', 'SHIP') OR price between 1 and 2.5)"
	// The race detector makes a pool lose items at random, so take the best of several runs.
	best := 1e9
	for range 20 {
		best = min(best, testing.AllocsPerRun(1, func() { mustParse(t, Standard(), text) }))
	}
	if best != 1 {
		t.Errorf("got %v allocations, want 1", best)
	}
}

func TestTraceKeepsStepsBeforeAnError(t *testing.T) {
	steps, err := Standard().Trace("a * (b + * c")
	if err == nil || len(steps) != 5 {
		t.Fatalf("got %d steps and %v", len(steps), err)
	}
	if last := steps[4]; fmt.Sprint(last.Stack) != "[* ( +]" || last.Output.String() != "a b" || last.Rank != 0 {
		t.Errorf("got %+v", last)
	}
}

// BenchmarkLinear should report about the same time for a token at each size.
func BenchmarkLinear(b *testing.B) {
	for _, n := range []int{1_000, 10_000, 100_000} {
		text := "TRUE" + strings.Repeat(" OR price * 2 >= -cost + 1", n/9)
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			tokens := 0
			for b.Loop() {
				tokens += len(mustParse(b, Standard(), text).Tokens)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(tokens), "ns/token")
		})
	}
}
