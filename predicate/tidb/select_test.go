package tidb

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/wherec/wherec/predicate"
)

// cases returns the fields of each line of a file.
func cases(t testing.TB, path string) (lines [][]string) {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.FieldsFunc(string(data), func(r rune) bool { return r == '\r' || r == '\n' }) {
		if !strings.HasPrefix(line, "#") {
			lines = append(lines, strings.Split(line, "\t"))
		}
	}
	return lines
}

func describe(s *predicate.Select) string {
	var items []string
	for _, item := range s.Items {
		star := strings.TrimPrefix(item.Table+".*", ".")
		items = append(items, item.Name+"="+[]string{item.Expr.String(), star, "count"}[item.Kind])
	}
	text := strings.Join(items, ", ")
	add := func(present bool, format string, args ...any) {
		if present {
			text += fmt.Sprintf(format, args...)
		}
	}
	for _, f := range s.From {
		add(true, " | %s %s %s", f.Join, f.Table, f.Alias)
		add(f.On.Tokens != nil, " on %s", f.On)
		add(f.Using != nil, " using %s", f.Using)
		add(f.Outer != nil, " %s in %s", f.Outer, f.Inner)
	}
	add(s.Where.Tokens != nil, " | where %s", s.Where)
	add(s.Limit >= 0, " | limit %d %d", s.Limit, s.Offset)
	return text
}

func TestSelect(t *testing.T) {
	for _, c := range cases(t, "testdata/select.tsv") {
		s, err := ParseSelect(c[0], nil)
		if err != nil && !strings.HasPrefix("error "+err.Error(), c[1]) {
			t.Errorf("%s\ngot  error %v\nwant %s", c[0], err, c[1])
		} else if err == nil && describe(s) != c[1] {
			t.Errorf("%s\ngot  %s\nwant %s", c[0], describe(s), c[1])
		}
	}
}

func TestPostgresHasNoExecutableComments(t *testing.T) {
	const text = "/*! a */ SELECT a /*! b */ FROM t /*! c */ u WHERE p /*! d */ LIMIT /*! e */ 1"
	s, err := ParseSelect(text, predicate.Postgres())
	if err != nil {
		t.Fatal(err)
	}
	if got, want := describe(s), "a=a | inner t u | where p | limit 1 0"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	for g, want := range map[*predicate.Grammar]string{
		predicate.Postgres(): "starts with SELECT", predicate.MySQL(): "executable comment",
	} {
		if _, err := ParseSelect("/*! a */ b", g); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestMarksAreNumberedAcrossTheStatement(t *testing.T) {
	s, err := ParseSelect("SELECT ? FROM a JOIN b ON ? WHERE ? IN (SELECT ? FROM c WHERE ?) AND ?", nil)
	if err != nil {
		t.Fatal(err)
	}
	for i, v := range []predicate.Vector{s.Items[0].Expr, s.From[1].On, s.From[2].Outer[0], s.From[2].Inner[0],
		s.From[2].On, s.Where} {
		if v.Tokens[0].Name != fmt.Sprint(i+1) || v.Source != s.Source {
			t.Errorf("mark %d is %#v", i+1, v)
		}
	}
}

func TestPredicateMeansTheSameInAStatement(t *testing.T) {
	texts := []string{
		"n = 0" + strings.Repeat(" OR n = 1", 100_000),
		strings.Repeat("(", 1000) + "1" + strings.Repeat(")", 1000),
		strings.Repeat("(", 500_000), "0." + strings.Repeat("7", 200),
	}
	for _, c := range cases(t, "../testdata/postfix.tsv") {
		texts = append(texts, c[1])
	}
	for _, c := range cases(t, "../testdata/errors.tsv") {
		if !strings.Contains(c[0], "select") && !strings.HasPrefix(c[0], "where") {
			texts = append(texts, c[0])
		}
	}
	r := rand.New(rand.NewPCG(5, 6))
	for i := range 300 {
		texts = append(texts, generate(r, "E", 4, grammars[i%2]))
	}
	for _, text := range texts {
		for _, g := range grammars {
			want, wantErr := g.Parse(strings.Repeat(" ", len(lead)) + text)
			s, err := ParseSelect(lead+text, g)
			if fmt.Sprint(err) != fmt.Sprint(wantErr) || err == nil && !slices.Equal(s.Where.Tokens, want.Tokens) {
				t.Errorf("%.100s: got error %v, want %.100s, %v", text, err, want, wantErr)
			}
		}
	}
}

func TestStatementLimits(t *testing.T) {
	if _, err := ParseSelect("SELECT * FROM t"+strings.Repeat(" JOIN t", maxTables-1), nil); err != nil {
		t.Error(err)
	}
	for text, want := range map[string]string{
		"SELECT * FROM t" + strings.Repeat(", t", maxTables):                           "256 tables",
		lead + "1" + strings.Repeat(" AND EXISTS (SELECT 1 FROM t)", maxTables):        "256 tables",
		"SELECT * FROM " + strings.Repeat("(", 100_000) + strings.Repeat(")", 100_000): "1000 levels",
		"SELECT 1" + strings.Repeat(" ", predicate.MaxText):                            "4 MiB",
	} {
		_, err := ParseSelect(text, nil)
		if e, ok := errors.AsType[*predicate.Error](err); !ok || e.Kind != predicate.LimitExceeded ||
			!strings.Contains(e.Message, want) {
			t.Errorf("%.40s: got %v, want %s", text, err, want)
		}
	}
}

func FuzzParseSelect(f *testing.F) {
	for _, c := range cases(f, "testdata/select.tsv") {
		f.Add(c[0])
	}
	f.Fuzz(func(t *testing.T, text string) {
		s, err := ParseSelect(text, nil)
		if err != nil {
			if e, ok := errors.AsType[*predicate.Error](err); !ok || e.Source != text || e.Span.Start > e.Span.End ||
				int(e.Span.End) > len(text) {
				t.Fatalf("%q: got %#v", text, err)
			}
			return
		}
		for _, item := range s.Items {
			if item.Name == "" && item.Expr.Tokens == nil || item.Kind == predicate.ExprItem && item.Expr.Prefix() == "" {
				t.Fatalf("%q: item %#v", text, item)
			}
		}
		if slices.ContainsFunc(s.From, func(f predicate.From) bool { return f.Table == "" }) ||
			s.Where.Tokens != nil && s.Where.Prefix() == "" {
			t.Fatalf("%q: got %s", text, describe(s))
		}
	})
}
