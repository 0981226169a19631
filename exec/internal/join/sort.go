package join

import "slices"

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
