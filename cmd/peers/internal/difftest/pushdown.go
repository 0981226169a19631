package difftest

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// A Pushdown holds Plan.Pushdown to a server, on a table that both sides have. The rows that the
// server finds and the remainder passes must be those that the whole predicate passes.
type Pushdown struct {
	*testing.T
	Dialect predicate.Dialect
	Schema  exec.Schema
	Batch   column.Batch
	Select  func(where string, args []any) (rows []int, err error) // in order, from 0

	tried, decided, faults int
}

// Try compares one predicate in the standard grammar.
func (r *Pushdown) Try(text string) {
	r.Helper()
	check := func(err error) {
		if err != nil {
			r.Fatalf("%s: %v", text, err)
		}
	}
	whole, err := exec.Compile(text, r.Schema)
	check(err)
	want, err := whole.Rows(nil, r.Batch)
	check(err)
	where, args, rest, err := whole.Plan().Pushdown(r.Dialect)
	check(err)
	remainder, err := exec.NewFilter(rest)
	check(err)
	kept, err := remainder.Rows(nil, r.Batch)
	check(err)

	found, err := r.Select(where, args)
	r.tried++
	if 0 < len(found) && len(found) < r.Batch.Rows {
		r.decided++
	}
	got := slices.DeleteFunc(found, func(row int) bool { return !slices.Contains(kept, row) })
	if err != nil || !slices.Equal(got, want) {
		r.Errorf("%s\nis sent as %s %q\ngot rows %v, %v\nwant %v", text, where, args, got, err, want)
		r.faults++
	}
	if r.faults == 5 {
		r.FailNow()
	}
}

// Finish fails if the server had too little to decide.
func (r *Pushdown) Finish() {
	r.Logf("the server passed some rows and not others for %d of %d predicates", r.decided, r.tried)
	if r.decided < r.tried/3 {
		r.Error("too few terms were pushed down")
	}
}

// Predicate returns a random one, mostly of the kinds of term that can be sent.
func (r *Pushdown) Predicate(random *rand.Rand, depth int) string {
	g := generator{r, random}
	if depth > 0 && random.IntN(3) > 0 {
		x, y := r.Predicate(random, depth-1), r.Predicate(random, depth-1)
		connective := g.pick(" AND ", " OR ", " OR ", " XOR ", " OR NOT ")
		return "(" + x + connective + y + ")" + g.pick("", "", "", " IS NOT TRUE")
	}
	t := r.Schema[random.IntN(len(r.Schema))].Type
	x, not := g.operand(t, 2), g.pick(" ", " NOT ")
	switch n := random.IntN(10); {
	case n == 0:
		return "(" + x + " IS" + not + "NULL)"
	case n == 1:
		list := g.constant(t) + ", " + g.constant(t) + g.pick("", "", ", NULL", ", "+g.column(t))
		return "(" + x + not + "IN (" + list + "))"
	case n == 2:
		return "(" + x + not + "BETWEEN " + g.constant(t) + " AND " + g.other(t) + ")"
	case n == 3:
		return "(" + x + " > " + g.constant(t) + " AND " + x + " <= " + g.constant(t) + ")"
	case n < 7 && t == value.Text:
		pieces := []string{"a", "A", "_", `\%`, `\\`, "é", "!", "#_", " ", "''"}
		pattern := g.pick("", "%") + g.pick(pieces...) + g.pick("", "%", "%", "_%")
		return "(" + x + not + "LIKE '" + pattern + "'" + g.pick("", "", " ESCAPE '#'", " ESCAPE ''") + ")"
	}
	return "(" + x + g.pick(" = ", " = ", " <> ", " < ", " <= ", " > ", " >= ", " <=> ") + g.other(t) + ")"
}

type generator struct {
	run *Pushdown
	*rand.Rand
}

func (g generator) pick(from ...string) string { return Pick(g.Rand, from...) }

func (g generator) index(t value.Type) int {
	for {
		if i := g.IntN(len(g.run.Schema)); g.run.Schema[i].Type == t {
			return i
		}
	}
}

func (g generator) column(t value.Type) string { return g.run.Schema[g.index(t)].Name }

// constant returns a value of the table, or text that only a collation would take for one.
func (g generator) constant(t value.Type) string {
	v := g.run.Batch.Columns[g.index(t)].Value(g.IntN(g.run.Batch.Rows))
	if v.Type() == value.Text {
		v = value.OfText(g.pick(v.Text(), v.Text(), v.Text()+" ", strings.ToUpper(v.Text())))
	}
	return v.SQL()
}

// other returns something that an operand of a type can be compared with.
func (g generator) other(t value.Type) string {
	switch {
	case g.IntN(4) > 0:
	case t.IsTime():
		t = value.Date + value.Type(g.IntN(2))
	case t.IsNumber() && t != value.Boolean:
		t = value.Bigint + value.Type(g.IntN(3))
	}
	return g.pick(g.constant(t), g.constant(t), g.operand(t, 1))
}

func (g generator) operand(t value.Type, depth int) string {
	if depth == 0 {
		return g.column(t)
	}
	switch n := g.IntN(8); {
	case n == 0:
		return "COALESCE(" + g.operand(t, depth-1) + ", " + g.pick(g.column(t), g.constant(t)) + ")"
	case n < 3 && t.IsExact():
		left := g.operand(t, depth-1)
		return "(" + left + g.pick(" + ", " - ", " * ") + g.pick(g.operand(t, depth-1), g.constant(t)) + ")"
	case n == 3 && t == value.Bigint:
		return g.pick("YEAR(", "MONTH(", "DAY(", "HOUR(", "MINUTE(") + g.column(value.Date+value.Type(g.IntN(2))) + ")"
	case n == 3 && t == value.Date:
		return "CAST(" + g.column(value.Timestamp) + " AS DATE)"
	}
	return g.column(t)
}
