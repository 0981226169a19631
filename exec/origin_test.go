package exec_test

import (
	"database/sql"
	"strings"
	"testing"
	"time"

	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
	"github.com/wherec/wherec/predicate/tidb"
)

func TestAJoinRefusesASpareParameter(t *testing.T) {
	tables, _ := catalog()
	statement := must(tidb.ParseSelect("SELECT ? FROM a WHERE x = 1 OR EXISTS (SELECT ? FROM b WHERE y = :y)", nil))
	compilers := map[string]func(exec.Option) error{
		"a join": func(o exec.Option) error {
			_, err := exec.CompileJoin("a.k = ? AND b.k = ? AND y = :y", predicate.Left, tables[:2], o)
			return err
		},
		"sets": func(o exec.Option) error {
			_, err := exec.CompileSets("a.k = $2 AND y = :y", tables[0], tables[1], o)
			return err
		},
		"a statement": func(o exec.Option) error {
			_, err := exec.CompileSelect(statement, tables, o)
			return err
		},
	}
	for name, compile := range compilers {
		if err := compile(exec.WithParams(1, 2, sql.Named("y", 3))); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		for want, spare := range map[string]any{"parameter 3": 4, ":z": sql.Named("z", 4)} {
			if err := compile(exec.WithParams(1, 2, sql.Named("y", 3), spare)); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s: got %v, want an error about %s", name, err, want)
			}
		}
	}
}

func TestAQueryIsCompiledBeforeItIsBound(t *testing.T) {
	tables, rows := catalog()
	count := func(q *exec.Query) string { return says(q.Count(t.Context(), rows[0].Source(), rows[1].Source())) }
	statement := func(text string) *exec.Query {
		return must(exec.CompileSelect(must(tidb.ParseSelect(text, nil)), tables))
	}
	for i, q := range []*exec.Query{ // b has 2 once and 3 twice
		must(exec.CompileJoin("a.k = b.k + ? AND a.k IN (?)", predicate.Inner, tables[:2])),
		statement("SELECT x + ? FROM a JOIN b ON a.k = b.k AND a.k IN (?)"),
		statement("SELECT x FROM a WHERE k + ? IN (SELECT k FROM b WHERE k NOT IN (?) OR y > 0)"),
		statement("SELECT x FROM a WHERE k IN (SELECT k + ? FROM b) AND k + 1 NOT IN (?) OR k = 2"),
	} {
		allSay(t, "parameter 1 has no value", count(q), failure(q.Explain(rows[0].Source(), rows[1].Source())))
		if got := count(must(q.Bind(0, []int{3, 9}))); got != "2" {
			t.Errorf("query %d: got %s rows, want 2", i, got)
		}
	}
	allSay(t, "unknown column", failure(exec.CompileJoin("a.k = ? AND b.none = 1", predicate.Inner, tables[:2])))
	allSay(t, "no value is given", failure(exec.CompileJoin("a.k = ?", predicate.Inner, tables[:2], exec.WithParams())))

	sets := must(exec.CompileSets("a.k < b.k + ?", tables[0], tables[1]))
	allSay(t, "has no value", failure(sets.Subset(t.Context(), rows[0].Source(), rows[1].Source())))
	row := []value.Value{{}, value.OfInt(3)}
	for gap, want := range []string{"false", "true"} {
		if got := says(must(sets.Bind(gap)).Member(t.Context(), row, rows[1].Source())); got != want {
			t.Errorf("with %d: got %s, want %s", gap, got, want)
		}
	}
}

func TestBindingAJoinReadsTheClockAgain(t *testing.T) {
	tables, rows := catalog()
	day := 0
	options := []exec.Option{exec.WithParams(0), exec.WithClock(func() time.Time {
		day++
		return time.Date(2024, 1, day, 0, 0, 0, 0, time.UTC)
	})}
	const where = "a.k = b.k AND a.k = DAY(NOW()) + ?" // b has 2 once and 3 twice
	q := must(exec.CompileJoin(where, predicate.Inner, tables[:2], options...))
	second := must(q.Bind(0))
	fourth := must(must(second.Bind(0)).Bind(-1))
	for want, q := range []*exec.Query{q, second, fourth} {
		if n := must(q.Count(t.Context(), rows[0].Source(), rows[1].Source())); int(n) != want {
			t.Errorf("got %d rows, want %d", n, want)
		}
	}
	if _, err := q.Bind(1, 2); err == nil {
		t.Error("Bind takes a spare value")
	}
	if _, err := exec.NewQuery(q.Plan()).Bind(1); err == nil {
		t.Error("a query made from a plan takes a value")
	}

	day = 0
	sets := must(must(exec.CompileSets(where, tables[0], tables[1], options...)).Bind(0))
	inside := 0
	for b, err := range sets.Intersection(t.Context(), rows[0].Source(), rows[1].Source()) {
		inside += must(b, err).Rows
	}
	if inside != 1 || day != 2 {
		t.Errorf("the sets share %d rows, after %d readings of the clock; want 1 and 2", inside, day)
	}
}
