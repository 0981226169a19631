package engine_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	sqle "github.com/dolthub/go-mysql-server"
	"github.com/dolthub/go-mysql-server/memory"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"

	"github.com/wherec/wherec/cmd/peers/engine"
	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/planner/value"
)

func must[T any](x T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return x
}

// The engine skips an analyzer's own rules for a simple SELECT, but never these.
func init() {
	analyzer.AlwaysBeforeDefault = append(analyzer.AlwaysBeforeDefault, analyzer.Rule{
		Id: 1000, // past the engine's own
		Apply: func(
			ctx *sql.Context, _ *analyzer.Analyzer, n sql.Node, _ *plan.Scope, _ analyzer.RuleSelector, _ *sql.QueryFlags,
		) (sql.Node, transform.TreeIdentity, error) {
			return transform.Node(ctx, n, engine.PushFilter)
		},
	})
}

// A disguised table is one that the rule does not know, so the engine filters all its rows.
type disguised struct{ sql.Table }

// A database adds a columnar table to the engine's own.
type database struct {
	*memory.Database
	columnar sql.Table
}

func (d database) GetTableInsensitive(ctx *sql.Context, name string) (sql.Table, bool, error) {
	if name == d.columnar.Name() {
		return d.columnar, true, nil
	}
	return d.Database.GetTableInsensitive(ctx, name)
}

type session struct {
	*sqle.Engine
	ctx *sql.Context
}

var columns = exec.Schema{
	{Name: "id", Type: value.Bigint}, {Name: "n", Type: value.Bigint}, {Name: "m", Type: value.Bigint},
	{Name: "x", Type: value.Double}, {Name: "s", Type: value.Text}, {Name: "note", Type: value.Text},
}

// open returns an engine with the rows twice: in the table "ours", and in its own table "theirs".
func open(rows []sql.Row) session {
	batch := column.Batch{Rows: len(rows)}
	for i, c := range columns {
		values := make([]value.Value, len(rows))
		for j, row := range rows {
			values[j] = must(value.Of(row[i]))
		}
		batch.Columns = append(batch.Columns, column.Values(c.Type, values))
	}
	db := database{memory.NewDatabase("db"), must(engine.NewTable("ours", columns, must(column.NewTable(batch))))}
	own := memory.NewDBProvider(db.Database)
	ctx := sql.NewContext(context.Background(), sql.WithSession(memory.NewSession(sql.NewBaseSession(), own)))
	ctx.SetCurrentDatabase("db")
	s := session{sqle.NewDefault(sql.NewDatabaseProvider(db)), ctx}
	s.query("CREATE TABLE theirs (id BIGINT, n BIGINT, m BIGINT, x DOUBLE, s LONGTEXT, note LONGTEXT)")
	s.query("INSERT INTO theirs SELECT * FROM ours")
	return s
}

func (s session) query(statement string) []sql.Row {
	_, rows, _, err := s.Query(s.ctx, statement)
	if err != nil {
		log.Fatalf("%s: %v", statement, err)
	}
	return must(sql.RowIterToRows(s.ctx, rows))
}

func Example() {
	s := open([]sql.Row{{1, 9, 0, 0.5, "Oslo", "north"}, {2, 7, 0, 1.5, "Lima", "south"}, {3, 2, 0, 2.5, "Oslo", nil}})
	fmt.Println(s.query("SELECT id, s FROM ours WHERE n > 5 AND SOUNDEX(s) = 'O240'"))
	// Output: [[1 Oslo]]
}

func pick[T any](r *rand.Rand, from ...T) T { return from[r.IntN(len(from))] }

func randomPredicate(r *rand.Rand, depth int) string {
	if depth > 0 && r.IntN(4) > 0 {
		left := pick(r, "(", "(", "NOT (") + randomPredicate(r, depth-1)
		return left + pick(r, " AND ", " OR ") + randomPredicate(r, depth-1) + ")"
	}
	names, constants := []string{"n", "m"}, []string{"0", "1", "-2", "3", "200", "70000"}
	switch r.IntN(3) {
	case 0:
		names = []string{"s", "note"}
		constants = []string{"''", "'a'", "'A'", "'a '", "'é'", "'ab'", "'a%'", "'_'", `'%\\%'`, "'%b'"}
	case 1:
		names, constants = []string{"x"}, []string{"0", "1", "-0e0", "5e-1", "1e-1"}
	}
	operand := func() string {
		if r.IntN(12) == 0 { // which the engine may read in a way of its own
			return pick(r, "NULL", "0.1", "1.5", "'1'", "9007199254740993", "n + 1", "x", "TRUE")
		}
		return pick(r, pick(r, constants...), pick(r, constants...), pick(r, names...))
	}
	name, not := pick(r, names...), pick(r, " ", " NOT ")
	return pick(r,
		name+pick(r, " = ", " <> ", " <=> ")+operand(), name+pick(r, " < ", " <= ", " > ", " >= ")+operand(),
		operand()+" < "+name, name+" IS"+not+"NULL", name+not+"IN ("+operand()+", "+operand()+")",
		name+not+"BETWEEN "+operand()+" AND "+operand(), name+not+"LIKE "+operand())
}

func TestSameRowsAsTheEngineAlone(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	rows := make([]sql.Row, 150)
	for i := range rows {
		whole := func() any { return pick[any](r, nil, 0, 1, -2, 3, 200, 70000, 1<<53, 1<<53+1, -1<<62) }
		text := func() any { return pick[any](r, nil, "", "a", "A", "a ", "é", "ab", "1", "%", "a\nb") }
		float := func() any { return pick[any](r, nil, 0.0, math.Copysign(0, -1), 0.1, 0.5, 1.0, 1.46) }
		rows[i] = sql.Row{i, whole(), whole(), float(), text(), text()}
	}
	s, pushed := open(rows), 0
	for i, row := range s.query("SELECT * FROM ours ORDER BY id") {
		same := func(x, y any) bool { return value.Compare(must(value.Of(x)), must(value.Of(y))) == 0 }
		if !slices.EqualFunc(row, rows[i], same) {
			t.Fatalf("the table holds %v for %v", row, rows[i])
		}
	}
	db := must(s.Analyzer.Catalog.DbProvider.Database(s.ctx, "db")).(database)
	alone := session{sqle.NewDefault(sql.NewDatabaseProvider(database{db.Database, disguised{db.columnar}})), s.ctx}
	const trials = 1500
	for range trials {
		where := " WHERE " + randomPredicate(r, 2) + " ORDER BY id"
		got, want := s.query("SELECT id FROM ours"+where), alone.query("SELECT id FROM ours"+where)
		if !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("%s: got %v, want %v", where, got, want)
		}
		if !strings.Contains(must(s.AnalyzeQuery(s.ctx, "SELECT id FROM ours"+where)).String(), "Filter") {
			pushed++
		}
	}
	if pushed < trials/4 {
		t.Errorf("wherec ran the whole of only %d of %d filters", pushed, trials)
	}
}

// BenchmarkSelectiveScan reports how many times as long the engine takes on its own table.
func BenchmarkSelectiveScan(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 2))
	words := strings.Fields("quiet brave special requests dolphins above the furious final deposits")
	rows := make([]sql.Row, 100_000)
	for i := range rows {
		note := fmt.Sprint(pick(r, words...), " ", pick(r, words...), " ", pick(r, words...), " ", r.IntN(1e6))
		rows[i] = sql.Row{i, r.IntN(10_000), r.IntN(50), r.Float64(), pick(r, "MAIL", "SHIP", "AIR", "RAIL"), note}
	}
	s := open(rows)
	for _, c := range [][2]string{
		{"range", "n BETWEEN 100 AND 199 AND m < 24"},
		{"list", "s IN ('MAIL', 'SHIP') AND x < 1e-2"},
		{"like", "note LIKE '%special requests%'"},
		{"half pushed", "n < 100 AND SOUNDEX(s) = 'M400'"},
	} {
		b.Run(c[0], func(b *testing.B) {
			fastest := map[string]time.Duration{"ours": math.MaxInt64, "theirs": math.MaxInt64}
			for b.Loop() {
				for _, table := range []string{"ours", "ours", "theirs"} {
					start := time.Now()
					s.query("SELECT * FROM " + table + " WHERE " + c[1])
					fastest[table] = min(fastest[table], time.Since(start))
				}
			}
			b.ReportMetric(float64(fastest["theirs"])/float64(fastest["ours"]), "times")
		})
	}
}
