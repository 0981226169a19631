package planner_test

import (
	"encoding/json"
	"os"
	"strings"
	"testing"
	"time"
	_ "time/tzdata"

	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// dialectRow is the row that testdata/dialects.txt describes.
func dialectRow() (columns []planner.Column, row []value.Value) {
	add := func(name string, v value.Value) {
		columns, row = append(columns, planner.Column{Name: name, Type: v.Type()}), append(row, v)
	}
	day, _ := value.ParseTime("2024-03-30")
	at, _ := value.ParseTime("2024-03-30 23:30")
	add("n", value.OfInt(7))
	add("day", day)
	add("at", at)
	add("s", value.OfText("Oslo"))
	add("span", value.OfText("36 hours"))
	add("zone", value.OfText("Asia/Tokyo"))
	add("tags", value.OfText("{a,b,7}"))
	add("utc_time", value.OfInt(1))
	return columns, row
}

// TestDialects gives each expression's value four ways, which must agree: as written, rewritten,
// stored as JSON, and from the plan's own SQL in the standard grammar and UTC.
func TestDialects(t *testing.T) {
	file, err := os.ReadFile("testdata/dialects.txt")
	if err != nil {
		t.Fatal(err)
	}
	grammars := map[string]*predicate.Grammar{"standard": predicate.Standard(), "mysql": predicate.MySQL(),
		"postgres": predicate.Postgres()}
	columns, row := dialectRow()
	scope := planner.Scope{
		Tables: []planner.Table{{Name: "t", Columns: columns}},
		Params: map[string]value.Value{"since": value.OfText("2024-03-01")},
		Now:    func() time.Time { return time.Date(2024, 6, 30, 22, 30, 15, 123456000, time.UTC) },
	}
	var grammar *predicate.Grammar
	for i, line := range strings.Split(string(file), "\n") {
		text, want, isCase := strings.Cut(strings.TrimSpace(line), " => ")
		if heading, ok := strings.CutPrefix(text, "== "); ok {
			name, zone, _ := strings.Cut(heading, " in ")
			grammar = grammars[name]
			if scope.Zone, err = time.LoadLocation(zone); err != nil {
				t.Fatal(err)
			}
		}
		if !isCase {
			continue
		}
		if rest, last, more := strings.Cut(want, " => "); more { // an argument by name
			text, want = text+" => "+rest, last
		}
		for way, got := range outcomes(scope, grammar, text, row, strings.HasPrefix(want, "warning: ")) {
			label, part, isMessage := strings.Cut(want, ": ")
			if got != want && (!isMessage || !strings.HasPrefix(got, label) || !strings.Contains(got, part)) {
				t.Errorf("line %d: %s, %s: got %s, want %s", i+1, text, way, got, want)
			}
		}
	}
}

func outcomes(scope planner.Scope, g *predicate.Grammar, text string, row []value.Value,
	wantWarning bool) map[string]string {
	p, got := evaluate(scope, g, text, row)
	switch {
	case p == nil:
		return map[string]string{"rewritten": got}
	case len(p.Warnings) > 0 || wantWarning:
		return map[string]string{"rewritten": "warning: " + strings.Join(warnings(p), "; ")}
	}
	all := map[string]string{"rewritten": got}
	var stored planner.Plan
	data, err := json.Marshal(p)
	if err == nil {
		err = json.Unmarshal(data, &stored)
	}
	if err != nil {
		return map[string]string{"stored": err.Error()}
	}
	all["stored"] = valueOf(&stored, row)
	scope.Verbatim = true
	_, all["as written"] = evaluate(scope, g, text, row)
	scope.Verbatim, scope.Zone = false, nil
	_, all["as "+p.SQL(p.Root)] = evaluate(scope, predicate.Standard(), p.SQL(p.Root), row)
	return all
}

func warnings(p *planner.Plan) (messages []string) {
	for _, w := range p.Warnings {
		messages = append(messages, w.Message)
	}
	return messages
}

func evaluate(scope planner.Scope, g *predicate.Grammar, text string, row []value.Value) (*planner.Plan, string) {
	v, err := g.Parse(text)
	if err != nil {
		return nil, "error: " + err.Error()
	}
	p, err := scope.Expression(v)
	if err != nil {
		return nil, "error: " + err.Error()
	}
	return p, valueOf(p, row)
}

func valueOf(p *planner.Plan, row []value.Value) string {
	var reads []value.Value
	for _, read := range p.Reads {
		reads = append(reads, row[read.Column])
	}
	v, _ := p.Root.Eval(reads) // only a caller's function fails
	if v.Type() == value.Text {
		return v.SQL()
	}
	return v.String()
}
