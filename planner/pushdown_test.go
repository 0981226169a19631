package planner_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// The tests in cmd/peers run what is sent on real servers.
func TestPushdown(t *testing.T) {
	const my, pg = predicate.MySQLDialect, predicate.PostgresDialect
	scope := &planner.Scope{
		Tables: []planner.Table{{Columns: []planner.Column{
			{Name: "order", Type: value.Bigint}, {Name: "a`\"b", Type: value.Text}, {Name: "s", Type: value.Text},
			{Name: "price", Type: value.Decimal}, {Name: "x", Type: value.Double}, {Name: "day", Type: value.Date},
			{Name: "guessed", Type: value.Bigint, Loose: true},
		}}},
		Args: map[string]any{"bytes": "\xff", "many": make([]int, 70_000)},
	}
	for _, c := range []struct {
		dialect    predicate.Dialect
		text, want string
	}{
		{my, "order > 1 AND SIN(x) > 0", "(`order` > ?) [1]; SIN(x) > 0e0"},
		{my, "\"a`\"\"b\" IS NULL", "(`a``\"b` IS NULL) []; TRUE"},
		{pg, "\"a`\"\"b\" IS NULL", "(\"a`\"\"b\" IS NULL) []; TRUE"},
		{my, `s = '\'' OR 1'`, "(`s` IN (?) AND CAST(CONVERT(`s` USING utf8mb4) AS BINARY) = ?) [\\' OR 1 \\' OR 1]; TRUE"},
		{pg, `s LIKE 'a\%!\\_'`, `(CAST("s" AS text) COLLATE "C" LIKE CAST($1 AS text) ESCAPE '!') [a!%!!\_]; TRUE`},
		{my, "price > 0.10 AND price * 2 > 1", "(`price` > CAST(? AS DECIMAL(2, 1))) [0.1]; price * 2 > 1"},
		{pg, "price * 2 > 1", `((CAST("price" AS numeric) * CAST($1 AS bigint)) > CAST($2 AS bigint)) [2 1]; TRUE`},
		{my, "order = 2.25", "(`order` BETWEEN CAST(? AS DECIMAL(3, 2)) AND CAST(? AS DECIMAL(3, 2))) [2.25 2.25]; TRUE"},
		{my, "NOT COALESCE(order + order, 2) BETWEEN NULL AND 5", "TRUE []; "},
		{my, "order = price", "(`order` = `price`) []; TRUE"},
		{pg, "order = 2.25", `("order" = CAST($1 AS numeric)) [2.25]; TRUE`},
		{pg, "x IS NULL", `(NULLIF("x", 'NaN') IS NULL) []; TRUE`},
		{pg, "(order = 1 OR price > 1 / 3) AND day > '2024-02-29'",
			`("day" > CAST($1 AS date)) [2024-02-29]; order = 1 OR price > 1 / 3`},
		{my, "day > '0999-01-01' AND guessed = 1", "TRUE []; day > DATE '0999-01-01' AND guessed = 1"},
		{my, "s = :bytes", "TRUE []; s = '\xff'"},
		{my, "order IN (:many)", "TRUE []; order IN (0, 0,"},
		{my, "order > 1 AND order < 0", "FALSE []; TRUE"},
		{predicate.StandardDialect, "TRUE", "StandardDialect is no database's"},
	} {
		p, err := plan(scope, c.text)
		if err != nil {
			t.Fatal(err)
		}
		where, args, rest, err := p.Pushdown(c.dialect)
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprintf("%s %v; %s", where, args, rest.SQL(rest.Root))
		}
		if !strings.HasPrefix(got, c.want) {
			t.Errorf("%s: got %.200s, want %s", c.text, got, c.want)
		}
	}
}
