package join

import (
	"bytes"
	"cmp"
	"flag"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/exec/internal/fixture"
	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

var seeds = flag.Uint64("seeds", 800, "how many random joins to try")

// In a tie, x. and y. stand for two tables, N for an exact column, F, S and T for one of another
// kind, # for a comparison, and P for any predicate over either table or both.
var ties = []string{
	"x.N = y.N", "x.i1 = y.i1", "x.i1 = y.i1", "x.S = y.S", "x.F = y.F", "x.T = y.T", "x.b1 = y.b2", "x.N = y.F",
	"x.N <=> y.N", "x.S <=> y.S", "x.F <=> y.F", "(x.N, x.S) = (y.N, y.S)",
	"x.N + 1 = y.N * 2", "x.N / 3 = y.N / 3", "x.N / 2 = y.N", "x.N * 100000000000000000000 = y.N * 100000000000000000000.0",
	"LOWER(x.S) = y.S", "x.S || 'abababababababababababababababababababab' <=> y.S || 'abababababababababababababababababababab'",
	"x.N * 100000000000000000000 # y.N * 100000000000000000000", "x.N * 100000000000000000000 / 7 # y.N * 10000000000000000000",
	"x.N # y.N", "x.F # y.F", "x.S # y.S", "x.T # y.T", "x.N / 7 # y.N", "x.N # y.F", "x.N # y.N AND x.N # y.N", "x.S # y.S AND x.F # y.F",
	"x.N BETWEEN y.N AND y.N", "x.N BETWEEN y.i1 - 1 AND y.i1 + 2", "x.T BETWEEN y.T AND y.T + INTERVAL 2 DAY", "x.S BETWEEN y.S AND y.S",
	"x.N + x.N * 2 - 1 BETWEEN y.N AND y.N", "x.N + x.N * 2 - 1 BETWEEN y.N AND x.N", "x.N * x.N + 1 BETWEEN y.N AND 5",
	"ABS(x.N - y.N) # 2", "ABS(x.N - y.N) # y.N", "x.N >= ABS(y.N - x.N)", "x.N - y.N BETWEEN -1 AND 2.5", "x.N + y.N # 3", "x.N - y.N # x.N - 1",
	"-(x.N - y.N) # y.N", "ABS(x.F - y.F) # 0.1", "ABS(x.F - y.F) <= 1", "x.F - y.F # 0.5", "x.F - y.N BETWEEN -0.2 AND 0.3",
	"DATEDIFF(x.T, y.T) BETWEEN 0 AND 2", "ABS(DATEDIFF(x.T, y.T)) # 1", "TIMESTAMPDIFF(HOUR, x.T, y.T) # 24", "ABS(TIMESTAMPDIFF(DAY, x.T, y.T)) <= 1",
	"TIMESTAMPDIFF(MONTH, x.T, y.T) = 0", "x.N <> y.N", "x.b1 = y.b1 AND x.S <> y.S", "x.F <> y.F",
	"(x.N # y.N) IS TRUE", "(x.N # y.N) = TRUE", "(x.N = y.N) = 2", "(x.N = y.N OR P) IS TRUE OR x.S = y.S",
	"x.N = y.N OR x.S = y.S", "x.N IN (y.N, y.N)", "x.N IN (y.N, 1)", "x.N = y.N OR x.N IS NULL OR y.N IS NULL", "x.N = y.N OR P",
	"x.N = y.N AND P OR x.N # y.N AND P", "x.i1 = y.i1 AND P OR y.i1 = x.i1 AND P", "x.i1 = y.i1 OR x.i1 = y.i1 AND P",
	"x.N BETWEEN y.N AND y.N OR x.N BETWEEN y.N AND y.N", "x.i1 # 2", "x.i1 = x.i2", "y.N IS NULL", "P", "P", "P",

	"x.S LIKE y.S", "x.S ILIKE y.S", "x.S NOT LIKE y.S || '%'", "x.S LIKE y.S || '%'", "x.S LIKE '%' || y.S", "x.S LIKE y.S ESCAPE 'a'",
	"x.S LIKE CONCAT('%', y.S, '%')", "x.S ILIKE '%' || UPPER(y.S) || '%'", "x.S || x.S LIKE y.S || '%' || y.S", "x.S LIKE '_' || y.S || '%'",
	"x.S LIKE '%' || LEFT(y.S, 2) || '%'", "x.S ILIKE LEFT(y.S, 1) || '%'", "x.S LIKE '%' || RIGHT(y.S, 2)", "x.S REGEXP y.S",
	"x.S NOT REGEXP y.S || '('", "REGEXP_LIKE(x.S, '^' || y.S, 'i')", "x.S REGEXP LEFT(y.S, 2) || '.?b'", "STARTS_WITH(x.S, y.S)",
	"NOT STARTS_WITH(x.S, y.S)", "INSTR(x.S, y.S) # 0", "INSTR(x.S, y.S) # 1", "LOCATE(LEFT(y.S, 1), x.S) # 2", "INSTR(x.S, y.S)",
	"NOT INSTR(x.S, y.S)", "LOCATE(y.S, x.S, 2) > 0", "POSITION(y.S IN x.S) BETWEEN 1 AND 1.5", "LEFT(x.S, CHAR_LENGTH(y.S)) = y.S",
	"y.S = RIGHT(x.S, y.N)", "SUBSTRING(x.S, 1, y.N) = y.S", "SUBSTRING(x.S, -y.N) = y.S", "SUBSTRING(x.S, y.N, 1) = y.S",
	"x.S LIKE y.S || '%' OR x.S LIKE '%' || y.S", "x.S LIKE y.S || '%' OR x.N = y.N", "x.S LIKE y.S || '%' AND y.S LIKE '%' || x.S || '%'",
	"x.S LIKE y.S || '%' AND x.N BETWEEN y.N AND y.N", "x.S LIKE y.S || '%' AND ABS(x.N - y.N) < 9 AND ABS(x.F - y.F) < 9",

	"ABS(x.N - y.N) <= 2 AND ABS(x.N - y.N) < 3", "x.N # y.N AND x.F # y.F AND x.S # y.S", "x.N # y.N AND x.N # y.N AND x.T # y.T AND x.N # y.N",
	"ABS(x.N - y.N) <= 2 AND ABS(x.F - y.F) < 3 OR x.S = y.S", "ABS(x.F - y.F) # y.F", "ABS(x.N - y.N) # x.F", "ABS(x.N - y.N) # 2e0",
	"(x.i1 - y.i1) * (x.i1 - y.i1) + (x.d1 - y.d2) * (x.d1 - y.d2) # 8", "(x.f1 - y.f1) * (x.f1 - y.f1) + POW(x.N - y.N, 2) # y.N",
	"POW(x.F - y.F, 2) + POW(x.F - y.F, 2) # 4", "SQRT(POW(x.N - y.N, 2) + POW(x.F - y.N, 2)) # 5", "POW(x.N - y.N, 2) <= 0",
	"x.F # SQRT(POW(2 * (x.N - y.N), 2) + POW((x.F - y.F) / -3, 2) + 1)", "POW(POW(x.N - y.N, 2) + POW(x.N + y.N, 2), 0.5) BETWEEN 1 AND 3",
	"POW(x.N - y.N, 2) + POW(x.F - y.F, 2) - 9 < 1", "POW(x.N - y.N, 2) + y.N # 4", "POW(ABS(x.F - y.F), 2) # y.f1 * y.f1",
	"2.5 * SQRT(POW(x.N - y.N, 2) + POW(x.F - y.F, 2)) # 9", "SQRT(POW(x.F - y.F, 2) * 4 + POW(x.N - y.N, 2) / 9) / 2 # y.F",
	"POW(x.N - y.N, 2) / 4 + 3 * POW(x.F - y.F, 2) # 5", "POW(x.N - y.N, 2) / -4 + POW(x.F - y.F, 2) # 5", "-2 * ABS(x.N - y.N) # -4",
	"ABS(x.N - y.N) + ABS(x.F - y.F) # 4", "ABS(x.N - y.N) + 2 * ABS(x.N - y.N) # y.N", "ABS(x.N - y.N) + (x.N - y.N) # 3",
	"SQRT(ABS(x.N - y.N) + ABS(x.F - y.F)) # 2", "SQRT(SQRT(POW(x.F - y.F, 2))) # 2", "POW(POW(x.N - y.N, 2) + 1, 2) # 30",
	"SQRT(POW(x.F - y.F, 2) + POW((x.N - y.N) * COS(x.F), 2)) * 1e-90 # 3e-90", "ABS(x.N - y.N) / ABS(y.N) # 0.5",
	"GREATEST(ABS(x.N - y.N), ABS(x.F - y.F)) # 3", "GREATEST(x.N, y.N) # LEAST(x.N, y.N)", "GREATEST(x.T, y.T) # LEAST(x.T, y.T)",
	"LEAST(x.S, y.S) # GREATEST(x.S, y.S, 'a')", "GREATEST(x.F, y.N, 1) # y.F", "y.N # LEAST(x.N, y.N + 1, NULL)",
	"GREATEST(x.N, y.N) BETWEEN y.N AND LEAST(x.N, 4)",
}

// methods has a condition that each method serves. The first seeds try each with every kind of
// join, and with either table as the larger.
var methods = [][2]string{
	{"hash", "t0.i1 = t1.i1"}, {"sorted", "t0.i1 < t1.i1 - 3"}, {"interval", "t0.i1 BETWEEN t1.i1 AND t1.i2"},
	{"hash and sorted", "t0.b1 = t1.b1 AND t0.i1 < t1.i1"}, {"hash and interval", "t0.b1 <=> t1.b1 AND t0.i1 BETWEEN t1.i1 AND t1.i2"},
	{"union", "(t0.i1 = t1.i1 OR t0.s1 = t1.s1)"}, {"nested loop", "t0.i1 * t1.i1 > 20"},
	{"pattern", "t0.s1 LIKE '%' || LEFT(t1.s1, 2) || '%'"}, {"hash and pattern", "t0.b1 = t1.b1 AND t0.s1 ILIKE LEFT(t1.s1, 2) || '%'"},
	{"box", "ABS(t0.id - t1.id - 4) <= 3 AND t0.id % 7 BETWEEN t1.id % 3 AND t1.id % 5"},
	{"hash and box", "t0.b1 = t1.b1 AND POW(t0.id - t1.id, 2) + POW(t0.id % 7 - t1.id % 5, 2) < 10"},
}

var (
	placeholder = regexp.MustCompile(`\b[xy]\.\w+|#|\bP\b`)
	bareColumn  = regexp.MustCompile(`\b[bidfsat][12]\b`)
)

type generator struct{ fixture.Gen }

func (g generator) of(choices ...string) string { return choices[g.IntN(len(choices))] }

// tie returns a term on two tables.
func (g generator) tie(x, y int) string {
	names := []string{fmt.Sprint("t", x, "."), fmt.Sprint("t", y, ".")}
	if g.IntN(2) == 0 {
		slices.Reverse(names)
	}
	kinds := map[string]string{"N": "iid", "F": "f", "S": "s", "T": "at"}
	return "(" + placeholder.ReplaceAllStringFunc(g.of(ties...), func(s string) string {
		switch s {
		case "#":
			return g.of("<", "<=", ">", ">=", "<", "<=", ">", ">=", "=", "<>")
		case "P":
			some := names[g.IntN(2):]
			return bareColumn.ReplaceAllStringFunc(g.Predicate(1), func(c string) string { return g.of(some...) + c })
		}
		if letters := kinds[s[2:]]; letters != "" {
			s = s[:2] + g.of(strings.Split(letters, "")...) + g.of("1", "2")
		}
		return names[s[0]-'x'] + s[2:]
	}) + ")"
}

// condition returns up to most terms, each on table y and one from base on, or on any two if y is negative.
func (g generator) condition(base, tables, y, most int) string {
	terms := []string{"TRUE"}
	for range g.IntN(most) + min(most-1, 1) {
		x, other := base+g.IntN(tables-base), y
		if y < 0 {
			other = g.IntN(tables)
		}
		terms = append(terms, g.tie(x, other))
	}
	return strings.Join(terms, " AND ")
}

// An example is a random statement and its tables. The last column of each is the row's number.
type example struct {
	scope     planner.Scope
	statement predicate.Select
	rows      [][][]value.Value
	batches   [][]column.Batch
	sizes     []int64
	text      string
}

func (g generator) example(t *testing.T) *example {
	e, n := &example{statement: predicate.Select{Limit: -1}}, []int{1, 2, 2, 2, 2, 2, 3, 3, 3, 4, 4}[g.IntN(11)]
	visible := max(n-g.IntN(3), 1)
	comma := g.IntN(4) / 3 * g.IntN(visible) // the first table after it; those before are a cross product
	parse := func(label, text string) predicate.Vector {
		e.text += " " + label + " " + text
		return mustParse(t, text)
	}
	for i := range n {
		e.addTable(g, fmt.Sprint("t", i), []int{150, 45, 12, 6}[n-1])
		from := predicate.From{Table: fmt.Sprint("t", i), Alias: fmt.Sprint("t", i)}
		if i >= visible {
			from.Join = predicate.Semi + predicate.Join(g.IntN(2))
			for range max(g.IntN(6)-2, 0) {
				c := g.of("i1", "d1", "s1", "f1", "b1")
				from.Outer = append(from.Outer, parse("outer", fmt.Sprint("t", g.IntN(visible), ".", c)))
				from.Inner = append(from.Inner, parse("inner", fmt.Sprint("t", i, ".", c)))
			}
		} else {
			e.statement.Items = append(e.statement.Items, predicate.Item{Expr: mustParse(t, from.Alias+".id"+g.of("", " + 0"))})
		}
		if i > comma && i < visible {
			kinds := []predicate.Join{predicate.Inner, predicate.Inner, predicate.Left, predicate.Right, predicate.Full}
			from.Join, from.Base = kinds[g.IntN(len(kinds))], comma
		}
		if i > comma || i >= visible {
			on := g.condition(from.Base, min(i, visible), i, 2-min(len(from.Outer), g.IntN(2)))
			from.On = parse(fmt.Sprint(from.Join, " join from ", from.Base, " on"), on)
		}
		e.statement.From = append(e.statement.From, from)
	}
	e.statement.Where = parse("where", g.condition(0, visible, -1, 1+g.IntN(5)/4))
	return e
}

// kinds is the number of ways to join two tables.
const kinds = int(predicate.Mark)

// directed returns the i'th combination of a method, a kind and a larger table.
func (g generator) directed(t *testing.T, i int) *example {
	kind, on := predicate.Join(i/2%kinds), methods[i/2/kinds%len(methods)][1]+g.of("", " AND t0.id % 3 <> t1.id % 3")
	e := &example{statement: predicate.Select{Limit: -1, Where: mustParse(t, "TRUE")}, text: fmt.Sprint(" ", kind, " join on ", on)}
	e.statement.From = []predicate.From{{Table: "t0", Alias: "t0"}, {Table: "t1", Alias: "t1", Join: kind, On: mustParse(t, on)}}
	for j, from := range e.statement.From {
		for e.addTable(g, from.Table, 30); len(e.rows[j]) < 12; e.addTable(g, from.Table, 30) {
			e.scope.Tables, e.rows, e.batches, e.sizes = e.scope.Tables[:j], e.rows[:j], e.batches[:j], e.sizes[:j]
		}
		if j == 0 || kind.Pairs() {
			e.statement.Items = append(e.statement.Items, predicate.Item{Expr: mustParse(t, from.Table+".id")})
		}
	}
	e.sizes[i%2], e.sizes[1-i%2] = -1, 5000
	return e
}

func (e *example) addTable(g generator, name string, most int) {
	var rows [][]value.Value
	var batches []column.Batch
	for range []int{0, 1, 1, 1, 1, 2, 2, 2, 3, 3, 3, 3}[g.IntN(12)] {
		some, batch := g.Table(g.IntN(most))
		ids := make([]int, batch.Rows)
		for i := range ids {
			ids[i], rows = len(rows), append(rows, append(some[i], value.OfInt(int64(len(rows)))))
		}
		batch.Columns = append(batch.Columns, column.Ints(ids))
		batches = append(batches, batch)
	}
	e.scope.Tables = append(e.scope.Tables, planner.Table{Name: name, Columns: append(fixture.Schema(), planner.Column{Name: "id", Type: value.Bigint})})
	e.rows, e.batches, e.sizes = append(e.rows, rows), append(e.batches, batches), append(e.sizes, []int64{-1, 5000, 6000, 1 << 30, 1 << 31}[g.IntN(5)])
}

// recut returns the same rows in other batches, and boxed.
func (e *example) recut(size int) (all [][]column.Batch) {
	for i, rows := range e.rows {
		var batches []column.Batch
		for some := range slices.Chunk(rows, size) {
			b := column.Batch{Rows: len(some)}
			for j, c := range e.scope.Tables[i].Columns {
				var values []value.Value
				for _, row := range some {
					values = append(values, row[j])
				}
				b.Columns = append(b.Columns, column.Values(c.Type, values))
			}
			batches = append(batches, b)
		}
		all = append(all, batches)
	}
	return all
}

func (e *example) sources(batches [][]column.Batch) (sources []column.Source) {
	for i := range batches {
		sources = append(sources, &source{batches: batches[i], size: e.sizes[i]})
	}
	return sources
}

// A formula gives a value for a row of each table, where -1 is a row of NULLs.
type formula func(ids []int) value.Value

// formula returns that of an expression, which is not rewritten.
func (e *example) formula(t *testing.T, text string) formula {
	scope := e.scope
	scope.Verbatim = true
	plan, err := scope.Expression(mustParse(t, text))
	if err != nil {
		t.Fatal(err)
	}
	reads := make([]value.Value, len(plan.Reads))
	return func(ids []int) value.Value {
		for i, read := range plan.Reads {
			reads[i] = value.Value{}
			if ids[read.Table] >= 0 {
				reads[i] = e.rows[read.Table][ids[read.Table]][read.Column]
			}
		}
		v, _ := plan.Root.Eval(reads)
		return v
	}
}

// oracle joins the tables from left to right in nested loops.
func (e *example) oracle(t *testing.T) (lines []string) {
	joined := [][]int{nil}
	prefixes := [][][]int{joined} // the rows of the first so many tables
	for table, from := range e.statement.From {
		on, in := e.formula(t, cmp.Or(from.On.Source, "TRUE")), "TRUE"
		for i := range from.Outer {
			in += " AND " + from.Outer[i].Source + " = " + from.Inner[i].Source
		}
		equal := e.formula(t, in)
		var next [][]int
		matched := map[string]bool{} // by the rows of the tables before the comma, and then this table's
		for _, left := range joined {
			partners := 0
			for row := range e.rows[table] {
				ids := append(slices.Clip(left), row)
				// IN is TRUE if some row is equal, and FALSE only if every row is unequal.
				if v := equal(ids); !v.Bool() && (!v.IsNull() || from.Join != predicate.Anti) || !on(ids).Bool() {
					continue
				}
				partners, matched[fmt.Sprint(left[:from.Base], row)] = partners+1, true
				if from.Join.Pairs() {
					next = append(next, ids)
				}
			}
			if from.Join != predicate.Inner && from.Join != predicate.Right && (partners > 0) == (from.Join == predicate.Semi) {
				next = append(next, append(slices.Clip(left), -1))
			}
		}
		for _, before := range prefixes[from.Base] {
			for row := 0; row < len(e.rows[table]) && (from.Join == predicate.Right || from.Join == predicate.Full); row++ {
				if !matched[fmt.Sprint(before, row)] {
					next = append(next, slices.Concat(before, fill(make([]int, table-from.Base), -1), []int{row}))
				}
			}
		}
		joined, prefixes = next, append(prefixes, next)
	}
	where := e.formula(t, e.statement.Where.Source)
	for _, ids := range joined {
		if where(ids).Bool() {
			lines = append(lines, strings.ReplaceAll(strings.Trim(fmt.Sprint(ids[:len(e.statement.Items)]), "[]"), "-1", "NULL"))
		}
	}
	return lines
}

func TestEveryMethodAndKindEqualsANestedLoop(t *testing.T) {
	used := map[string]int{}
	for seed := range *seeds {
		g := generator{fixture.New(seed)}
		e, crowd := g.example(t), []int{1, 3, 64}[g.IntN(3)]
		e.scope.Verbatim = g.IntN(20) == 0
		if int(seed) < 2*2*kinds*len(methods) {
			for e, crowd = g.directed(t, int(seed)), 1; len(e.oracle(t)) == 0; {
				e = g.directed(t, int(seed))
			}
		}
		q, err := e.scope.Select(&e.statement)
		if err != nil {
			t.Fatalf("seed %d:%s: %v", seed, e.text, err)
		}
		check := func(what string, got, want []string) {
			if !slices.Equal(got, want) {
				t.Fatalf("seed %d:%s\n%s: got %d rows, want %d\n%.300q\n%.300q", seed, e.text, what, len(got), len(want), strings.Join(got, ","), strings.Join(want, ","))
			}
		}
		start := func(batches [][]column.Batch) *Run {
			level := kernel.Level(g.IntN(int(kernel.Best()) + 1))
			return New(q, Settings{Level: level, Threads: 1 + g.IntN(3), chunk: []int{3, 17, 64, 2048}[g.IntN(4)], crowd: crowd}, e.sources(batches))
		}
		write := func(r *Run) []string {
			var out bytes.Buffer
			if _, err := r.Write(t.Context(), &out, encodeOutputs); err != nil {
				t.Fatalf("seed %d:%s: %v", seed, e.text, err)
			}
			return strings.FieldsFunc(out.String(), func(c rune) bool { return c == '\n' })
		}

		run := start(e.batches)
		got, want := write(run), e.oracle(t)
		if len(e.statement.Items) == 1 {
			check("the first table's order", got, want)
		}
		check("rows", slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want)))
		check("the order in other batches", write(start(e.recut(1+g.IntN(70)))), got)
		if len(got) > 0 {
			noteMethods(used, run.report())
		}
		for range 2 {
			if n, err := start(e.batches).Count(t.Context()); err != nil || int(n) != len(got) {
				t.Fatalf("seed %d:%s: counted %d, %v, want %d", seed, e.text, n, err, len(got))
			}
			if q.Limit >= 0 {
				check("limit and offset", write(start(e.batches)), got)
			}
			q.Limit, q.Offset = int64(g.IntN(len(got)+2)), int64(g.IntN(2)*g.IntN(len(got)+2))
			got = got[min(int(q.Offset), len(got)):min(int(q.Offset+q.Limit), len(got))]
		}
	}
	for _, method := range methods {
		for _, kind := range []string{"", " left", " full", " semi", " anti"} { // a right join of two tables is a left one
			for _, name := range []string{method[0] + kind + " join", method[0] + kind + " join, marking"}[:min(len(kind)+1, 2)] {
				if used[name] == 0 {
					t.Errorf("no %s gave rows", name)
				}
			}
		}
	}
}

func noteMethods(used map[string]int, r *Report) {
	used[strings.TrimRight(strings.TrimRight(r.Name, "0123456789"), "t ")]++
	for _, input := range r.Inputs {
		noteMethods(used, input)
	}
}
