package join

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// TestEachSpellingTakesItsIndex also shows that the index leaves few pairs, whichever table is held.
func TestEachSpellingTakesItsIndex(t *testing.T) {
	const n = 2000
	random := rand.New(rand.NewPCG(1, 2))
	tables := []*source{scattered(random, n), scattered(random, n)}
	for method, conditions := range map[string][]string{
		"pattern": {
			"a.text LIKE b.word || '%'", "a.text LIKE CONCAT('%', b.word)", "a.text ILIKE '%' || UPPER(b.word) || '%'",
			"a.text LIKE '<%> and ' || b.word", "a.text LIKE '%' || b.word || '_and%' ESCAPE '!'", "a.word LIKE b.word",
			"STARTS_WITH(a.text, b.word)", "INSTR(a.text, b.word) > 0", "INSTR(a.text, b.word)", "0 <> STRPOS(a.text, b.word)",
			"LOCATE(b.word, a.text) = 1", "LOCATE(b.word, a.text, 3) > 0", "POSITION(b.word IN a.text) >= 1",
			"LEFT(a.text, CHAR_LENGTH(b.word)) = b.word", "b.word = RIGHT(a.text, LENGTH(b.word))",
			"a.text REGEXP '^' || b.word || ' +and'", "a.text COLLATE NOCASE LIKE b.word || '%'",
			"a.text LIKE LEFT(b.word, 1) || '%' AND a.text LIKE '%' || b.word", "(a.text LIKE b.word || '%') = TRUE",
		},
		"union": {"a.text LIKE b.word || '%' OR a.text LIKE '%' || b.word", "a.k = b.k OR INSTR(a.text, b.word) > 0"},
		"box": {
			"ABS(a.x - b.x) <= 1000 AND ABS(a.lo - b.lo) <= 50", "ABS(a.lo - b.lo) <= 50 AND ABS(a.x - b.x) <= 1000",
			"a.x < b.x + 1 AND a.y < b.y + 1 AND b.y < a.y + 1 AND b.x < a.x + 1",
			"ABS(a.k - b.k) < 1e9 AND ABS(a.x - b.x) < 1 AND ABS(a.y - b.y) < 1",
			"(a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y) < 1", "POW(a.x - b.x, 2) + POWER(b.y - a.y, 2) <= 1",
			"(a.x - b.x) ^ 2 + (a.y - b.y) ^ 2 < 1", "1 > SQRT(POW(a.x - b.x, 2) + POW(a.y - b.y, 2))",
			"SQRT(POW(a.x - b.x, 2) + POW(a.y - b.y, 2)) BETWEEN 0.5 AND 1", "POW(a.x - b.x, 2) + POW(a.y - b.y, 2) < b.k % 3",
			"POW(70 * (a.x - b.x), 2) + POW((a.y - b.y) * 50, 2) < 3600",
			"(a.lo - b.lo) * (a.lo - b.lo) + (a.hi - b.hi) * (a.hi - b.hi) < 10000",
			"111.2 * SQRT(POW(a.x - b.x, 2) + POW(a.y - b.y, 2)) < 100", "POW(a.x - b.x, 2) / 4 + POW(a.y - b.y, 2) / 9 <= 0.1",
			"ABS(a.x - b.x) + ABS(a.y - b.y) < 1", "GREATEST(ABS(a.x - b.x), ABS(a.y - b.y)) < 1",
		},
		"interval": {
			"POW(a.lo - b.lo, 2) < 10000", "ABS(a.x - b.x) < b.y / 1000", "GREATEST(a.lo, b.lo) <= LEAST(a.hi, b.hi)",
			"100 * SQRT(POW(a.x - b.x, 2) + POW((a.y - b.y) * COS(a.x) / 1000, 2)) < 3",
		},
	} {
		for _, on := range conditions {
			for larger := range 2 {
				sources := again(tables...)
				sources[larger].(*source).size++
				r := start(planShape(t, "a JOIN b ON ("+on+") AND a.hi * b.hi <> 0.5"), sources...)
				report, err := r.Analyze(t.Context())
				if err != nil {
					t.Fatal(err)
				}
				if report.Name != method+" join" || report.Out == 0 || pairsTried(r.steps[0]) > 8*n || !narrows(r.steps[0]) {
					t.Errorf("%s, streaming table %d: a %s made %d rows of %d pairs", on, larger, report.Name, report.Out, pairsTried(r.steps[0]))
				}
			}
		}
	}
}

// pairsTried returns how many pairs reached an analysed step's remainder.
func pairsTried(s *step) (pairs int64) {
	for _, m := range s.rest.profiled {
		pairs += m.Terms()[0].In
	}
	return pairs
}

// narrows reports whether each index with patterns looks them up by a literal.
func narrows(s *step) bool {
	for _, a := range s.accesses {
		if a.Patterns != nil && a.index.leader < 0 {
			return false
		}
	}
	return true
}

// TestABoxFitsItsSearches counts the leaves whose bounds meet a search, which a poor order would make many.
func TestABoxFitsItsSearches(t *testing.T) {
	const n = 40000
	random := rand.New(rand.NewPCG(1, 2))
	tables := []*source{scattered(random, n), scattered(random, n)}
	for _, widths := range [][2]float64{{1, 1}, {1e6, 0.01}, {0.01, 1e6}, {5, 0.5}, {0.5, 5}} {
		r := New(planShape(t, fmt.Sprintf("a JOIN b ON ABS(a.x - b.x) < %g AND ABS(a.y - b.y) < %g", widths[0], widths[1])),
			Settings{Level: kernel.Best(), Threads: 1}, again(tables...))
		if _, err := r.Count(t.Context()); err != nil {
			t.Fatal(err)
		}
		w := r.newWorker()
		w.ctx, w.tables[0] = t.Context(), r.scan(1).columns // the held rows are as good a probe as any
		p := r.steps[0].newProber(w, nil)
		if _, err := p.find(w.newRows().span(0, 0, 100)); err != nil {
			t.Fatal(err)
		}
		l, leaves := &p.lookups[0], 0
		for _, t := range l.trees {
			t[0] = t[1]
		}
		for i := range 100 {
			for leaf := range len(l.trees[0][0]) {
				leaves += int(kernel.Bit(l.within(i, int32(leaf))))
			}
		}
		if leaves > 100*6 {
			t.Errorf("bands of %v: a search meets %d leaves", widths, leaves/100)
		}
	}
}

func TestEveryShapeObeysTheMemoryLimitAndTheContext(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	tables := []*source{scattered(random, 8000), scattered(random, 8000)}
	for _, shape := range shapes {
		q := planShape(t, shape[1])
		r := start(q, again(tables...)...)
		if _, err := r.prepare(); err != nil {
			t.Fatal(err)
		}
		if _, err := r.holdAll(t.Context()); err != nil {
			t.Fatal(err)
		}
		limited := start(q, again(tables...)...)
		limited.Memory = r.used.Load() + 1000 // room for the table, but not for its index
		if _, err := limited.Count(t.Context()); !errors.Is(err, ErrMemoryLimit) {
			t.Errorf("%s under a limit: %v", shape[0], err)
		}
		// The context ends at each of the first looks at it in turn, some of them while an index is built.
		for looks := int64(1); looks < 60; looks += 4 {
			ctx := newFuse(t.Context(), looks)
			if _, err := start(q, sequences(tables)...).Count(ctx); ctx.blown() != errors.Is(err, context.Canceled) {
				t.Errorf("%s, cancelled at look %d: %v", shape[0], looks, err)
			}
		}
	}
}

// sequences returns sources that are read on the caller's goroutine, under its very context.
func sequences(tables []*source) (sources []column.Source) {
	for _, s := range tables {
		sources = append(sources, Sequence(func(yield func(column.Batch, error) bool) {
			for i := 0; i < len(s.batches) && yield(s.batches[i], nil); {
				i++
			}
		}))
	}
	return sources
}

// A fuse is a context that ends when it has been looked at so many times.
type fuse struct {
	context.Context //nolint:containedctx // it is one
	cancel          func()
	looks           atomic.Int64
}

func newFuse(ctx context.Context, looks int64) *fuse {
	f := new(fuse)
	f.Context, f.cancel = context.WithCancel(ctx)
	f.looks.Store(looks)
	return f
}

func (f *fuse) Err() error {
	if f.looks.Add(-1) == 0 {
		f.cancel()
	}
	return f.Context.Err()
}

func (f *fuse) blown() bool { return f.looks.Load() <= 0 }

func texts(t *testing.T, where string, kind predicate.Join, items ...string) *planner.Query {
	columns := []planner.Column{{Name: "s", Type: value.Text}}
	scope := planner.Scope{Tables: []planner.Table{{Name: "a", Columns: columns}, {Name: "b", Columns: columns}}}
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

func textTable(size int64, cells ...string) *source {
	return &source{size: size, batches: []column.Batch{column.NewBatch(column.Strings(cells))}}
}

func TestMorePatternsThanACacheHoldsAreEachCompiledOnce(t *testing.T) {
	patterns := []string{"(", "^7x"} // the first is invalid
	for i := range maxCached / 2000 {
		patterns = append(patterns, fmt.Sprintf("^%dx+$", i))
	}
	r := start(texts(t, "a.s REGEXP b.s", predicate.Inner), textTable(-1, "7xx", "17x", "x", "("), textTable(0, patterns...))
	if n, err := r.Count(t.Context()); n != 3 || err != nil {
		t.Fatalf("got %d, %v", n, err)
	}
	x := r.steps[0].accesses[0].index.patterns[0]
	if x.matchers[len(patterns)].compiled == nil {
		t.Error("the index does not keep the patterns compiled")
	}
}

func TestALongCellThatAJoinRepeatsIsEncodedInPortions(t *testing.T) {
	allocated := func(partners, longSide int) uint64 {
		tables := []*source{textTable(0, make([]string, partners)...), textTable(0, make([]string, partners)...)}
		tables[longSide] = textTable(0, strings.Repeat("x", 100<<10))
		tables[0].size = -1
		r := New(texts(t, "TRUE", predicate.Inner), Settings{Threads: 1}, again(tables...))
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		longest := 0
		n, err := r.Write(t.Context(), io.Discard, func(dst []byte, rows *Rows) ([]byte, error) {
			for i := range rows.n {
				dst = append(dst, rows.Column(longSide, 0).Text(i)...)
			}
			longest = max(longest, len(dst))
			return dst, nil
		})
		runtime.ReadMemStats(&after)
		if int(n) != partners || err != nil || longest > 2*portion {
			t.Errorf("wrote %d rows of %d, %v, up to %d bytes at once", n, partners, err, longest)
		}
		return after.TotalAlloc - before.TotalAlloc
	}
	for longSide := range 2 {
		if few, many := allocated(200, longSide), allocated(2000, longSide); many > 3*few {
			t.Errorf("a long cell in table %d: 200 partners take %d bytes, and 2000 take %d", longSide, few, many)
		}
	}
}

// A slowSource never ends, and all its batches but the first take until release is closed.
type slowSource struct {
	size           int64
	taken, reading atomic.Int64
	entered        chan struct{}
	release        chan struct{}
}

func (s *slowSource) Cursor() column.Cursor { return s }

func (s *slowSource) Size() int64 { return s.size }

func (s *slowSource) Next() (column.Batch, int, error) {
	s.reading.Add(1)
	defer s.reading.Add(-1)
	place := int(s.taken.Add(1)) - 1
	if place == 1 {
		close(s.entered)
	}
	if place > 0 {
		<-s.release
	}
	return column.NewBatch(column.Strings([]string{"x"})), place, nil
}

func TestNoCursorIsInNextAfterALoopHasEnded(t *testing.T) {
	for _, c := range []struct {
		name  string
		size  int64
		limit int64
		delay time.Duration
	}{
		{"leaving the loop", 1 << 30, -1, grace + 50*time.Millisecond},
		{"leaving the loop over a pipe", -1, -1, grace / 10},
		{"a limit", 1 << 30, 1, grace / 10},
	} {
		synctest.Test(t, func(t *testing.T) {
			s := &slowSource{size: c.size, entered: make(chan struct{}), release: make(chan struct{})}
			q := texts(t, "a.s = b.s", predicate.Inner)
			q.Limit = c.limit
			start(q, s, textTable(0, "x")).Batches(t.Context(), func(column.Batch, error) bool {
				<-s.entered
				time.AfterFunc(c.delay, func() { close(s.release) })
				return c.limit > 0
			})
			if n := s.reading.Load(); n != 0 {
				t.Errorf("after %s, %d cursors are in Next", c.name, n)
			}
			<-s.release
		})
	}
}
