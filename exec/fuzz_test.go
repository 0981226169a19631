package exec_test

import (
	"errors"
	"testing"
	"time"

	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/exec/internal/fixture"
	"github.com/wherec/wherec/predicate"
)

// FuzzCompileAndRun demands that any text is either refused with a positioned error, or filters
// a table as the scalar evaluator does.
func FuzzCompileAndRun(f *testing.F) {
	g := fixture.New(0)
	for i := range 60 {
		f.Add(g.Predicate(1+i%3), uint8(i))
	}
	for _, text := range []string{
		"(i1, s1) <= (2, 'a') OR NOT (d1, d2) IN ((1, 2), (NULL, 3))", "i1 > '5' AND a1 < '2024-02-29'",
		"s1 LIKE 'a!%' ESCAPE '!' XOR TRIM(LEADING 'a' FROM s2) = ''", "INTERVAL 1 DAY + t1 > DATE_SUB(a1, INTERVAL i1 YEAR)",
		"EXTRACT(YEAR FROM t1) = TIMESTAMPDIFF(DAY, a1, a2)", "COALESCE(s1, i1) || +b1 = CONCAT_WS(',', f1, NULL)", "¬b1 ∧ ~i1 << 2", "($1%(00))",
	} {
		f.Add(text, uint8(1))
	}
	f.Fuzz(func(t *testing.T, text string, seed uint8) {
		filter, err := exec.Compile(text, fixture.Schema(), exec.WithClock(fixedClock), exec.WithParams()) // so that none is left unbound
		if err != nil {
			if fault, ok := errors.AsType[*predicate.Error](err); !ok || fault.Span.Start < 0 || int(fault.Span.End) > len(text) {
				t.Fatalf("not a positioned error: %#v", err)
			}
			return
		}
		plain, err := exec.Compile(text, fixture.Schema(), exec.WithClock(fixedClock), exec.WithoutRewrites())
		if err != nil {
			t.Fatalf("it compiles only with rewrites: %v", err)
		}
		rows, batch := fixture.New(uint64(seed)).Table(70)
		mask, err := filter.Mask(nil, batch)
		if err != nil {
			t.Fatal(err)
		}
		for i, row := range rows {
			want, err := plain.Plan().Root.Eval(readsOf(plain.Plan(), row))
			if got := mask[i/64]>>(i%64)&1 != 0; err != nil || got != want.Bool() {
				t.Fatalf("got %v, want %v, %v for %v", got, want, err, row)
			}
		}
	})
}

func fixedClock() time.Time { return time.Date(2024, 2, 29, 12, 0, 0, 0, time.UTC) }
