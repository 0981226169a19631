package join

import (
	"math/bits"

	"github.com/wherec/wherec/exec/internal/kernel"
	"github.com/wherec/wherec/exec/internal/vec"
)

// This file numbers the keys of a held table without hashing, when each is one integer in a range
// that is not much larger than the table. Most ids are, even after a filter.

// A directTable is the set of a column's values. Keys that are near stay near in memory, and a key
// that is absent costs one load from a table of two bits for each integer in the range.
type directTable struct {
	least int64
	span  uint64 // the integers in the range
	words []word // nil if the keys fill much of it: a group is then key - least + 1
}

// A word has a bit for each of 32 integers that is a key. Groups number the keys in order.
type word struct {
	present uint32
	first   int32 // the group of the first of those
}

// The most integers in the range for each row: without words, with them, and with so few that they stay in the cache.
const dense, sparse, cachedSparse, cachedSpan = 2, 128, 1024, 1 << 22

func suitsDirect(v *vec.Vec) bool {
	rows := uint64(v.Len + 8)
	most := max(min(sparse*rows, 1<<32), min(cachedSparse*rows, cachedSpan))
	return v.Form == vec.Ints && v.Bounded && uint64(v.Max-v.Min) < most
}

// newDirectTable returns the table for a held column, and its number of groups. Unless it must be
// exact, it may give a group, with no rows, to a key that the column lacks.
func newDirectTable(v *vec.Vec, exact bool) (_ *directTable, groups int) {
	t := &directTable{least: v.Min, span: uint64(v.Max-v.Min) + 1}
	if t.span <= min(dense*uint64(v.Len), 1<<30) && !exact {
		return t, int(t.span) + 1
	}
	t.words, groups = make([]word, t.span/32+1), 1
	var room [1024]int64
	for from := 0; from < v.Len; from += len(room) {
		keys := room[:min(len(room), v.Len-from)]
		vec.Convert(kernel.LanesOf(keys), v.Data.Slice(from, from+len(keys)), 1)
		for _, key := range keys { // that of a NULL is within the bounds too, and its group stays empty
			t.words[(key-t.least)/32].present |= 1 << ((key - t.least) & 31)
		}
	}
	for i := range t.words {
		t.words[i].first = int32(groups)
		groups += bits.OnesCount32(t.words[i].present)
	}
	return t, groups
}

// find sets the group of each row of v, whose values d maps to keys.
func (t *directTable) find(d *domain, v *vec.Vec, groups []int32, s *keyScratch) {
	v = s.plain.Plain(v)
	switch same := v.Form == vec.Ints && v.Scale == d.scale; {
	case same && v.Data.Width == 1:
		locate(t, kernel.As[int8](v.Data), groups, &s.present)
	case same && v.Data.Width == 2:
		locate(t, kernel.As[int16](v.Data), groups, &s.present)
	case same && v.Data.Width == 4:
		locate(t, kernel.As[int32](v.Data), groups, &s.present)
	case same:
		locate(t, kernel.As[int64](v.Data), groups, &s.present)
	default:
		d.floors(v, vec.Resize(&s.floors, v.Len), vec.Resize(&s.inexact, v.Len))
		locate(t, s.floors, groups, &s.present)
		for i, inexact := range s.inexact {
			groups[i] &= int32(kernel.Bit(inexact)) - 1
		}
	}
	for i := 0; i < v.Len && v.Valid != nil; i++ {
		groups[i] &= -int32(kernel.Bit(v.IsValid(i)))
	}
}

func locate[T kernel.Integer](t *directTable, keys []T, groups []int32, room *[]int32) {
	least, span, words := t.least, t.span, t.words
	keys = keys[:len(groups)]
	if words == nil {
		for i, key := range keys {
			at := uint64(int64(key) - least)
			groups[i] = int32(at+1) & -int32(kernel.Bit(at < span))
		}
		return
	}
	*room = present(vec.Resize(room, len(keys)), keys, words, least, span)
	clear(groups)
	for _, i := range *room {
		at := uint64(int64(keys[i]) - least)
		w := words[at/32]
		groups[i] = w.first + int32(bits.OnesCount32(w.present&(1<<(at&31)-1)))
	}
}

// present returns the rows whose key has a bit. It is a function of its own so that all it needs stays in registers.
//
//go:noinline
func present[T kernel.Integer](rows []int32, keys []T, words []word, least int64, span uint64) []int32 {
	n := 0
	for i, key := range keys {
		at := uint64(int64(key) - least)
		at ^= (at ^ span) & -kernel.Bit(at > span) // which has no bit
		rows[n] = int32(i)
		n += int(words[at/32].present >> (at & 31) & 1)
	}
	return rows[:n]
}
