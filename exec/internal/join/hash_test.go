package join

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/wherec/wherec/exec/column"
	"github.com/wherec/wherec/exec/internal/vec"
)

// A table of 2³⁰ rows has one bit for a tag, which then often misleads.
func TestAHashTableEqualsAMapWhateverItsTags(t *testing.T) {
	const rows = 1000
	random := rand.New(rand.NewPCG(1, 2))
	randomKeys := func() ([]int64, []*vec.Vec) {
		keys := make([]int64, rows)
		for i := range keys {
			keys[i] = random.Int64N(rows) << 40
		}
		return keys, []*vec.Vec{vec.Concat(open(new(column.Ints(keys))))}
	}
	for _, mask := range []uint32{1<<10 - 1, math.MaxInt32} {
		held, values := randomKeys()
		h := &hashTable{
			parts: []part{newPart(values[0], 0, false)}, width: 1, groups: 1, seed: random.Uint64(),
			slots: make([]uint32, rows+1), mask: mask, keys: []uint64{0},
		}
		groups, s, want := make([]int32, rows), new(hashScratch), map[int64]int32{}
		h.encode(values, groups, s)
		h.insert(groups, 0, s)
		for i, key := range held {
			if want[key] == 0 {
				want[key] = int32(len(want) + 1)
			}
			if groups[i] != want[key] {
				t.Fatalf("with the mask %x, row %d is put in group %d, not %d", mask, i, groups[i], want[key])
			}
		}
		sought, values := randomKeys()
		h.find(values, groups, s)
		for i, key := range sought {
			if groups[i] != want[key] {
				t.Fatalf("with the mask %x, row %d finds group %d, not %d", mask, i, groups[i], want[key])
			}
		}
	}
}
