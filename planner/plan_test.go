package planner_test

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

var updatePlans = flag.Bool("update-plans", false, "rewrite testdata/plans.txt with what the planner gives")

func shopScope() *planner.Scope {
	loose := func(name string, t, resembles value.Type) planner.Column {
		return planner.Column{Name: name, Type: t, Loose: true, Resembles: resembles, Padded: name == "zip"}
	}
	return &planner.Scope{
		Tables: []planner.Table{
			{Name: "t", Columns: []planner.Column{
				{Name: "id", Type: value.Bigint}, {Name: "qty", Type: value.Bigint}, {Name: "price", Type: value.Decimal},
				{Name: "weight", Type: value.Double}, {Name: "city", Type: value.Text}, {Name: "day", Type: value.Date},
				{Name: "at", Type: value.Timestamp}, {Name: "paid", Type: value.Boolean},
				{Name: "Größe", Type: value.Bigint},
				{Name: "k", Type: value.Bigint}, {Name: "K", Type: value.Text}, {Name: "a.b", Type: value.Bigint},
			}},
			{Name: "csv", Columns: []planner.Column{
				loose("id", value.Bigint, value.Bigint), loose("n", value.Bigint, value.Bigint),
				loose("word", value.Text, value.Text),
				loose("zip", value.Text, value.Bigint), loose("stray", value.Text, value.Bigint),
				loose("born", value.Date, value.Date),
				loose("misprint", value.Text, value.Date), loose("empty", value.Null, value.Null),
				loose("void", value.Null, value.Null),
			}},
		},
		Params: map[string]value.Value{"1": value.OfInt(7), "who": value.OfText("x' OR '1'='1")},
		Now:    func() time.Time { return time.Date(2024, 3, 1, 9, 30, 0, 0, time.UTC) },
	}
}

func plan(s *planner.Scope, text string) (*planner.Plan, error) {
	v, err := predicate.Parse(text)
	if err != nil {
		return nil, err
	}
	return s.Predicate(v)
}

// describe returns the plan of text as SQL, the types that loose columns are read as, and the warnings.
func describe(text string) []string {
	p, err := plan(shopScope(), text)
	if err != nil {
		return []string{"error " + err.Error()}
	}
	lines := []string{p.SQL(p.Root)}
	for _, read := range p.Reads {
		if c := p.Tables[read.Table].Columns[read.Column]; c.Loose {
			lines = append(lines, fmt.Sprintf("read %s as %s, slot %d", c.Name, read.Type, read.Slot))
		}
	}
	for _, w := range p.Warnings {
		lines = append(lines, "warning "+w.String())
	}
	return lines
}

// TestPlans reads a file of predicates, each followed by its indented description.
func TestPlans(t *testing.T) {
	const path = "testdata/plans.txt"
	file, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var got strings.Builder
	for line := range strings.Lines(string(file)) {
		if line[0] == '\t' {
			continue
		}
		entry := line
		if line[0] != '#' && line[0] != '\n' {
			entry += "\t" + strings.Join(describe(strings.TrimSpace(line)), "\n\t") + "\n"
		}
		got.WriteString(entry)
		if !*updatePlans && !strings.Contains(string(file), entry) {
			t.Errorf("got\n%s", entry)
		}
	}
	if *updatePlans {
		err = os.WriteFile(path, []byte(got.String()), 0o644)
	} else if got.String() != string(file) {
		err = errors.New("the descriptions differ from " + path)
	}
	if err != nil {
		t.Error(err)
	}
}

// TestPlansStayLinear checks the size of plans that a careless rewrite would blow up.
func TestPlansStayLinear(t *testing.T) {
	nest := func(open, core, shut string, n int) string {
		return strings.Repeat(open, n) + core + strings.Repeat(shut, n)
	}
	for _, text := range []string{
		nest("(", "qty", " BETWEEN k AND 9)", 900),
		nest("NULLIF(", "qty", ", k)", 900),
		nest("CASE ", "qty", " WHEN 1 THEN k WHEN 2 THEN 3 END", 450),
		nest("((", "qty", ", k) IN ((1, 2), (3, 4)))", 300),
		nest("((", "qty", ", k) < (1, 2))", 300),
		nest("NOT (paid AND ", "paid", " OR qty > 1)", 450),
		nest("", "qty", " + qty", 100_000),
		nest("", "paid", " XOR paid", 100_000),
		nest("", "city", " || 'a'", 100_000) + " = ''",
		nest("", "qty = 0", " OR qty > 1 AND k < 2", 50_000),
	} {
		p, err := plan(shopScope(), text)
		if err != nil {
			t.Fatalf("%.40s: %v", text, err)
		}
		nodes := 0
		p.Root.Walk(func(*planner.Node) { nodes++ })
		if nodes > len(text) {
			t.Errorf("%.40s: %d nodes from %d bytes", text, nodes, len(text))
		}
	}
}

func TestVectorsFromElsewhereAreChecked(t *testing.T) {
	one := predicate.Token{Kind: predicate.Number, Name: "1"}
	call := func(name string, args int32) predicate.Token {
		return predicate.Token{Kind: predicate.Operator, Name: name, Args: args, Span: predicate.Span{Start: 5, End: 9}}
	}
	deep := []predicate.Token{}
	for range 20_000 {
		deep = append(deep, predicate.Token{Name: "qty"})
	}
	for range 20_000 - 1 {
		deep = append(deep, call("-", 2))
	}
	vectors := [][]predicate.Token{{one, one}, {one, call("+", 2)}, {one, call("+", -1)}, {{Kind: 99}},
		{one, {Kind: predicate.Number, Args: 1}}, deep}
	for _, name := range []string{"+", "=", "NOT", "AND", "OR", "CONCAT", "POS", "ROW", "INTERVAL", "DATE_ADD",
		"NOT IN", "CASE", "CAST", "IS NULL", ""} {
		vectors = append(vectors, []predicate.Token{call(name, 0)})
	}
	for _, tokens := range vectors {
		p, err := shopScope().Expression(predicate.Vector{Tokens: tokens})
		last := tokens[len(tokens)-1].Name
		if _, ok := errors.AsType[*predicate.Error](err); !ok && (p == nil || last != "AND" && last != "OR") {
			t.Errorf("%d tokens ending in %q: got %v", len(tokens), last, err)
		}
	}
}

func TestTableLimit(t *testing.T) {
	_, err := plan(&planner.Scope{Tables: make([]planner.Table, planner.MaxTables+1)}, "TRUE")
	if fault, ok := errors.AsType[*predicate.Error](err); !ok || fault.Kind != predicate.LimitExceeded {
		t.Errorf("got %v", err)
	}
}
