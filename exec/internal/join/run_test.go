package join

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// A source gives its batches. The last comes with err, and after it cursors wait for blocked to close.
type source struct {
	batches []column.Batch
	size    int64
	err     error
	blocked chan struct{}
	taken   atomic.Int64
}

func (s *source) Cursor() column.Cursor { return s }

func (s *source) Size() int64 { return s.size }

func (s *source) Next() (column.Batch, int, error) {
	switch place := int(s.taken.Add(1)) - 1; {
	case place == len(s.batches)-1:
		return s.batches[place], place, s.err
	case place < len(s.batches):
		return s.batches[place], place, nil
	case s.blocked != nil:
		<-s.blocked
	}
	return column.Batch{}, 0, io.EOF
}

// table returns a source of n rows, whose columns k, lo and hi the function gives.
func table(n int, row func(i int) (k, lo, hi int)) *source {
	s := &source{size: int64(n) << 20}
	for from := 0; from < n; from += 4000 {
		size := min(4000, n-from)
		k, lo, hi := make([]int, size), make([]int, size), make([]int, size)
		for i := range k {
			k[i], lo[i], hi[i] = row(from + i)
		}
		s.batches = append(s.batches, column.NewBatch(column.Ints(k), column.Ints(lo), column.Ints(hi)))
	}
	return s
}

func counting(i int) (k, lo, hi int) { return i, i, i }

func hot(i int) (k, lo, hi int) { return 7, i, i }

// pipe makes s the source to stream, and one that never ends.
func pipe(t *testing.T, s *source) *source {
	s.size, s.blocked = -1, make(chan struct{})
	t.Cleanup(func() { close(s.blocked) })
	return s
}

func mustParse(t testing.TB, text string) predicate.Vector {
	v, err := predicate.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

var errUnlucky = errors.New("13 is unlucky")

// plan plans a join of tables a and b. lucky(x) is x, but fails on 13.
func plan(t testing.TB, kind predicate.Join, where string, items ...string) *planner.Query {
	scope := planner.Scope{Functions: []*value.Function{value.Func1("lucky", func(x int64) (int64, error) {
		if x == 13 {
			return 0, errUnlucky
		}
		return x, nil
	})}}
	for i := range 2 {
		columns := []planner.Column{{Name: "k", Type: value.Bigint}, {Name: "lo", Type: value.Bigint}, {Name: "hi", Type: value.Bigint}}
		scope.Tables = append(scope.Tables, planner.Table{Name: string(rune('a' + i)), Columns: columns})
	}
	var list []predicate.Item
	for _, item := range items {
		list = append(list, predicate.Item{Expr: mustParse(t, item)})
	}
	q, err := scope.Join(kind, mustParse(t, where), list...)
	if err != nil {
		t.Fatal(err)
	}
	return q
}

func start(q *planner.Query, sources ...column.Source) *Run {
	return New(q, Settings{Level: kernel.Best(), Threads: 3}, sources)
}

func encodeOutputs(dst []byte, rows *Rows) ([]byte, error) {
	for i := range rows.n {
		for j := range rows.outputs {
			dst = append(append(dst, rows.Output(j).Value(i).String()...), ' ')
		}
		dst[len(dst)-1] = '\n'
	}
	return dst, nil
}

func written(ctx context.Context, r *Run) (string, error) {
	var out bytes.Buffer
	_, err := r.Write(ctx, &out, encodeOutputs)
	return strings.Join(strings.Fields(out.String()), " "), err
}

// TestWorkIsNotQuadratic counts the pairs that reach the remainder, which each case has so that they can be counted.
func TestWorkIsNotQuadratic(t *testing.T) {
	const n = 30000
	oneLong := func(i int) (k, lo, hi int) { return i, i, i + 10*n*int(kernel.Bit(i == 0)) }
	nested := func(i int) (k, lo, hi int) { return i, i - n, -1 - i/2 }
	for _, c := range []struct {
		kind  predicate.Join
		where string
		a, b  func(int) (k, lo, hi int)
		want  int64
	}{
		{predicate.Inner, "a.k + 1 = b.k * 2", counting, counting, n / 2},
		{predicate.Inner, "a.k = b.k AND a.lo < 5 OR b.k = a.k AND b.lo < 7", counting, counting, 7},
		{predicate.Inner, "a.k = b.lo OR a.k = b.hi + 1", counting, counting, 2*n - 1},
		{predicate.Inner, "ABS(a.k - b.k) <= 1", counting, counting, 3*n - 2},
		{predicate.Inner, "ABS(a.k * 1e0 - b.k) < 1.5", counting, counting, 3*n - 2},
		{predicate.Inner, "a.k - b.k BETWEEN 0 AND 1", counting, counting, 2*n - 1},
		{predicate.Inner, "a.k BETWEEN b.lo AND b.hi", counting, oneLong, 2*n - 1},
		{predicate.Inner, "a.k BETWEEN b.lo AND b.hi", counting, nested, 0},
		{predicate.Left, "a.k = b.k AND a.lo BETWEEN b.lo AND b.hi", hot, hot, n},
		{predicate.Semi, "a.k = b.k", hot, hot, n},
		{predicate.Semi, "a.k = b.k AND a.lo <> b.lo", hot, hot, n},
		{predicate.Anti, "a.k = b.k AND a.k + 1 <> b.k + 1", hot, hot, n},
		{predicate.Semi, "a.k <> b.k", hot, hot, 0},
		{predicate.Inner, "(a.k = b.k) IS TRUE", counting, counting, n},
		{predicate.Anti, "a.k = b.k AND a.lo > b.lo", hot, hot, 1},
		{predicate.Anti, "a.k = b.k OR a.k IS NULL OR b.k IS NULL", counting, counting, 0},
	} {
		for larger := range 2 {
			sources := []column.Source{table(n, c.a), table(n, c.b)}
			sources[larger].(*source).size++
			r := start(plan(t, c.kind, "("+c.where+") AND a.hi * b.hi <> 0.5"), sources...)
			r.analyze = true
			got, err := r.Count(t.Context())
			pairs := int64(0)
			for _, m := range cmp.Or(r.swapped, append(r.steps, nil)[0]).rest.profiled {
				pairs += m.Terms()[0].In
			}
			if got != c.want || err != nil || pairs > 8*n {
				t.Errorf("%s join on %s, streaming table %d: %d rows from %d pairs, %v; want %d rows", c.kind, c.where, larger, got, pairs, err, c.want)
			}
		}
	}
}

func TestCountingMakesNoPairs(t *testing.T) {
	const n = 300000 // too many pairs to go through before the test times out
	for where, want := range map[string]int64{"a.k = b.k": n * n, "a.lo < b.lo": n * (n - 1) / 2, "TRUE": n * n} {
		if got, err := start(plan(t, predicate.Inner, where), table(n, hot), table(n, hot)).Count(t.Context()); got != want || err != nil {
			t.Errorf("%s: got %d, %v, want %d", where, got, err, want)
		}
	}
}

func TestALimitStopsWhileACursorIsBlocked(t *testing.T) {
	for kind, want := range map[predicate.Join]string{predicate.Inner: "0 1", predicate.Left: "0 1", predicate.Semi: "0 1", predicate.Anti: ""} {
		q := plan(t, kind, "a.k = b.k", "a.k")
		q.Limit = 2
		if got, err := written(t.Context(), start(q, table(5, counting), pipe(t, table(9, counting)))); got != want || err != nil {
			t.Errorf("%s: got %q, %v, want %q", kind, got, err, want)
		}
		if got, err := start(q, table(5, counting), pipe(t, table(9, counting))).Count(t.Context()); int(got) != len(strings.Fields(want)) || err != nil {
			t.Errorf("%s: counted %d, %v", kind, got, err)
		}
	}
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(b []byte) (int, error) { return f(b) }

func TestAFailedWriteOrACancelledContextStopsAtOnce(t *testing.T) {
	const n = 300000
	q := plan(t, predicate.Inner, "a.k = b.k", "a.lo")
	full := writerFunc(func([]byte) (int, error) { return 0, io.ErrShortWrite })
	if _, err := start(q, pipe(t, table(n, hot)), table(n, hot)).Write(t.Context(), full, encodeOutputs); !errors.Is(err, io.ErrShortWrite) {
		t.Errorf("a full disk: %v", err)
	}
	for _, rows := range []int{1, n} {
		ctx, cancel := context.WithCancel(t.Context())
		impatient := writerFunc(func(b []byte) (int, error) { cancel(); return len(b), nil })
		if _, err := start(q, pipe(t, table(rows, hot)), table(rows, hot)).Write(ctx, impatient, encodeOutputs); !errors.Is(err, context.Canceled) {
			t.Errorf("cancelled with %d rows: %v", rows, err)
		}
	}
}

func TestAPredicateThatIsNeverTrueReadsNothing(t *testing.T) {
	a, b := table(5, counting), table(5, counting)
	n, err := start(plan(t, predicate.Inner, "a.k = b.k AND 1 = 0"), a, b).Count(t.Context())
	if n != 0 || err != nil || a.taken.Load()+b.taken.Load() != 0 {
		t.Errorf("got %d, %v, after %d and %d reads", n, err, a.taken.Load(), b.taken.Load())
	}
}

func TestAnErrorComesAfterTheRowsBeforeIt(t *testing.T) {
	for _, c := range []struct {
		kind        predicate.Join
		where, item string
		want        string
	}{
		{predicate.Inner, "lucky(a.k) > 9 AND a.k = b.k", "a.k", "10 11 12"},
		{predicate.Inner, "a.k > 9 AND lucky(a.k) = b.k", "a.k", "10 11 12"},
		{predicate.Inner, "a.k = b.k AND lucky(a.k) > 9", "a.k", "10 11 12"},
		{predicate.Inner, "a.k = b.k AND a.k > 9", "lucky(a.k)", "10 11 12"},
		{predicate.Left, "a.k = b.k AND a.k <> 12 AND lucky(a.k) > 1", "b.k", "NULL NULL 2 3 4 5 6 7 8 9 10 11 NULL"},
		{predicate.Semi, "a.k >= b.k AND lucky(a.k) > 9", "a.k", "10 11 12"},
		{predicate.Anti, "a.k = b.k AND lucky(a.k) < 10", "a.k", "10 11 12"},
	} {
		q := plan(t, c.kind, c.where, c.item)
		if got, err := written(t.Context(), start(q, table(9000, counting), table(20, counting))); got != c.want || !errors.Is(err, errUnlucky) {
			t.Errorf("%s: got %q, %v, want %q", c.where, got, err, c.want)
		}
		q.Limit = int64(len(strings.Fields(c.want)))
		if got, err := written(t.Context(), start(q, table(9000, counting), table(20, counting))); got != c.want || err != nil {
			t.Errorf("%s with a limit: got %q, %v, want %q", c.where, got, err, c.want)
		}
	}
	for _, size := range []int64{-1, 5000} {
		for limit, want := range map[int64]error{-1: io.ErrUnexpectedEOF, 3: io.ErrUnexpectedEOF, 2: nil} {
			q, a, b := plan(t, predicate.Inner, "a.k = b.k + 8998", "a.k"), table(9000, counting), table(5, counting)
			q.Limit, a.err, a.size, b.size = limit, io.ErrUnexpectedEOF, size, 0
			if got, err := written(t.Context(), start(q, a, b)); got != "8998 8999" || !errors.Is(err, want) {
				t.Errorf("a broken table of size %d, limit %d: got %q, %v", size, limit, got, err)
			}
		}
	}
}

func TestAFunctionSeesOnlyRowsThatEarlierTermsPass(t *testing.T) {
	for _, where := range []string{
		"a.k = b.k AND lucky(a.k) >= 0", "a.k = b.k AND lucky(a.k) = b.lo", "a.k < 13 AND lucky(a.k) = b.k",
		"a.k * a.k = b.k * a.k + b.k - a.k AND lucky(a.k) >= 0",
	} {
		for larger := range 2 {
			sources := []column.Source{table(20, counting), table(10, counting)}
			sources[larger].(*source).size = -1
			if n, err := start(plan(t, predicate.Inner, where), sources...).Count(t.Context()); n != 10 || err != nil {
				t.Errorf("%s: got %d, %v", where, n, err)
			}
		}
	}
}

func TestOnlyTheSmallerSideCountsAgainstTheMemoryLimit(t *testing.T) {
	for kind := range predicate.Anti + 1 {
		for _, c := range []struct {
			a, b int
			want error
		}{{100, 100000, nil}, {100000, 100, nil}, {100000, 100000, ErrMemoryLimit}} {
			r := start(plan(t, kind, "a.k = b.k"), table(c.a, counting), table(c.b, counting))
			r.Memory = 100 << 10
			if _, err := r.Count(t.Context()); !errors.Is(err, c.want) {
				t.Errorf("%s join of %d and %d rows: %v", kind, c.a, c.b, err)
			}
		}
	}
}

func TestABatchThatDoesNotFitIsAnError(t *testing.T) {
	ints := column.Ints([]int{1, 2})
	for want, b := range map[string]column.Batch{
		"column k of table b is missing":   {Rows: 2},
		"column k of table b is TEXT":      column.NewBatch(column.Strings([]string{"x"})),
		"column 4 of table b has 1 rows":   column.NewBatch(ints, ints, ints, column.Ints([]int{1})),
		"a batch of table b has -1 rows":   {Rows: -1},
		"column k of table b has scale 40": column.NewBatch(column.Decimals([]int{1}, 40)),
	} {
		_, err := written(t.Context(), start(plan(t, predicate.Inner, "a.k = b.k", "a.k"), table(5, counting), &source{batches: []column.Batch{b}}))
		if _, isBadData := errors.AsType[*column.DataError](err); !isBadData || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	if _, err := start(plan(t, predicate.Inner, "TRUE"), table(5, counting)).Count(t.Context()); err == nil {
		t.Error("a source is missing, but there is no error")
	}
}
