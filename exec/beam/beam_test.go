package beam_test

import (
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"
	_ "time/tzdata"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/graph/window"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/log"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/testing/passert"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/testing/ptest"

	"github.com/wherec/wherec/exec"
	wherebeam "github.com/wherec/wherec/exec/beam"
	"github.com/wherec/wherec/exec/internal/fixture"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

func TestMain(m *testing.M) {
	log.LogLevel = "error"
	register.Function1x2(timed)
	register.Function3x1(describe)
	ptest.Main(m)
}

// The first column is also the row's timestamp, in seconds.
var schema = exec.Schema{
	{Name: "at", Type: value.Bigint}, {Name: "n", Type: value.Bigint}, {Name: "d", Type: value.Decimal}, {Name: "s", Type: value.Text},
}

func randomRows(seed uint64, n int) (rows []wherebeam.Row) {
	g := fixture.New(seed)
	for range n {
		row := []value.Value{value.OfInt(100 + g.Int64N(30)), {}, {}, {}}
		for i := 1; i < len(row); i++ {
			if g.IntN(6) > 0 {
				row[i] = g.Value(schema[i].Type, 3*g.IntN(2))
			}
		}
		rows = append(rows, wherebeam.NewRow(row...))
	}
	return rows
}

func second(row wherebeam.Row) int64 {
	at, _, _ := row.Values[0].Scaled()
	return at
}

func timed(row wherebeam.Row) (beam.EventTime, wherebeam.Row) {
	return beam.EventTime(1000 * second(row)), row
}

func describe(w beam.Window, at beam.EventTime, row wherebeam.Row) string {
	return fmt.Sprintf("%v %d %q", w, at, row.Values)
}

// A windowing is a way to assign windows, and the windows that it gives the test's rows.
type windowing struct {
	fn      *window.Fn
	windows []beam.Window
}

func intervals(every, size int64) (windows []beam.Window) {
	for start := int64(80); start < 130; start += every {
		windows = append(windows, window.IntervalWindow{Start: beam.EventTime(1000 * start), End: beam.EventTime(1000 * (start + size))})
	}
	return windows
}

var windowings = []windowing{
	{window.NewGlobalWindows(), window.SingleGlobalWindow},
	{window.NewFixedWindows(10 * time.Second), intervals(10, 10)},
	{window.NewSlidingWindows(10*time.Second, 20*time.Second), intervals(10, 20)},
}

func within(w beam.Window, rows []wherebeam.Row) []wherebeam.Row {
	return slices.DeleteFunc(slices.Clone(rows), func(row wherebeam.Row) bool {
		at, _ := timed(row)
		interval, ok := w.(window.IntervalWindow)
		return ok && (at < interval.Start || at >= interval.End)
	})
}

func table(s beam.Scope, name string, fn *window.Fn, rows []wherebeam.Row) wherebeam.Table {
	return wherebeam.Table{Name: name, Schema: schema, Rows: beam.WindowInto(s, fn, beam.ParDo(s, timed, beam.CreateList(s, rows)))}
}

// expect asserts each row with its window and its timestamp.
func expect(s beam.Scope, got beam.PCollection, want []string) {
	passert.Equals(s, beam.WindowInto(s, window.NewGlobalWindows(), beam.ParDo(s, describe, got)), beam.CreateList(s, want))
}

func TestFilterEqualsLocal(t *testing.T) {
	now := time.Date(2001, 2, 3, 4, 5, 6, 7000, time.UTC)
	params := []any{1, sql.Named("text", "a\xff"), "a%", []int{2, 3}}
	const where = `(t.n > ? || s > :text || s LIKE ?) AND d NOT IN (?) AND NOW() = "2001-02-03 04:05:06.000007"`
	local, err := exec.Compile(where, schema, exec.WithTableName("t"), exec.WithParams(params...),
		exec.WithGrammar(predicate.MySQL()), exec.WithClock(func() time.Time { return now }))
	if err != nil {
		t.Fatal(err)
	}
	p, s := beam.NewPipelineWithRoot()
	for i, way := range windowings {
		rows := randomRows(1, []int{5000, 200, 200}[i]) // more than a batch
		got, err := wherebeam.Filter(s, where, table(s, "t", way.fn, rows), wherebeam.Options{Params: params, Now: now, MySQL: true})
		if err != nil {
			t.Fatal(err)
		}
		var want []string
		for _, w := range way.windows {
			for _, row := range within(w, rows) {
				if passes, _ := local.Match(row.Values); passes {
					at, _ := timed(row)
					want = append(want, describe(w, at, row))
				}
			}
		}
		if len(want) == 0 {
			t.Fatal("nothing passes")
		}
		expect(s, got, want)
	}
	ptest.RunAndValidate(t, p)
}

func TestTheGrammarAndTheZoneReachTheWorkers(t *testing.T) {
	var rows []wherebeam.Row
	for n := range int64(12) {
		rows = append(rows, wherebeam.NewRow(value.OfInt(100+n), value.OfInt(n), value.Value{}, value.Value{}))
	}
	// Only PostgreSQL's division drops the half, and the hour is 9 only in the zone.
	options := wherebeam.Options{Postgres: true, Zone: "Asia/Tokyo", Now: time.Date(2024, 1, 1, 0, 0, 0, 0, time.UTC)}
	const where = "l.n / 2 = 4 AND l.n = EXTRACT(HOUR FROM NOW())"
	p, s := beam.NewPipelineWithRoot()
	l, r := table(s, "l", windowings[0].fn, rows), table(s, "r", windowings[0].fn, rows)
	filtered, filterErr := wherebeam.Filter(s, where, l, options)
	joined, joinErr := wherebeam.Join(s, where+" AND l.n = r.n", predicate.Semi, l, r, options)
	if err := errors.Join(filterErr, joinErr); err != nil {
		t.Fatal(err)
	}
	at, _ := timed(rows[9])
	want := []string{describe(window.GlobalWindow{}, at, rows[9])}
	expect(s, filtered, want)
	expect(s, joined, want)
	ptest.RunAndValidate(t, p)
}

// nestedLoop returns a join's rows, window by window.
func nestedLoop(t *testing.T, where string, kind predicate.Join, windows []beam.Window, left, right []wherebeam.Row) (want []string) {
	pair, err := exec.CompilePair(where, planner.Table{Name: "l", Columns: schema}, planner.Table{Name: "r", Columns: schema})
	if err != nil {
		t.Fatal(err)
	}
	for _, w := range windows {
		candidates := within(w, right)
		for _, l := range within(w, left) {
			found := false
			for _, r := range candidates {
				passes, _ := pair.Match(l.Values, r.Values)
				found = found || passes
				if passes && kind == predicate.Inner {
					later := beam.EventTime(1000 * max(second(l), second(r)))
					want = append(want, describe(w, later, wherebeam.NewRow(slices.Concat(l.Values, r.Values)...)))
				}
			}
			if kind != predicate.Inner && found == (kind == predicate.Semi) {
				want = append(want, describe(w, beam.EventTime(1000*second(l)), l))
			}
		}
	}
	return want
}

func checkJoins(t *testing.T, where string, way windowing, left, right []wherebeam.Row) {
	p, s := beam.NewPipelineWithRoot()
	l, r := table(s, "l", way.fn, left), table(s, "r", way.fn, right)
	for _, kind := range []predicate.Join{predicate.Inner, predicate.Semi, predicate.Anti} {
		got, err := wherebeam.Join(s, where, kind, l, r, wherebeam.Options{})
		if err != nil {
			t.Fatal(err)
		}
		expect(s, got, nestedLoop(t, where, kind, way.windows, left, right))
	}
	ptest.RunAndValidate(t, p)
}

func TestJoinEqualsNestedLoop(t *testing.T) {
	for i, where := range []string{
		"l.n = r.d AND l.s <> r.s",                 // keys of different types
		"l.n BETWEEN r.n AND r.n + 1 AND r.d > 0",  // no key
		"l.s <=> r.s AND l.n % 2 = r.n % 2",        // NULL as a key
		"l.d = r.d AND l.n > 0 AND r.s IS NULL",    // terms on one side
		"l.n = r.n OR l.s = r.s AND l.at < r.at",   // no one key
		"l.n = r.n AND l.n = 2 AND l.s LIKE '%a%'", // a constant key
	} {
		for _, way := range windowings {
			if i < 2 || way.fn.Kind == window.GlobalWindows {
				t.Run(fmt.Sprint(where, " in ", way.fn), func(t *testing.T) {
					checkJoins(t, where, way, randomRows(uint64(i), 80), randomRows(uint64(100+i), 40))
				})
			}
		}
	}
}

func TestJoinWithAnEmptySide(t *testing.T) {
	for _, where := range []string{"l.n = r.n", "l.n < r.n"} {
		checkJoins(t, where, windowings[0], randomRows(1, 10), nil)
		checkJoins(t, where, windowings[0], nil, randomRows(1, 10))
	}
}

func TestJoinOnAKeyWithMoreRowsThanABatch(t *testing.T) {
	left := randomRows(1, 4500)
	for _, row := range left {
		row.Values[0] = value.OfInt(100)
	}
	right := []wherebeam.Row{{Values: []value.Value{value.OfInt(100), value.OfInt(2), {}, {}}}}
	checkJoins(t, "l.at = r.at AND l.n > r.n", windowings[0], left, right)
}

func TestFaultsWhenThePipelineIsBuilt(t *testing.T) {
	_, s := beam.NewPipelineWithRoot()
	sessions, none := window.NewSessions(time.Second), wherebeam.Options{}
	l, r := table(s, "l", windowings[0].fn, nil), table(s, "r", windowings[0].fn, nil)
	endless := r
	endless.Rows = beam.External(s, "test:endless", nil, nil, []beam.FullType{r.Rows.Type()}, false)[0]
	fault := func(_ beam.PCollection, err error) error { return err }
	for _, err := range []error{fault(wherebeam.Filter(s, "n >", l, none)), fault(wherebeam.Join(s, "l.s = r.n", predicate.Semi, l, r, none))} {
		if _, ok := errors.AsType[*predicate.Error](err); !ok {
			t.Errorf("got %v, want a fault in the predicate", err)
		}
	}
	for want, err := range map[string]error{
		"parameter 1":              fault(wherebeam.Filter(s, "n > ?", l, wherebeam.Options{Params: []any{struct{}{}}})),
		"not a PCollection of Row": fault(wherebeam.Filter(s, "TRUE", wherebeam.Table{Rows: beam.Create(s, 1)}, none)),
		`table "r" is not`:         fault(wherebeam.Join(s, "TRUE", predicate.Inner, l, wherebeam.Table{Name: "r"}, none)),
		"two grammars":             fault(wherebeam.Filter(s, "TRUE", l, wherebeam.Options{MySQL: true, Postgres: true})),
		"time zone Mars":           fault(wherebeam.Filter(s, "TRUE", l, wherebeam.Options{Zone: "Mars"})),
		"differ on each worker":    fault(wherebeam.Join(s, "TRUE", predicate.Inner, l, r, wherebeam.Options{Zone: "Local"})),
		"not left":                 fault(wherebeam.Join(s, "TRUE", predicate.Left, l, r, none)),
		"windows differ":           fault(wherebeam.Join(s, "TRUE", predicate.Inner, l, table(s, "r", windowings[1].fn, nil), none)),
		"or both unbounded":        fault(wherebeam.Join(s, "l.n = r.n", predicate.Inner, l, endless, none)),
		"session":                  fault(wherebeam.Join(s, "TRUE", predicate.Inner, table(s, "l", sessions, nil), table(s, "r", sessions, nil), none)),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestRowThatDoesNotFitFailsTheJob(t *testing.T) {
	for want, row := range map[string][]value.Value{
		"has 1 values": {value.OfInt(100)},
		`"n"`:          {value.OfInt(100), value.OfText("1"), {}, {}},
	} {
		for _, way := range windowings[:2] {
			p, s := beam.NewPipelineWithRoot()
			_, err := wherebeam.Filter(s, "n > 0", table(s, "t", way.fn, []wherebeam.Row{{Values: row}}), wherebeam.Options{})
			if err == nil {
				err = ptest.Run(p)
			}
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%v: got %v, want %s", way.fn, err, want)
			}
		}
	}
}
