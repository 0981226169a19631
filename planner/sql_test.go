package planner_test

import (
	"strings"
	"testing"

	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

func TestSQLText(t *testing.T) {
	scope := planner.Scope{Tables: []planner.Table{{Columns: []planner.Column{
		{Name: "a", Type: value.Bigint}, {Name: "s", Type: value.Text}, {Name: "date", Type: value.Date},
		{Name: "and", Type: value.Double}, {Name: `x "y"`, Type: value.Bigint}, {Name: "interval", Type: value.Bigint},
		{Name: "zip", Type: value.Bigint, Loose: true},
	}}}}
	for line := range strings.Lines(`((a + 1)) * (a - (2 - a)) - -1 ⇒ (a + 1) * (a - (2 - a)) - -1
NOT (a >= 1 AND s = 'it''s') ⇒ a < 1 OR s <> 'it''s'
(a > 1 AND a <= 5) IS NULL ⇒ (a > 1 AND a <= 5) IS NULL
"and" < a + "x ""y""" - ("interval") ⇒ "and" < a + "x ""y""" - "interval"
DATE_ADD(date, INTERVAL a DAY) ⇒ date + INTERVAL a DAY
NULLIF(a, 1) ⇒ CASE WHEN a = 1 THEN NULL ELSE a END
a + NULL ⇒ CAST(NULL AS DECIMAL)
TRIM(LEADING 'x' FROM s) NOT LIKE 'a!%' ESCAPE '!' ⇒ TRIM(LEADING 'x' FROM s) NOT LIKE 'a!%' ESCAPE '!'
EXTRACT(YEAR_MONTH FROM date) + TIMESTAMPDIFF(DAY, date, date) ⇒ EXTRACT(YEAR_MONTH FROM date) + TIMESTAMPDIFF(DAY, date, date)
zip = '1' || '2' ⇒ zip = CAST('12' AS TEXT)`) {
		text, want, _ := strings.Cut(strings.TrimSpace(line), " ⇒ ")
		for _, text := range []string{text, want} {
			v, err := predicate.Parse(text)
			if err != nil {
				t.Fatal(err)
			}
			plan, err := scope.Expression(v)
			if err != nil {
				t.Fatal(err)
			}
			if got := plan.SQL(plan.Root); got != want {
				t.Errorf("%s: got %s, want %s", text, got, want)
			}
		}
	}
}

func TestTheZeroPlanSaysNothing(t *testing.T) {
	var p planner.Plan
	if got := p.SQL(nil) + p.SQL(&planner.Node{}) + p.Prune().String(); got != "some rows" {
		t.Errorf("got %q", got)
	}
}
