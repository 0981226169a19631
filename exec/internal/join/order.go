package join

import (
	"math"
	"math/bits"
	"slices"
)

// sortRows returns the rows in the order of their keys, and rows with equal keys in their own.
// It is a radix sort, over just the bits in which the keys differ. Those travel with the row, 32
// at a time, since looking them up in each pass would miss the cache.
func sortRows(keys []int64) []int32 {
	const digit = 11
	order, least := countFrom(make([]int32, len(keys)), 0), slices.Min(keys)
	if slices.IsSorted(keys) {
		return order
	}
	items, spare := make([]uint64, len(keys)), make([]uint64, len(keys))
	for low, span := 0, uint64(slices.Max(keys)-least); span>>low != 0; low += 32 {
		for i, row := range order {
			items[i] = uint64(keys[row]-least)>>low<<32 | uint64(row)
		}
		for shift := 32; shift < 64 && span>>(low+shift-32) != 0; shift += digit {
			var next [1 << digit]int32
			for _, item := range items {
				next[item>>(shift&63)%(1<<digit)]++
			}
			at := int32(0)
			for d, n := range next[:] {
				next[d], at = at, at+n
			}
			for _, item := range items {
				d := item >> (shift & 63) % (1 << digit)
				spare[next[d]] = item
				next[d]++
			}
			items, spare = spare, items
		}
		for i, item := range items {
			order[i] = int32(item)
		}
	}
	return order
}

// A guide takes the place of a binary search's first steps, which miss the cache. It cuts the range
// of some sorted keys into equal spans, and has the position at which each starts.
type guide struct {
	least, most int64
	shift       int
	starts      []int32
}

func newGuide(keys []int64) guide {
	g := guide{least: keys[0], most: keys[len(keys)-1]}
	g.shift = max(bits.Len64(uint64(g.most-g.least))-bits.Len(uint(len(keys))), 0)
	g.starts = make([]int32, g.span(g.most)+2)
	for _, key := range keys {
		g.starts[g.span(key)+1]++
	}
	g.starts[0] = 1
	for i := 1; i < len(g.starts); i++ {
		g.starts[i] += g.starts[i-1]
	}
	return g
}

func (g *guide) span(key int64) int {
	return int(uint64(min(max(key, g.least), g.most)-g.least) >> g.shift)
}

// A tree finds the next position whose value is above a cut, in time logarithmic in how far that
// is. Level 0 is the values, and each other level the greatest of every few in the one below.
type tree [][]int64

const fanBits, fan = 3, 1 << 3

func newTree(values []int64) tree {
	t := tree{values}
	for len(values) > fan {
		above := make([]int64, 0, len(values)/fan+1)
		for few := range slices.Chunk(values, fan) {
			above = append(above, slices.Max(few))
		}
		t, values = append(t, above), above
	}
	return t
}

// next returns the first position from at on whose value is above the cut, or else end.
func (t tree) next(at, end int32, cut int64) int32 {
	for i, level := int(at), 0; i<<(level*fanBits) < int(end); {
		switch {
		case t[level][i] > cut && level == 0:
			return int32(i)
		case t[level][i] > cut:
			i, level = i*fan, level-1
		case (i+1)%fan == 0 && level+1 < len(t):
			i, level = (i+1)/fan, level+1
		default:
			i++
		}
	}
	return end
}

// remove makes next skip a position.
func (t tree) remove(at int32) {
	t[0][at] = math.MinInt64
	for i, level := int(at)/fan, 1; level < len(t); i, level = i/fan, level+1 {
		below := t[level-1]
		t[level][i] = slices.Max(below[i*fan : min(i*fan+fan, len(below))])
	}
}
