package csv

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/exec/table"
	"github.com/wherec/wherec/predicate"
)

// A family is the usual cells of a column, some that are not like them, and literals to compare them with.
type family struct{ usual, unusual, literals []string }

func families() []family {
	split := func(s string) []string { return strings.Split(s, "|") }
	numbers, dates := split("'5'|'5.0'|5|'12'|'K7'|9007199254740993"), split("'2024-01-05'|'2024-01-06'|'01/13/2024'")
	return []family{
		{split("5|12|9|NA|"), split("5.0|K7|twelve"), numbers},
		{split("5|12|9"), split("005|0012"), split("'5'|5|'12'|'005'")},
		{split("1e3|2.5e-1|5"), split("9007199254740993|9007199254740992|inf"), numbers},
		{split("2024-01-05|2024-01-06|NA"), split("2024-01-05 10:00|2024-01-06T00:00|soon"), dates},
		{split("$5|$12.00|$9.50|($2)"), split("5|free|€5"), split("'$5'|'$9.5'|9|'free'")},
		{split("true|FALSE|True"), split("yes|0|maybe"), split("'true'|TRUE|'maybe'")},
		{split("Yes|no|yes"), split("maybe|true"), split("'yes'|'maybe'")},
		{split("9:05|13:30|1:30 PM"), split("noon|09:05:00"), split("'12:00'|'9:05'")},
		{split(""), split("5|5.0|12|9"), numbers},
		{split(""), split("pear|Plum|fig"), split("'pear'|'g'")},
		{split(""), split("2024-01-05|2024-01-05 00:00|2024-01-05 10:00|12/25/2023"), dates},
		{split("|NA"), split("$5|$12.00"), split("'$5'|9")},
	}
}

// In these, ? is a literal.
var shapes = []string{
	"a = b", "a <> b", "a < b", "a <=> b", "a = ?", "a > ?", "a IN (?, b)", "a BETWEEN ? AND b", "a IS NULL",
	"a IS NULL OR a = ?", "COALESCE(a, b) = ?", "COALESCE(a, b) > ?", "GREATEST(a, b) = a", "NULLIF(a, b) IS NULL",
	"CASE a WHEN b THEN TRUE ELSE FALSE END", "IF(id % 2, a, b) >= ?", "a LIKE '%5%'", "a + 1 > b", "(a, 1) = (b, 1)",
	"a + INTERVAL 1 DAY > ?", "CONCAT(COALESCE(a, b)) LIKE '%0'", "CONCAT(a + INTERVAL 1 DAY) LIKE '%06%'",
}

// answer returns the sorted ids that pass, or "error".
func answer(t *testing.T, options Options, where string, rows []string) string {
	file, err := way{chunk: 200, level: kernel.Best()}.open(t, options, "id,a,b\n"+strings.Join(rows, ""))
	if err != nil {
		t.Fatal(err)
	}
	v, err := predicate.Parse(where)
	if err != nil {
		t.Fatal(err)
	}
	id, _ := predicate.Parse("id")
	catalog := table.Catalog{Tables: []table.Named{{Table: file.Loose()}}, Options: []exec.Option{exec.WithThreads(2)}}
	q, err := catalog.Join(predicate.Inner, v, predicate.Item{Expr: id})
	var out strings.Builder
	if err == nil {
		_, err = q.Write(t.Context(), &out, table.Output{})
	}
	if err != nil {
		return "error"
	}
	return fmt.Sprint(slices.Sorted(strings.FieldsSeq(out.String())))
}

func TestRowsDoNotDependOnWhereUnusualCellsStand(t *testing.T) {
	r := rand.New(rand.NewPCG(12, 1))
	answered := 0
	const runs = 360
	for run := range runs {
		f := families()[run%len(families())]
		var usual, unusual []string
		for id := range 70 {
			usual = append(usual, fmt.Sprintf("%d,%s,%s\n", id, pick(r, f.usual...), pick(r, f.usual...)))
		}
		for id := range 1 + r.IntN(2) {
			cells := []string{pick(r, f.unusual...), pick(r, slices.Concat(f.usual, f.unusual)...)}
			r.Shuffle(2, func(i, j int) { cells[i], cells[j] = cells[j], cells[i] })
			unusual = append(unusual, fmt.Sprintf("%d,%s,%s\n", 100+id, cells[0], cells[1]))
		}
		where := strings.Replace(pick(r, shapes...), "?", pick(r, f.literals...), 1)
		options := Options{SkipBadRows: r.IntN(4) == 0}
		first, last := answer(t, options, where, slices.Concat(unusual, usual)), answer(t, options, where, slices.Concat(usual, unusual))
		if first != last {
			t.Errorf("%s, skipping %v, over %q and %q:\nfirst %.150s\n last %.150s", where, options.SkipBadRows, f.usual, unusual, first, last)
		}
		if first != "error" {
			answered++
		}
	}
	if answered < runs/2 {
		t.Errorf("only %d of %d predicates have an answer", answered, runs)
	}
}

// Once rows have gone out, a run that starts over must repeat them, or else name the cell.
func TestStartingOverAfterRowsAreWritten(t *testing.T) {
	padding := strings.Repeat("x", 1000)
	for _, c := range []struct {
		first string
		rows  int64
	}{{"5,5", 2002}, {"5,5.0", -1}} {
		text := "a,b,c\n" + c.first + ",\n" + strings.Repeat("1,1,"+padding+"\n", 2000) + "K7,K7,\n"
		file, err := ways[0].open(t, Options{}, text)
		if err != nil {
			t.Fatal(err)
		}
		q, err := table.Filter("a = b", file.Loose())
		if err != nil {
			t.Fatal(err)
		}
		var out strings.Builder
		n, err := q.Write(t.Context(), &out, table.Output{})
		if e, ok := errors.AsType[*Error](err); c.rows < 0 && (!ok || e.Cell != "K7") || c.rows > 0 && (n != c.rows || out.String() != text) {
			t.Errorf("%s: %d rows, %d bytes, %v", c.first, n, out.Len(), err)
		}
	}
}

func TestStreamReadsAheadButDoesNotStartOver(t *testing.T) {
	for _, c := range []struct{ usual, late, want string }{{",", "5,5.0", "1 <nil>"}, {"1,2", "K7,K7", `"K7" is not a number`}} {
		file, err := ways[3].open(t, Options{}, "a,b\n"+strings.Repeat(c.usual+"\n", 500)+c.late+"\n")
		if err != nil {
			t.Fatal(err)
		}
		q, err := table.Filter("a = b", file.Loose())
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(q.Write(t.Context(), io.Discard, table.Output{})); !strings.Contains(got, c.want) {
			t.Errorf("%s: got %s", c.late, got)
		}
	}
}

func TestBatchesStartOver(t *testing.T) {
	file, err := ways[0].open(t, Options{}, "a\n"+strings.Repeat("1\n", 500)+"K7\n")
	if err != nil {
		t.Fatal(err)
	}
	q, err := table.Filter("TRUE", file.Loose())
	if err != nil {
		t.Fatal(err)
	}
	var rows [][]string
	for b, err := range q.Batches(t.Context()) {
		if err != nil {
			t.Fatal(err)
		}
		rows = append(rows, printed(b)...)
	}
	if len(rows) != 501 || rows[500][0] != "K7" {
		t.Errorf("got %d rows", len(rows))
	}
}

// However the cells of a column disagree, each new plan must rest on something that the last did not know.
func TestRunStartsOverOnlyAFewTimes(t *testing.T) {
	r := rand.New(rand.NewPCG(12, 2))
	cells := strings.Split("1|0|7|007|2.5|1e3|true|yes|n|$5|€5|£5|45%|2024-01-05|2024-01-05 10:00|9:05|pear|NA|", "|")
	literals := strings.Split("5|'5'|'$5'|'2024-01-05'|'12:00'|TRUE|'yes'|'pear'", "|")
	for range 600 {
		kinds := []string{pick(r, cells...), pick(r, cells...), pick(r, cells...)}
		header, format := "id,a,b\n", "%d,%s,%s\n"
		if r.IntN(3) == 0 {
			header, format = "", `{"id":%d,"a":%q,"b":%q}`+"\n"
		}
		text := header
		for id := range pick(r, 3, 5, 40) {
			text += fmt.Sprintf(format, id, pick(r, kinds[:1+id%3]...), pick(r, kinds...))
		}
		file, err := way{chunk: 200, level: kernel.Best()}.open(t, Options{}, text)
		if err != nil {
			t.Fatal(err)
		}
		where, loose, runs := strings.ReplaceAll(pick(r, shapes...), "?", pick(r, literals...)), file.Loose(), 0
		q, err := table.Filter(where, loose)
		if err != nil {
			continue // the types do not go together
		}
		_ = q.Run(func(requests []table.Request) error { // a bad row is a right way to end
			runs++
			if runs > 10 {
				t.Fatalf("%s starts over without end on\n%s", where, text)
			}
			source, err := loose.Scan(requests[0])
			if err == nil {
				_, err = exec.NewQuery(q.Plan()).Count(t.Context(), source)
			}
			return err
		})
	}
}
