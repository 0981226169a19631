package exec_test

import (
	"flag"
	"math/bits"
	"testing"

	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/exec/internal/fixture"
	"github.com/wherec/wherec/planner"
	"github.com/wherec/wherec/planner/value"
)

var tables = flag.Uint64("tables", 40, "how many random tables each property test tries")

// eachTable calls try with random tables of every awkward length: empty, around a word, and past a window.
func eachTable(try func(g fixture.Gen, rows, trials int)) {
	for seed := range *tables {
		g := fixture.New(seed)
		if seed%20 == 7 {
			try(g, 8192+g.IntN(200), 10)
		} else {
			try(g, [...]int{70, 1, 64, 129, 300, 0, 63, 200}[seed%8], 50)
		}
	}
}

// oracle returns the value of text for each row, from the scalar definitions on the plan as written.
func oracle(t *testing.T, text string, rows [][]value.Value) []value.Value {
	t.Helper()
	e, err := exec.CompileExpression(text, fixture.Schema(), exec.WithoutRewrites())
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	want := make([]value.Value, len(rows))
	for i, row := range rows {
		if want[i], err = e.Plan().Root.Eval(readsOf(e.Plan(), row)); err != nil {
			t.Fatalf("%s: %v", text, err)
		}
	}
	return want
}

func readsOf(p *planner.Plan, row []value.Value) (reads []value.Value) {
	for _, read := range p.Reads {
		reads = append(reads, row[read.Slot])
	}
	return reads
}

// everyWay returns the options for each set of kernels, and for the fastest without rewrites.
func everyWay() map[string]exec.Option {
	ways := map[string]exec.Option{"verbatim": exec.WithoutRewrites()}
	for _, name := range exec.Kernels() {
		ways[name] = exec.WithKernels(name)
	}
	return ways
}

func TestFilterEqualsScalarEvaluator(t *testing.T) {
	eachTable(func(g fixture.Gen, n, trials int) {
		rows, batch := g.Table(n)
		_, other := g.Table(min(n, 70))
		for range trials {
			text := g.Predicate(1 + g.IntN(4))
			want := oracle(t, text, rows)
			for way, option := range everyWay() {
				f, err := exec.Compile(text, fixture.Schema(), option)
				if err != nil {
					t.Fatalf("%s: %v", text, err)
				}
				mask, err := f.Mask(nil, other) // what the machine keeps from other storage must not matter
				if err == nil {
					mask, err = f.Mask(mask, batch)
				}
				if err != nil {
					t.Fatalf("%s: %v", text, err)
				}
				for i := range 64 * len(mask) {
					if got := mask[i/64]>>(i%64)&1 != 0; got != (i < n && want[i].Bool()) {
						t.Fatalf("%s, %s: row %d of %d is %v: %v", text, way, i, n, got, rows[min(i, n-1)])
					}
				}
			}
		}
	})
}

func TestExpressionEqualsScalarEvaluator(t *testing.T) {
	eachTable(func(g fixture.Gen, n, trials int) {
		rows, batch := g.Table(n)
		for range trials {
			text := g.Expression(1 + g.IntN(3))
			want := oracle(t, text, rows)
			for way, option := range everyWay() {
				e, err := exec.CompileExpression(text, fixture.Schema(), option)
				if err != nil {
					t.Fatalf("%s: %v", text, err)
				}
				got, err := e.Values(nil, batch)
				if err != nil || len(got) != n {
					t.Fatalf("%s: %d values, %v", text, len(got), err)
				}
				for i := range got {
					if value.Compare(got[i], want[i]) != 0 || got[i].String() != want[i].String() {
						t.Fatalf("%s, %s: got %v, want %v for %v", text, way, got[i], want[i], rows[i])
					}
				}
			}
		}
	})
}

func TestTrueFalseAndNullPartitionTheTable(t *testing.T) {
	eachTable(func(g fixture.Gen, n, trials int) {
		_, batch := g.Table(n)
		for range trials / 2 {
			text := g.Predicate(1 + g.IntN(4))
			for _, option := range []exec.Option{nil, exec.WithoutRewrites()} {
				seen, count := make([]uint64, (n+63)/64), 0
				for _, where := range []string{text, "NOT " + text, text + " IS NULL"} {
					f, err := exec.Compile(where, fixture.Schema(), option)
					if err != nil {
						t.Fatalf("%s: %v", where, err)
					}
					mask, err := f.Mask(nil, batch)
					if err != nil {
						t.Fatalf("%s: %v", where, err)
					}
					for i, word := range mask {
						if seen[i]&word != 0 {
							t.Fatalf("%s shares a row with another part", where)
						}
						seen[i], count = seen[i]|word, count+bits.OnesCount64(word)
					}
				}
				if count != n {
					t.Fatalf("%s: the parts hold %d of %d rows", text, count, n)
				}
			}
		}
	})
}
