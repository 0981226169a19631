package predicate

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func sameTokens(a, b []Token) bool {
	return slices.EqualFunc(a, b, func(s, t Token) bool {
		s.Span = t.Span
		return s == t
	})
}

func checkRoundTrip(t *testing.T, g *Grammar, v Vector) {
	t.Helper()
	text := v.Infix()
	if back, err := g.Parse(text); err != nil || !sameTokens(v.Tokens, back.Tokens) {
		t.Fatalf("%.300q prints as %.300q, which gives %.300q, %v", v.Source, text, back, err)
	}
}

// shapes are expressions in which each @ stands for another.
var shapes = strings.Split("@ + @;@ - @;@ * @;@ ^ @;@ || @;@ mod @;@ << @;@ & @;@ = @;@ ≤ @;@ and @;@ or @;@ xor @;"+
	"- @;+ @;~ @;¬ @;not @;(@);(@);(@, @);@ is null;@ is not true;@ is distinct from @;@ in (@);@ not in (@, @);"+
	"@ between (@) and @;@ like @;@ not ilike (@) escape @;@ rlike @;f();f(@, @);row(@);cast(@ as char(2));"+
	"case when @ then @ end;case @ when @ then @ when @ then @ else @ end;interval (@) day;extract(year from @);"+
	"trim(@ from @);trim(leading from @);trim(trailing (@) from @);position((@) in @);substring(@ from @ for @);"+
	"timestampdiff(day, @, @)", ";")

var leaves = []string{"a", "t.b", "`c d`", `"e"`, "end", "date", "div", "1", ".5", "1e3", "'it''s'", "null", "?",
	":p", "date '2024-01-01'", "current_date"}

func randomExpression(r *rand.Rand, depth int) string {
	if depth == 0 || r.IntN(8) == 0 {
		return leaves[r.IntN(len(leaves))]
	}
	parts := strings.Split(shapes[r.IntN(len(shapes))], "@")
	for i := range len(parts) - 1 {
		parts[i] += randomExpression(r, depth-1)
	}
	return strings.Join(parts, "")
}

func TestInfixParsesBack(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		text := randomExpression(r, 1+r.IntN(4))
		for _, g := range []*Grammar{Standard(), MySQL()} {
			checkRoundTrip(t, g, mustParse(t, g, text))
		}
	}
}

func TestBrokenVectorPrintsAsNothing(t *testing.T) {
	tokens := mustParse(t, Standard(), "a + b").Tokens
	for _, broken := range [][]Token{nil, tokens[:2], tokens[1:], {{Kind: Call, Args: -1}}} {
		if v := (Vector{Tokens: broken}); v.Infix() != "" || v.Prefix() != "" {
			t.Errorf("%v prints as %q and %q", v, v.Infix(), v.Prefix())
		}
	}
}

func TestExcerpt(t *testing.T) {
	long := strings.Repeat("x", 100)
	for _, c := range []struct{ before, at, after, line, carets string }{
		{"a = ", "bad", " + 1", "a = bad + 1", "    ^^^"},
		{"a AND", "", "", "a AND", "     ^"},
		{"one\r\n\tb ", "c\r\nd", "", " b c", "   ^"},
		{"価格 e\u0301 ", "円", "", "価格 e\u0301 円", "       ^^"},
		{"\x1b[2J\u202E ", "\xff", "", "\uFFFD[2J\uFFFD \uFFFD", "      ^"},
		{long, "!", long, "…" + long[:40] + "!" + long[:34] + "…", strings.Repeat(" ", 41) + "^"},
		{long, "円", "", "…" + long[:73] + "円", strings.Repeat(" ", 74) + "^^"},
		{"", long, "", long[:76] + "…", strings.Repeat("^", 76)},
	} {
		e := Error{Source: c.before + c.at + c.after, Span: Span{int32(len(c.before)), int32(len(c.before + c.at))}}
		if got, want := e.Excerpt(), c.line+"\n"+c.carets; got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
}

// FuzzParse holds the scanner, the converter, the trace and the printers to each other.
func FuzzParse(f *testing.F) {
	for _, c := range cases(f, "postfix.tsv") {
		f.Add(c[1], uint8(slices.Index([]string{"mysql", "postgres"}, c[0])+1))
	}
	for _, c := range cases(f, "errors.tsv") {
		f.Add(c[0], uint8(0))
	}
	f.Fuzz(func(t *testing.T, text string, grammar uint8) {
		g := []*Grammar{Standard(), MySQL(), Postgres()}[grammar%3]
		checkLexemes(t, g, text)
		v, err := g.Parse(text)
		steps, traceErr := g.Trace(text)
		if err != nil {
			e, ok := errors.AsType[*Error](err)
			if !ok || e.Span.Start < 0 || e.Span.Start > e.Span.End || int(e.Span.End) > len(text) ||
				strings.Count(e.Excerpt(), "\n") != 1 || strings.ContainsAny(e.Error()+e.Excerpt(), "\x1b\r") ||
				traceErr == nil || traceErr.Error() != err.Error() {
				t.Fatalf("%q: got %#v, and %v from the trace", text, err, traceErr)
			}
			return
		}
		if traceErr != nil || !slices.Equal(steps[len(steps)-1].Output.Tokens, v.Tokens) {
			t.Fatalf("%q: the trace differs: %v", text, traceErr)
		}
		if len(v.Prefix()) != len(v.String()) {
			t.Fatalf("%q: prefix %q, postfix %q", text, v.Prefix(), v)
		}
		if len(v.Tokens) < MaxDepth/2 { // else the added brackets may pass the limit
			checkRoundTrip(t, g, v)
		}
	})
}

// checkLexemes demands that the lexemes and white space tile the text.
func checkLexemes(t *testing.T, g *Grammar, text string) {
	end := int32(0)
	for l := range g.Lexemes(text) {
		if l.Span.End <= l.Span.Start || strings.TrimFunc(text[end:l.Span.Start], isSpace) != "" {
			t.Fatalf("%q: lexeme %v after offset %d", text, l, end)
		}
		end = l.Span.End
	}
	if strings.TrimFunc(text[end:], isSpace) != "" {
		t.Fatalf("%q: nothing covers offset %d", text, end)
	}
}
