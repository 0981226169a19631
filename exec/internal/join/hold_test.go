package join

import (
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/wherec/wherec/exec/column"
)

// fleeting hides that a source's batches last.
type fleeting struct{ column.Source }

func TestATableInMemoryIsHeldWithOneCopyLess(t *testing.T) {
	const n = 70_000
	random := rand.New(rand.NewPCG(1, 2))
	streamed := scattered(random, n)
	held, err := column.NewTable(scattered(random, n).batches...)
	if err != nil {
		t.Fatal(err)
	}
	count := func(from string, b column.Source) (rows int64, bytes uint64) {
		var before, after runtime.MemStats
		r := New(planShape(t, from), Settings{Threads: 1}, append(again(streamed), b))
		runtime.ReadMemStats(&before)
		rows, err := r.Count(t.Context())
		runtime.ReadMemStats(&after)
		if err != nil {
			t.Fatal(err)
		}
		return rows, after.TotalAlloc - before.TotalAlloc
	}
	for from, spared := range map[string]uint64{
		"a JOIN b ON a.k = b.k AND a.x < b.x":                        11 * n,
		"a JOIN b ON a.k = b.k AND a.word < b.word AND b.lo % 3 > 0": 0,
	} {
		got, once := count(from, held.Source())
		want, twice := count(from, fleeting{held.Source()})
		if got != want || got == 0 || spared > 0 && once+spared > twice {
			t.Errorf("%s: %d rows in %d bytes; with every batch copied, %d in %d", from, got, once, want, twice)
		}
	}
}
