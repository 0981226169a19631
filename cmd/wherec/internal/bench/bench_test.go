package bench

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/wherec/wherec/cmd/wherec/internal/console"
	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/planner/value"
	"github.com/wherec/wherec/predicate"
)

// run runs bench in a folder of tables. big.csv has more rows than a batch or a sample.
func run(t *testing.T, args ...string) (string, error) {
	t.Chdir(t.TempDir())
	big := []byte("n,odd\n")
	for n := range 70_000 {
		big = fmt.Appendf(big, "%d,%s\n", n, strings.Repeat("y", n%2))
	}
	for name, text := range map[string]string{
		"big.csv": string(big), "few.csv": "k\n5\n5\n69001\n-1\n", "none.csv": "x\n",
		"list": "low\tn < 10\n\n-- no name\nodd IS NULL\n", "slip": "low\tn < 10\nhigh\tm > 10\n",
	} {
		if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	var out strings.Builder
	cmd := Command(console.New(nil, &out, io.Discard))
	cmd.SilenceErrors, cmd.SilenceUsage = true, true
	cmd.SetArgs(append([]string{"--time", "2ms"}, args...))
	err := cmd.Execute()
	return out.String(), err
}

func TestJSON(t *testing.T) {
	for _, c := range []struct {
		args          []string
		rows, matched int
	}{
		{[]string{"n >= 65000 AND odd = 'y'", "big.csv", "--threads", "1"}, 70_000, 2500},
		{[]string{"n > 9 AND n LIKE '%999'", "big.csv", "--threads", "3"}, 70_000, 70},
		{[]string{"TRUE", "few.csv"}, 4, 4},
		{[]string{"k = 5", "few.csv", "--time", "1ns"}, 4, 2},
		{[]string{"x > 1", "none.csv"}, 0, 0},
		{[]string{"n = k", "big.csv", "few.csv"}, 70_004, 3},
		{[]string{"n = k", "few.csv", "big.csv", "--join", "anti"}, 70_004, 1},
		{[]string{"k = x", "few.csv", "none.csv", "--join", "left"}, 4, 4},
		{[]string{"a.k = b.k AND c.k < a.k", "a=few.csv", "b=few.csv", "c=few.csv"}, 12, 7},
	} {
		out, err := run(t, append(c.args, "--json")...)
		var r Result
		if err = errors.Join(err, json.Unmarshal([]byte(out), &r)); err != nil {
			t.Fatal(c.args, err)
		}
		batch := r.Engines["batch"]
		if r.Rows != c.rows || r.Matched != int64(c.matched) || len(r.Engines) != 2+len(exec.Kernels()) ||
			batch.Rows != c.rows || (batch.NsPerRow > 0) != (c.rows > 0) {
			t.Errorf("%q: want %d of %d rows, got %s", c.args, c.matched, c.rows, out)
		}
	}
}

func TestBenchstat(t *testing.T) {
	out, err := run(t, "--benchstat", "--threads", "1", "--file", "list", "big.csv")
	for _, want := range []string{"low/engine=scalar", "low/engine=batch", "2/engine=row"} {
		if !regexp.MustCompile(`(?m)^BenchmarkPredicate/name=` + want + `-1\t\d+\t\S+ ns/row\t\S+ allocs/row$`).MatchString(out) {
			t.Errorf("there is no %s in %s (%v)", want, out, err)
		}
	}
}

func TestErrorHasItsPlaceInTheFile(t *testing.T) {
	out, err := run(t, "--file", "slip", "big.csv")
	if out != "" || err == nil || !strings.HasPrefix(err.Error(), "2:6: unknown column m") {
		t.Errorf("got %q and %v", out, err)
	}
}

func TestList(t *testing.T) {
	for file, want := range map[string][]string{
		"a > 1\r\nb < 2\r\n":        {"=a > 1", "=b < 2"},
		"one\t(a > 1)\n":            {"one=(a > 1)"},
		"a\t> 1\nb\t-c":             {"=a\t> 1", "b=-c"},
		"a > 1 AND\n\tb < 2\n":      {"=a > 1 AND\n\tb < 2\n"},
		"a > 1\n/* why */ OR b\n":   {"=a > 1\n/* why */ OR b\n"},
		"a > 1\n-- a remark\nb <\n": {"=a > 1", "=b <"},
	} {
		var got []string
		for _, e := range list(predicate.Standard(), file) {
			got = append(got, e.name+"="+e.text)
		}
		if !slices.Equal(got, want) {
			t.Errorf("%q: got %q, want %q", file, got, want)
		}
	}
}

func TestDisagreementFails(t *testing.T) {
	s := sample{
		values: [][]value.Value{{value.OfBool(true)}, {value.OfBool(false)}},
		passes: []bool{true, false},
		name:   func(i int) string { return fmt.Sprint("row ", i+1) },
	}
	sameCount := s.engine("contrary", func(row []value.Value) (bool, error) { return !row[0].Bool(), nil })
	otherCount := s.engine("eager", func([]value.Value) (bool, error) { return true, nil })
	right := s.engine("right", func(row []value.Value) (bool, error) { return row[0].Bool(), nil })
	for _, engines := range [][]*engine{{sameCount, right}, {otherCount}} {
		r := Result{Threads: 1, Engines: map[string]*Timing{}}
		if err := r.time(t.Context(), engines, time.Millisecond); !errors.Is(err, errDisagree) || !strings.HasPrefix(err.Error(), engines[0].Name) {
			t.Errorf("%s: got %v", engines[0].Name, err)
		}
	}
}
