package exec_test

import (
	"testing"
	"time"

	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/planner/value"
)

// A list gives the same answer as a field, under a declared key, and under a key of an open schema.
func TestListsInRows(t *testing.T) {
	type post struct{ Tags, None []string }
	row := post{Tags: []string{"Go", "ΟΔΟΣ", "Café"}}
	keyed := map[string]any{"tags": []any{"Go", "ΟΔΟΣ", "Café"}}
	declared := exec.Schema{{Name: "tags", Type: value.Text}, {Name: "none", Type: value.Text}}
	for _, c := range []struct {
		where  string
		option exec.Option
		want   string
	}{
		{"'go' = ANY(tags)", nil, "FALSE"},
		{"'go' = ANY(tags)", exec.WithIgnoreCase(), "TRUE"},
		{"'go' <> ALL(tags)", exec.WithIgnoreCase(), "FALSE"},
		{"'οδος' LIKE ANY(tags)", exec.WithIgnoreCase(), "TRUE"},
		{"tags @> ARRAY['GO', 'café']", exec.WithIgnoreCase(), "TRUE"},
		{"'cafe' COLLATE utf8mb4_0900_ai_ci = ANY(tags)", nil, "TRUE"},
		{"'go' = ANY(none)", exec.WithIgnoreCase(), "NULL"},
		{"'go' = ANY(COALESCE(none, tags))", exec.WithIgnoreCase(), "TRUE"},
		{"CARDINALITY(COALESCE(none, '{}')) = 0", nil, "TRUE"},
		{"tags IS NOT NULL AND none IS NULL", nil, "TRUE"},
	} {
		field := must(exec.CompileStruct[post](c.where, c.option))
		if got := says(field.Eval(&row)); got != c.want {
			t.Errorf("%s, for a struct: got %s, want %s", c.where, got, c.want)
		}
		for _, schema := range []exec.Schema{declared, nil} {
			f := must(exec.Compile(c.where, schema, c.option, exec.WithOpenSchema()))
			got := says(f.EvalMap(keyed))
			if pass, err := f.MatchMap(keyed); got != c.want || pass != (got == "TRUE") || err != nil {
				t.Errorf("%s, with the schema %v: got %s, %v and %v; want %s", c.where, schema, got, pass, err, c.want)
			}
		}
	}
}

func TestATimeInAListIsAnInstant(t *testing.T) {
	type visits struct{ Seen []time.Time }
	row, zone := visits{[]time.Time{time.Date(2024, 1, 1, 15, 0, 0, 0, time.UTC)}}, time.FixedZone("", 9*3600)
	for where, want := range map[string]bool{
		"TIMESTAMP '2024-01-01 15:00' = ANY(seen)":  false,
		"TIMESTAMP '2024-01-01 15:00Z' = ANY(seen)": true,
		"TIMESTAMP '2024-01-02 00:00' = ANY(seen)":  true,
	} {
		if got := must(must(exec.CompileStruct[visits](where, exec.WithTimeZone(zone))).Match(&row)); got != want {
			t.Errorf("%s: got %v", where, got)
		}
	}
}

func TestAListIsNotText(t *testing.T) {
	declared := exec.Schema{{Name: "tags", Type: value.Text}}
	for _, where := range []string{"tags IS NULL OR tags = 'a'", "COALESCE(tags, '') = 'a'", "'b' = ANY(UPPER(tags))"} {
		allSay(t, "a list, which only",
			failure(must(exec.Compile(where, declared)).MatchMap(map[string]any{"tags": []any{"a"}})),
			failure(exec.CompileStruct[struct{ Tags []string }](where)))
	}
}
