package exec_test

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/wherec/wherec/exec"
	"github.com/wherec/wherec/exec/internal/fixture"
)

func BenchmarkCompile(b *testing.B) {
	schema := fixture.Schema()
	for _, c := range [][2]string{
		{"range", "a1 >= DATE '1994-01-01' AND a1 < DATE '1995-01-01' AND d1 BETWEEN 0.05 AND 0.07 AND i1 < 24"},
		{"columns", "s1 IN ('MAIL', 'SHIP') AND a1 < a2 AND t1 < t2"},
		{"arithmetic", "d1 * (1 - d2) * (1 + i1) > 50000"},
		{"like", "s1 LIKE '%special%requests%'"},
	} {
		b.Run(c[0], func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := exec.Compile(c[1], schema); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// BenchmarkCompileChain shows that the time for each term does not grow with their number.
func BenchmarkCompileChain(b *testing.B) {
	for _, terms := range []int{1000, 10_000, 100_000} {
		b.Run(fmt.Sprint(terms), func(b *testing.B) {
			text := "b1" + strings.Repeat(" OR i1 + i2 > 5", terms)
			for b.Loop() {
				if _, err := exec.Compile(text, fixture.Schema()); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*terms), "ns/term")
		})
	}
}

// A server that compiles a filter for each request must get each one's memory back at the next collection.
func TestScratchDiesWithItsFilter(t *testing.T) {
	_, batch := fixture.New(1).Table(4096)
	live := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	before := live()
	for range 50 {
		f, err := exec.Compile("LOCATE('a', s1) > SIGN(i1)", fixture.Schema())
		if err == nil {
			_, err = f.Count(batch)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if kept := live() - before; kept > 2<<20 {
		t.Errorf("%d bytes outlive their filters", kept)
	}
	runtime.KeepAlive(batch)
}
